"""The flight modes of each firmware, and events from the rows at which a state changes."""

import re
from collections.abc import Callable, Iterable, Mapping

import numpy as np

from orientviz.tracks.readers.autopilots.resets import changes
from orientviz.tracks.readers.autopilots.series import Keys
from orientviz.tracks.recording.contents import (
    ARMED,
    ARMING,
    DISARMED,
    LANDING,
    MODE,
    TAKEOFF,
    Stamped,
)
from orientviz.tracks.track import Rows, Stamps

PX4 = "PX4"
TOOK_OFF, LANDED = "Takeoff", "Landed"
Placed = tuple[int, Stamped]  # an event after its place in the file
_STATES = {MODE: MODE, ARMING: ARMING, TAKEOFF: TAKEOFF, LANDING: TAKEOFF}  # what each kind sets


def numbered(names: str, first: int = 0) -> dict[int, str]:
    """From names between commas. An empty one is a number that is not in use."""
    return {at: name for at, name in enumerate(map(str.strip, names.split(",")), first) if name}


_ARDUPILOT = {
    "Copter": numbered(
        "Stabilize, Acro, Alt Hold, Auto, Guided, Loiter, RTL, Circle, Position, Land, OF Loiter,"
        "Drift, , Sport, Flip, AutoTune, PosHold, Brake, Throw, Avoid ADSB, Guided NoGPS,"
        "Smart RTL, FlowHold, Follow, ZigZag, SystemID, Autorotate, Auto RTL, Turtle"
    ),
    "Plane": numbered(
        "Manual, Circle, Stabilize, Training, Acro, FBWA, FBWB, Cruise, AutoTune, , Auto, RTL,"
        "Loiter, Takeoff, Avoid ADSB, Guided, Initialising, QStabilize, QHover, QLoiter, QLand,"
        "QRTL, QAutoTune, QAcro, Thermal, Loiter to QLand, AutoLand"
    ),
    "Rover": numbered(
        "Manual, Acro, Learning, Steering, Hold, Loiter, Follow, Simple, Dock, Circle, Auto, RTL,"
        "Smart RTL, , , Guided, Initialising"
    ),
    "Sub": numbered("Stabilize, Acro, Alt Hold, Auto, Guided, , , Circle, , Surface")
    | numbered("PosHold, , , Manual, Motor Detect, SurfTrak", 16),
    "Tracker": numbered("Manual, Stop, Scan, Servo Test, Guided")
    | {10: "Auto", 16: "Initialising"},
    "Blimp": numbered("Land, Manual, Velocity, Loiter, RTL, Auto"),
}
# A heartbeat's custom_mode has PX4's main mode in its third byte, and a submode in its fourth.
_PX4_MAIN = numbered(
    "Manual, Altitude, Position, Auto, Acro, Offboard, Stabilized, Rattitude, Simple, Termination,"
    "Altitude Cruise",
    1,
)
_PX4_SUBMODES = {
    3: numbered("Orbit, Position Slow", 1),
    4: numbered(
        "Ready, Takeoff, Hold, Mission, Return, Land, Return to Ground Station, Follow Target,"
        "Precision Land, VTOL Takeoff",
        1,
    ),
}
_UNHELD = {
    "Copter": {"Throw", "Turtle"},
    "Plane": {"Manual", "Stabilize", "Training", "Acro", "Initialising"},
    "Rover": {"Initialising"},
    "Sub": {"Manual", "Motor Detect"},
    "Tracker": {"Manual", "Stop", "Servo Test", "Initialising"},
    PX4: {"Acro", "Rattitude", "Termination"},
}
_RATE_LOOP_ONLY = 2  # a bit of ACRO_OPTIONS
_SPELLINGS = {"flybywirea": "FBWA", "flybywireb": "FBWB", "hybrid": "PosHold"}


def mode_name(firmware: str | None, number: int) -> str:
    if firmware == PX4:
        main, submode = number >> 16 & 255, number >> 24
        name = _PX4_SUBMODES.get(main, {}).get(submode) or _PX4_MAIN.get(main)
    else:
        name = _ARDUPILOT.get(firmware or "", {}).get(number)
    return name or f"Mode {number}"


def respelled(firmware: str | None, text: str) -> str:
    """Ground stations write a mode as ALT_HOLD or AltHold, and as a number if they know none."""
    if re.fullmatch(r"\d{1,3}", text, re.ASCII):
        return mode_name(firmware, int(text))
    return _BY_LETTERS.get(_letters(text), text)


def _letters(text: str) -> str:
    return re.sub("[ _]", "", text).lower()


_BY_LETTERS = _SPELLINGS | {
    _letters(name): name for names in _ARDUPILOT.values() for name in names.values()
}


def unheld(firmware: str | None, parameters: Mapping[str, float], vehicle: str | None) -> set[str]:
    """A copter's Acro integrates the sticks to an attitude, and holds it unless told not to."""
    found = set(_UNHELD.get(firmware or "", ()))
    if firmware == "Copter" and (
        int(parameters.get("ACRO_OPTIONS", 0)) & _RATE_LOOP_ONLY or parameters.get("H_FLYBAR_MODE")
    ):
        found.add("Acro")
    if firmware == PX4 and vehicle in ("plane", "VTOL plane"):
        found.add("Manual")
    return found


def switches(
    places: Keys, stamps: Stamps, numbers: Keys, name: Callable[[int], str]
) -> list[Placed]:
    rows = np.flatnonzero(changes(numbers) | (np.arange(len(numbers)) == 0))
    return _placed(places[rows], stamps[rows], [(MODE, name(at)) for at in numbers[rows].tolist()])


def arming(places: Keys, stamps: Stamps, armed: Rows) -> list[Placed]:
    """The first state is told if it is armed, or if it never is."""
    rows = np.diff(armed, prepend=not armed.any())
    told = [(ARMING, ARMED if each else DISARMED) for each in armed[rows]]
    return _placed(places[rows], stamps[rows], told)


def flying(places: Keys, stamps: Stamps, airborne: Rows) -> list[Placed]:
    """A log that starts in the air shows no takeoff."""
    rows = changes(airborne)
    told = [(TAKEOFF, TOOK_OFF) if each else (LANDING, LANDED) for each in airborne[rows]]
    return _placed(places[rows], stamps[rows], told)


def _placed(places: Keys, stamps: Stamps, told: list[tuple[str, str]]) -> list[Placed]:
    rows = zip(places.tolist(), stamps.tolist(), told, strict=True)
    return [(place, Stamped(stamp, *what)) for place, stamp, what in rows]


def in_order(events: Iterable[Placed]) -> list[Stamped]:
    """Without repeats: a mode, arming or landing may be logged again, and in several ways."""
    found, latest = [], dict[str, str]()
    for _, event in sorted(events, key=lambda each: each[0]):
        if state := _STATES.get(event.kind):
            if latest.get(state) == event.text:
                continue
            latest[state] = event.text
            if event.text == ARMED and latest.get(TAKEOFF) == TOOK_OFF:
                del latest[TAKEOFF]  # it was disarmed with no landing logged
        found.append(event)
    return found
