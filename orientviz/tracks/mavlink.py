"""The attitudes in MAVLink messages, for logs and live links alike. All take FRD to NED."""

from typing import Any, NamedTuple

from pymavlink.dialects.v20 import ardupilotmega as dialect

AXES = "ned/frd"
_ANGLES = "px4:rpy", ("roll", "pitch", "yaw")
# Best first: each message's form, and the fields that hold it.
MESSAGES = {
    "ATTITUDE": _ANGLES,
    "ATTITUDE_QUATERNION": ("px4:quat", ("q1", "q2", "q3", "q4")),
    "ATTITUDE_TARGET": ("px4:quat", ("q",)),
    "AHRS2": _ANGLES,
    "AHRS3": _ANGLES,
    "SIMSTATE": _ANGLES,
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
    name = message.get_type()
    if name not in MESSAGES:
        return None
    form, fields = MESSAGES[name]
    values = list(message.q) if fields == ("q",) else [getattr(message, field) for field in fields]
    boot_ms = getattr(message, "time_boot_ms", None)
    sender = message.get_srcSystem(), message.get_srcComponent()
    return Attitude(name, sender, None if boot_ms is None else 1_000_000 * boot_ms, form, values)
