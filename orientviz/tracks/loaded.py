"""A log ready to be played: its track, findings, and perhaps a second track beside it."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass, field, replace

import numpy as np
from numpy.typing import NDArray

from orientviz.frames.axes import Axes
from orientviz.rotation import Rotation
from orientviz.rotation.arrays import Floats
from orientviz.tracks.comparison.alignment import Alignment
from orientviz.tracks.comparison.clocks import clock_of, stamps_apart
from orientviz.tracks.comparison.report import compare
from orientviz.tracks.comparison.result import Comparison, Span
from orientviz.tracks.findings.gyro_check import check_gyro
from orientviz.tracks.findings.review import Review
from orientviz.tracks.flight import Flight
from orientviz.tracks.inertial import Integrated
from orientviz.tracks.log_file import LogFile
from orientviz.tracks.signals import Series, Values, in_chunks, unwound
from orientviz.tracks.source import Progress, first_few
from orientviz.tracks.timeline import Timeline
from orientviz.tracks.track import Rows

_SERIES_KEPT = 32
_LONGEST_NAME = 32
_SAMPLES_KEPT = 100_000_000  # in all of those
OF_THE_GHOST = "ghost"  # starts the key of each series that depends on the second track


@dataclass(frozen=True, eq=False)
class Second:
    """Its clock reads `offset` more than the main track's."""

    file: LogFile
    timeline: Timeline
    offset: float
    names: tuple[str, str]  # of the main track and of this one, as short as tells them apart
    comparison: Comparison | None = None
    aligned: bool = False  # shown after the comparison's fit
    same_clock: bool = False  # it is in the main track's recording
    held: Callable[[Floats], Rows] | None = None  # of a setpoint: where it is in force

    @classmethod
    def beside(cls, main: Flight, file: LogFile, timeline: Timeline) -> "Second":
        """Tracks of one recording share its clock. Others do if they overlap on it."""
        track, names = timeline.track, _names(main, file, timeline)
        timed = main.timed and track.stamps_ns is not None
        if not _in_one_recording(main, file, timeline):
            lead = clock_of(main.timeline, timeline, one_recording=False).offset if timed else 0.0
            return cls(file, timeline, lead, names)
        lead = -stamps_apart(main.timeline, timeline) if timed else 0.0
        held = main.held if main.setpoint_name == track.name else None
        return cls(file, timeline, lead, names, same_clock=True, held=held)

    @property
    def is_setpoint(self) -> bool:
        return self.held is not None

    @property
    def label(self) -> str:
        """For legends and captions. Once a fit has moved it, it is no longer what was logged."""
        return (
            "setpoint"
            if self.is_setpoint
            else shortened_name(self.names[1]) + " (fitted)" * self.aligned
        )

    @property
    def alignment(self) -> Alignment | None:
        """The one in which a compared track is shown."""
        if self.comparison is None:
            return None
        return self.comparison.fit if self.aligned else self.comparison.plain

    def comparison_with(
        self, main: Flight, align: str, span: Span | None, progress: Progress
    ) -> Comparison:
        found = compare(
            main.timeline,
            self.timeline,
            progress,
            align=align,
            span=span,
            one_recording=self.same_clock,
            names=self.names,
            origin=main.start,
        )
        sides = (main.file, main.timeline), (self.file, self.timeline)
        for (file, timeline), (raw, integrated) in (sides, sides[::-1]):
            # In one file, the gyroscope's mistaken axes or unit are a reason for no match.
            fails = found.verdict == "no-match" and isinstance(integrated.track, Integrated)
            wanted = (raw.only_inertial or fails) and not file.only_inertial
            if wanted and (inertial := raw.inertial()) and (gyro := check_gyro(timeline, inertial)):
                said = (f"{gyro.text}.",) * (found.removed.bias is None or bool(gyro.causes))
                return replace(found, gyro=gyro, parts=(*found.parts, said))
        return found

    def compared(self, comparison: Comparison, *, aligned: bool) -> "Second":
        """A comparison counts every moment, whether or not a setpoint is in force."""
        fit = comparison.fit if aligned else None
        offset = (fit or comparison.plain).offset
        return replace(self, offset=offset, comparison=comparison, aligned=bool(fit), held=None)

    def covers(self, clock: Floats) -> Rows:
        """Not in its gaps, nor where nothing holds the vehicle to it, if it is the setpoint."""
        known = self.timeline.covers(clock + self.offset)
        return np.asarray(known & self.held(clock) if self.held else known)

    def rotation_at(self, clock: Floats) -> Rotation:
        return self.timeline.rotation_at(self.timeline.position_at(clock + self.offset))


def shortened_name(name: str) -> str:
    """For a legend. Names that are alike mostly differ at their ends."""
    return name if len(name) <= _LONGEST_NAME else f"{name[:10]}…{name[11 - _LONGEST_NAME :]}"


def _in_one_recording(main: Flight, file: LogFile, timeline: Timeline) -> bool:
    if file is main.file:
        return file.recording(timeline.track) is main.recording
    # One file is opened twice when its two tracks are read with different options.
    return file.path.resolve() == main.file.path.resolve() and file.recordings == 1


