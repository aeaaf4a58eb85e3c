"""The aircraft, the rocket and the satellite."""

import numpy as np

from orientviz.scene.objects.mesh import Mesh, basis_along, box, merged, revolved, rod
from orientviz.scene.objects.parts import (
    DARK,
    FORWARD,
    GLASS,
    GOLD,
    LEFT,
    RIGHT,
    SHELL,
    UNDERSIDE,
    UPRIGHT,
    WING,
    aerofoil,
    dark_belly,
    dark_below,
    hull,
    pair,
    plate,
)
from orientviz.scene.palette import Colour, rgb


def aircraft() -> Mesh:
    fuselage = hull(
        [
            (0.88, 0.000, 0.000, -0.004), (0.86, 0.026, 0.025, -0.004),
            (0.80, 0.054, 0.052, -0.004), (0.70, 0.080, 0.080, -0.003),
            (0.55, 0.100, 0.104, 0.000), (0.35, 0.110, 0.116, 0.000),
            (-0.10, 0.108, 0.114, 0.000), (-0.35, 0.090, 0.096, 0.012),
            (-0.60, 0.058, 0.064, 0.032), (-0.84, 0.022, 0.026, 0.052),
        ],
        SHELL,
        16,
    )  # fmt: skip
    fuselage = dark_belly(fuselage).painted(DARK, fuselage.centres[:, 0] > 0.80)
    canopy = hull(
        [
            (0.66, 0.000, 0.000, 0.075), (0.61, 0.036, 0.042, 0.078),
            (0.53, 0.058, 0.078, 0.082), (0.43, 0.066, 0.096, 0.085),
            (0.32, 0.060, 0.086, 0.086), (0.21, 0.040, 0.054, 0.090),
            (0.11, 0.000, 0.000, 0.105),
        ],
        GLASS,
        12,
    )  # fmt: skip
    wing = dark_below(aerofoil([(0.06, 0.27, 0.46, -0.05), (0.70, 0.0, 0.20, -0.002)], WING))
    tip = aerofoil(
        [(0.70, 0.0, 0.20, -0.002), (0.85, -0.063, 0.14, 0.009), (0.88, -0.11, 0.075, 0.012)], LEFT
    )
    tailplane = dark_below(aerofoil([(0.01, -0.57, 0.23, 0.05), (0.34, -0.74, 0.11, 0.07)], WING))
    fin = aerofoil([(0.05, -0.44, 0.36, 0), (0.41, -0.70, 0.15, 0)], DARK).placed(basis=UPRIGHT)
    engine = revolved([(-0.16, 0.028), (-0.05, 0.050), (0.07, 0.055), (0.12, 0.047)], SHELL, 12)
    engine = engine.painted(DARK, np.abs(engine.face_normals[:, 2]) > 0.99)
    left = merged(wing, tailplane, engine.placed((0.17, 0.30, -0.095), FORWARD))
    return merged(fuselage, canopy, fin, pair(left), pair(tip))


def rocket() -> Mesh:
    """Its nose is forward, so it stands on its fins at a pitch of 90°."""
    nose = [(0.46, 0.135), (0.58, 0.122), (0.70, 0.092), (0.82, 0.048), (0.91, 0.0)]
    body = revolved([(-0.66, 0.105), (-0.48, 0.135), (-0.04, 0.135), (0.02, 0.135), *nose], SHELL)
    body = dark_belly(body.placed(basis=FORWARD))
    along = body.centres[:, 0]
    body = body.painted(DARK, (along > 0.46) | (np.abs(along + 0.01) < 0.03))
    nozzle = revolved([(-0.82, 0.105), (-0.73, 0.085), (-0.66, 0.05)], GLASS, 12)
    window = revolved([(0.10, 0.062), (0.145, 0.062)], GLASS, 12).placed((0.28, 0, 0))

    def fin(span: float, colour: Colour) -> Mesh:
        outline = [(-0.22, 0.11), (-0.62, span), (-0.80, span), (-0.64, 0.09)]
        return plate(outline, -0.012, 0.012, colour)

    return merged(
        body,
        nozzle.placed(basis=FORWARD),
        window,
        pair(fin(0.42, LEFT)),
        fin(0.46, WING).placed(basis=UPRIGHT),
        fin(0.27, UNDERSIDE).placed(basis=UPRIGHT.T),
    )


def satellite() -> Mesh:
    cells = rgb("#39466E")
    barrel = revolved([(0.0, 0.115), (0.26, 0.115), (0.26, 0.14), (0.37, 0.14)], SHELL)
    dish = revolved([(0, 0.03), (0.025, 0.11), (0.09, 0.2), (0.04, 0.11), (0.02, 0.0)], SHELL)
    tilted = basis_along((-0.45, 0, 1))
    parts = [
        dark_below(box((0, 0, 0), (0.5, 0.34, 0.34), GOLD), 0.5),
        barrel.painted(GLASS, barrel.face_normals[:, 2] > 0.99).placed((0.25, 0, 0), FORWARD),
        revolved([(-0.15, 0.1), (-0.06, 0.075), (0, 0.04)], DARK).placed((-0.25, 0, 0), FORWARD),
        rod((-0.12, 0, 0.17), (-0.17, 0, 0.28), 0.02, DARK, 8),
        merged(dish, rod((0, 0, 0), (0, 0, 0.2), 0.008, DARK, 6)).placed((-0.17, 0, 0.27), tilted),
    ]
    for side, colour in ((1, LEFT), (-1, RIGHT)):
        parts.append(rod((0, side * 0.17, 0), (0, side * 0.84, 0), 0.012, DARK, 6))
        parts.append(box((0, side * 0.86, 0), (0.42, 0.08, 0.03), colour))
        for y in (0.34, 0.53, 0.72):
            for x in (-0.11, 0.11):
                parts.append(dark_below(box((x, side * y, 0), (0.2, 0.175, 0.016), cells), 0.5))
    return merged(*parts)
