"""One clock for ArduPilot's records, of which older firmware stamps only some, or none."""

from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from orientviz.rotation.arrays import Floats
from orientviz.tracks.readers.autopilots.series import Keys, stamps_from
from orientviz.tracks.readers.dataflash.records import EVERY_ROW, Records
from orientviz.tracks.track import NO_TIME, Stamps

_NANOSECONDS = {"TimeUS": 10**3, "TimeMS": 10**6, "T": 10**6}
_RECEIVERS = ("GPS", "GPS2")  # whose TimeMS is the time of the week, and whose T is that since boot
_WEEK_MS, _LEAST_FIX = 604_800_000, 2
_SAMPLE = 1000  # records that show how often a message is logged
_PAUSE_NS, _ARMED_EVENT = 5e8, 10
_PERIOD_SPAN, _SMOOTHING_SPAN, _LEAST_RUN = 10, 15, 3  # counts of anchors


class _Anchors(NamedTuple):
    """Records whose time is known."""

    places: Keys
    stamps: Stamps


class Clock:
    def __init__(self, records: Records) -> None:
        self._records = records
        stamped = [name for name in records.kinds if self.column(name)]
        self._stamped = sorted(stamped, key=lambda name: -records.kinds[name].records)
        most = records.kinds[self._stamped[0]].records if stamped else 0
        fixes = records.kinds["GPS"].records if "GPS" in records.kinds else 0
        self._anchoring = {*self._stamped[:1], *filter(self.column, ("ATT", "GPS"))}
        # A few stamps cannot date the rest, and the week's time cannot be mixed with them.
        self._by_week = most < fixes / 10 and not self.column("ATT")

    def column(self, name: str) -> str:
        """The one that holds a message's time since boot, if it has one."""
        choices = ("TimeUS", "T") if name in _RECEIVERS else ("TimeUS", "TimeMS")
        return next((each for each in choices if self._records.has_numbers(name, each)), "")

    def dates(self, name: str) -> bool:
        """Whether a message's records can be given a time."""
        return self._is_stamped(name) or self._runs

    def stamps(self, name: str) -> Stamps | None:
        """For each record of a message. None in a log with no time."""
        if self._is_stamped(name):
            return self._own(name).stamps
        if not len(places := self._records.table(name, ()).places):
            return places
        if not self._runs:
            return None
        return _interpolated(self._by_attitude or self._round(places), places, self._armings)

    def stamps_or_rows(self, name: str) -> Stamps:
        """In a log whose ATT has no time, its rows."""
        timeless = "ATT" in self._records.kinds and not self.column("ATT") and not self._runs
        stamps = None if timeless else self.stamps(name)
        return self._records.rows_before("ATT", name) if stamps is None else stamps

    def how(self, name: str) -> str:
        """For the note of a track that has time."""
        if self._is_stamped(name):
            return f"by {self.column(name)}"
        source = "GPS" if self._by_week else self._stamped[0]
        return f"with time from the {source} records round it, as this {name} has no stamp"

    def _is_stamped(self, name: str) -> bool:
        return bool(self.column(name)) and not self._by_week

    @cached_property
    def _armings(self) -> Keys:
        """The places at which logging resumes, if it had paused while the vehicle was disarmed."""
        places, events = self._records.table("EV", ()).places, self._records.numbers("EV", "Id")
        return places[:0] if events is None else places[events[:, 0] == _ARMED_EVENT]

    def _own(self, name: str, rows: Keys | slice = EVERY_ROW) -> _Anchors:
        column = self.column(name)
        table = self._records.table(name, (column,), rows)
        return _Anchors(table.places, stamps_from(table.columns[column], _NANOSECONDS[column]))

    def _round(self, places: Keys) -> _Anchors:
        """The stamped records next to `places`, and the first few, which show their usual step."""
        if self._by_week:
            return _merged([self._week_times()])
        parts = []
        for name in self._anchoring:
            own = self._records.table(name, ()).places
            wanted, after = np.zeros(len(own), dtype=bool), own.searchsorted(places)
            wanted[:_SAMPLE] = True
            wanted[np.clip([after - 1, after], 0, len(own) - 1)] = True
            parts.append(self._own(name, np.flatnonzero(wanted)))
        return _merged(parts)

    @cached_property
    def _runs(self) -> bool:
        return len(np.unique(self._round(np.empty(0, dtype=np.int64)).stamps)) > 1

    @cached_property
    def _by_attitude(self) -> _Anchors | None:
        """Where ATT has no stamp, it is dated first, and then dates the rest."""
        if self.column("ATT") or "ATT" not in self._records.kinds:
            return None
        parts = [self._week_times()] if self._by_week else list(map(self._own, self._anchoring))
        return _steadied(_merged(parts), self._records.table("ATT", ()).places, self._armings)

    def _week_times(self) -> _Anchors:
        records = self._records
        column = next((each for each in ("TimeMS", "Time") if records.has_numbers("GPS", each)), "")
        if (found := records.numbers("GPS", "Status", column)) is None:
            return _merged([])
        status, ticks = found.T
        fixed = (status >= _LEAST_FIX) & (ticks > 0) & (ticks < _WEEK_MS)
        stamps = stamps_from(np.unwrap(ticks[fixed], period=_WEEK_MS), 10**6)
        return _Anchors(records.table("GPS", ()).places[fixed], stamps)


