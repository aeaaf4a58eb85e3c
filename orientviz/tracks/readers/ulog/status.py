"""What PX4's status topics say in words. Bags of px4_msgs hold the same topics."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

import numpy as np

from orientviz.tracks.readers.autopilots import modes
from orientviz.tracks.readers.autopilots.series import Columns
from orientviz.tracks.recording.contents import (
    ERROR,
    MESSAGE,
    MODE,
    Stamped,
)
from orientviz.tracks.track import Rows, Stamps

_MODES = {
    0: "Manual",
    1: "Altitude",
    2: "Position",
    3: "Mission",
    4: "Hold",
    5: "Return",
    10: "Acro",
    12: "Descend",
    13: "Termination",
    14: "Offboard",
    15: "Stabilized",
    17: "Takeoff",
    18: "Land",
    19: "Follow Target",
    20: "Precision Land",
    21: "Orbit",
    22: "VTOL Takeoff",
}
_MODES_UNTIL_1_13 = {
    6: "RC Recovery",
    7: "Return to Ground Station",
    8: "Land (engine failure)",
    9: "Land (GPS failure)",
    11: "Land",
    16: "Rattitude",
}
_MODES_SINCE_1_14 = {6: "Position Slow", 8: "Altitude Cruise"} | {
    22 + number: f"External {number}" for number in range(1, 9)
}
_SINCE_1_14 = "nav_state_user_intention"  # a field by which to know it, whatever a fork is called
_WINGED_MANUAL = "Manual (fixed-wing)"  # of a VTOL, whose Manual is stabilized while it hovers
_MANUAL_IS_DIRECT = ("plane", "rover", "boat", "submarine", "airship")
_ARMED_STATE, _FIXED_WING = 2, 2
_DETECTED = {
    "fd_roll": "roll is beyond its limit",
    "fd_pitch": "pitch is beyond its limit",
    "fd_alt": "altitude is beyond its limit",
    "fd_ext": "the external trigger fired",
    "fd_arm_escs": "not every ESC armed",  # the bits of later ones differ between versions
    "fd_high_wind": "high wind",
    "fd_battery": "battery failure",
    "fd_imbalanced_prop": "imbalanced propeller",
    "fd_motor": "motor failure",
}
_STEADY_BITS = 5
# Flags that are news whenever they are set.
_ALARMS = {
    "vehicle_status": {"failsafe": "Failsafe", "engine_failure": "Engine failure"},
    "failure_detector_status": {key: f"Failure detector: {why}" for key, why in _DETECTED.items()},
    "actuator_armed": {
        "manual_lockdown": "Kill switch engaged",
        "kill": "Kill switch engaged",
        "force_failsafe": "Flight terminated",
        "termination": "Flight terminated",
    },
}
# Flags that may stay set through a healthy flight, and are news only if they rise while armed.
_LOSSES = {
    "vehicle_status": {
        "rc_signal_lost": "Manual control lost",
        "data_link_lost": "Ground station link lost",
        "gcs_connection_lost": "Ground station link lost",
        "mission_failure": "Mission failure",
        "geofence_violated": "Geofence breached",
    },
    "failsafe_flags": {
        "manual_control_signal_lost": "Manual control lost",
        "angular_velocity_invalid": "Angular velocity estimate lost",
        "attitude_invalid": "Attitude estimate lost",
        "local_altitude_invalid": "Altitude estimate lost",
        "local_position_invalid": "Position estimate lost",
        "battery_warning": "Battery low",
        "battery_low_remaining_time": "Little flight time left in the battery",
        "battery_unhealthy": "Battery unhealthy",
        "geofence_breached": "Geofence breached",
        "primary_geofence_breached": "Geofence breached",
        "mission_failure": "Mission failure",
        "vtol_fixed_wing_system_failure": "Fixed-wing flight failed (quad-chute)",
        "wind_limit_exceeded": "Wind limit exceeded",
        "flight_time_limit_exceeded": "Flight time limit exceeded",
    },
    "vehicle_land_detected": {"freefall": "Free fall detected"},
}
TOPICS = {*_ALARMS, *_LOSSES, "vehicle_control_mode"}


class Timed(NamedTuple):
    stamps: Stamps
    columns: Columns


def events(topics: Mapping[str, Timed]) -> list[Stamped]:
    found = [Stamped(stamp, MODE, name) for stamp, name in _modes(topics)]
    if armed := _armed(topics):
        found += [event for _, event in modes.arming(armed[0], *armed)]
    if landed := _flag(topics, "vehicle_land_detected", "landed"):
        found += [event for _, event in modes.flying(landed[0], landed[0], ~landed[1])]
    return [*found, *_transitions(topics), *_failures(topics)]


def unheld_modes(topics: Mapping[str, Timed], vehicle: str | None) -> set[str]:
    """With those in which the log shows the attitude controller off, as Offboard may have it."""
    found = {
        "Acro",
        "Rattitude",
        "Termination",
        _WINGED_MANUAL,
        *["Manual"] * (vehicle in _MANUAL_IS_DIRECT),
    }
    control = _flag(topics, "vehicle_control_mode", "flag_control_attitude_enabled")
    if control and (flown := _modes(topics)):
        starts, names = map(np.array, zip(*flown, strict=True))
        names = _as_of(starts, names, control[0])
        found |= {str(name) for name in set(names) if control[1][names == name].mean() < 0.5}
    return found


def _modes(topics: Mapping[str, Timed]) -> list[tuple[int, str]]:
    if (status := topics.get("vehicle_status")) is None or "nav_state" not in status.columns:
        return []
    names = _MODES | (_MODES_SINCE_1_14 if _SINCE_1_14 in status.columns else _MODES_UNTIL_1_13)
    names[-1] = _WINGED_MANUAL
    states = np.nan_to_num(status.columns["nav_state"]).clip(0, 255).astype(int)
    states[(states == 0) & _on_wings(status)] = -1
    return [
        (int(status.stamps[at]), names.get(states[at], f"Mode {states[at]}"))
        for at in _changes(states, -2)
    ]


def _on_wings(status: Timed) -> Rows:
    """Where a VTOL flies as a plane."""
    never, columns = np.zeros(len(status.stamps), dtype=bool), status.columns
    if "is_rotary_wing" in columns:
        winged = columns["is_rotary_wing"] == 0
    else:
        winged = columns.get("vehicle_type", never) == _FIXED_WING
    return np.asarray(winged & (columns.get("is_vtol", never) != 0))


def _transitions(topics: Mapping[str, Timed]) -> Iterator[Stamped]:
    if status := topics.get("vehicle_status"):
        winged = _on_wings(status)
        for at in _changes(winged, winged[0]):
            text = "Flying as a plane" if winged[at] else "Flying as a multicopter"
            yield Stamped(int(status.stamps[at]), MESSAGE, text)


def _failures(topics: Mapping[str, Timed]) -> Iterator[Stamped]:
    armed = _armed(topics)
    for table in (_ALARMS, _LOSSES):
        for topic, texts in table.items():
            for field, text in texts.items():
                if (flag := _flag(topics, topic, field)) is None:
                    continue
                stamps, raised = flag
                rows = _changes(raised, table is _LOSSES)
                stamps = stamps[rows][raised[rows]]
                if table is _LOSSES and armed:
                    stamps = stamps[_as_of(*armed, stamps)]
                yield from (Stamped(stamp, ERROR, text) for stamp in stamps.tolist())


def _armed(topics: Mapping[str, Timed]) -> tuple[Stamps, Rows] | None:
    if (status := topics.get("vehicle_status")) and "arming_state" in status.columns:
        return status.stamps, status.columns["arming_state"] == _ARMED_STATE
    return _flag(topics, "actuator_armed", "armed")


def _flag(topics: Mapping[str, Timed], topic: str, field: str) -> tuple[Stamps, Rows] | None:
    if found := topics.get(topic):
        return (found.stamps, found.columns[field] != 0) if field in found.columns else None
    # Before the failure detector had a topic, its flags were bits of the status.
    bits, status = list(_DETECTED)[:_STEADY_BITS], topics.get("vehicle_status")
    if field in bits and status and topic in status.columns:
        return status.stamps, status.columns[topic] // (1 << bits.index(field)) % 2 != 0
    return None


def _changes(values: np.ndarray, before: object) -> list[int]:
    return np.flatnonzero(values != np.append(np.array(before), values[:-1])).tolist()


def _as_of(stamps: Stamps, values: np.ndarray, wanted: Stamps) -> np.ndarray:
    return np.asarray(values[np.maximum(stamps.searchsorted(wanted, "right") - 1, 0)])
