"""DataFlash records: A3 95, a number for the kind, and the fields that its FMT record lays out.

They are found and decoded with numpy. pymavlink's reader makes an object of each record, which is
far slower, and takes a record that damage has cut short for a whole one.
"""

import re
from collections.abc import Callable, Iterable, Iterator
from functools import cache, lru_cache, partial
from typing import NamedTuple

import numpy as np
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
_CHUNK = 1 << 19  # small enough to stay in the processor's cache
_PLACE_BITS = 48
_UNKNOWN, _SEVERAL = -1, -2  # in place of a layout's index

Bytes = NDArray[np.uint8]


class _Syncs(NamedTuple):
    """The places in one chunk that look like the start of a record, and the number at each."""

    places: np.ndarray  # in as few bytes as the file allows
    numbers: Bytes


class _Layout(NamedTuple):
    format: Format
    length: int


class _Definitions:
    """Which layout a number has at each place: joined logs use one number for several."""

    def __init__(self, data: Bytes, chunks: list[_Syncs]) -> None:
        indices = {_Layout(Format("FMT", "", ()), _FMT_BYTES): 0}
        current, since = {_FMT_NUMBER: 0}, {_FMT_NUMBER << _PLACE_BITS: 0}
        places = (at for each in chunks for at in each.places[each.numbers == _FMT_NUMBER].tolist())
        for found in filter(None, map(partial(_FMT.match, data.data), places)):
            number = found[1][0]
            index = indices.setdefault(_layout(*found.groups()[1:]), len(indices))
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
        self._only = np.full(256, _UNKNOWN, dtype=np.int16)
        for key, index in since.items():
            number = key >> _PLACE_BITS
            self._only[number] = index if self._only[number] == _UNKNOWN else _SEVERAL

    def at(self, syncs: _Syncs) -> NDArray[np.int16]:
        """_UNKNOWN for a number that has no layout."""
        kinds = self._only.take(syncs.numbers)
        rows = np.flatnonzero(kinds == _SEVERAL)
        keys = syncs.numbers[rows].astype(np.int64) << _PLACE_BITS | syncs.places[rows].astype(
            np.int64
        )
        kinds[rows] = self._indices[np.searchsorted(self._keys, keys, "right") - 1]
        return kinds


def read_records(data: Bytes, progress: Progress) -> Records:
    chunks = list(_syncs(data, progress))
    definitions = _Definitions(data, chunks)
    starts, kinds = _framed(data, chunks, definitions)
    counts = np.zeros(len(definitions.layouts), dtype=np.int64)
    for at in range(0, len(kinds), _CHUNK):
        counts += np.bincount(kinds[at : at + _CHUNK], minlength=len(counts))

    @cache
    def places_of(index: int) -> Keys:
        return starts.take(np.flatnonzero(kinds == index)).astype(np.int64)

    records = Records(formats={each.format.name: each.format for each in definitions.layouts})
    for index in np.flatnonzero(counts).tolist():
        layout = definitions.layouts[index].format
        decode = partial(_decoded, data, partial(places_of, index), layout)
        records.add(Kind(layout, definitions.numbers[index], int(counts[index]), decode))
    end = int(starts[-1]) + int(definitions.lengths[kinds[-1]]) if len(starts) else 0
    if end < len(data):
        records.notes.append(CUT_OFF)
    if counts @ definitions.lengths < end or len(data) - end > 2 * 255:
        records.notes.append(DAMAGED)
    return records


def _syncs(data: Bytes, progress: Progress) -> Iterator[_Syncs]:
    for offset in range(0, len(data) - 2, _CHUNK):
        progress(0.8 * offset / len(data))
        chunk = data[offset : offset + _CHUNK + 2]
        at = np.flatnonzero(chunk[:-2] == _SYNC[0])
        at = at[chunk[1:].take(at) == _SYNC[1]]
        yield _Syncs((at + offset).astype(np.min_scalar_type(len(data))), chunk[2:].take(at))


