"""ArduPilot's onboard logs, binary or text, through pymavlink."""

import math
import re
from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np
from pymavlink import DFReader

from orientviz.files import open_text
from orientviz.tracks.source import CUT_OFF, Progress, Source
from orientviz.tracks.track import NO_TIME

_AXES = "ned/frd"
# Messages whose angles are the vehicle's attitude, best first. Others hold stick inputs or rates.
_ANGLES = ("ATT", "ANG", "XKF1", "XKF6", "NKF1", "NKF6", "EKF1", "AHR2", "DCM", "SIM", "CAM", "MNT")
_QUATERNIONS = ("XKQ", "XKQ1", "XKQ2", "NKQ", "NKQ1", "NKQ2")
_SETPOINTS = (("DesRoll", "DesPitch", "DesYaw"), ("RollIn", "PitchIn", "NavYaw"))
_RPY, _Q = ("Roll", "Pitch", "Yaw"), ("Q1", "Q2", "Q3", "Q4")
_GYRO, _ACCEL = ("GyrX", "GyrY", "GyrZ"), ("AccX", "AccY", "AccZ")
_WANTED = {*_ANGLES, *_QUATERNIONS, "IMU"}
_FIRST_FORMAT = b"FMT, 128, 89, FMT, BBnNZ, Type,Length,Name,Format,Columns\n"
_FORMAT = re.compile(rb"FMT, \d+, \d+, (?:%b), [A-Za-z]+, [\w,]+" % "|".join(_WANTED).encode())


def read(path: Path, progress: Progress) -> Source:
    with path.open("rb") as file:
        binary = b"\xa3\x95\x80" in file.read(4096)
    source = Source("ArduPilot binary log" if binary else "ArduPilot text log")
    with (_binary if binary else _text)(path, source, progress) as log:
        formats = {each.name: each for each in log.formats.values()}
        rows = _rows(log, formats, progress)
    for (name, instance), table in rows.items():
        _add(
            source,
            name,
            instance,
            dict(zip(formats[name].columns, np.transpose(table), strict=False)),
        )
    order = [_ANGLES[0], "ATT setpoint", *_QUATERNIONS, *_ANGLES[1:], "ANG setpoint"]
    source.rank(lambda name: (order.index(name.partition("/")[0]), name))
    return source


@contextmanager
def _opened(kind: Any, path: Path, progress: Progress) -> Iterator[Any]:
    """pymavlink leaves the file open when its constructor fails or is cancelled."""
    log = kind.__new__(kind)
    try:
        log.__init__(str(path), progress_callback=lambda percent: progress(percent / 400))
        yield log
    finally:
        for handle in ("data_map", "filehandle"):
            if hasattr(log, handle):
                with suppress(BufferError):  # a traceback may still hold a view of the map
                    getattr(log, handle).close()


@contextmanager
def _binary(path: Path, source: Source, progress: Progress) -> Iterator[Any]:
    with _opened(DFReader.DFReader_binary, path, progress) as log:
        yield log
        present = [key for key, count in enumerate(log.counts) if count and key in log.formats]
        source.holds = sorted(log.formats[key].name for key in present)
        ends = (log.offsets[key][-1] + log.formats[key].len for key in present)
        if max(ends, default=0) != log.data_len:
            source.notes.append(CUT_OFF)


@contextmanager
def _text(path: Path, source: Source, progress: Progress) -> Iterator[Any]:
    """Through a copy of the lines we need: one damaged line of any kind would stop pymavlink."""
    seen, line, damaged = set(), b"", 0
    with TemporaryDirectory() as folder:
        with open_text(path) as file, (Path(folder) / "log").open("wb") as copy:
            copy.write(_FIRST_FORMAT)
            for count, line in enumerate(map(str.encode, file)):
                seen.add(name := line[:8].partition(b",")[0].decode("ascii", "replace"))
                fields = b", ".join(re.split(rb", ?", line.strip(), maxsplit=5 * (name == "FMT")))
                if name in _WANTED and not line.isascii():
                    damaged += 1
                elif name in _WANTED or _FORMAT.fullmatch(fields):
                    copy.write(fields + b"\n" if line.endswith(b"\n") else b"")
                if count % 50_000 == 0:
                    progress(0.0)
        source.holds = sorted(name for name in seen if re.fullmatch(r"[A-Z][A-Z0-9]{1,3}", name))
        if damaged:
            source.notes.append(f"damaged lines were left out: {damaged}")
        if not line.endswith(b"\n"):
            source.notes.append(CUT_OFF)
        with _opened(DFReader.DFReader_text, Path(folder) / "log", progress) as log:
            yield log


def _rows(
    log: Any, formats: dict[str, Any], progress: Progress
) -> dict[tuple[str, int], list[list[float]]]:
    wanted = _WANTED & formats.keys()
    rows: dict[tuple[str, int], list[list[float]]] = defaultdict(list)
    while wanted and (message := log.recv_match(type=wanted)) is not None:
        name = message.get_type()
        columns = formats[name].columns
        values = [_number(message, column) for column in columns]
        instance = next((values[columns.index(c)] for c in ("C", "I") if c in columns), 0)
        table = rows[name, int(instance) if math.isfinite(instance) else 0]
        table.append(values)
        if len(table) % 2000 == 0:
            progress(0.25 + 0.75 * log.offset / log.data_len)
    return rows


def _number(message: Any, column: str) -> float:
    try:
        return float(getattr(message, column))
    except (AttributeError, TypeError, ValueError):
        return math.nan


def _add(source: Source, name: str, instance: int, columns: dict[str, np.ndarray]) -> None:
    def picked(names: tuple[str, ...]) -> np.ndarray | None:
        return (
            np.column_stack([columns[n] for n in names]) if columns.keys() >= set(names) else None
        )

    clock = next((column for column in ("TimeUS", "TimeMS") if column in columns), None)
    if clock is None:
        if name == "ATT" and (angles := picked(_RPY)) is not None:  # firmware before 2014
            source.add(name, None, angles, "ardupilot:rpy", _AXES, "this ATT has no time")
        return
    ticks = columns[clock] * (1e3 if clock == "TimeUS" else 1e6)
    stamps = np.where(np.abs(ticks) < 9e18, ticks, NO_TIME).astype(np.int64)
    suffix = f"/{instance}" if instance else ""
    if name == "IMU":
        if not instance and (gyro := picked(_GYRO)) is not None:
            source.add_inertial(stamps, gyro, picked(_ACCEL), _AXES, "IMU")
        return
    fields, form = (_Q, "quat:wxyz") if name in _QUATERNIONS else (_RPY, "ardupilot:rpy")
    if (values := picked(fields)) is not None:
        source.add(name + suffix, stamps, values, form, _AXES, f"{', '.join(fields)}, by {clock}")
    for fields in _SETPOINTS if name in ("ATT", "ANG") else ():
        if (values := picked(fields)) is not None:
            source.add(
                f"{name} setpoint", stamps, values, form, _AXES, f"{', '.join(fields)}, by {clock}"
            )
