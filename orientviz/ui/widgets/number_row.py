"""A few numbers side by side, outside the four panels."""

import math
from collections.abc import Callable, Hashable, Iterable, Sequence
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QWidget

from orientviz.errors import OrientvizError
from orientviz.notation.expression import evaluate
from orientviz.notation.numbers import fixed
from orientviz.ui.model import Model
from orientviz.ui.widgets.controls import described, row
from orientviz.ui.widgets.number_field import TYPING_HELP, NumberField

_LARGEST = 1e12


class NumberRow(QWidget):
    """`act` takes all the values and a gesture, and may refuse them. Angles reach it in degrees."""

    def __init__(
        self,
        model: Model,
        name: str,
        act: Callable[[tuple[float, ...], Hashable], object],
        labels: Sequence[str] = "xyz",
        angles: Sequence[int] = (),
    ) -> None:
        super().__init__()
        self._model, self._act, self._angles = model, act, angles
        self._values: list[float] | None = None
        self.fields = [
            described(NumberField(), f"{name} {label}".strip(), f"{name} {label}.\n{TYPING_HELP}")
            for label in labels
        ]
        for at, field in enumerate(self.fields):
            field.fit(7)
            field.textEdited.connect(lambda text, own=field: own.show_text(text, "draft"))
            field.returnPressed.connect(self._apply)
            field.left.connect(self._leave)
            field.stepped.connect(partial(self._step, at))
        layout = row(*self.fields)
        layout.setSpacing(3)
        self.setLayout(layout)

    def show_values(self, values: Iterable[float] | None) -> None:
        """None leaves the fields empty, for a form that has no numbers here."""
        new, view = None if values is None else list(map(float, values)), self._model.document.view
        changed, self._values = new != self._values, new
        for at, field in enumerate(self.fields):
            if changed or not field.mark:
                radians = at in self._angles and not view.degrees
                text = (
                    ""
                    if new is None
                    else fixed(math.radians(new[at]) if radians else new[at], view.digits)
                )
                field.fit(max(len(text) - 1, 7))
                field.show_text(text, "")

    def _typed(self, at: int) -> float:
        field, degrees = self.fields[at], self._model.document.view.degrees
        if not field.mark:
            return self._values[at] if self._values else 0.0
        quantity = evaluate(field.text())
        if at not in self._angles:
            return quantity.as_number()
        return quantity.as_angle(True) if degrees else math.degrees(quantity.as_angle(False))

    def _leave(self, following: QWidget | None) -> None:
        if following not in self.fields:
            self._apply()

    def _step(self, at: int, steps: float) -> None:
        self._apply(at, steps * (1.0 if at in self._angles else 0.1))

    def _apply(self, stepped: int | None = None, by: float = 0.0) -> None:
        if stepped is None and not any(field.mark for field in self.fields):
            return
        try:
            values = [self._typed(at) + by * (at == stepped) for at in range(len(self.fields))]
            if max(map(abs, values)) > _LARGEST:
                raise OrientvizError("numbers here go up to 10¹²")
            self._act(tuple(values), None if stepped is None else (self, stepped))
        except OrientvizError as error:
            self._model.noticed.emit(f"Not applied: {error}")
            for field in self.fields:
                field.show_text(field.text(), "invalid" if field.mark else "")
        else:
            self._discard()

    def _discard(self) -> None:
        for field in self.fields:
            field.show_text(field.text(), "")
        self.show_values(self._values)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Escape and any(field.mark for field in self.fields):
            self._discard()
        else:
            super().keyPressEvent(event)
