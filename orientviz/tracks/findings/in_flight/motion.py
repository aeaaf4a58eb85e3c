"""A flight at even steps, and the measures that several findings share."""

import math
from functools import cached_property
from typing import NamedTuple

import numpy as np

from orientviz.rotation import Rotation
from orientviz.rotation.arrays import Floats
from orientviz.tracks.findings.finding import Finding, Proof
from orientviz.tracks.flight import Flight, Trace
from orientviz.tracks.track import Rows

WHOLE = (-math.inf, math.inf)
AXES = ("roll", "pitch", "yaw")
_FINEST_SECONDS, _MOST_STEPS = 0.02, 400_000
_OPTIONAL = ("motors", "height", "acceleration")
_IDLE = 0.05  # of a motor's range
_FREE_FALL_G, _FALL_SECONDS = 0.5, 0.5
_MARGIN_SECONDS = 2.5  # before and after either
_SPIN_RATE, _SPIN_SECONDS = 500.0, 1.5  # °/s


class Run(NamedTuple):
    first: int
    last: int


def runs(flags: Rows, least: float = 0, bridged: float = 0) -> list[Run]:
    """Those that span `least` steps, once any that are up to `bridged` steps apart are joined."""
    edges = np.flatnonzero(np.diff(flags, prepend=False, append=False))
    starts, stops = edges[::2], edges[1::2]
    apart = starts[1:] - stops[:-1] > bridged
    starts, stops = (
        starts[np.append(True, apart)[: len(starts)]],
        stops[np.append(apart, True)[: len(stops)]],
    )
    long = stops - starts >= least
    return [Run(a, b - 1) for a, b in zip(starts[long].tolist(), stops[long].tolist(), strict=True)]


def degrees_between(a: Floats, b: Floats) -> Floats:
    """Of unit vectors."""
    return np.asarray(np.degrees(np.arccos(np.clip((a * b).sum(axis=-1), -1, 1))))


def integral(trace: Trace) -> Trace:
    """By trapezoids, with nothing added where a value is missing."""
    areas = np.diff(trace.clock) * (trace.values[1:] + trace.values[:-1]) / 2
    return Trace(trace.clock, np.append(0, np.cumsum(np.where(np.abs(areas) < 1e6, areas, 0))))


