"""Lines and sectors as triangles in picture coordinates, since core OpenGL has no line width."""

import numpy as np
from numpy.typing import NDArray

from orientviz.scene.layout import PlacedStage
from orientviz.scene.primitives import DASH, LINE_LIFT, Line

# A vertex is x, y, depth; red, green, blue, opacity; across, half width, along, dash period.
VERTEX_SIZES = (3, 4, 4)
_CORNER_END = np.array([0, 0, 1, 1, 0, 1])
_CORNER_SIDE = np.array([-1.0, 1.0, -1.0, -1.0, 1.0, 1.0])


def line_vertices(placed: PlacedStage, weight: float) -> NDArray[np.float32]:
    lines = placed.stage.lines
    if not lines:
        return np.empty((0, 11), dtype=np.float32)
    counts = np.array([len(line.points) for line in lines])
    owner = np.repeat(np.arange(len(lines)), counts)
    points = placed.projection.project(np.concatenate([line.points for line in lines]))
    points[:, 2] -= (
        LINE_LIFT * (1 + owner / len(lines)) * ~np.array([a.backdrop for a in lines])[owner]
    )
    styles = np.array([_style(line, weight) for line in lines])[owner]

    spans = np.diff(points[:, :2], axis=0) * (np.diff(owner) == 0)[:, None]
    lengths = np.hypot(*spans.T)
    along = np.concatenate([[0], np.cumsum(lengths)])
    along -= np.repeat(along[np.cumsum(counts) - counts], counts)
    headings = spans / np.maximum(lengths, 1e-9)[:, None]
    # Neighbouring segments share their corners, so that curves have no cracks.
    tangents = np.zeros((len(points), 2))
    tangents[1:] = headings
    tangents[:-1] += headings
    tangents /= np.maximum(np.hypot(*tangents.T), 1e-9)[:, None]

    corner = (np.flatnonzero(lengths > 0)[:, None] + _CORNER_END).ravel()
    across = np.tile(_CORNER_SIDE, len(corner) // 6) * (styles[corner, 4] + 1)
    vertices = np.empty((len(corner), 11), dtype=np.float32)
    vertices[:, :3] = points[corner]
    vertices[:, 0] -= tangents[corner, 1] * across
    vertices[:, 1] += tangents[corner, 0] * across
    vertices[:, [3, 4, 5, 6, 8, 10]] = styles[corner]
    vertices[:, 7], vertices[:, 9] = across, along[corner]
    return vertices


def _style(line: Line, weight: float) -> tuple[float, ...]:
    return *line.colour, line.opacity, line.width * weight / 2, sum(DASH) * weight * line.dashed


def sector_vertices(placed: PlacedStage) -> NDArray[np.float32]:
    fans = [np.empty((0, 11), dtype=np.float32)]
    for sector in placed.stage.sectors:
        points = placed.projection.project(np.vstack([sector.centre, sector.rim]))
        fan = np.empty((len(sector.rim) - 1, 3, 11), dtype=np.float32)
        fan[:, 0, :3], fan[:, 1, :3], fan[:, 2, :3] = points[0], points[1:-1], points[2:]
        fan[..., 3:] = (*sector.colour, sector.opacity, 0, 9, 0, 0)
        fans.append(fan.reshape(-1, 11))
    return np.concatenate(fans)
