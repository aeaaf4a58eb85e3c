"""The last half minute of a stream, on a clock that only runs forward."""

import numpy as np

from orientviz.rotation.arrays import Floats

HISTORY_SECONDS, HISTORY_SAMPLES = 30.0, 30_000
_RESTART_SECONDS = 0.5  # a smaller step back is packets out of order
_LEAP_SECONDS = 3600.0  # a step this much longer than the wait for it is a clock being set
_LEAST_STEP = 1e-6  # which a recording can still tell apart


class History:
    """Rows of a time, a quaternion, and the setpoint's quaternion or NaN."""

    def __init__(self) -> None:
        self._rows = np.empty((2 * HISTORY_SAMPLES, 9))
        self._stop = 0

    def __bool__(self) -> bool:
        return self._stop > 0

    def clear(self) -> None:
        self._stop = 0

    def add(self, rows: Floats) -> None:
        rows = rows[-HISTORY_SAMPLES:]
        if self._stop + len(rows) > len(self._rows):
            self._rows[:HISTORY_SAMPLES] = self._rows[self._stop - HISTORY_SAMPLES : self._stop]
            self._stop = HISTORY_SAMPLES
        self._rows[self._stop : self._stop + len(rows)] = rows
        self._stop += len(rows)

    @property
    def rows(self) -> Floats:
        rows = self._rows[max(self._stop - HISTORY_SAMPLES, 0) : self._stop]
        return rows[rows[:, 0].searchsorted(rows[-1, 0] - HISTORY_SECONDS) :] if self else rows

    @property
    def rate(self) -> float:
        """Samples a second, over the last two seconds or the last three samples."""
        if len(times := self.rows[:, 0]) < 3:
            return 0.0
        recent = times[min(np.searchsorted(times, times[-1] - 2), len(times) - 3) :]
        return float((len(recent) - 1) / np.ptp(recent)) if np.ptp(recent) else 0.0


class Clock:
    """A sender's own steps are kept, however fast they are delivered. A restart is bridged."""

    def __init__(self) -> None:
        self._last = 0.0
        self._own: float | None = None  # the last time by the sender's clock
        self._shift = self._arrived = 0.0

    def by_arrival(self, count: int, since: float, now: float) -> Floats:
        """Spread over the time since the last poll."""
        start = max(since, self._last)
        times = np.linspace(start, max(now, start + count * _LEAST_STEP), count + 1)[1:]
        self._last, self._own, self._arrived = times[-1], None, now
        return times

    def by_sender(self, own: Floats, now: float) -> Floats:
        waited = max(now - self._arrived, _LEAST_STEP)
        steps = np.diff(own, prepend=np.inf if self._own is None else self._own)
        restarts = (steps < -_RESTART_SECONDS) | (steps > waited + _LEAP_SECONDS)
        times = own + self._shift
        for at in np.flatnonzero(restarts):
            usual = steps[at - 1] if at and not restarts[at - 1] else 0.0
            resumed = times[at - 1] + max(usual, _LEAST_STEP) if at else self._last + waited
            self._shift = resumed - own[at]
            times[at:] = own[at:] + self._shift
        times = np.maximum.accumulate(np.maximum(times, self._last))
        self._last, self._own, self._arrived = times[-1], own[-1], now
        return times
