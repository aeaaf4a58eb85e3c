"""The message types that are read, and where each keeps its numbers."""

import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from operator import attrgetter
from typing import Any

import numpy as np

Sample = tuple[Any, str, str, tuple[Any, ...]]
"""The stamp in nanoseconds or 0, the reference frame and the body frame or "", and the numbers.

Of a batch of messages, the stamp and each number may be a column.
"""

LATEST_NS = 1 << 62  # so that any two times can be subtracted
POSITION = ("x", "y", "z")
QUATERNION = ("qx", "qy", "qz", "qw")
_POSE, _NOWHERE = (*QUATERNION, *POSITION), (np.nan,) * 3
GYRO = ("gyro_x", "gyro_y", "gyro_z")
ACCEL = ("accel_x", "accel_y", "accel_z")
IMU = "sensor_msgs/msg/Imu"
ODOMETRY = "nav_msgs/msg/Odometry"
TRANSFORM_LISTS = ("tf2_msgs/msg/TFMessage", "tf/msg/tfMessage")
PX4_BODY = "body_frd"  # PX4's messages name no frames


@dataclass(frozen=True)
class Kind:
    samples: Callable[[Any], Iterable[Sample]]
    columns: tuple[str, ...] = QUATERNION
    clock: str = "header.stamp"
    is_tree: bool = False  # each pair of frames is a track
    is_setpoint: bool = False
    is_px4: bool = False


def nanoseconds(seconds: Any, ticks: Any, each: int = 1) -> Any:
    """Of numbers or of columns. 0 for a time that no clock gives."""
    if not isinstance(ticks, np.ndarray):
        stamp = int(seconds * 10**9 + ticks * each)
        return stamp if abs(stamp) < LATEST_NS else 0
    with np.errstate(all="ignore"):
        possible = np.abs(seconds * 1e9 + ticks * float(each)) < LATEST_NS
        return np.where(possible, np.int64(seconds) * 10**9 + ticks.astype(np.int64) * each, 0)


def _stamp(message: Any) -> Any:
    stamp = message.header.stamp
    return nanoseconds(stamp.sec, stamp.nanosec)


def _parts(path: str, letters: str) -> Callable[[Any], Any]:
    return attrgetter(*(f"{path}.{part}".lstrip(".") for part in letters))


def _pose(turn: str, place: str | None) -> Callable[[Any], tuple[Any, ...]]:
    """The quaternion, and the position if its type has one. JSON may leave that out."""
    quaternion, position = _parts(turn, "xyzw"), _parts(place or "", "xyz")

    def numbers(message: Any) -> tuple[Any, ...]:
        try:
            xyz = position(message)
        except AttributeError:
            xyz = ()
        is_sound = xyz and all(isinstance(each, int | float | np.ndarray) for each in xyz)
        return *quaternion(message), *(xyz if is_sound else _NOWHERE)

    return numbers if place else quaternion


def _bare(turn: str, place: str | None = None) -> Kind:
    numbers = _pose(turn, place)
    return Kind(lambda message: [(0, "", "", numbers(message))], _POSE if place else QUATERNION)


def _stamped(turn: str, place: str | None = None, *, is_setpoint: bool = False) -> Kind:
    numbers = _pose(turn, place)

    def samples(message: Any) -> list[Sample]:
        body = getattr(message, "child_frame_id", "")
        return [(_stamp(message), message.header.frame_id, body, numbers(message))]

    return Kind(samples, _POSE if place else QUATERNION, is_setpoint=is_setpoint)


_TRANSFORM = _pose("transform.rotation", "transform.translation")
_IMU_NUMBERS = attrgetter(
    *(f"orientation.{part}" for part in "xyzw"),
    *(f"{name}.{part}" for name in ("angular_velocity", "linear_acceleration") for part in "xyz"),
)


def _transforms(message: Any) -> list[Sample]:
    return [
        (_stamp(each), each.header.frame_id, each.child_frame_id, _TRANSFORM(each))
        for each in message.transforms
    ]


def _imu(message: Any) -> list[Sample]:
    """Its frame is the sensor's own, and the reference goes unnamed (REP 145)."""
    numbers = (*_IMU_NUMBERS(message), message.orientation_covariance[0])
    return [(_stamp(message), "", message.header.frame_id, numbers)]


# The field that gives an odometry's reference frame, since PX4 1.14 and before it.
_PX4_WORLDS = {"pose_frame": {1: "ned", 2: "frd"}, "local_frame": {0: "ned", 1: "frd"}}


