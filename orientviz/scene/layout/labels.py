"""Finding each label a place where it covers no other, and little of the drawing."""

import math
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from orientviz.rotation.arrays import Floats
from orientviz.scene.layout.projection import Box, Projection
from orientviz.scene.objects.mesh import Mesh
from orientviz.scene.palette import Colour
from orientviz.scene.primitives import Label, Solid, Stage
from orientviz.scene.text import Text

Segment = tuple[float, float, float, float]
Measure = Callable[[Text, float, bool], tuple[float, float]]
"""The width and height of text at a font size, bold or not."""

_GAPS = np.array([0.22, 0.7, 1.5, 2.6, 4.2, 6.5])[:, None]  # from anchor to label, in font sizes
_SWINGS = np.linspace(-np.pi, np.pi, 16, endpoint=False)
_STRAYING = (0.55 * (1 - np.cos(_SWINGS)) + 0.8 * _GAPS).ravel()
_OUTWARD = int(_STRAYING.argmin())
_ALONG = np.linspace((1, 0), (0, 1), 64)
_LEADER_GAP = 1.0
_CELLS_PER_FONT = 3
_MINOR_SAMPLES = 40


class PlacedText(NamedTuple):
    text: Text
    box: Box
    colour: Colour
    size: float
    bold: bool
    leader: Segment | None = None  # a line back to a distant anchor
    key: str = ""  # set if it can be dragged
    offset: tuple[float, float] = (0.0, 0.0)  # of its middle from its anchor, in font sizes


def place_labels(
    stage: Stage, projection: Projection, room: Box, font: float, measure: Measure
) -> list[PlacedText]:
    """Dragged and pinned labels first, then from the shortest, each takes its cheapest place."""
    if not stage.labels:
        return []
    labels = stage.labels
    points = np.concatenate([each for a in labels for each in (a.anchor, a.outward)]).reshape(-1, 3)
    points[1::2] = points[::2] + 0.01 * points[1::2]
    seen = projection.project(points).T[:2]
    sizes = [measure(label.text, font * label.size, label.bold) for label in labels]
    extents = np.transpose(sizes)[:, :, None]
    corners, costs = _places(labels, seen[:, ::2], seen[:, 1::2], extents, room, font)
    clutter = _Clutter(stage, projection, room, font / _CELLS_PER_FONT)
    covered = clutter.within(corners, extents)
    costs += 0.45 * covered + 0.5 * (covered > 0)
    anchors = seen[:, ::2].T.tolist()
    ranks = costs.argsort(axis=1)
    placed: list[PlacedText] = []
    for number in sorted(range(len(labels)), key=lambda n: (labels[n].free, sizes[n][0])):
        x, y = anchors[number]
        if not (
            room.left - font < x < room.right + font and room.top - font < y < room.bottom + font
        ):
            continue
        others, least, best = anchors[:number] + anchors[number + 1 :], math.inf, room
        for place in [_OUTWARD] if labels[number].pinned else ranks[number].tolist():
            if (cost := costs.item(number, place)) >= least:
                break  # crowding only adds to a cost, so no later place can win
            left, top = corners.item(0, number, place), corners.item(1, number, place)
            box = Box(left, top, *sizes[number])
            cost += _crowding(box, others, placed, font)
            if cost < least and (cost := cost + _tangles(box, x, y, placed, font)) < least:
                least, best = cost, box
        placed.append(_placed(labels[number], best, x, y, font))
    return placed


def _places(
    labels: list[Label],
    anchors: Floats,
    ahead: Floats,
    extents: Floats,
    room: Box,
    font: float,
) -> tuple[Floats, Floats]:
    """Where each label's corner could be (x or y, label, place), and the cost of straying there."""
    across, down = ahead - anchors
    turns = np.arctan2(down, across + 1e-9)[:, None] + _SWINGS
    directions = np.array([np.cos(turns), np.sin(turns)])[:, :, None]
    leaning = np.minimum(np.maximum(0.8 * directions, -0.5), 0.5) - 0.5
    touching = anchors[:, :, None, None] + leaning * extents[..., None]
    wanted = (touching + directions * (font * _GAPS)).reshape(2, len(labels), -1)
    for number, label in enumerate(labels):
        if label.offset:
            middle = anchors[:, number] + font * label.size * np.array(label.offset)
            wanted[:, number] = middle[:, None] - extents[:, number] / 2
    inset = 0.2 * font
    near, far = np.array(
        [room.left + inset, room.top + inset, room.right - inset, room.bottom - inset]
    ).reshape(2, 2, 1, 1)
    corners = np.maximum(np.minimum(wanted, far - extents), near)
    pushed = np.abs(corners - wanted)
    return corners, _STRAYING + (pushed[0] + pushed[1]) / font


