"""A way to read some numbers, before it is known whether they make a rotation."""

import math
from dataclasses import dataclass

from orientviz.errors import OrientvizError
from orientviz.notation import families
from orientviz.notation.entry import Entry
from orientviz.notation.expression import Quantity
from orientviz.notation.forms import Form
from orientviz.notation.reading.scanning import Number
from orientviz.rotation.matrix import ROUNDING_LIMIT


@dataclass(frozen=True)
class Reading:
    entry: Entry
    notes: tuple[str, ...]
    steps: tuple[float, ...]  # what each number was rounded to; zero if it is exact


@dataclass(frozen=True)
class Candidate:
    form: Form
    numbers: list[Number]
    notes: tuple[str, ...] = ()

    def read(self, *, nearest: bool = False) -> Reading:
        form, notes = self.form, list(self.notes)
        Entry(form, (0.0,) * len(self.numbers))  # refuses a wrong count
        quantities = [number.quantity for number in self.numbers]
        entry = Entry(form, _in_form_units(quantities, form, notes))
        if nearest and form.family is families.MATRIX and entry.defect > ROUNDING_LIMIT:
            notes.append(f"took the nearest rotation (RᵀR − I reached {entry.defect:.3g})")
            entry = entry.nearest()
        _ = entry.rotation
        return Reading(entry, (*notes, *filter(None, [entry.repair])), self._steps(entry))

    def _steps(self, entry: Entry) -> tuple[float, ...]:
        """Printers drop trailing zeros, so the longest number of a kind speaks for the others."""
        steps = []
        for position, (number, value) in enumerate(zip(self.numbers, entry.values, strict=True)):
            kind = self.form.is_angle(position)
            alike = [
                n.digits for at, n in enumerate(self.numbers) if self.form.is_angle(at) == kind
            ]
            decimals, significant = map(max, zip((0, 0), *filter(None, alike), strict=True))
            if number.digits is None or decimals == 0:
                steps.append(0.0)
                continue
            written = number.quantity.value
            leading = math.floor(math.log10(abs(written))) + 1 if written else -decimals
            step = 10.0 ** min(max(-decimals, leading - significant), 0)
            steps.append(step * (value / written if written else 1))
        return tuple(steps)


def _in_form_units(quantities: list[Quantity], form: Form, notes: list[str]) -> tuple[float, ...]:
    angles = [q for position, q in enumerate(quantities) if form.is_angle(position)]
    bare = any(q.power != 1 and q.value for q in angles)
    if form.degrees and any(q.implies_radians for q in angles):
        if bare:
            raise OrientvizError(
                f"the unit is ambiguous: pi suggests radians, but {form.base} is in degrees. "
                f"Use {form.base}:rad, or write deg after the angles in degrees"
            )
        notes.append("angles written with pi or an inverse function were read as radians")
    return tuple(
        q.as_angle(form.degrees) if form.is_angle(position) else q.as_number()
        for position, q in enumerate(quantities)
    )
