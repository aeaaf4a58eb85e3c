"""The level grid under a path, in metres. Its lines pass through the path's start."""

import math
from dataclasses import dataclass

import numpy as np

from orientviz.frames.axes import Axes
from orientviz.rotation.arrays import Floats

_MOST_SQUARES, _FEWEST_SQUARES = 14, 3  # across a grid under the whole path
_CLEAR, _FAINT = 9, 15  # in squares: how far a grid round the eye reaches


@dataclass(frozen=True, eq=False)
class Grid:
    spacing: float
    floor: float  # its height above the start
    lines: Floats  # parted by rows of NaN
    fringe: Floats  # likewise, and fainter
    corners: Floats  # none, if it fades away


def _round_length(least: float, steps: tuple[int, ...]) -> float:
    decade = 10.0 ** math.floor(math.log10(least))
    return next(step * decade for step in (*steps, 10) if step * decade >= least * (1 - 1e-9))


def length_text(metres: float) -> str:
    """Of a round length."""
    unit, factor = ("km", 1e3) if metres >= 1e3 else ("m", 1) if metres >= 1 else ("cm", 0.01)
    return f"{metres / factor:,g} {unit}"


def _ruled(
    across: tuple[Floats, Floats], spans: tuple[Floats, Floats], floor: float, axes: Axes
) -> Floats:
    """For each level axis: where the lines cross it, and where they begin and end on the other."""
    level, parts = np.flatnonzero(axes.up == 0), []
    for own, other, places, span in zip(level, level[::-1], across, spans, strict=True):
        lines = np.full((len(places), 3, 3), np.nan)
        lines[:, :2] = floor * axes.up
        lines[:, :2, own], lines[:, :2, other] = places[:, None], span
        parts.append(lines.reshape(-1, 3))
    return np.concatenate(parts)


def grid_under(points: Floats, axes: Axes) -> Grid:
    columns, up = np.ascontiguousarray(points.T), axes.up
    low, high = columns.min(axis=1), columns.max(axis=1)
    floor, size = float(min(low @ up, high @ up)), float((high - low).max())
    spacing = _round_length(size / _MOST_SQUARES, (1, 2, 5))
    ticks = []
    for start, end in zip(low[up == 0] / spacing, high[up == 0] / spacing, strict=True):
        spare = max((_FEWEST_SQUARES - 1 - end + start) / 2, 0.1)
        ticks.append(spacing * np.arange(math.floor(start - spare), math.ceil(end + spare) + 1))
    one, other = ticks
    lines = _ruled((one, other), (other[[0, -1]], one[[0, -1]]), floor, axes)
    last = 3 * len(one) - 3
    return Grid(spacing, floor, lines, lines[:0], lines[[0, 1, last, last + 1]])


def grid_around(eye: Floats, floor: float, finest: float, axes: Axes) -> Grid:
    """It coarsens as the eye climbs, by steps that keep the remaining lines in their places."""
    spacing = _round_length(max(finest, float(eye @ axes.up - floor) / 4), (1, 5))
    middle = eye[axes.up == 0] / spacing
    ticks = np.ceil(middle - _FAINT)[:, None] + np.arange(2 * _FAINT)
    reaches = np.array([-_FAINT, -_CLEAR, _CLEAR, _FAINT])
    halves = np.sqrt(np.maximum(reaches**2 - (ticks - middle[:, None])[..., None] ** 2, 0))
    stops = spacing * (middle[::-1, None, None] + halves * np.sign(reaches))
    before, clear, after = (
        _ruled(tuple(spacing * ticks), tuple(stops[..., at : at + 2]), floor, axes)
        for at in range(3)
    )
    clear[np.repeat(halves[..., 1].ravel() == 0, 3)] = np.nan
    return Grid(spacing, floor, clear, np.concatenate([before, after]), clear[:0])
