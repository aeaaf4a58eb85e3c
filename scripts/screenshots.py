"""Regenerates `screenshots/` from the real window, and the gallery from the commands
in its README.

Run with `.venv/bin/python scripts/screenshots.py`, under
`xvfb-run -a -s "-screen 0 1600x1000x24"` if there is no display.
"""

import re
import shlex
import sys
import tempfile
from contextlib import chdir
from dataclasses import replace
from pathlib import Path

import numpy as np
from PySide6.QtCore import QSettings, QTimer
from PySide6.QtGui import QPainter
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from orientviz import Rotation, read_log
from orientviz.assets import resource
from orientviz.cli import main as run_command
from orientviz.document.lessons import steps as lessons
from orientviz.document.modes.frames.edits import example
from orientviz.document.modes.log.edits import at_position, loaded, showing_log
from orientviz.document.modes.log.evidence import showing_finding
from orientviz.document.modes.log.opening import with_log
from orientviz.document.modes.log.state import TrackRef, log_data, log_in
from orientviz.document.modes.orientation import OrientationSection
from orientviz.document.modes.sequence import SequenceSection
from orientviz.document.orientation import Orientation
from orientviz.document.state import Document
from orientviz.frames.axes import COMMON_AXES
from orientviz.rotation.euler import Convention
from orientviz.tracks.source import Options, unwatched
from orientviz.ui.files.settings import Settings
from orientviz.ui.shell.application import application, wait_for_frame
from orientviz.ui.shell.window import MainWindow

FOLDER = Path(__file__).resolve().parents[1] / "screenshots"
SAMPLE = resource("simulated-flight.csv")


def at(axes: str, *angles: float) -> Document:
    return Document(Orientation.from_angles(Convention(axes, "body"), angles))


WINDOWS = {
    "orientation": (OrientationSection.changed(Document(), show_arcs=True), "light"),
    "sequence": (at("zyx", 50, 35, 40).viewed(mode="sequence", progress=1.9), "light"),
    "compare": (
        SequenceSection.changed(at("zyx", -60, 30, 60), compare=True).viewed(mode="sequence"),
        "light",
    ),
    "gimbal-lock": (at("zyx", 35, 90, 75).viewed(mode="gimbal"), "light"),
    "log": (at_position(with_log(Document(), SAMPLE, Options(), unwatched), 700), "light"),
    "interpolate": (Document().viewed(mode="interpolate", phase=0.5), "light"),
    "earth": (example(Document(), "Vehicle on the Earth"), "light"),
    "lesson": (lessons.at_step(lessons.built_in()["Axis and angle"], 1), "light"),
    "dark": (
        replace(at("zyx", 20, 10, 15), axes=COMMON_AXES["ENU / FLU"], vehicle="quadcopter"),
        "dark",
    ),
}


def comparison(folder: str) -> Document:
    """The sample flight against a late, upside-down copy of itself."""
    track, path = read_log(SAMPLE).track, Path(folder, "copy.csv")
    world, mounting = Rotation.from_euler(
        [[41, 0, 0], [0, 0, 180]], axes="zyx", fixed="body", degrees=True
    )
    copy = (world @ track.rotation @ mounting).as_quaternion(order="wxyz")
    rows = np.column_stack([track.time, copy])[60::3]
    np.savetxt(path, rows, delimiter=",", header="time (s),qw,qx,qy,qz", comments="")
    document = with_log(Document(), SAMPLE, Options())
    view = replace(
        log_in(document), second=TrackRef(str(path)), compared="before", plots=("euler", "error")
    )
    return at_position(showing_log(document, loaded(view)), 700)


def crash(folder: str) -> Document:
    """The tests' made-up crash, at its first finding."""
    sys.path.insert(0, str(FOLDER.with_name("tests")))
    from support.made.ardupilot_flights import crashed

    document = with_log(Document(), crashed().write(Path(folder, "made-up-crash.log")), Options())
    return at_position(showing_finding(document, log_data(document).review.findings[0]), 1540)


def shoot_diagnosis(window: MainWindow) -> None:
    window.model.change_section(OrientationSection, "", show_arcs=False)
    window.diagnose()
    dialog = window.diagnose_dialog
    top = window.workspace.y()
    dialog.resize(window.width() - window.workspace.width(), window.height() - top)
    dialog.got.text.setPlainText("orientation: {x: 0.0381, y: 0.1893, z: 0.2393, w: 0.9515}")
    dialog.expected.text.setPlainText("Roll: 10°  Pitch: −20°  Yaw: 60°")
    QTest.qWait(1500)
    image = window.grab()
    with QPainter(image) as painter:  # in place of the panels
        painter.drawPixmap(window.width() - dialog.width(), top, dialog.grab())
    image.save(str(FOLDER / "diagnose.png"))
    dialog.close()


def shoot_import(window: MainWindow, folder: str) -> None:
    """The sample flight's angles, under names that do not give their sequence."""
    track, path = read_log(SAMPLE).track, Path(folder, "sensor.csv")
    angles = track.rotation.as_euler(axes="xyz", fixed="space", degrees=True)
    rows = np.column_stack([track.time, angles])[600:]
    np.savetxt(path, rows, "%.2f", ",", header="time,euler_x,euler_y,euler_z", comments="")

    def shoot() -> None:
        dialog = QApplication.activeModalWidget()
        dialog.grab().save(str(FOLDER / "import.png"))
        dialog.close()

    QTimer.singleShot(3000, shoot)
    window.files.open(path)
    QTest.qWait(3500)


def main() -> None:
    application()
    with tempfile.TemporaryDirectory() as folder:
        windows = WINDOWS | {make.__name__: (make(folder), "light") for make in (comparison, crash)}
    for name, (document, theme) in windows.items():
        with tempfile.TemporaryDirectory() as folder:
            store = QSettings(f"{folder}/settings.ini", QSettings.Format.IniFormat)
            store.setValue("theme", theme)
            window = MainWindow(document, Settings(store))
            window.show()
            wait_for_frame(window)
            window.grab().save(str(FOLDER / f"{name}.png"))
            if name == "orientation":
                window.export()
                QTest.qWait(1500)  # for the preview
                window.export_dialog.grab().save(str(FOLDER / "export.png"))
                window.export_dialog.close()
                shoot_import(window, folder)
                shoot_diagnosis(window)
                window.model.history.setIndex(0)
            window.close()
    gallery = (FOLDER / "README.md").read_text("utf-8")
    with chdir(FOLDER):
        for command in re.findall(r"^orientviz (figure .*)", gallery, re.MULTILINE):
            if run_command(shlex.split(command)):
                raise SystemExit(f"failed: {command}")


if __name__ == "__main__":
    main()
