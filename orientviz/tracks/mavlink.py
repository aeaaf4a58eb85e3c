"""The attitudes in MAVLink messages, for logs and live links alike.

All take FRD to NED, but for an ODOMETRY that names other frames.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from pymavlink.dialects.v20 import ardupilotmega as dialect

from orientviz.rotation.arrays import Floats

AXES = "ned/frd"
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


def are_display_offsets(quaternions: Floats) -> NDArray[np.bool_]:
    """(count, 4): which are a turn that shows a tailsitter level on the wing. Zeros mean none."""
    lengths = np.linalg.norm(quaternions, axis=1)
    return np.asarray(
        (lengths >= _SHORTEST) & (lengths <= _LONGEST) & quaternions[:, 1:].any(axis=1)
    )
