"""ArduPilot's modes, texts and numbered EV and ERR records, in words."""

import math
import re
from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from orientviz.tracks.readers.autopilots import modes
from orientviz.tracks.readers.autopilots.modes import LANDED, TOOK_OFF, Placed, numbered
from orientviz.tracks.readers.dataflash.flight import Flight
from orientviz.tracks.recording.contents import (
    ARMED,
    ARMING,
    DISARMED,
    ERROR,
    LANDING,
    MESSAGE,
    MODE,
    TAKEOFF,
    Stamped,
)

_STATES = {
    10: (ARMING, ARMED),
    11: (ARMING, DISARMED),
    16: (TAKEOFF, TOOK_OFF),
    18: (LANDING, LANDED),
    28: (TAKEOFF, TOOK_OFF),
}
_CLEARED_TO_ARM = [28, 10]  # Copter 3.1 may say that it is not landed just before it arms
_EVENTS = {
    **{8: "System time set", 15: "Auto-armed", 17: "Possibly landed", 19: "GPS lost"},
    **numbered(
        "Flip started, Flip ended, Flip exited, , Home set, Simple mode on, Simple mode off, ,"
        "Super simple mode on, AutoTune started, AutoTune off, AutoTune restarted,"
        "AutoTune succeeded, AutoTune failed, AutoTune reached a limit, AutoTune pilot testing,"
        "AutoTune gains saved, Trim saved, Waypoint saved, Mission cleared, Fence enabled,"
        "Fence disabled, Acro trainer off, Acro trainer levelling, Acro trainer limited,"
        "Gripper grabbed, Gripper released, , Parachute disabled, Parachute enabled,"
        "Parachute released, Landing gear deployed, Landing gear retracted,"
        "Motors emergency stopped, Motors emergency stop cleared, Motor interlock disabled,"
        "Motor interlock enabled, Rotor run-up complete, Rotor speed below critical,"
        "EKF altitude reset, Landing cancelled by the pilot, EKF yaw reset,"
        "ADS-B avoidance enabled, ADS-B avoidance disabled, Proximity avoidance enabled,"
        "Proximity avoidance disabled, Primary GPS changed, , , , ZigZag point A stored,"
        "ZigZag point B stored, Landing repositioned by the pilot, Standby enabled,"
        "Standby disabled",
        21,
    ),
    **numbered("Surfaced, Left the surface, On the bottom, Left the bottom", 163),
}
_SUBSYSTEMS = numbered(
    "Main loop, Radio, Compass, Optical flow, Radio failsafe, Battery failsafe, GPS failsafe,"
    "Ground station failsafe, Fence failsafe, Flight mode, GPS, Crash check, Flip, AutoTune,"
    "Parachute, EKF check, EKF failsafe, Barometer, CPU failsafe, ADS-B failsafe, Terrain,"
    "Navigation, Terrain failsafe, EKF primary, Thrust loss check, Sensor failsafe, Leak failsafe,"
    "Pilot input failsafe, Vibration failsafe, Internal error, Dead reckoning failsafe",
    1,
)
_FENCE, _FLIGHT_MODE, _EKF_PRIMARY = 9, 10, 24
_FENCES = {1: "altitude", 2: "circle", 4: "polygon", 8: "floor"}
_SENSOR = {1: "failed to initialise", 4: "unhealthy"}
_CODES = {
    1: {1: "inertial sensors late"},
    2: {2: "late frame"},
    3: _SENSOR | {2: "failed to read"},
    4: _SENSOR,
    11: _SENSOR | {2: "glitch"},
    12: {1: "crash detected", 2: "loss of control"},
    13: {2: "abandoned"},
    15: {2: "too low to release", 3: "not released as landed"},
    16: {2: "bad variance"},
    18: _SENSOR | {2: "glitch", 3: "bad depth"},
    21: {2: "data missing"},
    22: numbered(
        "failed to set the destination, RTL restarted, failed to start the circle,"
        "destination outside the fence, no rangefinder for RTL",
        2,
    ),
    25: {1: "possible loss of thrust"},
    26: {3: "bad depth"},
}
_CRASH_TEXT = re.compile(r"Crash(: Disarming| detected)|Potential Thrust Loss")


