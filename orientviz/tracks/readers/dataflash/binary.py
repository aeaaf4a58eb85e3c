"""DataFlash records: A3 95, a number for the kind, and the fields that its FMT record lays out.

They are found and decoded with numpy. pymavlink's reader makes an object of each record, which is
far slower, and takes a record that damage has cut short for a whole one.
"""

import re
from collections.abc import Iterable, Iterator
from functools import partial
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from orientviz.errors import OrientvizError
from orientviz.tracks.readers.autopilots.series import Keys
from orientviz.tracks.readers.dataflash.records import (
    DIVISORS,
    MAX_FORMATS,
    MOST_LABEL_BYTES,
    TEXT_LETTERS,
    TOO_MANY_FORMATS,
    Format,
    Kind,
    Records,
    Table,
)
from orientviz.tracks.source import CUT_OFF, DAMAGED, Progress

_SYNC = b"\xa3\x95"
_HEADER_BYTES, _FMT_NUMBER, _FMT_BYTES = 3, 128, 89
# The number, length, name, letters and labels of a kind, with another record after them.
_FMT = re.compile(
    rb"\xa3\x95\x80([^\x80])([\x03-\xff])([A-Za-z][\w\0]{3})(.{16})(.{64})(?=\xa3\x95|\xa3?\Z)",
    re.DOTALL,
)
_TYPES = {
    **{"b": "i1", "B": "u1", "M": "u1", "h": "<i2", "H": "<u2", "i": "<i4", "I": "<u4"},
    **{"q": "<i8", "Q": "<u8", "g": "<f2", "f": "<f4", "d": "<f8", "a": "(32,)<i2"},
    **{"c": "<i2", "C": "<u2", "e": "<i4", "E": "<u4", "L": "<i4"},
    **{"n": "S4", "N": "S16", "Z": "S64"},
}
_CHUNK = 1 << 22
_PLACE_BITS = 48

Bytes = NDArray[np.uint8]


class _Layout(NamedTuple):
    format: Format
    length: int


class _Definitions:
    """Which layout a number has at each place: joined logs use one number for several."""

    def __init__(self, content: bytes) -> None:
        indices = {_Layout(Format("FMT", "", ()), _FMT_BYTES): 0}
        current, since = {_FMT_NUMBER: 0}, {_FMT_NUMBER << _PLACE_BITS: 0}
        for found in _FMT.finditer(content):
            number = found[1][0]
            index = indices.setdefault(_layout(found), len(indices))
            if len(indices) > MAX_FORMATS:
                raise OrientvizError(TOO_MANY_FORMATS)
            if current.get(number) != index:
                since[number << _PLACE_BITS | (found.start() if number in current else 0)] = index
                current[number] = index
        self.layouts = list(indices)
        self.numbers = {index: key >> _PLACE_BITS for key, index in since.items()}
        self.lengths = np.array([layout.length for layout in indices])
        self._keys = np.array(sorted(since))
        self._indices = np.array([since[key] for key in sorted(since)], dtype=np.int16)
        self.known = np.isin(np.arange(256), list(current))

    def at(self, numbers: Bytes, places: Keys) -> NDArray[np.int16]:
        """For numbers that are `known`."""
        keys = numbers.astype(np.int64) << _PLACE_BITS | places
        return self._indices[np.searchsorted(self._keys, keys, "right") - 1]


def read_records(content: bytes, progress: Progress) -> Records:
    data, definitions = np.frombuffer(content, np.uint8), _Definitions(content)
    found = list(_framed(data, definitions, progress))
    starts, kinds = (np.concatenate(each) for each in zip(*found, strict=True))
    counts = np.bincount(kinds, minlength=len(definitions.layouts))
    records = Records()
    for index in np.flatnonzero(counts):
        layout = definitions.layouts[index]
        decode = partial(_decoded, data, starts, kinds, int(index), layout)
        records.add(
            Kind(layout.format, definitions.numbers[int(index)], int(counts[index]), decode)
        )
    end = int(starts[-1] + definitions.lengths[kinds[-1]]) if len(starts) else 0
    if end < len(content):
        records.notes.append(CUT_OFF)
    if counts @ definitions.lengths < end or len(content) - end > 2 * 255:
        records.notes.append(DAMAGED)
    return records


def _layout(found: re.Match[bytes]) -> _Layout:
    """With no columns, if its parts do not agree."""
    name, letters, labels = (
        part.partition(b"\0")[0].decode("ascii", "replace") for part in found.groups()[2:]
    )
    columns, length = tuple(labels.rstrip(",").replace(" ", "").split(",")), found[2][0]
    truncated = len(labels) >= MOST_LABEL_BYTES and len(columns) < len(letters)
    sound = (
        set(letters) <= _TYPES.keys()
        and _HEADER_BYTES + sum(np.dtype(_TYPES[each]).itemsize for each in letters) == length
        and (len(columns) == len(letters) or truncated)
    )
    return _Layout(Format(name, letters, columns if sound else ()), length)


def _framed(
    data: Bytes, definitions: _Definitions, progress: Progress
) -> Iterator[tuple[Keys, NDArray[np.int16]]]:
    """The start and layout of each record that another follows, as none that is damaged is."""
    last, reached = len(data) - 1, 0
    for offset in range(0, len(data), _CHUNK):
        progress(0.8 * offset / len(data))
        starts = offset + np.flatnonzero(data[offset : min(offset + _CHUNK, last - 1)] == _SYNC[0])
        starts = starts[(data[starts + 1] == _SYNC[1]) & definitions.known[data[starts + 2]]]
        kinds = definitions.at(data[starts + 2], starts)
        ends = starts + definitions.lengths[kinds]
        whole = (ends <= len(data)) & (starts >= reached)
        for step, byte in enumerate(_SYNC):
            whole &= (ends + step > last) | (data[np.minimum(ends + step, last)] == byte)
        whole[whole] = _outermost(starts[whole], ends[whole])
        reached = ends[whole].max(initial=reached)
        yield starts[whole], kinds[whole]


def _outermost(starts: Keys, ends: Keys) -> NDArray[np.bool_]:
    """Now and then the bytes inside a record look like another."""
    kept, reached = np.ones(len(starts), dtype=bool), 0
    for at in (np.flatnonzero(starts[1:] < np.maximum.accumulate(ends)[:-1]) + 1).tolist():
        reached = ends[at - 1] if kept[at - 1] else reached
        kept[at] = starts[at] >= reached
    return kept


def _decoded(
    data: Bytes,
    starts: Keys,
    kinds: NDArray[np.int16],
    index: int,
    layout: _Layout,
    wanted: Iterable[str] | None,
) -> Table:
    places, columns, offset = starts[kinds == index], {}, _HEADER_BYTES
    names = set(layout.format.columns if wanted is None else wanted)
    for name, letter in zip(layout.format.columns, layout.format.letters, strict=False):
        kind = np.dtype(_TYPES[letter])
        if name in names:
            cells = sliding_window_view(data[offset:], kind.itemsize)[places]
            columns[name] = _converted(np.frombuffer(cells, kind), letter)
        offset += kind.itemsize
    return Table(columns, places)


def _converted(column: np.ndarray, letter: str) -> np.ndarray:
    if letter in TEXT_LETTERS:
        texts = [each.partition(b"\0")[0].decode(errors="replace") for each in column.tolist()]
        return np.array(texts, dtype=object)
    return column / DIVISORS[letter] if letter in DIVISORS else column
