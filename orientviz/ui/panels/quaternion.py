"""The quaternion panel."""

from PySide6.QtGui import QColor

from orientviz.document.state import Document
from orientviz.notation.entry import Entry
from orientviz.notation.forms import FORMS, Form
from orientviz.ui.model import Model
from orientviz.ui.panels.base import Panel
from orientviz.ui.theme import Role, axis_lettering, tint
from orientviz.ui.widgets.controls import Choice, button, described, plain_label
from orientviz.ui.widgets.number_field import TYPING_HELP


class QuaternionPanel(Panel):
    title = "Quaternion"

    def __init__(self, model: Model) -> None:
        super().__init__(model, 4)
        self.order = Choice(
            "Quaternion order",
            "Whether the scalar w is listed first or last",
            {"w x y z": FORMS["quat:wxyz"], "x y z w": FORMS["quat:xyzw"]},
            lambda form: model.change("change quaternion order", quaternion_form=form),
        )
        self.negate = button(
            "−q",
            "Negate all four numbers, which is the same rotation",
            lambda: model.orient("negate quaternion", model.orientation.negate()),
            "Negate",
        )
        self.header_controls += [self.order, self.negate]
        self.names = [plain_label() for _ in self.fields]
        for position, field in enumerate(self.fields):
            self.grid.addWidget(self.names[position], 0, 2 * position)
            self.grid.addWidget(field, 0, 2 * position + 1)

    def form(self, document: Document) -> Form:
        return document.quaternion_form

    def show_labels(self, document: Document) -> None:
        form = document.quaternion_form
        self.order.show_value(form)
        for field, name, letter in zip(self.fields, self.names, form.labels, strict=True):
            tint(name, Role.WindowText, _letter_colour(letter))
            name.setText(letter)
            meaning = "cos(θ/2)" if letter == "w" else f"sin(θ/2) times the axis's {letter}"
            described(field, f"quaternion {letter}", f"{letter} is {meaning}.\n{TYPING_HELP}")

    def summary(self, entry: Entry) -> str:
        text = f"Norm {entry.length_text}"
        if entry.repair:
            return f"{text}, not 1\n" + (
                "Not applied yet" if self.draft.typed else "Used at unit length"
            )
        return text + (
            "\nNot applied yet" if self.draft.typed else "  ·  Hamilton, object → reference"
        )


def _letter_colour(letter: str) -> QColor | None:
    return None if letter == "w" else axis_lettering("xyz".index(letter))
