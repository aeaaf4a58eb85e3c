"""Raw readings in a stream: which numbers they are, their units, and the attitude they give."""

import math
import re
from dataclasses import replace

import numpy as np

from orientviz.rotation import Rotation
from orientviz.rotation.arrays import Floats
from orientviz.tracks.fusion import LiveFusion
from orientviz.tracks.inertial import tilt_track
from orientviz.tracks.live.text.layout import Doubt, Layout
from orientviz.tracks.live.text.splitting import Place
from orientviz.tracks.live.text.survey import Table
from orientviz.tracks.readers.table.imu import COUNTS_PER_DEGREE, holds_gravity, scale_by_gravity
from orientviz.tracks.readers.table.roles import Roles
from orientviz.tracks.source import Inertial

_DEGREE = math.radians(1)
GYRO_UNITS = {
    "rad/s": 1.0,
    "deg/s": _DEGREE,
    "mdeg/s": _DEGREE / 1000,
    **{f"counts, {each:g} to 1 deg/s": _DEGREE / each for each in COUNTS_PER_DEGREE[:-1]},
}
_ONE_G = {"g": 1.0, "m/s²": 9.81, "ft/s²": 32.17, "mg": 1000.0}
_MAGNETOMETER = {"m", "mag", "magn", "magnet", "magneto", "magnetometer", "magnetic", "compass"}
_LEAST_TILT = math.radians(8)  # through which gravity must move to show the gyroscope's unit
_BEYOND_RADIANS = 40  # no common gyroscope reads this many rad/s
_BEYOND_BIAS = 0.5  # rad/s
_WATCHED_ROWS, _WATCHED_SECONDS = 6000, 0.25
_UNKNOWN_UNIT = (
    "the gyroscope is not used until its unit is known, so tilt is the accelerometer's alone: "
    "tilt the sensor to and fro to show the unit, or label it, as in gx(deg/s)"
)
_MAGNETIC = (
    "heading is magnetic; the magnetometer is assumed to be calibrated, and to have the "
    "accelerometer's axes"
)


def sensor_layout(table: Table, roles: Roles) -> Layout | Doubt | None:
    def placed(columns: tuple[int, ...]) -> tuple[Place, ...]:
        return tuple(table.places[at] for at in columns)

    none = (None,) * 3
    named = [
        placed(each.columns) for each in sorted(roles.accelerometers, key=lambda s: s.filtered)
    ]
    accel = next((each for each in named if holds_gravity(table.columns(each))), None)
    if accel is None:
        if named:
            return Doubt(f"{table.listed(named[0])} hold no gravity, so they give no tilt")
        if roles.gyros:
            gyro = table.listed(placed(roles.gyros[0].columns))
            return Doubt(f"a gyroscope ({gyro}) gives no attitude without an accelerometer")
        return _unnamed(table, roles)
    families = (each for each in roles.names.families if each.has(_MAGNETOMETER))
    mags = (placed(each.only("xyz", "123")) for each in families)
    mag = next((each for each in mags if each and table.columns(each).any()), none)
    if not roles.gyros:
        return Layout(None, (*accel, *none, *mag))
    columns, scale = roles.gyros[0].columns, None
    if re.search(r"(?i)mdps|mdeg", table.names[columns[0]]):
        scale = GYRO_UNITS["mdeg/s"]
    elif (degrees := roles.names.degrees(columns)) is not None:
        scale = _DEGREE if degrees else 1.0
    return Layout(None, (*accel, *placed(columns), *mag), gyro_scale=scale)


def _unnamed(table: Table, roles: Roles) -> Layout | Doubt | None:
    """Three numbers as long as gravity, and three beside them that turn as it does."""
    guesses = []
    # Where several fit, as beside a number that stays near zero, sensors come in threes.
    for accel in sorted(
        roles.unnamed_accelerometers, key=lambda s: table.places[s.columns[0]].at % 3
    ):
        for gyro in roles.unnamed_gyros:
            if abs(gyro.columns[0] - accel.columns[0]) in (3, 4):  # a temperature may lie between
                places = [table.places[at] for at in (*accel.columns, *gyro.columns)]
                values = table.columns(places)
                guesses.append(guess := Layout(None, (*places, None, None, None)))
                if _turn_of_gravity(values[:, :3], values[:, 3:], np.arange(len(values)) / 50):
                    note = "which numbers are which sensor is found from how gravity turns"
                    return replace(guess, notes=(note,))
    if not guesses:
        return None
    why = f"{table.listed(guesses[0].sensor('accel'))} may be an accelerometer, but nothing says so"
    advice = "Tilt the sensor to and fro, or start with a header such as ax,ay,az,gx,gy,gz"
    return Doubt(why, advice, asks=True, guess=guesses[0])


def _turn_of_gravity(accel: Floats, gyro: Floats, times: Floats) -> float | None:
    """What takes the gyroscope to rad/s, if gravity has moved enough to show it."""
    if len(accel) < 2 or _swing(accel) < _LEAST_TILT:
        return None
    return scale_by_gravity(gyro, accel, np.rint((times - times[0]) * 1e9).astype(np.int64))


