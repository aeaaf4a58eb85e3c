"""A track laid along a clock that only runs forward, for playing and plotting."""

from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike, NDArray

from orientviz.rotation import Rotation
from orientviz.rotation.arrays import Floats
from orientviz.tracks.track import Track

_GAP_STEPS = 5  # a gap is this many typical steps, and three times the shorter step beside it
_RESTART_SECONDS = 1.0
_FEWEST_BURSTS, _LARGEST_BURST, _LONGEST_PAUSE_SECONDS = 10, 32, 1.0


def _beyond_bursts(steps: Floats, long: NDArray[np.intp]) -> NDArray[np.intp]:
    """Where samples arrive a few at a time, the usual pause between them is no gap."""
    if len(long) < max(_FEWEST_BURSTS, len(steps) / _LARGEST_BURST):
        return long
    pause = np.median(steps[long])
    sending = np.maximum(np.delete(steps, long), 0).sum()
    in_bursts = pause <= _LONGEST_PAUSE_SECONDS and pause * len(long) > sending
    return long[steps[long] > 3 * pause] if in_bursts else long


class Timeline:
    """A position counts samples: 2.5 is halfway from the third to the fourth."""

    def __init__(self, track: Track) -> None:
        self.track = track
        steps = np.diff(track.time)
        forward = steps[:: max(len(steps) // 100_000, 1)]
        self.step = float(np.median(forward[forward > 0])) if np.any(forward > 0) else 1.0
        self.backward = np.flatnonzero(steps < 0)
        self.repeated = np.flatnonzero(steps == 0)
        long = _beyond_bursts(steps, np.flatnonzero(steps > _GAP_STEPS * self.step))
        beside = np.stack(
            [steps[np.maximum(long - 1, 0)], steps[np.minimum(long + 1, len(steps) - 1)]]
        )
        # Where a log has only slowed down, the steps on both sides are long too.
        alone = steps[long] > 3 * np.maximum(beside.min(axis=0, initial=np.inf), 0)
        self.gaps = long[alone]
        self.clock, self._shifts = track.time, np.zeros(1)
        self._restarts = np.empty(0)  # on this clock
        if len(self.backward):
            # A small step back is held level. After a restart the log goes on at the end.
            restarts = steps < -max(_RESTART_SECONDS, 10 * self.step)
            shift = np.concatenate([[0], np.cumsum(np.where(restarts, self.step - steps, 0))])
            self.clock = np.maximum.accumulate(track.time + shift)
            self._shifts = np.append(0, shift[1:][restarts])
            self._restarts = self.clock[1:][restarts]

    def placed(self, seconds: Floats) -> Floats:
        """Other samples of the same log on this clock, given in seconds from the track's first.

        They are in the file's order, and are taken to restart where the track does.
        """
        restarts = np.diff(seconds, prepend=seconds[:1]) < -_RESTART_SECONDS
        shifts = self._shifts[np.minimum(np.cumsum(restarts), len(self._shifts) - 1)]
        return np.asarray(seconds + shifts)

    def as_logged(self, clock: Floats) -> Floats:
        """The inverse of `placed`."""
        return np.asarray(clock - self._shifts[self._restarts.searchsorted(clock, "right")])

    @property
    def end(self) -> float:
        return float(self.clock[-1])

    @property
    def last(self) -> int:
        return len(self.track) - 1

    @cached_property
    def breaks(self) -> NDArray[np.intp]:
        """The samples that are not joined to the next."""
        return np.union1d(self.gaps, self.backward)

    def _is_break(self, index: NDArray[np.intp]) -> NDArray[np.bool_]:
        return np.asarray(
            np.searchsorted(self.breaks, index, "right") > np.searchsorted(self.breaks, index)
        )

    def position_at(self, clock: ArrayLike) -> Floats:
        index = np.maximum(np.searchsorted(self.clock, clock, "right") - 1, 0)
        span = self.clock[np.minimum(index + 1, self.last)] - self.clock[index]
        share = (np.asarray(clock) - self.clock[index]) / np.where(span > 0, span, np.inf)
        return np.asarray(index + np.minimum(np.maximum(share, 0), 1))

    def samples_between(self, start: float, end: float) -> tuple[int, int]:
        """The first sample at or after `start`, and one past the last at or before `end`."""
        return int(self.clock.searchsorted(start)), int(self.clock.searchsorted(end, "right"))

    def clock_at(self, position: float) -> float:
        return self._between(self.clock, position)

    def time_at(self, position: float) -> float:
        """As the file has it."""
        return self._between(self.track.time, position)

    def _between(self, times: Floats, position: float) -> float:
        index = int(position)
        return float(
            times[index] + (position - index) * (times[min(index + 1, self.last)] - times[index])
        )

    def in_gap(self, position: ArrayLike) -> NDArray[np.bool_]:
        index = np.asarray(position).astype(np.intp)
        return np.asarray(self._is_break(index) & (position != index))

    def covers(self, clock: Floats) -> NDArray[np.bool_]:
        """Within a step of its ends, and not in a gap."""
        known = np.asarray((-self.step <= clock) & (clock <= self.end + self.step))
        if len(self.breaks) and known.any():
            # Moving between clocks can leave the sample beside a gap a hair inside it.
            known &= ~self.in_gap(self.position_at(clock).round(6))
        return known

    def rotation_at(self, position: ArrayLike) -> Rotation:
        """Slerp between samples. Across a gap the last one is held."""
        index = np.asarray(position).astype(np.intp)
        share = np.where(self._is_break(index), 0.0, np.subtract(position, index))
        rotations = self.track.rotation
        return rotations[index].slerp(rotations[np.minimum(index + 1, self.last)], share)
