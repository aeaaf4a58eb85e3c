"""Finding a table's time column, and what it counts in."""

import re
import statistics
from dataclasses import dataclass, replace
from itertools import pairwise

from orientviz.errors import OrientvizError, quoted
from orientviz.tracks.readers.table.layout import Layout
from orientviz.tracks.readers.table.names import name_words
from orientviz.tracks.readers.table.spelling import TIME_SUFFIX, is_number, number

UNITS = {"s": 10**9, "ms": 10**6, "us": 10**3, "ns": 1, "min": 60 * 10**9, "days": 86_400 * 10**9}
_SPELLINGS = {
    "s": "s sec secs second seconds", "ms": "ms msec millis millisecond milliseconds",
    "us": "us usec μs micros microsecond microseconds", "min": "min minutes", "days": "days",
    "ns": "ns nsec nsecs nanos nanosec nanosecond nanoseconds",
}  # fmt: skip
_UNIT_OF = {word: unit for unit, words in _SPELLINGS.items() for word in words.split()}
_TIME_WORDS = {
    "time", "timestamp", "stamp", "t", "ts", "elapsed", "datetime", "date", "utc", "epoch", "zeit",
    "temps",
}  # fmt: skip
_NOT_A_CLOCK = {"delta", "dt", "relative", "offset", "reset", "zone"}
_COUNTERS = {"counter", "frame", "sample", "index", "seq"}
_RATE = re.compile(
    r"(?i)(?:rate|frequency|freq|fs)[^\d\n]{0,12}(\d+(?:[.,]\d+)?)|(\d+(?:[.,]\d+)?) ?(?:hz|fps)\b"
)
DATE_TIME = re.compile(
    r"(?:(\d{1,4})[-/.](\d{1,2})[-/.](\d{1,4})[ T_,]+)?(?:(\d{1,3}):)?(\d{1,2}):(\d\d)"
    r"(?:[.,:](\d{1,9})\d*)? ?([AP]M)? ?(?:Z|UTC|([+-]\d\d):?(\d\d)?)?",
    re.IGNORECASE,
)


@dataclass(frozen=True)
class Clock:
    """No columns means the row's number. A second column holds nanoseconds."""

    columns: tuple[int, ...]
    tick_ns: float
    note: str
    unit: str | None = None
    dates: bool = False
    day_first: bool = True
    wraps_at: int = 0


def find_clock(
    names: list[str], layout: Layout, column: int | None, unit: str | None
) -> Clock | None:
    if unit is not None and _UNIT_OF.get(unit.lower()) is None:
        raise OrientvizError(f"the time unit {quoted(unit)} is not one of {', '.join(UNITS)}")
    unit = unit and _UNIT_OF[unit.lower()]
    if column is not None:
        return _clock(names, layout, column, unit)
    scored = [
        (score, -at) for at in range(len(names)) if (score := _score(names[at], _cells(layout, at)))
    ]
    rate = _rate(layout.preamble)
    if scored and not (rate and "fine" in name_words(names[-max(scored)[1]])):
        return _clock(names, layout, -max(scored)[1], unit)
    if not rate:
        return None
    note = f"time from the rate in the header, {rate:g} Hz"
    for at, name in enumerate(names):
        if _COUNTERS & set(name_words(name)) and _median_step(_cells(layout, at)) == 1:
            return Clock((at,), 1e9 / rate, f"{note}, and {quoted(name)}", wraps_at=1 << 16)
    return Clock((), 1e9 / rate, note)


def _cells(layout: Layout, column: int) -> list[str]:
    return [row[column] for row in layout.rows if column < len(row) and row[column]]


def _rate(preamble: str) -> float | None:
    found = _RATE.findall(preamble)
    return (float("".join(found[-1]).replace(",", ".")) or None) if found else None