def _crowding(box: Box, anchors: list[list[float]], placed: list[PlacedText], font: float) -> float:
    left, top, width, height = box
    right, bottom, cost, clear = left + width, top + height, 0.0, 0.3 * font
    for x, y in anchors:
        if left - clear < x < right + clear and top - clear < y < bottom + clear:
            cost += 1.2  # a label that sits on another's anchor would seem to name it
    for other in placed:
        x, y, width, height = other.box
        if top - 0.04 * font < y + height and y < bottom + 0.04 * font:
            across = max(left - x - width, x - right)
            if across < clear:
                cost += 1000
            if across < 0.8 * font and max(top - y - height, y - bottom) < -0.4 * font:
                cost += 0.7  # so near in a row, two read as one
    return cost


def _leader(box: Box, x: float, y: float, font: float) -> Segment | None:
    left, top, width, height = box
    end_x, end_y = min(max(x, left), left + width), min(max(y, top), top + height)
    return (x, y, end_x, end_y) if math.hypot(end_x - x, end_y - y) > _LEADER_GAP * font else None


def _tangles(box: Box, x: float, y: float, placed: list[PlacedText], font: float) -> float:
    """The cost of leaders that would run through labels, or across each other."""
    count = sum(_crosses(other.leader, box) for other in placed if other.leader)
    if leader := _leader(box, x, y, font):
        count += sum(_crosses(leader, other.box) for other in placed)
        count += sum(_meet(leader, other.leader) for other in placed if other.leader)
    return 2.5 * count


def _meet(one: Segment, other: Segment) -> bool:
    def parts(line: Segment, ends: Segment) -> bool:
        x, y, across, down = *line[:2], line[2] - line[0], line[3] - line[1]
        first, second = (across * (ends[at + 1] - y) - down * (ends[at] - x) for at in (0, 2))
        return first * second < 0

    return parts(one, other) and parts(other, one)


def _crosses(segment: Segment, box: Box) -> bool:
    (x, y, end_x, end_y), (left, top, width, height) = segment, box
    across, down = end_x - x, end_y - y
    # From the middle of one to that of the other; they are apart if any of three lines parts them.
    dx, dy = 2 * left + width - x - end_x, 2 * top + height - y - end_y
    return (
        abs(dx) < width + abs(across)
        and abs(dy) < height + abs(down)
        and abs(across * dy - down * dx) < width * abs(down) + height * abs(across)
    )


def _placed(label: Label, box: Box, x: float, y: float, font: float) -> PlacedText:
    leader = _leader(box, x, y, font)
    size = font * label.size
    offset = (box.left + box.width / 2 - x) / size, (box.top + box.height / 2 - y) / size
    return PlacedText(label.text, box, label.colour, size, label.bold, leader, label.key, offset)


def _surface_points(solids: list[Solid]) -> Iterator[Floats]:
    sharing: dict[tuple[Mesh, bool], list[Solid]] = {}
    for solid in solids:
        if not solid.backdrop:
            sharing.setdefault((solid.mesh, solid.minor), []).append(solid)
    for (mesh, minor), group in sharing.items():
        samples = (
            mesh.samples[:: len(mesh.samples) // _MINOR_SAMPLES + 1] if minor else mesh.samples
        )
        points = samples @ np.concatenate([solid.basis for solid in group]).T
        points += np.concatenate([solid.offset for solid in group])
        yield points.reshape(-1, 3)


class _Clutter:
    """Which cells of a coarse grid the drawing touches, summed so that any box is a look-up."""

    def __init__(self, stage: Stage, projection: Projection, room: Box, cell: float) -> None:
        self._cell = cell
        columns, rows = (max(int(side / cell) + 1, 1) for side in room[2:])
        self._corner, self._last = np.array([room.left, room.top, columns, rows]).reshape(2, 2, 1)
        points = [np.empty((0, 3)), *_surface_points(stage.solids + stage.ghosts)]
        points += [
            _ALONG @ line.points if len(line.points) == 2 else line.points
            for line in stage.lines
            if not line.backdrop
        ]
        touched = np.zeros((columns + 2, rows + 2), dtype=np.int32)
        across, down = self._cells(projection.project(np.concatenate(points)).T[:2])
        touched[1:, 1:][across, down] = 1
        touched[1] = touched[-1] = touched[:, 1] = touched[:, -1] = 0  # all that is out of view
        self._sums = touched.cumsum(axis=0, out=touched).cumsum(axis=1, out=touched)

    def _cells(self, pixels: Floats) -> np.ndarray:
        """Of (x or y, count)."""
        cells = (pixels - self._corner) / self._cell
        return np.asarray(np.minimum(np.maximum(cells, 0), self._last).astype(np.intp))

    def within(self, corners: Floats, sizes: Floats) -> Floats:
        edges = [corners + 0.2 * self._cell, corners + (sizes + 0.8 * self._cell)]
        across, down = self._cells(np.concatenate(edges, axis=1).reshape(2, -1))
        rows = self._sums.shape[1]
        at = self._sums.take((rows * across).reshape(2, 1, -1) + down.reshape(2, -1))
        return np.asarray(at[1, 1] - at[0, 1] - at[1, 0] + at[0, 0]).reshape(corners.shape[1:])
