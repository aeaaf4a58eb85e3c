"""Attitudes from a gyroscope or an accelerometer alone."""

from collections.abc import Callable

import numpy as np

from orientviz.frames.axes import Axes
from orientviz.rotation import Rotation
from orientviz.rotation.arrays import Floats
from orientviz.rotation.kinematics import accumulated
from orientviz.tracks.source import Inertial
from orientviz.tracks.track import NoSamples, Track

_STILL_SECONDS, _STILL_SPREAD, _STILL_RATE = 1.0, np.radians(0.6), np.radians(5)
_GAP_STEPS = 10


class Integrated(Track):
    """From a gyroscope alone, so it drifts."""


class Tilts(Track):
    """From an accelerometer alone, so it has no heading."""


def _tilts(accel: Floats, axes: Axes) -> Rotation:
    """At rest an accelerometer reads "up". Heading cannot be seen, and is left at zero."""
    forward, left, up = (accel @ axes.body_basis.T).T
    angles = [np.zeros_like(up), np.arctan2(-forward, np.hypot(left, up)), np.arctan2(left, up)]
    level = Rotation.from_euler(np.transpose(angles), axes="zyx", fixed="body").as_matrix()
    world = axes.body_basis if (axes.up == axes.body_basis[2]).all() else axes.world_basis
    return Rotation.from_matrix(world.T @ level @ axes.body_basis)


def tilt_track(inertial: Inertial, name: str) -> Track:
    assert inertial.accel is not None
    usable = inertial.accel.any(axis=1)
    if not usable.any():
        raise NoSamples("the accelerometer has no usable sample")
    note = "tilt from the accelerometer, taken to read +1 g upward at rest; heading cannot be seen"
    rotation = _tilts(inertial.accel[usable], Axes.named(inertial.axes))
    skipped = int(np.count_nonzero(~usable))
    return Tilts(
        name,
        rotation,
        inertial.stamps[usable],
        "quat:wxyz",
        inertial.axes,
        skipped,
        (note, *inertial.notes),
    )


def _bias(inertial: Inertial) -> tuple[Floats, str]:
    """From the first run of still seconds. A slow, steady turn looks the same."""
    assert inertial.gyro is not None
    time = (inertial.stamps - inertial.stamps[0]) / 1e9
    step = np.median(np.diff(time)) if len(time) > 1 else 0
    size = max(round(_STILL_SECONDS / step), 5) if step > 0 else len(time) + 1
    seconds = inertial.gyro[: len(time) // size * size].reshape(-1, size, 3)
    still = (seconds.std(axis=1).max(axis=1) < _STILL_SPREAD) & (
        np.abs(seconds.mean(axis=1)).max(axis=1) < _STILL_RATE
    )
    if not still.any():
        raise NoSamples("the gyroscope is never still for a second, so its bias cannot be taken")
    start, stop = np.flatnonzero(np.diff(still, prepend=False, append=False))[:2]
    bias = np.median(seconds[start:stop].mean(axis=1), axis=0)
    span = f"{time[start * size]:.1f} to {time[stop * size - 1]:.1f} s"
    listed = ", ".join(f"{value:z.3f}" for value in np.degrees(bias))
    return (
        bias,
        f"bias ({listed}) °/s removed, as it is still from {span}",
    )


def gyro_track(inertial: Inertial, name: str, *, unbiased: bool) -> Track:
    """Each step takes the mean of its two readings: holding the first would lag by half a step."""
    assert inertial.gyro is not None
    if not len(inertial.stamps):
        raise NoSamples("the gyroscope has no usable sample")
    bias, about_bias = (
        _bias(inertial) if unbiased else (np.zeros(3), "bias not removed, so it drifts")
    )
    steps = np.diff(inertial.stamps) / 1e9
    broken = (
        (steps < 0) | (steps > _GAP_STEPS * np.median(steps[steps > 0]))
        if steps.any()
        else steps < 0
    )
    turns = ((inertial.gyro[:-1] + inertial.gyro[1:]) / 2 - bias) * np.where(broken, 0, steps)[
        :, None
    ]
    rotation, start = accumulated(np.vstack([np.zeros(3), turns])), "no rotation"
    if inertial.accel is not None and inertial.accel[0].any():
        rotation = _tilts(inertial.accel[:1], Axes.named(inertial.axes))[0] @ rotation
        start = "the accelerometer's first tilt"
    notes = [f"the gyroscope integrated from {start}", about_bias]
    if broken.any():
        notes.append(f"the turn during {np.count_nonzero(broken):,} gaps is unknown, and left out")
    return Integrated(
        name, rotation, inertial.stamps, "quat:wxyz", inertial.axes, 0, (*notes, *inertial.notes)
    )


def builders(inertial: Inertial) -> dict[str, Callable[[str], Track]]:
    found: dict[str, Callable[[str], Track]] = {}
    if inertial.gyro is not None:
        found["gyroscope"] = lambda name: gyro_track(inertial, name, unbiased=False)
        found["gyroscope-unbiased"] = lambda name: gyro_track(inertial, name, unbiased=True)
    if inertial.accel is not None:
        found["accelerometer-tilt"] = lambda name: tilt_track(inertial, name)
    return found
