"""Numbers being typed, which are not part of the document until they are applied."""

from dataclasses import dataclass, field, replace
from functools import cached_property

from orientviz.errors import ExplainedError, OrientvizError, briefly
from orientviz.notation.entry import Entry
from orientviz.notation.expression import evaluate
from orientviz.notation.forms import Form, Numbers

_SOUND_DEFECT = 2e-3  # what typing a rotation to three decimals leaves


@dataclass(frozen=True)
class Draft:
    """A panel's numbers at full precision, with text typed over some of them."""

    form: Form
    base: Numbers
    typed: dict[int, str] = field(default_factory=dict)

    def typing(self, position: int, text: str) -> "Draft":
        return replace(self, typed=self.typed | {position: text})

    def carried_to(self, form: Form, base: Numbers) -> "Draft":
        """Typed text follows its component into another order of the same numbers."""
        if (form.family, form.degrees, form.system) != (
            self.form.family,
            self.form.degrees,
            self.form.system,
        ):
            return Draft(form, base)
        moved = {form.listing.index(self.form.listing[p]): text for p, text in self.typed.items()}
        return Draft(form, base, moved)

    def value(self, position: int) -> float:
        if position not in self.typed:
            return self.base[position]
        quantity = evaluate(self.typed[position])
        if self.form.is_angle(position):
            return quantity.as_angle(self.form.degrees)
        return quantity.as_number()

    def is_readable(self, position: int) -> bool:
        try:
            self.value(position)
        except OrientvizError:
            return False
        return True

    def numbers(self) -> Entry:
        """Raises if some text is no number."""
        return self._entry

    @cached_property
    def _entry(self) -> Entry:
        return Entry(self.form, tuple(map(self.value, range(self.form.size))))

    def problem(self) -> OrientvizError | None:
        try:
            _ = self.numbers().rotation
        except OrientvizError as error:
            # A new one, since the frames of its traceback would hold the document, and its log.
            return ExplainedError(str(error), briefly(error))
        return None

    def is_sound(self) -> bool:
        """Whether this is a rotation as it stands, and so no half-typed one."""
        return self.problem() is None and self.numbers().defect <= _SOUND_DEFECT

    def nearest(self) -> Entry | None:
        try:
            return self.numbers().nearest()
        except OrientvizError:
            return None
