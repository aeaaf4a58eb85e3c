"""PX4's log before ULog. Angles are radians, and a TIME message dates all that follow it."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import partial

import numpy as np

from orientviz.tracks.readers.autopilots import modes, placeholders
from orientviz.tracks.readers.autopilots.airframes import MAV_TYPES
from orientviz.tracks.readers.autopilots.locations import Locator, Readings, from_first
from orientviz.tracks.readers.autopilots.series import (
    AXES,
    QUATERNION,
    RADIANS,
    Keys,
    Series,
    picked,
    stamps_from,
)
from orientviz.tracks.readers.dataflash import channels, units
from orientviz.tracks.readers.dataflash.flight import parameters_of
from orientviz.tracks.readers.dataflash.records import Records, Table
from orientviz.tracks.recording.contents import Contents, RateLoop
from orientviz.tracks.recording.positions import north_and_east
from orientviz.tracks.source import Source
from orientviz.tracks.track import NO_TIME, Stamps

_SIGNATURES = (
    ("TIME", "StartTime"),
    ("ATT", "RollRate"),
    ("ATT", "qw"),
    ("ATSP", "RollSP"),
    ("IMU", "GyroX"),
)
_Q, _QUAT = ("qw", "qx", "qy", "qz"), ("QuatW", "QuatX", "QuatY", "QuatZ")
_RPY = ("Roll", "Pitch", "Yaw")
# Best first, each with its choices of columns. Some estimators leave ATT's quaternion at zero,
# and fixed-wing controllers leave that of ATSP as it was.
_MESSAGES = {
    "ATT": (_Q, _RPY),
    "ATSP": (("RollSP", "PitchSP", "YawSP"), _Q),
    "MOCP": (_QUAT,),
    "VISN": (_QUAT,),
    "VICN": (_RPY,),
}
_GYRO, _ACCEL = ("GyroX", "GyroY", "GyroZ"), ("AccX", "AccY", "AccZ")
_MAIN_STATES = modes.numbered(
    "Manual, Altitude, Position, Mission, Hold, Return, Acro, Offboard, Stabilized, Rattitude,"
    "Takeoff, Land, Follow Target"
)
_NAVIGATION_STATES = modes.numbered(
    "Manual, Altitude, Position, Mission, Hold, Return, RC Recovery, Return to Ground Station,"
    "Land on Engine Failure, Land on GPS Failure, Acro, , Descend, Termination, Offboard,"
    "Stabilized, Rattitude, Takeoff, Land, Follow Target"
)
_ARMED_STATES = (2, 3)  # the second with an error


def wrote(records: Records) -> bool:
    return any(records.has(*signature) for signature in _SIGNATURES)


def add(source: Source, records: Records) -> None:
    clock, found = records.table("TIME"), {}
    for name, choices in _MESSAGES.items():
        table = records.table(name)
        stamps = _stamps(table, clock)
        timed = "with no time" if stamps is None else "by the TIME before each"
        present = [
            Series(stamps, values, form, (f"{', '.join(names)}{unit}, {timed}",))
            for names in choices
            for form, unit in [(QUATERNION, "") if len(names) == 4 else (RADIANS, " in radians")]
            if (values := picked(table.columns, names)) is not None
        ]
        if present:
            filled = (each for each in present if each.values.any() and each.sound.mean() > 0.9)
            found[name] = next(filled, present[-1] if name == "ATT" else present[0])
    if "ATT" in found and "ATSP" in found and (setpoint := found["ATSP"]).form == RADIANS:
        actual = placeholders.angles_at(found["ATT"], setpoint)
        rows = placeholders.unheeded_zeros(setpoint.values[:, 2], actual[:, 2])
        why = "YawSP is a placeholder 0"
        found["ATSP"] = placeholders.following(setpoint, placeholders.YAW, rows, actual, why)
    locator = Locator(partial(_levels, records), partial(_heights, records))
    for name, series in found.items():
        locate = None if name == "ATSP" else partial(locator.at, records.table(name, ()).places)
        replace(series, locate=locate).offer(source, name)
    source.contents = partial(_contents, records, found)
    imu = records.table("IMU", (*_GYRO, *_ACCEL))
    gyro, stamps = picked(imu.columns, _GYRO), _stamps(imu, clock)
    if gyro is not None and stamps is not None:
        source.add_inertial(stamps, gyro, picked(imu.columns, _ACCEL), AXES, "IMU")


def _stamps(table: Table, clock: Table) -> Stamps | None:
    if (ticks := picked(clock.columns, ("StartTime",))) is None:
        return None
    latest = np.searchsorted(clock.places, table.places) - 1
    return np.where(latest >= 0, stamps_from(ticks[:, 0], 1000)[latest], NO_TIME)


def _stamps_or_rows(records: Records, name: str) -> Stamps:
    table = records.table(name, ())
    stamps = _stamps(table, records.table("TIME"))
    return records.rows_before("ATT", name) if stamps is None else stamps


@np.errstate(all="ignore")
def _contents(records: Records, tracks: Mapping[str, Series]) -> Contents:
    contents, stamps = (
        Contents(events=modes.in_order(_events(records)), on_board=True),
        partial(_stamps_or_rows, records),
    )
    channels.offer(contents, records, units.Units(records, units.SDLOG2), stamps, lambda _: "")
    contents.vehicle = MAV_TYPES.get(int(parameters_of(records).get("MAV_TYPE", 0)), (None,))[0]
    contents.unheld_modes = modes.unheld(modes.PX4, {}, contents.vehicle)
    contents.estimates = ["ATT"] if "ATT" in tracks else []
    if tracks.keys() >= {"ATT", "ATSP"} and tracks["ATSP"].usable.any():
        contents.setpoints["ATT"] = "ATSP"
    loops = (RateLoop(each.lower(), f"ARSP.{each}RateSP", f"ATT.{each}Rate") for each in _RPY)
    contents.rate_loops = [loop for loop in loops if contents.channels.keys() >= set(loop[1:])]
    return contents


def _events(records: Records) -> Iterator[modes.Placed]:
    def states(*choices: tuple[str, str]) -> Iterator[tuple[Keys, Stamps, Keys]]:
        """Of the first message and column that the log has."""
        for name, column in choices:
            if (values := records.numbers(name, column)) is not None:
                stamps, numbers = _stamps_or_rows(records, name), values[:, 0]
                rows = (stamps != NO_TIME) & (numbers >= 0) & (numbers < 256)
                yield records.table(name, ()).places[rows], stamps[rows], numbers[rows].astype(int)
                return

    # NavState, which failsafes change too, was numbered otherwise while ArmS was called ArmState.
    navigation = records.has("STAT", "NavState", "ArmS")
    column, names = ("NavState", _NAVIGATION_STATES) if navigation else ("MainState", _MAIN_STATES)
    for found in states(("STAT", column)):
        yield from modes.switches(*found, lambda number: names.get(number, f"Mode {number}"))
    for places, stamps, numbers in states(("STAT", "ArmS"), ("STAT", "ArmState")):
        yield from modes.arming(places, stamps, np.isin(numbers, _ARMED_STATES))
    for places, stamps, landed in states(("LAND", "Landed"), ("STAT", "Landed")):
        yield from modes.flying(places, stamps, landed == 0)


def _readings(records: Records, name: str, *columns: str) -> Iterator[Readings]:
    """If the log has time and those columns, and they are not all zero."""
    table, values = records.table(name, ()), records.numbers(name, *columns)
    stamps = _stamps(table, records.table("TIME"))
    if values is not None and stamps is not None and np.nan_to_num(values).any():
        yield Readings(stamps, table.places, values)


def _levels(records: Records) -> Iterator[Readings]:
    for found in _readings(records, "LPOS", "X", "Y"):
        yield found._replace(values=from_first(found.values))
    for name in ("GPOS", "GPS"):
        for found in _readings(records, name, "Lat", "Lon"):
            yield found._replace(values=north_and_east(*found.values.T))


def _heights(records: Records) -> Iterator[Readings]:
    for name, column, sign in (("LPOS", "Z", -1), ("GPOS", "Alt", 1), ("SENS", "BaroAlt", 1)):
        for found in _readings(records, name, column):
            yield found._replace(values=sign * from_first(found.values))
