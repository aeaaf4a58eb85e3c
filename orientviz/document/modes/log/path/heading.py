"""The way that a chase camera faces: after the vehicle's heading, but not round with a tumble."""

import math

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from orientviz.frames.axes import Axes
from orientviz.tracks.flight import Trace
from orientviz.tracks.timeline import Timeline

_STEP, _MOST_STEPS = 0.1, 40_000  # in seconds, and over the whole log
_LAG = 0.6  # seconds
_FASTEST_PAN, _TUMBLING = math.radians(70), math.radians(110)  # each second
_WARY_STEPS = 5  # on either side of a fast turn


def seconds_per_tick(timeline: Timeline) -> float:
    """A track with no time is taken to have a sample at each of the camera's steps."""
    return _STEP if timeline.track.stamps_ns is None else 1.0


def chase_headings(timeline: Timeline, axes: Axes) -> Trace:
    """In radians from north towards west, and never wrapped."""
    seconds = timeline.end * seconds_per_tick(timeline)
    count = min(int(seconds / _STEP), _MOST_STEPS) + 2
    clock, step = np.linspace(0, timeline.end, count), max(seconds / (count - 1), 1e-9)
    rotations = timeline.rotation_at(timeline.position_at(clock))
    north, west, _ = axes.world_basis @ rotations.apply(axes.body_basis[0]).T
    rates = np.pad(rotations[:-1].angle_to(rotations[1:]) / step, (_WARY_STEPS + 1, _WARY_STEPS))
    fastest = sliding_window_view(rates, 2 * _WARY_STEPS + 1).max(axis=1)
    # A nose that points up or down has no heading to follow.
    trust = np.clip(2 * np.hypot(north, west) - 0.6, 0, 1) * np.clip(
        2 - 2 * fastest / _TUMBLING, 0, 1
    )
    wanted = np.arctan2(west, north)
    heading, headings = float(wanted[np.argmax(trust >= trust.max() / 2)]), []
    gain, limit = 1 - math.exp(-step / _LAG), _FASTEST_PAN * step
    for target, share in zip(wanted.tolist(), trust.tolist(), strict=True):
        turn = gain * math.remainder(target - heading, math.tau)
        heading += share * min(max(turn, -limit), limit)
        headings.append(heading)
    return Trace(clock, np.array(headings))
