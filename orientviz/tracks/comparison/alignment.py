"""One way to lay a second track over the first, and the error that it leaves."""

from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from orientviz.frames.axes import Axes
from orientviz.notation.forms import form_named
from orientviz.notation.presets import SYSTEMS
from orientviz.rotation import Rotation
from orientviz.rotation.arrays import Floats
from orientviz.tracks.comparison.interpretations import Reading
from orientviz.tracks.track import Track

_CHUNK = 1 << 16


class AxisError(NamedTuple):
    """In degrees. `mean` keeps its sign; the others are of its size."""

    rms: float
    median: float
    max: float
    max_at: float
    mean: float


@dataclass(frozen=True)
class Error:
    """The angle between two tracks in degrees, over `count` moments from `start` to `end`.

    Times are seconds from the first track's first sample. `axes` has the parts of the turn from the
    second track to the first, about the x, y and z of the first's body.
    """

    rms: float
    median: float
    max: float
    max_at: float
    axes: tuple[AxisError, ...]
    count: int
    start: float
    end: float


@dataclass(frozen=True, eq=False)
class Alignment:
    """It takes other(t + offset) to be world · first(t) · mounting."""

    first: Reading
    other: Reading
    offset: float
    world: Rotation = field(default_factory=Rotation.identity)
    mounting: Rotation = field(default_factory=Rotation.identity)
    at_first: bool = False  # the error is taken at the first's samples, and not at the other's

    def swapped(self) -> "Alignment":
        turns = self.world.inverse(), self.mounting.inverse()
        return Alignment(self.other, self.first, -self.offset, *turns, not self.at_first)

    def everywhere(self) -> "Alignment":
        """Outside the chosen span too."""
        first, other = (replace(each, span=None) for each in (self.first, self.other))
        return replace(self, first=first, other=other)

    @property
    def times(self) -> Floats:
        """Of each sample at which the error is taken, on the first's clock."""
        if self.at_first:
            return self.first.timeline.clock
        return self.other.timeline.clock - self.offset

    def other_at(self, clock: Floats) -> Rotation:
        """In the first's frames."""
        return self.world.inverse() @ self.other.at(clock + self.offset) @ self.mounting.inverse()

    def turns_at(self, clock: Floats) -> Floats:
        """(count, 3) in degrees. NaN where either track has nothing."""
        result = np.full((len(clock), 3), np.nan)
        known = np.flatnonzero(self.first.has(clock) & self.other.has(clock + self.offset))
        for at in range(0, len(known), _CHUNK):
            rows = known[at : at + _CHUNK]
            turn = self.other_at(clock[rows]).inverse() @ self.first.at(clock[rows])
            result[rows] = turn.as_rotation_vector(degrees=True)
        return result

    def error(self) -> Error | None:
        """Of every sample. None if the tracks share no moment."""
        turns = self.turns_at(times := self.times)
        if not (known := np.isfinite(turns[:, 0])).any():
            return None
        times, turns = times[known], turns[known]
        whole, *axes = (_sized(each, times) for each in (np.linalg.norm(turns, axis=1), *turns.T))
        return Error(*whole[:4], tuple(axes), len(times), float(times[0]), float(times[-1]))


def _sized(values: Floats, times: Floats) -> AxisError:
    sizes = np.abs(values)
    worst = sizes.argmax()
    figures = np.sqrt(np.mean(sizes**2)), np.median(sizes), sizes[worst], times[worst]
    return AxisError(*map(float, (*figures, values.mean())))


def axes_are_known(track: Track) -> bool:
    """Given by the user, the file or the system that wrote it, and not guessed from the motion."""
    system = SYSTEMS.get(form_named(track.form).system or "")
    if system and system.has_own_axes and system.axes == track.axes:
        return True
    return not any(note.startswith("axes ") and "assumed" in note for note in track.notes)


def change_of_axes(first: Track, other: Track) -> tuple[Rotation, Rotation] | None:
    """The world turn and mounting that the two tracks' axes imply, if they are known to differ."""
    if first.axes == other.axes or not (axes_are_known(first) and axes_are_known(other)):
        return None
    world, body = Axes.named(first.axes).changes_to(Axes.named(other.axes))
    sign = np.linalg.det(world)  # between hands both are reflections, and the two signs cancel
    return Rotation.from_matrix(sign * world), Rotation.from_matrix(sign * body.T)
