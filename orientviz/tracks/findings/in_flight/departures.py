"""Where a vehicle leaves what it is told to do: in tilt, or in how fast it turns."""

import re
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from orientviz.rotation import Rotation
from orientviz.rotation.arrays import Floats
from orientviz.tracks.findings.in_flight.motion import AXES, Motion, Run, degrees_between, runs
from orientviz.tracks.flight import Trace


class _Limits(NamedTuple):
    lag: float  # seconds by which it may trail its setpoint
    errors: tuple[tuple[float, float], ...]  # degrees of tilt, and the seconds for which they last
    swings: tuple[tuple[float, float], ...]  # the same, beyond which it is for much of the time


# Wings answer more slowly, and are flown with more slack.
_HOVERING = _Limits(0.4, ((30, 1.0), (60, 0.2)), ((22, 4.0), (15, 15.0)))
_OTHERS = _Limits(1.5, ((45, 1.5), (70, 0.4)), ((45, 4.0),))
# Degrees that it turns beyond what is demanded, within so many seconds: a flip, or a spin.
_UNASKED = {"roll": (90, 0.5), "pitch": (90, 0.5), "yaw": (270, 2.0)}
_STAYS = "it tilts up to {:.0f}° away from its setpoint"
_SWINGS = "it swings up to {:.0f}° about its setpoint"
_SWING_SHARE, _FEWEST_SWINGS = 0.4, 3
_ONSET_DEGREES, _ONSET_SECONDS, _ONSET_RATE = 10.0, 3.0, 100.0  # the last in °/s
# Modes in which no rotorcraft is asked to lean as far as this, whatever its setpoint.
_LEVEL_MODES = re.compile(
    r"(?i)stabili[sz]|\balt|loiter|\bpos|rtl|return|^auto$|mission|land|hold|angle|take|brake|gps"
)
_OVERTURNED_DEGREES = 85.0


class Departure(NamedTuple):
    start: float
    end: float
    axis: str  # the first on which it shows
    evidence: str  # with a place for `degrees`
    degrees: float
    plot: str


def in_tilt(motion: Motion) -> Iterator[Departure]:
    flight, clock, axes = motion.flight, motion.clock, motion.flight.axes
    if (setpoint := flight.setpoint) is None:
        return
    hovers = bool(flight.traits and flight.traits.hovers)
    limits = _HOVERING if hovers else _OTHERS
    actual, desired = motion.rotation, setpoint.rotation_at(clock)
    # Heading is left out in two ways, as rotors aim their thrust and wings hold a bank angle.
    pairs = (
        (actual.apply(axes.body_basis[2]), desired.apply(axes.body_basis[2])),
        (actual.inverse().apply(axes.up), desired.inverse().apply(axes.up)),
    )
    lags = np.unique(np.rint(np.linspace(0, limits.lag, 9) / motion.step).astype(int))
    earlier = np.maximum(np.arange(len(clock)) - lags[:, None], 0)
    error = np.full(len(clock), 180.0)
    for steps in earlier:
        for own, wanted in pairs:
            np.minimum(error, degrees_between(own, wanted[steps]), out=error)
    error[~motion.commanded(clock)] = 0
    for run, evidence in _far_off(error, limits, motion.step):
        onset = _onset(error, run, round(_ONSET_SECONDS / motion.step))
        if motion.under_way(clock[onset : run.first + 1]).any():
            span = slice(max(onset - round(0.2 / motion.step) - 1, 0), run.first + 1)
            apart = _apart_by_axis(motion, actual[span], desired[earlier[:, span]])
            axis = _first_axis(apart[:, : 2 + hovers])
            worst = float(error[run.first : run.last + 1].max())
            yield Departure(clock[onset], clock[run.last], axis, evidence, worst, "euler")


def _far_off(error: Floats, limits: _Limits, step: float) -> Iterator[tuple[Run, str]]:
    """It may stay away from its setpoint, or swing through it again and again."""
    for degrees, seconds in limits.errors:
        for run in runs(error > degrees, max(seconds / step, 2), 0.1 / step):
            yield run, _STAYS
    for degrees, seconds in limits.swings:
        for run in runs(error > degrees, seconds / step, min(seconds / 4, 2) / step):
            beyond = error[run.first : run.last + 1] > degrees
            if beyond.mean() > _SWING_SHARE:
                yield run, _SWINGS if len(runs(beyond)) >= _FEWEST_SWINGS else _STAYS


