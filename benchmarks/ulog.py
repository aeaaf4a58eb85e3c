"""Opening a ULog with every channel on offer, against pyulog reading the attitude alone.

Run with `.venv/bin/python benchmarks/ulog.py [--megabytes N]`. Times are of the processor.
"""

import argparse
import statistics
import struct
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np
from pyulog import ULog

from orientviz.tracks.log_file import LogFile
from orientviz.tracks.source import Options

_TYPES = {"float": "<f4", "uint8_t": "u1", "bool": "u1"}
# Messages a second, and fields. The many slow topics of a real log make most of its names.
TOPICS = {
    "vehicle_attitude": (50, "float[4] q;float[4] delta_q_reset;uint8_t quat_reset_counter"),
    "vehicle_attitude_setpoint": (50, "float[4] q_d;float[3] thrust_body"),
    "sensor_combined": (200, "float[3] gyro_rad;float[3] accelerometer_m_s2;float[4] rest"),
    "vehicle_angular_velocity": (200, "float[3] xyz;float[3] xyz_derivative"),
    "vehicle_rates_setpoint": (50, "float roll;float pitch;float yaw"),
    "actuator_motors": (50, "float[12] control"),
    "vehicle_local_position": (10, "float x;float y;float z;float[30] rest;bool xy_valid"),
    "vehicle_status": (2, "uint8_t nav_state;uint8_t arming_state;bool failsafe"),
    **{f"other_{number}": (2, "float[30] values") for number in range(80)},
}


def _message(kind: bytes, body: bytes) -> bytes:
    return struct.pack("<Hc", len(body), kind) + body


def _row_type(fields: str) -> np.dtype:
    columns = [("size", "<u2"), ("kind", "S1"), ("number", "<u2"), ("timestamp", "<u8")]
    for field in fields.split(";"):
        kind, name = field.split()
        kind, _, length = kind.rstrip("]").partition("[")
        columns.append((name, _TYPES[kind], (int(length or 1),)))
    return np.dtype(columns)


def write(path: Path, megabytes: float) -> Path:
    """One second of messages, repeated with later stamps."""
    head, second = [b"ULog\x01\x125\x01" + bytes(8)], []
    for name, (_, fields) in TOPICS.items():
        head.append(_message(b"F", f"{name}:uint64_t timestamp;{fields};".encode()))
    for number, (name, (rate, fields)) in enumerate(TOPICS.items()):
        head.append(_message(b"A", struct.pack("<BH", 0, number) + name.encode()))
        rows = np.ones(rate, _row_type(fields))
        rows["size"], rows["kind"], rows["number"] = rows.itemsize - 3, b"D", number
        rows["timestamp"] = np.arange(rate) * 10**6 // rate
        for field in {"q", "q_d"} & set(rows.dtype.names):
            half = 0.1 * np.sin(np.linspace(0, 2 * np.pi, rate, endpoint=False))
            rows[field] = np.c_[np.cos(half), np.sin(half), 0 * half, 0 * half]
        second += [(int(row["timestamp"]), row.tobytes()) for row in rows]
    stamps, messages = zip(*sorted(second), strict=True)
    content = np.frombuffer(b"".join(messages), np.uint8).copy()
    places = np.cumsum([5, *map(len, messages[:-1])])[:, None] + np.arange(8)
    with path.open("wb") as file:
        file.write(b"".join(head))
        for count in range(1, 1 + int(megabytes * 1e6 / len(content))):
            content[places] = (np.array(stamps, "<u8") + count * 10**6).view("u1").reshape(-1, 8)
            file.write(content)
    return path


def opened(path: Path) -> LogFile:
    file = LogFile(path, Options())
    file.recording(file.track())
    return file


def seconds(job: Callable[[], object]) -> float:
    start = time.process_time()
    job()
    return time.process_time() - start


def report(title: str, path: Path, baseline: Callable[[], object], library: str, name: str) -> None:
    """`name` is a channel, to show the wait for one."""
    pairs = [(seconds(partial(opened, path)), seconds(baseline)) for _ in range(3)]
    ours, theirs = map(statistics.median, zip(*pairs, strict=True))
    file = opened(path)
    channels = len(file.recording(file.track()).contents.channels)
    one = seconds(partial(file.channel, file.track(), name))
    print(
        f"{title}  {path.stat().st_size / 1e6:.0f} MB  {channels:,} channels  {ours:.2f} s  "
        f"{library} {theirs:.2f} s  {ours / theirs:.2f}×  one channel {1000 * one:.0f} ms",
        flush=True,
    )


def megabytes_wanted(description: str) -> float:
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("--megabytes", type=float, default=100, help="the size of each file")
    return parser.parse_args().megabytes


def main() -> None:
    megabytes = megabytes_wanted(__doc__)
    with tempfile.TemporaryDirectory() as folder:
        path = write(Path(folder, "flight.ulg"), megabytes)
        baseline = partial(ULog, str(path), ["vehicle_attitude"])
        report("ULog", path, baseline, "pyulog", "vehicle_angular_velocity.xyz[0]")


if __name__ == "__main__":
    main()
