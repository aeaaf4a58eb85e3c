"""Edit-to-frame time, beside an empty pyqtgraph GLViewWidget of the same size.

Run with `.venv/bin/python benchmarks/frames.py`, under `xvfb-run -a` if there is no display.
"""

import tempfile
import time
from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np
from PySide6.QtCore import QEventLoop, QSettings
from PySide6.QtOpenGLWidgets import QOpenGLWidget
from PySide6.QtWidgets import QApplication, QWidget

from orientviz.document.state import Document
from orientviz.ui.application import application
from orientviz.ui.settings import Settings
from orientviz.ui.window import MainWindow

ROUNDS, FRAMES, WARM_UP = 5, 40, 8
CASES = {
    "orientation": Document(),
    "orientation, arcs and axis": replace(Document(), show_arcs=True, show_axis=True),
    "sequence": Document().viewed(mode="sequence"),
    "sequence, compared": replace(Document(), compare=True).viewed(mode="sequence"),
    "gimbal": Document().viewed(mode="gimbal"),
}


def frame_times(window: QWidget, view: QOpenGLWidget, edit: Callable[[int], object]) -> list[float]:
    """Milliseconds from each edit until its frame is swapped in and no event is left."""
    loop = QEventLoop()
    view.frameSwapped.connect(loop.quit)
    window.show()
    times = []
    for number in range(WARM_UP + FRAMES):
        start = time.perf_counter()
        edit(number)
        loop.exec()
        QApplication.processEvents()
        times.append(1000 * (time.perf_counter() - start))
    view.frameSwapped.disconnect(loop.quit)
    return times[WARM_UP:]


def slide_yaw(window: MainWindow, number: int) -> None:
    window.docks.euler.sliders[0].moved.emit(-170.0 + 7 * number)


def main() -> None:
    application()
    from pyqtgraph.opengl import GLViewWidget

    print(f"{'':28}{'median':>9}{'95th':>9}{'empty':>9}{'ratio':>7}")
    for name, document in CASES.items():
        with tempfile.TemporaryDirectory() as folder:
            store = QSettings(f"{folder}/settings.ini", QSettings.Format.IniFormat)
            window, empty = MainWindow(document, Settings(store)), GLViewWidget()
            ours, baseline = [], []
            for _ in range(ROUNDS):  # interleaved, so that a busy moment weighs on both
                ours += frame_times(window, window.viewport, partial(slide_yaw, window))
                window.hide()
                empty.resize(window.viewport.size())
                baseline += frame_times(empty, empty, lambda _, view=empty: view.update())
                empty.hide()
        median, tail = np.percentile(ours, [50, 95])
        base = np.median(baseline)
        print(f"{name:28}{median:6.1f} ms{tail:6.1f} ms{base:6.1f} ms{median / base:6.2f}×")


if __name__ == "__main__":
    main()
