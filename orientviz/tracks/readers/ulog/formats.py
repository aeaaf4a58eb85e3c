"""A ULog's format definitions, checked so that none can stall whatever expands them."""

import re
from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

import numpy as np

MAX_NESTING = 8
NAME = rb"[\w/-]{1,100}"
_MAX_MESSAGE_BYTES = 0xFFFF
_LONGEST_ARRAY, _MOST_COLUMNS = 32, 1000  # beyond which they are bulk
_FIELD = re.compile(rb"(%b)(?:\[([1-9]\d{0,4})\])? (\w{1,100})" % NAME)
TYPES: dict[str, np.dtype[np.generic]] = {
    **{f"int{8 * size}_t": np.dtype(f"<i{size}") for size in (1, 2, 4, 8)},
    **{f"uint{8 * size}_t": np.dtype(f"<u{size}") for size in (1, 2, 4, 8)},
    "float": np.dtype("<f4"),
    "double": np.dtype("<f8"),
    "bool": np.dtype("u1"),
    "char": np.dtype("S1"),
}


class Field(NamedTuple):
    type: str
    length: int | None  # of an array


class Column(NamedTuple):
    offset: int
    type: np.dtype[np.generic]


class Layout(NamedTuple):
    """A message is `least` bytes long without the padding at its end, and `most` with it."""

    fields: dict[str, Field]
    least: int
    most: int


class Formats:
    def __init__(self) -> None:
        self._fields: dict[str, dict[str, Field]] = {}
        self._columns: dict[str, dict[str, Column]] = {}
        self._layouts: dict[tuple[str, int], Layout | None] = {}

    def define(self, text: bytes) -> None:
        """The first sound definition of a name is kept."""
        head, _, rest = text.rstrip(b"\0").partition(b":")
        name, parts = head.decode("ascii"), rest.removesuffix(b";").split(b";")
        matches = filter(None, map(_FIELD.fullmatch, parts))
        fields = {m[3].decode(): Field(m[1].decode(), int(m[2] or 0) or None) for m in matches}
        if len(fields) == len(parts) and name not in self._fields and name not in TYPES:
            self._fields[name] = fields

    def layout(self, name: str, depth: int = 0) -> Layout | None:
        """None if the format, or one in it, is missing, damaged, circular or too large."""
        if name not in self._fields or depth > MAX_NESTING:
            return None
        if (name, depth) not in self._layouts:
            self._layouts[name, depth] = self._measured(self._fields[name], depth)
        return self._layouts[name, depth]

    def columns(self, name: str, depth: int = 0) -> dict[str, Column]:
        """The numbers of a format with a layout, by PX4's own names, such as `esc[0].esc_rpm`."""
        if name not in self._columns:
            self._columns[name] = dict(islice(self._expanded(name, depth), _MOST_COLUMNS))
        return self._columns[name]

    def _expanded(self, format_name: str, depth: int) -> Iterator[tuple[str, Column]]:
        offset = 0
        for name, (kind, length) in self._fields[format_name].items():
            size = self._size(kind, depth) or 0
            if (
                kind != "char"
                and not name.startswith("_padding")
                and (length or 1) <= _LONGEST_ARRAY
            ):
                for at in range(length or 1):
                    whole, start = f"{name}[{at}]" if length else name, offset + at * size
                    if kind in TYPES:
                        yield whole, Column(start, TYPES[kind])
                    else:
                        for part, inner in self.columns(kind, depth + 1).items():
                            yield f"{whole}.{part}", Column(start + inner.offset, inner.type)
            offset += size * (length or 1)

    def _size(self, kind: str, depth: int) -> int | None:
        if kind in TYPES:
            return TYPES[kind].itemsize
        inner = self.layout(kind, depth + 1)
        return inner.most if inner else None

    def _measured(self, fields: dict[str, Field], depth: int) -> Layout | None:
        least = most = 0
        for name, field in fields.items():
            if (size := self._size(field.type, depth)) is None:
                return None
            most += size * (field.length or 1)
            least = least if name.startswith("_padding") else most
        return Layout(fields, least, most) if most <= _MAX_MESSAGE_BYTES else None
