"""A sender's attitudes and setpoints, by their time of arrival."""

from dataclasses import replace

import numpy as np
from pymavlink.dialects.v20 import ardupilotmega as dialect

from orientviz.rotation import Rotation
from orientviz.tracks import mavlink
from orientviz.tracks.readers.autopilots import placeholders, resets, tailsitters
from orientviz.tracks.readers.autopilots.placeholders import ROLL, YAW
from orientviz.tracks.readers.autopilots.series import DEGREES, Series
from orientviz.tracks.readers.tlog.packets import Stream
from orientviz.tracks.readers.tlog.senders import NAVIGATION, Sender
from orientviz.tracks.track import RESET, VIEW_CHANGE

_NAVIGATION = mavlink.Message(DEGREES, ("nav_roll", "nav_pitch", "nav_bearing"))
_ATTITUDE, _QUATERNION, _TARGET = "ATTITUDE", "ATTITUDE_QUATERNION", "ATTITUDE_TARGET"
BEST_FIRST = (*mavlink.MESSAGES, NAVIGATION, f"{_ATTITUDE} as logged", f"{_QUATERNION} as logged")
_FLOWN = (_ATTITUDE, _QUATERNION, _TARGET, NAVIGATION)  # these step when the estimate is reset
_BODIES = (_QUATERNION, "AHRS2", "AHRS3", "SIMSTATE")  # ArduPilot never changes their view
_ATTITUDE_IGNORED = 128  # in a target's type_mask
# ODOMETRY's axes, for each MAV_FRAME whose z is up. Those from 13 to 19 are no longer defined.
_WORLDS_UP, _BODY_FRD = {4: "enu", 15: "enu", 17: "enu", 19: "enu", 21: "nwu"}, 12
# By MAV_TYPE, the angles of ArduPilot's NAV_CONTROLLER_OUTPUT that are no part of an attitude.
_NO_ROLL, _COURSE = "nav_roll is a placeholder 0", "nav_bearing is a course over the ground"
_NOT_DESIRED = {
    **dict.fromkeys((dialect.MAV_TYPE_FIXED_WING, *range(19, 26)), ((YAW, _COURSE),)),  # and VTOL
    dialect.MAV_TYPE_GROUND_ROVER: ((ROLL, _NO_ROLL),),
    dialect.MAV_TYPE_SURFACE_BOAT: ((ROLL, _NO_ROLL),),
    dialect.MAV_TYPE_ANTENNA_TRACKER: ((ROLL, _NO_ROLL),),
}
_PLANES = {kind for kind, angles in _NOT_DESIRED.items() if (YAW, _COURSE) in angles}


def of(sender: Sender) -> dict[str, Series]:
    streams, spans, found = sender.streams, sender.resets(), {}
    for name in (name for name in BEST_FIRST if name in streams):
        stream = streams[name]
        counted = resets.changes(stream.numbers("reset_counter")[:, 0])
        marked = resets.rows_in_spans(stream.arrivals, spans) if name in _FLOWN else counted
        found[name] = _series(name, stream).marking(RESET, marked)
    if _QUATERNION in found:
        _show_offset(found, streams[_QUATERNION])
    navigation = found.pop(NAVIGATION, None)
    if not _mend_tailsitter(found, sender) and navigation and sender.is_ardupilot:
        found |= _navigation(navigation, found, sender)
    return found


def _series(name: str, stream: Stream) -> Series:
    message = mavlink.MESSAGES.get(name, _NAVIGATION)
    series = Series(stream.arrivals, stream.numbers(*message.fields), message.form)
    if name == _TARGET:
        ignored = stream.field("type_mask") & _ATTITUDE_IGNORED != 0
        return replace(series, unusable={"only rates to follow": ignored})
    if name == "ODOMETRY":
        frame, child = stream.field("frame_id"), stream.field("child_frame_id")
        commonest = np.bincount(frame).argmax()
        series = replace(series, unusable={"another frame_id": frame != commonest})
        if world := _WORLDS_UP.get(int(commonest)):
            axes = f"{world}/{'frd' if child[0] == _BODY_FRD else 'flu'}"
            return replace(series, axes=axes).noting(f"axes assumed to be {axes}, from its frames")
    return series


def _show_offset(found: dict[str, Series], stream: Stream) -> None:
    """ATTITUDE_QUATERNION comes turned for display. What was sent is offered beside it."""
    sent, offsets = found[_QUATERNION], stream.numbers("repr_offset_q")
    asked = mavlink.are_display_offsets(offsets)
    if not (count := np.count_nonzero(asked)):
        return
    offsets[~asked] = 1, 0, 0, 0
    turned = sent.rotation @ Rotation.from_quaternion(offsets, order="wxyz")
    shown = sent.with_rotations(asked & sent.sound, turned)
    switched = np.abs(np.diff(offsets, axis=0, prepend=offsets[:1])).max(axis=1) > 0
    found[_QUATERNION] = shown.marking(VIEW_CHANGE, switched).noting(
        f"{count:,} of {len(shown):,} rows are turned by repr_offset_q, as the sender asks"
    )
    unturned = f"the sender asks for a turn for display, which only {_QUATERNION} is given"
    found[f"{_QUATERNION} as logged"] = sent.noting(unturned)
    if _ATTITUDE in found:
        found[_ATTITUDE] = found[_ATTITUDE].noting(unturned)


def _mend_tailsitter(found: dict[str, Series], sender: Sender) -> bool:
    """Whether it is one of ArduPilot's, whose ATTITUDE changes view."""
    known = tailsitters.is_ardupilot_tailsitter(sender.parameters)
    may_be = sender.is_ardupilot is not False and sender.vehicle in (None, *_PLANES)
    if known is False or not may_be or _ATTITUDE not in found:
        return False
    turn = tailsitters.ardupilot_turn(sender.parameters)
    attitude, *bodies = (found[name] for name in (_ATTITUDE, *_BODIES) if name in found)
    rows = tailsitters.rows_in_view(attitude, turn, bodies, known=bool(known))
    if rows.any():
        found[f"{_ATTITUDE} as logged"] = tailsitters.as_logged(found[_ATTITUDE], rows)
        found[_ATTITUDE] = tailsitters.in_body_axes(found[_ATTITUDE], rows, turn, "hover")
    if (known or rows.any()) and _TARGET in found:  # only the hover controller sends it
        everywhere = np.ones(len(found[_TARGET]), dtype=bool)
        found[_TARGET] = tailsitters.in_body_axes(found[_TARGET], everywhere, turn, "hover")
    return bool(known or rows.any())


def _navigation(setpoint: Series, found: dict[str, Series], sender: Sender) -> dict[str, Series]:
    """Left out if it needs an attitude to make it whole, and there is none."""
    for axis, why in _NOT_DESIRED.get(sender.vehicle, ()):
        if _ATTITUDE not in found:
            return {}
        actual = placeholders.angles_at(found[_ATTITUDE], setpoint)
        rows = np.ones(len(setpoint), dtype=bool)
        setpoint = placeholders.following(setpoint, axis, rows, actual, why)
    return {NAVIGATION: setpoint}
