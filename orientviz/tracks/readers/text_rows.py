"""Line-by-line reading, for the text formats that have their own grammar."""

import io
import json
import math
import re
from array import array
from collections.abc import Generator, Sequence
from functools import partial
from pathlib import Path

import numpy as np

from orientviz.errors import OrientvizError, quoted
from orientviz.rotation.arrays import Floats
from orientviz.tracks.source import Progress
from orientviz.tracks.track import NO_TIME, Stamps, check_count

_LONGEST_LINE = 1 << 16
_PLAIN_RUN = re.compile(rb"[ -~]{8}")
_NOISE = re.compile(r"[\0\x1a\ufeff\u200b]|\x1b\[[0-9;?]{0,20}[A-Za-z]")


def numbered_lines(path: Path, progress: Progress) -> Generator[tuple[int, str], None, None]:
    """With their ends, and without terminal noise. A very long line comes in pieces."""
    with path.open("rb") as raw:
        head = raw.read(4096)
    encoding = json.detect_encoding(head[:4])
    if not encoding.startswith("utf-8") and _PLAIN_RUN.search(head):
        encoding = "utf-8"  # a serial capture that only starts with a zero byte
    size, number, reported = max(path.stat().st_size, 1), 1, 0
    with path.open("rb") as raw, io.TextIOWrapper(raw, encoding, "replace") as file:
        for line in iter(partial(file.readline, _LONGEST_LINE), ""):
            yield number, line if line[:-1].isprintable() else _NOISE.sub("", line)
            number += line.endswith("\n")
            reported += len(line)
            if reported > 1 << 18:
                progress(raw.tell() / size)
                reported = 0


def number_in(cell: str) -> float:
    """NaN if it is no number. Fortran's 1.0D+00 is one."""
    try:
        return float(cell.upper().replace("D", "E").replace("−", "-"))
    except ValueError:
        return math.nan


def lost_digits(number: str, earlier: str) -> bool:
    """Whether a file's last number has fewer decimals than the one above it, as if cut off."""
    return len(number.strip().partition(".")[2]) < len(earlier.strip().partition(".")[2])


class Rows:
    """Timed rows of `width` numbers. A faulty row is kept as NaN, so that it counts as skipped.

    Each may have `spare` more, whose damage is no fault of the row.
    """

    def __init__(self, width: int, spare: int = 0) -> None:
        self.width, self._spare, self._spares = width, spare, array("d")
        self._stamps, self._values = array("q"), array("d")
        self._faults, self._first_fault = 0, ""

    def __len__(self) -> int:
        return len(self._stamps)

    def add(
        self, line: int, time: str, stamp: int, cells: Sequence[str], spares: Sequence[str] = ()
    ) -> None:
        try:
            values = list(map(float, cells))
        except ValueError:
            values = list(map(number_in, cells))
        if stamp == NO_TIME:
            self.add_fault(line, f"has the time {quoted(time)}, which cannot be read")
        elif not all(map(math.isfinite, values)):
            cell = next(c for c, v in zip(cells, values, strict=True) if not math.isfinite(v))
            self.add_fault(line, f"has {quoted(cell)} where a number belongs")
        else:
            self._append(stamp, values, spares)

    def add_fault(self, line: int, fault: str) -> None:
        self._faults += 1
        self._first_fault = self._first_fault or f"line {line} {fault}"
        self._append(NO_TIME, [math.nan] * self.width)
        if self._faults == len(self) == 1000:
            raise OrientvizError(self._first_fault)

    def _append(self, stamp: int, values: list[float], spares: Sequence[str] = ()) -> None:
        self._spares.extend(map(number_in, spares) if spares else [math.nan] * self._spare)
        self._stamps.append(stamp)
        self._values.extend(values)
        check_count(len(self._stamps))

    def columns(self) -> Floats:
        """(row, number): the spare ones after the others."""
        parts = (self._values, self.width), (self._spares, self._spare)
        return np.hstack([np.array(values).reshape(len(self), width) for values, width in parts])

    def finished(self) -> tuple[Stamps, Floats, list[str]]:
        """With a note of any fault. If most rows are faulty, the rest cannot be trusted."""
        if 2 * self._faults > len(self):
            raise OrientvizError(self._first_fault)
        return (
            np.frombuffer(self._stamps, dtype=np.int64),
            np.frombuffer(self._values).reshape(-1, self.width),
            [self._first_fault] if self._faults else [],
        )
