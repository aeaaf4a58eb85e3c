"""An integrated gyroscope against a reference: its bias, and the drift that comes of it.

No constant frame fits a track that drifts, so delay, mounting and bias are fitted to the rates.
"""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from orientviz.rotation import Rotation
from orientviz.rotation.arrays import Floats
from orientviz.rotation.kinematics import accumulated
from orientviz.tracks.comparison.alignment import Alignment
from orientviz.tracks.comparison.clocks import Clock
from orientviz.tracks.comparison.fits.fitting import (
    BIAS,
    DELAY,
    LEAST_PAIRS,
    MOUNTING,
    WORLD,
    nearest_rotation,
    shared_times,
)
from orientviz.tracks.comparison.fits.search import likely_offsets
from orientviz.tracks.comparison.fits.solving import Solution, world_only
from orientviz.tracks.comparison.interpretations import Reading
from orientviz.tracks.source import Progress
from orientviz.tracks.timeline import Timeline

_WINDOWS, _WINDOW_SECONDS, _BLOCKS = 3000, 0.1, 8
_LEAST_RATE = math.radians(1.5)
_NO_MATCH = 0.6  # error as a share of the rates
_VAGUE = 6.0  # degrees


class _Fit(NamedTuple):
    """gyroscope = reference @ mounting + bias, for rows of rates in rad/s."""

    offset: float
    mounting: Floats
    bias: Floats
    error: float
    motion: float
    across: float

    @property
    def misfit(self) -> float:
        return self.error / max(self.motion, 1e-12)


class _Rates:
    """Of both tracks, as means over the same short windows."""

    def __init__(self, plain: Alignment) -> None:
        self.reference, self.gyro = plain.first, plain.other
        self.step = max(self.reference.timeline.step, self.gyro.timeline.step)
        self.window = max(_WINDOW_SECONDS, 2 * self.step)

    def starts(self, offset: float) -> Floats:
        times = shared_times(self.reference, self.gyro, offset, _WINDOWS)
        for reading, shift in ((self.reference, 0.0), (self.gyro, offset)):
            for part in (0.5, 1):
                times = times[reading.has(times + shift + part * self.window)]
        return times

    def of(self, reading: Reading, starts: Floats) -> Floats:
        turn = reading.at(starts).inverse() @ reading.at(starts + self.window)
        return turn.as_rotation_vector() / self.window

    def best(self, starts: Floats, around: float, reach: float, rounds: int) -> _Fit:
        wanted = self.of(self.reference, starts)
        for _ in range(rounds):
            fits = (
                _fit(each, wanted, self.of(self.gyro, starts + each))
                for each in around + np.linspace(-reach, reach, 7)
            )
            best = min(fits, key=lambda each: each.error)
            around, reach = best.offset, reach / 3
        return best


def _fit(offset: float, wanted: Floats, read: Floats, mounting: Floats | None = None) -> _Fit:
    """Reweighted, so that a jump in the reference or a saturated reading counts for little."""
    weights, turn = np.ones(len(read)), mounting
    for _ in range(3):
        a, b = (each - weights @ each / weights.sum() for each in (wanted, read))
        turn = nearest_rotation(a.T * weights @ b) if mounting is None else mounting
        sizes = np.linalg.norm(b - a @ turn, axis=1)
        scale = 3 * np.quantile(sizes, 0.9) + 1e-12
        weights = 1 / (1 + (sizes / scale) ** 2) ** 2
    assert turn is not None
    weights /= weights.sum()
    powers = np.linalg.eigvalsh(a.T * weights @ a).clip(0)
    error = math.sqrt(np.mean(np.minimum(sizes, scale) ** 2))
    motion, across = math.sqrt(powers.sum()), math.sqrt(powers[:2].sum())
    return _Fit(offset, turn, weights @ (read - wanted @ turn), error, motion, across)


