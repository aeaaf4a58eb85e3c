"""A track with all that its log holds beside it, on the clock of its timeline."""

from collections.abc import Callable
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from orientviz.errors import OrientvizError
from orientviz.frames.axes import Axes
from orientviz.rotation import Rotation
from orientviz.rotation.arrays import Floats
from orientviz.tracks.log_file import LogFile
from orientviz.tracks.recording.clocked import Event
from orientviz.tracks.recording.contents import ARMED, ARMING, LANDING, MODE, TAKEOFF, Motor
from orientviz.tracks.recording.positions import heights
from orientviz.tracks.recording.vehicles import VEHICLES, Vehicle
from orientviz.tracks.source import Inertial
from orientviz.tracks.timeline import Timeline
from orientviz.tracks.track import Rows

_OPENING_SECONDS = 2.0
_GRAVITY = (1.0, 9.80665)  # in g, and in m/s²


class Trace(NamedTuple):
    """Values along a clock that only runs forward."""

    clock: Floats
    values: Floats

    def at(self, clock: Floats | float) -> Floats:
        return np.asarray(np.interp(clock, self.clock, self.values))

    def between(self, start: float, end: float) -> "Trace":
        span = slice(self.clock.searchsorted(start), self.clock.searchsorted(end, "right"))
        return Trace(self.clock[span], self.values[span])


class Span(NamedTuple):
    start: float
    end: float
    name: str


class Companion(NamedTuple):
    """Another track of the same recording. Its own clock reads `offset` more."""

    timeline: Timeline
    offset: float

    def covers(self, clock: Floats) -> Rows:
        return self.timeline.covers(clock + self.offset)

    def rotation_at(self, clock: Floats) -> Rotation:
        return self.timeline.rotation_at(self.timeline.position_at(clock + self.offset))


