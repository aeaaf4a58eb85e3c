"""A change of world frame, or a mounting, as the simplest thing that it could be."""

import math
from dataclasses import dataclass

import numpy as np

from orientviz.frames.axes import Axes
from orientviz.frames.changes import axis_change_text, cube_rotations, known_changes
from orientviz.notation.numbers import angle_text, tuple_text
from orientviz.rotation import Rotation
from orientviz.rotation.arrays import Floats
from orientviz.rotation.turns import IDENTITY, degrees_between, turn_matrix

_NEGLIGIBLE, _NEAR = 0.3, 8.0  # degrees


@dataclass(frozen=True)
class Named:
    phrases: tuple[str, ...]
    oddness: float  # 0 for no change, and about 1 for each thing that has to be supposed


def axis_text(turn: Rotation) -> tuple[float, str]:
    """Its degrees, and its axis by letter where that is near enough."""
    axis, degrees = turn.as_axis_angle(degrees=True)
    index = int(np.abs(axis).argmax())
    if abs(axis[index]) > 0.9999:
        return float(degrees * np.sign(axis[index])), "xyz"[index]
    return float(degrees), tuple_text(axis, 2)


def _about(matrix: Floats) -> str:
    degrees, axis = axis_text(Rotation.from_matrix(matrix))
    return f"{angle_text(degrees, True)} about {axis}"


def named_mounting(mounting: Rotation, axes: Axes, doubt: float) -> Named:
    matrix = mounting.as_matrix()
    cube = min([IDENTITY, *cube_rotations()], key=lambda each: degrees_between(each, matrix))
    rest, up = degrees_between(cube, matrix), axes.body_basis[2]
    if cube is IDENTITY and rest < max(_NEGLIGIBLE, doubt):
        return Named((), 0)
    if cube is IDENTITY or rest > _NEAR:
        return Named(
            (f"its sensor is mounted {_about(matrix)} from the first's",), min(rest / 10, 1.5)
        )
    known = known_changes("body", cube.T)
    how = "upside down" if up @ cube @ up < 0 else "on its side" if not up @ cube @ up else "turned"
    detail = f"{_about(cube)}, which takes {axis_change_text(cube.T)}"
    detail += f", as from {known}" * bool(known) + f", and {rest:.1f}° more" * (
        rest >= max(_NEGLIGIBLE, doubt)
    )
    return Named((f"its sensor is mounted {how} ({detail})",), 0.6 if known else 0.9)


def named_world(world: Rotation, first: Axes, other: Axes, doubt: float) -> Named:
    matrix, up, declared = world.as_matrix(), other.up, first.changes_to(other)[0]
    options = []
    for cube in (IDENTITY, *cube_rotations()):
        w, *vector = Rotation.from_matrix(matrix @ cube.T).as_quaternion(order="wxyz")
        heading = math.remainder(math.degrees(2 * math.atan2(up @ vector, w)), 360)
        tilt = degrees_between(turn_matrix(up, heading) @ cube, matrix)
        known = known_changes("world", cube)
        swap = 0 if cube is IDENTITY else 0.3 if (cube == declared).all() else 0.6 if known else 0.9
        options.append(
            (swap + 0.5 * min(abs(heading) / 10, 1), abs(heading), tilt, heading, cube, known)
        )
    level = [option for option in options if option[2] < _NEAR]
    if not level:
        return Named((f"its world frame is turned {_about(matrix)}",), 1.6)
    oddness, _, tilt, heading, cube, known = min(level, key=lambda option: option[:2])
    phrases = []
    if cube is not IDENTITY:
        phrases.append(
            f"its world axes differ ({axis_change_text(cube)}{f', as from {known}' * bool(known)})"
        )
    if abs(heading) >= max(_NEGLIGIBLE, doubt):
        way = "left" if (heading > 0) == other.right_handed else "right"
        turn = f"{angle_text(heading * up.sum(), True)} about {'xyz'[int(np.abs(up).argmax())]}"
        phrases.append(
            f"its heading is {angle_text(abs(heading), True)} off, to the {way} ({turn})"
        )
    if tilt >= max(_NEGLIGIBLE, doubt):
        phrases.append(f"its horizon is tilted by {tilt:.1f}°")
    return Named(tuple(phrases), oddness + tilt / 20)
