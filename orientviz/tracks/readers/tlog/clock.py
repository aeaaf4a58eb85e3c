"""Puts every packet of a telemetry log on one sender's clock.

The time of arrival cannot serve: links delay packets by turns, and a simulator runs at any speed.
But a packet was sent between the stamped ones that arrived before and after it.
"""

from collections.abc import Mapping
from itertools import pairwise

import numpy as np

from orientviz.tracks.readers.autopilots.series import stamps_from
from orientviz.tracks.readers.tlog.packets import Stream
from orientviz.tracks.track import NO_TIME, Stamps

_NANOSECONDS = {"time_boot_ms": 10**6, "time_boot_us": 10**3, "time_usec": 10**3, "usec": 10**3}
_SAME_CLOCK_NS, _RESTART_NS, _LEAST_RUN = 10**9, 10**9, 3


def time_field(stream: Stream) -> str:
    return next((name for name in _NANOSECONDS if name in stream), "")


def own_stamps(stream: Stream) -> Stamps | None:
    """None if the message has no stamp, or the sender leaves it at zero."""
    if not (name := time_field(stream)) or not (ticks := stream.field(name)).any():
        return None
    return stamps_from(ticks, _NANOSECONDS[name])


class Clock:
    """That of `main`, or if it has no stamps, that of another of its sender's `streams`."""

    def __init__(self, main: Stream, streams: Mapping[str, Stream]) -> None:
        since_boot = [each for each in streams.values() if "time_boot_ms" in each]
        self._places = self._arrivals = self._stamps = np.empty(0, dtype=np.int64)
        self._reference: Stream | None = None
        for each in (main, *sorted(since_boot, key=len, reverse=True)):
            if (own := own_stamps(each)) is not None and (timed := own != NO_TIME).any():
                self._reference, self._stamps = each, own[timed]
                self._places, self._arrivals = each.places[timed], each.arrivals[timed]
                self._add_anchors([other for other in since_boot if other is not each])
                break

    def _add_anchors(self, streams: list[Stream]) -> None:
        """Some messages carry the time of an older reading, which would turn the clock back."""
        parts = [(self._places, self._arrivals, self._stamps)]
        for stream in streams:
            if (own := own_stamps(stream)) is not None:
                after = self._places.searchsorted(stream.places)
                padded = np.concatenate([[np.iinfo(np.int64).max], self._stamps, [NO_TIME]])
                fits = (padded[after] <= own) & (own <= padded[after + 1])
                if fits.mean() > 0.9:
                    parts.append((stream.places[fits], stream.arrivals[fits], own[fits]))
        places, arrivals, stamps = map(np.concatenate, zip(*parts, strict=True))
        order = np.argsort(places)
        self._places, self._arrivals, self._stamps = places[order], arrivals[order], stamps[order]

    def stamps(self, stream: Stream) -> Stamps:
        """Its own, moved if they count from elsewhere, as Unix time or another computer's does."""
        own = own_stamps(stream)
        if own is not None and stream is self._reference:
            return own
        stamps = self._by_neighbours(stream)
        if own is None:
            return stamps
        lags = np.where(own == NO_TIME, np.inf, stamps - own)
        runs = np.flatnonzero(~(np.abs(np.diff(lags)) <= 2 * _SAME_CLOCK_NS)) + 1
        stamps = np.where(np.abs(lags) <= _SAME_CLOCK_NS, own, stamps)
        for first, stop in pairwise([0, *runs.tolist(), len(own)]):
            if stop - first >= _LEAST_RUN and own[first] < own[stop - 1]:
                lag = np.median(lags[first:stop])
                if np.percentile(np.abs(lags[first:stop] - lag), 90) <= _SAME_CLOCK_NS:
                    stamps[first:stop] = own[first:stop] + int(lag) * (abs(lag) > _SAME_CLOCK_NS)
        return stamps

    def how(self, stream: Stream) -> str:
        """For the note of a track."""
        if (own := own_stamps(stream)) is not None:
            moved = not np.array_equal(own, self.stamps(stream))
            return f"by {time_field(stream)}" + ", moved to the vehicle's clock" * moved
        if self._reference is None:
            return "by time of arrival, since it has no stamp"
        return "with time from the stamped messages round it, since it has no stamp"

    def _by_neighbours(self, stream: Stream) -> Stamps:
        arrivals = stream.arrivals
        if self._reference is None:
            return arrivals
        after = self._places.searchsorted(stream.places)
        before, after = np.maximum(after - 1, 0), np.minimum(after, len(self._places) - 1)
        since, until = arrivals - self._arrivals[before], self._arrivals[after] - arrivals
        first, last = self._stamps[before], self._stamps[after]
        share = np.clip(since / np.maximum(since + until, 1), 0, 1)
        between = first + (share * (last - first)).astype(np.int64)
        # The next stamp says how long before it the sender started again.
        restarted = last < first - _RESTART_NS
        alone = np.where(restarted & (until <= last), last - until, first + since)
        return np.where(restarted | (before == after), alone, between)