def _names(main: Flight, file: LogFile, timeline: Timeline) -> tuple[str, str]:
    """Tracks of one file go by their own names, and others by their files'."""
    names = []
    for own, track in ((main.file, main.timeline.track), (file, timeline.track)):
        if file.path.resolve() == main.file.path.resolve():
            names.append(first_few([track.name]))
        else:
            which = f" ({first_few([track.name])})" * (track.name != own.names[0])
            names.append(first_few([own.path.name]) + which)
    if names[0] == names[1]:
        return f"the first {names[0]}", f"the second {names[1]}"
    return names[0], names[1]


@dataclass(frozen=True, eq=False)
class LoadedLog:
    flight: Flight
    review: Review
    second: Second | None = None
    _series: dict[tuple[Hashable, ...], Series] = field(default_factory=dict)

    @property
    def file(self) -> LogFile:
        return self.flight.file

    @property
    def timeline(self) -> Timeline:
        return self.flight.timeline

    def beside(self, second: Second | None) -> "LoadedLog":
        """Of the plots, only what shows the second track needs making again."""
        kept = {key: each for key, each in self._series.items() if key[0] != OF_THE_GHOST}
        return replace(self, second=second, _series=kept)

    def series(self, key: tuple[Hashable, ...], make: Callable[[], Series]) -> Series:
        kept = self._series
        found = kept.pop(key, None)
        found = kept[key] = found or make()
        while len(kept) > _SERIES_KEPT or (
            len(kept) > 4 and sum(each.values.size for each in list(kept.values())) > _SAMPLES_KEPT
        ):
            kept.pop(next(iter(kept)), None)
        return found

    def second_at(self, clock: Floats) -> Rotation:
        """In the main track's axes."""
        assert self.second
        if alignment := self.second.alignment:
            first, other = alignment.first, alignment.other_at(clock)
            if not isinstance(self.timeline.track, Integrated):
                return first.as_the_file_would_say(other)
            # The main track is a gyroscope's and is drawn with its drift, so the other gets it too.
            drifting = self.timeline.rotation_at(self.timeline.position_at(clock))
            return drifting @ first.at(clock).inverse() @ other
        rotation, axes = self.second.rotation_at(clock), self.second.timeline.track.axes
        if axes == self.timeline.track.axes:
            return rotation
        return Axes.named(axes).reexpressed(rotation, self.flight.axes)

    def arrows_at(self, position: float) -> tuple[Floats, Floats | None]:
        """In body axes: the angular velocity in rad/s, and gravity as an accelerometer has it."""
        timeline, raw, stamps = (
            self.timeline,
            self.file.inertial_if_read,
            self.timeline.track.stamps_ns,
        )
        index, gravity = min(int(position), max(timeline.last - 1, 0)), None
        if (
            raw
            and stamps is not None
            and len(raw.stamps)
            and raw.stamps[0] <= stamps[index] <= raw.stamps[-1]
        ):
            at = min(int(np.searchsorted(raw.stamps, stamps[round(position)])), len(raw.stamps) - 1)
            gravity = None if raw.accel is None else -raw.accel[at]
            if raw.gyro is not None:
                return raw.gyro[at], gravity
        after, rotation = min(index + 1, timeline.last), timeline.track.rotation
        seconds = timeline.track.time[after] - timeline.track.time[index]
        turn = (rotation[index].inverse() @ rotation[after]).as_rotation_vector()
        return turn / (seconds if seconds > 0 else np.inf), gravity

    def ghost_values(self, width: int, compute: Callable[[Rotation], Floats]) -> Values:
        """At each of the second track's own samples."""
        second = self.second
        assert second
        clock = second.timeline.clock - second.offset
        return in_chunks(len(clock), width, lambda span: compute(self.second_at(clock[span])))

    def ghost_series(self, values: Values) -> Series:
        """Of `ghost_values`, left out where the second track does not count."""
        second = self.second
        assert second
        values[:, ~second.covers(second.timeline.clock - second.offset)] = np.nan
        return Series.of(second.timeline, values, second.offset)

    def error_at(self, samples: slice | NDArray[np.intp], delay: Floats | float = 0.0) -> Floats:
        """(..., 3) in degrees: the turn from the ghost to the object, about the body's axes.

        The ghost is taken `delay` earlier. It is NaN where there is no ghost.
        """
        assert self.second
        clock = self.timeline.clock[samples] - delay
        turn = self.second_at(clock).inverse() @ self.timeline.track.rotation[samples]
        known = self.second.covers(clock)[..., None]
        return np.where(known, turn.as_rotation_vector(degrees=True), np.nan)

    def errors(self) -> Values:
        """The error about each axis and then its whole angle, at each sample."""

        def rows(span: slice) -> Floats:
            error = self.error_at(span)
            return np.column_stack([error, np.linalg.norm(error, axis=1)])

        return in_chunks(len(self.timeline.track), 4, rows)

    def error_series(self) -> Series:
        """Of `errors`. With a comparison it is at that one's moments, so that the figures agree."""
        if not (self.second and self.second.alignment):
            return Series.of(self.timeline, unwound(self.errors()))
        alignment = self.second.alignment.everywhere()
        turns = alignment.turns_at(alignment.times)
        values = np.vstack([turns.T, np.linalg.norm(turns, axis=1)]).astype(np.float32)
        if alignment.at_first:
            return Series.of(alignment.first.timeline, unwound(values))
        return Series.of(alignment.other.timeline, unwound(values), alignment.offset)
