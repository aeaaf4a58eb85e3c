"""Each kind of numbers that can describe a rotation, in one standard order."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from orientviz.rotation import Rotation
from orientviz.rotation.arrays import Floats


@dataclass(frozen=True)
class Family:
    """`read` and `write` work on arrays (..., size), and take the form's keyword options."""

    name: str
    size: int
    angles: tuple[int, ...]
    read: Callable[..., Rotation]
    write: Callable[..., Floats]
    normalised: tuple[int, ...] = ()

    def length_of(self, values: Any) -> float:
        """The length of the part that is normalised on reading."""
        return math.hypot(*(values[index] for index in self.normalised))


def _write_axis_angle(rotation: Rotation, degrees: bool) -> Floats:
    axis, angle = rotation.as_axis_angle(degrees=degrees)
    return np.concatenate([axis, np.expand_dims(angle, -1)], axis=-1)


QUATERNION = Family(
    "quaternion",
    4,
    (),
    lambda values: Rotation.from_quaternion(values, order="wxyz"),
    lambda rotation: rotation.as_quaternion(order="wxyz"),
    normalised=(0, 1, 2, 3),
)
MATRIX = Family(
    "matrix",
    9,
    (),
    lambda values: Rotation.from_matrix(values.reshape(*values.shape[:-1], 3, 3)),
    lambda rotation: rotation.as_matrix().reshape(*rotation.shape, 9),
)
AXIS_ANGLE = Family(
    "axis",
    4,
    (3,),
    lambda v, degrees: Rotation.from_axis_angle(v[..., :3], v[..., 3], degrees=degrees),
    _write_axis_angle,
    normalised=(0, 1, 2),
)
ROTATION_VECTOR = Family(
    "rotation vector", 3, (0, 1, 2), Rotation.from_rotation_vector, Rotation.as_rotation_vector
)
GIBBS = Family("Gibbs vector", 3, (), Rotation.from_gibbs, Rotation.as_gibbs)
MRP = Family("modified Rodrigues vector", 3, (), Rotation.from_mrp, Rotation.as_mrp)
EULER = Family("Euler angles", 3, (0, 1, 2), Rotation.from_euler, Rotation.as_euler)