@lru_cache(maxsize=1024)  # logs that were joined repeat their formats
def _layout(size: bytes, *texts: bytes) -> _Layout:
    """With no columns, if its parts do not agree."""
    name, letters, labels = (part.partition(b"\0")[0].decode("ascii", "replace") for part in texts)
    columns, length = tuple(labels.rstrip(",").replace(" ", "").split(",")), size[0]
    truncated = len(labels) >= MOST_LABEL_BYTES and len(columns) < len(letters)
    sound = (
        set(letters) <= _TYPES.keys()
        and _HEADER_BYTES + sum(np.dtype(_TYPES[each]).itemsize for each in letters) == length
        and (len(columns) == len(letters) or truncated)
    )
    return _Layout(Format(name, letters, columns if sound else ()), length)


def _framed(
    data: Bytes, chunks: list[_Syncs], definitions: _Definitions
) -> tuple[np.ndarray, NDArray[np.int16]]:
    """The start and layout of each record that another follows, as none that is damaged is.

    It empties `chunks` as it goes, to save memory.
    """
    most = sum(len(each.places) for each in chunks)
    all_starts, all_kinds = np.empty(most, np.min_scalar_type(len(data))), np.empty(most, np.int16)
    last, reached, count = len(data) - 1, 0, 0
    chunks.reverse()
    while chunks:
        syncs = chunks.pop()
        starts, kinds = syncs.places.astype(np.int64), definitions.at(syncs)
        ends = starts + definitions.lengths.take(kinds)
        whole = (kinds != _UNKNOWN) & (ends <= len(data)) & (starts >= reached)
        doubtful = np.flatnonzero(ends != np.append(starts[1:], 0))
        for step, byte in enumerate(_SYNC):
            after = ends[doubtful] + step
            whole[doubtful] &= (after > last) | (data.take(after, mode="clip") == byte)
        if not whole.all():
            starts, ends, kinds = starts[whole], ends[whole], kinds[whole]
        if (starts[1:] < ends[:-1]).any():
            outer = _outermost(starts, ends)
            starts, ends, kinds = starts[outer], ends[outer], kinds[outer]
        reached, rows = ends.max(initial=reached), slice(count, count + len(starts))
        all_starts[rows], all_kinds[rows], count = starts, kinds, rows.stop
    return all_starts[:count], all_kinds[:count]


def _outermost(starts: Keys, ends: Keys) -> NDArray[np.bool_]:
    """Now and then the bytes inside a record look like another."""
    kept, reached = np.ones(len(starts), dtype=bool), 0
    for at in (np.flatnonzero(starts[1:] < np.maximum.accumulate(ends)[:-1]) + 1).tolist():
        reached = ends[at - 1] if kept[at - 1] else reached
        kept[at] = starts[at] >= reached
    return kept


def _decoded(
    data: Bytes,
    places_of: Callable[[], Keys],
    layout: Format,
    wanted: Iterable[str] | None,
    rows: Keys | slice,
) -> Table:
    """The bytes that the columns span are fetched in one pass, as that is what takes the time."""
    places, names = places_of()[rows], set(layout.columns if wanted is None else wanted)
    fields, offset = {}, _HEADER_BYTES
    for name, letter in zip(layout.columns, layout.letters, strict=False):
        kind = np.dtype(_TYPES[letter])
        if name in names:
            fields[name] = letter, kind, offset
        offset += kind.itemsize
    if not fields or not len(places):
        return Table({name: np.empty(0) for name in fields}, places)
    first = min(at for _, _, at in fields.values())
    width = max(at + kind.itemsize for _, kind, at in fields.values()) - first
    spans = np.ndarray(len(data) - first - width + 1, f"V{width}", data, first, (1,))[places]
    columns = {
        name: _converted(np.ndarray(len(spans), kind, spans, at - first, (width,)), letter)
        for name, (letter, kind, at) in fields.items()
    }
    return Table(columns, places)


def _converted(column: np.ndarray, letter: str) -> np.ndarray:
    if letter in TEXT_LETTERS:
        cells = column.tolist()
        texts = {each: each.partition(b"\0")[0].decode(errors="replace") for each in set(cells)}
        return np.array([texts[each] for each in cells], dtype=object)
    return column / DIVISORS[letter] if letter in DIVISORS else column
