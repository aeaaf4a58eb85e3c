"""Loss of control: when, on which axis first, and with which motors at their limits."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from orientviz.tracks.findings.finding import SERIOUS, Finding
from orientviz.tracks.findings.in_flight import estimators
from orientviz.tracks.findings.in_flight.departures import Departure, in_rate, in_tilt, overturned
from orientviz.tracks.findings.in_flight.motion import Motion, integral
from orientviz.tracks.flight import Trace

KIND = "loss-of-control"
_APART_SECONDS, _TOGETHER_SECONDS = 8.0, 0.05
_AT_LIMIT = 0.1  # of a motor's range
_LIMIT_SPAN = np.linspace(-0.1, 0.5, 31)  # seconds from the onset: later, in a tumble, all are
_OPENING_SECONDS, _SHOWN_SECONDS = 0.3, 2.0
_STRUCK_BEFORE = 0.12  # seconds: an attitude at 10 Hz may seem to move before the blow
_UNFELT = 0.3  # the gyroscope's turn, as a share of the estimate's


def losses(motion: Motion) -> Iterator[Finding]:
    flight = motion.flight
    if not flight.timed or (flight.traits and not flight.traits.flies):
        return
    groups: list[list[Departure]] = []
    for each in sorted([*in_tilt(motion), *in_rate(motion), *overturned(motion)]):
        if groups and each.start < max(other.end for other in groups[-1]) + _APART_SECONDS:
            groups[-1].append(each)
        else:
            groups.append([each])
    for group in groups:
        # Of those that start together, a turn tells the axis better than a tilt that has built up.
        first = min(group, key=lambda each: each.start - _TOGETHER_SECONDS * (each.plot == "rates"))
        alike = (
            each
            for each in group
            if first.plot == each.plot == "euler" or each.evidence == first.evidence
        )
        worst = max(each.degrees for each in alike)
        yield _finding(motion, first._replace(end=max(each.end for each in group), degrees=worst))


def _finding(motion: Motion, departure: Departure) -> Finding:
    start, end, axis, wording, degrees, plot = departure
    evidence = wording.format(degrees)
    found = partial(motion.finding, at=start, span=(start, end), shown_seconds=_SHOWN_SECONDS)
    if plot == "euler" and (turns := _unfelt_turn(motion, start, end)):
        told = "estimate turned {:.0f}° where the gyroscope shows {:.0f}°".format(*turns)
        plots = ("euler", "rates", "acceleration")
        return found(estimators.KIND, SERIOUS, f"The {told}", plots=plots, clause=f"its {told}")
    limits = _motors_at_limits(motion, start)
    how = f"first in {axis}" + f", with {limits}" * bool(limits)
    text, clause = f"Control lost, {how}: {evidence}", f"it lost control, {how}"
    if start < _OPENING_SECONDS:
        text, clause = f"Out of control from the start: {evidence}", "it was already out of control"
    return found(KIND, SERIOUS, text, plots=(plot, "motors", "height"), clause=clause)


def _unfelt_turn(motion: Motion, start: float, end: float) -> tuple[float, float] | None:
    """The degrees of each, if only the estimate turns. The vehicle has then not."""
    if (gyro := motion.flight.gyro) is None:
        return None
    clock = np.linspace(start, min(end, start + _APART_SECONDS), 100)
    times, rates = gyro.between(clock[0], clock[-1])
    if len(times) < 10 or np.diff([clock[0], *times, clock[-1]]).max() > 0.25:
        return None
    turned = [integral(Trace(times, each)).values for each in rates.T]
    felt = float(np.degrees(np.linalg.norm(turned, axis=0).max()))
    rotation = motion.rotation_at(clock)
    estimated = float(rotation.angle_to(rotation[0], degrees=True).max())
    return (estimated, felt) if estimated > 20 and felt < _UNFELT * estimated else None


def _motors_at_limits(motion: Motion, onset: float) -> str:
    clock, motors = onset + _LIMIT_SPAN, motion.flight.motors
    shares = [np.interp(clock, *trace, left=np.nan, right=np.nan) for _, trace in motors]
    parts = []
    for end, level in (("upper", 1), ("lower", 0)):
        names = [
            motor.name
            for (motor, _), share in zip(motors, shares, strict=True)
            if np.mean((2 * level - 1) * (level - share) < _AT_LIMIT) >= 0.5
        ]
        # In a rate mode the throttle is often low.
        if len(names) == len(motors) > 1 and (level or motion.commanded(clock).any()):
            parts.append(f"every motor at its {end} limit")
        elif len(names) == 1:
            parts.append(f"{names[0]} at its {end} limit")
        elif names and (level or 2 * len(names) <= len(motors)):
            numbers = [name.removeprefix("motor ") for name in names]
            listing = f"{', '.join(numbers[:-1])} and {numbers[-1]}"
            parts.append(f"{'motors ' * (numbers != names)}{listing} at their {end} limit")
    return " and ".join(parts)


def after_impacts(motion: Motion, losses: list[Finding], impacts: list[Finding]) -> list[Finding]:
    """A tumble that begins with a blow tells nothing of axes or motors."""
    clock, told = motion.timeline.clock, []
    for loss in losses:
        delays = (clock[loss.sample] - clock[each.sample] for each in impacts)
        if loss.kind == KIND and any(-_STRUCK_BEFORE < each < 1 for each in delays):
            text = f"Tumbles after the impact: {loss.text.partition(': ')[2].replace('then ', '')}"
            loss = replace(loss, text=text, _clause="")
        told.append(loss)
    return told
