"""DataFlash logs as text: a line for each record, its name first, with its numbers scaled."""

import io
import math
import re
from array import array
from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import partial
from itertools import islice
from pathlib import Path

import numpy as np

from orientviz.errors import OrientvizError
from orientviz.files import open_text
from orientviz.tracks.readers.autopilots.series import Keys
from orientviz.tracks.readers.dataflash.records import (
    MAX_FORMATS,
    MOST_LABEL_BYTES,
    TEXT_LETTERS,
    TOO_MANY_FORMATS,
    Format,
    Kind,
    Records,
    Table,
)
from orientviz.tracks.source import CUT_OFF, Progress

_FMT = re.compile(
    r"\s*(\d{1,9})\s*,\s*\d+\s*,\s*(\w{1,4})\s*,\s*([A-Za-z]{1,16})\s*,([\w, ]{1,200})"
)
_LONGEST_LINE, _TITLE_LINES, _CHUNK = 4096, 20, 20_000


@dataclass
class _Lines:
    """Those of one format, each without its name, and with a comma only between its cells."""

    format: Format
    number: int
    text: bytearray = field(default_factory=bytearray)
    numbers: "array[int]" = field(default_factory=lambda: array("q"))

    def add(self, number: int, line: str) -> bool:
        """False if it has too few cells or too many, which would shift the rest."""
        commas = len(self.format.columns) - 1
        if (count := line.count(",")) > commas:
            line = line.rstrip(", ")  # a spreadsheet pads short rows
            if self.format.letters[-1] in TEXT_LETTERS:
                line = ",".join(cell.replace(",", ";") for cell in line.split(",", commas))
            elif line.count(", ") == commas:  # decimal commas
                line = re.sub(r",(?=\d)", ".", line)
            count = line.count(",")
        if count == commas:
            self.text += f"{line}\n".encode()
            self.numbers.append(number)
        return count == commas


def read_records(path: Path, progress: Progress) -> Records:
    records, size = Records(), path.stat().st_size
    formats: dict[Format, _Lines] = {}
    current: dict[str, _Lines] = {}
    misfits: dict[str, list[int]] = {}  # by name: how many lines, and the first
    line, done = "\n", 0
    with open_text(path) as file:
        for number, line in enumerate(iter(partial(file.readline, _LONGEST_LINE), ""), 1):
            done += len(line)
            if number % _CHUNK == 0:
                progress(0.8 * min(done / size, 1))
            head, _, rest = line.partition(",")
            name = head.strip()
            if not line.endswith("\n"):
                continue
            if name == "FMT":
                if defined := _format(rest):
                    current[defined.format.name] = formats.setdefault(defined.format, defined)
                if len(formats) > MAX_FORMATS:
                    raise OrientvizError(TOO_MANY_FORMATS)
            elif name in current:
                if not current[name].add(number, rest.strip()):
                    misfits.setdefault(name, [0, number])[0] += 1
            elif not formats and number <= _TITLE_LINES:
                records.title += line
    records.formats = {each.name: each for each in formats}
    for lines in formats.values():
        if lines.numbers:
            records.add(
                Kind(lines.format, lines.number, len(lines.numbers), partial(_decoded, lines))
            )
    if misfits:
        count, first = sum(each[0] for each in misfits.values()), next(iter(misfits.values()))[1]
        records.notes.append(f"damaged lines were left out: {count:,}, the first at line {first}")
    if line.strip() and not line.endswith("\n"):
        records.notes.append(CUT_OFF)
    return records


def _format(text: str) -> _Lines | None:
    if not (found := _FMT.fullmatch(text.rstrip(", \t\n"))):
        return None
    number, name, letters, labels = found.groups()
    columns = tuple(labels.replace(" ", "").rstrip(",").split(","))
    unlabelled = (len(letters) - len(columns)) * (len(labels.strip()) >= MOST_LABEL_BYTES)
    return _Lines(Format(name, letters, columns + ("",) * unlabelled), int(number))


def _decoded(lines: _Lines, wanted: Iterable[str] | None, rows: Keys | slice) -> Table:
    names, letters = lines.format.columns, lines.format.letters
    parts: dict[str, list[np.ndarray]] = {
        name: [] for name in (names if wanted is None else wanted) if name and name in names
    }
    text = io.BytesIO(lines.text)
    while parts and (chunk := b"".join(islice(text, _CHUNK))):
        cells = chunk[:-1].decode().replace("\n", ",").split(",")
        for name, arrays in parts.items():
            at = names.index(name)
            convert = _CONVERTERS.get(letters[at : at + 1], _numbers)
            arrays.append(convert(cells[at :: len(names)]))
    columns = {name: np.concatenate(arrays) for name, arrays in parts.items()}
    return Table(columns, np.array(lines.numbers, dtype=np.int64)).where(rows)


def _texts(cells: list[str]) -> np.ndarray:
    return np.array([cell.strip() for cell in cells], dtype=object)


def _numbers(cells: list[str]) -> np.ndarray:
    try:
        return np.array(list(map(float, cells)))
    except ValueError:
        return np.array(list(map(_number, cells)))


def _number(cell: str) -> float:
    try:
        return float(cell)
    except ValueError:
        return math.nan


def _modes(cells: list[str]) -> np.ndarray:
    """Most programs write a mode's name."""
    return _numbers(cells) if all(cell.strip().isdigit() for cell in cells) else _texts(cells)


_CONVERTERS = {**dict.fromkeys(TEXT_LETTERS, _texts), "M": _modes}
