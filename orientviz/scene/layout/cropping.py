"""Cutting a stage that has its own camera to what is in view, so that no renderer needs to."""

import math
from dataclasses import replace

import numpy as np

from orientviz.rotation.arrays import Floats
from orientviz.scene.layout.projection import Box, Projection
from orientviz.scene.primitives import Line, Sector, Solid, Stage

_SMALLEST = 0.3  # of its size, at which a solid that shrinks at the edge is left out


def cropped(stage: Stage, projection: Projection, room: Box) -> Stage:
    if stage.outlook is None:
        return stage
    walls = _walls(projection, room, stage.outlook.near)
    anchors = np.reshape([label.anchor for label in stage.labels], (-1, 3))
    seen = _clearances(walls, anchors).min(axis=0) >= 0
    return replace(
        stage,
        solids=_solids(stage.solids, walls),
        lines=_lines(stage.lines, walls),
        sectors=[part for sector in stage.sectors if (part := _sector(sector, walls))],
        labels=[label for label, shown in zip(stage.labels, seen, strict=True) if shown],
    )


def _walls(projection: Projection, room: Box, near: float) -> Floats:
    """(5, 4): planes a x + b y + c z + d that give the distance inward from each."""
    x, y, _, divisor = projection.homogeneous
    walls = np.array([
        x - room.left * divisor,
        room.right * divisor - x,
        y - room.top * divisor,
        room.bottom * divisor - y,
        [*-projection.basis[2], near],
    ])  # fmt: skip
    return np.asarray(walls / np.linalg.norm(walls[:, :3], axis=1, keepdims=True))


def _clearances(walls: Floats, points: Floats) -> Floats:
    return np.asarray(walls[:, :3] @ points.T + walls[:, 3:])


def _solids(solids: list[Solid], walls: Floats) -> list[Solid]:
    centres = np.reshape([solid.offset for solid in solids], (-1, 3))
    kept = []
    for solid, clear in zip(solids, _clearances(walls, centres).min(axis=0).tolist(), strict=True):
        share = clear / (math.hypot(*solid.basis[0].tolist()) * solid.mesh.radius)
        if share >= 1 or (share > 0 and not solid.minor):
            kept.append(solid)
        elif share > _SMALLEST:
            kept.append(replace(solid, basis=share * solid.basis))
    return kept


def _lines(lines: list[Line], walls: Floats) -> list[Line]:
    """All in one pass. Each stretch that stays in view becomes a line of its own."""
    if not lines:
        return []
    points = np.concatenate([line.points for line in lines])
    ends = np.cumsum([len(line.points) for line in lines])
    levels = _clearances(walls, points)
    start, end = levels[:, :-1], levels[:, 1:]
    with np.errstate(all="ignore"):
        crossing = start / (start - end)
    # A segment with NaN at either end fails every test, and so is left out.
    low = np.where(start >= 0, 0.0, np.where(end >= 0, crossing, 1.0)).max(axis=0)
    high = np.where(end >= 0, 1.0, np.where(start >= 0, crossing, 0.0)).min(axis=0)
    seen = low < high
    seen[ends[:-1] - 1] = False
    joined = seen[:-1] & seen[1:] & (high[:-1] == 1) & (low[1:] == 0)
    firsts = np.flatnonzero(seen & ~np.append(False, joined))
    lasts = np.flatnonzero(seen & ~np.append(joined, False))
    counts = lasts - firsts + 2
    stops = counts.cumsum()
    cut = points[np.arange(counts.sum()) + np.repeat(firsts - stops + counts, counts)]
    for at, segment, share in ((stops - counts, firsts, low), (stops - 1, lasts, high)):
        cut[at] = points[segment] + share[segment, None] * (points[segment + 1] - points[segment])
    owners = (lines[number] for number in ends.searchsorted(firsts, "right").tolist())
    return [
        Line(cut[stop - count : stop], line.colour, line.width, line.dashed, line.backdrop)
        for line, stop, count in zip(owners, stops.tolist(), counts.tolist(), strict=True)
    ]


def _sector(sector: Sector, walls: Floats) -> Sector | None:
    """It must be convex."""
    corners = [sector.centre.tolist(), *sector.rim.tolist()]
    for a, b, c, d in walls.tolist():
        levels = [a * x + b * y + c * z + d for x, y, z in corners]
        inside = []
        for at, (corner, level) in enumerate(zip(corners, levels, strict=True)):
            if (level >= 0) != (levels[at - 1] >= 0):
                share = level / (level - levels[at - 1])
                inside.append(
                    [p + share * (q - p) for p, q in zip(corner, corners[at - 1], strict=True)]
                )
            if level >= 0:
                inside.append(corner)
        corners = inside
    if len(corners) < 3:
        return None
    return replace(sector, centre=np.array(corners[0]), rim=np.array(corners[1:]))
