"""A comparison in sentences that can be quoted."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from orientviz.errors import sentence
from orientviz.frames.axes import Axes
from orientviz.notation.numbers import typeset
from orientviz.tracks.comparison import clocks
from orientviz.tracks.comparison.alignment import Alignment, Error
from orientviz.tracks.comparison.fits.fitting import LEAST_PAIRS
from orientviz.tracks.comparison.fits.solving import Solution
from orientviz.tracks.comparison.interpretations import Reading
from orientviz.tracks.comparison.naming import axis_text, named_mounting, named_world
from orientviz.tracks.comparison.result import Comparison
from orientviz.tracks.inertial import Integrated, Tilts
from orientviz.tracks.timeline import Timeline

_CLOCKS = {
    clocks.RECORDING: "They are matched on the clock of their one log.",
    clocks.ABSOLUTE: "They are matched by their stamps, which are absolute and overlap.",
    clocks.ASSUMED: (
        "They are matched by their stamps. Those are not absolute, so it is only assumed that "
        "they count from one moment."
    ),
    clocks.FIRST_SAMPLES: (
        "Their stamps do not overlap, so for that figure it is only assumed that they start at one "
        "moment."
    ),
    clocks.ROWS: "They have no times, and are matched sample by sample.",
}
_UNTIMED = "The motion cannot tell the delay or the mounting: "
_UNPLACED = "The motion cannot tell the mounting from the world frame"
_ONE_AXIS = "of {motion}° RMS of turning, only {across}° is about a second axis"
_RATES = "of rates of {motion}°/s RMS, only {across}°/s is about a second axis"
_VAGUE = "each would be uncertain by {vague}°"
REASONS = {
    "few": f"Nothing is fitted: the tracks share too few moments. A fit needs {LEAST_PAIRS}, and "
    f"{8 * LEAST_PAIRS} for a gyroscope.",
    "rest": _UNTIMED + "the vehicle is at rest, so any would fit.",
    "steady-rates": _UNTIMED + "the vehicle is at rest or turns steadily, so the gyroscope's axes "
    "are taken to be the other track's.",
    "slight": _UNTIMED + "where the tracks are close it is only {motion}° RMS, and the best fit "
    "leaves {error}°.",
    "steady": _UNTIMED + "it changes so little, beside the error, that other delays fit as well.",
    "repeats": _UNTIMED + "it repeats itself, so that quite another delay fits as well.",
    "simple": _UNTIMED
    + "it is mostly about one axis, and so simple that it might match by chance.",
    "no-mounting": _UNPLACED + ", so no mounting is fitted: {why}.",
    "some-mounting": _UNPLACED + ": {why}. The world frame alone does not fit, so one of the pairs "
    "that do is used.",
    "still": "The tracks do not match, so nothing is removed: one of them stays still while the "
    "other turns.",
    "unrelated": "The tracks do not match, so nothing is removed: the best delay, mounting, world "
    "frame and known mistake still leave {error}° RMS, where the motion itself is {motion}° RMS.",
    "apart": "The tracks do not match, so nothing is removed: the motion cannot tell a delay or a "
    "mounting, and the best world frame still leaves {error}° RMS.",
    "rates": "The gyroscope does not match, so nothing is removed: the best delay, mounting and "
    "bias still leave {error}°/s RMS, of rates of {motion}°/s.",
}
_SIZES = "error", "motion", "across", "vague"
_NO_LATENCY = 0.5  # seconds: a longer delay is more likely of the clocks than of a filter
_LISTED_STRETCHES, _MOST_TILTS = 3, 100_000


def figure(value: float) -> str:
    """Three digits or so, down to a thousandth."""
    return typeset(value, 1 + sum(abs(value) < bound for bound in (9.995, 0.9995)))


def _listed(phrases: Sequence[str]) -> str:
    last = ", and " if len(phrases) > 2 or any("," in each for each in phrases) else " and "
    return last.join(filter(None, [", ".join(phrases[:-1]), phrases[-1]]))


def nothing_shared(plain: Alignment, names: tuple[str, str]) -> str:
    a, b = plain.first.timeline, plain.other.timeline
    unit = "s" if a.track.stamps_ns is not None else "samples"
    start, end = max(0.0, -plain.offset), min(a.end, b.end - plain.offset)
    both = f"both run from {start:z.2f} to {end:z.2f} {unit} after the first sample of {names[0]}"
    span = plain.first.span
    if span and (span[0] > end or span[1] < start):
        return f"the span holds no moment of both tracks: {both}"
    return f"the tracks share no moment: {both}, but no sample there lies outside a gap" + (
        " and within the span" if span else ""
    )


def told(
    result: Comparison, found: Solution, origin: float, given: Sequence[Timeline]
) -> Comparison:
    """`given` has the tracks as they were before any sorting."""
    teller = _Teller(result, found, origin)
    phrases = tuple(teller.removals())
    return replace(
        result,
        removed=replace(result.removed, phrases=phrases),
        parts=tuple(map(tuple, (teller.before(given), teller.findings(), teller.after(phrases)))),
    )


class _Teller:
    def __init__(self, result: Comparison, found: Solution, origin: float) -> None:
        self.result, self.found, self.origin = result, found, origin
        self.timelines = result.plain.first.timeline, result.plain.other.timeline
        self.tracks = [each.track for each in self.timelines]
        self.step = max(each.step for each in self.timelines)
        self.timed = result.clock.basis != clocks.ROWS
        self.unit = "s" if self.timed else "samples"
        self.converted = result.as_written is not result.before

    def _time(self, seconds: float) -> str:
        digits = min(max(-math.floor(math.log10(self.step)), 2), 6) if self.timed else 0
        return typeset(self.origin + seconds, digits)

    def _at(self, seconds: float) -> str:
        return f"{self._time(seconds)} s" if self.timed else f"sample {self._time(seconds)}"

    def _between(self, start: float, end: float) -> str:
        if self._time(start) == self._time(end):
            return f"at {self._at(start)}"
        if self.timed:
            return f"from {self._time(start)} to {self._at(end)}"
        return f"from {self._at(start)} to {self._time(end)}"

    def _error(self, error: Error) -> str:
        worst = f"maximum {figure(error.max)}° at {self._at(error.max_at)}"
        return f"{figure(error.rms)}° RMS (median {figure(error.median)}°, {worst})"

    def _axes(self, error: Error) -> str:
        sizes = _listed([f"{figure(each.rms)}°" for each in error.axes])
        motions = ", ".join(map(Axes.named(self.tracks[0].axes).motion_about, range(3)))
        return f"About the body's x, y and z ({motions}) that is {sizes} RMS."

    def before(self, given: Sequence[Timeline]) -> Iterator[str]:
        result, (first, other) = self.result, self.tracks
        error, names = result.before, result.names
        lead = f"In {first.axes} axes, with" if self.converted else "With"
        yield (
            f"{lead} nothing fitted, {names[0]} and {names[1]} differ by {self._error(error)}, "
            f"over {error.count:,} moment{'s' * (error.count > 1)} "
            f"{self._between(error.start, error.end)}{' of the log' * bool(self.origin)}."
        )
        for track in self.tracks:
            if isinstance(track, Integrated):
                yield "That includes the gyroscope's drift, and its arbitrary starting heading."
            elif isinstance(track, Tilts):
                yield "That includes the heading, which an accelerometer cannot see."
                yield f"In tilt alone they differ by {figure(self._tilt_error())}° RMS."
        yield self._axes(error)
        yield _CLOCKS[result.clock.basis]
        for name, logged, used in zip(names, given, self.timelines, strict=True):
            if logged is not used:
                yield f"The samples of {name} were out of order, and are sorted by their stamps."
        if not self.timed and (first.skipped or other.skipped):
            yield "Rows that were skipped are not counted, which may put the two out of step."
        if self.converted:
            yield (
                f"The attitudes of {names[1]} were re-expressed from its {other.axes} axes; the "
                f"numbers as written differ by {figure(result.as_written.rms)}° RMS."
            )
        elif first.axes != other.axes:
            yield (
                f"The numbers are compared as written, since their axes ({first.axes} and "
                f"{other.axes}) are not both known."
            )

    def _tilt_error(self) -> float:
        plain = self.result.plain
        times = plain.times[
            plain.first.has(plain.times) & plain.other.has(plain.times + plain.offset)
        ]
        times = times[:: len(times) // _MOST_TILTS + 1]
        first = plain.world @ plain.first.at(times) @ plain.mounting
        up = Axes.named(self.tracks[1].axes).up
        own, other = (
            each.inverse().apply(up) for each in (first, plain.other.at(times + plain.offset))
        )
        angles = np.arccos(np.clip((own * other).sum(axis=1), -1, 1))
        return math.degrees(math.sqrt(np.mean(angles**2)))

    def _delay_doubt(self) -> tuple[float, int]:
        doubt = max(self.found.delay_doubt, self.step / 100, 0.001)
        return doubt, min(max(1 - math.floor(math.log10(doubt)), 0), 3)

    def _lag(self, delay: float) -> str:
        (doubt, digits), name = self._delay_doubt(), self.result.names[1]
        if abs(delay) <= doubt:
            return f"{name} has no clear delay"
        return f"{name} {'lags' if delay > 0 else 'leads'} by {abs(delay):.{digits}f} {self.unit}"

    def findings(self) -> Iterator[str]:
        result, found, removed = self.result, self.found, self.result.removed
        if result.fit and result.causes:
            yield f"{sentence(_mistake(result.fit.first, result.fit.other))}."
        if removed.delay is not None:
            lead = "Read that way" if result.causes else "By the fit"
            if result.clock.basis == clocks.FIRST_SAMPLES:
                lead += ", counting from each one's first sample"
            yield f"{lead}, {_listed([self._lag(removed.delay), *self._frames()])}."
            if result.clock.basis == clocks.FIRST_SAMPLES:
                ahead = clocks.stamps_apart(*self.timelines) + removed.delay
                way = "ahead" if ahead > 0 else "behind"
                yield f"So its clock is {abs(ahead):.3f} s {way}."
            if (
                abs(removed.delay) > max(_NO_LATENCY, self._delay_doubt()[0])
                and self.timed
                and result.clock.basis != clocks.RECORDING
            ):
                yield "The error with nothing fitted therefore compares different moments."
        if found.rival:
            yield f"With another mounting, it fits as well if {_mistake(*found.rival)}."
        if found.bias and found.drifted:
            degrees, seconds = found.drifted
            yield (
                f"Integrated as it reads, the gyroscope drifts by {figure(degrees)}° in "
                f"{figure(seconds)} s. Its bias is {figure(math.hypot(*found.bias))}°/s."
            )
        if found.reason:
            sizes = {name: figure(getattr(found, name)) for name in _SIZES}
            why = _VAGUE if found.vague else _RATES if found.bias else _ONE_AXIS
            yield REASONS[found.reason].format(why=why.format(**sizes), **sizes)

    def _frames(self) -> tuple[str, ...]:
        """Only what stands out from its uncertainty is given a name."""
        world, mounting, doubt = (
            self.result.removed.world,
            self.result.removed.mounting,
            self.result.angle_doubt,
        )
        if doubt is None or world is None or mounting is None:
            return ()
        first, other = (Axes.named(each.axes) for each in self.tracks)
        other = first if self.converted else other
        named = named_mounting(mounting, other, doubt).phrases
        # A gyroscope's world frame is only where its integration began.
        return named + (() if self.found.bias else named_world(world, first, other, doubt).phrases)

    def removals(self) -> Iterator[str]:
        removed = self.result.removed
        if self.result.causes:
            yield "the mistake in reading the numbers"
        if removed.delay is not None:
            doubt, digits = self._delay_doubt()
            yield f"a delay of {typeset(removed.delay, digits)} ± {doubt:.{digits}f} {self.unit}"
        for what, turn in (("a world turn", removed.world), ("a mounting", removed.mounting)):
            if turn is not None:
                degrees, axis = axis_text(turn)
                about = f" about {axis}" * (abs(degrees) >= 0.0005)
                yield f"{what} of {figure(degrees)}°{about}"
        if removed.bias:
            yield f"a gyroscope bias of ({', '.join(map(figure, removed.bias))})°/s"

    def after(self, removals: Sequence[str]) -> Iterator[str]:
        result = self.result
        if result.align == "none":
            yield "Nothing is removed, as was asked."
        if not (result.fit and result.after):
            return
        yield f"Removed: {_listed(removals)}."
        if result.angle_doubt is not None and result.angle_doubt >= 0.0005:
            turns = result.removed.world, result.removed.mounting
            sizes = [abs(axis_text(each)[0]) for each in turns if each is not None]
            slight = ", so neither can be told from none" * (max(sizes) < result.angle_doubt)
            yield f"The angles are uncertain by {figure(result.angle_doubt)}°{slight}."
        yield f"That leaves {self._error(result.after)}."
        yield self._axes(result.after)
        if result.rms_of_the_rest is not None:
            yield self._left_out(result.after)
            yield f"Without those it is {figure(result.rms_of_the_rest)}° RMS."
        if result.drift:
            axes = Axes.named(self.tracks[1].axes)
            way = "left" if (result.drift > 0) == axes.right_handed else "right"
            yield (
                f"Within that error, the heading of {result.names[1]} drifts to the {way} by "
                f"{figure(abs(result.drift))}° a minute."
            )

    def _left_out(self, after: Error) -> str:
        stretches, count = self.result.left_out, self.result.left_out_count
        longest = sorted(stretches, key=lambda each: each[0] - each[1])[:_LISTED_STRETCHES]
        places = [self._between(*each) for each in sorted(longest)]
        if more := len(stretches) - len(longest):
            places.append(f"in {more:,} shorter stretch{'es' * (more > 1)}")
        return (
            f"The fit left out {count:,} of the {after.count:,} moments as far off, though that "
            f"error includes them: {_listed(places)}."
        )


def _mistake(first: Reading, other: Reading) -> str:
    which, reading = ("first", first) if first.causes else ("second", other)
    return f"the {which} log's numbers {', and '.join(reading.truths)}"
