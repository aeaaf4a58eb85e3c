"""Axis and angle, and their product, the rotation vector."""

import numpy as np

from orientviz.rotation import quaternion
from orientviz.rotation.arrays import Components, half_sin_cos, unit_and_length


def to_quaternion(axis: Components, angle: Components, degrees: bool) -> Components:
    sine, cosine = half_sin_cos(angle[0], degrees)
    return cosine, *(sine * component for component in unit_and_length(axis)[0])


def from_quaternion(q: Components, degrees: bool) -> Components:
    """x, y, z and the angle in [0, π]. With no turn any axis would do, and x is given."""
    w, *vector = quaternion.with_positive_scalar(q)
    (x, y, z), sine = unit_and_length(vector)
    angle = 2 * np.arctan2(sine, w)
    return np.where(sine == 0, 1.0, x), y, z, np.degrees(angle) if degrees else angle


def vector_to_quaternion(vector: Components, degrees: bool) -> Components:
    return to_quaternion(vector, [unit_and_length(vector)[1]], degrees)


def vector_from_quaternion(q: Components, degrees: bool) -> Components:
    *axis, angle = from_quaternion(q, degrees)
    return [angle * component for component in axis]


def slerp(start: Components, end: Components, fraction: Components) -> Components:
    *axis, angle = from_quaternion(quaternion.product(quaternion.conjugate(start), end), False)
    return quaternion.product(start, to_quaternion(axis, [angle * fraction[0]], False))
