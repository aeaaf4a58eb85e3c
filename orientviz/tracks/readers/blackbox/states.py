"""A flight's modes, arming and failsafes in words, and the kind of vehicle that flew it."""

from collections.abc import Iterator

import numpy as np

from orientviz.tracks.readers.blackbox.columns import Others
from orientviz.tracks.readers.blackbox.fields import Table
from orientviz.tracks.readers.blackbox.header import Flight
from orientviz.tracks.readers.blackbox.meanings import Meanings
from orientviz.tracks.recording.contents import (
    ARMED,
    ARMING,
    DISARMED,
    ERROR,
    MESSAGE,
    MODE,
    Stamped,
)
from orientviz.tracks.recording.vehicles import multicopter

Told = tuple[int, str, str]  # an event, in microseconds

ACRO = "Acro"
UNHELD_MODES = {ACRO, "Manual", "Turtle"}
_LEVELLED = {"Angle": 1, "Horizon": 2}
_LATE_BETAFLIGHT = {"Manual": 7, "Failsafe": 8, "GPS Rescue": 10, "Position Hold": 9}
# flightModeFlags holds the pilot's switches, whose bits move between versions. By firmware and
# the version since which they hold. The first that is set names the mode.
_SWITCHES: dict[tuple[str, tuple[int, ...]], dict[str, int]] = {
    ("Betaflight", (3,)): _LEVELLED,
    ("Betaflight", (3, 4)): {"Manual": 8, "Failsafe": 10, "GPS Rescue": 11, **_LEVELLED},
    ("Betaflight", (3, 5)): {
        "Turtle": 30,
        "Manual": 8,
        "Failsafe": 9,
        "GPS Rescue": 10,
        **_LEVELLED,
    },
    ("Betaflight", (4,)): {"Turtle": 27, "Manual": 5, "Failsafe": 6, "GPS Rescue": 7, **_LEVELLED},
    ("Betaflight", (4, 6)): _LEVELLED,  # builds made while the bits were moving
    ("Betaflight", (2025,)): {"Turtle": 30, **_LATE_BETAFLIGHT, "Altitude Hold": 4, **_LEVELLED},
    ("Betaflight", (2026, 6)): {"Turtle": 31, **_LATE_BETAFLIGHT, "Altitude Hold": 4, **_LEVELLED},
    ("Cleanflight", (2,)): _LEVELLED,
    ("EmuFlight", (0,)): _LEVELLED,
    ("Rotorflight", (0,)): _LEVELLED,
    ("INAV", (2,)): {
        "Failsafe": 18,
        "Manual": 10,
        "Return to Home": 8,
        "Mission": 19,
        "Position Hold": 9,
        "Altitude Hold": 3,
        **_LEVELLED,
    },
}
# Later INAV also logs the modes that are really in force.
_ACTIVE_FIELD = "activeFlightModeFlags"
_ACTIVE = {
    "Turtle": 15,
    "Failsafe": 9,
    "Manual": 8,
    "Launch": 7,
    "Autoland": 18,
    "Return to Home": 4,
    "Mission": 11,
    "Position Hold": 5,
    "Course Hold": 12,
    "Altitude Hold": 3,
    "Angle": 0,
    "Horizon": 1,
    "Angle Hold": 17,
}
_LOST, _LANDING, _LANDED = "signal lost", "landing", "motors stopped"
_WAITING, _RECOVERED = "waiting for the signal", "signal recovered"
_PHASES = dict(enumerate((_LOST, _LANDING, _LANDED, _WAITING, _RECOVERED, "GPS Rescue"), 1))
_INAV_PHASES = dict(
    enumerate((_LOST, "no action", "returning home", _LANDING, _LANDED, _WAITING, _RECOVERED), 1)
)
_ARMING_BEEP, _DISARMING, _IMU_FAILURE = 0, 15, 40  # types of event
_REASONS = (
    *("an arming check", "failsafe", "the throttle timeout", "the sticks", "the switch"),
    *("crash protection", "runaway takeoff prevention", "GPS Rescue", "a serial command"),
    "the landing detector",
)
_INAV_REASONS = (
    *("", "the throttle timeout", "the sticks", "the 3D switch", "the switch", "the kill switch"),
    *("failsafe", "navigation", "the landing detector"),
)
_ALARMING = ("failsafe", "crash protection", "runaway takeoff prevention", "the kill switch")
_INAV_VEHICLES = {19: "rover", 20: "boat", 17: "plane", 4: "plane"}  # by bit of stateFlags


