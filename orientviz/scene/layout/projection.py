"""From reference coordinates to pixels and back."""

import math
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np

from orientviz.document.camera import Camera
from orientviz.frames.axes import Axes
from orientviz.rotation.arrays import Floats
from orientviz.scene.primitives import Outlook

EYE_DISTANCE = 7.0  # in stage radii: enough perspective to read depth, too little to bend angles
_DEPTH_RANGE = 3.0  # in stage radii, either side of the origin


class Box(NamedTuple):
    left: float
    top: float
    width: float
    height: float

    @property
    def right(self) -> float:
        return self.left + self.width

    @property
    def bottom(self) -> float:
        return self.top + self.height


@lru_cache(maxsize=8)
def view_basis(camera: Camera, axes: Axes) -> Floats:
    """Rows are the screen's right, up and towards-the-viewer, in reference coordinates."""
    azimuth = math.radians(camera.azimuth) + axes.rest_azimuth
    elevation = math.radians(camera.elevation)
    ca, sa, ce, se = math.cos(azimuth), math.sin(azimuth), math.cos(elevation), math.sin(elevation)
    level = np.array([[-sa, ca, 0], [-se * ca, -se * sa, ce], [ce * ca, ce * sa, se]])
    basis: Floats = level @ axes.world_basis
    basis.flags.writeable = False
    return basis


@dataclass(frozen=True, eq=False)
class Projection:
    """Pixels count right and down. Depth grows away from the viewer, and is linear in pixels."""

    basis: Floats
    centre: tuple[float, float]
    scale: float  # pixels per unit at the origin
    convergence: float  # 1 / eye distance; zero for orthographic
    depth_scale: float

    @staticmethod
    @lru_cache(maxsize=16)
    def fitting(camera: Camera, axes: Axes, radius: float, box: Box) -> "Projection":
        return Projection(
            view_basis(camera, axes),
            (box.left + box.width / 2, box.top + box.height / 2),
            camera.zoom * max(min(box.width, box.height), 1) / (2 * radius),
            1 / (EYE_DISTANCE * radius) if camera.perspective else 0.0,
            (1 - _DEPTH_RANGE / EYE_DISTANCE) / (_DEPTH_RANGE * radius),
        )

    @staticmethod
    def through(outlook: Outlook, box: Box) -> "Projection":
        left, bottom, right, top = outlook.window
        scale = min(max(box.width, 1) / (right - left), max(box.height, 1) / (top - bottom))
        centre = (
            box.left + (box.width - scale * (left + right)) / 2,
            box.top + (box.height + scale * (top + bottom)) / 2,
        )
        # The nearest depth stays short of −1, since lines are lifted.
        depth_scale = 0.9 * (1 - outlook.near / outlook.eye) / outlook.near
        return Projection(outlook.basis, centre, scale, 1 / outlook.eye, depth_scale)

    def project(self, points: Floats) -> Floats:
        """(..., 3) to x, y and a depth between −1 and 1."""
        matrix = self.homogeneous
        seen = matrix[:, :3] @ points.reshape(-1, 3).T
        seen += matrix[:, 3:]
        return np.asarray((seen[:3] / seen[3]).T.reshape(points.shape))

    @cached_property
    def homogeneous(self) -> Floats:
        """The 4×4 matrix that takes a point to x, y and depth, and what divides them."""
        (x, y), near = self.centre, -self.convergence
        matrix = np.array([
            [self.scale, 0, x * near, x],
            [0, -self.scale, y * near, y],
            [0, 0, -self.depth_scale, 0],
            [0, 0, near, 1],
        ])  # fmt: skip
        matrix[:, :3] = matrix[:, :3] @ self.basis
        return matrix

    def corners_around(self, radius: float) -> list[tuple[float, float]]:
        """Of the square that holds a ball round the origin."""
        seen = self.scale * radius / math.sqrt(max(1 - (self.convergence * radius) ** 2, 1e-6))
        return [(self.centre[0] + side, self.centre[1] + side) for side in (-seen, seen)]

    def ray(self, x: float, y: float) -> tuple[Floats, Floats]:
        """A point under this pixel, and the direction of sight through it."""
        across, up = (x - self.centre[0]) / self.scale, (self.centre[1] - y) / self.scale
        sight = np.array([across * self.convergence, up * self.convergence, -1.0])
        return np.array([across, up, 0.0]) @ self.basis, sight / np.linalg.norm(sight) @ self.basis
