"""Finding each label a place where it covers no other, and little of the drawing."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from orientviz.rotation.arrays import Floats
from orientviz.scene.palette import Colour
from orientviz.scene.primitives import Label, Stage
from orientviz.scene.projection import Box, Projection
from orientviz.scene.text import Text

Measure = Callable[[Text, float, bool], tuple[float, float]]
"""The width and height of text at a font size, bold or not."""

_GAPS = np.repeat([0.22, 0.7, 1.5, 2.6, 4.2, 6.5], 16)  # from anchor to label, in font sizes
_SWINGS = np.tile(np.linspace(-np.pi, np.pi, 16, endpoint=False), 6)
_STRAYING = 0.55 * (1 - np.cos(_SWINGS)) + 0.8 * _GAPS
_ALONG = np.linspace((1, 0), (0, 1), 64)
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
    key: str = ""  # set if it can be dragged
    offset: tuple[float, float] = (0.0, 0.0)  # of its middle from its anchor, in font sizes


def place_labels(
    stage: Stage, projection: Projection, room: Box, font: float, measure: Measure
) -> list[PlacedText]:
    """Dragged labels first, then from the shortest, each takes its cheapest place."""
    if not stage.labels:
        return []
    labels = stage.labels
    points = np.array([(label.anchor, label.outward) for label in labels])
    points[:, 1] = points[:, 0] + 0.01 * points[:, 1]
    # From here on the first index is x or y, the second the label, and the third its place.
    anchors, ahead = projection.project(points).T[:2, :, :, None].swapaxes(0, 1)
    across, down = ahead - anchors
    turns = np.arctan2(down, across + 1e-9) + _SWINGS
    directions = np.array([np.cos(turns), np.sin(turns)])
    sizes = np.array([measure(a.text, font * a.size, a.bold) for a in labels]).T[:, :, None]
    wanted = (
        anchors + directions * (font * _GAPS) + ((1.6 * directions).clip(-1, 1) - 1) * sizes / 2
    )
    for number, label in enumerate(labels):
        if label.offset:
            middle = anchors[:, number] + font * label.size * np.array(label.offset)[:, None]
            wanted[:, number] = middle - sizes[:, number] / 2
    corner, far_corner = np.reshape([room.left, room.top, room.right, room.bottom], (2, 2, 1, 1))
    lows = np.maximum(np.minimum(wanted, far_corner - sizes - 0.2 * font), corner + 0.2 * font)
    highs = lows + sizes
    costs = _STRAYING + np.abs(lows - wanted).sum(axis=0) / font
    costs += 0.6 * _Clutter(stage, projection, room, font / _CELLS_PER_FONT).within(lows, highs)
    in_view = ((corner - font < anchors) & (anchors < far_corner + font)).all(axis=(0, 2))
    (lefts, tops), (rights, bottoms) = lows, highs

    def touching(box: Box, across: float, down: float) -> np.ndarray:
        beside = (lefts < box.right + across) & (rights > box.left - across)
        return np.asarray(beside & (tops < box.bottom + down) & (bottoms > box.top - down))

    spots = anchors[:, :, 0].T.tolist()
    for number, (x, y) in enumerate(spots):
        covering = touching(Box(x, y, 0, 0), 0.3 * font, 0.3 * font)
        covering[number] = False
        costs[covering] += 1.2  # a label that sits on another's anchor would seem to name it
    placed = []
    for number in sorted(
        np.flatnonzero(in_view).tolist(), key=lambda n: (not labels[n].offset, sizes[0, n, 0])
    ):
        best = costs[number].argmin()
        box = Box(*lows[:, number, best].tolist(), *sizes[:, number, 0].tolist())
        costs[touching(box, 0.3 * font, 0.04 * font)] += 1000
        costs[touching(box, 0.8 * font, -0.4 * font)] += 0.7  # so near in a row, two read as one
        placed.append(_placed(labels[number], box, spots[number], font))
    return placed


def _placed(label: Label, box: Box, anchor: list[float], font: float) -> PlacedText:
    x, y = anchor
    end_x, end_y = min(max(x, box.left), box.right), min(max(y, box.top), box.bottom)
    far = math.hypot(end_x - x, end_y - y) > _LEADER_GAP * font
    leader = (x, y, end_x, end_y) if far else None
    size = font * label.size
    offset = (box.left + box.width / 2 - x) / size, (box.top + box.height / 2 - y) / size
    return PlacedText(label.text, box, label.colour, size, label.bold, leader, label.key, offset)


class _Clutter:
    """Which cells of a coarse grid the drawing touches, summed so that any box is a look-up."""

    def __init__(self, stage: Stage, projection: Projection, room: Box, cell: float) -> None:
        self._room, self._cell = room, cell
        self._columns, self._rows = (max(int(side / cell) + 1, 1) for side in room[2:])
        points = [np.empty((0, 3)), *(solid.place(solid.mesh.samples) for solid in stage.solids)]
        points += [
            _ALONG @ line.points if len(line.points) == 2 else line.points
            for line in stage.lines
            if not line.backdrop
        ]
        touched = np.zeros((self._columns + 2, self._rows + 2), dtype=np.int32)
        touched[1:, 1:][self._cells(projection.project(np.concatenate(points)).T)] = 1
        touched[1] = touched[-1] = touched[:, 1] = touched[:, -1] = 0  # all that is out of view
        self._sums = touched.cumsum(axis=0, out=touched).cumsum(axis=1, out=touched)

    def _cells(self, pixels: Floats) -> tuple[np.ndarray, np.ndarray]:
        columns = ((pixels[0] - self._room.left) / self._cell).clip(0, self._columns)
        rows = ((pixels[1] - self._room.top) / self._cell).clip(0, self._rows)
        return columns.astype(int), rows.astype(int)

    def within(self, lows: Floats, highs: Floats) -> Floats:
        (left, top), (right, bottom) = (self._cells(at + self._cell / 2) for at in (lows, highs))
        sums = self._sums
        return np.asarray(
            sums[right, bottom] - sums[left, bottom] - sums[right, top] + sums[left, top]
        )