class Motion:
    """Only what happens within `span` counts."""

    def __init__(self, flight: Flight, span: tuple[float, float] = WHOLE) -> None:
        self.flight, self.timeline, self.span = flight, flight.timeline, span
        self.step = max(self.timeline.step, _FINEST_SECONDS, self.timeline.end / _MOST_STEPS)
        if not flight.timed:
            self.step = max(self.step, 1.0)

    @cached_property
    def clock(self) -> Floats:
        return self.ticks(self.step)

    @cached_property
    def rotation(self) -> Rotation:
        return self.rotation_at(self.clock)

    def ticks(self, step: float) -> Floats:
        return np.arange(int(self.timeline.end / step) + 1, dtype=float) * step

    def finding(
        self,
        kind: str,
        severity: str,
        text: str,
        *,
        at: float,
        span: tuple[float, float],
        plots: tuple[str, ...],
        ghost: str | None = None,
        clause: str = "",
        count: int = 1,
        shown_seconds: float = math.inf,
    ) -> Finding:
        """Proved by those of `plots` that the log can fill, against its setpoint by default."""
        flight = self.flight
        shown = tuple(each for each in plots if each not in _OPTIONAL or getattr(flight, each))
        setpoint = flight.setpoint and flight.setpoint.timeline.track.name
        proof = Proof(shown, ghost or setpoint, shown_seconds)
        sample, first, last = map(self.sample_at, (at, *span))
        return Finding(kind, text, sample, first, last, count, severity, None, proof, clause)

    def rotation_at(self, clock: Floats) -> Rotation:
        return self.timeline.rotation_at(self.timeline.position_at(clock))

    def sample_at(self, clock: float) -> int:
        return round(float(self.timeline.position_at(clock)))

    def unseen(self, clock: Floats) -> Rows:
        if not len(self.timeline.breaks):
            return np.zeros(len(clock), dtype=bool)
        return self.timeline.in_gap(self.timeline.position_at(clock))

    def tilt_of(self, rotation: Rotation) -> Floats:
        """Degrees from upright."""
        axes = self.flight.axes
        return degrees_between(rotation.apply(axes.body_basis[2]), axes.up)

    def tilts_apart(self, a: Rotation, b: Rotation) -> Floats:
        """Degrees between the two as a pendulum on board would tell them, whatever the headings."""
        up = self.flight.axes.up
        return degrees_between(a.inverse().apply(up), b.inverse().apply(up))

    def about_axes(self, turns: Rotation) -> Floats:
        """(..., 3): degrees of roll, pitch and yaw, of turns in body axes."""
        vectors = turns.as_rotation_vector(degrees=True) @ self.flight.axes.body_basis.T
        return np.asarray(vectors * [1, -1, -1])

    def within(self, clock: Floats | float) -> Rows:
        return np.logical_and(self.span[0] <= clock, clock <= self.span[1])

    def parked(self, clock: Floats) -> Rows:
        """Where the log says that it is disarmed or landed, and its motion agrees."""
        flags = np.zeros(len(clock), dtype=bool)
        for known in (self.flight.armed(clock), self.flight.aloft(clock)):
            flags |= False if known is None else ~known
        return flags & ~self._plainly_aloft(clock) if flags.any() else flags

    def under_way(self, clock: Floats) -> Rows:
        """Where it is not parked, and any rotors are above idle unless it is plainly aloft."""
        flags, traits = ~self.parked(clock) & self.within(clock), self.flight.traits
        if self.flight.motors and traits and traits.hovers:
            driven = np.max([each.at(clock) for _, each in self.flight.motors], axis=0) > _IDLE
            flags &= driven | self._plainly_aloft(clock)
        return flags

    def _plainly_aloft(self, clock: Floats) -> Rows:
        return np.asarray(np.interp(clock, self.clock, self._falls_or_spins) > 0)

    @cached_property
    def _falls_or_spins(self) -> Rows:
        """A land detector can be fooled, and a vehicle disarmed in the air."""
        turns = self.rotation[:-1].angle_to(self.rotation[1:], degrees=True)
        found = runs(turns > _SPIN_RATE * self.step, max(_SPIN_SECONDS / self.step, 5))
        if felt := self.flight.acceleration:
            weightless = (felt.at(self.clock) < _FREE_FALL_G) & ~self.unseen(self.clock)
            found += runs(weightless, max(_FALL_SECONDS / self.step, 3))
        flags, margin = np.zeros(len(self.clock), dtype=bool), round(_MARGIN_SECONDS / self.step)
        for first, last in found:
            flags[max(first - margin, 0) : last + margin] = True
        return flags

    def commanded(self, clock: Floats) -> Rows:
        """Where there is an attitude setpoint, and the mode holds the vehicle to it."""
        if (setpoint := self.flight.setpoint) is None:
            return np.zeros(len(clock), dtype=bool)
        return setpoint.covers(clock) & self.flight.held(clock) & ~self.unseen(clock)

    def height_at(self, clock: float) -> float | None:
        height = self.flight.height
        if height is None or not len(height.between(clock - 2, clock + 2).clock):
            return None
        return float(height.at(clock))

    @cached_property
    def turned(self) -> dict[str, tuple[Trace, Trace]]:
        """For each rate loop, the degrees turned since the start: as demanded, and as measured."""
        channels, found = self.flight.recording.contents.channels, {}
        for loop in self.flight.recording.contents.rate_loops:
            pair = []
            for name in (loop.demanded, loop.measured):
                clock, rates = self.flight.trace(name)
                scale = math.degrees(1) if channels[name].unit == "rad/s" else 1.0
                known = np.isfinite(rates)
                pair.append(Trace(clock[known], scale * rates[known]))
            if min(len(each.clock) for each in pair) > 1:
                found[loop.axis] = integral(pair[0]), integral(pair[1])
        return found