def _px4_attitude(field: str, *, is_setpoint: bool = False, placed: bool = False) -> Kind:
    def samples(message: Any) -> list[Sample]:
        w, x, y, z = getattr(message, field)
        world = "ned"
        for name, worlds in _PX4_WORLDS.items():
            if hasattr(message, name):
                world = worlds.get(getattr(message, name), "")
        resets = getattr(message, "quat_reset_counter", 0)
        numbers = x, y, z, w, resets, *(_px4_position(message) if placed else ())
        return [(nanoseconds(0, message.timestamp, 1000), world, PX4_BODY, numbers)]

    columns = (*QUATERNION, "resets", *POSITION * placed)
    return Kind(samples, columns, "timestamp", is_setpoint=is_setpoint, is_px4=True)


def _px4_position(message: Any) -> Any:
    """An array since PX4 1.14."""
    return getattr(message, "position", [getattr(message, axis, np.nan) for axis in POSITION])


def _px4_sensors(message: Any) -> list[Sample]:
    numbers = (*message.gyro_rad, *message.accelerometer_m_s2)
    return [(nanoseconds(0, message.timestamp, 1000), "ned", PX4_BODY, numbers)]


def _foxglove_stamp(message: Any) -> int:
    stamp = getattr(message, "timestamp", None)
    return int(nanoseconds(stamp.sec, stamp.nsec)) if stamp else 0


def _foxglove_pose(message: Any) -> list[Sample]:
    return [(_foxglove_stamp(message), message.frame_id, "", _ORIENTATION(message))]


def _foxglove_transforms(message: Any) -> list[Sample]:
    return [
        (_foxglove_stamp(each), each.parent_frame_id, each.child_frame_id, _TURN(each))
        for each in getattr(message, "transforms", [message])
    ]


_ORIENTATION, _TURN = _pose("pose.orientation", "pose.position"), _pose("rotation", "translation")
_FOXGLOVE_TREE = Kind(_foxglove_transforms, _POSE, clock="timestamp", is_tree=True)

# The likeliest to be the vehicle's attitude come first.
KINDS = {
    "px4_msgs/msg/VehicleAttitude": _px4_attitude("q"),
    "px4_msgs/msg/VehicleOdometry": _px4_attitude("q", placed=True),
    ODOMETRY: _stamped("pose.pose.orientation", "pose.pose.position"),
    IMU: Kind(_imu, (*QUATERNION, *GYRO, *ACCEL, "orientation_variance")),
    "geometry_msgs/msg/PoseStamped": _stamped("pose.orientation", "pose.position"),
    "geometry_msgs/msg/PoseWithCovarianceStamped": _stamped(
        "pose.pose.orientation", "pose.pose.position"
    ),
    "geometry_msgs/msg/QuaternionStamped": _stamped("quaternion"),
    "geometry_msgs/msg/TransformStamped": _stamped("transform.rotation", "transform.translation"),
    "geometry_msgs/msg/Pose": _bare("orientation", "position"),
    "geometry_msgs/msg/Transform": _bare("rotation", "translation"),
    "foxglove.PoseInFrame": Kind(_foxglove_pose, _POSE, clock="timestamp"),
    TRANSFORM_LISTS[0]: Kind(_transforms, _POSE, is_tree=True),
    "foxglove.FrameTransform": _FOXGLOVE_TREE,
    "foxglove.FrameTransforms": _FOXGLOVE_TREE,
    "geometry_msgs/msg/PoseWithCovariance": _bare("pose.orientation", "pose.position"),
    "geometry_msgs/msg/Quaternion": _bare(""),
    "geographic_msgs/msg/GeoPoseStamped": _stamped("pose.orientation"),
    "mavros_msgs/msg/AttitudeTarget": _stamped("orientation", is_setpoint=True),
    "px4_msgs/msg/VehicleAttitudeSetpoint": _px4_attitude("q_d", is_setpoint=True),
    "px4_msgs/msg/SensorCombined": Kind(_px4_sensors, (*GYRO, *ACCEL), "timestamp", is_px4=True),
}
# Up to 1.13, PX4 gave each topic a type of its own name. Later, superseded types gain a version.
_PX4_ALIASES = {
    "VehicleAttitude": "VehicleAttitude(Groundtruth)?|EstimatorAttitude|VehicleVisionAttitude",
    "VehicleOdometry": "(Vehicle(Visual|Mocap)?|Estimator)Odometry",
    "VehicleAttitudeSetpoint": "(Vehicle|McVirtual|FwVirtual)AttitudeSetpoint",
}


def usual_name(kind: str) -> str:
    if kind in TRANSFORM_LISTS:  # ROS 1 nodes publish both on one topic
        return TRANSFORM_LISTS[0]
    for name, aliases in _PX4_ALIASES.items():
        if re.fullmatch(rf"px4_msgs(_old)?/msg/({aliases})(V\d+)?", kind):
            return f"px4_msgs/msg/{name}"
    return kind
