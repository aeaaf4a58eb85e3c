"""The time of each sample: its own stamp where that is sound, or else from its arrival."""

from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from orientviz.rotation.arrays import Floats
from orientviz.tracks.readers.rosbag.streams import Stream
from orientviz.tracks.track import Stamps

_ANOTHER_CLOCK_NS = 86_400 * 10**9
_FIRST_STEP_NS = 10**9
_LATEST_ARRIVAL_NS = 10 * 10**9  # stamps that are further from their arrival are of another clock
_STEADY_NS, _KNOT_NS = 50_000_000, 10**9


class Clock(NamedTuple):
    stamps: Stamps
    is_arrival: bool
    notes: tuple[str, ...]


def clock_of(stream: Stream) -> Clock:
    return _own_clock(stream.stamps, stream.arrivals, stream.kind.clock)


def _own_clock(stamps: Stamps, arrivals: Stamps, field: str) -> Clock:
    if np.count_nonzero(stamps) < len(stamps) / 2:
        return Clock(arrivals, True, ("by time of arrival, since it has no stamps",))
    if len(stamps) > 2 and not np.ptp(stamps[stamps != 0]) and np.ptp(arrivals):
        return Clock(arrivals, True, ("by time of arrival, since its stamps never change",))
    notes, stray = [f"by {field}"], _strays(stamps, arrivals)
    if stray.any():
        stamps = _filled(stamps, arrivals, stray)
        notes.append(
            f"{np.count_nonzero(stray):,} of {len(stamps):,} stamps are zero or on another clock; "
            "those samples are placed by their time of arrival"
        )
    return Clock(stamps, False, tuple(notes))


class LogClock:
    """The clock of the default track, onto which the rest of a bag is put."""

    def __init__(self, default: Stream | None) -> None:
        self._default = default

    def of(self, stream: Stream) -> Clock:
        if stream is self._default:
            return clock_of(stream)
        return self.place(stream.stamps, stream.arrivals, stream.kind.clock)

    def place(self, stamps: Stamps, arrivals: Stamps, field: str = "") -> Clock:
        own = _own_clock(stamps, arrivals, field)
        if self._default is None:
            return own
        arrived = self._at(arrivals)
        moved = f"moved onto the clock of {self._default.name}, by when the two arrived"
        if own.is_arrival:
            if (arrived == arrivals).all():
                return own
            return Clock(arrived, True, (*own.notes, moved))
        behind = arrived - own.stamps
        if abs(usual := _middle(behind)) <= _LATEST_ARRIVAL_NS:
            return own
        # A shift keeps the spacing of its own stamps, but holds only if the clocks keep pace.
        keeps_pace = np.percentile(np.abs(behind - usual), 90) < 2 * _STEADY_NS
        return Clock(own.stamps + usual if keeps_pace else arrived, False, (*own.notes, moved))

    def _at(self, arrivals: Stamps) -> Stamps:
        """What a message of the default track that arrived then would have had for a stamp."""
        zero, usual, knots, delays = self._delays
        if np.ptp(delays) < _STEADY_NS:
            return arrivals - usual
        since = (arrivals - zero).astype(float)
        slope = (delays[-1] - delays[0]) / (knots[-1] - knots[0])
        beyond = since - since.clip(knots[0], knots[-1])
        extra = (np.interp(since, knots, delays) + slope * beyond).clip(-(2.0**61), 2.0**61)
        return np.asarray(arrivals - usual - extra.astype(np.int64))

    @cached_property
    def _delays(self) -> tuple[int, int, Floats, Floats]:
        """The first arrival, the usual delay, and how the delay differs from that in each second.

        Simulated time runs at a pace of its own, which changes with the computer's load.
        """
        assert self._default
        arrivals = self._default.arrivals
        delays, zero = arrivals - clock_of(self._default).stamps, int(arrivals.min())
        usual, seconds = _middle(delays), (arrivals - zero) // _KNOT_NS
        order = np.lexsort((delays, seconds))
        _, firsts, counts = np.unique(seconds[order], return_index=True, return_counts=True)
        middles = order[firsts + counts // 2]
        knots, excess = arrivals[middles] - zero, delays[middles] - usual
        return zero, usual, knots.astype(float), excess.astype(float)


def _middle(values: Stamps) -> int:
    """A median that is one of the values, and keeps its nanoseconds."""
    return int(np.partition(values, len(values) // 2)[len(values) // 2])


def _strays(stamps: Stamps, arrivals: Stamps) -> NDArray[np.bool_]:
    """PX4, for one, counts from its boot until it has the computer's time."""
    stray = stamps == 0
    usual = np.flatnonzero(stamps == _middle(stamps[~stray]))[0]
    far = [np.abs(times - times[usual]) > _ANOTHER_CLOCK_NS for times in (stamps, arrivals)]
    first = int(np.argmin(stray))
    if 0 < stamps[first] <= _FIRST_STEP_NS:
        stray[:first] = False  # simulated time does start at zero
    return np.asarray(stray | (far[0] & ~far[1]))


def _filled(stamps: Stamps, arrivals: Stamps, stray: NDArray[np.bool_]) -> Stamps:
    """Each is taken to have been as long on its way as the messages round it."""
    sound = np.flatnonzero(~stray)
    sound = sound[np.argsort(arrivals[sound], kind="stable")]
    since = (arrivals - arrivals[sound[0]]).astype(float)
    delays = since[sound] - (stamps[sound] - stamps[sound[0]])
    offsets = since[stray] - np.interp(since[stray], since[sound], delays)
    filled = stamps.copy()
    filled[stray] = stamps[sound[0]] + np.clip(offsets, -(2.0**61), 2.0**61).astype(np.int64)
    return filled


def on_the_clock_of(main: Stream, other: Stream) -> Stamps:
    """So that the time a message spent on its way is not taken for a lag between the two."""
    main_clock, clock = clock_of(main), clock_of(other)
    if main_clock.is_arrival:
        return other.arrivals
    if clock.is_arrival or main.kind.clock != other.kind.clock:
        return other.arrivals + _middle(main_clock.stamps - main.arrivals)
    return clock.stamps
