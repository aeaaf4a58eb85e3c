"""Fitting as much as was asked for and the motion can tell."""

import math
from dataclasses import dataclass, replace

import numpy as np

from orientviz.rotation import Rotation
from orientviz.tracks.comparison.alignment import Alignment
from orientviz.tracks.comparison.clocks import FIRST_SAMPLES, ROWS, Clock
from orientviz.tracks.comparison.fits.fitting import (
    DELAY,
    DRIFT,
    MOUNTING,
    WORLD,
    Fit,
    fitted,
    shared_times,
    spreads,
)
from orientviz.tracks.comparison.fits.outliers import majority_fit, settled, typical_error
from orientviz.tracks.comparison.fits.search import (
    best_fits,
    latency_reach,
    likely_offsets,
    oddness,
)
from orientviz.tracks.comparison.interpretations import Reading
from orientviz.tracks.source import Progress

_AT_REST, _ONE_AXIS = math.radians(0.75), math.radians(0.2)
_NO_MATCH = 0.3  # error as a share of the motion
_LOOSE = 0.1  # the same, beyond which a motion about one axis might match by chance
_FOLLOWS = 0.6  # the same, up to which tracks on one clock still show a delay
_CLOSE = math.radians(10)  # tracks on one clock that stay this close are not unrelated
_FAR = math.radians(30)  # a world frame that leaves this much means nothing
_VAGUE = 6.0  # degrees
_PAIRS, _FINE, _ROUGH = 50_000, 6000, 500


@dataclass(frozen=True, eq=False)
class Solution:
    """`reason` says why less was fitted than asked, and is a key of `words.REASONS`."""

    verdict: str
    alignment: Alignment | None = None
    fitted: tuple[str, ...] = ()
    reason: str = ""
    error: float = 0.0  # of the best fit, in degrees, as are the next two
    motion: float = 0.0
    across: float = 0.0  # the motion about any but its main axis
    vague: float = 0.0  # the angles' doubt, where that and not `across` withholds the mounting
    delay_doubt: float = 0.0
    angle_doubt: float | None = None  # None unless the mounting is told from the world frame
    drift: float | None = None  # of the other's heading, in degrees a minute about its up
    rival: tuple[Reading, Reading] | None = None  # another mistake that fits as well
    bias: tuple[float, ...] | None = None  # of a gyroscope, in °/s
    drifted: tuple[float, float] | None = None  # how many degrees it gathers, in how many seconds

    @classmethod
    def of(cls, verdict: str, error: float, motion: float, across: float) -> "Solution":
        """From radians."""
        error, motion, across = map(math.degrees, (error, motion, across))
        return cls(verdict, error=error, motion=motion, across=across)


def _aligned(fit: Fit) -> Alignment:
    return Alignment(fit.first, fit.other, fit.offset, fit.world, fit.mounting, fit.at_first)


def _finished(fit: Fit, *free: str) -> Fit:
    """By plain least squares over all that is not left out, as anyone can check."""
    times = shared_times(fit.first, fit.other, fit.offset, _FINE)
    drift = fit.drift if DRIFT in free else 0.0
    return settled(replace(fit, times=times, most=_FINE, drift=drift, free=free, plain=True))


def _world_fit(plain: Alignment, offset: float, *free: str) -> Fit | None:
    start = majority_fit(plain.first, plain.other, [offset], plain.mounting)
    return start and _finished(start, WORLD, *free)


def world_only(plain: Alignment) -> Solution:
    if (fit := _world_fit(plain, plain.offset)) is None:
        return Solution("partial", reason="few")
    return Solution("world-only", _aligned(fit), (WORLD,))


def in_full(plain: Alignment, clock: Clock, progress: Progress) -> Solution:
    offsets = likely_offsets(plain.first, plain.other, clock)
    if (start := _start(plain, clock, offsets)) is None:
        return Solution("partial", reason="few")
    fits = best_fits(start, offsets, clock, progress)
    fit = settled(fits[0])
    across, motion = (min(each) for each in zip(*map(spreads, fit.samples), strict=True))
    found = Solution.of("partial", fit.error, motion, across)

    def untimed(verdict: str, reason: str) -> Solution:
        bare = replace(found, verdict=verdict, reason=reason)
        rest = None if clock.basis == FIRST_SAMPLES else _world_fit(plain, clock.offset)
        if rest and rest.misfit > _FOLLOWS and rest.error > _FAR:
            apart = Solution("no-match", reason="apart", error=math.degrees(rest.error))
            return bare if fit.misfit < _LOOSE and _holds_throughout(fit) else apart
        return replace(bare, alignment=_aligned(rest), fitted=(WORLD,)) if rest else bare

    still = [_is_still(each) for each in (plain.first, plain.other)]
    if all(still):
        return untimed("at-rest", "rest")
    one_clock = clock.proven and abs(fit.offset - clock.offset) < latency_reach(fit)
    if fit.misfit > _NO_MATCH and not (one_clock and fit.misfit < _FOLLOWS):
        if clock.proven and fit.error < _CLOSE:
            return untimed("partial", "slight")
        return replace(found, verdict="no-match", reason="still" if any(still) else "unrelated")
    if reason := _why_untimed(fit, [] if one_clock else offsets, one_clock=one_clock):
        return untimed("partial", reason)
    found = replace(found, delay_doubt=3 * float(fit.doubts[6]))
    if across > max(_ONE_AXIS, 1.5 * fit.error):
        if fit.angle_doubt < _VAGUE:
            return _placed(found, fit, fits[1:], clock)
        found = replace(found, vague=fit.angle_doubt)
    if not (one_clock or (fit.misfit < _LOOSE and _is_eventful(fit))):
        return untimed("partial", "simple")
    return _unplaced(found, fit, plain)


