"""What a fit allows us to say, and saying it."""

import math
from dataclasses import dataclass, replace

import numpy as np

from orientviz.errors import OrientvizError, sentence
from orientviz.rotation import Rotation
from orientviz.tracks.comparison.fitting import LEAST_PAIRS, Fit, fitted, shared_times, spreads
from orientviz.tracks.comparison.readings import Reading
from orientviz.tracks.comparison.search import best_fits, names_of, oddness
from orientviz.tracks.source import Progress, unwatched
from orientviz.tracks.timeline import Timeline

_AT_REST, _ONE_AXIS = math.radians(0.75), math.radians(0.2)
_NO_MATCH = 0.3  # error as a share of the motion
_VAGUE = math.radians(3)
_PAIRS = 50_000


@dataclass(frozen=True, eq=False)
class Comparison:
    """What the motion cannot tell is None. `fit` is one alignment that works, for drawing."""

    verdict: str  # "match", "partial", "at-rest" or "no-match"
    sentences: tuple[str, ...]
    rms_before: float
    rms_after: float | None = None
    offset: float | None = None
    world: Rotation | None = None
    mounting: Rotation | None = None
    drift: float | None = None  # degrees a minute, anticlockwise from above
    causes: tuple[str, ...] = ()
    fit: Fit | None = None


def _rms(a: Rotation, b: Rotation) -> float:
    return float(np.sqrt(np.mean(a.angle_to(b, degrees=True) ** 2)))


def compare(a: Timeline, b: Timeline, progress: Progress = unwatched) -> Comparison:
    if (a.track.stamps_ns is None) != (b.track.stamps_ns is None):
        raise OrientvizError("only one of the tracks has times: name the other's time column")
    first, other = Reading(a), Reading(b)
    times = shared_times(first, other, 0.0, _PAIRS)
    if min(len(a.track), len(b.track), len(times)) < LEAST_PAIRS:
        raise OrientvizError(
            f"the tracks share fewer than {LEAST_PAIRS} moments, too few to compare"
        )
    before = _rms(first.at(times), other.at(times))
    as_given = f"As they stand they differ by {before:.3g}° RMS."
    fits, offsets = best_fits(a, b, progress)
    whole = [spreads(t.track.rotation[:: len(t.track) // _PAIRS + 1])[1] for t in (a, b)]
    fit = fits[0]
    if max(whole) < _AT_REST:
        told = (
            "The motion cannot tell: the vehicle is at rest, so any delay, and any mounting with a "
            "world frame to suit, would fit."
        )
        return Comparison("at-rest", (told, as_given), before)
    if fit.misfit > _NO_MATCH:
        told = (
            "The tracks do not match: no delay, mounting, world frame or known mistake makes them "
            "one motion."
        )
        return Comparison("no-match", (told, as_given), before)
    times = shared_times(fit.first, fit.other, fit.offset, _PAIRS)
    after = _rms(fit.world @ fit.first.at(times) @ fit.mounting, fit.other.at(times + fit.offset))
    timed = _offset_is_clear(fit, offsets)
    across = spreads(fit.first.at(fit.times))[0]
    placed = timed and across > max(_ONE_AXIS, 1.5 * fit.error) and fit.doubts[:6].max() < _VAGUE
    result = Comparison("partial", (), before, after, fit.offset if timed else None, fit=fit)
    errors = f"The error is {before:.3g}° RMS before and {after:.3g}° after."
    if not placed:
        return replace(result, sentences=(*_partial_words(fit, timed), errors))
    drift = _drift(fit)
    return replace(
        result,
        verdict="match",
        sentences=(*_words(fit, fits[1:]), errors, _drift_words(drift)),
        world=fit.world,
        mounting=fit.mounting,
        drift=drift,
        causes=fit.first.causes + fit.other.causes,
    )


def _offset_is_clear(fit: Fit, tried: list[float]) -> bool:
    """Whether other offsets fit clearly worse. In a steady or repeating motion they do not."""
    apart = max(np.ptp(fit.times) / 20, 5 * fit.first.timeline.step, 5 * fit.other.timeline.step)
    rivals = [fit.offset - apart, fit.offset + apart]
    rivals += [offset for offset in tried[:5] if abs(offset - fit.offset) > apart]
    for offset in rivals:
        start = fitted(fit.first, fit.other, offset, 1000)
        rival = start.refined() if start else fit
        if abs(rival.offset - fit.offset) > apart / 2 and rival.misfit < 1.5 * fit.misfit + 1e-4:
            return False
    return bool(fit.doubts[6] < apart / 4)


def _lag_words(fit: Fit) -> str:
    step = max(fit.first.timeline.step, fit.other.timeline.step)
    unit = "samples" if fit.first.timeline.track.stamps_ns is None else "s"
    digits = min(max(-math.floor(math.log10(max(2 * fit.doubts[6], step / 100))), 0), 3)
    size = f"{abs(fit.offset):.{digits}f}"
    if not float(size):
        return "the second log is in step with the first"
    return f"the second log {'lags' if fit.offset > 0 else 'leads'} by {size} {unit}"


def _partial_words(fit: Fit, timed: bool) -> list[str]:
    if not timed:
        return [
            "The motion cannot tell the delay, since it is too steady, too slight or repeats "
            "itself, and so it cannot tell the mounting or the world frame."
        ]
    return [
        f"{sentence(_lag_words(fit))}.",
        "The motion cannot tell the mounting from the world frame, nor a mistaken convention: "
        "beside the error, the vehicle turns about one axis only. "
        "Record turns about a second axis.",
    ]


def _mistake_words(fit: Fit) -> str:
    which, reading = ("first", fit.first) if fit.first.causes else ("second", fit.other)
    return f"the {which} log's numbers {', and '.join(reading.truths)}" if reading.causes else ""


def _words(fit: Fit, rivals: list[Fit]) -> list[str]:
    phrases = [_lag_words(fit), *(phrase for name in names_of(fit) for phrase in name.phrases)]
    if len(phrases) == 1:
        phrases.append("its mounting and world frame are the same")
    listed = ", ".join(phrases[:-1]) + ", and " + phrases[-1]
    if not (mistake := _mistake_words(fit)):
        return [f"{sentence(listed)}."]
    result = [f"{sentence(mistake)}.", f"Read that way, {listed}."]
    causes = fit.first.causes + fit.other.causes
    for rival in rivals:
        if (
            rival.first.causes + rival.other.causes not in ((), causes)
            and oddness(rival) < oddness(fit) + 0.4
        ):
            return [*result, f"With another mounting, it fits as well if {_mistake_words(rival)}."]
    return result


def _drift(fit: Fit) -> float:
    rate = math.degrees(fit.drift)
    real = abs(fit.drift) > 3 * fit.doubts[7] and abs(rate) * np.ptp(fit.times) > 0.1
    return 60 * rate if real and fit.first.timeline.track.stamps_ns is not None else 0.0


def _drift_words(drift: float) -> str:
    if not drift:
        return "No heading drift stands out."
    way = "left" if drift > 0 else "right"
    return f"Within that error, its heading drifts to the {way} by {abs(drift):.3g}° a minute."
