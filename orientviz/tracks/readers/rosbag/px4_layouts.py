"""px4_msgs in a bag that does not define them, as no .db3 before ROS 2 Iron does.

The fields moved between PX4's releases, but no two layouts of a type have the same length, and a
quaternion taken from the wrong place does not have unit length. The offsets are those of CDR, from
the history of px4_msgs since PX4 1.11.
"""

import math
import struct
from collections.abc import Container
from types import SimpleNamespace
from typing import NamedTuple

_ENCAPSULATION_BYTES = 4
_UNIT_TOLERANCE = 0.01


class _Layout(NamedTuple):
    lengths: Container[int]  # a writer may pad to a multiple of four
    fields: dict[str, tuple[str, int]]  # each one's format and offset


_POSITION = {"position": ("3f", 20)}
LAYOUTS = {
    "px4_msgs/msg/VehicleAttitude": [
        _Layout(range(49, 53), {"q": ("4f", 16), "quat_reset_counter": ("B", 48)}),
        _Layout(range(41, 45), {"q": ("4f", 8), "quat_reset_counter": ("B", 40)}),  # 1.11
    ],
    "px4_msgs/msg/VehicleOdometry": [
        _Layout(range(114, 117), {"pose_frame": ("B", 16), **_POSITION, "q": ("4f", 32)}),
        _Layout(
            range(260, 265), {"local_frame": ("B", 16), **_POSITION, "q": ("4f", 32)}
        ),  # up to 1.13
    ],
    "px4_msgs/msg/VehicleAttitudeSetpoint": [
        _Layout(range(40, 45), {"q_d": ("4f", 12)}),
        _Layout(range(54, 61), {"q_d": ("4f", 24)}),  # up to 1.15
    ],
    "px4_msgs/msg/SensorCombined": [
        _Layout(range(44, 49), {"gyro_rad": ("3f", 8), "accelerometer_m_s2": ("3f", 28)}),
    ],
}


def decode(kind: str, data: bytes) -> SimpleNamespace:
    length = len(data) - _ENCAPSULATION_BYTES
    layout = next((each for each in LAYOUTS[kind] if length in each.lengths), None)
    if layout is None or data[:2] not in (b"\0\0", b"\0\1"):
        raise ValueError("no known layout")
    message = SimpleNamespace()
    for name, (form, offset) in {"timestamp": ("Q", 0), **layout.fields}.items():
        values = struct.unpack_from("><"[data[1]] + form, data, _ENCAPSULATION_BYTES + offset)
        # Zeros and NaN are how PX4 says that it has no attitude.
        if len(values) == 4 and any(values) and abs(math.hypot(*values) - 1) > _UNIT_TOLERANCE:
            raise ValueError("no quaternion where this layout has one")
        setattr(message, name, values if len(values) > 1 else values[0])
    return message
