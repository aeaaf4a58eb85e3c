"""Scrubbing the path view of a million samples, beside an empty view of the same size.

Run with `.venv/bin/python benchmarks/path_frames.py`, under `xvfb-run -a` if there is no display.
"""

import tempfile
import time
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np
from frames import ROUNDS, frame_times
from PySide6.QtCore import QSettings

from orientviz.document.modes.log.edits import at_cursor, at_position
from orientviz.document.modes.log.opening import with_log
from orientviz.document.modes.log.state import PATH_CAMERAS, LogSection, log_in
from orientviz.document.state import Document
from orientviz.rotation import Rotation
from orientviz.tracks.source import Options
from orientviz.ui.files.settings import Settings
from orientviz.ui.shell.application import application
from orientviz.ui.shell.window import MainWindow

SAMPLES, RATE = 1_000_000, 400


def long_flight(folder: Path) -> Document:
    """Some 45 km of drifting circles, as a TUM trajectory."""
    seconds = np.arange(SAMPLES) / RATE
    turn = seconds / 17
    places = [300 * np.sin(turn) + seconds, -300 * np.cos(turn), 60 + 40 * np.sin(turn / 3)]
    angles = np.column_stack([turn, 0.1 * np.sin(seconds), np.full(SAMPLES, -0.3)])
    xyzw = Rotation.from_euler(angles, axes="zyx", fixed="body").as_quaternion(order="xyzw")
    rows, file = np.column_stack([seconds, *places, xyzw]), folder / "poses.txt"
    np.savetxt(file, rows, "%.6f", header="timestamp tx ty tz qx qy qz qw")
    return replace(with_log(Document(), file, Options(axes="enu/flu")), vehicle="quadcopter")


def scrub(window: MainWindow, number: int) -> None:
    window.model.show(at_position(window.model.document, SAMPLES / 2 + 100.5 * number))


def main() -> None:
    application()
    from pyqtgraph.opengl import GLViewWidget

    print(f"{'':10}{'first':>10}{'median':>9}{'empty':>9}{'ratio':>7}")
    with tempfile.TemporaryDirectory() as folder:
        document = long_flight(Path(folder))
        store = QSettings(f"{folder}/settings.ini", QSettings.Format.IniFormat)
        for camera in (None, *PATH_CAMERAS):
            start, view = time.process_time(), replace(log_in(document), path=camera)
            shown = at_cursor(LogSection.changed(document, log=view))
            first = 1000 * (time.process_time() - start)
            window, empty = MainWindow(shown, Settings(store)), GLViewWidget()
            ours, baseline = [], []
            for _ in range(ROUNDS):
                ours += frame_times(window, window.viewport.painted, partial(scrub, window))
                window.hide()
                empty.resize(window.viewport.size())
                baseline += frame_times(empty, empty.frameSwapped, lambda _, e=empty: e.update())
                empty.hide()
            median, base = np.median(ours), np.median(baseline)
            times = f"{first:7.0f} ms{median:6.1f} ms{base:6.1f} ms"
            print(f"{camera or 'attitude':10}{times}{median / base:6.2f}×")


if __name__ == "__main__":
    main()
