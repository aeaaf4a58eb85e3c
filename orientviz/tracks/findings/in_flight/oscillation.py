"""A steady wobble about one axis that nothing asked for."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from orientviz.rotation import Rotation
from orientviz.rotation.arrays import Floats
from orientviz.tracks.findings.finding import NOTABLE, SERIOUS, Finding
from orientviz.tracks.findings.in_flight.motion import AXES, Motion, runs

KIND = "oscillation"
# Each band has windows of so many seconds, and runs between two frequencies in Hz.
_BANDS = ((10.0, 0.4, 1.6), (2.5, 1.6, 30.0))
_FINEST_SECONDS, _MOST_STEPS = 0.01, 500_000
_HOPS, _LEAST_WINDOWS = 3, 3  # windows start a third of their length apart
_PURITY = 0.6  # the share of the rate's power that lies in the peak
# Amplitudes, of which either is enough: in degrees, and in °/s.
_NOTABLE, _SERIOUS = (2.0, 25.0), (10.0, 150.0)
_LEAST_CYCLES = {True: 5, False: 12}  # more where a pilot may have asked for them
_ASKED = 0.5  # of the amplitude, in the setpoint
_FASTEST_HZ = 12.0  # at which a whole vehicle could swing by degrees


class _Rates(NamedTuple):
    """(count, 3) in °/s, each the mean over one step."""

    step: float
    measured: Floats
    demanded: Floats  # NaN where it is unknown
    usable: np.ndarray


class _Wobble(NamedTuple):
    degrees: float
    hertz: float
    start: float
    end: float
    unasked: bool  # the setpoint shows that it is


def oscillations(motion: Motion, losses: list[Finding]) -> Iterator[Finding]:
    flight = motion.flight
    if not flight.timed or flight.vehicle == "satellite":  # which may well spin or nutate
        return
    rates = _rates(motion)
    for loss in losses:  # a tumble or a spin is no wobble
        start, end = motion.timeline.clock[[loss.first, loss.last]] / rates.step
        rates.usable[int(start) : int(end)] = False
    for at, axis in enumerate(AXES):
        wobbles = [each for band in _BANDS for each in _wobbles(rates, at, *band)]
        if not wobbles:
            continue
        degrees, hertz, start, end, unasked = max(
            wobbles, key=lambda each: float(_against(_NOTABLE, *each[:2]))
        )
        serious = unasked and _against(_SERIOUS, degrees, hertz) >= 1
        what = f"in {axis} at {hertz:.2g} Hz"
        text = f"Oscillation {what}: ±{degrees:.2g}° (±{2 * np.pi * hertz * degrees:.0f}°/s)"
        text += (
            f" from {flight.start + start:z.0f} to {flight.start + end:z.0f} s"
            + f", the worst of {len(wobbles)}" * (len(wobbles) > 1)
        )
        if 1 / rates.step - hertz < _FASTEST_HZ:
            text += f". Logged at only {1 / rates.step:.0f} Hz, so it may be a faster one"
        yield motion.finding(
            KIND,
            SERIOUS if serious else NOTABLE,
            text,
            at=(start + end) / 2,
            span=(start, end),
            plots=("euler" if degrees >= 1 else "rates", "spectrum"),
            clause=f"it oscillated {what}, by ±{degrees:.2g}°",
            count=len(wobbles),
        )


def _against(limits: tuple[float, float], degrees: Floats | float, hertz: Floats | float) -> Floats:
    return np.asarray(degrees * np.maximum(1 / limits[0], 2 * np.pi * hertz / limits[1]))


def _rates(motion: Motion) -> _Rates:
    """From the rate loops if they are logged faster than the attitude."""
    flight, timeline, loops = motion.flight, motion.timeline, motion.turned
    looped = len(loops) == len(AXES)
    own = (
        min(float(np.median(np.diff(each.clock))) for _, each in loops.values())
        if looped
        else np.inf
    )
    faster = own < 0.7 * timeline.step
    step = max(own if faster else timeline.step, _FINEST_SECONDS, timeline.end / _MOST_STEPS)
    clock = motion.ticks(step)

    def of_rotations(rotation: Rotation) -> Floats:
        return motion.about_axes(rotation[:-1].inverse() @ rotation[1:]) / step

    def of_loops(side: int) -> Floats:
        return np.column_stack([np.diff(loops[axis][side].at(clock)) / step for axis in AXES])

    if faster:
        measured = of_loops(1)
    elif step > 1.9 * timeline.step:  # with samples to spare, interpolating is not worth its time
        nearest = np.minimum(timeline.clock.searchsorted(clock - timeline.step / 2), timeline.last)
        seconds = np.maximum(np.diff(timeline.clock[nearest]), timeline.step)
        measured = of_rotations(timeline.track.rotation[nearest]) * (step / seconds)[:, None]
    else:
        measured = of_rotations(motion.rotation_at(clock))
    demanded = np.full_like(measured, np.nan)
    if looped and flight.traits and flight.traits.hovers:  # a plane may be flown with no loop
        recent = np.diff(loops[AXES[0]][0].clock.searchsorted([clock - 0.5, clock]), axis=0)[0]
        demanded = np.where(recent[1:, None] > 0, of_loops(0), np.nan)
    if setpoint := flight.setpoint:
        # A rate demand includes the controller's answer to the wobble, so the attitude's is better.
        held = motion.commanded(clock)[1:, None]
        demanded = np.where(held, of_rotations(setpoint.rotation_at(clock)), demanded)
    usable = motion.under_way(clock) & ~motion.unseen(clock)
    return _Rates(step, measured, demanded, usable[1:])


def _wobbles(
    rates: _Rates, axis: int, seconds: float, low: float, high: float
) -> Iterator[_Wobble]:
    width = round(seconds / rates.step)
    hop = width // _HOPS
    if width < 16 or len(rates.measured) < width + hop * (_LEAST_WINDOWS - 1):
        return
    values = rates.measured[:, axis]
    swings = np.ptp(values[: len(values) // width * width].reshape(-1, width), axis=1)
    if _against(_NOTABLE, swings.max() / (2 * np.pi * low), low) < 1:
        return  # twice its largest amplitude would still be too little
    power = _power(values, width, hop)
    hertz = np.fft.rfftfreq(width, rates.step)
    # A window spreads one tone over three bins.
    peaks = np.argmax(np.where(hertz > 0.7 * low, power, 0)[:, :-1], axis=1).clip(1)
    bins = peaks[:, None] + np.arange(-1, 2)
    tone = np.take_along_axis(power, bins, axis=1)
    strength = tone.sum(axis=1) + 1e-30
    frequency = (tone * hertz[bins]).sum(axis=1) / strength + 1e-9
    # A mean over a step passes less of a faster wobble.
    degrees = np.sqrt(strength) / (2 * np.pi * frequency) / np.sinc(frequency * rates.step)
    flags = (strength > _PURITY * power[:, hertz > 0.7 * low].sum(axis=1)) & (
        _against(_NOTABLE, degrees, frequency) >= 1
    )
    flags &= (0.9 * low <= frequency) & (frequency <= min(1.1 * high, 0.45 / rates.step))
    flags &= sliding_window_view(rates.usable, width)[::hop].mean(axis=1) > 0.9
    unasked = np.zeros(len(flags), dtype=bool)
    if flags.any():
        asked = np.take_along_axis(_power(rates.demanded[:, axis], width, hop), bins, axis=1)
        unasked = asked.sum(axis=1) < _ASKED**2 * strength
        flags &= unasked | np.isnan(asked[:, 0])
    for first, last in runs(flags, _LEAST_WINDOWS):
        span = slice(first, last + 1)
        start, end = np.array([first * hop + width / 4, last * hop + 3 * width / 4]) * rates.step
        worst, sure = first + int(degrees[span].argmax()), bool(unasked[span].mean() > 0.5)
        steady = np.median(np.abs(np.diff(frequency[span]))) < 0.1 * frequency[worst]
        if steady and (end - start) * frequency[worst] >= _LEAST_CYCLES[sure]:
            yield _Wobble(float(degrees[worst]), float(frequency[worst]), start, end, sure)


def _power(values: Floats, width: int, hop: int) -> Floats:
    """Of each window, scaled so that the bins of one tone add up to its amplitude squared."""
    windows, taper = sliding_window_view(values, width)[::hop], np.hanning(width)
    spectra = np.fft.rfft((windows - windows.mean(axis=1, keepdims=True)) * taper)
    return np.asarray(4 * np.abs(spectra) ** 2 / (width * (taper**2).sum()))
