"""Opening a bag with every channel on offer, against rosbags decoding the attitude's topic alone.

Run with `.venv/bin/python benchmarks/bags.py [--megabytes N]`. Times are of the processor.
"""

import dataclasses
import tempfile
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from rosbags import rosbag1, rosbag2
from rosbags.highlevel import AnyReader
from rosbags.interfaces import Nodetype
from rosbags.typesys import Stores, get_types_from_msg, get_typestore
from rosbags.typesys.store import Typestore
from ulog import megabytes_wanted, report

ATTITUDE, TF = "/odom", "tf2_msgs/msg/TFMessage"
# A wheeled robot's: the type, messages a second, and the length of each sequence.
TOPICS = {
    ATTITUDE: ("nav_msgs/msg/Odometry", 50, 0),
    "/imu": ("sensor_msgs/msg/Imu", 100, 0),
    "/tf": (TF, 50, 2),
    "/joint_states": ("sensor_msgs/msg/JointState", 50, 2),
    "/cmd_vel": ("geometry_msgs/msg/Twist", 20, 0),
    "/battery": ("sensor_msgs/msg/BatteryState", 1, 4),
    "/scan": ("sensor_msgs/msg/LaserScan", 10, 720),
}
_EPOCH_S, _FRAMES = 1_700_000_000, ("odom", "base_link", "wheel")


def _blank(store: Typestore, node: Nodetype, detail: Any, length: int) -> Any:
    if node == Nodetype.BASE:
        return "base_link" if detail[0] == "string" else 0
    if node == Nodetype.NAME:
        fields = store.fielddefs[detail][1]
        return store.types[detail](*(_blank(store, *kind, length) for _, kind in fields))
    (inner, kind), count = detail[0], detail[1] if node == Nodetype.ARRAY else length
    if inner == Nodetype.BASE and kind[0] != "string":
        return np.zeros(count, kind[0])
    return [_blank(store, inner, kind, length) for _ in range(count)]


def _at(message: Any, second: int, nanosecond: int) -> None:
    """Stamps every header in it, and turns every quaternion."""
    if hasattr(message, "nanosec"):
        message.sec, message.nanosec = second, nanosecond
    elif hasattr(message, "w"):
        half = 0.1 * np.sin(2e-9 * np.pi * nanosecond)
        message.z, message.w = np.sin(half), np.cos(half)
    elif isinstance(message, list):
        for each in message:
            _at(each, second, nanosecond)
    elif dataclasses.is_dataclass(message):
        _at(list(vars(message).values()), second, nanosecond)


def _one_second(store: Typestore, encode: Any) -> list[tuple[int, str, bytes]]:
    made = []
    for topic, (kind, rate, length) in TOPICS.items():
        message = _blank(store, Nodetype.NAME, kind, length)
        links = getattr(message, "transforms", [message] * (topic == ATTITUDE))
        for link, parent, child in zip(links, _FRAMES, _FRAMES[1:], strict=False):
            link.header.frame_id, link.child_frame_id = parent, child
        if topic == "/joint_states":
            message.name = ["left", "right"]
        for nanosecond in range(0, 10**9, 10**9 // rate):
            _at(message, _EPOCH_S, nanosecond)
            made.append((nanosecond, topic, bytes(encode(message, kind))))
    return sorted(made)


def _messages(store: Typestore, encode: Any, megabytes: float) -> Iterator[tuple[str, int, bytes]]:
    made, first = _one_second(store, encode), _EPOCH_S.to_bytes(4, "little")
    for count in range(int(megabytes * 1e6 / sum(len(data) + 50 for *_, data in made))):
        second = _EPOCH_S + count
        for nanosecond, topic, data in made:
            yield (
                topic,
                second * 10**9 + nanosecond,
                data.replace(first, second.to_bytes(4, "little")),
            )


def write(folder: Path, suffix: str, megabytes: float) -> Path:
    is_ros1, path = suffix == "bag", folder / f"run_{suffix}"
    store = get_typestore(Stores.ROS1_NOETIC if is_ros1 else Stores.LATEST)
    if is_ros1:
        store.register(get_types_from_msg("geometry_msgs/TransformStamped[] transforms", TF))
        path = path.with_suffix(".bag")
        writer: Any = rosbag1.Writer(path)
    else:
        storage = rosbag2.StoragePlugin["MCAP" if suffix == "mcap" else "SQLITE3"]
        writer = rosbag2.Writer(path, version=9, storage_plugin=storage)
    encode = store.serialize_ros1 if is_ros1 else store.serialize_cdr
    with writer:
        links = {
            topic: writer.add_connection(topic, kind, typestore=store)
            for topic, (kind, _, _) in TOPICS.items()
        }
        for topic, arrival, data in _messages(store, encode, megabytes):
            writer.write(links[topic], arrival, data)
    return path if is_ros1 else next(path.glob(f"*.{suffix}"))


def decode_attitude(path: Path) -> None:
    with AnyReader([path if path.suffix == ".bag" else path.parent]) as reader:
        wanted = [each for each in reader.connections if each.topic == ATTITUDE]
        for connection, _, data in reader.messages(wanted):
            reader.deserialize(data, connection.msgtype)


def main() -> None:
    megabytes = megabytes_wanted(__doc__)
    for suffix in ("bag", "mcap", "db3"):
        with tempfile.TemporaryDirectory() as folder:
            path = write(Path(folder), suffix, megabytes)
            baseline = partial(decode_attitude, path)
            report(f".{suffix}", path, baseline, "rosbags", "/imu.angular_velocity.z")


if __name__ == "__main__":
    main()
