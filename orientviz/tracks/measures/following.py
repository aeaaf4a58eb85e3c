"""How closely, and how late, a track follows its ghost."""

import numpy as np
from numpy.typing import NDArray

from orientviz.rotation.arrays import Floats
from orientviz.tracks.findings.in_flight import control
from orientviz.tracks.loaded import LoadedLog
from orientviz.tracks.signals import Series

_MOST_SAMPLES, _FEWEST_SAMPLES = 1000, 20
_LONGEST_SECONDS, _LONGEST_STEPS = 1.0, 10
_COARSE, _FINE = 61, 17  # delays tried
_LEAST_GAIN_DEGREES = 0.05
# A track this far from its ghost for this share of the time, at any delay, is not following it.
_LOST_DEGREES, _LOST_SHARE = 60, 0.02


def rms(series: Series, start: float, end: float) -> float | None:
    """Of an angle's samples between the two times, each within half a turn of zero."""
    span = slice(series.clock.searchsorted(start), series.clock.searchsorted(end, "right"))
    values = series.values[0, span]
    known = values[np.isfinite(values)]
    known = known - 360 * np.rint(known / 360)
    return float(np.sqrt(np.mean(known * known, dtype=float))) if len(known) else None


def lags(data: LoadedLog, errors: Series, start: float, end: float) -> list[float | None]:
    """For each body axis, the delay of the ghost that leaves the least error, offsets aside.

    It is None where the motion cannot tell: at rest, in a steady turn, in a steady oscillation,
    which fits as well a cycle later, or where the track does not follow at all.
    """
    timeline = data.timeline
    first, stop = timeline.samples_between(start, end)
    known = first + np.flatnonzero(np.isfinite(errors.values[0, first:stop]))
    lost = any(
        each.kind == control.KIND and each.first < stop and first <= each.last
        for each in data.review.findings
    )
    if len(known) < _FEWEST_SAMPLES or lost or not data.flight.timed:
        return [None] * 3
    if len(known) > _MOST_SAMPLES:  # at random, since a regular choice could beat with the motion
        known = np.sort(np.random.default_rng(0).choice(known, _MOST_SAMPLES, replace=False))
    reach = min(max(_LONGEST_SECONDS, _LONGEST_STEPS * timeline.step), (end - start) / 2)
    delays = np.linspace(-reach, reach, _COARSE)
    table = _errors(data, known, delays)
    usable = np.isfinite(table).all(axis=(0, 2))  # so that every delay is judged on the same ones
    if np.count_nonzero(usable) < _FEWEST_SAMPLES:
        return [None] * 3
    if (np.linalg.norm(table[:, usable], axis=2) > _LOST_DEGREES).mean(axis=1).min() > _LOST_SHARE:
        return [None] * 3
    found: list[float | None] = []
    for axis, costs in enumerate(_spread(table[:, usable]).T):
        if (best := _clear_minimum(costs)) is None:
            found.append(None)
            continue
        near = np.linspace(delays[best - 1], delays[best + 1], _FINE)
        finer = _spread(np.nan_to_num(_errors(data, known[usable], near)))[:, axis]
        found.append(float(near[finer.argmin()]))
    return found


def _errors(data: LoadedLog, samples: NDArray[np.intp], delays: Floats) -> Floats:
    """(delays, samples, 3)"""
    errors = data.error_at(np.tile(samples, len(delays)), np.repeat(delays, len(samples)))
    return errors.reshape(len(delays), len(samples), 3)


def _spread(errors: Floats) -> Floats:
    """Not squared, so that a moment's upset does not outweigh the rest of the span."""
    return np.asarray(np.abs(errors - np.median(errors, axis=1, keepdims=True)).mean(axis=1))


def _clear_minimum(costs: Floats) -> int | None:
    """Its place, if the cost rises well above it on both sides and nowhere comes back down."""
    best = int(costs.argmin())
    least = costs[best]
    for side in (costs[best::-1], costs[best:]):
        if side.max() < max(1.5 * least, least + _LEAST_GAIN_DEGREES):
            return None
        crest = np.maximum.accumulate(side)
        risen = crest > (least + side.max()) / 2
        if (risen & (side - least < 0.3 * (crest - least))).any():
            return None
    return best
