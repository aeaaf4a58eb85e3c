"""Numbers together with their form, and what had to be repaired to make them a rotation."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from orientviz.errors import OrientvizError
from orientviz.notation import families
from orientviz.notation.forms import Form, Numbers
from orientviz.notation.numbers import fixed
from orientviz.rotation import Rotation, matrix

_UNREMARKABLE = 1e-12  # full-precision output of other programs is this close to exact


@dataclass(frozen=True)
class Entry:
    """What somebody wrote, kept as they wrote it."""

    form: Form
    values: Numbers

    def __post_init__(self) -> None:
        if len(self.values) != self.form.size:
            raise OrientvizError(
                f"wrong count of numbers: {self.form.base} takes {self.form.size}, "
                f"got {len(self.values)}"
            )

    @classmethod
    def of(cls, rotation: Rotation, form: Form) -> "Entry":
        return cls(form, tuple(form.write(rotation).tolist()))

    @cached_property
    def rotation(self) -> Rotation:
        """Raises if the numbers are no rotation."""
        if self.form.family is families.MATRIX:
            # Checked as listed, so that a message names the columns the user sees.
            Rotation.from_matrix(np.reshape(self.values, (3, 3)))
        return self.form.read(self.values)

    @cached_property
    def defect(self) -> float:
        """How far the numbers are from unit length or from orthonormal."""
        family = self.form.family
        if family is families.MATRIX:
            return float(matrix.defects(np.array(self.values))[1])
        if family.normalised:
            return abs(family.length_of(self.form.standard(self.values)) - 1)
        return 0.0

    @property
    def length_text(self) -> str:
        """The length of what is normalised, with enough decimals to tell it from 1."""
        digits = (
            1 - math.floor(math.log10(self.defect)) if _UNREMARKABLE < self.defect < 0.01 else 3
        )
        return fixed(self.form.family.length_of(self.form.standard(self.values)), digits)

    @property
    def repair(self) -> str | None:
        """A sentence on what reading these numbers repairs, if anything."""
        family = self.form.family
        if self.defect <= _UNREMARKABLE:
            return None
        if family is families.MATRIX:
            return (
                f"the matrix was taken as rounded (RᵀR − I reaches {self.defect:.2g}) "
                "and repaired to the nearest rotation"
            )
        length = family.length_of(self.form.standard(self.values))
        if length == 0:
            return None
        return f"the {family.name} had length {self.length_text} and was normalised"

    def nearest(self) -> "Entry":
        """The exact rotation nearest to these numbers, in the same form."""
        family = self.form.family
        standard = self.form.standard(self.values)
        if family is families.MATRIX:
            return Entry.of(self._nearest_to_matrix(), self.form)
        _ = self.rotation
        if length := family.length_of(standard):
            standard[list(family.normalised)] /= length
        return Entry(self.form, tuple(self.form.listed(standard).tolist()))

    def _nearest_to_matrix(self) -> Rotation:
        rotation = Rotation.nearest(self.form.standard(self.values).reshape(3, 3))
        return rotation.inverse() if self.form.inverse else rotation