def against_gyroscope(plain: Alignment, clock: Clock, progress: Progress) -> Solution:
    """The other track is the gyroscope's."""
    rates, tries = _Rates(plain), []
    for offset in likely_offsets(plain.first, plain.other, clock):
        progress(0.5)
        if len(starts := rates.starts(offset)) >= LEAST_PAIRS * _BLOCKS:
            rough = rates.best(starts[:: len(starts) // 500 + 1], offset, 3 * rates.window, 1)
            tries.append((rough.misfit * (1 if offset == clock.offset else 1.2), rough.offset))
    if not tries:
        return Solution("partial", reason="few")
    starts = rates.starts(offset := min(tries)[1])
    fit = rates.best(starts, offset, rates.window, 5)
    found = Solution.of("match", fit.error, fit.motion, fit.across)
    if fit.motion < _LEAST_RATE:
        found, offset = replace(found, verdict="at-rest", reason="steady-rates"), clock.offset
        if not clock.by_stamps or len(starts := rates.starts(offset)) < LEAST_PAIRS:
            return found
    elif fit.misfit > _NO_MATCH:
        return replace(found, verdict="no-match", reason="rates")
    else:
        found, offset = _with_doubts(found, rates, starts, fit), fit.offset
    if MOUNTING not in found.fitted:
        wanted, read = rates.of(plain.first, starts), rates.of(plain.other, starts + offset)
        as_given = _fit(offset, wanted, read, plain.mounting.as_matrix())
        if found.fitted and as_given.error > 2 * fit.error:
            found = replace(found, fitted=(DELAY, MOUNTING), reason="some-mounting")
        else:
            fit = as_given
    return _integrated(found, plain, fit)


def _with_doubts(found: Solution, rates: _Rates, starts: Floats, fit: _Fit) -> Solution:
    """From how far the answer moves without each eighth of the overlap."""
    wanted, nudge = rates.of(rates.reference, starts), rates.window / 4
    read, later = (rates.of(rates.gyro, starts + fit.offset + each) for each in (0, nudge))
    slopes, residuals = (later - read) / nudge, read - wanted @ fit.mounting - fit.bias
    block, delays, turns = np.arange(len(starts)) * _BLOCKS // len(starts), [], []
    for rest in (block != each for each in range(_BLOCKS)):
        delays.append((slopes * residuals)[rest].sum() / ((slopes**2)[rest].sum() + 1e-30))
        turn = _fit(fit.offset, wanted[rest], read[rest]).mounting @ fit.mounting.T
        turns.append(Rotation.from_matrix(turn).as_rotation_vector(degrees=True))
    delay, angle = (3 * math.sqrt((_BLOCKS - 1) * np.var(x, axis=0).sum()) for x in (delays, turns))
    if fit.across > fit.error and angle < _VAGUE:
        return replace(found, fitted=(DELAY, MOUNTING), delay_doubt=delay, angle_doubt=angle)
    found = replace(found, vague=angle if fit.across > fit.error else 0.0)
    return replace(
        found, verdict="partial", fitted=(DELAY,), reason="no-mounting", delay_doubt=delay
    )


def _unbiased(gyro: Reading, bias: Floats) -> Reading:
    timeline, rotation = gyro.timeline, gyro.timeline.track.rotation
    turns = (rotation[:-1].inverse() @ rotation[1:]).as_rotation_vector()
    seconds = np.diff(timeline.clock) * (np.abs(turns).max(axis=1) > 1e-14)  # none in a gap
    mended = rotation[0] @ accumulated(np.vstack([np.zeros(3), turns - np.outer(seconds, bias)]))
    return replace(gyro, timeline=Timeline(replace(timeline.track, rotation=mended)))


def _integrated(found: Solution, plain: Alignment, fit: _Fit) -> Solution:
    raw = replace(plain, offset=fit.offset, mounting=Rotation.from_matrix(fit.mounting))
    rest = world_only(replace(raw, other=_unbiased(raw.other, fit.bias))).alignment
    if rest is None:
        return Solution("partial", reason="few")
    times = shared_times(raw.first, raw.other, fit.offset, _WINDOWS)
    apart = raw.other.at(times + fit.offset) @ (raw.first.at(times) @ raw.mounting).inverse()
    gathered = apart.angle_to(apart[0], degrees=True)
    worst = int(gathered.argmax())
    return replace(
        found,
        alignment=rest,
        fitted=(*found.fitted, WORLD, BIAS),
        bias=tuple(np.degrees(fit.bias).tolist()),
        drifted=(float(gathered[worst]), float(times[worst] - times[0])),
    )
