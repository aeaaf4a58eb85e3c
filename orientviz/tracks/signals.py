"""What is plotted against time."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from orientviz.frames.axes import Axes
from orientviz.notation.forms import Form
from orientviz.rotation import Rotation
from orientviz.rotation.arrays import Floats
from orientviz.tracks.timeline import Timeline

Values = NDArray[np.floating[Any]]  # a row for each quantity
_CHUNK = 1 << 19
_UPSIDE_DOWN_DEGREES = 135
_FAN = 16  # samples to a bucket, at each level of the summary
_SINGLE_PRECISION_DEGREES = 1e4  # beyond this, hundredths of a degree need doubles
_LARGEST = 1e30  # a channel's value beyond this is damage, or stands for none
_GAP_STEPS, _LEAST_GAP_SECONDS, _FEWEST_FOR_GAPS = 10, 1.0, 20


def in_chunks(count: int, width: int, compute: Callable[[slice], Floats]) -> Values:
    result = np.empty((width, count), dtype=np.float32)
    for start in range(0, count, _CHUNK):
        span = slice(start, min(start + _CHUNK, count))
        result[:, span] = compute(span).T
    return result


def numbers_over_time(timeline: Timeline, form: Form) -> Values:
    rotation = timeline.track.rotation
    return in_chunks(len(rotation), form.size, lambda span: form.write(rotation[span]))


def unwound(degrees: Values) -> Values:
    """In place where it can be: with whole turns added, so that no step is over half a turn."""
    result = degrees
    for number, row in enumerate(degrees):
        turns = np.nancumsum(np.rint(np.diff(row) / 360), dtype=float)
        if 360 * np.abs(turns).max(initial=0) > _SINGLE_PRECISION_DEGREES:
            result = result.astype(float, copy=False)
        result[number, 1:] -= 360 * turns
    return result


def body_rates(timeline: Timeline) -> Values:
    """In rad/s, over the step that follows each sample; NaN where there is no such step."""
    rotation, time = timeline.track.rotation, timeline.track.time

    def rates(span: slice) -> Floats:
        following = np.minimum(np.arange(span.start, span.stop) + 1, timeline.last)
        seconds = time[following] - time[span]
        turn = (rotation[span].inverse() @ rotation[following]).as_rotation_vector()
        return np.asarray(turn / np.where(seconds > 0, seconds, np.nan)[:, None])

    values = in_chunks(len(rotation), 3, rates)
    values[:, timeline.breaks] = np.nan
    return values


def tilt_and_heading(rotation: Rotation, axes: Axes) -> Floats:
    """(..., 2) in degrees. Heading is the twist about the vertical, clockwise from north.

    Unlike yaw it is steady at 90° of pitch, but it fails upside down. There it gives way to the
    bearing of the nose.
    """
    physical = Rotation.from_matrix(axes.world_basis @ rotation.as_matrix() @ axes.body_basis.T)
    w, x, y, z = np.moveaxis(physical.as_quaternion(order="wxyz"), -1, 0)
    tilt, twist = 2 * np.arctan2(np.hypot(x, y), np.hypot(w, z)), 2 * np.arctan2(z, w)
    bearing = np.arctan2(2 * (x * y + w * z), 1 - 2 * (y * y + z * z))
    twist = np.where(np.degrees(tilt) > _UPSIDE_DOWN_DEGREES, bearing, twist)
    return np.stack([np.degrees(tilt), (180 - np.degrees(twist)) % 360 - 180], axis=-1)


def tilts_over_time(timeline: Timeline, axes: Axes) -> Values:
    rotation = timeline.track.rotation
    return in_chunks(len(rotation), 2, lambda span: tilt_and_heading(rotation[span], axes))


@dataclass(frozen=True, eq=False)
class Series:
    """Values with their lows and highs at ever coarser steps, so that any span draws as fast."""

    clock: Floats
    step: float  # the usual one
    breaks: NDArray[np.intp]  # the samples that are not joined to the next
    levels: list[tuple[Values, Values]]

    @classmethod
    def of(cls, timeline: Timeline, values: Values, offset: float = 0.0) -> "Series":
        """A value for each sample of a timeline whose clock reads `offset` more than the plot's."""
        clock = timeline.clock - offset if offset else timeline.clock
        return cls(clock, timeline.step, timeline.breaks, _summaries(values))

    @classmethod
    def along(cls, clock: Floats, values: Floats) -> "Series":
        """One quantity on its own clock. A few samples, as of a setting, have no gaps."""
        if not (known := np.abs(values) < _LARGEST).all():
            clock, values = clock[known], values[known]
        steps = np.diff(clock)
        forward = steps[:: len(steps) // 100_000 + 1]
        step = float(np.median(forward[forward > 0])) if (forward > 0).any() else 1.0
        if len(clock) < _FEWEST_FOR_GAPS:
            step = math.inf
        breaks = np.flatnonzero(steps > max(_GAP_STEPS * step, _LEAST_GAP_SECONDS))
        return cls(clock, step, breaks, _summaries(values[None]))

    def row(self, index: int) -> "Series":
        rows = slice(index, index + 1)
        return replace(self, levels=[(lows[rows], highs[rows]) for lows, highs in self.levels])

    @property
    def values(self) -> Values:
        return self.levels[0][0]

    @cached_property
    def extremes(self) -> tuple[float, float]:
        known = np.concatenate([each[np.isfinite(each)] for each in self.levels[-1]])
        return (float(known.min()), float(known.max())) if len(known) else (0.0, 0.0)

    @cached_property
    def _break_set(self) -> frozenset[int]:
        return frozenset(self.breaks.tolist())

    def at(self, clock: float, *, blended: bool) -> float:
        """Of the first row: the last value logged, or one between samples. NaN in a gap.

        It is asked for every curve at every frame, so it keeps to Python's own numbers.
        """
        times, values = self.clock, self.levels[0][0]
        index = int(times.searchsorted(clock + 1e-9, "right")) - 1
        if index < 0:
            near = blended and len(times) and times.item(0) - clock <= self.step
            return float(values.item(0, 0)) if near else math.nan
        since, value = clock - times.item(index), values.item(0, index)
        if index + 1 == len(times) or index in self._break_set:
            return value if since <= self.step else math.nan
        if not blended or since <= 1e-9:
            return value
        share = since / (times.item(index + 1) - times.item(index))
        return value + share * (values.item(0, index + 1) - value)

    def outline(self, start: float, end: float, buckets: int) -> tuple[Floats, Floats]:
        """Clock times and values to draw, NaN at breaks. Every extreme is kept."""
        clock, breaks = self.clock, self.breaks
        first = max(int(np.searchsorted(clock, start)) - 1, 0)
        stop = min(int(np.searchsorted(clock, end, "right")) + 1, len(clock))
        if stop - first <= 2 * buckets:
            times, values = clock[first:stop], self.levels[0][0][:, first:stop].astype(float)
            cuts = breaks[(first <= breaks) & (breaks < stop - 1)] - first + 1
        else:
            level = min(int(np.log((stop - first) / buckets) / np.log(_FAN)), len(self.levels) - 1)
            size = _FAN**level
            lows, highs = (each[:, first // size : -(-stop // size)] for each in self.levels[level])
            starts = np.arange(0, lows.shape[1], max(lows.shape[1] // buckets, 1))
            low = np.fmin.reduceat(lows, starts, axis=1)
            high = np.fmax.reduceat(highs, starts, axis=1)
            # A falling curve goes from high to low, or it would be drawn as a saw.
            falling = np.gradient(low + high, axis=1) < 0
            extremes = np.where(falling, high, low), np.where(falling, low, high)
            samples = (starts + first // size) * size
            ends = np.minimum(np.append(samples[1:], -(-stop // size) * size), len(clock)) - 1
            times = np.stack([clock[samples], clock[ends]], axis=1).ravel()
            values = np.stack(extremes, axis=2).reshape(len(lows), -1).astype(float)
            wide = np.diff(times) > max(5 * self.step, 4 * (end - start) / buckets)
            cuts = np.flatnonzero(wide) + 1 if len(breaks) else breaks
        return np.insert(times, cuts, times[cuts - 1]), np.insert(values, cuts, np.nan, axis=1)


def _summaries(values: Values) -> list[tuple[Values, Values]]:
    levels = [(values, values)]
    while levels[-1][0].shape[1] > 2048:
        lows, highs = levels[-1]
        starts = np.arange(0, lows.shape[1], _FAN)
        levels.append(
            (np.fmin.reduceat(lows, starts, axis=1), np.fmax.reduceat(highs, starts, axis=1))
        )
    return levels
