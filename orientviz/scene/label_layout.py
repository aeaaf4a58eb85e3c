"""Finding each label a place where it covers no other, and little of the drawing."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from orientviz.rotation.arrays import Floats
from orientviz.scene.palette import Colour
from orientviz.scene.primitives import Stage
from orientviz.scene.projection import Box, Projection
from orientviz.scene.text import Text

Measure = Callable[[Text, float, bool], tuple[float, float]]
"""The width and height of text at a font size, bold or not."""

_GAPS = np.repeat([0.22, 0.7, 1.5, 2.6, 4.2, 6.5], 16)  # from anchor to label, in font sizes
_SWINGS = np.tile(np.linspace(-np.pi, np.pi, 16, endpoint=False), 6)
_STRAYING = 0.55 * (1 - np.cos(_SWINGS)) + 0.8 * _GAPS
_LEADER_GAP = 1.0
_CELLS_PER_FONT = 3


@dataclass(frozen=True)
class PlacedText:
    text: Text
    box: Box
    colour: Colour
    size: float
    bold: bool
    leader: tuple[float, float, float, float] | None = None  # a line back to a distant anchor


def place_labels(
    stage: Stage, projection: Projection, room: Box, font: float, measure: Measure
) -> list[PlacedText]:
    """Labels choose in turn, the cheapest of a ring of places round their anchor."""
    if not stage.labels:
        return []
    anchors = projection.project(np.array([label.anchor for label in stage.labels]))[:, :2]
    ahead = projection.project(np.array([a.anchor + 0.01 * a.outward for a in stage.labels]))
    across, down = (ahead[:, :2] - anchors).T
    turns = np.arctan2(down, across + 1e-9)[:, None] + _SWINGS
    directions = np.stack([np.cos(turns), np.sin(turns)], axis=-1)
    sizes = np.array([measure(a.text, font * a.size, a.bold) for a in stage.labels])[:, None]
    near = anchors[:, None] + directions * (font * _GAPS)[:, None]
    wanted = near + (np.clip(1.6 * directions, -1, 1) - 1) * sizes / 2
    corner, far_corner = np.array(room[:2]), np.array([room.right, room.bottom])
    lows = np.maximum(np.minimum(wanted, far_corner - sizes - 2), corner + 2)
    highs = lows + sizes
    costs = _STRAYING + np.abs(lows - wanted).sum(axis=-1) / font
    costs += 0.32 * _Clutter(stage, projection, room, font / _CELLS_PER_FONT).within(lows, highs)
    # A label that sits on another's anchor would seem to name it.
    covers = (lows[:, :, None] - 0.3 * font < anchors) & (anchors < highs[:, :, None] + 0.3 * font)
    costs += 1.2 * (covers.all(axis=-1) & ~np.eye(len(anchors), dtype=bool)[:, None]).sum(axis=-1)
    in_view = ((corner - font < anchors) & (anchors < far_corner + font)).all(axis=1)
    spacing = np.array([0.3, 0.04]) * font
    placed = []
    for number in np.flatnonzero(in_view):
        label, best = stage.labels[number], int(np.argmin(costs[number]))
        low, high = lows[number, best], highs[number, best]
        costs += 1000 * ((lows < high + spacing) & (highs > low - spacing)).all(axis=-1)
        (x, y), (end_x, end_y) = anchors[number].tolist(), np.clip(anchors[number], low, high)
        far = np.hypot(end_x - x, end_y - y) > _LEADER_GAP * font
        leader = (x, y, float(end_x), float(end_y)) if far else None
        box = Box(*low.tolist(), *sizes[number, 0].tolist())
        placed.append(
            PlacedText(label.text, box, label.colour, font * label.size, label.bold, leader)
        )
    return placed


class _Clutter:
    """Which cells of a coarse grid the drawing touches, summed so that any box is a look-up."""

    def __init__(self, stage: Stage, projection: Projection, room: Box, cell: float) -> None:
        self._corner, self._cell = np.array(room[:2]), cell
        self._limit = np.maximum(np.array(room[2:]) // cell + 1, 1).astype(int)
        points = [solid.place(solid.mesh.samples) for solid in stage.solids]
        along = np.linspace(0, 1, 64)[:, None]
        for line in stage.lines:
            if not line.backdrop:
                start, end = line.points[0], line.points[-1]
                points.append(
                    start + along * (end - start) if len(line.points) == 2 else line.points
                )
        cells = self._cells(projection.project(np.concatenate(points))[:, :2]) + 1
        touched = np.zeros(self._limit + 2, dtype=np.int32)
        touched[cells[:, 0], cells[:, 1]] = 1
        touched[[1, -1], :] = touched[:, [1, -1]] = 0  # where all that is out of view lands
        self._sums = touched.cumsum(axis=0).cumsum(axis=1)

    def _cells(self, pixels: Floats) -> np.ndarray:
        return np.asarray(np.clip((pixels - self._corner) / self._cell, 0, self._limit), dtype=int)

    def within(self, lows: Floats, highs: Floats) -> Floats:
        left, top = np.moveaxis(self._cells(lows + self._cell / 2), -1, 0)
        right, bottom = np.moveaxis(self._cells(highs + self._cell / 2), -1, 0)
        sums = self._sums
        return np.asarray(
            sums[right, bottom] - sums[left, bottom] - sums[right, top] + sums[left, top]
        )
