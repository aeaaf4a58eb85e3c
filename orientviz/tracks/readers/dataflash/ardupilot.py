"""The attitudes in ArduPilot's messages. All take FRD to NED, and angles are degrees."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import partial
from itertools import chain
from typing import NamedTuple

import numpy as np

from orientviz.rotation.arrays import Floats
from orientviz.tracks.readers.autopilots import placeholders, resets, tailsitters
from orientviz.tracks.readers.autopilots.placeholders import ROLL, YAW
from orientviz.tracks.readers.autopilots.series import (
    AXES,
    DEGREES,
    Keys,
    Series,
    nearest,
    picked,
)
from orientviz.tracks.readers.dataflash import context
from orientviz.tracks.readers.dataflash.flight import Flight
from orientviz.tracks.readers.dataflash.records import Records, Table, instances_in
from orientviz.tracks.source import Inertial, Source
from orientviz.tracks.track import RESET

_RPY, _Q = ("Roll", "Pitch", "Yaw"), ("Q1", "Q2", "Q3", "Q4")
_GYRO, _ACCEL = ("GyrX", "GyrY", "GyrZ"), ("AccX", "AccY", "AccZ")
_INSTANCES, _MOUNT_YAWS = ("C", "I"), ("DYawB", "YawE", "YawB")
_STAMPS = "stamps in ns"  # no column of a log has a space in its name
_DESIRED = (("DesRoll", "DesPitch", "DesYaw"), ("RollIn", "PitchIn", "NavYaw"))
_FLOWN = "flown"


class _Message(NamedTuple):
    """Its choices of columns, newest firmware first, and the estimate whose resets it shows."""

    attitude: tuple[tuple[str, ...], ...]
    estimate: str = ""
    setpoint: tuple[tuple[str, ...], ...] = ()
    note: str = ""


_SHUTTER = _Message((("R", "P", "Y"), _RPY), note="the vehicle at each shot, not its camera")
# Best first. Other messages with such columns hold stick inputs or rates.
_MESSAGES = {
    "ATT": _Message((_RPY,), _FLOWN, _DESIRED),
    **dict.fromkeys(("XKQ", "XKQ1", "XKQ2", "XKQ3"), _Message((_Q,), "EKF3")),
    **dict.fromkeys(("NKQ", "NKQ1", "NKQ2", "NKQ3"), _Message((_Q,), "EKF2")),
    "ANG": _Message((_RPY,), _FLOWN, _DESIRED),
    **dict.fromkeys(("XKF1", "XKF6"), _Message((_RPY,), "EKF3")),
    **dict.fromkeys(("NKF1", "NKF6"), _Message((_RPY,), "EKF2")),
    **dict.fromkeys(("EKF1", "AHR2", "DCM", "SIM"), _Message((_RPY,))),
    **dict.fromkeys(("CAM", "TRIG"), _SHUTTER),
    "MNT": _Message(
        (("Roll", "Pitch", "YawE"), _RPY),
        setpoint=(("DRoll", "DPitch", "DYawE"),),
        note="the camera's mount, not the vehicle",
    ),
}
# Estimates that keep to the body's axes when a tailsitter hovers.
_BODIES = ("XKQ", "XKQ1", "NKQ", "NKQ1", "XKF1", "NKF1", "AHR2", "DCM", "SIM")
# The desired angles for which each vehicle logs 0 when it does not control them.
_PLACEHOLDERS = {"Plane": (YAW,), "Tracker": (ROLL,), "Rover": (ROLL, YAW)}
_WITHOUT_SETPOINT = ("Rover", "Blimp")  # but for the pitch of a rover that balances
_LEAST_TRIM_DEGREES = 0.05
# Up to Copter 3.1.0: the modes in which the sticks are angles, and those that navigation flies.
_BY_STICKS = ("Stabilize", "Alt Hold")
_BY_NAVIGATION = ("Auto", "Guided", "Loiter", "RTL", "Circle", "Position", "Land")
_NAVIGATION_REACH_NS = 1.5e8  # NTUN is logged at 10 Hz


def add(source: Source, records: Records) -> None:
    flight, found = Flight(records), dict[str, Series]()
    spans = {name: flight.resets_of_filter(name) for name in ("EKF2", "EKF3")}
    spans[_FLOWN] = flight.resets_of_attitude()
    locator = context.locator_of(flight)
    for name, message in _MESSAGES.items():
        columns = chain(*message.attitude, *message.setpoint, _MOUNT_YAWS)
        for suffix, table in _instances(_dated(flight, name, columns)):
            for part, series in _attitudes(name, table, flight):
                if not part:
                    series = replace(series, locate=partial(locator.at, table.places))
                found[name + part + suffix] = _marked(series, table, spans.get(message.estimate))
    if all(records.has_numbers("IMU", each) for each in _GYRO) and flight.clock.dates("IMU"):
        source.inertial = lambda _: _inertial(flight)
    _mend_tailsitter(found, flight)
    # Any estimate is a better first track than a second setpoint.
    for name in sorted(found, key=lambda name: " " in name and name != "ATT setpoint"):
        found[name].offer(source, name)
    source.contents = partial(context.contents_of, flight, found)


def _instances(table: Table) -> Iterator[tuple[str, Table]]:
    """Each core's or device's rows, with what is added to its name."""
    column = next((name for name in _INSTANCES if name in table.columns), "")
    if (numbers := picked(table.columns, (column,))) is None:
        yield "", table
        return
    for number in instances_in(numbers[:, 0]):
        yield f"/{number}" if number else "", table.where(numbers[:, 0] == number)


def _dated(flight: Flight, name: str, columns: Iterable[str]) -> Table:
    """With its stamps as one more column, if the log has time."""
    table = flight.records.table(name, (*_INSTANCES, *columns))
    if len(table.places) and (stamps := flight.clock.stamps(name)) is not None:
        return table._replace(columns={**table.columns, _STAMPS: stamps})
    return table


def _attitudes(name: str, table: Table, flight: Flight) -> Iterator[tuple[str, Series]]:
    """The attitude and its setpoint, each with what is added to the message's name."""
    message, stamps = _MESSAGES[name], table.columns.get(_STAMPS)

    def first_of(choices: tuple[tuple[str, ...], ...]) -> Series | None:
        for columns in choices:
            if (values := picked(table.columns, columns)) is not None:
                how = f"this {name} has no time"
                if stamps is not None:
                    how = f"{', '.join(columns)}, {flight.clock.how(name)}"
                form = "quat:wxyz" if columns == _Q else DEGREES
                return Series(stamps, values, form, tuple(filter(None, (how, message.note))))
        return None

    if (attitude := first_of(message.attitude)) is None:
        return
    if stamps is None:
        if name == "ATT":  # firmware before 2014, with no GPS
            yield "", attitude
        return
    yield "", attitude if attitude.form == DEGREES else attitude.noting(*_trim_note(flight))
    if (setpoint := first_of(message.setpoint)) is None:
        return
    if name == "MNT":
        yield " setpoint", _mount_setpoint(setpoint, table)
    elif "DesRoll" not in table.columns:
        yield " setpoint", _stick_setpoint(setpoint, table.places, flight)
    else:
        yield " setpoint", _vehicle_setpoint(setpoint, attitude.values, flight)


