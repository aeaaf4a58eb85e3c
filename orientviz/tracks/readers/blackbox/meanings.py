"""What the fields mean: units, signs and axes.

These firmwares work in forward-left-up body axes and a north-west-up world, but give yaw as a
compass does. Everything is handed on in the aviation axes, where that yaw needs no change.
"""

import math
import re
import struct
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from orientviz.rotation.arrays import Floats
from orientviz.tracks.readers.blackbox.columns import Columns
from orientviz.tracks.readers.blackbox.header import Header
from orientviz.tracks.source import Inertial, first_few

AXES = "ned/frd"
_TO_FRD = np.array([1.0, -1.0, -1.0])
_FIRMWARES = ("Betaflight", "INAV", "Cleanflight", "Rotorflight", "EmuFlight", "Baseflight")
_AXES_VARY = "Indiflight"  # its sensors' axes changed between builds of one version
GYROSCOPES = ("gyroADC", "gyroData", "gyroUnfilt", "gyroRaw", "gyroRAW")
ACCELEROMETERS = ("accSmooth", "accADC")
_LIKE_AN_ATTITUDE = re.compile(r"(?i)quat|att(itude|\[)|euler|^(roll|pitch|yaw|heading)\b")
_MOST_COUNTS, _MOST_DEGREES_A_COUNT = 1 << 15, 10


def _from_angles(tenths: Floats) -> Floats:
    possible = (np.abs(tenths) <= (1805, 905, 3605)).all(axis=1, keepdims=True)
    return np.where(possible, tenths * (1, -1, 1) / 10, np.nan)


def _from_vector_part(counts: Floats) -> Floats:
    """The firmware turns w positive, and leaves it out."""
    xyz = counts / 0x7FFF * _TO_FRD
    rest = 1 - np.einsum("ij,ij->i", xyz, xyz)
    return np.column_stack([np.where(rest > -0.01, np.sqrt(rest.clip(0)), np.nan), xyz])


def _from_quaternion(counts: Floats) -> Floats:
    wxyz = counts / 8127
    return np.where(np.abs(np.linalg.norm(wxyz, axis=1, keepdims=True) - 1) < 0.1, wxyz, np.nan)


@dataclass(frozen=True)
class Attitude:
    """`convert` gives rows in `form`, with NaN for numbers that the firmware cannot have meant."""

    fields: tuple[str, ...]
    form: str
    convert: Callable[[Floats], Floats]
    note: str
    only_in: str | None = None


def _indexed(stem: str, count: int = 3) -> tuple[str, ...]:
    return tuple(f"{stem}[{index}]" for index in range(count))


_ATTITUDES = (
    Attitude(
        _indexed("attitude"),
        "ardupilot:rpy",
        _from_angles,
        "fields attitude[0..2] in tenths of a degree; pitch is logged positive nose down, "
        "and is negated",
    ),
    Attitude(
        _indexed("imuQuaternion"),
        "quat:wxyz",
        _from_vector_part,
        "fields imuQuaternion[0..2], logged as x, y, z in nwu/flu, so y and z are negated",
    ),
    Attitude(_indexed("quat", 4), "quat:wxyz", _from_quaternion, "fields quat[0..3]", _AXES_VARY),
)


class Meanings:
    """The fields of one flight that bear on its attitude."""

    def __init__(self, header: Header) -> None:
        self._header, names = header, set(header.names)
        self.firmware, self.version = _firmware(header), _version(header)
        self.attitude = next(
            (
                each
                for each in _ATTITUDES
                if names.issuperset(each.fields) and each.only_in in (None, self.firmware)
            ),
            None,
        )
        self._gyro, self._accel = (
            next((_indexed(stem) for stem in stems if names.issuperset(_indexed(stem))), ())
            for stems in (GYROSCOPES, ACCELEROMETERS)
        )
        self.fields = (*(self.attitude.fields if self.attitude else ()), *self._gyro, *self._accel)
        self.radians_a_count = _gyro_scale(header)

    @property
    def why_no_gyroscope(self) -> str | None:
        if not self._gyro:
            return "no gyroscope was logged"
        if self.firmware == _AXES_VARY:
            return f"{_AXES_VARY} does not say which axes its gyroscope is in"
        return None if self.radians_a_count else "its header gives no usable gyro_scale"

    def attitude_is_dead(self, columns: Columns) -> bool:
        """With no accelerometer the firmware estimates nothing, and logs zeros while it turns."""
        assert self.attitude
        if any(columns.values[name].any() for name in (*self.attitude.fields, *self._accel)):
            return False
        return any(columns.values[name].any() for name in self._gyro)

    def inertial(self, columns: Columns) -> Inertial:
        gyro = _readings(columns, self._gyro) * self.radians_a_count
        accel = _readings(columns, self._accel) if self._accel else None
        if accel is not None and not accel.any():
            accel = None
        used = [self._gyro, *[self._accel] * (accel is not None)]
        stems = " and ".join(fields[0].replace("0", "0..2") for fields in used)
        return Inertial(1000 * columns.microseconds, gyro, accel, AXES, (f"fields {stems}",))

    def assumptions(self, *, estimated: bool) -> list[str]:
        notes = []
        if self.firmware not in (*_FIRMWARES, _AXES_VARY):
            notes.append(f"axes and units are taken to be Betaflight's; this is {self.firmware}")
        others = [name for name in self._header.names if _LIKE_AN_ATTITUDE.search(name)]
        unused = [name for name in others if name not in self.fields]
        if estimated and unused:
            notes.append(f"not used, as their convention is unknown: {first_few(unused)}")
        return notes


def stacked(columns: Columns, fields: tuple[str, ...]) -> Floats:
    return np.asarray(np.stack([columns.values[name] for name in fields], axis=1), dtype=float)


def _readings(columns: Columns, fields: tuple[str, ...]) -> Floats:
    counts = stacked(columns, fields)
    counts[np.abs(counts) > _MOST_COUNTS] = np.nan
    return np.asarray(counts * _TO_FRD)


def _firmware(header: Header) -> str:
    """Most forks give Cleanflight as their type, and their own name before the version."""
    named = re.match(r"([A-Za-z][\w-]{1,30}) \d", header.lines.get("Firmware revision", ""))
    name = named[1] if named else first_few([header.lines.get("Firmware type", "")])
    known = {each.lower(): each for each in _FIRMWARES}
    return known.get(name.lower(), name or "unnamed firmware")


def _version(header: Header) -> tuple[int, ...]:
    """Empty for the early firmwares, which give only a commit."""
    found = re.search(
        r" (\d{1,4})\.(\d{1,3})\.(\d{1,3})", header.lines.get("Firmware revision", "")
    )
    return tuple(map(int, found.groups())) if found else ()


def _gyro_scale(header: Header) -> float:
    """Radians a second to a count, or zero if it is not given. The header has a float's bits."""
    text = header.lines.get("gyro_scale") or header.lines.get("gyro.scale", "")
    if not re.fullmatch(r"0x[0-9a-fA-F]{8}", text):
        return 0.0
    (degrees,) = struct.unpack(">f", bytes.fromhex(text[2:]))
    if header.lines.get("Firmware type") == "Baseflight":
        degrees = math.degrees(degrees) * 1e6  # it gives radians a microsecond
    if header.number("blackbox_high_resolution", 0):
        degrees /= 10
    return math.radians(degrees) if 1e-4 < degrees < _MOST_DEGREES_A_COUNT else 0.0
