"""A seeded random walk over the real window, which checks it after every step."""

import numpy as np
from PySide6.QtCore import QEvent, Qt, QTimer
from PySide6.QtTest import QTest
from PySide6.QtWidgets import (
    QAbstractButton,
    QApplication,
    QComboBox,
    QProgressDialog,
    QSlider,
    QToolButton,
)

from orientviz.assets import resource
from orientviz.document.files.scene_file import open_scene, save_scene, scene_in
from orientviz.document.files.scene_json import scene_text
from orientviz.document.lessons import steps as lessons
from orientviz.document.modes import MODES
from orientviz.document.modes.frames import edits as frame_edits
from orientviz.document.modes.log.state import moment_in
from orientviz.document.modes.orientation import vectors_in
from orientviz.render.figure import figure_bytes
from orientviz.ui.modes.log.lists.findings import FindingsList
from orientviz.ui.modes.log.lists.table import Table
from orientviz.ui.modes.log.plots.canvas import Canvas
from orientviz.ui.modes.log.readout import Readout
from orientviz.ui.panels.base import Panel
from orientviz.ui.widgets.number_field import NumberField
from support.driving import drag, pick, shown
from support.oracle import Reference, gap

# These wait for a person, or end the walk.
NOT_WALKED = ("…", "&Quit", "&Save", "Presentation", "&Mouse and keys")
TYPED = ["0", "90", "-90", "180", "1", "-1", "0.5", "360", "1e-9", "1e11", "pi/4", "x", ""]
PASTED = [
    "orientation: {{x: {}, y: {}, z: {}, w: {}}}",
    "Roll: {}°  Pitch: {}°  Yaw: {}°",
    "Eigen::Quaterniond q({}, {}, {}, {});",
]


