"""Where the nose has pointed just before the cursor."""

import math

import numpy as np

from orientviz.rotation.arrays import Floats
from orientviz.tracks.timeline import Timeline

MOST_POINTS = 1000
_STEP = math.radians(3)  # a chord this short cannot be told from its arc
_LONGEST = math.radians(720)  # of turning; more would be a tangle
_SAMPLES_KEPT, _SAMPLES_READ = 60, 2000


def trail_positions(timeline: Timeline, position: float) -> tuple[Floats, tuple[int, ...]]:
    """From the oldest to the cursor's own, and which of them are not joined to the next."""
    step, breaks = timeline.step, timeline.breaks
    span = min(max(timeline.end / 12, 12 * step), 600 * step, 10 + 40 * step)
    start = float(timeline.position_at(timeline.clock_at(position) - span))
    start = min(max(start, position - _SAMPLES_READ), position)
    samples = np.arange(int(start), math.ceil(position) + 1)
    gaps = breaks[breaks.searchsorted(samples[0]) : breaks.searchsorted(samples[-1])]
    wxyz = timeline.track.rotation[samples[0] : samples[-1] + 1].as_quaternion(order="wxyz")
    turns = 2 * np.arccos(np.minimum(np.abs(np.einsum("ij,ij->i", wxyz[:-1], wxyz[1:])), 1))
    turns[gaps - samples[0]] = 0
    turned = np.concatenate([[0], turns.cumsum()])
    if (excess := np.interp(position, samples, turned) - _LONGEST) > 0:
        start = max(start, float(np.interp(excess, turned, samples)))
    # The same samples are kept as the cursor moves, so that the trail does not shiver.
    stride = math.ceil(span / step / _SAMPLES_KEPT)
    between = np.interp(np.arange(max(excess, 0) + _STEP, turned[-1], _STEP), turned, samples)
    positions = np.concatenate(
        [samples[samples % stride == 0], between, gaps, gaps + 1, [start, position]]
    )
    positions = np.unique(positions.clip(start, position))[-MOST_POINTS:]
    crossed = gaps.searchsorted(positions - 1, "right")
    return positions, tuple(np.flatnonzero(np.diff(crossed)).tolist())
