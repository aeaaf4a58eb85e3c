"""Finding a table's time column, and reading it to the nanosecond."""

import datetime
import re
import statistics
from contextlib import suppress
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import cache
from itertools import pairwise

import numpy as np
import pyarrow as pa
from pyarrow import compute

from orientviz.errors import OrientvizError, quoted
from orientviz.tracks.readers.table.cells import as_numpy
from orientviz.tracks.readers.table.layout import Layout
from orientviz.tracks.readers.table.names import name_words
from orientviz.tracks.readers.table.spelling import TIME_SUFFIX, is_number, number, plain
from orientviz.tracks.track import NO_TIME, Stamps

UNITS = {"s": 10**9, "ms": 10**6, "us": 10**3, "ns": 1, "min": 60 * 10**9, "days": 86_400 * 10**9}
_SPELLINGS = {
    "s": "s sec secs second seconds", "ms": "ms msec millis millisecond milliseconds",
    "us": "us usec μs micros microsecond microseconds", "min": "min minutes", "days": "days",
    "ns": "ns nsec nsecs nanos nanosec nanosecond nanoseconds",
}  # fmt: skip
_UNIT_OF = {word: unit for unit, words in _SPELLINGS.items() for word in words.split()}
_TIME_WORDS = {
    "time",
    "timestamp",
    "stamp",
    "t",
    "ts",
    "elapsed",
    "datetime",
    "date",
    "utc",
    "epoch",
    "zeit",
    "temps",
}
_COUNTERS = {"counter", "frame", "sample", "index", "seq"}
_RATE = re.compile(
    r"(?i)(?:rate|frequency|freq|fs)[^\d\n]{0,12}(\d+(?:[.,]\d+)?)|(\d+(?:[.,]\d+)?) ?(?:hz|fps)\b"
)
_DATE_TIME = re.compile(
    r"(?:(\d{1,4})[-/.](\d{1,2})[-/.](\d{1,4})[ T_,]+)?(?:(\d{1,3}):)?(\d{1,2}):(\d\d)"
    r"(?:[.,:](\d{1,9})\d*)? ?([AP]M)? ?(?:Z|UTC|([+-]\d\d):?(\d\d)?)?",
    re.IGNORECASE,
)
_DAY = 86_400 * 10**9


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
    dated = sum(bool(_DATE_TIME.fullmatch(cell)) for cell in cells) > len(cells) / 2
    bare_unit = len(words) == 1 and bool(words & _UNIT_OF.keys() - {"s", "min", "days"})
    if not (dated or bare_unit or words & _TIME_WORDS) or words & {
        "delta",
        "dt",
        "relative",
        "offset",
        "reset",
        "zone",
    }:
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
    if cells and sum(bool(_DATE_TIME.fullmatch(cell)) for cell in cells) > len(cells) / 2:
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
        found.groups()[:3] for cell in cells if (found := _DATE_TIME.fullmatch(cell)) and found[1]
    }
    # The order of day and month matters only across midnight, where the wrong one jumps a month.
    month_first = any(int(date[1]) > 12 for date in dates) or (
        len({date[0] for date in dates}) < len({date[1] for date in dates})
    )
    return Clock((column,), 1, f"time from {quoted(name)}", dates=True, day_first=not month_first)


def stamps_of(clock: Clock, texts: list[pa.Array]) -> Stamps:
    if clock.dates:
        return _dates(texts[0], clock.day_first)
    stamps = _scaled(texts[0], 1 if clock.wraps_at else int(clock.tick_ns))
    if len(texts) > 1:
        extra = _scaled(texts[1], 1)
        stamps = np.where((stamps == NO_TIME) | (extra == NO_TIME), NO_TIME, stamps + extra)
    return stamps


def finished(clock: Clock, stamps: Stamps) -> Stamps:
    """Counters that wrap, and clocks that pass midnight, run on."""
    if not (clock.wraps_at or clock.dates):
        return stamps
    known = stamps != NO_TIME
    ticks = stamps[known]
    period = clock.wraps_at or _DAY
    if len(ticks) and ticks.max() < period:
        ticks = ticks + period * np.concatenate([[0], np.cumsum(np.diff(ticks) < -period // 2)])
    stamps = stamps.copy()
    stamps[known] = np.rint(ticks * clock.tick_ns) if clock.wraps_at else ticks
    return stamps


def _scaled(texts: pa.Array, tick: int) -> Stamps:
    with suppress(pa.ArrowInvalid):
        compute.cast(texts[:100], pa.int64())  # failing on a whole block is slow
        whole = as_numpy(compute.cast(texts, pa.int64()), 0)
        return np.where(np.abs(whole) < 9e18 / tick, whole * tick, NO_TIME)
    cells = texts
    with suppress(pa.ArrowInvalid):
        if "," in str(texts[0]) or " " in str(texts[0]) or "," in str(texts[-1]):
            texts = compute.replace_substring(compute.utf8_trim_whitespace(texts), ",", ".")
        rough = as_numpy(compute.cast(texts, pa.float64()), np.nan) * tick
        if np.all(np.abs(rough) < 1e15):  # a double holds these to the nanosecond
            return np.asarray(np.rint(rough), dtype=np.int64)
        digits = len(str(tick)) - 1
        if tick == 10**digits and np.all(np.abs(rough) < 9e18):
            exact = compute.cast(
                compute.cast(texts, pa.decimal128(38, 18)), pa.decimal128(38, digits), safe=False
            )
            return np.frombuffer(exact.buffers()[1], np.int64, 2 * len(exact))[::2].copy()
    return np.array([_one_number(cell, tick) for cell in cells.to_pylist()], dtype=np.int64)


def _one_number(cell: str, tick: int) -> int:
    text = plain(cell.strip())
    if text is None:
        return NO_TIME
    return round(Decimal(text) * tick) if abs(float(text)) * tick < 9e18 else NO_TIME


def _dates(texts: pa.Array, day_first: bool) -> Stamps:
    for zone in (None, "UTC"):
        with suppress(pa.ArrowInvalid):
            return as_numpy(compute.cast(texts, pa.timestamp("ns", zone)), NO_TIME)
    return np.array(
        [_one_date(cell.strip(), day_first) for cell in texts.to_pylist()], dtype=np.int64
    )


def _one_date(cell: str, day_first: bool) -> int:
    found = _DATE_TIME.fullmatch(cell)
    if not found:
        return NO_TIME
    *date, hours, minutes, seconds, fraction, half, zone_hours, zone_minutes = found.groups()
    if (
        hours is None and fraction is None and (date[0] or half)
    ):  # 5:05 after a date is no 5 minutes
        hours, minutes, seconds = minutes, seconds, "0"
    hour = int(hours or 0) % 12 + 12 * (half.upper() == "PM") if half else int(hours or 0)
    shift = int(zone_hours or 0) * 60 + int((zone_hours or "+")[0] + (zone_minutes or "0"))
    try:
        days = _days(date[0], date[1], date[2], day_first) if date[0] else 0
    except ValueError:
        return NO_TIME
    total = ((days * 24 + hour) * 60 + int(minutes) - shift) * 60 + int(seconds)
    return total * 10**9 + int((fraction or "").ljust(9, "0")) if abs(total) < 9e9 else NO_TIME


@cache
def _days(first: str, second: str, third: str, day_first: bool) -> int:
    if len(first) == 4:
        year, month, day = int(first), int(second), int(third)
    else:
        year, day, month = int(third) + 2000 * (len(third) <= 2), int(first), int(second)
        if month > 12 or (not day_first and day <= 12):
            day, month = month, day
    return (datetime.date(year, month, day) - datetime.date(1970, 1, 1)).days
