"""Finding a table's delimiter, its header, and where its rows begin."""

import csv
import re
from collections import Counter
from dataclasses import dataclass

from orientviz.errors import OrientvizError
from orientviz.tracks.readers.table.spelling import is_number
from orientviz.tracks.readers.table.text import Text

BLANKS = (
    "", "nan", "NaN", "NAN", "-nan", "NA", "N/A", "n/a", "#N/A", "null", "NULL", "None", "-", "--",
)  # fmt: skip
COMMENT = re.compile(r"\s*(?:#(?!N/A|[A-Z/0]+!)|//|%)")
_CLOCK = re.compile(r"[\d./ T-]*\d:\d\d.{0,24}")
_SAMPLE_BYTES = 1 << 19
_SAMPLE_LINES = 1500


@dataclass(frozen=True)
class Layout:
    delimiter: str  # a space stands for any run of white space
    decimal_comma: bool
    skip: int  # lines before the first row
    headers: list[list[str]]  # nearest the data first
    preamble: str
    rows: list[list[str]]  # the first ones
    width: int
    estimated_rows: float


def cells_of(line: str, delimiter: str) -> list[str]:
    if delimiter == " ":
        return (
            re.findall(r"\"[^\"]*\"|\S+(?: +[(\[][^)\]]*[)\]])?", line)
            if re.search(r"[\"(\[]", line)
            else line.split()
        )
    if '"' not in line:
        return [cell.strip() for cell in line.split(delimiter)]
    try:
        return [
            cell.strip()
            for cell in next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
        ]
    except csv.Error:
        return []


def layout_of(text: Text) -> Layout:
    sample, share = b"", 0.0
    for block, share in text.blocks(_SAMPLE_BYTES):  # noqa: B007
        if (sample := sample + block).count(b"\n") > 50 or len(sample) > 8 * _SAMPLE_BYTES:
            break
    every_line = sample.decode(errors="replace").replace("\0", "").split("\n")
    lines = every_line[:_SAMPLE_LINES]
    content = [
        (at, line)
        for at, line in enumerate(lines)
        if line.strip(" \t,;|") and not COMMENT.match(line)
    ]
    tail = [line for _, line in content[-60:]]
    delimiter = max(
        "\t;,| ", key=lambda each: sum(sum(map(is_number, cells_of(line, each))) for line in tail)
    )
    rows = [(at, cells_of(line, delimiter)) for at, line in content]
    numeric = _numeric_columns([cells for _, cells in rows[-200:]])
    data = [(at, cells) for at, cells in rows if _is_data(cells, numeric)]
    if not data:
        raise OrientvizError("it holds no rows of numbers")
    skip, cells = data[0][0], [cells for _, cells in data]
    width = Counter(map(len, cells)).most_common(1)[0][0]
    above = (
        cells_of(line.lstrip("#/% "), delimiter)
        if COMMENT.match(line)
        else cells_of(line, delimiter)
        for line in reversed(lines[:skip])
    )
    headers = [row for row in above if len(row) > max(numeric) and _is_header(row)]
    comma = any("," in cell and is_number(cell) for row in cells for cell in row)
    estimate = len(every_line) / max(share, 1e-12)
    return Layout(
        delimiter, comma, skip, headers[:6], "\n".join(lines[:skip]), cells, width, estimate
    )


def _numeric_columns(rows: list[list[str]]) -> set[int]:
    numbers: Counter[int] = Counter()
    words: Counter[int] = Counter()
    for row in rows:
        found = [at for at, cell in enumerate(row) if is_number(cell) or _CLOCK.fullmatch(cell)]
        numbers.update(found)
        if len(found) > 2:
            words.update(
                at for at, cell in enumerate(row) if at not in found and cell not in BLANKS
            )
    return {at for at, count in numbers.items() if count > words[at] and count > len(rows) / 20 - 1}


def _is_data(cells: list[str], numeric: set[int]) -> bool:
    if len(cells) <= max(numeric, default=0) / 2 or len(numeric) < 3:
        return False
    filled = [cells[at] for at in numeric if at < len(cells) and cells[at] not in BLANKS]
    numbers = sum(is_number(cell) or bool(_CLOCK.fullmatch(cell)) for cell in filled)
    return numbers > len(filled) - numbers


def _is_header(cells: list[str]) -> bool:
    """Not a title that a spreadsheet has padded with empty cells, nor a setting and its value."""
    return any(cells[1:]) and sum(map(is_number, cells)) <= len([c for c in cells if c]) / 4
