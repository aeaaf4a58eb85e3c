"""A sender's newest packets as a short telemetry log, so that they are read just as a log's are."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from orientviz.rotation.arrays import Floats
from orientviz.tracks.readers.autopilots import tailsitters
from orientviz.tracks.readers.tlog import attitudes
from orientviz.tracks.readers.tlog.packets import Stream
from orientviz.tracks.readers.tlog.senders import NAVIGATION, Sender

ATTITUDE, QUATERNION, TARGET, BACKUP = "ATTITUDE", "ATTITUDE_QUATERNION", "ATTITUDE_TARGET", "AHRS2"
FLOWN, DEMANDS = (ATTITUDE, QUATERNION), (TARGET, NAVIGATION)
BODIES = (QUATERNION, BACKUP, "AHRS3", "SIMSTATE")  # against which a tailsitter's view shows
_KEPT = 32  # packets of each message, once read
_DEMAND_SECONDS, _BODY_SECONDS = 2.0, 2.0  # for which the last one counts
_MICROSECONDS = 10**6


class Samples(NamedTuple):
    wxyz: Floats
    times: Floats | None  # seconds since the sender started, if it says
    targets: Floats  # the setpoint in force at each, or NaN


class _Row(NamedTuple):
    tick: int  # microseconds that only rise, by which packets are put beside each other
    data: bytes


class Recent:
    def __init__(self) -> None:
        self.demand = ""  # the message that gave the newest setpoint
        self.is_tailsitter = False
        self.unusable = 0
        self._rows = defaultdict[str, list[_Row]](list)
        self._demands: dict[str, _Row] = {}
        self._waiting: list[tuple[str, int, float]] = []  # the message, tick and time of each
        self._tick = 0

    @property
    def waiting(self) -> int:
        return len(self._waiting)

    def add(self, name: str, data: bytes) -> None:
        if name in DEMANDS:
            self._demands[name] = _Row(self._tick, data)
        else:
            self._rows[name].append(_Row(self._tick, data))

    def add_sample(self, name: str, data: bytes, time: float, step: float, *, held: bool) -> None:
        """If the vehicle is `held` to a setpoint, the last of each kind is repeated beside it."""
        self._tick += max(round(step * _MICROSECONDS), 1)
        self.add(name, data)
        self._waiting.append((name, self._tick, time))
        for demand, row in self._demands.items() if held else ():
            if self._tick - row.tick <= _DEMAND_SECONDS * _MICROSECONDS:
                self._rows[demand].append(_Row(self._tick, row.data))

    def trim(self, most_waiting: int) -> None:
        del self._waiting[: max(len(self._waiting) - most_waiting, 0)]
        for rows in self._rows.values():
            del rows[: -_KEPT - len(self._waiting)]

    @np.errstate(all="ignore")
    def take(
        self, heartbeat: bytes | None, parameters: Mapping[str, float], demands: Sequence[str]
    ) -> Samples:
        """Those that wait. `demands` are the messages that may give a setpoint, best first."""
        if not self._waiting:
            return Samples(np.empty((0, 4)), None, np.empty((0, 4)))
        names, ticks, times = map(np.array, zip(*self._waiting, strict=True))
        found = attitudes.of(self._as_logged(heartbeat, parameters, ticks[0]))
        self.is_tailsitter |= f"{ATTITUDE} as logged" in found
        self._waiting = []

        def at_each(name: str) -> Floats:
            if (series := found.get(name)) is None or series.stamps is None:
                return np.full((len(ticks), 4), np.nan)
            rows = np.minimum(series.stamps.searchsorted(1000 * ticks), len(series) - 1)
            known = (series.stamps[rows] == 1000 * ticks) & series.usable[rows]
            wxyz = series.rotation[rows].as_quaternion(order="wxyz")
            return np.where(known[:, None], wxyz, np.nan)

        wxyz, targets = np.full((2, len(ticks), 4), np.nan)
        for name in set(names.tolist()):
            wxyz[names == name] = at_each(name)[names == name]
        self.demand = ""
        for name in demands:
            if (lacking := np.isnan(targets[:, 0])).any():
                targets[lacking] = at_each(name)[lacking]
                self.demand = self.demand or ("" if np.isnan(targets[-1, 0]) else name)
        sound = ~np.isnan(wxyz[:, 0])
        self.unusable += int(np.count_nonzero(~sound))
        return Samples(wxyz[sound], times[sound] if times.any() else None, targets[sound])

    def _as_logged(
        self, heartbeat: bytes | None, parameters: Mapping[str, float], since: int
    ) -> Sender:
        since -= round(_BODY_SECONDS * _MICROSECONDS)
        rows = {name: each for name, each in self._rows.items() if each and each[-1].tick >= since}
        rows |= {"HEARTBEAT": [_Row(0, heartbeat)]} if heartbeat else {}
        sender = Sender({name: _stream(name, each) for name, each in rows.items()})
        sender.parameters = dict(parameters)
        if not rows.keys() & set(BODIES):
            # Its view could then be told only by a step, which is soon out of sight here.
            sender.parameters = {}
        elif self.is_tailsitter and tailsitters.is_ardupilot_tailsitter(parameters) is None:
            sender.parameters["Q_TAILSIT_ENABLE"] = 1
        return sender


def _stream(name: str, rows: list[_Row]) -> Stream:
    stamped = [tick.to_bytes(8, "big") + data for tick, data in rows]
    starts = np.cumsum([0, *map(len, stamped[:-1])], dtype=np.int64)
    return Stream(name, np.frombuffer(b"".join(stamped), np.uint8), starts + 8)