class Flight:
    """Or a drive, or an hour on a desk. Adding `start` to its clock gives the log's."""

    def __init__(self, file: LogFile, timeline: Timeline) -> None:
        self.file, self.timeline, track = file, timeline, timeline.track
        self.axes, self.recording = Axes.named(track.axes), file.recording(track)
        self.start = self.recording.start_of(track) or 0.0
        self.vehicle = self.recording.vehicle_of(track)
        self._companions: dict[str, Companion | None] = {}

    @property
    def traits(self) -> Vehicle | None:
        return VEHICLES.get(self.vehicle or "")

    @property
    def timed(self) -> bool:
        return self.timeline.track.stamps_ns is not None

    @cached_property
    def events(self) -> list[Event]:
        events = self.recording.events
        times = self.timeline.placed(np.array([each.time_s for each in events]) - self.start)
        moved = (
            replace(each, time_s=time) for each, time in zip(events, times.tolist(), strict=True)
        )
        return sorted(moved, key=lambda each: each.time_s)

    @cached_property
    def modes(self) -> list[Span]:
        """Those that are in force during the track, cut to its length."""
        changes, end = [each for each in self.events if each.kind == MODE], self.timeline.end
        ends = [*(each.time_s for each in changes[1:]), end]
        spans = (
            Span(max(each.time_s, 0.0), min(until, end), each.text)
            for each, until in zip(changes, ends, strict=False)
        )
        return [each for each in spans if each.start < each.end]

    def mode_at(self, clock: float) -> str | None:
        return next((each.name for each in reversed(self.modes) if each.start <= clock), None)

    def armed(self, clock: Floats) -> Rows | None:
        """None if the log does not say."""
        return _state(clock, [(e.time_s, e.text == ARMED) for e in self.events if e.kind == ARMING])

    def aloft(self, clock: Floats) -> Rows | None:
        """As the vehicle's own land detector has it. None if the log does not say."""
        kinds = (TAKEOFF, LANDING)
        return _state(
            clock, [(e.time_s, e.kind == TAKEOFF) for e in self.events if e.kind in kinds]
        )

    def held(self, clock: Floats) -> Rows:
        """Where the mode holds the vehicle to its attitude setpoint."""
        free = self.recording.contents.unheld_modes
        held = np.array([True, *(each.name not in free for each in self.modes)])
        return held[np.searchsorted([each.start for each in self.modes], clock, "right")]

    def trace(self, channel: str) -> Trace:
        found = self.file.channel(self.timeline.track, channel)
        return self._placed(found.time - self.start, found.values)

    def _placed(self, seconds: Floats, values: Floats) -> Trace:
        clock = self.timeline.placed(seconds)
        if (np.diff(clock) < 0).any():
            order = np.argsort(clock, kind="stable")
            return Trace(clock[order], values[order])
        return Trace(clock, values)

    @cached_property
    def motors(self) -> list[tuple[Motor, Trace]]:
        """Each one's command, from 0 at its lowest to 1 at its highest."""
        found = []
        for motor in self.recording.contents.motors:
            clock, values = self.trace(motor.channel)
            if motor.highest > motor.lowest and (known := np.isfinite(values)).any():
                share = (values[known] - motor.lowest) / (motor.highest - motor.lowest)
                found.append((motor, Trace(clock[known], share)))
        return found

    @cached_property
    def height(self) -> Trace | None:
        """In metres above where the track first has one."""
        if (position := self.timeline.track.position) is None:
            return None
        values = heights(position, self.axes)
        if not (known := np.isfinite(values)).any():
            return None
        return Trace(self.timeline.clock[known], values[known] - values[known][0])

    @cached_property
    def acceleration(self) -> Trace | None:
        """The size of what the accelerometer feels, in g. In an unknown unit, its median is 1."""
        felt: Trace | None
        if names := self.recording.contents.accelerometer:
            parts = [self.trace(name) for name in names]
            felt = Trace(parts[0].clock, np.column_stack([each.values for each in parts]))
        else:
            felt = self._inertial(lambda raw: raw.accel)
        if felt is None or not len(felt.clock):
            return None
        sizes = np.sqrt(np.einsum("ij,ij->i", felt.values, felt.values))
        usual = float(np.median(sizes[:: len(sizes) // 100_000 + 1]))
        usual = next((unit for unit in _GRAVITY if unit / 1.6 < usual < 1.6 * unit), usual)
        return Trace(felt.clock, sizes / usual) if usual else None

    @cached_property
    def gyro(self) -> Trace | None:
        """(count, 3) in rad/s."""
        return self._inertial(lambda raw: raw.gyro)

    def _inertial(self, pick: Callable[[Inertial], Floats | None]) -> Trace | None:
        track = self.timeline.track
        raw = self.file.inertial() if self.file.rides_with_imu(track) else None
        if (
            raw is None
            or track.stamps_ns is None
            or (values := pick(raw)) is None
            or not len(values)
        ):
            return None
        return self._placed((raw.stamps - track.stamps_ns[0]) / 1e9, values)

    @property
    def setpoint_name(self) -> str | None:
        return self.recording.contents.setpoints.get(self.timeline.track.name)

    @property
    def setpoint(self) -> Companion | None:
        return self.companion(name) if (name := self.setpoint_name) else None

    def companion(self, name: str) -> Companion | None:
        """None unless it can be read, and is timed and in the same axes."""
        if name not in self._companions:
            self._companions[name] = None
            try:
                track = self.file.track(name)
            except OrientvizError:
                return None
            start = self.recording.start_of(track)
            if self.timed and start is not None and track.axes == self.axes.name:
                self._companions[name] = Companion(Timeline(track), self.start - start)
        return self._companions[name]


def _state(clock: Floats, changes: list[tuple[float, bool]]) -> Rows | None:
    """Before its first change, a state is the opposite of what that makes it.

    A log that opens by saying "Disarmed" or "Landed" only tells how things stand.
    """
    if not changes:
        return None
    times, states = zip(*changes, strict=True)
    return np.array([not states[0] and times[0] > _OPENING_SECONDS, *states])[
        np.searchsorted(times, clock, "right")
    ]
