"""Foxglove's poses and transforms in protobuf, whose field numbers never change."""

import struct
from collections.abc import Iterator
from types import SimpleNamespace
from typing import Any

Fields = dict[int, tuple[str, Any]]
"""By number: the name, and a type, a nested message, or a list of one for a repeated message."""

_TIME: Fields = {1: ("sec", int), 2: ("nsec", int)}
_QUATERNION: Fields = {number: (name, float) for number, name in enumerate("xyzw", 1)}
_VECTOR: Fields = {number: (name, float) for number, name in enumerate("xyz", 1)}
_TRANSFORM: Fields = {
    1: ("timestamp", _TIME),
    2: ("parent_frame_id", str),
    3: ("child_frame_id", str),
    4: ("translation", _VECTOR),
    5: ("rotation", _QUATERNION),
}
MESSAGES: dict[str, Fields] = {
    "foxglove.PoseInFrame": {
        1: ("timestamp", _TIME),
        2: ("frame_id", str),
        3: ("pose", {1: ("position", _VECTOR), 2: ("orientation", _QUATERNION)}),
    },
    "foxglove.FrameTransform": _TRANSFORM,
    "foxglove.FrameTransforms": {1: ("transforms", [_TRANSFORM])},
}
_VARINT, _SIZED = 0, 2
_FIXED_BYTES = {1: 8, 5: 4}  # by wire type


def decode(fields: Fields, data: bytes) -> SimpleNamespace:
    found: dict[int, list[Any]] = {}
    for number, value in _values(data):
        found.setdefault(number, []).append(value)
    return SimpleNamespace(
        **{name: _field(kind, found.get(number, [])) for number, (name, kind) in fields.items()}
    )


def _field(kind: Any, values: list[Any]) -> Any:
    """A field that is zero or empty is left out by its writer."""
    if isinstance(kind, list):
        return [decode(kind[0], value) for value in values]
    if isinstance(kind, dict):
        return decode(kind, b"".join(values))
    if not values:
        return kind()
    if kind is float:
        return struct.unpack("<d", values[-1])[0]
    return values[-1].decode(errors="replace") if kind is str else int(values[-1])


def _values(data: bytes) -> Iterator[tuple[int, int | bytes]]:
    at = 0
    while at < len(data):
        key, at = _varint(data, at)
        number, wire = divmod(key, 8)
        if wire == _VARINT:
            value, at = _varint(data, at)
            yield number, value
            continue
        length, at = _varint(data, at) if wire == _SIZED else (_FIXED_BYTES[wire], at)
        if at + length > len(data):
            raise ValueError("a field runs past the end")
        yield number, data[at : at + length]
        at += length


def _varint(data: bytes, at: int) -> tuple[int, int]:
    value = 0
    for count, byte in enumerate(data[at : at + 10]):
        value |= (byte & 0x7F) << 7 * count
        if byte < 0x80:
            return value, at + count + 1
    raise ValueError("a number does not end")
