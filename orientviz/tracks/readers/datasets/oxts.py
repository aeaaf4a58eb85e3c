"""KITTI's OXTS packets: a folder of one-line files with their times, or one file of many lines.

Roll, pitch and yaw are in radians, about z, y and x of a body whose x is forward and z up. Yaw is
zero to the east.
"""

import re
from functools import partial
from pathlib import Path

import numpy as np

from orientviz.errors import OrientvizError
from orientviz.files import open_text
from orientviz.frames.axes import Axes
from orientviz.rotation.arrays import Floats
from orientviz.tracks.readers.recognising.head import Head, plain, whole_text
from orientviz.tracks.readers.recognising.signatures import OXTS_COLUMNS, is_oxts, oxts_numbers
from orientviz.tracks.recording.contents import Contents, Samples
from orientviz.tracks.recording.positions import in_world, north_and_east
from orientviz.tracks.source import Progress, Source
from orientviz.tracks.track import NO_TIME, Stamps

STAMPS = "timestamps.txt"
_AXES = "enu/flu"
_ANGLES, _ACCELERATION, _RATES = slice(3, 6), slice(11, 14), slice(17, 20)
_FIELDS = (
    ("lat lon", "°"),
    ("alt", "m"),
    ("roll pitch yaw", "rad"),
    ("vn ve vf vl vu", "m/s"),
    ("ax ay az af al au", "m/s²"),
    ("wx wy wz wf wl wu", "rad/s"),
    ("pos_accuracy", "m"),
    ("vel_accuracy", "m/s"),
    ("navstat numsats posmode velmode orimode", ""),
)
PACKET_NAME = re.compile(r"[0-9]{6,10}\.txt")
_DATE = re.compile(r"(19[7-9]|2[01]\d)\d-\d\d-\d\d[ T]\d\d:\d\d:\d\d(\.\d{1,9})?", re.ASCII)
_LONGEST_PACKET = 4096
_UNREADABLE = [np.nan] * OXTS_COLUMNS
_NO_TIME = "it has no time, so samples are counted instead"


def data_folder(folder: Path) -> Path | None:
    """Where the packets are, given that folder, the `oxts` folder or the drive's."""
    for each in (folder, folder / "data", folder / "oxts" / "data"):
        if each.is_dir() and any(is_oxts(Head.of(file)) for file in _packets_in(each)[:3]):
            return each
    return None


def _packets_in(folder: Path) -> list[Path]:
    named = (file for file in folder.iterdir() if PACKET_NAME.fullmatch(file.name))
    return sorted((file for file in named if file.is_file()), key=lambda file: int(file.stem))


def read_folder(folder: Path, progress: Progress) -> Source:
    data = data_folder(folder)
    assert data
    places = (data.resolve().parent / STAMPS, data / STAMPS)
    return read_files(data, next((path for path in places if path.is_file()), None), progress)


def read_files(data: Path, times: Path | None, progress: Progress) -> Source:
    files, rows = _packets_in(data), []
    for at, path in enumerate(files):
        progress(at / len(files))
        with open_text(path) as file:
            rows.append(oxts_numbers(plain(file.read(_LONGEST_PACKET))) or _UNREADABLE)
    if times is None:
        return _source(
            np.array(rows), None, f"there is no {STAMPS}, so samples are counted instead"
        )
    lines = [line.strip() for line in whole_text(times).strip().split("\n")]
    if 2 * lines.count("") >= len(lines) - 1:  # its line ends were doubled
        lines = [line for line in lines if line]
    # A file's number is its line, unless both were cut from a longer drive.
    numbers = range(len(files)) if len(lines) == len(files) else [int(file.stem) for file in files]
    stamps = np.array([_stamp(lines[at]) if at < len(lines) else NO_TIME for at in numbers])
    if (stamps == NO_TIME).all():
        note = f"{STAMPS} has no time for these files, so samples are counted instead"
        return _source(np.array(rows), None, note)
    return _source(np.array(rows), stamps, f"time from {STAMPS}")


def read(path: Path, progress: Progress) -> Source:
    rows, size, done = [], path.stat().st_size, 0
    with open_text(path) as file:
        for line in file:
            progress(min((done := done + len(line)) / size, 1))
            if (text := plain(line).strip()) and not text.startswith("#"):
                rows.append(np.array(oxts_numbers(text) or _UNREADABLE))
    if not rows:
        raise OrientvizError("it has no OXTS packet")
    whole = "this is one packet: open its folder for the whole drive"
    return _source(np.array(rows), None, whole if len(rows) == 1 else _NO_TIME)


def _stamp(line: str) -> int:
    try:
        return int(np.datetime64(line, "ns").astype(np.int64)) if _DATE.fullmatch(line) else NO_TIME
    except ValueError:
        return NO_TIME


def _contents(rows: Floats, stamps: Stamps | None) -> Contents:
    contents = Contents("rover")
    named = ((name, unit) for names, unit in _FIELDS for name in names.split())
    for (name, unit), values in zip(named, rows.T, strict=True):
        contents.offer(name, unit, partial(_samples, stamps, values))
    return contents


def _samples(stamps: Stamps | None, values: Floats) -> Samples:
    return stamps, values


def _source(rows: Floats, stamps: Stamps | None, about_time: str) -> Source:
    source = Source("KITTI oxts")
    notes = "roll, pitch and yaw, in columns 4 to 6", about_time, f"axes {_AXES}, as in KITTI"
    with np.errstate(all="ignore"):
        north, east = north_and_east(rows[:, 0], rows[:, 1]).T
        height = rows[:, 2] - next(iter(rows[np.isfinite(north + rows[:, 2]), 2]), np.nan)
        position = in_world(Axes.named(_AXES), north, east, height)
    told = *notes, "position from lat, lon and alt, about the first fix"
    source.add("oxts", stamps, rows[:, _ANGLES], "ros:rpy", _AXES, *told, position=position)
    source.contents = partial(_contents, rows, stamps)
    if stamps is not None:
        note = "wx, wy, wz and ax, ay, az"
        source.add_inertial(stamps, rows[:, _RATES], rows[:, _ACCELERATION], _AXES, note)
    return source
