"""Reading chosen columns: with pyarrow, and line by line in blocks that are too untidy for it."""

import csv
import os
import re
from collections import deque
from collections.abc import Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from itertools import starmap

import numpy as np
import pyarrow as pa
from pyarrow import csv as arrow_csv

from orientviz.rotation.arrays import Floats
from orientviz.tracks.readers.table.sheet import Block, as_numpy
from orientviz.tracks.readers.table.spelling import BLANKS, is_number, number
from orientviz.tracks.readers.table.text.decoding import Text
from orientviz.tracks.readers.table.text.layout import COMMENT, Layout, cells_of
from orientviz.tracks.source import Progress

_Columns = tuple[Floats, list[pa.Array]]
_THREADS = min(os.cpu_count() or 1, 4)
_CONTENT = re.compile(rb"[^ \t\n\0\x1a]")


def blocks_of(
    text: Text, layout: Layout, numbers: Sequence[int], texts: Sequence[int], progress: Progress
) -> Iterator[Block]:
    """pyarrow parses the next few on other threads while each is being used."""

    def finished(block: bytes, parsing: Future[_Columns | None]) -> Block:
        columns = parsing.result() or _careful(block, layout, numbers, texts)
        return Block(*columns, unfinished=not block.endswith(b"\n"))

    waiting: deque[tuple[bytes, Future[_Columns | None]]] = deque()
    with ThreadPoolExecutor(_THREADS) as pool:
        for block in _rows_in(text, layout.skip, progress):
            waiting.append((block, pool.submit(_fast, block, layout, numbers, texts)))
            if len(waiting) > _THREADS:
                yield finished(*waiting.popleft())
        yield from starmap(finished, waiting)


def _rows_in(text: Text, skip: int, progress: Progress) -> Iterator[bytes]:
    for block, share in text.blocks():
        progress(share)
        if skip:
            *skipped, block = block.split(b"\n", skip)
            skip -= len(skipped)
        if _CONTENT.search(block):
            yield block


def _fast(
    block: bytes, layout: Layout, numbers: Sequence[int], texts: Sequence[int]
) -> _Columns | None:
    if set(numbers) & set(texts) or b"#" in block or (b"/" in block and b"//" in block):
        return None
    if layout.delimiter == " ":
        block = _single_spaced(block)
    types = {str(at): pa.float64() for at in numbers} | {str(at): pa.string() for at in texts}
    try:
        table = arrow_csv.read_csv(
            pa.BufferReader(block),
            arrow_csv.ReadOptions(
                column_names=list(map(str, range(layout.width))),
                block_size=len(block) + 1,
                use_threads=False,
            ),
            arrow_csv.ParseOptions(delimiter=layout.delimiter),
            arrow_csv.ConvertOptions(
                column_types=types,
                include_columns=list(types),
                null_values=list(BLANKS),
                decimal_point="," if layout.decimal_comma else ".",
            ),
        )
    except (pa.ArrowInvalid, pa.ArrowKeyError):
        return None
    if b'"' in block and table.num_rows < len(re.findall(rb"[^\n]\n", block)):
        return None  # a stray quote has swallowed rows
    values = np.empty((len(numbers), table.num_rows))
    for row, at in zip(values, numbers, strict=True):
        np.concatenate([row[:0], *(as_numpy(c, np.nan) for c in table[str(at)].chunks)], out=row)
    if np.isnan(values[:1]).any() and _has_blank_rows(block, layout):
        return None  # a spreadsheet's blank rows are no samples
    return values, [table[str(at)].combine_chunks() for at in texts]


def _has_blank_rows(block: bytes, layout: Layout) -> bool:
    rows = (layout.delimiter.join([cell] * layout.width) for cell in ("", '""'))
    lines = b"".join((b"\n", block, b"\n"))
    return any(f"\n{row}\n".encode() in lines for row in rows)


def _single_spaced(block: bytes) -> bytes:
    block = block.replace(b"\t", b" ")
    while b"  " in block:
        block = block.replace(b"  ", b" ")
    return block.replace(b"\n ", b"\n").replace(b" \n", b"\n").lstrip(b" ")


def _careful(
    block: bytes, layout: Layout, numbers: Sequence[int], texts: Sequence[int]
) -> _Columns:
    lines = block.decode(errors="replace").replace("\0", "").split("\n")
    rows = [row for row in _rows(lines, layout.delimiter) if any(row) and row not in layout.headers]
    # With white space between cells, a short row does not say which is missing.
    whole = layout.width if layout.delimiter == " " else 0
    rows = [_in_place(row, layout.width) if len(row) >= whole else [] for row in rows]

    def column(at: int) -> list[str]:
        return [row[at] if at < len(row) else "" for row in rows]

    values = np.array([list(map(number, column(at))) for at in numbers], dtype=float)
    strings = [pa.array(column(at), pa.string()) for at in texts]
    return values.reshape(len(numbers), len(rows)), strings


def _in_place(row: list[str], width: int) -> list[str]:
    """With a cell too many, only those up to the last text can be trusted to be in place."""
    if not any(row[width:]):
        return row
    texts = (at for at in reversed(range(len(row))) if row[at] and not is_number(row[at]))
    return row[: next(texts, -1) + 1]


def _rows(lines: list[str], delimiter: str) -> Iterator[list[str]]:
    lines = [line for line in lines if not COMMENT.match(line)]
    if delimiter != " ":
        try:  # strictly, so that a cell of several lines is whole and a stray quote is caught
            ended = (line + "\n" for line in lines)
            rows = list(csv.reader(ended, delimiter=delimiter, skipinitialspace=True, strict=True))
            return ([cell.strip() for cell in row] for row in rows)
        except csv.Error:
            pass
    return (cells_of(line, delimiter) for line in lines)
