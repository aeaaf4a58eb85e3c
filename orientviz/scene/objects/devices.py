"""The camera, the sensor board and the plain block."""

import numpy as np

from orientviz.scene.objects.mesh import Mesh, box, loft, merged, revolved
from orientviz.scene.objects.parts import (
    DARK,
    FORWARD,
    GLASS,
    GOLD,
    LEFT,
    RIGHT,
    SHELL,
    WING,
    dark_below,
    pair,
    plate,
    profile,
    sided,
)
from orientviz.scene.palette import rgb


def camera() -> Mesh:
    """It looks forward."""
    plan = [(0.04, 0.46), (-0.02, 0.52), (-0.24, 0.52), (-0.3, 0.46)]
    body = plate([*plan, *((x, -y) for x, y in plan[::-1])], -0.3, 0.28, SHELL)
    barrel = [(0.04, 0.245), (0.2, 0.245), (0.2, 0.225), (0.42, 0.225), (0.42, 0.25), (0.56, 0.265)]
    lens = revolved([*barrel, (0.56, 0.225), (0.52, 0.21), (0.56, 0.11), (0.57, 0)], DARK, 20)
    along, out = lens.centres[:, 2], np.hypot(*lens.centres[:, :2].T)
    lens = lens.painted(WING, (along > 0.21) & (along < 0.41))
    lens = lens.painted(GLASS, (along > 0.5) & (out < 0.205))
    prism = loft(
        [
            [(front, y, z), (-0.3, y, z), (-0.3, -y, z), (front, -y, z)]
            for front, y, z in ((0.09, 0.2, 0.28), (0.03, 0.11, 0.44))
        ],
        WING,
    )
    grip = plate([(0.04, -0.28), (0.15, -0.33), (0.15, -0.43), (0.04, -0.46)], -0.3, 0.2, RIGHT)
    return merged(
        sided(dark_below(body, 0.5), 0.5),
        lens.placed(basis=FORWARD),
        prism,
        dark_below(grip, 0.5),
        revolved([(0.28, 0.055), (0.34, 0.055)], RIGHT, 10).placed((-0.1, -0.38, 0)),
        revolved([(0.28, 0.09), (0.335, 0.09)], LEFT, 12).placed((-0.13, 0.37, 0)),
        box((-0.3, 0.08, -0.03), (0.02, 0.62, 0.4), GLASS),
        box((-0.31, 0, 0.355), (0.06, 0.16, 0.1), DARK),
    )


def sensor_board() -> Mesh:
    """The origin is in the chip, so the axes leave it above the board."""
    top, half = -0.04, [(0.74, 0.3), (0.6, 0.46), (-0.66, 0.46)]
    outline = [*half, *((x, -y) for x, y in half[::-1])]
    pins = np.linspace(-0.56, -0.06, 6)
    left = merged(
        box((-0.31, 0.39, top + 0.04), (0.62, 0.1, 0.08), LEFT),
        *(box((x, 0.39, 0.04), (0.028, 0.028, 0.32), GOLD) for x in pins),
        revolved([(top - 0.046, 0.06), (top + 0.006, 0.06)], GOLD, 10).placed((0.58, 0.3, 0)),
        box((0.25, 0.405, top - 0.02), (0.42, 0.13, 0.052), LEFT),
        *(box((x, 0.19, top + 0.012), (0.04, 0.08, 0.024), SHELL) for x in (-0.11, 0.11)),
    )
    legs = [box((0, y, top + 0.012), (0.44, 0.04, 0.024), SHELL) for y in (-0.11, 0.11)]
    return merged(
        dark_below(plate(outline, top - 0.04, top, rgb("#9FB0C8")), 0.5),
        box((0, 0, top + 0.035), (0.34, 0.34, 0.07), GLASS),
        *legs,
        plate([(0.66, 0), (0.38, 0.17), (0.38, -0.17)], top, top + 0.006, GLASS),
        _socket().placed((-0.6, 0, top + 0.05)),
        pair(left),
    )


def _socket() -> Mesh:
    return merged(
        box((0, 0, 0), (0.24, 0.28, 0.1), SHELL), box((-0.12, 0, 0), (0.01, 0.22, 0.05), GLASS)
    )


def block() -> Mesh:
    outline = [(0.72, -0.16), (0.72, -0.05), (0.30, 0.16), (-0.55, 0.16), (-0.55, -0.16)]
    slab = profile(outline, -0.34, 0.34, SHELL)
    slab = sided(dark_below(slab, 0.5).painted(GLASS, slab.face_normals[:, 0] > 0.3))
    return merged(slab, box((-0.39, 0.2, 0.31), (0.32, 0.28, 0.3), WING))
