"""Small ROS bags. The MCAP and SQLite files are written from those formats' descriptions."""

import json
import shutil
import sqlite3
import struct
import sys
import zlib
from collections.abc import Callable
from contextlib import closing
from functools import cache
from pathlib import Path
from typing import NamedTuple

import lz4.frame
import numpy as np
import pytest
from rosbags import rosbag1
from rosbags.typesys import Stores, get_types_from_msg, get_typestore

from support.oracle import from_angles, gap

if sys.version_info >= (3, 14):
    from compression import zstd
else:
    from backports import zstd

COUNT, STEP_NS, DELAY_NS = 100, 40_000_000, 30_000_000
EPOCH_NS = 1_700_000_000_123_456_000
TIME = np.arange(COUNT) * STEP_NS / 1e9
STAMPS = [EPOCH_NS + n * STEP_NS for n in range(COUNT)]


def _flight(time):
    return from_angles(
        np.stack([40 + 50 * np.sin(time), 25 * np.sin(1.7 * time), 30 * np.cos(2.3 * time)], 1)
    )


FLIGHT = _flight(TIME)
RATES = (_flight(TIME - 1e-4).inv() * _flight(TIME + 1e-4)).as_rotvec() / 2e-4
FORCES = FLIGHT.inv().apply([0, 0, 9.81])
OPTICAL = from_angles([-90, 0, -90])  # a camera that looks forward, in base_link
TF = "tf2_msgs/msg/TFMessage"
PACK = {"": bytes, "zstd": zstd.compress, "lz4": lz4.frame.compress}


class Record(NamedTuple):
    topic: str
    kind: str
    arrival: int
    data: bytes
    encoding: str = "cdr"
    definition: str = ""


@cache
def _store(encoding, kind=None, definition=None):
    store = get_typestore(Stores.ROS1_NOETIC if encoding == "ros1" else Stores.LATEST)
    for name in {TF, "tf/msg/tfMessage"} - store.types.keys():
        store.register(get_types_from_msg("geometry_msgs/TransformStamped[] transforms", name))
    if definition:
        store.register(get_types_from_msg(definition, kind))
    return store


def _filled(store, description, value):
    """Anything not given is zero. A short message may be given as a list, and a time in ns."""
    node, detail = description[0].name, description[1]
    if node == "BASE":
        return ("" if detail[0] == "string" else 0) if value is None else value
    if node == "SEQUENCE" and detail[0][0].name == "BASE" and detail[0][1][0] != "string":
        return np.array([] if value is None else value, dtype=detail[0][1][0])
    if node == "SEQUENCE":
        return [_filled(store, detail[0], each) for each in value or []]
    if node == "ARRAY":
        return np.array(np.zeros(detail[1]) if value is None else value, dtype=detail[0][1][0])
    return _message(store, detail, value)


def _message(store, kind, value):
    fields = dict(store.fielddefs[kind][1])
    value = divmod(value, 10**9) if isinstance(value, int) else {} if value is None else value
    value = value if isinstance(value, dict) else dict(zip(fields, value, strict=True))
    return store.types[kind](*(_filled(store, fields[name], value.get(name)) for name in fields))


def records(topic, kind, values, encoding="cdr", fields=None):
    """One for each of the stamps. `fields` defines a type that is not standard."""
    store = _store(encoding, kind, fields) if fields else _store(encoding)
    encode = store.serialize_ros1 if encoding == "ros1" else store.serialize_cdr
    definition, _ = store.generate_msgdef(kind, ros_version=1 if encoding == "ros1" else 2)
    data = (bytes(encode(_message(store, kind, value), kind)) for value in values)
    return [
        Record(topic, kind, stamp + DELAY_NS, each, encoding, definition)
        for stamp, each in zip(STAMPS, data, strict=False)
    ]


def _rows(values):
    return np.broadcast_to(values, (COUNT, np.shape(values)[-1]))


def imu_values(frame="imu_link", q=None, gyro=RATES, accel=FORCES, variance=0, stamps=STAMPS):
    columns = stamps, _rows(FLIGHT.as_quat() if q is None else q), _rows(gyro), _rows(accel)
    return [
        {
            "header": {"stamp": stamp, "frame_id": frame},
            "orientation": turn,
            "orientation_covariance": [variance] + [0] * 8,
            "angular_velocity": rate,
            "linear_acceleration": force,
        }
        for stamp, turn, rate, force in zip(*columns, strict=True)
    ]


def imu(topic="/imu", encoding="cdr", **options):
    return records(topic, "sensor_msgs/msg/Imu", imu_values(**options), encoding)


def odometry(world="odom", body="base_link", turns=FLIGHT, topic="/odom", stamps=STAMPS):
    """With no body, a PoseStamped."""
    values = [
        {
            "header": {"stamp": stamp, "frame_id": world},
            "child_frame_id": body,
            "pose": {"orientation": q, "pose": {"orientation": q}},
        }
        for stamp, q in zip(stamps, _rows(turns.as_quat()), strict=True)
    ]
    kind = "nav_msgs/msg/Odometry" if body else "geometry_msgs/msg/PoseStamped"
    return records(topic, kind, values)


