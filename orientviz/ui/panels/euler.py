"""The Euler angle panel."""

import math
from functools import partial

from PySide6.QtWidgets import QMenu, QWidget

from orientviz.document.state import Document
from orientviz.notation.angle_names import convention_title, turn_axes
from orientviz.notation.entry import Entry
from orientviz.notation.forms import Form
from orientviz.notation.numbers import angle_text
from orientviz.render.lettering import qcolour
from orientviz.rotation.euler import CONVENTIONS, SEQUENCES, Convention
from orientviz.scene.palette import AXIS_COLOURS
from orientviz.ui.model import Model
from orientviz.ui.panels.base import Panel
from orientviz.ui.theme import Role, axis_lettering, tint
from orientviz.ui.widgets.controls import (
    Choice,
    check_box,
    described,
    menu_button,
    plain_label,
    row,
)
from orientviz.ui.widgets.number_field import TYPING_HELP
from orientviz.ui.widgets.scale_slider import ScaleSlider


class EulerPanel(Panel):
    title = "Euler angles"

    def __init__(self, model: Model) -> None:
        super().__init__(model, 3)
        self.sequence = Choice(
            "Axis sequence",
            "The axes of the three turns, in order. Changing it keeps the orientation.",
            {"-".join(turn_axes(Convention(axes, "body"))): axes for axes in SEQUENCES},
            lambda axes: self._convert(Convention(axes, model.orientation.convention.fixed)),
        )
        self.fixed = Choice(
            "Body- or space-fixed",
            "Body-fixed (intrinsic): each turn carries the later axes along.\n"
            "Space-fixed (extrinsic): the axes stay put. Changing it keeps the orientation.",
            {"body-fixed": "body", "space-fixed": "space"},
            lambda fixed: self._convert(Convention(model.orientation.convention.axes, fixed)),
        )
        self.header_controls += [self.sequence, self.fixed]
        self.sliders = [ScaleSlider() for _ in range(3)]
        self.names, self._axes, self._units = ([plain_label() for _ in range(3)] for _ in range(3))
        for position, slider in enumerate(self.sliders):
            slider.moved.connect(partial(self._slide, position))
            cells = self.names[position], self._axes[position], slider, self.fields[position]
            for place, widget in enumerate((*cells, self._units[position])):
                self.grid.addWidget(widget, position, place)
        self.grid.setColumnStretch(2, 1)
        self.second = check_box(
            "Second solution",
            "The other set of three angles that gives the same orientation",
            lambda _: model.orient("switch solution", model.orientation.other_solution()),
        )
        self.positive = check_box(
            "0–360°",
            "Give the first and third angle from 0 to a full turn, not within ± a half turn",
            lambda on: model.orient("change range", model.orientation.in_range(positive=on)),
        )
        self.reread = menu_button(
            "Same numbers as",
            "Keep the three numbers and change the convention, so that the object moves",
            self._fill_reread_menu,
        )
        self.column.insertLayout(1, row(self.second, self.positive, None, self.reread))

    def _fill_reread_menu(self, menu: QMenu) -> None:
        current = self.model.orientation.convention
        other_kind = Convention(current.axes, current.twin.fixed)
        menu.addAction(convention_title(other_kind), partial(self.keep_numbers, other_kind))
        menu.addSeparator()
        for convention in CONVENTIONS:
            if convention.fixed == current.fixed and convention != current:
                menu.addAction(convention_title(convention), partial(self.keep_numbers, convention))

    def keep_numbers(self, convention: Convention) -> None:
        before = self.model.orientation
        self.model.orient("keep the numbers", before.same_numbers_in(convention))
        moved = before.rotation.angle_to(self.model.orientation.rotation, degrees=True)
        self.model.noticed.emit(
            f"Same numbers, now {convention_title(convention)}: "
            f"the object turned by {self.model.document.angle_text(moved)}"
        )

    def _convert(self, convention: Convention) -> None:
        self.model.orient("change convention", self.model.orientation.in_convention(convention))

    def _slide(self, position: int, degrees: float) -> None:
        value = degrees if self.draft.form.degrees else math.radians(degrees)
        self.set_number(position, value, self.sliders[position].gesture)

    def form(self, document: Document) -> Form:
        return document.euler_form

    def stands_alone(self, position: int) -> bool:
        return True

    def tab_order(self) -> list[QWidget]:
        return [*self.fields, *self.sliders, self.second, self.positive, self.reread]

    def show_controls(self, document: Document) -> None:
        orientation = document.orientation
        form = self.draft.form
        for slider, turn, sign in zip(self.sliders, form.listing, form.signs, strict=True):
            low = 0 if orientation.positive_range and turn != 1 else -180
            colour = qcolour(AXIS_COLOURS[orientation.convention.indices[turn]])
            slider.show_angle(sign * orientation.angles[turn], low, colour)
        self.second.setChecked(orientation.on_second_solution)
        self.positive.setChecked(orientation.positive_range)

    def show_labels(self, document: Document) -> None:
        convention = document.orientation.convention
        self.sequence.show_value(convention.axes)
        self.fixed.show_value(convention.fixed)
        for index, axes in enumerate(SEQUENCES):
            self.sequence.setItemText(
                index, "-".join(turn_axes(Convention(axes, convention.fixed)))
            )
        self.positive.setText("0–360°" if document.view.degrees else "0–2π")
        form = self.draft.form
        self.positive.setEnabled(-1 not in form.signs)
        for position, turn in enumerate(form.listing):
            name = document.angle_names[turn]
            axis = "−" * (name.sign < 0) + turn_axes(convention)[turn]
            self.names[position].setText(f"{name.word} {name.symbol}")
            self._axes[position].setText(f"about {axis}")
            tint(self._axes[position], Role.WindowText, axis_lettering(convention.indices[turn]))
            self._units[position].setText("°" if document.view.degrees else "rad")
            what = f"Turn {turn + 1} of 3: {name.word}, about {axis}."
            described(self.fields[position], name.word, f"{what}\n{TYPING_HELP}")
            described(self.sliders[position], f"{name.word} slider", f"{what}\nShift snaps to 15°.")

    def summary(self, entry: Entry) -> str:
        if self.draft.typed:
            return "Not applied yet"
        orientation, in_degrees = self.model.orientation, entry.form.degrees
        angles = ", ".join(angle_text(angle, in_degrees) for angle in orientation.angles[::-1])
        order = ", then ".join(name.word for name in self.model.document.angle_names)
        listed = (
            f"As {entry.form.base} lists them; the turns are {order}\n" if entry.form.system else ""
        )
        return listed + f"Equals {convention_title(orientation.convention.twin)} by {angles}"
