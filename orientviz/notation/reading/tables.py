"""Rows under a header of component names, where other cells may be empty or hold text."""

import csv
import re

from orientviz.notation.reading.groups import component_named

_NUMERIC = re.compile(r"\d|nan|inf|pi", re.IGNORECASE)
_MOST_LINES = 80
_LONGEST_LINE = 5000


def with_cells_named(text: str) -> str:
    """Each row as `name: value` lines, which the rest of the reader knows."""
    lines = [line for line in text.splitlines() if line.strip(" \t,;")]
    if len(lines) > _MOST_LINES or max(map(len, lines), default=0) > _LONGEST_LINE or "\0" in text:
        return text
    for start, header in enumerate(lines[:-1]):
        delimiter = max("\t;,", key=header.count)
        names, *rows = (next(csv.reader([line], delimiter=delimiter)) for line in lines[start:])
        components = {component_named(name)[0] for name in names} - {""}
        if len(components) > 2 and not any(set(name) & set(":=") for name in names):
            whole = [row for row in rows if len(row) == len(names)]
            # A first column with no heading holds the names of a matrix's rows.
            if whole and names[0].strip() and components != set("xyz") and components != set("abc"):
                pairs = (zip(names, row, strict=True) for row in whole)
                return "\n".join(
                    f"{n}: {v}"
                    for row in pairs
                    for n, v in row
                    if component_named(n)[0] and _NUMERIC.search(v)
                )
    return text
