"""Decoding many messages at once.

Messages whose strings and sequences have the same lengths have every field in the same place. One
of them is walked, and each field is then a column that looks into the bytes of them all.
"""

import struct
from array import array
from collections.abc import Iterator
from dataclasses import dataclass, field
from types import SimpleNamespace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from rosbags.interfaces import Nodetype

from orientviz.tracks.readers.rosbag.storage.scan import Damaged
from orientviz.tracks.track import Stamps

Bytes = NDArray[np.uint8]
_CODES = {
    **{f"int{8 * size}": f"i{size}" for size in (1, 2, 4, 8)},
    **{f"uint{8 * size}": f"u{size}" for size in (1, 2, 4, 8)},
    **dict.fromkeys(("bool", "char", "octet"), "u1"),
    "byte": "i1",
    "float32": "f4",
    "float64": "f8",
}
_TYPES = {(order, name): np.dtype(order + code) for order in "<>" for name, code in _CODES.items()}
_CDR_HEADER, _MOST_PADDING = 4, 3
_FILLER = "structure_needs_at_least_one_member"  # of an empty message, which ROS 1 does not write
_FRAME_NUMBERS = ("pose_frame", "local_frame")  # by which PX4 names a frame


class Layout(NamedTuple):
    types: dict[str, Any]  # rosbags' field definitions
    kind: str
    encoding: str


class Batch(NamedTuple):
    """`message` has a column for each number, or None if these messages cannot be read.

    An array of numbers is (length, count), and one of messages is a list.
    """

    message: Any
    serials: Stamps  # the order in which they were read
    arrivals: Stamps


@dataclass
class Kept:
    """A topic's messages, undecoded. By length: their bytes, and each one's serial and arrival."""

    parts: dict[int, tuple[bytearray, "array[int]"]] = field(default_factory=dict)

    @property
    def size(self) -> int:
        return sum(len(content) for content, _ in self.parts.values())

    def batches(self, layout: Layout, *, by_names: bool = False) -> Iterator[Batch]:
        """With `by_names`, a batch also shares its strings, which are then str and not columns."""
        for length, (content, keys) in self.parts.items():
            serials, arrivals = np.frombuffer(keys, np.int64).reshape(-1, 2).T
            whole = np.frombuffer(content, np.uint8).reshape(len(serials), length)
            waiting = [np.arange(len(whole))]
            while waiting:
                rows = waiting.pop()
                block = whole if len(rows) == len(whole) else whole[rows]
                walk = _Walk(layout, block, by_names)
                if len(groups := _alike(block, walk.shaping)) > 1:
                    waiting += [rows[group] for group in reversed(groups)]
                else:
                    yield Batch(walk.message, serials[rows], arrivals[rows])


def _alike(block: Bytes, places: list[int]) -> list[NDArray[np.intp]]:
    """The rows that have the same bytes at these places."""
    shaping = np.ascontiguousarray(block[:, places])
    if (shaping == shaping[0]).all():
        return [np.arange(len(block))]
    _, numbers = np.unique(shaping.view(f"V{len(places)}")[:, 0], return_inverse=True)
    groups = np.split(np.argsort(numbers, kind="stable"), np.cumsum(np.bincount(numbers))[:-1])
    return sorted(groups, key=lambda rows: rows[0])


class _Walk:
    """Through a block's first message. `shaping` lists the bytes that decided the way."""

    def __init__(self, layout: Layout, block: Bytes, by_names: bool) -> None:
        self._types, self._block, self._by_names = layout.types, block, by_names
        self._first, self._is_cdr = bytes(block[0]), layout.encoding == "cdr"
        self._at, self._order, self._steps_left = 0, "<", 10 * len(self._first) + 100
        self.shaping: list[int] = []
        try:
            if self._is_cdr:
                self._order = "<" if self._first[self._take(_CDR_HEADER) + 1] else ">"
                self.shaping.append(1)
            self.message: Any = self._fields(layout.kind)
            if len(self._first) - self._at > _MOST_PADDING * self._is_cdr:
                raise Damaged
        except (Damaged, KeyError, UnicodeDecodeError):
            self.message = None

    def _take(self, size: int, alignment: int = 1) -> int:
        start = self._at + (-(self._at - _CDR_HEADER) % alignment if self._is_cdr and size else 0)
        self._at = start + size
        if self._at > len(self._first):
            raise Damaged
        return start

    def _length(self) -> int:
        at = self._take(4, 4)
        self.shaping += range(at, at + 4)
        return int(struct.unpack_from(f"{self._order}I", self._first, at)[0])

    def _fields(self, kind: str) -> SimpleNamespace:
        found = {}
        for name, (node, detail) in self._types[kind][1]:
            if name == _FILLER:
                self._take(self._is_cdr)
            elif name in _FRAME_NUMBERS and self._by_names and detail[0] == "uint8":
                self.shaping.append(at := self._take(1))
                found[name] = self._first[at]
            else:
                found[name] = self._value(node, detail)
        return SimpleNamespace(**found)

    def _value(self, node: Nodetype, detail: Any) -> Any:
        self._steps_left -= 1
        if self._steps_left < 0:
            raise Damaged
        if node == Nodetype.NAME:
            return self._fields(detail)
        if node == Nodetype.BASE:
            return self._string() if detail[0] == "string" else self._numbers(detail[0], 1)[0]
        element, length = detail
        length = length if node == Nodetype.ARRAY else self._length()
        if element[0] == Nodetype.BASE and element[1][0] != "string":
            return self._numbers(element[1][0], length)
        return [self._value(*element) for _ in range(length)]

    def _numbers(self, name: str, length: int) -> np.ndarray:
        kind = _TYPES[self._order, name]
        return self._columns(kind, self._take(length * kind.itemsize, kind.itemsize), length)

    def _string(self) -> str | np.ndarray:
        size = self._length()
        start, size = self._take(size), max(size - self._is_cdr, 0)  # CDR ends it with a zero
        if self._by_names:
            self.shaping += range(start, start + size)
            return self._first[start : start + size].decode()
        if not size:
            return np.zeros(len(self._block), "S1")
        return self._columns(np.dtype(f"S{size}"), start, 1).reshape(-1)

    def _columns(self, kind: np.dtype[Any], start: int, length: int) -> np.ndarray:
        count, size = self._block.shape
        if not length:
            return np.empty((0, count), kind)
        return np.ndarray((length, count), kind, self._block, start, (kind.itemsize, size))