def _swing(accel: Floats) -> float:
    up = accel / np.maximum(np.linalg.norm(accel, axis=1, keepdims=True), 1e-12)
    return float(np.linalg.norm(np.diff(np.quantile(up, [0.03, 0.97], axis=0), axis=0)))


def _gyro_unit(
    accel: Floats, gyro: Floats, times: Floats, one_g: float
) -> tuple[float, str] | None:
    """With what shows it."""
    if fitted := _turn_of_gravity(accel, gyro, times):
        counts = (gyro == gyro.round()).all()
        units = [scale for name, scale in GYRO_UNITS.items() if counts or "counts" not in name]
        scale = min(units, key=lambda each: abs(math.log(fitted / each)))
        return (scale, "as the accelerometer's tilt shows") if 0.7 < fitted / scale < 1.4 else None
    if one_g > 40 or len(gyro) < 10 or np.abs(gyro).max() > 2500:
        return None  # they may be counts or thousandths, unless the accelerometer is scaled
    up = accel.mean(axis=0) / np.linalg.norm(accel.mean(axis=0))
    tilting = np.linalg.norm(np.cross(np.median(gyro, axis=0), up))
    too_fast = np.count_nonzero(np.abs(gyro) > _BEYOND_RADIANS) > 5
    if too_fast or (tilting > _BEYOND_BIAS and _swing(accel) < 0.1 * tilting * np.ptp(times)):
        return _DEGREE, "since it reads too much for rad/s"
    return None


class Estimator:
    """Until the gyroscope's unit is known it gives tilt alone. Once found, the unit holds."""

    def __init__(self, layout: Layout, accel: Floats) -> None:
        sizes = np.linalg.norm(accel, axis=1)
        self._one_g = float(np.median(sizes[sizes > 0])) if (sizes > 0).any() else 1.0
        self._has_gyro, self._has_mag = bool(layout.sensor("gyro")), bool(layout.sensor("mag"))
        self.scale, self._reason = layout.gyro_scale, "as stated"
        self._fusion = LiveFusion()
        self._watched, self._looked_at = np.empty((0, 7)), -math.inf

    @property
    def axes(self) -> str:
        return "enu/flu" if self._has_mag else "flu/flu"

    @property
    def notes(self) -> list[str]:
        unit = next((name for name, g in _ONE_G.items() if abs(self._one_g / g - 1) < 0.2), None)
        unit = unit or f"counts, about {self._one_g:,.0f} to 1 g"
        notes = [f"accelerometer in {unit}, by gravity's size, and taken to read +1 g upward"]
        if self.scale is None or not self._has_gyro:
            alone = _UNKNOWN_UNIT if self._has_gyro else "tilt from the accelerometer alone"
            return [
                alone,
                *notes,
                _MAGNETIC if self._has_mag else "heading is not seen, and is shown as zero",
            ]
        unit = next(name for name, scale in GYRO_UNITS.items() if scale == self.scale)
        heading = _MAGNETIC if self._has_mag else "heading is relative to the start, and drifts"
        gyro = f"gyroscope in {unit}, {self._reason}"
        return ["an estimate, fused by the VQF filter", gyro, *notes, heading]

    def attitudes(self, readings: Floats, times: Floats) -> Floats:
        """From rows in the order of `SENSOR_ROLES`, whose accelerometer is never all zero."""
        accel, gyro, mag = np.hsplit(readings, 3)
        if self._has_gyro and self.scale is None:
            self._watch(np.column_stack([accel, gyro, times]))
        if self.scale is None or not self._has_gyro:
            tilts = tilt_track(Inertial(np.arange(len(accel)), None, accel, "flu/flu"), "").rotation
            if self._has_mag:  # turned until the field points north, which is y
                x, y, _ = tilts.apply(mag).T
                tilts = Rotation.from_rotation_vector(np.outer(np.arctan2(x, y), [0, 0, 1])) @ tilts
            return tilts.as_quaternion(order="wxyz")
        force = accel * (9.81 / self._one_g)
        return self._fusion.update(times, gyro * self.scale, force, mag if self._has_mag else None)

    def _watch(self, rows: Floats) -> None:
        self._watched = np.vstack([self._watched[-_WATCHED_ROWS:], rows])
        if rows[-1, 6] - self._looked_at < _WATCHED_SECONDS:
            return
        self._looked_at = rows[-1, 6]
        # Over a short stretch, so that a long rest does not drown the first movement.
        times, new = self._watched[:, 6], rows[0, 6]
        for end in [*np.arange(new + 3, times[-1], 3)[:2000], times[-1]]:
            stop = int(np.searchsorted(times, end, side="right"))
            part = self._watched[
                max(min(int(np.searchsorted(times, end - 6)), stop - 60), 0) : stop
            ]
            if found := _gyro_unit(part[:, :3], part[:, 3:6], part[:, 6], self._one_g):
                self.scale, self._reason = found
                self._watched = self._watched[:0]
                return
