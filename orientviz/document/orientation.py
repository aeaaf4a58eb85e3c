"""An orientation as the panels show it: what was entered, and the choices that leaves open."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from orientviz.notation import families
from orientviz.notation.entry import Entry
from orientviz.notation.forms import FORMS, Form, Numbers, euler_form
from orientviz.rotation import Rotation
from orientviz.rotation.euler import Convention, lock_sign

# Closer than this, in degrees, the outer angles are set by rounding and not by the orientation.
LOCK_TOLERANCE = 1e-12
_MOST_DEGREES = 36_000.0


@dataclass(frozen=True)
class Orientation:
    """A rotation has many Euler triples and two quaternions. This records which are shown."""

    entry: Entry
    convention: Convention
    angles: Numbers  # degrees
    negated: bool = False  # the quaternion shown is minus that of the entry
    prefers_second: bool = False
    positive_range: bool = False  # outer angles in [0°, 360°), not (−180°, 180°]

    @classmethod
    def from_angles(cls, convention: Convention, angles: Numbers) -> "Orientation":
        return cls(Entry(euler_form(convention), angles), convention, angles)

    @property
    def rotation(self) -> Rotation:
        return self.entry.rotation

    @cached_property
    def wxyz(self) -> Numbers:
        q = self.rotation.as_quaternion(order="wxyz")
        return tuple(((-q if self.negated else q) + 0.0).tolist())

    @cached_property
    def lock_distance(self) -> float:
        """In degrees."""
        axes, fixed = self.convention.axes, self.convention.fixed
        return float(self.rotation.lock_distance(axes=axes, fixed=fixed, degrees=True))

    @property
    def locked(self) -> bool:
        return self.lock_distance <= LOCK_TOLERANCE

    @property
    def lock_sign(self) -> int:
        return lock_sign(self.convention, self.angles[1])

    @property
    def locked_combination(self) -> float:
        """The sum or difference of the outer angles that gimbal lock fixes."""
        first, _, third = self._modest_angles
        return self.wrapped(first + self.lock_sign * third)

    @property
    def on_second_solution(self) -> bool:
        if self.locked:
            return self.prefers_second
        middle = np.radians(self.angles[1])
        return bool((np.sin(middle) if self.convention.proper else np.cos(middle)) < 0)

    def numbers(self, form: Form) -> Numbers:
        """What a panel in this form shows: the entry itself wherever that is possible."""
        return (
            form.restate(self.entry.values, self.entry.form)
            or form.restate(self.angles, euler_form(self.convention))
            or form.restate(self.wxyz, FORMS["quat:wxyz"])
            or tuple(form.write(self.rotation).tolist())
        )

    def wrapped(self, degrees: float) -> float:
        if self.positive_range:
            # Rounding noise just below zero must not read as a whole turn.
            return 0.0 if degrees % 360 > 360 - 1e-11 else degrees % 360
        return wrap_signed(degrees)

    def entered(self, entry: Entry, *, continuous: bool = False) -> "Orientation":
        """Take a new entry. If `continuous`, derived numbers stay as near as they can."""
        moved = replace(self, entry=entry, negated=False)
        typed = euler_form(self.convention).restate(entry.values, entry.form)
        moved = replace(moved, angles=typed or moved._derived_angles(continuous))
        if typed and not moved.on_second_solution:
            moved = replace(moved, prefers_second=False)
        if continuous and entry.form.family is not families.QUATERNION:
            moved = replace(moved, negated=bool(np.dot(moved.wxyz, self.wxyz) < 0))
        return moved

    def turned_to(self, rotation: Rotation, *, continuous: bool = False) -> "Orientation":
        """Move to a rotation that nobody typed."""
        wxyz = rotation.as_quaternion(order="wxyz")
        if (np.dot(wxyz, self.wxyz) if continuous else wxyz[0]) < 0:
            wxyz = -wxyz
        entry = Entry(FORMS["quat:wxyz"], tuple((wxyz + 0.0).tolist()))
        return self.entered(entry, continuous=continuous)

    def with_angles(self, angles: Numbers, *, continuous: bool = False) -> "Orientation":
        return self.entered(Entry(euler_form(self.convention), angles), continuous=continuous)

    def in_convention(self, convention: Convention) -> "Orientation":
        """The same orientation, in other angles."""
        if convention == self.convention:
            return self
        if convention == self.convention.twin:
            return replace(self, convention=convention, angles=self.angles[::-1])
        fresh = replace(self, convention=convention, angles=(0.0,) * 3, prefers_second=False)
        return replace(fresh.entered(self.entry), negated=self.negated)

    def same_numbers_in(self, convention: Convention) -> "Orientation":
        """The same angles, and so in general another orientation."""
        return replace(self, convention=convention).with_angles(self.angles)

    def other_solution(self) -> "Orientation":
        first, middle, third = self._modest_angles
        mirrored = wrap_signed(-middle if self.convention.proper else 180 - middle)
        angles = self.wrapped(first + 180), mirrored, self.wrapped(third + 180)
        return replace(self._showing(angles), prefers_second=not self.on_second_solution)

    def in_range(self, *, positive: bool) -> "Orientation":
        """Drop whole turns from the angles."""
        ranged = replace(self, positive_range=positive)
        first, middle, third = self.angles
        return ranged._showing((ranged.wrapped(first), wrap_signed(middle), ranged.wrapped(third)))

    def negate(self) -> "Orientation":
        if self.entry.form.family is families.QUATERNION:
            values = tuple(-value + 0.0 for value in self.entry.values)
            return replace(self, entry=Entry(self.entry.form, values))
        return replace(self, negated=not self.negated)

    def at_nearest_lock(self) -> "Orientation":
        first, middle, third = self.angles
        offset = 0 if self.convention.proper else 90
        # A tie goes to +90° or 0°, the locks that textbooks draw.
        steps = (middle - offset) / 180
        nearest = np.ceil(steps - 0.5) if self.convention.proper else np.floor(steps + 0.5)
        return self.with_angles(
            (first, offset + 180 * float(nearest) + 0.0, third), continuous=True
        )

    def along_lock(self, third: float) -> "Orientation":
        """At lock, the equivalent triple with this third angle."""
        first, middle, before = self._modest_angles
        return self._showing((first + self.lock_sign * (before - third), middle, third))

    def _showing(self, angles: Numbers) -> "Orientation":
        """Show an equivalent triple. An entry that the Euler panel would show follows it."""
        if angles == self.angles:
            return self
        if euler_form(self.convention).restate(self.entry.values, self.entry.form) is None:
            return replace(self, angles=angles)
        return self.with_angles(angles, continuous=True)

    @property
    def _modest_angles(self) -> Numbers:
        """Without the whole turns of a huge angle, whose rounding would spoil any sum with it."""
        return tuple(a if abs(a) < _MOST_DEGREES else wrap_signed(a) for a in self.angles)

    def _derived_angles(self, continuous: bool) -> Numbers:
        """Angles for the entry, given that `self.angles` still holds the ones last shown."""
        axes, fixed = self.convention.axes, self.convention.fixed
        triples = [
            self.rotation.as_euler(axes=axes, fixed=fixed, degrees=True, second=second)
            for second in ((False, True) if continuous else (self.prefers_second,))
        ]
        previous = np.array(self._modest_angles)
        if self.locked:
            first, middle, third = triples[0]
            shift = lock_sign(self.convention, middle) * (third - previous[2])
            triples = [np.array([first + shift, middle, previous[2]])]
        if not continuous:
            first, middle, third = triples[0].tolist()
            return self.wrapped(first), middle, self.wrapped(third)
        unwrapped = [t + 360 * np.rint((previous - t) / 360) for t in triples]
        return tuple(min(unwrapped, key=lambda t: np.abs(t - previous).sum()).tolist())


def wrap_signed(degrees: float) -> float:
    """Into (−180°, 180°], leaving an angle already there untouched."""
    wrapped = math.remainder(degrees, 360) + 0.0
    return 180.0 if wrapped == -180 else wrapped
