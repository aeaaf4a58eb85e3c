"""The colours and shapes that the objects share, in forward-left-up coordinates.

All objects keep one code, which no axis colour is part of: the left is plum, the right is yellow,
and the underside is dark.
"""

from collections.abc import Sequence

import numpy as np

from orientviz.scene.objects.mesh import Mesh, basis_along, loft, merged
from orientviz.scene.palette import Colour, rgb

LEFT, RIGHT = rgb("#9C2F6E"), rgb("#FFD23A")
SHELL, WING, UNDERSIDE = rgb("#D9DEE6"), rgb("#B4BECD"), rgb("#77818F")
DARK, GLASS, GOLD = rgb("#566072"), rgb("#2C3E57"), rgb("#CDB88A")
# Each turns a shape that was made round z to lie along that direction.
FORWARD, LEFTWARD = basis_along((1, 0, 0)), basis_along((0, 1, 0))
UPRIGHT = np.array([[1.0, 0, 0], [0, 0, -1], [0, 1, 0]])  # stands a left wing up as a fin

Outline = Sequence[tuple[float, float]]


def hull(stations: list[tuple[float, float, float, float]], colour: Colour, sides: int) -> Mesh:
    """Ellipses along x, each given as (x, half width, half height, height of centre)."""
    turn = np.linspace(0, 2 * np.pi, sides, endpoint=False)
    return loft(
        [
            np.stack([np.full(sides, x), width * np.sin(turn), z + height * np.cos(turn)], axis=1)
            for x, width, height, z in stations
        ],
        colour,
    )


def aerofoil(stations: list[tuple[float, float, float, float]], colour: Colour) -> Mesh:
    """Sections along y, each given as (y, x of the leading edge, chord, z)."""
    back = np.array([0, 0.04, 0.16, 0.42, 1, 0.42, 0.16, 0.04])
    thickness = np.array([0, 0.03, 0.052, 0.055, 0, -0.055, -0.052, -0.03])
    return loft(
        [
            np.stack([x - chord * back, np.full(8, y), z + chord * thickness], axis=1)
            for y, x, chord, z in stations
        ],
        colour,
    )


def profile(outline: Outline, right: float, left: float, colour: Colour) -> Mesh:
    """A convex side view (x, z), from one y to another."""
    return loft([[(x, y, z) for x, z in outline] for y in (right, left)], colour)


def plate(outline: Outline, bottom: float, top: float, colour: Colour) -> Mesh:
    """A convex plan (x, y), from one z to another."""
    return loft([[(x, y, z) for x, y in outline] for z in (bottom, top)], colour)


def pair(left: Mesh) -> Mesh:
    """With its mirror image, in which what was plum is yellow."""
    return merged(left, left.mirrored().painted(RIGHT, (left.colours == LEFT).all(axis=1)))


def sided(mesh: Mesh, squareness: float = 0.9) -> Mesh:
    """With the faces that look left and right in the colours of those sides."""
    leftness = mesh.face_normals[:, 1]
    return mesh.painted(LEFT, leftness > squareness).painted(RIGHT, leftness < -squareness)


def dark_below(mesh: Mesh, slope: float = 0.0) -> Mesh:
    return mesh.painted(UNDERSIDE, mesh.face_normals[:, 2] < -slope)


def dark_belly(body: Mesh) -> Mesh:
    """Dark below a line along each side, which follows the mesh and so has no jags."""
    normals = body.face_normals
    below = normals[:, 2] < -0.38 * np.hypot(normals[:, 1], normals[:, 2]) - 1e-9
    return body.painted(UNDERSIDE, below)
