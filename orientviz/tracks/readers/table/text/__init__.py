"""Tables as text, and workbooks: from a file's bytes to a sheet."""

from collections.abc import Iterator
from functools import partial
from pathlib import Path

from orientviz.tracks.readers.table.sheet import Sheet
from orientviz.tracks.readers.table.text.cells import blocks_of
from orientviz.tracks.readers.table.text.decoding import Text, texts_in
from orientviz.tracks.readers.table.text.headers import column_names
from orientviz.tracks.readers.table.text.layout import first_lines, layout_of
from orientviz.tracks.readers.table.text.rewriting import rewritten, sections
from orientviz.tracks.source import Progress, first_few
from orientviz.tracks.track import check_count


def tables_in(path: Path, progress: Progress) -> Iterator[Text]:
    for text in texts_in(path):
        progress(0)
        yield from sections(text, progress)


def sheet_of(text: Text, progress: Progress) -> Sheet:
    lines, estimate = first_lines(text)
    check_count(estimate / 1.2)  # with room to spare
    if plain := rewritten(text, lines, progress):
        text, (lines, estimate) = plain, first_lines(plain)
    layout = layout_of(lines)
    names, mismatch = column_names(layout)
    return Sheet(
        names,
        layout.rows,
        partial(blocks_of, text, layout),
        estimate,
        f"workbook, sheet {first_few([text.title])}" if text.title else "table",
        preamble=layout.preamble,
        spaced=layout.delimiter in " \t",
        from_lists=plain is not None,
        mismatch=mismatch,
        headers=layout.headers,
        check_unchanged=text.check_unchanged,
    )