def _marked(series: Series, table: Table, spans: Keys | None) -> Series:
    """Within one loop, the attitude may be logged before the news of its reset."""
    if spans is None:
        return series
    return series.marking(RESET, resets.rows_in_spans(table.places, spans, early=1))


def _trim_note(flight: Flight) -> list[str]:
    """The filters log their quaternions before the trim for the board's mounting is applied."""
    untrimmed = "this is the autopilot's own attitude, without the AHRS trim, so it"
    if "AHRS_TRIM_X" not in flight.parameters:
        return [f"{untrimmed} may differ from ATT by a few degrees"]
    roll, pitch = (math.degrees(flight.parameters.get(f"AHRS_TRIM_{each}", 0)) for each in "XY")
    note = f"{untrimmed} differs from ATT by {roll:z.1f}° in roll and {pitch:z.1f}° in pitch"
    return [note] if math.hypot(roll, pitch) >= _LEAST_TRIM_DEGREES else []


def _vehicle_setpoint(setpoint: Series, actual: Floats, flight: Flight) -> Series:
    desired, rows = setpoint.values, {}
    if flight.vehicle and flight.vehicle in _WITHOUT_SETPOINT and not desired.any():
        cause = f"only placeholders, as a {flight.vehicle.lower()} logs no desired attitude"
        return replace(setpoint, unusable={cause: np.ones(len(setpoint), dtype=bool)})
    if flight.vehicle:
        for axis in _PLACEHOLDERS.get(flight.vehicle, ()):
            rows[axis] = placeholders.held_at_zero(desired[:, axis])
    else:
        rows[YAW] = placeholders.unheeded_zeros(desired[:, YAW], actual[:, YAW])
        rows[YAW] |= not desired[:, YAW].any()
    for axis, where in rows.items():
        why = f"{_DESIRED[0][axis]} is a placeholder 0"
        setpoint = placeholders.following(setpoint, axis, where, actual, why)
    parameters = flight.parameters
    if trim := parameters.get("PTCH_TRIM_DEG", parameters.get("TRIM_PITCH_CD", 0) / 100):
        setpoint = setpoint.noting(f"on the wing, DesPitch leaves out a pitch trim of {trim:.1f}°")
    return setpoint