def transforms(parent, child, turns, topic="/tf", kind=TF, encoding="cdr"):
    values = [
        [[{"header": {"stamp": stamp, "frame_id": parent}, "child_frame_id": child} | placed]]
        for stamp, q in zip(STAMPS, _rows(turns.as_quat()), strict=True)
        for placed in [{"transform": {"rotation": q}}]
    ]
    return records(topic, kind, values[: 1 if topic == "/tf_static" else None], encoding)


def px4(topic, name, fields, *, defined=True, turns=FLIGHT, **given):
    """`fields` as in a .msg file, parted by semicolons. Each of `given` is a value or a list."""
    values = [
        {"timestamp": 9_000_000 + n * STEP_NS // 1000, "q": q, "q_d": q}
        | {"gyro_rad": RATES[n], "accelerometer_m_s2": -FORCES[n]}
        | {key: value[n] if isinstance(value, list) else value for key, value in given.items()}
        for n, q in enumerate(turns.as_quat(scalar_first=True))
    ]
    definition = f"uint64 timestamp; {fields}".replace("; ", "\n")
    made = records(topic, f"px4_msgs/msg/{name}", values, fields=definition)
    return made if defined else [each._replace(definition="") for each in made]


PX4_ATTITUDE = "float32[4] q; float32[4] delta_q_reset; uint8 quat_reset_counter"
PX4_SAMPLED_ATTITUDE = f"uint64 timestamp_sample; {PX4_ATTITUDE}"


def json_poses():
    return [
        Record("/pose", "foxglove.PoseInFrame", stamp, json.dumps(message).encode(), "json")
        for stamp, q in zip(STAMPS, FLIGHT.as_quat(), strict=True)
        for message in [
            {
                "timestamp": {"sec": stamp // 10**9, "nsec": stamp % 10**9},
                "frame_id": "map",
                "pose": {"orientation": dict(zip("xyzw", q, strict=True))},
            }
        ]
    ]


def _topics(made):
    """Each distinct topic, numbered from 1."""
    keys = dict.fromkeys(each._replace(arrival=0, data=b"") for each in made)
    return {key: number for number, key in enumerate(keys, 1)}


def _numbered(made):
    topics = _topics(made)
    in_order = sorted(made, key=lambda each: each.arrival)
    return [(topics[each._replace(arrival=0, data=b"")], *each[2:4]) for each in in_order]


def mcap_record(operation, *parts):
    """A text is given its length."""
    body = b"".join(
        struct.pack("<I", len(part.encode())) + part.encode() if isinstance(part, str) else part
        for part in parts
    )
    return struct.pack("<BQ", operation, len(body)) + body


def mcap_chunk(content, compression="zstd"):
    packed = PACK[compression](content)
    sizes = struct.pack("<QI", len(content), zlib.crc32(content))
    return mcap_record(6, bytes(16), sizes, compression, struct.pack("<Q", len(packed)), packed)


MCAP_MAGIC = b"\x89MCAP0\r\n"


def mcap(path, made, compression="zstd", profile="ros2", per_chunk=25, finished=True):
    """With no compression given at all, it has no chunks."""
    declared = b""
    for topic, number in _topics(made).items():
        key = struct.pack("<H", number)
        kind = topic.kind.replace("/msg/", "/") if topic.encoding == "ros1" else topic.kind
        declared += mcap_record(3, key, kind, f"{profile}msg", topic.definition)
        declared += mcap_record(4, key, key, topic.topic, topic.encoding, bytes(4))
    content, index, messages = MCAP_MAGIC + mcap_record(1, profile, "tests"), b"", _numbered(made)
    for start in range(0, len(messages), per_chunk):
        part = messages[start : start + per_chunk]
        chunk = declared * (start == 0) + b"".join(
            mcap_record(5, struct.pack("<HIQQ", number, 0, arrival, arrival), data)
            for number, arrival, data in part
        )
        if compression is not None:
            sizes = struct.pack("<QQ", len(PACK[compression](chunk)), len(chunk))
            chunk = mcap_chunk(chunk, compression)
            listed = b"".join(struct.pack("<HQ", number, 0) for number in {m[0] for m in part})
            place = struct.pack("<QQI", len(content), len(chunk), len(listed))
            index += mcap_record(8, bytes(16), place, listed, bytes(8), compression, sizes)
        content += chunk
    if finished:
        content += mcap_record(15, bytes(4))
        footer = mcap_record(2, struct.pack("<QQI", len(content), 0, 0))
        content += declared + index + footer + MCAP_MAGIC
    path.write_bytes(content)
    return path


def _insert(database, messages):
    database.executemany("INSERT INTO messages VALUES (NULL, ?, ?, ?)", messages)
    database.commit()


def db3(path, made, *, in_log=0):
    """The last `in_log` messages are left in a write-ahead log, as by a recorder that is killed."""
    live = path.with_name("live")
    with closing(sqlite3.connect(live)) as database:
        database.executescript(
            f"""PRAGMA synchronous=OFF; PRAGMA journal_mode={"WAL" if in_log else "MEMORY"};
            CREATE TABLE topics(id INTEGER PRIMARY KEY, name, type, serialization_format);
            CREATE TABLE message_definitions(topic_type, encoded_message_definition);
            CREATE TABLE messages(id INTEGER PRIMARY KEY, topic_id, timestamp, data);"""
        )
        for topic, number in _topics(made).items():
            row = number, topic.topic, topic.kind, topic.encoding
            database.execute("INSERT INTO topics VALUES (?, ?, ?, ?)", row)
            row = topic.kind, topic.definition
            database.execute("INSERT INTO message_definitions VALUES (?, ?)", row)
        messages, early = _numbered(made), len(made) - in_log
        _insert(database, messages[:early])
        if in_log:
            database.execute("PRAGMA wal_checkpoint(TRUNCATE)")
            _insert(database, messages[early:])
            shutil.copyfile(f"{live}-wal", f"{path}-wal")
        shutil.copyfile(live, path)
    live.unlink()
    return path


def ros1(path, made, compression=None):
    writer = rosbag1.Writer(path)
    if compression:
        writer.set_compression(writer.CompressionFormat[compression])
    writer.chunk_threshold = 8000
    with writer:
        links = {
            number: writer.add_connection(
                topic.topic, topic.kind, msgdef=topic.definition, md5sum="0" * 32
            )
            for topic, number in _topics(made).items()
        }
        for number, arrival, data in _numbered(made):
            writer.write(links[number], arrival, data)
    return path


def unindexed(path):
    """A ROS 1 bag as its recorder leaves it when it is killed between two chunks."""
    content = bytearray(path.read_bytes())
    at = content.index(b"index_pos=") + len(b"index_pos=")
    end, content[at : at + 8] = int.from_bytes(content[at : at + 8], "little"), bytes(8)
    path.unlink()
    active = path.with_name(f"{path.name}.active")
    active.write_bytes(content[:end])
    return active


def compressed(path):
    packed = path.with_name(f"{path.name}.zstd")
    packed.write_bytes(zstd.compress(path.read_bytes()))
    path.unlink()
    return packed


def splits(folder, names, made=None):
    folder.mkdir(exist_ok=True)
    made = made or imu(encoding="ros1" if names[0].endswith(".bag") else "cdr")
    for name, part in zip(names, np.array_split(np.arange(len(made)), len(names)), strict=True):
        write = {".db3": db3, ".mcap": mcap, ".bag": ros1}[Path(name).suffix]
        write(folder / name, [made[at] for at in part])
    return folder


def metadata(folder, names):
    listed = "".join(f"    - {name}\n" for name in names)
    text = f"rosbag2_bagfile_information:\n  version: 5\n  relative_file_paths:\n{listed}"
    (folder / "metadata.yaml").write_text(text)
    return folder


def _robot():
    camera = imu(frame="camera_optical", q=[0, 0, 0, 1], gyro=OPTICAL.inv().apply(RATES))
    return odometry()[:40] + camera[:40] + transforms("base_link", "camera_optical", OPTICAL)[:40]


def _px4(defined):
    return px4("/attitude", "VehicleAttitude", PX4_SAMPLED_ATTITUDE, defined=defined)


SAMPLES: dict[str, Callable[[Path], Path]] = {
    "ros1": lambda folder: ros1(folder / "run.bag", imu(encoding="ros1")),
    "ros1-bz2": lambda folder: ros1(folder / "run.bag", imu(encoding="ros1"), "BZ2"),
    "ros1-lz4": lambda folder: ros1(folder / "run.bag", imu(encoding="ros1"), "LZ4"),
    "ros1-active": lambda folder: unindexed(ros1(folder / "run.bag", imu(encoding="ros1"))),
    "mcap": lambda folder: mcap(folder / "run.mcap", _robot()),
    "mcap-unchunked": lambda folder: mcap(folder / "run.mcap", _robot(), None),
    "mcap-ros1": lambda folder: mcap(folder / "run.mcap", imu(encoding="ros1"), "lz4", "ros1"),
    "mcap-px4": lambda folder: mcap(folder / "run.mcap", _px4(True), None),
    "mcap-json": lambda folder: mcap(folder / "run.mcap", json_poses(), None, ""),
    "db3": lambda folder: db3(folder / "run.db3", _robot()),
    "db3-px4": lambda folder: db3(folder / "run.db3", _px4(False)),
    "db3-wal": lambda folder: db3(folder / "run.db3", imu(), in_log=30),
    "db3-zstd": lambda folder: compressed(db3(folder / "run.db3", imu())),
}


def assert_is_the_flight(track, count=COUNT):
    assert len(track) == count
    assert gap(track.rotation, FLIGHT[:count]) < 1e-6
    assert track.time == pytest.approx(TIME[:count], abs=1e-9)


def says(track, words):
    return any(words in note for note in track.notes)
