"""An attitude estimated from a gyroscope and an accelerometer together, by the VQF filter."""

from dataclasses import replace
from itertools import pairwise

import numpy as np
from vqf import VQF

from orientviz.frames.axes import Axes
from orientviz.rotation import Rotation
from orientviz.rotation.arrays import Floats
from orientviz.tracks.inertial import gyro_track
from orientviz.tracks.source import Inertial, Progress, unwatched
from orientviz.tracks.track import NoSamples, Track

# In flight an accelerometer feels thrust, and shows "up" only as a mean over many seconds.
_MEAN_SECONDS = 10.0
_GAP_SECONDS, _GAP_STEPS = 0.1, 10
_LIVE_GAP_SECONDS = 0.5
_MOST_RESTARTS = 1000
_CHUNK = 1 << 16


def fused_track(inertial: Inertial, name: str, progress: Progress = unwatched) -> Track:
    """In right-handed axes, starting north. With no accelerometer, from the gyroscope alone."""
    usable = inertial.usable()
    skipped = len(inertial.stamps) - len(usable.stamps)
    if usable.gyro is None or not len(usable.stamps):
        raise NoSamples(f"{name} has no usable gyroscope sample")
    if usable.accel is None or not usable.accel.any():
        track = gyro_track(replace(usable, accel=None), name, unbiased=False)
        note = (
            "an estimate from the gyroscope alone, as there is no accelerometer: "
            "tilt and heading are both relative to the start"
        )
        return replace(track, skipped=skipped, notes=(note, *track.notes))

    rotation, gaps = _fused(usable, progress)
    notes = [
        "an estimate, fused from the gyroscope and the accelerometer; tilt can be several degrees "
        "off in hard flying",
        "heading is relative to the start, and drifts",
    ]
    if gaps:
        notes.append(
            f"the turn during {'a gap' if gaps == 1 else f'{gaps:,} gaps'} is unknown: "
            "heading carries on from before, and tilt is found afresh"
        )
    return Track(
        name, rotation, usable.stamps, "quat:wxyz", usable.axes, skipped, (*notes, *usable.notes)
    )


def _fused(inertial: Inertial, progress: Progress) -> tuple[Rotation, int]:
    """With the number of gaps."""
    gyro, accel, axes = inertial.gyro, inertial.accel, Axes.named(inertial.axes)
    assert gyro is not None and accel is not None
    steps = np.diff(inertial.stamps) / 1e9
    usual = float(np.median(steps[steps > 0])) if (steps > 0).any() else _GAP_SECONDS
    gaps = np.flatnonzero((steps < 0) | (steps > max(_GAP_SECONDS, _GAP_STEPS * usual)))
    longest = np.sort(gaps[np.argsort(-np.abs(steps[gaps]))[:_MOST_RESTARTS]])
    # The filter takes even steps, so each rate is scaled to give the turn of its true step.
    step = float(np.clip(usual, 1e-5, _GAP_SECONDS))
    rates = np.zeros_like(gyro)
    rates[1:] = (gyro[:-1] + gyro[1:]) * (steps / step / 2)[:, None]
    rates[gaps + 1] = 0
    # It also expects m/s², to tell when the sensor is at rest.
    squares = np.einsum("ij,ij->i", accel, accel)
    accel = accel * (9.81 / np.sqrt(np.median(squares[squares > 0])))
    # It works in any body axes, and in a world whose z is up.
    to_flu = Rotation.from_matrix(axes.body_basis)
    to_world = Rotation.from_matrix(axes.world_basis.T)

    wxyz, heading = np.empty((len(gyro), 4)), 0.0
    for start, stop in pairwise([0, *(longest + 1), len(gyro)]):
        fusion, turn = _primed(step, rates[start:stop], accel[start:stop]), None
        for at in range(start, stop, _CHUNK):
            progress(at / len(gyro))
            part = slice(at, min(at + _CHUNK, stop))
            found = Rotation.from_quaternion(_run(fusion, rates[part], accel[part]), order="wxyz")
            if turn is None:
                turn = heading - _heading(found[0], to_flu)
            found = Rotation.from_rotation_vector([0, 0, turn]) @ found
            wxyz[part] = (to_world @ found).as_quaternion(order="wxyz")
        heading = _heading(found[-1], to_flu)
    return Rotation.from_quaternion(wxyz, order="wxyz"), len(gaps)


def _primed(step: float, rates: Floats, accel: Floats) -> VQF:
    """Run backward over the first seconds, so that it knows "up" even if they are in mid-air."""
    # A bias is taken only at rest: in flight the filter mistakes long turns for one.
    fusion = VQF(step, tauAcc=_MEAN_SECONDS, motionBiasEstEnabled=False)
    count = round(2 * _MEAN_SECONDS / step)
    _run(fusion, -rates[1:count][::-1], accel[:count][-2::-1])
    fusion.setBiasEstimate(-fusion.getBiasEstimate()[0])
    return fusion


def _run(fusion: VQF, rates: Floats, accel: Floats) -> Floats:
    if not len(rates):
        return np.empty((0, 4))
    found = fusion.updateBatch(np.ascontiguousarray(rates), np.ascontiguousarray(accel))
    return np.asarray(found["quat6D"])


class LiveFusion:
    """The same filter, for readings that come a few at a time. The world's z is up.

    With a magnetometer its x is east; without one, the body starts along x.
    """

    def __init__(self) -> None:
        self._filter: VQF | None = None
        self._time: float | None = None
        self._usual = self._step = _GAP_SECONDS
        self._turn: Rotation | None = None
        self._heading = 0.0

    def update(self, times: Floats, gyro: Floats, accel: Floats, mag: Floats | None) -> Floats:
        """Quaternions, scalar first, from seconds, rad/s and m/s²."""
        steps = np.diff(times, prepend=times[0] if self._time is None else self._time)
        self._time = float(times[-1])
        if self._filter is None and (steps > 0).any():
            self._usual = float(np.median(steps[steps > 0]))
        gaps = np.flatnonzero(steps > max(_LIVE_GAP_SECONDS, _GAP_STEPS * self._usual))
        steps[gaps] = 0
        parts = []
        for start, stop in pairwise(np.unique([0, *gaps, len(times)])):
            if (
                self._filter is None or start in gaps
            ):  # tilt is found afresh, and heading carries on
                self._step = float(np.clip(self._usual, 1e-5, _GAP_SECONDS))
                self._filter, self._turn = VQF(self._step), None
            part = slice(start, stop)
            rates = gyro[part] * (steps[part] / self._step)[:, None]
            if mag is None:
                parts.append(self._from_last_heading(_run(self._filter, rates, accel[part])))
            else:
                readings = map(np.ascontiguousarray, (rates, accel[part], mag[part]))
                parts.append(self._filter.updateBatch(*readings)["quat9D"])
        return np.concatenate(parts)

    def _from_last_heading(self, wxyz: Floats) -> Floats:
        found, unturned = Rotation.from_quaternion(wxyz, order="wxyz"), Rotation.identity()
        if self._turn is None:
            turn = self._heading - _heading(found[0], unturned)
            self._turn = Rotation.from_rotation_vector([0, 0, turn])
        found = self._turn @ found
        self._heading = _heading(found[-1], unturned)
        return found.as_quaternion(order="wxyz")


def _heading(rotation: Rotation, to_flu: Rotation) -> float:
    return float((rotation @ to_flu.inverse()).as_euler(axes="zyx", fixed="body")[0])
