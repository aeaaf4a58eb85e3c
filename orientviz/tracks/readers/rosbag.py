"""ROS 1 bags, and ROS 2 .db3, .mcap and bag folders, through rosbags."""

import re
from array import array
from collections import Counter
from collections.abc import Iterator
from contextlib import ExitStack
from dataclasses import dataclass, field
from operator import attrgetter
from pathlib import Path
from typing import Any

import numpy as np
from rosbags import rosbag1, rosbag2
from rosbags.serde import SerdeError
from rosbags.typesys import Stores, get_types_from_msg, get_typestore

from orientviz.errors import OrientvizError
from orientviz.tracks.readers.bag_salvage import Message, salvaged
from orientviz.tracks.source import Progress, Source

_IMU = "sensor_msgs/msg/Imu"
_TRANSFORM_LISTS = ("tf2_msgs/msg/TFMessage", "tf/msg/tfMessage")
# Best first: each type, and where its quaternion is.
_QUATERNIONS = {
    "nav_msgs/msg/Odometry": "pose.pose.orientation",
    _IMU: "orientation",
    "geometry_msgs/msg/PoseStamped": "pose.orientation",
    "geometry_msgs/msg/PoseWithCovarianceStamped": "pose.pose.orientation",
    "geometry_msgs/msg/QuaternionStamped": "quaternion",
    "geometry_msgs/msg/TransformStamped": "transform.rotation",
    "geometry_msgs/msg/Pose": "orientation",
    "geometry_msgs/msg/Transform": "rotation",
    **dict.fromkeys(_TRANSFORM_LISTS, "transform.rotation"),
}
_NOT_THE_VEHICLE = re.compile("goal|setpoint|target|command|initial|reference|wheel|tf_static")
_MAIN = re.compile(r"filtered|local_position|->/?(\w+/)?base_(link|footprint)$")


@dataclass
class _Stream:
    kind: str
    child: str = ""
    unstamped: int = 0
    stamps: "array[int]" = field(default_factory=lambda: array("q"))
    values: "array[float]" = field(default_factory=lambda: array("d"))  # x y z w; an Imu's six more


def read(path: Path, progress: Progress) -> Source:
    files = sorted(path.glob("*.db3")) + sorted(path.glob("*.mcap")) if path.is_dir() else [path]
    if not files and not (path / "metadata.yaml").exists():
        raise OrientvizError("it is a folder, and no ROS 2 bag: it holds no .db3 or .mcap file")
    first_version = path.is_file() and _starts_with(path, b"#ROSBAG")
    source = Source("ROS 1 bag" if first_version else "ROS 2 bag")
    store = get_typestore(Stores.ROS1_NOETIC if first_version else Stores.LATEST)
    for name in set(_TRANSFORM_LISTS) - store.types.keys():
        store.register(get_types_from_msg("geometry_msgs/TransformStamped[] transforms", name))
    decode = store.deserialize_ros1 if first_version else store.deserialize_cdr
    streams: dict[str, _Stream] = {}
    unreadable: Counter[str] = Counter()
    for message in _messages(path, files, first_version, source, progress):
        try:
            _collect(streams, message, decode(message.data, message.kind))
        except (SerdeError, AssertionError, ValueError, IndexError):
            unreadable[message.topic] += 1
    source.notes += [
        f"{count} messages on {topic} were unreadable" for topic, count in unreadable.items()
    ]
    order = list(_QUATERNIONS)
    for name in sorted(streams, key=lambda name: _preference(name, streams[name], order)):
        _add(source, name, streams[name])
    return source


def _starts_with(path: Path, magic: bytes) -> bool:
    with path.open("rb") as file:
        return file.read(len(magic)) == magic


def _messages(
    path: Path, files: list[Path], first_version: bool, source: Source, progress: Progress
) -> Iterator[Message]:
    topics: dict[str, str] = {}
    with ExitStack() as stack:
        try:
            reader: Any = stack.enter_context((rosbag1 if first_version else rosbag2).Reader(path))
        except Exception:
            reader = None  # whatever stopped it, reading from the start may still work
        if reader is not None:
            topics = {each.topic: each.msgtype for each in reader.connections}
            wanted = [each for each in reader.connections if each.msgtype in _QUATERNIONS]
            total = max(sum(each.msgcount for each in wanted), 1)
            for number, (link, arrival, data) in enumerate(
                reader.messages(wanted) if wanted else ()
            ):
                if number % 1000 == 0:
                    progress(min(number / total, 1))
                yield Message(link.topic, link.msgtype, arrival, data)
        else:
            source.notes.append(
                "the bag has no index, as after a crash; it was read as far as it goes"
            )
            for number, message in enumerate(each for file in files for each in salvaged(file)):
                topics[message.topic] = message.kind
                if number % 1000 == 0:
                    progress(number / (number + 200_000))
                if message.kind in _QUATERNIONS:
                    yield message
    source.holds = [
        f"{topic} ({kind.rpartition('/')[2]})" for topic, kind in sorted(topics.items())
    ]


def _collect(streams: dict[str, _Stream], message: Message, decoded: Any) -> None:
    listed = message.kind in _TRANSFORM_LISTS
    for item in decoded.transforms if listed else [decoded]:
        header = getattr(item, "header", None)
        child = getattr(
            item, "child_frame_id", header.frame_id if message.kind == _IMU and header else ""
        )
        name = f"{message.topic} {item.header.frame_id}->{child}" if listed else message.topic
        stream = streams.get(name) or streams.setdefault(name, _Stream(message.kind, child))
        if stream.kind != message.kind:
            continue
        stamp = header.stamp.sec * 10**9 + header.stamp.nanosec if header else 0
        stream.unstamped += stamp == 0
        stream.stamps.extend((stamp, message.arrival_ns))
        q = attrgetter(_QUATERNIONS[message.kind])(item)
        # An Imu with no orientation says so with −1.
        absent = message.kind == _IMU and item.orientation_covariance[0] == -1
        stream.values.extend((0, 0, 0, 0) if absent else (q.x, q.y, q.z, q.w))
        for vector in (
            (item.angular_velocity, item.linear_acceleration) if message.kind == _IMU else ()
        ):
            stream.values.extend((vector.x, vector.y, vector.z))


def _preference(name: str, stream: _Stream, order: list[str]) -> tuple[object, ...]:
    aside, main = bool(_NOT_THE_VEHICLE.search(name)), bool(_MAIN.search(name))
    return aside, order.index(stream.kind), not main, -len(stream.stamps), name


def _add(source: Source, name: str, stream: _Stream) -> None:
    own, arrivals = np.reshape(stream.stamps, (-1, 2)).T
    values = np.reshape(stream.values, (len(own), -1))
    stamped = stream.unstamped <= len(own) / 2
    stamps = own if stamped else arrivals
    axes = "enu/rdf" if "optical" in stream.child else "enu/flu"
    if values[:, :4].any():
        clock = "by header.stamp" if stamped else "by time of arrival, since it has no stamps"
        source.add(
            name,
            stamps,
            values[:, :4],
            "ros:quat",
            axes,
            clock,
            f"axes {axes} assumed, as is usual in ROS",
        )
    if stream.kind == _IMU and values[:, 4:7].any():
        accel = values[:, 7:] if values[:, 7:].any() else None
        source.add_inertial(stamps, values[:, 4:7], accel, axes, name)
