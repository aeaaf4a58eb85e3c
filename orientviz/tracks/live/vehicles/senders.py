"""What is known of one sender on a link."""

import math
from collections import defaultdict, deque
from functools import partial
from typing import Any

from pymavlink.dialects.v20 import ardupilotmega as dialect

from orientviz.tracks.live.vehicles.framing import Packet
from orientviz.tracks.live.vehicles.samples import (
    BODIES,
    DEMANDS,
    FLOWN,
    Recent,
    Samples,
)
from orientviz.tracks.readers.autopilots import modes
from orientviz.tracks.readers.autopilots.airframes import MAV_TYPES
from orientviz.tracks.readers.tlog.packets import Address

_AUTOPILOT = 1  # its component's number
_CAMERA_COMPONENTS = {*range(100, 106), 154, *range(171, 176)}  # and gimbals
_NO_VEHICLES = {
    dialect.MAV_TYPE_GCS: "ground station",
    dialect.MAV_TYPE_ONBOARD_CONTROLLER: "onboard computer",
    dialect.MAV_TYPE_GIMBAL: "gimbal",
    dialect.MAV_TYPE_CAMERA: "camera",
}
_MAKERS = {dialect.MAV_AUTOPILOT_ARDUPILOTMEGA: "ArduPilot", dialect.MAV_AUTOPILOT_PX4: "PX4"}
_ON_THE_SURFACE = ("rover", "boat")
# A ground station on the same link may fetch these. They are never asked for here.
_PARAMETERS = (
    *("Q_ENABLE", "Q_TAILSIT_ENABLE", "Q_TAILSIT_MOTMX", "Q_FRAME_CLASS", "Q_TRIM_PITCH"),
    *("ACRO_OPTIONS", "H_FLYBAR_MODE"),
)
_STREAM_SECONDS = 2.0  # of silence, after which the other attitude message is followed
_RESTART_SECONDS, _LONGEST_STEP = 1.0, 60.0
_ARRIVALS_KEPT = 200


def name_of(address: Address) -> str:
    return f"{address[0]}:{address[1]}"


class Sender:
    def __init__(self, address: Address, now: float) -> None:
        self.address, self.first_heard, self.heard = address, now, now
        self.origin: Any = None
        self.is_version_1 = False
        self.kind: int | None = None  # its MAV_TYPE
        self.maker = self.mode = ""
        self.message = ""  # the one that its attitude is taken from
        self.restarts = 0
        self.asked = False
        self.answers: set[int] = set()  # the MAV_RESULTs of requests for a message
        self.recent = Recent()
        self._heartbeat: bytes | None = None
        self._claims_to_fly, self._held = False, True
        self._parameters: dict[str, float] = {}
        self._arrivals = defaultdict[str, deque[float]](partial(deque, maxlen=_ARRIVALS_KEPT))
        self._time = self._sampled = 0.0

    @property
    def is_autopilot(self) -> bool:
        if self.kind in _NO_VEHICLES or self.address[1] in _CAMERA_COMPONENTS:
            return False
        return self._claims_to_fly or self.address[1] == _AUTOPILOT

    @property
    def is_ground_station(self) -> bool:
        return bool(self.kind == dialect.MAV_TYPE_GCS)

    @property
    def vehicle(self) -> str | None:
        if self.address[1] in _CAMERA_COMPONENTS:
            return "camera"
        return MAV_TYPES.get(self.kind, (None, None))[0]

    @property
    def firmware(self) -> str | None:
        if self.maker == "ArduPilot":
            return MAV_TYPES.get(self.kind, (None, None))[1]
        return modes.PX4 if self.maker == "PX4" else None

    @property
    def title(self) -> str:
        what = _NO_VEHICLES.get(self.kind or 0) or self.vehicle
        what = " ".join(filter(None, [self.maker, what]))
        return name_of(self.address) + f" ({what})" * bool(what)

    @property
    def demands(self) -> tuple[str, ...]:
        """The messages that may hold its setpoint, best first, as for a log."""
        if self.vehicle in _ON_THE_SURFACE or not self.is_autopilot:
            return ()
        if self.maker != "ArduPilot":
            return DEMANDS[:1]
        return DEMANDS[::-1] if self.firmware == "Plane" else DEMANDS

    def silence_of(self, name: str, now: float) -> float:
        return now - self._arrivals[name][-1] if self._arrivals[name] else math.inf

    def rate_of(self, name: str, now: float, seconds: float) -> float:
        """Over the last so many seconds."""
        recent = [each for each in self._arrivals[name] if each > now - seconds]
        if len(recent) == _ARRIVALS_KEPT and recent[0] < now:
            seconds = now - recent[0]
        return len(recent) / seconds

    def hear(self, packet: Packet, origin: Any, now: float) -> None:
        name, self.heard, self.origin = packet.name, now, origin
        self.is_version_1 = packet.is_version_1
        if name in FLOWN and (name == self.message or self._has_lapsed(now)):
            self._add_sample(packet, now)
        elif name in (*FLOWN, *BODIES, *DEMANDS):
            self.recent.add(name, packet.data)
        elif name == "HEARTBEAT":
            self._hear_heartbeat(packet)
        elif name == "COMMAND_ACK":
            if (answer := packet.decoded()).command == dialect.MAV_CMD_SET_MESSAGE_INTERVAL:
                self.answers.add(answer.result)
        elif name == "PARAM_VALUE" and self.maker == "ArduPilot":
            told = packet.decoded()
            if told.param_id in _PARAMETERS and math.isfinite(told.param_value):
                self._parameters[told.param_id] = told.param_value
        self._arrivals[name].append(now)

    def _has_lapsed(self, now: float) -> bool:
        return self.silence_of(self.message, now) > _STREAM_SECONDS

    def _add_sample(self, packet: Packet, now: float) -> None:
        time = packet.decoded().time_boot_ms / 1000
        step = time - self._time if time and self.message else now - self._sampled
        self.restarts += step < -_RESTART_SECONDS
        step = _LONGEST_STEP if step < -_RESTART_SECONDS else min(step, _LONGEST_STEP)
        step *= bool(self.message)
        self.message, self._time, self._sampled = packet.name, time, now
        self.recent.add_sample(packet.name, packet.data, time, step, held=self._held)

    def _hear_heartbeat(self, packet: Packet) -> None:
        beat, self._heartbeat = packet.decoded(), packet.data
        self.kind, self.maker = beat.type, _MAKERS.get(beat.autopilot, "")
        self._claims_to_fly = beat.autopilot != dialect.MAV_AUTOPILOT_INVALID
        told = self.firmware and beat.base_mode & dialect.MAV_MODE_FLAG_CUSTOM_MODE_ENABLED
        self.mode = modes.mode_name(self.firmware, beat.custom_mode) if told else ""
        self._held = self.mode not in modes.unheld(self.firmware, self._parameters, self.vehicle)

    def take(self) -> Samples:
        return self.recent.take(self._heartbeat, self._parameters, self.demands)
