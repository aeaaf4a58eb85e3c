"""MAVLink as it arrives: who is sending, whom to follow, and asking them for an attitude.

`asking` is the only code that makes bytes to send.
"""

from typing import Any

import numpy as np

from orientviz.tracks.live.vehicles.framing import Framer
from orientviz.tracks.live.vehicles.samples import Samples
from orientviz.tracks.live.vehicles.senders import Sender
from orientviz.tracks.readers.tlog.packets import Address

_AUTOPILOT_SECONDS = 2.0  # for which another sender waits: an autopilot beats once a second
_MOST_SENDERS, _MOST_WAITING = 256, 1000


class Vehicles:
    def __init__(self, chosen: Address | None) -> None:
        self.senders: dict[Address, Sender] = {}
        self.chosen = chosen  # by the user
        self.followed: Sender | None = None
        self._framer = Framer()

    @property
    def unreadable(self) -> int:
        return self._framer.damaged + (self.followed.recent.unusable if self.followed else 0)

    @property
    def others(self) -> list[Sender]:
        """Those not followed that send an attitude, or could be asked for one."""
        others = (each for each in self.senders.values() if each is not self.followed)
        return [each for each in others if each.message or each.is_autopilot]

    def restart(self) -> None:
        self._framer.restart()

    def hear(self, data: bytes, origin: Any, now: float, *, last: bool) -> None:
        for packet in self._framer.packets(data, last=last):
            if packet.address not in self.senders and len(self.senders) < _MOST_SENDERS:
                self.senders[packet.address] = Sender(packet.address, now)
            if sender := self.senders.get(packet.address):
                sender.hear(packet, origin, now)

    def take(self, now: float, *, stay: bool, ended: bool = False) -> Samples:
        """The followed sender's new samples. With `stay`, no better one takes its place."""
        if self.chosen:
            self.followed = self.senders.get(self.chosen)
        elif not (stay and self.followed):
            self._follow_best(now, ended=ended)
        none = np.empty((0, 4))
        samples = self.followed.take() if self.followed else Samples(none, None, none)
        for sender in self.senders.values():
            sender.recent.trim(_MOST_WAITING)
        return samples

    def _follow_best(self, now: float, *, ended: bool) -> None:
        """Of equals, the one already followed stays, and otherwise the first heard wins."""
        known = [*filter(None, [self.followed]), *self.senders.values()]
        best = max(known, key=lambda each: (each.is_autopilot, bool(each.message or each.asked)))
        waited = now - best.first_heard > _AUTOPILOT_SECONDS or best.recent.waiting >= _MOST_WAITING
        if best.is_autopilot or (best.message and (waited or ended)):
            self.followed = best
        elif best is not self.followed or best.is_ground_station:
            self.followed = None
