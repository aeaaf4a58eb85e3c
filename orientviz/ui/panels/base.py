"""What the panels share: fields bound to a form, the draft, and the line that comments on it."""

from collections.abc import Hashable
from functools import partial
from itertools import pairwise

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QGridLayout, QWidget

from orientviz.document.draft import Draft
from orientviz.document.state import Document
from orientviz.errors import briefly, sentence
from orientviz.notation.entry import Entry
from orientviz.notation.forms import Form
from orientviz.notation.numbers import fixed, tidy
from orientviz.ui.bound import BoundWidget
from orientviz.ui.model import Model
from orientviz.ui.panels.copying import Copier
from orientviz.ui.theme import Role, is_dark, tint, tone
from orientviz.ui.widgets.controls import (
    Steady,
    button,
    column,
    menu_button,
    plain_label,
    row,
    with_even_digits,
)
from orientviz.ui.widgets.number_field import NumberField


class Panel(BoundWidget):
    title: str
    repair_name = "Normalise"

    def __init__(self, model: Model, count: int) -> None:
        super().__init__(model)
        self.fields = [NumberField() for _ in range(count)]
        self.header_controls: list[QWidget] = []
        self.draft = self._fresh_draft(model.document)
        self._setting: object = None
        self._mood = ""
        self._drafted_on = model.orientation.rotation
        for position, field in enumerate(self.fields):
            field.textEdited.connect(partial(self._type, position))
            field.returnPressed.connect(partial(self._submit, position))
            field.left.connect(partial(self._leave, position))
            field.stepped.connect(partial(self._step, position))

        self.remark = with_even_digits(plain_label())
        self.apply_button = button("Apply", "Use what is typed (Enter)", self.apply)
        self.repair_button = button(
            self.repair_name, "Replace these numbers by the nearest exact rotation", self._repair
        )
        self.discard_button = button("Esc", "Discard what is typed (Esc)", self.discard, "Discard")
        copier = Copier(model, lambda: self.draft.form, lambda: bool(self.draft.typed))
        self.copy_button = button(
            "Copy", "Copy these numbers at full precision", copier.copy, f"Copy {self.title}"
        )
        self.copy_as = menu_button(
            "as", "Copy as LaTeX, NumPy, MATLAB or JSON, or for a system", copier.fill
        )
        self.copy_as.setAccessibleName(f"Copy {self.title} as")
        for each in (self.apply_button, self.repair_button, self.discard_button):
            each.setFocusPolicy(Qt.FocusPolicy.TabFocus)  # they vanish when clicked
        footer = row(
            Steady(self.remark, 2), self.apply_button, self.repair_button, self.discard_button
        )
        footer.setStretch(0, 1)
        footer.setSpacing(3)
        self.grid = QGridLayout()
        self.grid.setHorizontalSpacing(6)
        self.grid.setVerticalSpacing(3)
        self.column = column(self, 3, (8, 5, 8, 0))
        self.column.addLayout(self.grid)
        self.column.addLayout(footer)
        self.column.addStretch()

    def form(self, document: Document) -> Form:
        raise NotImplementedError

    def show_labels(self, document: Document) -> None:
        """What changes only with the form, the axes, their names or the theme."""
        raise NotImplementedError

    def show_controls(self, document: Document) -> None:
        """What follows the orientation, besides the fields."""

    def summary(self, entry: Entry) -> str:
        """What to say under readable numbers, whether applied or not."""
        raise NotImplementedError

    def tab_order(self) -> list[QWidget]:
        return list(self.fields)

    def chain_focus(self) -> None:
        buttons = self.apply_button, self.repair_button, self.discard_button
        stops = [*self.header_controls, self.copy_button, self.copy_as, *self.tab_order(), *buttons]
        for first, second in pairwise(stops):
            QWidget.setTabOrder(first, second)

    def _fresh_draft(self, document: Document) -> Draft:
        form = self.form(document).in_unit(document.view.degrees)
        return Draft(form, document.orientation.numbers(form))

    def show_document(self, document: Document) -> None:
        fresh, rotation = self._fresh_draft(document), document.orientation.rotation
        if self.draft.typed and rotation is self._drafted_on:
            fresh = self.draft.carried_to(fresh.form, fresh.base)
        self.draft, self._drafted_on = fresh, rotation
        digits = document.view.digits
        setting = fresh.form, digits, document.axes, document.labelling, is_dark()
        if setting != self._setting:
            self._setting = setting
            self.show_labels(document)
            for position, field in enumerate(self.fields[: fresh.form.size]):
                field.fit(digits + (5 if fresh.form.is_angle(position) else 3))
        self.show_controls(document)
        for position, (field, value) in enumerate(zip(self.fields, fresh.base, strict=False)):
            typed = fresh.typed.get(position)
            mark = "" if typed is None else "draft" if fresh.is_readable(position) else "invalid"
            text = fixed(value, digits) if typed is None else typed
            field.show_text(text, mark)
        self._show_footer()

    def _show_footer(self) -> None:
        draft = self.draft
        problem = draft.problem() if draft.typed else None
        readable = all(map(draft.is_readable, draft.typed))
        entry = draft.numbers() if readable else None
        lines = [self.summary(entry)] if entry and not problem else []
        if problem:
            lines = [sentence(briefly(problem)), *self.figures(entry)]
        inexact = entry is not None and entry.repair is not None
        mood = "error" if problem else "caution" if draft.typed or inexact else "quiet"
        self.remark.setText("\n".join(lines))
        tint(self.remark, Role.WindowText, tone(mood))
        if mood == "quiet" == self._mood:
            return
        self._mood = mood
        self.remark.setToolTip(sentence(str(problem or (entry and entry.repair) or "")))
        self.apply_button.setVisible(bool(draft.typed) and not problem)
        self.repair_button.setVisible(inexact and draft.nearest() is not None)
        self.discard_button.setVisible(bool(draft.typed))

    def figures(self, entry: Entry | None) -> list[str]:
        """A second line to go under a refusal."""
        return []

    def _type(self, position: int, text: str) -> None:
        self.draft = self.draft.typing(position, text)
        self.refresh()

    def _submit(self, position: int) -> None:
        if not self.apply() and self.draft.is_readable(position):
            following = self.fields[(position + 1) % self.draft.form.size]
            following.setFocus(Qt.FocusReason.TabFocusReason)

    def _leave(self, position: int, following: QWidget | None) -> None:
        """Moving on to another cell applies nothing half-typed, even if it is a rotation."""
        draft = self.draft
        if not draft.typed:
            return
        finished = following not in self.fields or len(draft.typed) == draft.form.size
        if self.stands_alone(position) or (finished and draft.is_sound()):
            self.apply()

    def stands_alone(self, position: int) -> bool:
        """Whether leaving this field applies the draft."""
        return False

    def _step(self, position: int, steps: float) -> None:
        draft = self.draft
        if not draft.is_readable(position):
            return
        size = 1.0 if draft.form.is_angle(position) and draft.form.degrees else 0.01
        self.set_number(position, draft.value(position) + size * steps, (self.title, position))

    def set_number(self, position: int, value: float, gesture: Hashable) -> None:
        """From a slider or an arrow key. It stays a draft only if it is no rotation."""
        self.draft = self.draft.typing(position, tidy([value])[0])
        if self.draft.problem() is None:
            self._commit(self.draft.numbers(), gesture)
        else:
            self.refresh()

    def apply(self) -> bool:
        if problem := self.draft.problem():
            self.model.noticed.emit(f"Not applied: {problem}")
            return False
        if self.draft.typed:
            self._commit(self.draft.numbers())
        return True

    def _repair(self) -> None:
        if nearest := self.draft.nearest():
            self._commit(nearest)
            self.model.noticed.emit("Replaced the numbers by the nearest exact rotation")

    def _commit(self, entry: Entry, gesture: Hashable = None) -> None:
        self.draft = Draft(self.draft.form, self.draft.base)
        orientation = self.model.orientation.entered(entry, continuous=gesture is not None)
        if orientation == self.model.orientation:
            self.refresh()  # the model will not ask for it
        self.model.orient(f"edit {self.title}", orientation, gesture)
        if entry.repair:
            self.model.noticed.emit(sentence(entry.repair))

    def discard(self) -> None:
        self.draft = self._fresh_draft(self.model.document)
        self.refresh()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Escape and self.draft.typed:
            self.discard()
        else:
            super().keyPressEvent(event)
