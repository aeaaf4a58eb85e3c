"""The multicopters and the helicopter."""

import math

import numpy as np

from orientviz.scene.objects.mesh import Mesh, box, merged, revolved, rod
from orientviz.scene.objects.parts import (
    DARK,
    FORWARD,
    GLASS,
    LEFT,
    LEFTWARD,
    RIGHT,
    SHELL,
    WING,
    dark_belly,
    dark_below,
    hull,
    pair,
    plate,
    profile,
)
from orientviz.scene.palette import Colour

_RING = {3: 0.27, 4: 0.255, 6: 0.235, 8: 0.2}  # the radius of a rotor's guard, by their number


def multicopter(rotors: int) -> Mesh:
    """In the X layout, with the front pair of rotors in the colours of their sides."""
    body = hull(
        [
            (0.34, 0.04, 0.025, 0.0), (0.27, 0.11, 0.06, 0.0), (0.12, 0.16, 0.09, 0.0),
            (-0.14, 0.16, 0.09, 0.0), (-0.28, 0.11, 0.06, 0.0),
        ],
        SHELL,
        12,
    )  # fmt: skip
    lens = revolved([(0, 0.05), (0.12, 0.05), (0.12, 0.062), (0.17, 0.062)], DARK, 12)
    legs = [
        rod((x * 0.115, 0.1, -0.04), (x * 0.138, 0.193, -0.26), 0.012, DARK, 6) for x in (1, -1)
    ]
    parts = [
        dark_belly(body),
        lens.placed((0.22, 0, -0.085), FORWARD),
        rod((-0.17, 0, 0.06), (-0.17, 0, 0.24), 0.009, DARK, 6),
        revolved([(0.24, 0.055), (0.265, 0.05)], DARK, 12).placed((-0.17, 0, 0)),
        plate([(0.25, 0), (0.07, 0.075), (0.07, -0.075)], 0.05, 0.098, GLASS),
        pair(merged(*legs, rod((-0.24, 0.193, -0.26), (0.26, 0.193, -0.26), 0.016, LEFT, 8))),
    ]
    for number in range((rotors + 1) // 2):
        rotor = _rotor(rotors, math.pi * (2 * number + 1) / rotors, WING if number else LEFT)
        parts.append(rotor if 2 * number + 1 == rotors else pair(rotor))
    return merged(*parts)


def _rotor(rotors: int, bearing: float, colour: Colour) -> Mesh:
    """On its arm, at an angle to the left of the nose."""
    radius, few = _RING[rotors], rotors <= 4
    rise = 0.075 if rotors == 6 else 0.0  # two of six arms would bury the sideways axis
    reach = 0.905 - radius
    hub = np.array([reach * math.cos(bearing), reach * math.sin(bearing), rise])
    inner = [(0.09, radius - 0.02), (0.05, radius - 0.02)] if few else [(0.06, radius - 0.03)]
    guard = revolved(
        [(0.05, radius), (0.09, radius), *inner, (0.05, radius)], colour, 24 if few else 16
    )
    motor = revolved([(-0.04, 0.045), (0.06, 0.045), (0.09, 0.012)], DARK, 10 if few else 8)
    blade = box((0, 0, 0.07), (2 * radius - 0.04, 0.045, 0.008), DARK)
    return merged(
        rod(hub * 0.15, hub, 0.024, WING, 8 if few else 6),
        merged(guard, motor, _swung(blade, bearing + 0.9)).placed(hub),
    )


def small_multicopter(rotors: int) -> Mesh:
    """With discs for rotors, since at a few pixels across its rings would be lost."""
    radius = _RING[rotors]
    body = hull(
        [(0.46, 0.0, 0.0, 0.0), (0.14, 0.17, 0.11, 0.0), (-0.28, 0.13, 0.09, 0.0)], SHELL, 6
    )
    parts = [dark_belly(body.painted(GLASS, body.centres[:, 0] > 0.14))]
    for number in range((rotors + 1) // 2):
        reach, colour = 0.905 - radius, WING if number else LEFT
        disc = revolved([(0.04, radius), (0.09, radius)], colour, 10).placed((reach, 0, 0))
        arm = rod((0, 0, 0), (reach, 0, 0), 0.045, DARK, 3)
        rotor = merged(disc if colour == LEFT else dark_below(disc, 0.5), arm)
        rotor = _swung(rotor, math.pi * (2 * number + 1) / rotors)
        parts.append(rotor if 2 * number + 1 == rotors else pair(rotor))
    return merged(*parts, profile([(0.08, -0.08), (0.0, -0.3), (-0.2, -0.08)], -0.04, 0.04, DARK))


def _swung(mesh: Mesh, angle: float) -> Mesh:
    cos, sin = math.cos(angle), math.sin(angle)
    return mesh.placed(basis=np.array([[cos, -sin, 0], [sin, cos, 0], [0, 0, 1]]))


def helicopter() -> Mesh:
    cabin = hull(
        [
            (0.56, 0.000, 0.000, -0.060), (0.53, 0.070, 0.060, -0.055),
            (0.45, 0.130, 0.125, -0.035), (0.33, 0.170, 0.175, -0.012),
            (0.19, 0.185, 0.195, 0.000), (-0.06, 0.180, 0.190, 0.000),
            (-0.20, 0.135, 0.145, 0.025), (-0.34, 0.058, 0.066, 0.075),
            (-0.84, 0.024, 0.028, 0.105),
        ],
        SHELL,
        16,
    )  # fmt: skip
    x, facing = cabin.centres[:, 0], cabin.face_normals
    upper = facing[:, 2] > 0.02
    door = (x > -0.06) & (x < 0.19) & (np.abs(facing[:, 1]) > 0.9)
    cabin = dark_belly(cabin).painted(GLASS, upper & (x > 0.19) & (x < 0.53))
    cabin = cabin.painted(LEFT, door & (facing[:, 1] > 0)).painted(RIGHT, door & (facing[:, 1] < 0))
    cowling = hull(
        [
            (0.17, 0.03, 0.02, 0.18), (0.08, 0.09, 0.07, 0.18),
            (-0.16, 0.085, 0.075, 0.17), (-0.29, 0.04, 0.04, 0.15),
        ],
        WING,
        10,
    )  # fmt: skip
    blade = box((0, 0, 0.34), (1.56, 0.07, 0.012), DARK)
    tail_blade = box((0, 0, 0), (0.3, 0.04, 0.01), DARK)
    tail_rotor = merged(_swung(tail_blade, 0.6), _swung(tail_blade, 0.6 + math.pi / 2))
    skid = merged(
        rod((-0.24, 0.23, -0.3), (0.36, 0.23, -0.3), 0.022, LEFT, 8),
        rod((0.35, 0.23, -0.303), (0.45, 0.23, -0.25), 0.022, LEFT, 8),
        *(rod((at, 0.11, -0.13), (at, 0.23, -0.3), 0.014, DARK, 6) for at in (0.22, -0.1)),
        box((-0.6, 0.11, 0.09), (0.1, 0.2, 0.014), LEFT),
    )
    return merged(
        cabin,
        cowling,
        revolved([(0.22, 0.03), (0.315, 0.03), (0.32, 0.065), (0.36, 0.06)], DARK, 10),
        _swung(blade, math.pi / 4),
        _swung(blade, -math.pi / 4),
        profile([(-0.70, 0.1), (-0.80, 0.33), (-0.87, 0.33), (-0.84, 0.1)], -0.012, 0.012, WING),
        rod((-0.78, 0, 0.17), (-0.78, 0.07, 0.17), 0.016, DARK, 6),
        tail_rotor.placed((-0.78, 0.06, 0.17), LEFTWARD),
        pair(skid),
    )
