"""A table's gyroscope and accelerometer: their units, and whether gravity is in the readings."""

import math

import numpy as np

from orientviz.frames.axes import Axes
from orientviz.rotation.arrays import Floats
from orientviz.tracks.readers.table.columns.sensors import Sensor, nearest
from orientviz.tracks.readers.table.evidence.axes import Found
from orientviz.tracks.readers.table.loaded import Loaded
from orientviz.tracks.readers.table.roles import Roles
from orientviz.tracks.readers.table.signatures import stated_number
from orientviz.tracks.source import Inertial
from orientviz.tracks.track import NO_TIME, Stamps

_DEGREE = math.radians(1)
_BEYOND_RADIANS, _BEYOND_DEGREES = 40, 2500  # no common gyroscope reads this much
COUNTS_PER_DEGREE = (131.0, 65.5, 32.8, 16.4, 14.375, 114.3, 57.14, 28.57, 1000.0)
_SURVEYED = 100_000


def inertial_of(
    table: Loaded, body: str, stem: tuple[str, ...], fitted: float | None, axes: Found
) -> tuple[Inertial, list[str]]:
    """With why a sensor was left out. `fitted` takes the gyroscope's unit to the attitude's.

    Where the table has no time, each row counts as a second.
    """
    roles, cells, rows = table.roles, table.cells, table.bodies[body]
    if (stamps := table.stamps(body)) is None:
        stamps = np.arange(cells.count)[rows] * 10**9
    notes, left_out = list[str](), list[str]()
    accel, accelerometer = None, None
    for sensor in sorted(nearest(roles.accelerometers, stem)[:2], key=lambda each: each.filtered):
        if holds_gravity(readings := cells.numbers(sensor.columns, rows)):
            accel = -readings if roles.signature.accel_downward else readings
            accelerometer = sensor
            break
        left_out.append(f"{roles.listed(sensor.columns)} hold no gravity, so they give no tilt")
    gyro, gyroscope = None, next(iter(nearest(roles.gyros, stem)), None)
    if gyroscope:
        readings = cells.numbers(gyroscope.columns, rows)
        scale, note = _gyro_scale(roles, gyroscope, readings, accel, stamps, fitted)
        if not cells.filled(gyroscope.columns)[rows].any():
            scale, note = None, f"{roles.listed(gyroscope.columns)} are never all filled"
        (notes if scale else left_out).extend(filter(None, [note]))
        gyro, gyroscope = (readings, gyroscope) if scale else (None, None)
        if scale and scale != 1:
            gyro = readings * scale
    used = tuple(at for each in (gyroscope, accelerometer) if each for at in each.columns)
    if own_axes := roles.signature.sensor_axes:
        change = Axes.named(own_axes).changes_to(Axes.named(axes[0]))[1]
        gyro, accel = (None if each is None else each @ change.T for each in (gyro, accel))
    told = (f"columns {roles.listed(used)}", *notes, *table.notes(body), axes[1])
    return Inertial(stamps, gyro, accel, axes[0], told), left_out


def holds_gravity(accel: Floats) -> bool:
    """Shaking averages out over a stretch of samples, and gravity does not."""
    accel = accel[:: len(accel) // _SURVEYED + 1]
    accel = accel[(np.abs(accel) < 1e9).all(axis=1) & accel.any(axis=1)]
    if not len(accel):
        return False
    size = min(len(accel) // 20 + 1, 50)
    stretches = accel[: len(accel) // size * size].reshape(-1, size, 3)
    steady = np.linalg.norm(stretches.mean(axis=1), axis=1)
    low, usual, high = np.quantile(steady, [0.25, 0.5, 0.75])
    least, whole, most = np.quantile(np.linalg.norm(accel, axis=1), [0.25, 0.5, 0.75])
    if least > 0.85 * most and (0.9 < whole < 1.1 or 8.8 < whole < 10.8):
        return True  # though the body may spin within a stretch
    plausible = 0.7 < usual < 1.5 or 7 < usual < 15 or usual > 25
    return bool(plausible and low > 0.7 * high and usual > 0.6 * whole)


def _gyro_scale(
    roles: Roles,
    sensor: Sensor,
    readings: Floats,
    accel: Floats | None,
    stamps: Stamps,
    fitted: float | None,
) -> tuple[float | None, str]:
    """What takes its readings to rad/s, and a note."""
    if scale := stated_number(roles.signature.gyro_scale, roles.sheet.preamble):
        return scale, ""
    degrees = roles.names.degrees(sensor.columns)
    if degrees is None:
        degrees = roles.signature.gyro_degrees
    if degrees is not None:
        return _DEGREE if degrees else 1.0, ""
    some = readings[:: len(readings) // _SURVEYED + 1]
    known = np.abs(np.append(some[np.isfinite(some)], 0))
    counts = bool(known.any() and (known == known.round()).all())
    witness = "the attitude"
    if fitted is None and accel is not None:
        fitted, witness = scale_by_gravity(readings, accel, stamps), "the accelerometer"
    if fitted:
        units = {1.0: "rad/s", _DEGREE: "deg/s"}
        if counts or np.quantile(known, 0.99) > _BEYOND_DEGREES:
            units |= {_DEGREE / each: f"counts, {each:g} to 1 deg/s" for each in COUNTS_PER_DEGREE}
        scale = min(units, key=lambda each: abs(math.log(fitted / each)))
        if 0.7 < fitted / scale < 1.4:
            return scale, f"gyroscope in {units[scale]}, as {witness} shows"
    in_counts = accel is not None and np.nanmax(np.abs(accel[:_SURVEYED]), initial=0) > 200
    if np.mean(known > _BEYOND_DEGREES) > 1e-3 or (counts and in_counts):
        return (
            None,
            f"{roles.listed(sensor.columns)} are raw counts of unknown size, and are not used",
        )
    degrees = bool(counts or np.mean(known > _BEYOND_RADIANS) > 1e-3)
    return _DEGREE if degrees else 1.0, f"gyroscope assumed in {'deg' if degrees else 'rad'}/s"


def scale_by_gravity(gyro: Floats, accel: Floats, stamps: Stamps) -> float | None:
    """Gravity turns in the body against the body's own turn: dg/dt = g × ω."""
    usable = (stamps != NO_TIME) & (np.abs(np.hstack([gyro, accel])) < 1e9).all(axis=1)
    rows = np.flatnonzero(usable & accel.any(axis=1))[: 10 * _SURVEYED]
    steps = np.diff(stamps[rows] / 1e9)
    if len(rows) < 30 or (usual := np.mean(np.clip(steps, 0, np.quantile(steps, 0.99)))) <= 0:
        return None
    up = accel[rows] / np.maximum(np.linalg.norm(accel[rows], axis=1, keepdims=True), 1e-12)
    slices = np.cross(up[1:], gyro[rows][1:]) * np.clip(steps, 0, 10 * usual)[:, None]
    summed = np.vstack([np.zeros(3), np.cumsum(slices, axis=0)])
    length = int(np.clip(0.5 / usual, 1, len(rows) // 8))
    seen, told = (each[length:] - each[:-length] for each in (up, summed))
    told -= np.median(told, axis=0)  # the gyroscope's bias
    product, power = float((seen * told).sum()), float((told * told).sum())
    if product <= 0.6 * math.sqrt(power * (seen * seen).sum()):
        return None
    return product / power