def events_of(flight: Flight) -> list[Stamped]:
    return modes.in_order([*_modes(flight), *_texts(flight), *_numbered(flight), *_states(flight)])


def _dated(flight: Flight, name: str) -> Iterator[tuple[int, int]]:
    """The place and stamp of each record."""
    places, stamps = flight.records.table(name, ()).places, flight.clock.stamps_or_rows(name)
    return zip(places.tolist(), stamps.tolist(), strict=True)


def _modes(flight: Flight) -> Iterator[Placed]:
    for (place, stamp), name in zip(_dated(flight, "MODE"), flight.modes, strict=False):
        if name:
            yield place, Stamped(stamp, MODE, name)


def _texts(flight: Flight) -> Iterator[Placed]:
    """MSG has no severity."""
    for (place, stamp), text in zip(_dated(flight, "MSG"), flight.texts, strict=False):
        if text.strip():
            yield place, Stamped(stamp, ERROR if _CRASH_TEXT.match(text) else MESSAGE, text)


def _numbered(flight: Flight) -> Iterator[Placed]:
    events = list(_bytes(flight, "EV", "Id"))
    for ((place, stamp), (number,)), (_, following) in pairwise([*events, ((0, 0), [])]):
        if [number, *following] == _CLEARED_TO_ARM:
            continue
        told = _STATES.get(number) or (MESSAGE, _EVENTS.get(number, f"Event {number}"))
        yield place, Stamped(stamp, *told)
    for (place, stamp), (subsystem, code) in _bytes(flight, "ERR", "Subsys", "ECode"):
        kind, what = _error(flight.vehicle, subsystem, code)
        name = _SUBSYSTEMS.get(subsystem, f"Subsystem {subsystem}")
        yield place, Stamped(stamp, kind, f"{name}: {what}")
    for (place, stamp), (armed,) in _bytes(flight, "ARM", "ArmState"):
        yield place, Stamped(stamp, ARMING, ARMED if armed else DISARMED)


def _bytes(flight: Flight, name: str, *columns: str) -> Iterator[tuple[tuple[int, int], list[int]]]:
    if (values := flight.records.numbers(name, *columns)) is not None:
        for dated, row in zip(_dated(flight, name), values.tolist(), strict=True):
            if all(0 <= each < 256 for each in row):
                yield dated, [int(each) for each in row]


def _error(firmware: str | None, subsystem: int, code: int) -> tuple[str, str]:
    """For some subsystems the code is a mode or a core, and its zero resolves nothing."""
    if subsystem == _FLIGHT_MODE:
        return ERROR, f"could not enter {modes.mode_name(firmware, code)}"
    if subsystem == _EKF_PRIMARY:
        return ERROR, f"changed to core {code}"
    if code == 0:
        return MESSAGE, "resolved"
    if subsystem == _FENCE and code < 2 * max(_FENCES):
        return (
            ERROR,
            f"{' and '.join(name for bit, name in _FENCES.items() if code & bit)} breached",
        )
    failsafe = code == 1 and _SUBSYSTEMS.get(subsystem, "").endswith("failsafe")
    return ERROR, _CODES.get(subsystem, {}).get(code, "triggered" if failsafe else f"code {code}")


def _states(flight: Flight) -> Iterator[Placed]:
    """A plane logs its state all the time. That lags, so it gives way to the first ARM."""
    records = flight.records
    first_arm = records.table("ARM", ()).places[:1].tolist() or [math.inf]
    for column, changes, until in (
        ("isFlying", modes.flying, math.inf),
        ("Armed", modes.arming, first_arm[0]),
    ):
        if (values := records.numbers("STAT", column)) is not None:
            places, stamps = records.table("STAT", ()).places, flight.clock.stamps_or_rows("STAT")
            known = np.isin(values[:, 0], (0, 1)) & (places < until)
            if (states := values[known, 0] == 1).any() or until == math.inf:
                yield from changes(places[known], stamps[known], states)