def _merged(parts: list[_Anchors]) -> _Anchors:
    nothing = _Anchors(np.empty(0, np.int64), np.empty(0, np.int64))
    places, stamps = (np.concatenate(each) for each in zip(nothing, *parts, strict=True))
    order = np.argsort(places, kind="stable")
    order = order[stamps[order] != NO_TIME]
    return _Anchors(places[order], stamps[order])


def _interpolated(anchors: _Anchors, places: Keys, armings: Keys) -> Stamps:
    """Where logging paused or the clock restarted, a record goes with one side or the other."""
    after = np.minimum(anchors.places.searchsorted(places), len(anchors.places) - 1)
    before = np.maximum(after - 1, 0)
    width = np.maximum(anchors.places[after] - anchors.places[before], 1)
    share = np.clip((places - anchors.places[before]) / width, 0, 1)
    step = anchors.stamps[after] - anchors.stamps[before]
    usual = np.median(np.diff(anchors.stamps[:_SAMPLE]))
    later = places >= _resumptions(anchors.places[before], anchors.places[after], armings)
    share = np.where(np.abs(step) > max(2 * _PAUSE_NS, 3 * usual), later, share)
    return np.asarray(anchors.stamps[before] + (share * step).astype(np.int64))


def _resumptions(before: Keys, after: Keys, armings: Keys) -> Keys:
    """Between each pair of places: the last arming, or else the middle."""
    latest = np.concatenate([[-1], armings])[armings.searchsorted(after)]
    return np.where(latest > before, latest, (before + after + 1) // 2)


def _steadied(known: _Anchors, places: Keys, armings: Keys) -> _Anchors:
    """The records at `places` as anchors, given that a timer writes them at a steady rate.

    Their count dates them more evenly than their place among the other records does, and carries
    the clock through stretches with no fix.
    """
    counts = places.searchsorted(known.places) - 0.5
    times = (known.stamps - known.stamps[0]).astype(float)
    # Of anchors with no row between them, the first and last bound the rows on either side.
    edges = (np.diff(counts, prepend=-1) > 0) | (np.diff(counts, append=np.inf) > 0)
    counts, times, at = counts[edges], times[edges], known.places[edges]
    span = min(_PERIOD_SPAN, len(counts) - 1)
    rows, elapsed = counts[span:] - counts[:-span], times[span:] - times[:-span]
    if not (running := (rows > 0) & (elapsed > 0)).any():
        return known
    periods = elapsed[running] / rows[running]
    usual = np.abs(periods / np.sort(periods)[len(periods) // 2] - 1) < 0.25
    period = elapsed[running][usual].sum() / rows[running][usual].sum()
    offsets = times - period * counts
    jumps = np.abs(np.diff(offsets)) > max(_PAUSE_NS, 2 * period) + 0.02 * np.abs(np.diff(times))
    runs = [slice(*ends) for ends in pairwise([0, *(np.flatnonzero(jumps) + 1), len(counts)])]
    # A receiver's first time is often stale.
    runs = [run for run in runs if run.stop - run.start >= _LEAST_RUN] or runs
    stops, starts = at[[run.stop - 1 for run in runs[:-1]]], at[[run.start for run in runs[1:]]]
    borders = places.searchsorted(_resumptions(stops, starts, armings)).tolist()
    steady = period * np.arange(len(places))
    for run, (first, stop) in zip(runs, pairwise([0, *borders, len(places)]), strict=True):
        steady[first:stop] += np.interp(
            np.arange(first, stop), counts[run], _smoothed(offsets[run])
        )
    stamps = known.stamps[0] + steady.astype(np.int64)
    # Other records may go on while these pause.
    after = places.searchsorted(known.places)
    padded = np.concatenate([[-np.inf], steady, [np.inf]])
    own = known.stamps - known.stamps[0]
    apart = (own > padded[after] + _PAUSE_NS) & (own < padded[after + 1] - _PAUSE_NS) & (after > 0)
    return _merged([_Anchors(places, stamps), _Anchors(known.places[apart], known.stamps[apart])])


def _smoothed(values: Floats) -> Floats:
    at, sums = np.arange(len(values)), np.concatenate([[0], np.cumsum(values - values[0])])
    first, stop = np.maximum(at - _SMOOTHING_SPAN, 0), np.minimum(at + _SMOOTHING_SPAN + 1, len(at))
    return np.asarray(values[0] + (sums[stop] - sums[first]) / (stop - first))
