"""A log ready to be played: its track, findings, and perhaps a second track beside it."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass, field, replace

import numpy as np

from orientviz.frames.axes import Axes
from orientviz.rotation import Rotation
from orientviz.rotation.arrays import Floats
from orientviz.tracks.comparison.report import Comparison
from orientviz.tracks.findings.review import Review
from orientviz.tracks.flight import Flight
from orientviz.tracks.log_file import LogFile
from orientviz.tracks.signals import Series, Values, over_time
from orientviz.tracks.timeline import Timeline

_SERIES_KEPT = 6


@dataclass(frozen=True, eq=False)
class Second:
    """Its clock reads `offset` more than the main track's."""

    file: LogFile
    timeline: Timeline
    offset: float
    comparison: Comparison | None = None
    aligned: bool = False  # shown after the comparison's fit

    @classmethod
    def beside(cls, main: Timeline, file: LogFile, timeline: Timeline) -> "Second":
        """On the clock that they share, if they overlap on it, and otherwise from their starts."""
        own, other = main.track.stamps_ns, timeline.track.stamps_ns
        lead = 0.0 if own is None or other is None else (int(own[0]) - int(other[0])) / 1e9
        return cls(file, timeline, lead if -main.end <= lead <= timeline.end else 0.0)

    def compared(self, comparison: Comparison, *, aligned: bool) -> "Second":
        """Before the fit, each track runs from its own start, as in the comparison's figures."""
        fit = comparison.fit if aligned else None
        return replace(
            self, offset=fit.offset if fit else 0.0, comparison=comparison, aligned=bool(fit)
        )

    def covers(self, clock: Floats) -> np.ndarray:
        own, step = clock + self.offset, self.timeline.step
        return np.asarray((-step <= own) & (own <= self.timeline.end + step))

    def rotation_at(self, clock: Floats) -> Rotation:
        return self.timeline.rotation_at(self.timeline.position_at(clock + self.offset))


@dataclass(frozen=True, eq=False)
class LoadedLog:
    flight: Flight
    review: Review
    second: Second | None = None
    _series: dict[Hashable, Series] = field(default_factory=dict)

    @property
    def file(self) -> LogFile:
        return self.flight.file

    @property
    def timeline(self) -> Timeline:
        return self.flight.timeline

    def beside(self, second: Second | None) -> "LoadedLog":
        """Of the plots, only the error needs making again."""
        kept = {key: series for key, series in self._series.items() if key != "error"}
        return replace(self, second=second, _series=kept)

    def series(self, key: Hashable, compute: Callable[[], Values]) -> Series:
        found = self._series.pop(key, None) or Series.of(self.timeline, compute())
        self._series[key] = found
        if len(self._series) > _SERIES_KEPT:
            del self._series[next(iter(self._series))]
        return found

    def second_at(self, clock: Floats) -> Rotation:
        """In the main track's axes."""
        assert self.second
        if comparison := self.second.comparison:
            if not (self.second.aligned and (fit := comparison.fit)):
                return self.second.rotation_at(clock)
            other_now = fit.other.at(clock + fit.offset)
            return fit.first.as_the_file_would_say(
                fit.world.inverse() @ other_now @ fit.mounting.inverse()
            )
        own, other = (Axes.named(each.track.axes) for each in (self.timeline, self.second.timeline))
        return other.reexpressed(self.second.rotation_at(clock), own)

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

    def errors(self) -> Values:
        """In degrees, at each sample; NaN where the second track has none."""
        second, timeline = self.second, self.timeline
        assert second

        def angles(span: slice) -> Floats:
            clock = timeline.clock[span]
            angle = timeline.track.rotation[span].angle_to(self.second_at(clock), degrees=True)
            return np.where(second.covers(clock), angle, np.nan)

        return over_time(timeline, angles)
