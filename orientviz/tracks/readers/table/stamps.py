"""Reading a table's time column to the nanosecond."""

import datetime
from contextlib import suppress
from decimal import Decimal
from functools import cache

import numpy as np
import pyarrow as pa
from pyarrow import compute

from orientviz.tracks.readers.table.cells import as_numpy
from orientviz.tracks.readers.table.clocks import DATE_TIME, Clock
from orientviz.tracks.readers.table.spelling import plain
from orientviz.tracks.track import NO_TIME, Stamps

_DAY = 86_400 * 10**9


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
    found = DATE_TIME.fullmatch(cell)
    if not found:
        return NO_TIME
    *date, hours, minutes, seconds, fraction, half, zone_hours, zone_minutes = found.groups()
    # After a date, or with AM or PM, 5:05 is hours and minutes.
    if hours is None and fraction is None and (date[0] or half):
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
