"""PX4 ULog, through pyulog. Quaternions are w x y z and take FRD to NED."""

import io
import mmap
import struct
from pathlib import Path
from typing import Any

import numpy as np
from pyulog import ULog

from orientviz.tracks.source import CUT_OFF, Progress, Source

_AXES = "ned/frd"
_BEST_FIRST = (
    "vehicle_attitude",
    "estimator_attitude",
    "control_state",
    "vehicle_attitude_setpoint",
)
_HEADER_BYTES = 16


class _WatchedFile(io.FileIO):
    def __init__(self, path: Path, progress: Progress) -> None:
        super().__init__(path)
        self._progress, self._size = progress, path.stat().st_size

    def readinto(self, buffer: Any) -> int | None:
        self._progress(self.tell() / self._size)
        return super().readinto(buffer)


def read(path: Path, progress: Progress) -> Source:
    with _WatchedFile(path, progress) as file:
        log = ULog(io.BufferedReader(file, 1 << 18))
    source = Source("PX4 ULog", holds=sorted({topic.name for topic in log.data_list}))
    for topic in log.data_list:
        data = topic.data
        name = topic.name + (f"/{topic.multi_id}" if topic.multi_id else "")
        stamps = 1000 * data["timestamp"].astype(np.int64) if "timestamp" in data else None
        for field in ("q", "q_d"):
            values = _columns(data, f"{field}[{{}}]", range(4))
            if stamps is not None and values is not None and (field == "q" or np.any(values)):
                source.add(
                    name,
                    stamps,
                    values,
                    "px4:quat",
                    _AXES,
                    f"fields {field}[0..3], by timestamp in µs",
                )
        angles = _columns(data, "{}_body", ("roll", "pitch", "yaw"))
        if stamps is not None and angles is not None and name not in source.loaders:
            source.add(
                name, stamps, angles, "px4:rpy", _AXES, "fields roll_body, pitch_body, yaw_body"
            )
        gyro = _columns(data, "gyro_rad[{}]", range(3))
        if stamps is not None and gyro is not None and name == "sensor_combined":
            accel = _columns(data, "accelerometer_m_s2[{}]", range(3))
            source.add_inertial(stamps, gyro, accel, _AXES, "sensor_combined")
    source.rank(_preference)
    if _is_cut_off(path):
        source.notes.append(CUT_OFF)
    elif log.file_corruption:
        source.notes.append("damaged parts of the file were passed over")
    if log.dropouts:
        source.notes.append(f"the logger recorded {len(log.dropouts)} dropouts")
    return source


def _columns(data: dict[str, Any], pattern: str, parts: Any) -> np.ndarray | None:
    names = [pattern.format(part) for part in parts]
    return np.column_stack([data[name] for name in names]) if data.keys() >= set(names) else None


def _preference(name: str) -> tuple[int, str]:
    topic = name.partition("/")[0]
    return (_BEST_FIRST.index(topic) if topic in _BEST_FIRST else len(_BEST_FIRST)), name


def _is_cut_off(path: Path) -> bool:
    """pyulog stops there without a word. Each message starts with its length."""
    with path.open("rb") as file, mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ) as content:
        position, size, length_at = _HEADER_BYTES, len(content), struct.Struct("<H").unpack_from
        while position + 3 <= size:
            position += 3 + length_at(content, position)[0]
    return position != size
