"""How far rounding its digits can have moved a rotation."""

import math
from collections.abc import Sequence

from orientviz.notation import families
from orientviz.notation.entry import Entry

_SINGLE_PRECISION = 5e-7  # many programs print more digits than they compute with
_TOO_COARSE = 0.021  # beyond two decimals' worth, the numbers were more likely chosen than rounded
# Radians for each unit of error in the numbers, at worst.
_SENSITIVITY = {
    families.QUATERNION: 2.0,
    families.AXIS_ANGLE: 2.0,
    families.MATRIX: math.sqrt(0.5),
    families.GIBBS: 2.0,
    families.MRP: 4.0,
}


def uncertainty(entry: Entry, steps: Sequence[float]) -> float:
    """In radians, given what each number was rounded to."""
    form, family = entry.form, entry.form.family
    halves = [(form.is_angle(position), abs(step) / 2) for position, step in enumerate(steps)]
    angles = sum(half for is_angle, half in halves if is_angle)
    others = math.hypot(*(half for is_angle, half in halves if not is_angle))
    length = family.length_of(form.standard(entry.values)) if family.normalised else 1.0
    parts = (
        math.radians(angles) if form.degrees else angles,
        _SENSITIVITY.get(family, 0) * others / (length or 1),
    )
    return _SINGLE_PRECISION + sum(part for part in parts if part <= _TOO_COARSE)
