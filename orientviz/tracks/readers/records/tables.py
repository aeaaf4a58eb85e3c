"""Finding the tables in a tree of objects, lists and arrays, and opening them as one source."""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

import numpy as np
import pyarrow as pa

from orientviz.errors import OrientvizError
from orientviz.tracks.readers.containers.joining import MAX_PARTS, Part, joined
from orientviz.tracks.readers.records.columns import Columns, Flattener, check_depth, nested
from orientviz.tracks.readers.records.shapes import (
    MATRIX_SHAPES,
    as_array,
    as_records,
    has_series,
    is_header,
    is_one_record,
    keyed_records,
    rows_first,
    stated_conventions,
    stated_rate,
    title_of,
    turned_to_match,
    with_its_header,
)
from orientviz.tracks.readers.records.streams import is_time, streams_in
from orientviz.tracks.source import Options, Progress, Source, first_few

_FEWEST_NUMBERS = 3  # that can hold an attitude
_BARE_AXIS = re.compile(r"(values?\.|data\.)?[xyzw]|(values?|data)?\[[0-9]+\].*")


@dataclass(frozen=True)
class Table:
    name: str
    columns: Columns
    notes: tuple[str, ...] = ()

    @property
    def rows(self) -> int:
        return len(self.columns[0][1])

    @property
    def has_enough_numbers(self) -> bool:
        untimed = (column for name, column in self.columns if not is_time(name))
        return sum(not pa.types.is_boolean(each.type) for each in untimed) >= _FEWEST_NUMBERS

    @property
    def is_timed(self) -> bool:
        return any(is_time(name) for name, _ in self.columns)

    def as_arrow(self) -> pa.Table:
        names, columns = zip(*self.columns, strict=True)
        return pa.Table.from_arrays(list(columns), names=list(names))


@dataclass
class Finder:
    """Columns of one length make a table, at the lowest level where they have a time."""

    flatten: Flattener
    tables: list[Table] = field(default_factory=list)

    def tables_in(self, tree: Any) -> list[Table]:
        loose = self._under(tree, "", 0)
        self.tables += _merged(loose, "")
        if not any(table.has_enough_numbers for table in self.tables) and is_one_record(tree):
            return [Table("", columns)] if (columns := self.flatten.values("", [tree])) else []
        longest = max((table.rows for table in self.tables), default=0)
        rate, said = stated_rate(tree), stated_conventions(tree)
        return [
            _timed(
                replace(table, notes=table.notes + said), rate if table.rows == longest else None
            )
            for table in self.tables
        ]

    def _under(self, value: Any, path: str, depth: int) -> list[Table]:
        """The columns that have yet to meet their time, named from `path` down."""
        check_depth(depth)
        if isinstance(value, np.ndarray):
            return self._array(value, path)
        if isinstance(value, list):
            return self._list(value, path, depth)
        if not isinstance(value, dict):
            return []
        if keyed := keyed_records(value):
            key, keys, values = keyed
            if not all(isinstance(each, dict) and has_series(each) for each in values):
                return self._keyed(key, keys, values, path, depth)
        value = with_its_header(turned_to_match(value))
        parts = [
            t for key, v in value.items() for t in self._under(v, nested(path, key), depth + 1)
        ]
        return self._sealed(_merged(parts, path), path) if path else parts

    def _sealed(self, tables: list[Table], path: str) -> list[Table]:
        loose = []
        for table in tables:
            own = replace(table, columns=_shortened(table.columns, path))
            if own.is_timed and own.has_enough_numbers:
                self.tables.append(own)
            else:
                loose.append(table)
        return loose

    def _array(self, array: np.ndarray, path: str) -> list[Table]:
        if not array.ndim or not array.size:
            return []
        array, notes = rows_first(array, path)
        name = path or "matrix" * (array.shape[-2:] in MATRIX_SHAPES and array.ndim > 2)
        columns = _unnamed(self.flatten.array(name, array))
        table = Table(path, columns, notes)
        return self._sealed([table], path) if columns and path else [table] * bool(columns)

    def _list(self, values: list[Any], path: str, depth: int) -> list[Table]:
        present = [value for value in values if value is not None]
        records = [value for value in present if isinstance(value, dict)]
        if not present:
            return []
        if 2 * len(records) > len(present):
            if not all(map(has_series, records)):
                return self._records(records, path)
            return [
                table
                for at, record in enumerate(records)
                for table in self._under(record, nested(path, title_of(record, at)), depth + 1)
            ]
        first = present[0]
        if isinstance(first, list) and first:
            if isinstance(first[0], dict) and all(isinstance(each, list) for each in present):
                return self._records([{"items": each} for each in present], path)
            if is_header(first) and (rows := as_records(first, present[1:])):
                return self._records(rows, path)
            if (array := as_array(present)) is not None:
                return self._array(array, path)
        columns = _unnamed(self.flatten.values(path, values))
        return [Table(path, columns)] * bool(columns)

    def _records(self, records: list[dict[str, Any]], path: str) -> list[Table]:
        streams = streams_in(records)
        if len(streams) == 1 and not streams[0][0]:
            columns = self.flatten.values(path, streams[0][1])
            tables = [Table(path, columns)] * bool(columns)
            return self._sealed(tables, path) if path else tables
        for kind, stream in streams:
            name = nested(path, kind) if kind else path
            if columns := self.flatten.values(name, stream):
                self.tables.append(Table(name, _shortened(columns, name)))
        return []

    def _keyed(
        self, key: str, keys: list[Any], values: list[Any], path: str, depth: int
    ) -> list[Table]:
        if all(isinstance(value, dict) for value in values):
            key = "key" if any(map(is_time, values[0])) else key
            return self._records([{key: k} | v for k, v in zip(keys, values, strict=True)], path)
        array = as_array(values) if isinstance(values[0], list) else None
        is_matrix = array is not None and array.shape[1:] in MATRIX_SHAPES
        columns = self.flatten.values(path or "matrix" * is_matrix, values, depth)
        return [Table(path, [*self.flatten.values(key, keys), *_unnamed(columns)])]


