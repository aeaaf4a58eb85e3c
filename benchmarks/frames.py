"""Edit-to-frame time, beside an empty pyqtgraph GLViewWidget of the same size.

Run with `.venv/bin/python benchmarks/frames.py`, under `xvfb-run -a` if there is no display.
"""

import tempfile
import time
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np
from PySide6.QtCore import QEvent, QEventLoop, QObject, QSettings, SignalInstance
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QWidget

from orientviz.assets import resource
from orientviz.document.modes.frames.edits import example
from orientviz.document.modes.log.edits import at_position, loaded, showing_log
from orientviz.document.modes.log.opening import with_log
from orientviz.document.modes.log.plots import plots_of
from orientviz.document.modes.log.state import log_in
from orientviz.document.modes.orientation import OrientationSection
from orientviz.document.modes.sequence import SequenceSection
from orientviz.document.state import Document
from orientviz.tracks.source import Options
from orientviz.ui.files.settings import Settings
from orientviz.ui.shell.application import application
from orientviz.ui.shell.window import MainWindow

ROUNDS, FRAMES, WARM_UP = 10, 20, 6


def with_six_plots(path: Path) -> Document:
    """Three angles under their ghost, the error, the body rates and the quaternion."""
    document = with_log(Document(), path, Options())
    log = log_in(document)
    view = replace(
        log, second=log.second or log.main, plots=("euler", "error", "rates", "quaternion")
    )
    document = showing_log(document, loaded(view))
    if len(plots_of(document)) != 6:
        raise SystemExit(f"{path} does not give six plots")
    return document


CASES = {
    "orientation": Document(),
    "orientation, arcs and axis": OrientationSection.changed(
        Document(), show_arcs=True, show_axis=True
    ),
    "sequence": Document().viewed(mode="sequence"),
    "sequence, compared": SequenceSection.changed(Document(), compare=True).viewed(mode="sequence"),
    "gimbal": Document().viewed(mode="gimbal"),
    "interpolate": Document().viewed(mode="interpolate", phase=0.5),
    "frames": Document().viewed(mode="frames"),
    "frames, on the Earth": example(Document(), "Vehicle on the Earth"),
    "log, six plots": with_six_plots(resource("simulated-flight.csv")),
}


def frame_times(
    window: QWidget, drawn: SignalInstance, edit: Callable[[int], object]
) -> list[float]:
    """Milliseconds from each edit until its frame is drawn and the X server has taken it."""
    loop = QEventLoop()
    drawn.connect(loop.quit)
    window.show()
    times = []
    for number in range(WARM_UP + FRAMES):
        start = time.perf_counter()
        edit(number)
        loop.exec()
        QApplication.sync()
        times.append(1000 * (time.perf_counter() - start))
    drawn.disconnect(loop.quit)
    return times[WARM_UP:]


def slide_yaw(window: MainWindow, number: int) -> None:
    if log_in(window.model.document):
        window.model.show(at_position(window.model.document, 100.5 + 20 * number))
    else:
        window.docks.euler.sliders[0].moved.emit(-170.0 + 7 * number)


def idle_repaints(window: MainWindow) -> int:
    """Of any widget, in one second, once it has settled."""
    painted = []

    class Counter(QObject):
        def eventFilter(self, watched: QObject, event: QEvent) -> bool:
            painted.append(event.type() == QEvent.Type.Paint)
            return False

    window.show()
    QTest.qWait(600)
    QApplication.instance().installEventFilter(counter := Counter())
    QTest.qWait(1000)
    QApplication.instance().removeEventFilter(counter)
    window.hide()
    return sum(painted)


def main() -> None:
    application()
    from pyqtgraph.opengl import GLViewWidget

    print(f"{'':28}{'median':>9}{'95th':>9}{'empty':>9}{'ratio':>7}  idle repaints")
    for name, document in CASES.items():
        with tempfile.TemporaryDirectory() as folder:
            store = QSettings(f"{folder}/settings.ini", QSettings.Format.IniFormat)
            window, empty = MainWindow(document, Settings(store)), GLViewWidget()
            ours, baseline = [], []
            for _ in range(ROUNDS):  # interleaved, so that a busy moment weighs on both
                ours += frame_times(window, window.viewport.painted, partial(slide_yaw, window))
                window.hide()
                empty.resize(window.viewport.size())
                baseline += frame_times(
                    empty, empty.frameSwapped, lambda _, view=empty: view.update()
                )
                empty.hide()
            idle = idle_repaints(window)
        median, tail = np.percentile(ours, [50, 95])
        base = np.median(baseline)
        print(f"{name:28}{median:6.1f} ms{tail:6.1f} ms{base:6.1f} ms{median / base:6.2f}×  {idle}")


if __name__ == "__main__":
    main()