def _stick_setpoint(setpoint: Series, places: Keys, flight: Flight) -> Series:
    """RollIn and PitchIn are the sticks, which only some modes take for angles."""
    since = flight.records.table("MODE", ()).places[: len(flight.modes)]
    latest = since.searchsorted(places)
    known, navigated = (
        np.isin(["", *flight.modes], names)[latest] for names in (_BY_STICKS, _BY_NAVIGATION)
    )
    demanded, stamps = flight.records.numbers("NTUN", "DRol", "DPit"), flight.clock.stamps("NTUN")
    if demanded is not None and stamps is not None and setpoint.stamps is not None:
        logged = flight.records.table("NTUN", ()).places
        rows = nearest(logged, places)[0]
        navigated &= np.abs(stamps[rows] - setpoint.stamps) <= _NAVIGATION_REACH_NS
        if navigated.any():
            values = setpoint.values.copy()
            values[navigated, :YAW], known = demanded[rows[navigated]], known | navigated
            setpoint = replace(setpoint, values=values).noting(
                f"in {np.count_nonzero(navigated):,} rows that navigation flies, roll and pitch "
                "are DRol and DPit of NTUN"
            )
    return replace(
        setpoint, unusable={"stick inputs, outside the modes that take them for angles": ~known}
    )


def _mount_setpoint(setpoint: Series, table: Table) -> Series:
    """A mount is given its yaw either from north or from the nose, and logs NaN for the other."""
    if (yaws := picked(table.columns, _MOUNT_YAWS)) is None:
        return setpoint
    values, from_nose = setpoint.values.copy(), np.isnan(setpoint.values[:, YAW])
    values[from_nose, YAW] = yaws[from_nose] @ (1, 1, -1)
    note = "where DYawE is not set, the yaw is DYawB from the vehicle's heading"
    return replace(setpoint, values=values).noting(note) if from_nose.any() else setpoint


def _inertial(flight: Flight) -> Inertial:
    """Of the first IMU, in a log that has one."""
    table = _dated(flight, "IMU", (*_GYRO, *_ACCEL))
    _, table = next(_instances(table), ("", table))
    gyro, force = (picked(table.columns, each) for each in (_GYRO, _ACCEL))
    return Inertial(table.columns[_STAMPS], gyro, force, AXES, ("IMU",))


def _mend_tailsitter(found: dict[str, Series], flight: Flight) -> None:
    known = tailsitters.is_ardupilot_tailsitter(flight.parameters)
    if known is False or flight.vehicle not in ("Plane", None):
        return
    turn = tailsitters.ardupilot_turn(flight.parameters)
    bodies = [found[name] for name in _BODIES if name in found]
    force = flight.records.numbers("IMU", *_ACCEL) if known else None
    for name in [name for name in ("ATT", "ANG") if name in found]:
        rows = tailsitters.rows_in_view(
            found[name], turn, bodies, known=bool(known), specific_force=force
        )
        if rows.any():
            found[f"{name} as logged"] = tailsitters.as_logged(found[name], rows)
        for each in found.keys() & {name, f"{name} setpoint"}:
            found[each] = tailsitters.in_body_axes(found[each], rows, turn, "hover")
