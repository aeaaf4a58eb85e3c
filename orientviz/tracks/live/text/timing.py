"""When each sample was taken: by a number in the line, by a given rate, or by its arrival."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from orientviz.errors import quoted
from orientviz.rotation.arrays import Floats
from orientviz.tracks.live.text.layout import Layout
from orientviz.tracks.live.text.splitting import Place
from orientviz.tracks.live.text.survey import Table, text_array
from orientviz.tracks.readers.table.columns.names import Names
from orientviz.tracks.readers.table.roles import Roles
from orientviz.tracks.readers.table.signatures import UNKNOWN
from orientviz.tracks.readers.table.time.clocks import UNITS, Clock, ClockFinder
from orientviz.tracks.readers.table.time.stamps import stamps_of
from orientviz.tracks.track import NO_TIME

STEADY_SECONDS = 1.0
_FASTEST_SENSOR = 4000  # lines a second; more than that is a file being poured in
_LONGEST_PAUSE = 0.3  # seconds, as a link that sends lines in bunches may leave
_LEAST_ROWS = 6  # to take a number with no name for the time


def with_clock(layout: Layout, table: Table, roles: Roles, clock: Clock | None) -> Layout:
    """`clock` is the one that the table reader found, if any."""
    used = {table.places.index(each) for each in layout.places if each in table.places}
    if clock is None and not layout.rate and len(table.rows) >= _LEAST_ROWS:
        finder = ClockFinder(roles.sheet, roles.names, roles.signature)
        named = {
            at for at, name in enumerate(roles.names.parsed) if name.stem and not name.component
        }
        if (column := finder.possible_column(used | named)) is not None:
            clock = finder.at(column, None)
    if layout.time or not clock or not clock.columns or not used.isdisjoint(clock.columns):
        return layout
    # Where each kind of line has the time, that of the kind which is followed counts.
    own = {
        table.names[at]: each
        for at, each in enumerate(table.places)
        if each.kind == layout.kinds[0]
    }
    time = tuple(own.get(table.names[at] or "-", table.places[at]) for at in clock.columns)
    cells = [[row[table.places.index(each)] for row in table.rows] for each in time]
    seconds = _seconds(clock, cells)
    known = np.isfinite(seconds)
    if np.count_nonzero(np.diff(seconds[known]) == 0) > known.sum() / 2:
        note = f"{quoted(table.listed(time))} changes too seldom to time each line"
        return replace(layout, notes=(*layout.notes, note))
    if clock.guessed and (rate := layout.rate or arrival_rate(table.arrivals[known], 0.3)):
        step = float(np.median(np.diff(seconds[known]))) if known.sum() > 1 else 0
        for unit in ("s", "ms", "us", "ns"):
            if 0.3 < step * UNITS[unit] / clock.tick_ns * rate < 3:
                note = f"time from {quoted(table.listed(time))} in {unit}, as the lines' rate shows"
                clock = replace(clock, tick_ns=UNITS[unit], unit=unit, note=note, guessed=False)
                break
    return replace(layout, time=time, clock=clock)


def clock_at(table: Table, place: Place) -> Clock:
    clock = ClockFinder(table.sheet(), Names(table.names), UNKNOWN).at(
        table.places.index(place), None
    )
    return replace(clock, columns=clock.columns[:1], other_ticks_ns=())


def arrival_rate(arrivals: Floats, least_seconds: float = STEADY_SECONDS) -> float | None:
    """Lines a second, if they have come steadily for long enough."""
    # Those that came with the first may have been waiting in a buffer.
    moments, counts = np.unique(arrivals, return_counts=True)
    if len(moments) < 4 or (span := moments[-1] - moments[0]) < least_seconds:
        return None
    rate, gaps = float(counts[1:].sum() / span), np.diff(moments)
    late = moments[1:] - moments[0] - np.cumsum(counts[1:]) / rate
    steady = gaps.max() < max(_LONGEST_PAUSE, 1.8 / rate) and np.ptp(late) < 0.2 * span
    return rate if steady and rate < _FASTEST_SENSOR else None


def _seconds(clock: Clock, cells: Sequence[Sequence[str]]) -> Floats:
    stamps = stamps_of(clock, [text_array(each) for each in cells])
    scale = clock.tick_ns / 1e9 if clock.wraps_at else 1e-9
    return np.where(stamps == NO_TIME, np.nan, stamps * scale)


class OwnClock:
    """The sender's time, which runs on where its counter wraps, restarts or is garbled."""

    def __init__(self, clock: Clock) -> None:
        self._clock = clock
        self._good: float | None = None  # the last reading that was believed
        self._odd = math.nan  # the last one, if it was not
        self._shift = self._step = self._last = 0.0

    def times(self, cells: Sequence[Sequence[str]]) -> Floats:
        return np.array(list(map(self._time, _seconds(self._clock, cells).tolist())))

    def _time(self, read: float) -> float:
        if self._good is None:
            if math.isfinite(read):
                self._good, self._shift = read, -read
            return 0.0
        step = read - self._good
        if step >= 0:
            self._step = min(step, 2 * self._step) if self._step and step else step or self._step
        elif read >= self._odd:  # twice in a row: the clock has been set back
            self._shift = self._last - self._odd
        else:
            self._odd, self._last = read, self._last + self._step
            return self._last
        self._good, self._odd = read, math.nan
        self._last = max(read + self._shift, self._last)
        return self._last


class Arrivals:
    """Times for samples by when they came. Those that came together are spread over the wait."""

    def __init__(self) -> None:
        self._last = -math.inf

    def times(self, arrivals: Floats) -> Floats:
        moments, counts = np.unique(arrivals, return_counts=True)
        waits = np.minimum(np.diff(moments, prepend=self._last), _LONGEST_PAUSE)
        if self._last == -math.inf:
            waits[0] = np.median(waits[1:]) if len(waits) > 1 else 0
        self._last = moments[-1]
        to_come = np.repeat(np.cumsum(counts), counts) - np.arange(1, len(arrivals) + 1)
        return np.asarray(arrivals - to_come * np.repeat(waits / counts, counts))


def were_held_long(arrivals: Floats) -> bool:
    """Whether timing them by when they are handed over would lose their spacing."""
    span = float(np.ptp(arrivals))
    return span > 0.05 and len(arrivals) / span < _FASTEST_SENSOR


class Pace:
    """The mean time between lines, by their arrival. Pauses are left out."""

    def __init__(self, rate: float) -> None:
        self._lines, self._seconds = rate * STEADY_SECONDS, STEADY_SECONDS
        self._heard = math.nan

    def step(self, arrivals: Sequence[float]) -> float:
        moments, counts = np.unique(arrivals, return_counts=True)
        gaps = np.diff(moments, prepend=self._heard)
        steady = gaps < max(_LONGEST_PAUSE, 1.8 * self._seconds / self._lines)
        self._lines += float(counts[steady].sum())
        self._seconds += float(gaps[steady].sum())
        self._heard = moments[-1]
        return self._seconds / self._lines