class Walk:
    def __init__(self, window, seed, folder):
        self.window, self.model, self.folder = window, window.model, folder
        self.rng = np.random.default_rng(seed)
        window.files.may_discard = lambda: True
        self.user = QTimer(window, interval=100)
        self.user.timeout.connect(self.dismiss)
        self.user.start()
        weights = {
            self.type: 20, self.control: 26, self.command: 14, self.switch_mode: 9, self.drag: 7,
            self.undo: 8, self.paste: 4, self.menu_item: 4, self.start: 2, self.reopen: 1,
            self.float_dock: 0.7, self.export: 0.3, self.work_a_log: 4,
        }  # fmt: skip
        self.actions, self.odds = list(weights), np.array(list(weights.values())) / 100

    def dismiss(self):
        """Such as the refusal to paste what is no rotation."""
        dialog = QApplication.activeModalWidget()
        if dialog and not isinstance(dialog, QProgressDialog):
            dialog.reject()

    def any_of(self, things):
        things = list(things)
        return things[self.rng.integers(len(things))] if things else None

    def usable(self, *kinds):
        holders = [self.window.workspace, self.window.choices, *self.window.docks.panels]
        holders += [self.window.docks.euler.header_controls[0].parent()]
        found = (
            w
            for h in (*holders, *self.window.extras.panels.values())
            for k in kinds
            for w in h.findChildren(k)
        )
        return [each for each in found if each.isVisible() and each.isEnabled()]

    def type(self):
        if field := self.any_of(self.usable(NumberField)):
            field.selectAll()
            QTest.keyClicks(field, self.any_of([*TYPED, *map(str, self.rng.uniform(-200, 200, 9))]))
            QTest.keyClick(field, Qt.Key.Key_Return)
            QTest.keyClick(field, Qt.Key.Key_Escape)

    def control(self):
        """Playing is among these."""
        widget = self.any_of(self.usable(QAbstractButton, QComboBox, QSlider))
        if isinstance(widget, QComboBox):
            index = int(self.rng.integers(widget.count()))
            if not widget.itemText(index).endswith("…"):
                widget.setCurrentIndex(index)
                widget.activated.emit(index)
        elif isinstance(widget, QSlider):
            drag(widget, self.rng.uniform(0, 1, (2, 2)) * [widget.width(), widget.height()])
        elif not (
            widget.text().endswith("…") or (isinstance(widget, QToolButton) and widget.menu())
        ):
            widget.click()

    def menu_item(self):
        controls = self.window.workspace.controls[self.model.document.view.mode]
        buttons = [b for b in controls.findChildren(QToolButton) if b.menu() and b.isVisible()]
        if button := self.any_of(b for b in buttons if b.text().strip() not in ("CSV", "Compare")):
            button.menu().aboutToShow.emit()
            self.any_of(button.menu().actions()).trigger()

    def work_a_log(self):
        """A finding, an event or a channel, or a gesture in the plots."""
        view = self.any_of(self.usable(FindingsList, Table))
        if view and (row := self.any_of(range(view.model().rowCount()))) is not None:
            pick(view, row)
        if (canvas := self.any_of(self.usable(Canvas))) and not self.window.logs.background.busy:
            drag(canvas, self.rng.uniform(0, 1, (3, 2)) * [canvas.width(), canvas.height()])

    def command(self):
        actions = self.window.menus.actions
        self.any_of(a for c, a in actions.items() if not c.text.endswith(NOT_WALKED)).trigger()

    def switch_mode(self):
        self.window.workspace.tabs.setCurrentIndex(int(self.rng.integers(len(MODES))))

    def drag(self):
        view = self.window.viewport
        drag(view, self.rng.normal(0.5, 0.12, (3, 2)) * [view.width(), view.height()])

    def undo(self):
        (self.model.history.undo if self.rng.random() < 0.7 else self.model.history.redo)()

    def paste(self):
        numbers = Reference.random(rng=self.rng).as_quat()
        QApplication.clipboard().setText(self.any_of(PASTED).format(*numbers))
        self.window.paste()

    def start(self):
        lesson = self.any_of(lessons.built_in().values())
        example = self.any_of(frame_edits.EXAMPLES)
        self.any_of([
            lambda: self.window.files.start_lesson(lesson),
            lambda: self.window.files.open(resource("simulated-flight.csv")),
            lambda: self.model.edit("", frame_edits.example(self.model.document, example)),
        ])()  # fmt: skip

    def reopen(self):
        path = self.folder / "walk.orientviz"
        save_scene(path, self.model.document)
        assert scene_text(open_scene(path)) == scene_text(self.model.document)
        self.window.files.open(path)

    def float_dock(self):
        dock = self.any_of(self.window.docks.widgets)
        dock.setFloating(not dock.isFloating())

    def export(self):
        document = self.model.document
        content = figure_bytes(document, self.any_of(["svg", "pdf", "png"]))
        assert scene_text(scene_in(content)) == scene_text(document)

    def step(self):
        self.actions[self.rng.choice(len(self.actions), p=self.odds)]()
        while self.window.logs.background.busy:
            QApplication.processEvents()
        QApplication.processEvents()
        QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
        self.check()

    def check(self):
        document, docks = self.model.document, self.window.docks
        rotation = document.orientation.rotation
        expected = Reference.from_quat(rotation.as_quaternion(order="xyzw"))
        slack = 0.51 * 10.0**-document.view.digits
        if readout := next(iter(self.usable(Readout)), None):
            names = [name for name, _ in readout.names[3:]]
            numbers = [float(each.replace("−", "-")) for each in readout.numbers[3:]]
            xyzw = [numbers[names.index(letter)] for letter in "xyzw"]
            assert abs(np.dot(xyzw, expected.as_quat())) > 0.99 * np.linalg.norm(xyzw)
        for panel in filter(Panel.isVisible, docks.panels):  # beside a log they are folded away
            form = panel.draft.form
            values = document.orientation.numbers(form)
            scale = np.where(np.abs(values) < 1e9, 1, np.abs(values))  # shown with an exponent
            assert np.allclose(shown(panel), values, rtol=1e-15, atol=slack * scale), panel.title
            if max(map(abs, values)) < 1e6:  # beyond that, rounding moves the angle
                assert gap(form.read(values), expected) < 1e-7, (panel.title, document.orientation)
        stage = self.window.viewport.picture().scene.stages[0]
        retold = vectors_in(document).items and vectors_in(document).reading != "frames"
        on_path = moment_in(document).path  # where the object has no axes
        if (
            document.view.mode == "gimbal"
            or (document.view.mode == "log" and not on_path)
            or (document.view.mode == "orientation" and not retold)
        ):
            tips = {label.key.partition(": ")[2]: label.anchor for label in stage.labels}
            drawn = np.transpose([tips[f"object {letter}"] for letter in "xyz"])
            assert np.allclose(
                drawn / np.linalg.norm(drawn, axis=0), expected.as_matrix(), atol=1e-4
            )