def events(
    flight: Flight, meanings: Meanings, slow: Table, told: Others | None, span: tuple[int, int]
) -> list[Stamped]:
    """`told` has the event frames, and `span` the flight's first and last microsecond."""
    happened = (
        [*zip(told.microseconds.tolist(), *told.values.tolist(), strict=True)] if told else []
    )
    found = [
        *_modes(meanings, slow),
        *_arming(flight, meanings, slow, happened, span),
        *_failsafes(meanings, slow),
    ]
    if meanings.firmware == "INAV":
        found += [(at, ERROR, "IMU failure") for at, kind, _ in happened if kind == _IMU_FAILURE]
    return [Stamped(1000 * at, *words) for at, *words in sorted(found, key=lambda each: each[0])]


def _changes(slow: Table, field: str) -> list[tuple[int, int]]:
    values = np.nan_to_num(slow.counts.get(field, np.empty(0))).astype(np.int64)
    rows = np.flatnonzero(np.diff(values, prepend=-1))
    return list(zip(slow.microseconds[rows].tolist(), values[rows].tolist(), strict=True))


def _switches(meanings: Meanings) -> dict[str, int]:
    known = [
        bits
        for (firmware, version), bits in _SWITCHES.items()
        if meanings.firmware == firmware and meanings.version >= version
    ]
    return known[-1] if known else {}


def _modes(meanings: Meanings, slow: Table) -> Iterator[Told]:
    is_active = meanings.firmware == "INAV" and _ACTIVE_FIELD in slow.counts
    field, bits = (
        (_ACTIVE_FIELD, _ACTIVE) if is_active else ("flightModeFlags", _switches(meanings))
    )
    last = None
    for at, flags in _changes(slow, field) if bits else ():
        if (name := next((name for name, bit in bits.items() if flags >> bit & 1), ACRO)) != last:
            yield at, MODE, name
        last = name


def _arming(
    flight: Flight,
    meanings: Meanings,
    slow: Table,
    happened: list[tuple[int, int, int]],
    span: tuple[int, int],
) -> Iterator[Told]:
    """The arming switch is the first of the flags. One armed by its sticks still beeps."""
    switch = [
        (at, flags & 1) for at, flags in _changes(slow, "flightModeFlags") if _switches(meanings)
    ]
    beeped = any(kind == _ARMING_BEEP for _, kind, _ in happened)
    start = next((at for at, on in switch if on), span[0] if beeped else None)
    if start is None:
        return
    yield start, ARMING, ARMED
    is_inav = meanings.firmware == "INAV"
    ends = [(at, why) for at, kind, why in happened if kind == _DISARMING]
    ends += [(span[1], flight.disarm_reason)] if flight.disarm_reason else []
    if not ends and switch and any(on for _, on in switch) and not switch[-1][1]:
        last_on = max(row for row, (_, on) in enumerate(switch) if on)
        ends = [(switch[last_on + 1][0], -1)]
    for at, why in ends[-1:]:
        yield at, ARMING, DISARMED
        if reason := dict(enumerate(_INAV_REASONS if is_inav else _REASONS)).get(why):
            yield at, ERROR if reason in _ALARMING else MESSAGE, f"Disarmed by {reason}"


def _failsafes(meanings: Meanings, slow: Table) -> Iterator[Told]:
    phases = _INAV_PHASES if meanings.firmware == "INAV" else _PHASES
    for at, phase in _changes(slow, "failsafePhase"):
        if phase:
            text = phases.get(phase, f"phase {phase}")
            yield at, MESSAGE if text == _RECOVERED else ERROR, f"Failsafe: {text}"
    for at, received in _changes(slow, "rxSignalReceived")[1:]:
        yield (at, MESSAGE, "Radio signal back") if received else (at, ERROR, "Radio signal lost")


def vehicle(meanings: Meanings, slow: Table, motors: int) -> str | None:
    if meanings.firmware == "Rotorflight":
        return "helicopter"
    if meanings.firmware == "INAV":
        for _, flags in _changes(slow, "stateFlags")[:1]:
            if kinds := [kind for bit, kind in _INAV_VEHICLES.items() if flags >> bit & 1]:
                return kinds[0]
    return multicopter(motors) if motors >= 3 else None
