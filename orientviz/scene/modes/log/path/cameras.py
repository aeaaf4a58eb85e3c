"""The four ways of looking at a path. Each sets the stage's scale, its camera and its grid."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from orientviz.document.camera import Camera
from orientviz.document.modes.log.path.passage import Passage
from orientviz.document.state import Document
from orientviz.rotation.arrays import Floats
from orientviz.scene.layout.projection import EYE_DISTANCE, view_basis
from orientviz.scene.modes.log.path.grids import Grid, grid_around, grid_under
from orientviz.scene.primitives import Outlook

_RADIUS = 2.0  # of the whole path and its grid, on the stage
_VEHICLE = 0.088  # of the window's size, in a view of the whole path
_MARGIN = 0.05  # likewise, round the grid
_CHASE_SIDE, _CHASE_ELEVATION, _CHASE_EYE = 20.0, 24.0, 5.0  # a little aside, so that pitch shows
_CHASE_WINDOW = (-3.3, -1.8, 3.3, 2.6)
_WHEELS = 0.38  # how far below its middle a vehicle stands, in its own sizes
_SEAT, _ONBOARD_EYE = 0.5, 3.6  # the eye is above the path, or it would see it end on
_ONBOARD_WINDOW = (-3.3, -2.2, 3.3, 2.2)


@dataclass(frozen=True, eq=False)
class Shot:
    outlook: Outlook
    origin: Floats  # of the stage, in metres
    scale: float  # stage units to a metre
    grid: Grid
    vehicle: float  # its size on the stage; zero if the camera rides on it
    follows: bool = False
    whole: bool = False  # all of the grid is in view

    def staged(self, metres: Floats) -> Floats:
        return np.asarray((metres - self.origin) * self.scale)


def seen_through(basis: Floats, eye: float, points: Floats) -> Floats:
    """Rows of right, of up, and of how much the nearness of each point enlarges it."""
    seen = basis @ points.T
    seen[2] = 1 / np.maximum(1 - seen[2] / eye, 1e-9)
    seen[:2] *= seen[2]
    return np.asarray(seen)


def _known(passage: Passage) -> Floats:
    return np.asarray(passage.points[~np.isnan(passage.points[:, 0])])


def _whole(document: Document, passage: Passage, basis: Floats, orbits: bool) -> Shot:
    """Zooming in closes on the vehicle."""
    camera, points = document.view.camera, _known(passage)
    grid = grid_under(points, document.axes)
    points = np.concatenate([points, grid.corners])
    columns = np.ascontiguousarray(points.T)
    low, high = columns.min(axis=1), columns.max(axis=1)
    origin, zoom = (low + high) / 2, camera.zoom
    scale, radius = 2 * _RADIUS * zoom / math.dist(low, high), _RADIUS * zoom
    eye = EYE_DISTANCE * radius if orbits and camera.perspective else math.inf
    seen = seen_through(basis, eye, (np.vstack([points, passage.here]) - origin) * scale)[:2]
    size = math.hypot(*np.ptp(seen[:, :-1], axis=1)) / math.sqrt(2) / zoom
    margins = np.full(len(points), 1.15 * _VEHICLE * size * zoom)
    margins[-len(grid.corners) :] = _MARGIN * size * zoom
    low, high = (seen[:, :-1] - margins).min(axis=1), (seen[:, :-1] + margins).max(axis=1)
    middle = (low + high) / 2
    middle += max(1 - 1 / zoom, 0) * (seen[:, -1] - middle)
    half = np.maximum((high - low) / (2 * zoom), 0.3 * size)
    (left, bottom), (right, top) = (middle - half).tolist(), (middle + half).tolist()
    outlook = Outlook(basis, eye, 2 * radius + 1, (left, bottom, right, top), orbits)
    return Shot(outlook, origin, scale, grid, _VEHICLE * size, whole=zoom <= 1)


def _overview(document: Document, passage: Passage, frame: Floats) -> Shot:
    return _whole(document, passage, view_basis(document.view.camera, document.axes), orbits=True)


def _top(document: Document, passage: Passage, frame: Floats) -> Shot:
    north, west, up = document.axes.world_basis
    return _whole(document, passage, np.array([-west, north, up]), orbits=False)


def _grid_near(document: Document, passage: Passage, eye: Floats, size: float) -> Grid:
    floor = float(np.nanmin(passage.points @ document.axes.up)) - _WHEELS * passage.vehicle_size
    return grid_around(eye, floor, 1.5 * size, document.axes)


def _chase(document: Document, passage: Passage, frame: Floats) -> Shot:
    """Zooming out backs away, and zooming in narrows the view."""
    axes, zoom = document.axes, document.view.camera.zoom
    behind = passage.heading_deg - math.degrees(axes.rest_azimuth) + 180
    basis = view_basis(Camera(behind + _CHASE_SIDE, _CHASE_ELEVATION), axes)
    vehicle, here = min(zoom, 1.0), np.array(passage.here)
    scale = vehicle / passage.vehicle_size
    # Never so narrow that the vehicle would be cut.
    left, bottom, right, top = (edge / min(max(zoom, 1.0), 1.3) for edge in _CHASE_WINDOW)
    outlook = Outlook(basis, _CHASE_EYE, 0.6 * _CHASE_EYE, (left, bottom, right, top))
    grid = _grid_near(document, passage, here + basis[2] * _CHASE_EYE / scale, 1 / scale)
    return Shot(outlook, here, scale, grid, vehicle, follows=True)


def _onboard(document: Document, passage: Passage, frame: Floats) -> Shot:
    forward, left, up = document.axes.body_basis @ frame.T
    size, distance = passage.vehicle_size, _ONBOARD_EYE * max(document.view.camera.zoom, 0.6)
    # Raised in the world and not along the body, so that it never dips under the ground.
    eye = passage.here + _SEAT * size * document.axes.up
    outlook = Outlook(np.array([-left, up, -forward]), distance, 0.95 * distance, _ONBOARD_WINDOW)
    grid = _grid_near(document, passage, eye, size)
    return Shot(outlook, eye + distance * size * forward, 1 / size, grid, 0.0, follows=True)


CAMERAS: dict[str, Callable[[Document, Passage, Floats], Shot]] = {
    "overview": _overview,
    "chase": _chase,
    "onboard": _onboard,
    "top": _top,
}