def overturned(motion: Motion) -> Iterator[Departure]:
    """For a log that has no setpoint, or none for a while."""
    flight, clock = motion.flight, motion.clock
    if not (flight.traits and flight.traits.hovers and flight.modes):
        return
    tilts, commanded = motion.tilt_of(motion.rotation), motion.commanded(clock)
    for first, last in runs((tilts > _OVERTURNED_DEGREES) & ~commanded, 2, 1 / motion.step):
        upright = np.flatnonzero(tilts[:first] < _OVERTURNED_DEGREES / 2)
        onset = int(upright[-1]) if len(upright) else 0
        modes = {flight.mode_at(clock[at]) for at in (onset, first)}
        mode = modes.pop() or ""
        flown = motion.under_way(clock[onset : first + 1]).any()
        if not modes and _LEVEL_MODES.search(mode) and flown and clock[first] - clock[onset] < 5:
            turns = motion.rotation[onset].inverse() @ motion.rotation[onset : first + 1]
            axis = _first_axis(np.abs(motion.about_axes(turns)[:, :2]))
            evidence = "it tilts to {:.0f}° in a mode that keeps it level"
            worst = float(tilts[first : last + 1].max())
            yield Departure(clock[onset], clock[last], axis, evidence, worst, "euler")


def _onset(error: Floats, run: Run, reach: int) -> int:
    earliest = max(run.first - reach, 0)
    before = error[earliest : run.first + 1]
    calm = np.flatnonzero(before < max(_ONSET_DEGREES, before.min() + _ONSET_DEGREES / 2))
    return min(earliest + int(calm[-1]) + 1, run.first)


def _apart_by_axis(motion: Motion, actual: Rotation, lately_desired: Rotation) -> Floats:
    """How far each axis has left the range of its recent setpoints.

    An axis that moves away counts for more than one that is left behind by its setpoint.
    """
    apart = motion.about_axes(lately_desired.inverse() @ actual)
    outside = np.clip(0, apart.min(axis=0), apart.max(axis=0))
    outside = np.abs(outside - outside[0] * [0, 0, 1])
    moved = np.abs(motion.about_axes(actual[0].inverse() @ actual))
    return np.asarray(np.minimum(outside, moved + outside / 5))


def _first_axis(sizes: Floats) -> str:
    largest = sizes.max(axis=1)
    first = np.argmax(largest >= min(1.5 * _ONSET_DEGREES, largest.max()))
    return AXES[int(sizes[first].argmax())]


def in_rate(motion: Motion) -> Iterator[Departure]:
    """For rate modes, and for a spin, which may leave the tilt as it should be."""
    flight, clock = motion.flight, motion.clock
    if not (flight.traits and flight.traits.hovers):
        return
    commanded, brief = motion.commanded(clock), max(motion.step, 0.1)
    for axis, loop in motion.turned.items():
        degrees, seconds = _UNASKED[axis]
        unasked = _unasked(*loop, clock, seconds)
        flags = (unasked > degrees) & (True if axis == "yaw" else ~commanded)
        for first, last in runs(flags, 1, seconds / motion.step):
            during = np.arange(clock[first], clock[first] + seconds, motion.step)
            rates = np.zeros((len(during), len(AXES)))
            for name, each in motion.turned.items():
                rates[:, AXES.index(name)] = _unasked(*each, during - brief, brief) / brief
            fastest = rates.max(axis=1)
            onset = int(np.argmax(fastest >= min(_ONSET_RATE, fastest.max())))
            if motion.under_way(during[: onset + 1]).any():
                worst = float(unasked[first : last + 1].max())
                leading = AXES[int(rates[onset].argmax())]
                evidence = f"it {'then ' * (leading != axis)}turns {{:.0f}}° further in {axis}"
                evidence += f" than is demanded, within {seconds:g} s"
                yield Departure(
                    during[onset], clock[last] + seconds, leading, evidence, worst, "rates"
                )


def _unasked(demanded: Trace, measured: Trace, clock: Floats, seconds: float) -> Floats:
    """Degrees, in the span that starts at each time. Turning too little does not count.

    The demand may have come a moment earlier. Where none is logged, nothing is counted.
    """
    turned = measured.at(clock + seconds) - measured.at(clock)
    asked = [demanded.at(clock + seconds - lag) - demanded.at(clock - lag) for lag in (0, 0.1)]
    asked.append(np.zeros(len(clock)))
    beyond = np.abs(turned - np.clip(turned, np.min(asked, axis=0), np.max(asked, axis=0)))
    edges = clock + np.array([[-0.2], [seconds / 2], [seconds + 0.2]])
    logged = [
        (np.diff(each.clock.searchsorted(edges), axis=0) > 0) for each in (demanded, measured)
    ]
    return np.where(np.all(logged, axis=(0, 1)), beyond, 0)
