"""Asking a vehicle to stream its attitude, and disturbing it no further.

- ArduPilot times its ground station failsafe by the heartbeats of one system, 255 by default. These
  come from another, so they neither arm that failsafe nor hide the loss of the real station.
- PX4 counts any station's heartbeat, so none is sent to it once it has been heard.
- MAV_CMD_SET_MESSAGE_INTERVAL lasts until a restart. ArduPilot before 4.0 knows only
  REQUEST_DATA_STREAM, which its planes and rovers save in a parameter, so they get it only
  once they have refused the first.
"""

import math
from typing import Any

from pymavlink.dialects.v20 import ardupilotmega as dialect

from orientviz.tracks.live.links.link import Link
from orientviz.tracks.live.vehicles.samples import ATTITUDE, BACKUP
from orientviz.tracks.live.vehicles.senders import Sender

SYSTEM, COMPONENT = 238, dialect.MAV_COMP_ID_MISSIONPLANNER
USUAL_RATE, _MOST_FOR_OTHERS = 20.0, 10.0  # in Hz; together they fit a 57,600 baud radio
_BEAT_SECONDS, _WAKE_SECONDS, _GONE_SECONDS = 1.0, 2.0, 3.0
_QUICK_TRIES, _QUICK_SECONDS, _SLOW_SECONDS = 4, 1.0, 5.0
_SAVING = ("Plane", "Rover")
_NEAR = 0.25  # as a share of the rate asked for
_ACCEPTED, _UNSUPPORTED = dialect.MAV_RESULT_ACCEPTED, dialect.MAV_RESULT_UNSUPPORTED


class Asking:
    def __init__(self, link: Link, rate: float | None) -> None:
        """With no `rate`, a stream that is already faster than the usual one is left alone."""
        self.rate, self._exact = rate or USUAL_RATE, rate is not None
        self.tries = 0
        self.by_group = False  # it has fallen back on REQUEST_DATA_STREAM
        self._link = link
        self._encoder: Any = dialect.MAVLink(None, SYSTEM, COMPONENT)
        self._round: tuple[Sender, int] | None = None
        self._done = False
        self._beat_at = self._ask_at = -math.inf

    @property
    def in_vain(self) -> bool:
        return self.tries >= _QUICK_TRIES and not self._done

    def wake(self, quiet_seconds: float, now: float) -> None:
        """For a link on which nothing has come: some PX4s wait on USB for a heartbeat."""
        if quiet_seconds >= _WAKE_SECONDS:
            self._beat(None, now)

    def ask(self, sender: Sender, now: float) -> None:
        """To be called often. It waits for a heartbeat, which says what is being asked."""
        if sender.kind is None or now - sender.heard > _GONE_SECONDS:
            return
        self._encoder.srcSystem = SYSTEM - (sender.address[0] == SYSTEM)
        if sender.maker != "PX4":
            self._beat(sender, now)
        flowing = sender.silence_of(sender.message, now) < max(_GONE_SECONDS, 3 / self.rate)
        if self._round != (sender, sender.restarts) or (self._done and not flowing):
            self._round, self._done, self.tries = (sender, sender.restarts), False, 0
            sender.answers.clear()
            measuring = flowing and not self._exact
            self._ask_at = sender.first_heard + _QUICK_SECONDS * measuring
        if self._done or now < self._ask_at:
            return
        wanted = {
            name: rate
            for name, rate in self._wanted(sender).items()
            if not self._comes(sender, name, rate, now)
            and (name == ATTITUDE or self.tries < _QUICK_TRIES)
        }
        answered = self.tries and (_ACCEPTED in sender.answers or self.by_group)
        self._done = flowing and bool(not wanted or answered or self.tries >= _QUICK_TRIES)
        if not self._done:
            self._request(sender, wanted, flowing=flowing)
            self.tries, sender.asked = self.tries + 1, True
            self._ask_at = now + (_QUICK_SECONDS if self.tries < _QUICK_TRIES else _SLOW_SECONDS)

    def _wanted(self, sender: Sender) -> dict[str, float]:
        # A plane may be a tailsitter, whose view shows against its second estimate.
        others = (*sender.demands, *[BACKUP] * (sender.firmware == "Plane"))
        return {ATTITUDE: self.rate} | dict.fromkeys(others, min(self.rate, _MOST_FOR_OTHERS))

    def _comes(self, sender: Sender, name: str, rate: float, now: float) -> bool:
        share = sender.rate_of(name, now, max(_QUICK_SECONDS, 2 / rate)) / rate
        if self._exact and name == ATTITUDE:
            return bool(self.tries) and abs(share - 1) <= _NEAR
        return share >= 1 - _NEAR

    def _request(self, sender: Sender, wanted: dict[str, float], *, flowing: bool) -> None:
        encoder, command = self._encoder, dialect.MAV_CMD_SET_MESSAGE_INTERVAL
        for name, rate in wanted.items():
            number, interval = getattr(dialect, f"MAVLINK_MSG_ID_{name}"), round(1e6 / rate)
            values = min(self.tries, 255), number, interval, 0, 0, 0, 0, 0
            self._send(encoder.command_long_encode(*sender.address, command, *values), sender)
        self.by_group = ATTITUDE in wanted and self._is_old(sender, flowing=flowing)
        if self.by_group:
            group = dialect.MAV_DATA_STREAM_EXTRA1, math.ceil(self.rate), 1
            self._send(encoder.request_data_stream_encode(*sender.address, *group), sender)

    def _is_old(self, sender: Sender, *, flowing: bool) -> bool:
        """Silence may be only a poor link, which is no reason to change a saved parameter."""
        if sender.maker == "PX4" or _ACCEPTED in sender.answers:
            return False
        ignores = self.tries >= 2 and not flowing and sender.firmware not in _SAVING
        return ignores or _UNSUPPORTED in sender.answers

    def _beat(self, sender: Sender | None, now: float) -> None:
        if now >= self._beat_at:
            self._beat_at = now + _BEAT_SECONDS
            station = dialect.MAV_TYPE_GCS, dialect.MAV_AUTOPILOT_INVALID
            self._send(
                self._encoder.heartbeat_encode(*station, 0, 0, dialect.MAV_STATE_ACTIVE), sender
            )

    def _send(self, message: Any, sender: Sender | None) -> None:
        data = message.pack(self._encoder, force_mavlink1=bool(sender and sender.is_version_1))
        self._encoder.seq = (self._encoder.seq + 1) % 256
        self._link.send(data, sender and sender.origin)
