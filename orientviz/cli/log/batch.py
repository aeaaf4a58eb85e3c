"""Several logs at once: finding them, a row for each, and failing a check."""

import glob
import unicodedata
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from orientviz.errors import OrientvizError, quoted
from orientviz.tracks.findings.finding import ALWAYS_HARMLESS, KINDS, NOTABLE, SERIOUS, weight_of
from orientviz.tracks.source import first_few

_HEADINGS = ("file", "vehicle", "seconds", "serious", "notable", "what stands out")
_NUMBERS = range(2, 5)  # the columns that are set to the right


def expanded(paths: Sequence[Path]) -> list[Path]:
    """Windows' shells leave wildcards to the program."""
    found = (
        [path] if path.exists() else sorted(map(Path, glob.glob(str(path)))) or [path]  # noqa: PTH207
        for path in paths
    )
    return [path for each in found for path in each]


def conditions_in(text: str | None) -> set[str]:
    names = set() if text is None else {each.strip().lower() for each in text.split(",")}
    if unknown := sorted(names - {SERIOUS, NOTABLE, *KINDS}):
        raise OrientvizError(
            f"--fail-on has no {quoted(unknown[0])}: give {SERIOUS}, {NOTABLE}, "
            f"or any of {', '.join(KINDS)}"
        )
    return names | {SERIOUS} if NOTABLE in names else names


def failures(summary: dict[str, Any], conditions: set[str]) -> list[str]:
    """The kinds that fail it. A harmless finding does only if its kind is never anything else."""
    kinds = (
        each["kind"]
        for each in summary["findings"]
        if conditions & {each["kind"], each["severity"]}
        and (not each["harmless"] or each["kind"] in ALWAYS_HARMLESS)
    )
    return list(dict.fromkeys(kinds))


def row_of(summary: dict[str, Any]) -> tuple[str, ...]:
    findings, duration = summary["findings"], summary["duration_s"]
    serious, notable = (
        [f for f in findings if f["severity"] == each] for each in (SERIOUS, NOTABLE)
    )
    kinds = list(
        dict.fromkeys(
            each["kind"]
            for each in sorted(
                serious or notable, key=lambda f: weight_of(f["severity"], f["kind"])
            )
        )
    )
    if serious and duration is not None:
        kinds[0] += f" at {(summary['start_s'] or 0) + serious[0]['time_s']:z.1f} s"
    seconds = "-" if duration is None else f"{duration:.1f}"
    counts = str(len(serious)), str(len(notable))
    return summary["file"], summary["vehicle"] or "-", seconds, *counts, first_few(kinds, 4)


def unread_row(path: Path) -> tuple[str, ...]:
    return str(path), "-", "-", "-", "-", "not read"


def table_of(rows: Sequence[tuple[str, ...]]) -> str:
    cells = [["".join(filter(str.isprintable, cell)) for cell in row] for row in (_HEADINGS, *rows)]
    widths = [max(map(_width, column)) for column in zip(*cells, strict=True)]

    def padded(at: int, cell: str) -> str:
        room = " " * (widths[at] - _width(cell))
        return room + cell if at in _NUMBERS else cell + room

    return "\n".join("  ".join(map(padded, range(len(row)), row)).rstrip() for row in cells)


def _width(text: str) -> int:
    return len(text) + sum(unicodedata.east_asian_width(each) in "WF" for each in text)
