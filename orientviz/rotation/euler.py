"""The 24 Euler conventions.

Angles come straight from the quaternion, after Bernardes and Viollet (2022): two complex numbers
carry the half-sum and half-difference of the outer angles, and at gimbal lock one of them
vanishes. Nothing divides by it, so accuracy holds right up to lock.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from orientviz.errors import OrientvizError
from orientviz.rotation.arrays import Components, half_sin_cos

TAIT_BRYAN = ("zyx", "zxy", "yxz", "yzx", "xyz", "xzy")
PROPER = ("zxz", "zyz", "yxy", "yzy", "xyx", "xzx")
SEQUENCES = TAIT_BRYAN + PROPER

# Below this ratio the smaller complex number is rounding noise, and its phase means nothing.
_NOISE = 4e-16


@dataclass(frozen=True)
class Convention:
    """An axis sequence, in the order the turns are made, about body- or space-fixed axes."""

    axes: str
    fixed: str

    @classmethod
    def named(cls, axes: str, fixed: str) -> "Convention":
        if not isinstance(axes, str) or axes.lower() not in SEQUENCES:
            raise OrientvizError(f"axes must be one of {', '.join(SEQUENCES)}; got {axes!r}")
        if not isinstance(fixed, str) or fixed.lower() not in ("body", "space"):
            raise OrientvizError(
                f"fixed must be 'body' (intrinsic) or 'space' (extrinsic), got {fixed!r}"
            )
        return cls(axes.lower(), fixed.lower())

    @property
    def body_fixed(self) -> bool:
        return self.fixed == "body"

    @property
    def proper(self) -> bool:
        return self.axes[0] == self.axes[2]

    @cached_property
    def indices(self) -> tuple[int, ...]:
        return tuple("xyz".index(letter) for letter in self.axes)

    @property
    def twin(self) -> "Convention":
        """The convention of the other kind that has the same angles in reverse order."""
        return Convention(self.axes[::-1], "space" if self.body_fixed else "body")

    @property
    def as_body(self) -> "Convention":
        return self if self.body_fixed else self.twin


CONVENTIONS = tuple(Convention(axes, fixed) for fixed in ("body", "space") for axes in SEQUENCES)


def _slots(convention: Convention) -> tuple[int, int, int, int]:
    """Quaternion slots of the first, middle and remaining axis, and their parity."""
    first, middle, _ = convention.as_body.indices
    return first + 1, middle + 1, 4 - first - middle, 1 if (middle - first) % 3 == 1 else -1


def to_quaternion(angles: Components, convention: Convention, degrees: bool) -> Components:
    ordered = np.ascontiguousarray(angles if convention.body_fixed else angles[::-1])
    (s1, s2, s3), (c1, c2, c3) = half_sin_cos(ordered, degrees)
    i, j, k, parity = _slots(convention)
    cc, ss, sc, cs = c1 * c3, s1 * s3, s1 * c3, c1 * s3
    q: list[Any] = [None] * 4
    if convention.proper:
        q[0], q[i], q[j], q[k] = (
            c2 * (cc - ss), c2 * (sc + cs), s2 * (cc + ss), parity * s2 * (sc - cs),
        )  # fmt: skip
    else:
        q[0], q[i] = c2 * cc - parity * s2 * ss, c2 * sc + parity * s2 * cs
        q[j], q[k] = s2 * cc - parity * c2 * ss, c2 * cs + parity * s2 * sc
    return q


def _phasors(q: Components, convention: Convention) -> Components:
    """Real and imaginary parts of the half-sum and half-difference, then their two sizes."""
    i, j, k, parity = _slots(convention)
    w, first, middle, other = q[0], q[i], q[j], parity * q[k]
    if convention.proper:
        a, b, c, d = w, first, middle, other
    else:
        a, b, c, d = w + middle, first + other, w - middle, first - other
    return a, b, c, d, np.sqrt(a * a + b * b), np.sqrt(c * c + d * d)


def from_quaternion(
    q: Components, convention: Convention, degrees: bool, second: bool
) -> Components:
    i, j, k, parity = _slots(convention)
    a, b, c, d, plus, minus = _phasors(q, convention)
    no_minus, no_plus = minus <= _NOISE * plus, plus <= _NOISE * minus
    if np.any(no_minus | no_plus):
        # Copy the surviving phase, which gives the whole turn to the first angle.
        flip = 1.0 if convention.body_fixed else -1.0
        a, b = np.where(no_plus, c, a), np.where(no_plus, flip * d, b)
        c, d = np.where(no_minus, a, c), np.where(no_minus, flip * b, d)
        plus, minus = np.where(no_plus, 0.0, plus), np.where(no_minus, 0.0, minus)
    sign = -1.0 if second else 1.0
    if convention.proper:
        middle = sign * 2 * _angle_of(minus, plus)
        parity = 1
    else:
        sine = 2 * (q[0] * q[j] + parity * q[i] * q[k])
        middle = _angle_of(sine, sign * plus * minus)
    if second:
        a, b = -a, -b
    ac, bd, bc, ad = a * c, b * d, b * c, a * d
    first = _angle_of(bc + ad, ac - bd)
    third = _angle_of(bc - ad if parity > 0 else ad - bc, ac + bd)
    angles = (first, middle + 0.0, third) if convention.body_fixed else (third, middle + 0.0, first)
    return [np.degrees(angle) for angle in angles] if degrees else angles


def _angle_of(y: Any, x: Any) -> Any:
    """In (−π, π], and never −0. This takes a third less time than arctan2."""
    with np.errstate(divide="ignore", over="ignore", under="ignore"):
        angle = np.arctan(y / x)
    angle += np.copysign(np.pi * np.signbit(x), y)
    angle += 0.0
    return np.where(angle == -np.pi, np.pi, angle) if angle.min(initial=0) == -np.pi else angle


def lock_distance(q: Components, convention: Convention) -> Components:
    *_, plus, minus = _phasors(q, convention)
    smaller, larger = np.minimum(plus, minus), np.maximum(plus, minus)
    return (np.where(smaller <= _NOISE * larger, 0.0, 2 * np.arctan2(smaller, larger)),)


def lock_sign(convention: Convention, middle_degrees: float) -> int:
    """+1 if the sum of the outer angles is what the nearest lock fixes, −1 if their difference."""
    middle = np.radians(middle_degrees)
    if convention.proper:
        return 1 if np.cos(middle) >= 0 else -1
    return _slots(convention)[3] * (1 if np.sin(middle) >= 0 else -1)
