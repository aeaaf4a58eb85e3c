"""A telemetry log's packets: each follows the time it arrived, in big-endian microseconds.

They are framed and checked here, and decoded with numpy by the layouts of pymavlink's dialect. Its
own log reader makes an object of each, and does not say where a file was cut off.
"""

import re
from array import array
from collections import Counter, defaultdict
from collections.abc import Iterator
from functools import cache
from typing import Any

import numpy as np
from pymavlink.dialects.v20 import ardupilotmega as dialect

from orientviz.errors import OrientvizError
from orientviz.tracks import mavlink
from orientviz.tracks.readers.autopilots.series import Keys
from orientviz.tracks.source import CUT_OFF, Progress, Source
from orientviz.tracks.track import Rows, Stamps

MAX_SENDERS = 1024
Address = tuple[int, int]  # a system, and its component

_START = re.compile(rb"\x00[\x00-\x08].{6}[\xfd\xfe]", re.DOTALL)
_STAMP_BYTES, _VERSION_1 = 8, 0xFE
_CRC_POLYNOMIAL = 0x8408  # CRC-16/MCRF4XX, lowest bit first
_TYPES = {"float": "<f4", "double": "<f8", "char": "S1"} | {
    f"{sign}int{8 * size}_t": f"<{sign or 'i'}{size}" for sign in ("", "u") for size in (1, 2, 4, 8)
}
DEFINITIONS: dict[str, Any] = {each.msgname: each for each in dialect.mavlink_map.values()}


class Stream:
    """The sound packets of one message from one sender. `places` rise through the file."""

    def __init__(self, name: str, data: np.ndarray, places: Keys) -> None:
        self.name, self._data, self.places = name, data, places
        self.layout = _layout(name)

    def __len__(self) -> int:
        return len(self.places)

    def __contains__(self, field: str) -> bool:
        return field in (self.layout.fields or ())

    @property
    def is_version_1(self) -> bool:
        return bool((self._data[self.places] == _VERSION_1).all())

    @property
    def arrivals(self) -> Stamps:
        cells = self._data[self.places[:, None] + np.arange(-_STAMP_BYTES, 0)]
        return np.asarray(1000 * cells.view(">i8")[:, 0], dtype=np.int64)

    def field(self, name: str) -> np.ndarray:
        """Version 2 leaves off the zeros at a payload's end, and version 1 the later fields."""
        fields: Any = self.layout.fields
        kind, offset = fields[name][:2]
        within = offset + np.arange(kind.itemsize)
        at = (self.places + _header_bytes(self._data, self.places))[:, None] + within
        sent = within < self._data[self.places + 1, None]
        return np.frombuffer(self._data.take(at, mode="clip") * sent, kind)

    def numbers(self, *names: str) -> np.ndarray:
        """(count, size); zeros for a field that the message lacks."""
        columns = [self.field(name) if name in self else np.zeros(len(self)) for name in names]
        return np.column_stack(columns).astype(float)

    def texts(self, name: str) -> list[str]:
        cells = self.field(name).tolist()
        return [each.partition(b"\0")[0].decode(errors="replace") for each in cells]


def streams_in(
    content: bytes, source: Source, progress: Progress
) -> dict[Address, dict[str, Stream]]:
    """What is damaged or cut off is told to `source`."""
    data, found = (
        np.frombuffer(content, np.uint8),
        defaultdict[int, "array[int]"](lambda: array("q")),
    )
    for number, (start, end, kind) in enumerate(_packets(content)):
        if end > len(content):
            source.notes.append(CUT_OFF)
            break
        if number % 20_000 == 0:
            progress(0.8 * start / len(content))
        if kind in dialect.mavlink_map:
            found[kind].append(start)
    senders: defaultdict[Address, dict[str, Stream]] = defaultdict(dict)
    damaged = 0
    for kind, starts in found.items():
        definition, places = dialect.mavlink_map[kind], np.array(starts, dtype=np.int64)
        places = places[_sound(data, places, definition.crc_extra)]
        damaged += (len(starts) - len(places)) * (kind in mavlink.IDS)
        at = places + np.where(data[places] == _VERSION_1, 3, 5)
        addresses = data[at].astype(int) << 8 | data[at + 1]
        for address in dict.fromkeys(addresses.tolist()):
            own = Stream(definition.msgname, data, places[addresses == address])
            senders[divmod(address, 256)][own.name] = own
            if len(senders) > MAX_SENDERS:
                raise OrientvizError(f"it has over the limit of {MAX_SENDERS:,} senders")
    counts = Counter({kind: len(starts) for kind, starts in found.items()})
    source.holds = [dialect.mavlink_map[kind].msgname for kind, _ in counts.most_common()]
    if damaged:
        source.notes.append(f"{damaged} attitude packets failed their checksum")
    return senders


def _packets(content: bytes) -> Iterator[tuple[int, int, int]]:
    """Each packet's start, end and message number. After damage, the next one is searched for."""
    position = 0
    while found := _START.search(content, position):
        start = found.end() - 1
        header = content[start : start + 10].ljust(10, b"\0")
        if header[0] == _VERSION_1:
            position, kind = start + 8 + header[1], header[5]
        else:
            signature = 13 * (header[2] & 1)
            position, kind = (
                start + 12 + header[1] + signature,
                int.from_bytes(header[7:], "little"),
            )
        yield start, position, kind
    if 0 < len(content) - position <= _STAMP_BYTES:
        yield position, len(content) + 1, 0


def _header_bytes(data: np.ndarray, places: Keys) -> Keys:
    return np.where(data[places] == _VERSION_1, 6, 10)


def _sound(data: np.ndarray, places: Keys, extra: int) -> Rows:
    """The checksum covers all but the first byte, and then one that stands for the layout."""
    lengths, table = _header_bytes(data, places) + data[places + 1], _crc_table()
    crc = np.full(len(places), 0xFFFF)
    for step in range(1, lengths.max()):
        further = crc >> 8 ^ table[(crc ^ data.take(places + step, mode="clip")) & 255]
        crc = np.where(step < lengths, further, crc)
    crc, ends = crc >> 8 ^ table[(crc ^ extra) & 255], places + lengths
    return np.asarray((crc & 255 == data[ends]) & (crc >> 8 == data[ends + 1]))


@cache
def _crc_table() -> Keys:
    table = np.arange(256)
    for _ in range(8):
        table = table >> 1 ^ (table & 1) * _CRC_POLYNOMIAL
    return table


@cache
def _layout(name: str) -> np.dtype:
    definition, fields = DEFINITIONS[name], list[tuple[str, str]]()
    types = dict(zip(definition.fieldnames, definition.fieldtypes, strict=True))
    for field, count in zip(definition.ordered_fieldnames, definition.array_lengths, strict=True):
        kind = _TYPES[types[field]]
        if count:
            kind = f"S{count}" if kind == "S1" else f"({count},){kind}"
        fields.append((field, kind))
    return np.dtype(fields)
