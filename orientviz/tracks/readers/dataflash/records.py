"""What a DataFlash log holds, whether it was saved as binary or as text."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from orientviz.rotation.arrays import Floats
from orientviz.tracks.readers.autopilots.series import Columns, Keys, picked

MAX_FORMATS = 4096
TOO_MANY_FORMATS = f"it defines over the limit of {MAX_FORMATS:,} kinds of message"
EVERY_ROW = slice(None)
TEXT_LETTERS = "nNZ"
DIVISORS = {"c": 100, "C": 100, "e": 100, "E": 100, "L": 10**7}
MOST_LABEL_BYTES = 63  # a longer list of labels is cut short, and the last columns have none


class Format(NamedTuple):
    """A kind of message. Each of its columns has a letter for its type."""

    name: str
    letters: str
    columns: tuple[str, ...]

    @property
    def letter_of(self) -> dict[str, str]:
        return {name: each for name, each in zip(self.columns, self.letters, strict=False) if name}


class Table(NamedTuple):
    """The messages of one name. Their `places` rise through the file, across all names."""

    columns: Columns
    places: Keys

    def where(self, rows: np.ndarray | slice) -> "Table":
        return Table({name: each[rows] for name, each in self.columns.items()}, self.places[rows])


class Kind(NamedTuple):
    format: Format
    number: int  # by which other records refer to it
    records: int
    decode: Callable[[Iterable[str] | None, Keys | slice], Table]


@dataclass
class Records:
    """Each kind of message that was logged, decoded when it is asked for."""

    kinds: dict[str, Kind] = field(default_factory=dict)
    formats: dict[str, Format] = field(default_factory=dict)  # logged or not
    notes: list[str] = field(default_factory=list)
    redefined: set[str] = field(default_factory=set)
    title: str = ""  # the lines above a text log

    def add(self, kind: Kind) -> None:
        """Logs that were joined may define a name twice. The commoner layout is read."""
        name = kind.format.name
        if name in self.kinds:
            kind = max(self.kinds[name], kind, key=lambda each: each.records)
            self.redefined.add(name)
        self.kinds[name] = kind

    def has(self, name: str, *columns: str) -> bool:
        return name in self.kinds and set(columns) <= set(self.kinds[name].format.columns)

    def has_numbers(self, name: str, column: str) -> bool:
        letters = self.kinds[name].format.letter_of if name in self.kinds else {}
        return letters.get(column, "Z") not in f"{TEXT_LETTERS}aM"

    def numbers(self, name: str, *columns: str) -> Floats | None:
        """The columns side by side, or None unless each is there and holds one number a row."""
        if not self.has(name, *columns):
            return None
        return picked(self.table(name, columns).columns, columns)

    def rows_before(self, earlier: str, name: str) -> Keys:
        """For each record of `name`, the last row of `earlier` up to it, or else the first."""
        rows, places = (self.table(each, ()).places for each in (earlier, name))
        return np.maximum(rows.searchsorted(places, "right") - 1, 0)

    def table(
        self, name: str, columns: Iterable[str] | None = None, rows: Keys | slice = EVERY_ROW
    ) -> Table:
        """With those of `columns` that it has, or all. Text is `str`, and numbers are scaled."""
        if name not in self.kinds:
            return Table({}, np.empty(0, dtype=np.int64))
        return self.kinds[name].decode(columns, rows)


def instances_in(column: np.ndarray) -> list[int]:
    """The numbers that a column of cores or devices holds."""
    whole = column[(column >= 0) & (column < 256) & (column % 1 == 0)].astype(np.uint8)
    return np.flatnonzero(np.bincount(whole)).tolist()