def _score(name: str, cells: list[str]) -> float:
    words = set(name_words(name))
    dated = sum(bool(DATE_TIME.fullmatch(cell)) for cell in cells) > len(cells) / 2
    bare_unit = len(words) == 1 and bool(words & _UNIT_OF.keys() - {"s", "min", "days"})
    if not (dated or bare_unit or words & _TIME_WORDS) or words & _NOT_A_CLOCK:
        return 0
    nanoseconds = {"nsec", "nsecs", "nanosec"} & words and "stamp" in words
    if nanoseconds or not (dated or sum(map(is_number, cells)) > len(cells) / 2):
        return 0
    varied = len(set(cells)) / len(cells) if not {"sec", "secs"} & words else 1.0
    own_stamp = {"header", "stamp"} <= words and cells[-1].strip("0.")
    return 1 + round(varied) + 0.5 * bool(own_stamp) - 0.2 * dated - 0.3 * ("sample" in words)


def _median_step(cells: list[str]) -> float:
    values = [number(cell) for cell in cells if is_number(cell)]
    return statistics.median([b - a for a, b in pairwise(values) if b > a] or [0])


def _clock(names: list[str], layout: Layout, column: int, unit: str | None) -> Clock:
    name, cells = names[column], _cells(layout, column)
    words = name_words(name)
    if cells and sum(bool(DATE_TIME.fullmatch(cell)) for cell in cells) > len(cells) / 2:
        return _date_clock(column, name, cells)
    stated = unit or next((_UNIT_OF[word] for word in reversed(words) if word in _UNIT_OF), None)
    if not stated and cells and (suffix := TIME_SUFFIX.search(cells[0])):
        stated = suffix[1]
    if stated:
        clock = Clock((column,), UNITS[stated], f"time from {quoted(name)} in {stated}", stated)
        for at, other in enumerate(map(name_words, names)):
            if (
                stated == "s"
                and other[:-1] == words[:-1]
                and _UNIT_OF.get("".join(other[-1:])) == "ns"
                and "stamp" in other
            ):
                return replace(clock, columns=(column, at))
        return clock
    step = _median_step(cells)
    if "fine" in words:  # Xsens counts at 10 kHz, and at 1 MHz on the DOT
        tick = 10**3 if step >= 2000 else 10**5
        note = f"time from {quoted(name)}, assumed to count at {1e6 / tick:g} kHz"
        return Clock((column,), tick, note, wraps_at=1 << 32)
    unit, reason = _assumed_unit(names, words, [cell for cell in cells if is_number(cell)], step)
    return Clock(
        (column,), UNITS[unit], f"time from {quoted(name)}, assumed in {unit} {reason}", unit
    )


def _assumed_unit(
    names: list[str], words: list[str], cells: list[str], step: float
) -> tuple[str, str]:
    if words == ["time"] and re.search(r" in \w{3}/\w{3} \(", names[-1]):
        return "s", "as orientviz writes it"
    last = abs(number(cells[-1])) if cells else 0.0
    whole = all(re.fullmatch(r"-?\d+(?:[.,]0*)?", cell) for cell in cells)
    if 36_000 < last < 52_000 and step < 0.01 and {"date", "datetime"} & set(words):
        return "days", "as a spreadsheet counts dates"
    for unit in ("ns", "us", "ms", "s"):
        # The calendar from 2001 to 2040, at a believable rate.
        if (
            1e18 < last * UNITS[unit] < 2.2e18
            and step * UNITS[unit] < (100 if unit != "s" else 3) * 1e9
        ):
            return unit, "since it then counts from 1970"
    if (
        words == ["timestamp"]
        and whole
        and any(re.fullmatch(r"\w+\[0\]|roll_body", n) for n in names)
    ):
        return "us", "as in PX4"
    if "field" in words or "%time" in names:
        return "ns", "as in ROS"
    unit = (
        "ns"
        if step >= 5e5
        else "us"
        if step > 1000
        else "ms"
        if step > (1 if whole else 2)
        else "s"
    )
    return unit, f"from its step of {step:.4g}"


def _date_clock(column: int, name: str, cells: list[str]) -> Clock:
    dates = {
        found.groups()[:3] for cell in cells if (found := DATE_TIME.fullmatch(cell)) and found[1]
    }
    # The order of day and month matters only across midnight, where the wrong one jumps a month.
    month_first = any(int(date[1]) > 12 for date in dates) or (
        len({date[0] for date in dates}) < len({date[1] for date in dates})
    )
    return Clock((column,), 1, f"time from {quoted(name)}", dates=True, day_first=not month_first)
