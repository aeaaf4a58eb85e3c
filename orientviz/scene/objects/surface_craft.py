"""The rover and the boat."""

import numpy as np

from orientviz.scene.objects.mesh import Mesh, box, loft, merged, revolved, rod
from orientviz.scene.objects.parts import (
    DARK,
    FORWARD,
    GLASS,
    GOLD,
    LEFT,
    LEFTWARD,
    SHELL,
    UNDERSIDE,
    WING,
    dark_below,
    pair,
    plate,
    profile,
    sided,
)


def rover() -> Mesh:
    side = [(0.72, -0.15), (0.74, -0.02), (0.68, 0.05), (0.3, 0.09), (-0.68, 0.09), (-0.68, -0.15)]
    body = sided(dark_below(profile(side, -0.3, 0.3, SHELL), 0.5))
    cab = loft(
        [
            [(front, y, z), (back, y, z), (back, -y, z), (front, -y, z)]
            for front, back, y, z in (
                (0.3, -0.24, 0.28, 0.09), (0.13, -0.21, 0.24, 0.29), (0.1, -0.2, 0.225, 0.32),
            )
        ],
        SHELL,
    )  # fmt: skip
    cab = cab.painted(GLASS, (cab.centres[:, 2] < 0.29) & (cab.face_normals[:, 0] > -0.5))
    tyre = revolved([(0, 0.17), (0.02, 0.2), (0.13, 0.2), (0.15, 0.17)], DARK, 16)
    wheel = merged(tyre, revolved([(0.15, 0.1), (0.165, 0.085)], WING, 10))
    lamp = revolved([(0, 0.052), (0.05, 0.052)], GLASS, 10).placed((0.7, 0.19, -0.04), FORWARD)
    left = merged(
        *(wheel.placed((x, 0.3, -0.17), LEFTWARD) for x in (0.43, -0.42)),
        lamp,
        box((-0.46, 0.27, 0.125), (0.44, 0.06, 0.07), LEFT),
    )
    return merged(
        body,
        cab,
        pair(left),
        box((-0.46, 0, 0.095), (0.42, 0.48, 0.01), WING),
        rod((-0.54, 0, 0.09), (-0.54, 0, 0.42), 0.012, DARK, 6),
        revolved([(0.42, 0.07), (0.45, 0.06)], DARK, 12).placed((-0.54, 0, 0)),
    )


def boat() -> Mesh:
    # Each is x and the half width at the deck, the deck's height, and x and depth at the keel.
    stations = [
        (0.90, 0.004, 0.15, 0.66, -0.13), (0.76, 0.11, 0.13, 0.58, -0.18),
        (0.56, 0.21, 0.11, 0.44, -0.22), (0.30, 0.285, 0.09, 0.24, -0.24),
        (0.00, 0.315, 0.075, 0.00, -0.24), (-0.40, 0.31, 0.07, -0.40, -0.23),
        (-0.72, 0.275, 0.07, -0.68, -0.2),
    ]  # fmt: skip
    sections = []
    for x, width, deck, keel_x, keel in stations:
        half = [(x, width, deck), (0.3 * x + 0.7 * keel_x, 0.82 * width, 0.3 * deck + 0.7 * keel)]
        sections.append([*half, (keel_x, 0, keel), *((a, -b, c) for a, b, c in half[::-1])])
    shell = sided(loft(sections, SHELL), 0.3)
    # Of the five strips along it, each two triangles wide, the middle pair meet at the keel.
    strip = np.arange(len(shell.triangles)) // 2
    shell = shell.painted(UNDERSIDE, (strip < 5 * (len(stations) - 1)) & np.isin(strip % 5, (1, 2)))
    cabin = loft(
        [
            [(front, 0.8 * y, z), (back, y, z), (back, -y, z), (front, -0.8 * y, z)]
            for front, back, y, z in (
                (0.3, -0.24, 0.2, 0.06), (0.26, -0.24, 0.195, 0.17), (0.16, -0.24, 0.18, 0.29),
            )
        ],
        SHELL,
    )  # fmt: skip
    cabin = cabin.painted(GLASS, (cabin.centres[:, 2] > 0.17) & (cabin.face_normals[:, 0] > -0.5))
    roof = plate([(0.19, 0.16), (-0.32, 0.2), (-0.32, -0.2), (0.19, -0.16)], 0.29, 0.315, SHELL)
    return merged(
        shell,
        cabin,
        roof,
        box((-0.47, 0, 0.07), (0.38, 0.44, 0.016), GOLD),
        rod((-0.2, 0, 0.3), (-0.24, 0, 0.56), 0.012, DARK, 6),
        profile([(-0.24, 0.56), (-0.44, 0.5), (-0.225, 0.45)], -0.005, 0.005, DARK),
        profile([(-0.56, -0.19), (-0.6, -0.37), (-0.7, -0.37), (-0.68, -0.19)], -0.01, 0.01, DARK),
    )