def _holds_throughout(fit: Fit) -> bool:
    """Unrelated flights match where both stand still, if the rest is left out."""
    first, other = (replace(each, left_out=()) for each in (fit.first, fit.other))
    error = replace(_aligned(fit), first=first, other=other).error()
    return error is not None and math.radians(error.rms) < _FAR


def _start(plain: Alignment, clock: Clock, offsets: list[float]) -> Fit | None:
    """Its readings leave out what would mislead the search."""
    near = majority_fit(plain.first, plain.other, offsets[:1])
    fit = near and settled(near)
    if fit and clock.proven and fit.misfit < _LOOSE:
        return fit
    far = majority_fit(plain.first, plain.other, offsets[1:])
    if far and not (fit and typical_error(fit) <= typical_error(far) * (2 if clock.proven else 1)):
        return settled(far)
    return fit


def _placed(found: Solution, fit: Fit, rivals: list[Fit], clock: Clock) -> Solution:
    rate = math.degrees(fit.drift)
    drifts = abs(fit.drift) > 3 * fit.doubts[7] and abs(rate) * np.ptp(fit.times) > 0.1
    final = _finished(fit, WORLD, MOUNTING, DELAY)
    if drifts and final.error > 2 * fit.error:  # it would pass for part of the mounting
        final = _finished(fit, WORLD, MOUNTING, DELAY, DRIFT)
    causes = fit.first.causes + fit.other.causes
    others = (
        (each.first, each.other)
        for each in rivals
        if causes
        and each.first.causes + each.other.causes not in ((), causes)
        and oddness(each) < oddness(fit) + 0.4
    )
    return replace(
        found,
        verdict="match",
        alignment=_aligned(final),
        fitted=(DELAY, WORLD, MOUNTING),
        angle_doubt=max(fit.angle_doubt, final.angle_doubt),
        drift=60 * rate if drifts and clock.basis != ROWS else 0.0,
        rival=next(others, None),
    )


def _unplaced(found: Solution, fit: Fit, plain: Alignment) -> Solution:
    """The delay and the world frame alone, unless the tracks plainly need some mounting too."""
    both = _finished(fit, WORLD, MOUNTING, DELAY)
    alone = _world_fit(plain, fit.offset, DELAY)
    if alone and alone.error < max(2 * both.error, both.error + _ONE_AXIS):
        return replace(
            found, alignment=_aligned(alone), fitted=(DELAY, WORLD), reason="no-mounting"
        )
    return replace(
        found, alignment=_aligned(both), fitted=(DELAY, WORLD, MOUNTING), reason="some-mounting"
    )


def _is_eventful(fit: Fit) -> bool:
    """Any two single swings look alike, so the speed must rise and fall a few times."""
    coarse = fit.first.at(np.linspace(fit.times[0], fit.times[-1], 25))
    rising = np.diff(coarse[:-1].angle_to(coarse[1:])) > 0
    return bool(np.count_nonzero(np.diff(rising)) >= 4)


def _is_still(reading: Reading) -> bool:
    """It hardly strays, or strays a little and no further than from one sample to the next."""
    first, stop = reading.timeline.samples_between(*reading.bounds)
    if stop - first < 2:
        return False
    samples: Rotation = reading.timeline.track.rotation[first : stop : (stop - first) // _PAIRS + 1]
    jitter = math.sqrt(np.mean(samples[:-1].angle_to(samples[1:]) ** 2) / 2)
    return spreads(samples)[1] < max(_AT_REST, min(jitter, 5 * _AT_REST))


def _why_untimed(fit: Fit, tried: list[float], *, one_clock: bool) -> str:
    """Other offsets must fit clearly worse. In a steady or repeating motion they do not."""
    apart = max(np.ptp(fit.times) / 20, 5 * fit.step)
    if one_clock:  # a delay is then a latency, and the motion's repeating later does not matter
        apart = min(apart, max(latency_reach(fit), 5 * fit.step))
    far = [offset for offset in tried[:6] if abs(offset - fit.offset) > apart]
    margin = 1.1 if one_clock else 1.5
    for offset in (fit.offset - apart, fit.offset + apart, *far):
        start = fitted(fit.first, fit.other, offset, _ROUGH)
        if start is None or start.misfit > max(_NO_MATCH, 2 * fit.misfit):
            continue
        rival = start.refined()
        if abs(rival.offset - fit.offset) > apart / 2 and rival.misfit < margin * fit.misfit + 1e-4:
            return "repeats" if offset in far else "steady"
    return "" if fit.doubts[6] < apart / 4 else "steady"
