"""Comparing two tracks: the plain error, the fit that was asked for, and the error after it."""

import math
from dataclasses import replace

import numpy as np

from orientviz.errors import OrientvizError, quoted
from orientviz.frames.axes import Axes
from orientviz.tracks.comparison import words
from orientviz.tracks.comparison.alignment import Alignment, change_of_axes
from orientviz.tracks.comparison.clocks import RECORDING, Clock, clock_of, in_order
from orientviz.tracks.comparison.fits.fitting import DELAY, MOUNTING, WORLD, is_sparser
from orientviz.tracks.comparison.fits.gyroscope import against_gyroscope
from orientviz.tracks.comparison.fits.solving import Solution, in_full, world_only
from orientviz.tracks.comparison.interpretations import Reading
from orientviz.tracks.comparison.result import ALIGNMENTS, Comparison, Removed, Span
from orientviz.tracks.inertial import Integrated
from orientviz.tracks.source import Progress, unwatched
from orientviz.tracks.timeline import Timeline


def compare(
    a: Timeline,
    b: Timeline,
    progress: Progress = unwatched,
    *,
    align: str = "full",
    span: Span | None = None,
    one_recording: bool = False,
    names: tuple[str, str] = ("the first track", "the second track"),
    origin: float = 0.0,
) -> Comparison:
    """`span` counts from the first's first sample, which the sentences put at `origin` seconds."""
    if align not in ALIGNMENTS:
        raise OrientvizError(f"align must be one of {', '.join(ALIGNMENTS)}; got {quoted(align)}")
    given, a, b = (a, b), in_order(a), in_order(b)
    clock = clock_of(a, b, one_recording=one_recording)
    shared = span and clock.basis == RECORDING
    spans = span, (span[0] + clock.offset, span[1] + clock.offset) if span and shared else None
    # The work is always done in one order, so that either order gives one answer.
    swap = _rank(b) < _rank(a)
    at_first = not is_sparser(b, a) if swap else is_sparser(a, b)
    readings = Reading(a, span=spans[0]), Reading(b, span=spans[1])
    written = Alignment(*readings, clock.offset, at_first=at_first)
    change = change_of_axes(a.track, b.track)
    plain = replace(written, world=change[0], mounting=change[1]) if change else written
    if (before := plain.error()) is None:
        raise OrientvizError(words.nothing_shared(plain, names))
    if swap:
        found = _swapped(_solved(plain.swapped(), clock.swapped(), align, progress))
    else:
        found = _solved(plain, clock, align, progress)
    as_written = written.error() if change else before
    assert as_written
    after = before if align == "none" else None
    result = Comparison(
        found.verdict, names, align, span, clock, before, after, as_written, Removed(), plain, None
    )
    if found.alignment:
        result = _with_fit(result, found, found.alignment)
    return words.told(result, found, origin, given)


def _rank(timeline: Timeline) -> tuple[object, ...]:
    """A reference goes before a gyroscope, and the denser before the sparser; then any rule."""
    track = timeline.track
    some = track.rotation[:: len(track) // 1000 + 1].as_quaternion(order="wxyz")
    start = 0 if track.stamps_ns is None else int(track.stamps_ns[0])
    rate = round(math.log(timeline.step), 2)
    return isinstance(track, Integrated), rate, -len(track), start, some.tobytes()


def _solved(plain: Alignment, clock: Clock, align: str, progress: Progress) -> Solution:
    if align == "none":
        return Solution("not-fitted")
    if align == "world":
        return world_only(plain)
    gyroscope = isinstance(plain.other.timeline.track, Integrated)
    return (against_gyroscope if gyroscope else in_full)(plain, clock, progress)


def _swapped(found: Solution) -> Solution:
    if (fit := found.alignment) is None:
        return found
    own, other = (Axes.named(each.timeline.track.axes).up for each in (fit.first, fit.other))
    upright = fit.world.apply(own) @ other > 0
    return replace(
        found,
        alignment=fit.swapped(),
        drift=found.drift and (-found.drift if upright else found.drift),
        rival=found.rival and (found.rival[1], found.rival[0]),
    )


def _with_fit(result: Comparison, found: Solution, fit: Alignment) -> Comparison:
    plain, clock, fitted = result.plain, result.clock, found.fitted
    edges = np.append(fit.first.left_out, np.subtract(fit.other.left_out, fit.offset))
    first, other = (replace(each, left_out=()) for each in (fit.first, fit.other))
    fit = replace(fit, first=first, other=other, at_first=plain.at_first)
    if (after := fit.error()) is None:
        return result
    times = fit.times[first.has(fit.times) & other.has(fit.times + fit.offset)]
    kept = times[edges.searchsorted(times) % 2 == 0]
    rest = fit.turns_at(kept) if 0 < len(kept) < len(times) else None
    stretches = edges.clip(after.start, after.end).reshape(-1, 2).tolist()
    delay = fit.offset - clock.offset if DELAY in fitted else None
    placed = found.angle_doubt is not None
    return replace(
        result,
        after=after,
        fit=fit,
        removed=Removed(
            delay,
            plain.world.inverse() @ fit.world if WORLD in fitted else None,
            fit.mounting @ plain.mounting.inverse() if MOUNTING in fitted else None,
            found.bias,
        ),
        left_out=tuple((start, end) for start, end in stretches),
        left_out_count=len(times) - len(kept),
        rms_of_the_rest=None if rest is None else math.sqrt(np.sum(rest**2) / len(rest)),
        offset=None if delay is None else fit.offset,
        clock_offset=delay if clock.by_stamps else None,
        world=fit.world if placed or result.align == "world" else None,
        mounting=fit.mounting if placed else None,
        angle_doubt=found.angle_doubt,
        drift=found.drift,
        causes=first.causes + other.causes,
    )
