"""The axis-angle panel, which also shows the rotation vector."""

import math

from PySide6.QtWidgets import QWidget

from orientviz.document.state import Document
from orientviz.notation import families
from orientviz.notation.entry import Entry
from orientviz.notation.forms import FORMS, Form
from orientviz.notation.numbers import fixed
from orientviz.render.lettering import qcolour
from orientviz.ui.model import Model
from orientviz.ui.panels.base import Panel
from orientviz.ui.theme import Role, axis_lettering, scene_palette, tint
from orientviz.ui.widgets.controls import Choice, described, plain_label, row
from orientviz.ui.widgets.number_field import TYPING_HELP
from orientviz.ui.widgets.scale_slider import ScaleSlider


class AxisAnglePanel(Panel):
    title = "Axis-angle"

    def __init__(self, model: Model) -> None:
        super().__init__(model, 4)
        self.kind = Choice(
            "Axis-angle or rotation vector",
            "An axis and an angle, or one vector along the axis that is as long as the angle",
            {"axis and angle": FORMS["axis-angle"], "rotation vector": FORMS["rotvec"]},
            lambda form: model.change("change axis-angle form", axis_form=form),
        )
        self.header_controls.append(self.kind)
        self._names = [plain_label(letter) for letter in "xyz"]
        for position, name in enumerate(self._names):
            self.grid.addWidget(name, 0, 2 * position)
            tip = f"The {name.text()} component, in reference axes.\n{TYPING_HELP}"
            field = described(self.fields[position], f"axis {name.text()}", tip)
            self.grid.addWidget(field, 0, 2 * position + 1)
        what = "The angle about the axis."
        self.slider = described(ScaleSlider(), "angle slider", f"{what}\nShift snaps to 15°.")
        self.slider.moved.connect(self._slide)
        self._unit = plain_label()
        self._angle_row = QWidget()
        angle = described(self.fields[3], "angle", f"{what}\n{TYPING_HELP}")
        layout = row(plain_label("angle"), self.slider, angle, self._unit)
        layout.setStretch(1, 1)
        self._angle_row.setLayout(layout)
        self.column.insertWidget(1, self._angle_row)

    def _slide(self, degrees: float) -> None:
        value = degrees if self.draft.form.degrees else math.radians(degrees)
        self.set_number(3, value, self.slider.gesture)

    def form(self, document: Document) -> Form:
        return document.axis_form

    def stands_alone(self, position: int) -> bool:
        return position == 3 and position in self.draft.typed

    def tab_order(self) -> list[QWidget]:
        return [*self.fields, self.slider]

    def show_labels(self, document: Document) -> None:
        self.kind.show_value(document.axis_form)
        for index, name in enumerate(self._names):
            tint(name, Role.WindowText, axis_lettering(index))
        separate = document.axis_form.family is families.AXIS_ANGLE
        self._angle_row.setVisible(separate)
        self._unit.setText("°" if document.view.degrees else "rad")

    def show_controls(self, document: Document) -> None:
        if document.axis_form.family is families.AXIS_ANGLE:
            angle = self.draft.base[3]
            degrees = angle if document.view.degrees else math.degrees(angle)
            self.slider.show_angle(degrees, -180, qcolour(scene_palette().accent))

    def summary(self, entry: Entry) -> str:
        length = fixed(math.hypot(*entry.values[:3]), max(self.model.document.view.digits, 3))
        pending = "\nNot applied yet" if self.draft.typed else ""
        if entry.form.family is families.ROTATION_VECTOR:
            unit = "degrees" if entry.form.degrees else "radians"
            return f"In {unit}; its length {length} is the angle{pending}"
        if entry.repair:
            return f"Axis length {entry.length_text}, not 1" + (pending or "\nUsed at unit length")
        if entry.values[3] == 0:
            return f"No turn, so any axis will do{pending}"
        hand = "right" if self.model.document.axes.right_handed else "left"
        return f"Unit axis, {hand}-hand rule{pending}"
