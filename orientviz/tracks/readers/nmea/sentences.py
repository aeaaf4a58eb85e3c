"""Finds the sentences in one line, and decodes each. Nothing here knows of any other line."""

import binascii
import math
import re
from collections.abc import Callable, Iterator
from enum import IntEnum
from functools import cache, reduce
from operator import xor
from typing import NamedTuple

from orientviz.tracks.readers.nmea.kinds import KINDS, UNREAD, Kind

_SENTENCE = re.compile(
    r"""\$([A-Z][A-Z0-9]{2,8}),([^$*\\"'\x00-\x1f\x7f]{0,1000})(?:\*([0-9A-Fa-f]{2,4}))?"""
)
_CLOCK = re.compile(r"([01]\d|2[0-3])([0-5]\d)([0-6]\d(?:\.\d*)?)", re.ASCII)
_VECTORNAV_SUFFIX = re.compile(r"(,[TS][0-9A-F]+){1,2}$")  # its optional count and status
_WITH_SUBTYPES = {name.partition(",")[0] for name in (*KINDS, *UNREAD) if "," in name}
_XDR_NAMES = {"PTCH": "pitch", "PITCH": "pitch", "ROLL": "roll"}


class Checksum(IntEnum):
    RIGHT = 0
    ABSENT = 1
    WRONG = 2


class Sentence(NamedTuple):
    name: str  # such as GPGGA or PSXN,23
    kind: Kind | None  # None for one that is not read
    values: list[float] | None  # by `kind.fields`, NaN where empty; None if they do not fit
    checksum: Checksum
    before: str  # what a logger put in front of it


def sentences_in(line: str) -> Iterator[Sentence]:
    end = 0
    for found in _SENTENCE.finditer(line):
        address, body, written = found.groups()
        checksum = _checked(f"{address},{body}", written)
        name, body = _named(address, body.rstrip())
        kind, values = KINDS.get(name) or KINDS.get(any_talker(name)), None
        if kind and kind.name == "--XDR":
            values = _measurements(body.split(","))
            kind = kind if values else None
        elif kind and not body:
            kind = None  # a request for the sentence
        elif kind:
            if address.startswith("VN"):
                body = _VECTORNAV_SUFFIX.sub("", body)
            values = _decoded(kind, body.split(","))
        yield Sentence(name, kind, values, checksum, line[end : found.start()])
        end = found.end()


def any_talker(name: str) -> str:
    return name if name.startswith("P") else f"--{name[2:]}"


def _checked(text: str, written: str | None) -> Checksum:
    if written is None:
        return Checksum.ABSENT
    content = text.encode("ascii", "replace")
    right = reduce(xor, content) == int(written[:2], 16) or (
        len(written) == 4 and binascii.crc_hqx(content, 0) == int(written, 16)  # VectorNav's CRC
    )
    return Checksum.RIGHT if right else Checksum.WRONG


def _named(address: str, body: str) -> tuple[str, str]:
    """Some makers put the rest of the name in the first field."""
    if address in _WITH_SUBTYPES:
        first, _, rest = body.partition(",")
        if address != "PASHR" or first[:1].isalpha():
            return f"{address},{first[:8].lstrip('0')}", rest
    return address, body


def _number(cell: str) -> float:
    return float(cell) if cell.strip() else math.nan


def _seconds_of_day(cell: str) -> float:
    found = _CLOCK.fullmatch(cell.strip())
    return 3600 * int(found[1]) + 60 * int(found[2]) + float(found[3]) if found else math.nan


def _lenient(cell: str) -> float:
    try:
        return float(cell)
    except ValueError:
        return math.nan


def _degrees(written: float, sign: float) -> float:
    """From degrees and minutes run together, as 4807.038 for 48° 7.038′."""
    degrees, minutes = divmod(written, 100) if 0 <= written < 1e5 else (math.nan, 0)
    return sign * (degrees + minutes / 60) if minutes < 60 else math.nan


def _letter(meanings: dict[str, float]) -> Callable[[str], float]:
    return lambda cell: meanings[cell.strip()] if cell.strip() else math.nan


_CONVERTERS: dict[str, Callable[[str], float]] = {
    "-": lambda _: math.nan,
    "utc": _seconds_of_day,
    "status": lambda cell: float(int(cell, 16)),
    "true": _letter({"T": 1, "M": 0}),
    "bow": _letter({"M": 1, "P": -1}),  # M is bow up
    "port": _letter({"T": 1, "B": -1}),  # T is port up
    "usable": lambda cell: float(cell.strip() != "V"),
    "north": lambda cell: {"N": 1.0, "S": -1.0}.get(cell.strip(), math.nan),
    "east": lambda cell: {"E": 1.0, "W": -1.0}.get(cell.strip(), math.nan),
}


@cache
def _converters(fields: tuple[str, ...]) -> list[Callable[[str], float]]:
    """Damage in a receiver's fix must not cost the time that the sentence gives."""
    number = _lenient if "north" in fields and "roll" not in fields else _number
    return [_CONVERTERS.get(field, number) for field in fields]


def _decoded(kind: Kind, cells: list[str]) -> list[float] | None:
    size = len(kind.fields)
    if len(cells) < kind.least or (any(cells[size:]) and not kind.open_ended):
        return None
    try:
        values = [read(cell) for read, cell in zip(_converters(kind.fields), cells, strict=False)]
    except (ValueError, KeyError, OverflowError):
        return None
    if kind.name == "PHTRO":
        pitch, bow, roll, port = values
        values = [abs(pitch) * bow, bow, abs(roll) * port, port]
    values += [math.nan] * (size - len(values))
    if "north" in kind.fields:
        for at in map(kind.fields.index, ("latitude", "longitude")):
            values[at] = _degrees(values[at], values[at + 1])
    return values


def _measurements(cells: list[str]) -> list[float] | None:
    """Pitch and roll from XDR's groups of type, value, unit and name."""
    found = {}
    for kind, value, unit, name in zip(*(cells[at::4] for at in range(4)), strict=False):
        if (kind, unit) == ("A", "D") and (field := _XDR_NAMES.get(name.strip().upper())):
            try:
                found[field] = _number(value)
            except ValueError:
                found[field] = math.nan
    return [found.get("pitch", math.nan), found.get("roll", math.nan)] if found else None