def _timed(table: Table, rate: tuple[str, float] | None) -> Table:
    # Among columns with no names, a new one would shift their numbers.
    if rate is None or table.is_timed or not all(name for name, _ in table.columns):
        return table
    time = "time (s)", pa.array(np.arange(table.rows) / rate[1])
    note = f"its time is counted from its {rate[0]}, taken as {rate[1]:g} Hz"
    return Table(table.name, [*table.columns, time], (*table.notes, note))


def _merged(tables: list[Table], path: str) -> list[Table]:
    """pandas writes each column keyed by the index. Columns join only if their keys agree."""
    groups: dict[int, list[list[Table]]] = defaultdict(list)
    for table in tables:
        same = groups[table.rows]
        group = next((each for each in same if _agree(each[0], table)), None)
        if group is None:
            same.append(group := [])
        group.append(table)
    return [_one(group, path) for same in groups.values() for group in same]


def _agree(table: Table, other: Table) -> bool:
    (name, keys), (other_name, other_keys) = table.columns[0], other.columns[0]
    return not name or name != other_name or keys.equals(other_keys)


def _one(group: list[Table], path: str) -> Table:
    if len(group) == 1:
        return group[0]
    columns = {name or at: (name, column) for at, (name, column) in enumerate(_all(group))}
    widest = max(group, key=lambda table: len(table.columns))
    notes = tuple(dict.fromkeys(note for table in group for note in table.notes))
    return Table(path or widest.name, list(columns.values()), notes)


def _all(group: list[Table]) -> Columns:
    return [column for table in group for column in table.columns]


def _shortened(columns: Columns, path: str) -> Columns:
    """Without the table's own name, except where only that tells what x, y and z are of."""
    short = [(name.removeprefix(f"{path}."), column) for name, column in columns]
    last = path.rpartition(".")[2]
    return [
        (nested(last, name) if last and _BARE_AXIS.fullmatch(name) else name, column)
        for name, column in short
    ]


def _unnamed(columns: Columns) -> Columns:
    return [("" if re.fullmatch(r"\[\d+\]", name) else name, column) for name, column in columns]


def read_tables(
    format: str,
    tables: list[Table],
    flatten: Flattener,
    options: Options,
    progress: Progress,
    notes: Sequence[str] = (),
) -> Source:
    left_out = f"left out, as too wide or not numbers: {first_few(flatten.left_out, 6)}"
    notes = [*notes, *[left_out] * bool(flatten.left_out)]
    if not tables:
        raise OrientvizError("; ".join(["it holds no records or arrays of numbers", *notes]))
    narrow = [each for each in tables if each.is_timed and not each.has_enough_numbers]
    if wide := [table for table in tables if table.has_enough_numbers]:
        # A barometer's stream holds no attitude, but gives channels.
        tables = (
            wide
            + [each for each in narrow if len(each.columns) > 1][: max(MAX_PARTS - len(wide), 0)]
        )
    else:
        tables = tables[:1]
    parts: dict[str, Part] = {}
    for table in tables:
        name = "".join(c for c in table.name if c.isprintable()) or "records"
        name += f" ({len(parts) + 1})" * (name in parts)
        parts[name] = Part(name, table.rows, partial(_read, format, table))
    source = joined(format, list(parts.values()), options, progress, one_file=True)
    source.notes += notes
    return source


def _read(format: str, table: Table, options: Options) -> Source:
    from orientviz.tracks.readers.table import read_columns

    return read_columns(format, table.as_arrow(), options, table.notes)
