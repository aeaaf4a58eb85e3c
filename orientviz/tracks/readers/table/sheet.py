"""What every kind of table is to the code that judges it."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field

import numpy as np
import pyarrow as pa

from orientviz.errors import OrientvizError
from orientviz.rotation.arrays import Floats
from orientviz.tracks.readers.table.spelling import number
from orientviz.tracks.source import Progress

MAX_COLUMNS = 50_000
CHANGED = "it has changed since it was opened: open it again"


@dataclass(frozen=True)
class Block:
    numbers: Floats  # (column, row), NaN where there is none
    texts: list[pa.Array]
    unfinished: bool = False  # its one row is the last in the file, with no end of line


@dataclass(frozen=True, eq=False)
class Sheet:
    """Named columns. `blocks` reads some of them as numbers and some as text."""

    names: list[str]  # empty where a column has none
    rows: list[list[str]]  # the first ones
    blocks: Callable[[Sequence[int], Sequence[int], Progress], Iterator[Block]]
    estimated_rows: float
    format: str = "table"
    file_name: str = ""
    preamble: str = ""  # all that stands above the first row
    spaced: bool = False  # its cells are separated by white space
    from_lists: bool = False  # a name such as q[0] is ours, for an item of a list
    mismatch: str = ""  # how the header and the rows differ in width
    notes: tuple[str, ...] = ()
    headers: Sequence[list[str]] = ()  # the rows that the names come from
    check_unchanged: Callable[[], None] = lambda: None  # to call before it is read again
    _numbers: dict[int, Floats] = field(default_factory=dict, repr=False)

    def title(self, column: int) -> str:
        return self.names[column] or f"column {column + 1}"

    def first_cells(self, column: int) -> list[str]:
        return [row[column] if column < len(row) else "" for row in self.rows]

    def first_numbers(self, columns: Sequence[int]) -> Floats:
        """(row, column), NaN where there is none."""
        for at in columns:
            if at not in self._numbers:
                numbers = np.array(list(map(number, self.first_cells(at))))
                self._numbers[at] = np.where(np.abs(numbers) < 1e100, numbers, np.nan)
        return np.array([self._numbers[at] for at in columns]).reshape(len(columns), -1).T


def check_width(count: int) -> None:
    if count > MAX_COLUMNS:
        raise OrientvizError(f"it has {count:,} columns, over the limit of {MAX_COLUMNS:,}")


def first_row_count(width: int) -> int:
    """How many rows are looked at before the whole is read."""
    return min(max(60_000 // max(width, 1), 8), 500)


def as_numpy(array: pa.Array, missing: float) -> np.ndarray:
    """Straight from the buffers, since pyarrow's own conversion imports pandas if it is there."""
    valid, data = array.buffers()
    kind = np.float64 if pa.types.is_floating(array.type) else np.int64
    span = slice(array.offset, array.offset + len(array))
    values = np.frombuffer(data, kind, span.stop)[span] if len(array) else np.empty(0, kind)
    if not array.null_count:
        return values
    present = np.unpackbits(np.frombuffer(valid, np.uint8), bitorder="little")[span]
    return np.where(present, values, kind(missing))
