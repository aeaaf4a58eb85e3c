"""Consecutive turns, one at a time."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from orientviz.rotation.arrays import Floats
from orientviz.rotation.euler import Convention

IDENTITY = np.eye(3)
IDENTITY.flags.writeable = False


def turn_matrix(axis: Sequence[float] | Floats, degrees: float) -> Floats:
    """Rodrigues' formula for one unit axis: the light path for drawing, with no checks."""
    x, y, z = np.asarray(axis, dtype=float).tolist()
    angle = math.radians(math.fmod(degrees, 360))
    sine, cosine = math.sin(angle), math.cos(angle)
    rest = 1 - cosine
    return np.array(
        [
            [cosine + rest * x * x, rest * x * y - sine * z, rest * x * z + sine * y],
            [rest * x * y + sine * z, cosine + rest * y * y, rest * y * z - sine * x],
            [rest * x * z - sine * y, rest * y * z + sine * x, cosine + rest * z * z],
        ]
    )


def degrees_between(a: Floats, b: Floats) -> float:
    """Between two rotation matrices, for a caption: near 180° it is good to only 1e-6°."""
    return math.degrees(2 * math.asin(min(float(np.linalg.norm(a - b)) / math.sqrt(8), 1.0)))


@dataclass(frozen=True, eq=False)
class Step:
    """One turn under way. All in reference coordinates; a frame's columns are its axes."""

    axis: Floats
    degrees: float
    before: Floats
    after: Floats


def euler_steps(
    convention: Convention, angles: Sequence[float], progress: float = 3.0
) -> list[Step]:
    """The turns begun by `progress`, which counts them: 1.5 is halfway through the second."""
    return list(_euler_steps(convention, tuple(angles), float(min(progress, 3))))


@lru_cache(maxsize=8)  # a frame asks for the same ones several times
def _euler_steps(convention: Convention, angles: tuple[float, ...], progress: float) -> list[Step]:
    turns = zip((IDENTITY[index] for index in convention.indices), angles, strict=True)
    return steps_about(turns, convention.body_fixed, progress)


def factor_order(count: int, body_fixed: bool) -> list[int]:
    """The first `count` turns, left to right as they stand in the matrix product."""
    return list(range(count))[:: 1 if body_fixed else -1]


def steps_about(
    turns: Iterable[tuple[Floats, float]], body_fixed: bool, progress: float
) -> list[Step]:
    """The same for any unit axes. A body-fixed axis is carried by the turns before it."""
    steps, frame = [], IDENTITY
    for number, (given, angle) in enumerate(turns):
        if progress <= number:
            break
        axis = frame @ given if body_fixed else given
        done = angle * min(progress - number, 1.0)
        steps.append(Step(axis, done, frame, turn_matrix(axis, done) @ frame))
        frame = steps[-1].after
    return steps
