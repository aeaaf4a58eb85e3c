"""The attitudes in MAVLink messages, for logs and live links alike.

All take FRD to NED, but for an ODOMETRY that names other frames.
"""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from pymavlink.dialects.v20 import ardupilotmega as dialect

from orientviz.rotation import Rotation
from orientviz.rotation.arrays import Floats

AXES = "ned/frd"
_NANOSECONDS = {"time_boot_ms": 10**6, "time_usec": 10**3, "usec": 10**3}
_LATEST_STAMP_NS = 4 * 10**18
_SHORTEST, _LONGEST = 0.5, 2  # of a quaternion that is meant as a rotation


class Message(NamedTuple):
    form: str
    fields: tuple[str, ...]
    clock: str | None = None


_ANGLES, _Q = ("px4:rpy", ("roll", "pitch", "yaw")), ("px4:quat", ("q",))
# Best first.
MESSAGES = {
    "ATTITUDE": Message(*_ANGLES, "time_boot_ms"),
    "ATTITUDE_QUATERNION": Message("px4:quat", ("q1", "q2", "q3", "q4"), "time_boot_ms"),
    "ATTITUDE_TARGET": Message(*_Q, "time_boot_ms"),
    "AHRS2": Message(*_ANGLES),
    "AHRS3": Message(*_ANGLES),
    "SIMSTATE": Message(*_ANGLES),
    "ODOMETRY": Message(*_Q, "time_usec"),
    "VISION_POSITION_ESTIMATE": Message(*_ANGLES, "usec"),
    "GLOBAL_VISION_POSITION_ESTIMATE": Message(*_ANGLES, "usec"),
}
IDS = {getattr(dialect, f"MAVLINK_MSG_ID_{name}") for name in MESSAGES}


class Attitude(NamedTuple):
    message: str
    sender: tuple[int, int]
    stamp_ns: int | None
    form: str
    values: list[float]


def new_parser() -> Any:
    """It has no link to write to, so it cannot send."""
    parser = dialect.MAVLink(None)
    parser.robust_parsing = True
    return parser


def attitude_in(message: Any) -> Attitude | None:
    """Turned for display, if the sender asks for that."""
    name = message.get_type()
    if name not in MESSAGES:
        return None
    form, fields, clock = MESSAGES[name]
    values = list(message.q) if fields == ("q",) else [getattr(message, field) for field in fields]
    if (offset := display_offset(message)) and _is_rotation(values):
        sent, turn = (Rotation.from_quaternion(each, order="wxyz") for each in (values, offset))
        values = (sent @ turn).as_quaternion(order="wxyz").tolist()
    stamp = min(getattr(message, clock) * _NANOSECONDS[clock], _LATEST_STAMP_NS) if clock else None
    sender = message.get_srcSystem(), message.get_srcComponent()
    return Attitude(name, sender, stamp, form, values)


def display_offset(message: Any) -> list[float] | None:
    """A turn about the body's axes, which shows a tailsitter level on the wing. Zeros mean none."""
    offset = list(getattr(message, "repr_offset_q", ()))
    return offset if offset and are_display_offsets(np.array([offset]))[0] else None


def are_display_offsets(quaternions: Floats) -> NDArray[np.bool_]:
    """(count, 4): which are a turn."""
    lengths = np.linalg.norm(quaternions, axis=1)
    return np.asarray(
        (lengths >= _SHORTEST) & (lengths <= _LONGEST) & quaternions[:, 1:].any(axis=1)
    )


def _is_rotation(quaternion: list[float]) -> bool:
    return _SHORTEST <= math.hypot(*quaternion) <= _LONGEST
