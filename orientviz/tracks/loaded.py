"""A log ready to be played: its track, findings, and perhaps a second track beside it."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass, field

import numpy as np

from orientviz.frames.axes import Axes
from orientviz.rotation import Rotation
from orientviz.rotation.arrays import Floats
from orientviz.tracks.findings import Finding
from orientviz.tracks.reading import LogFile
from orientviz.tracks.signals import Series, Values, over_time
from orientviz.tracks.timeline import Timeline

_SERIES_KEPT = 6


@dataclass(frozen=True, eq=False)
class Second:
    """Its clock reads `offset` more than the main track's."""

    file: LogFile
    timeline: Timeline
    offset: float

    @classmethod
    def beside(cls, main: Timeline, file: LogFile, timeline: Timeline) -> "Second":
        """On the clock that they share, if they overlap on it, and otherwise from their starts."""
        own, other = main.track.stamps_ns, timeline.track.stamps_ns
        lead = 0.0 if own is None or other is None else (int(own[0]) - int(other[0])) / 1e9
        return cls(file, timeline, lead if -main.end <= lead <= timeline.end else 0.0)

    def covers(self, clock: Floats) -> np.ndarray:
        own, step = clock + self.offset, self.timeline.step
        return np.asarray((-step <= own) & (own <= self.timeline.end + step))

    def rotation_at(self, clock: Floats) -> Rotation:
        return self.timeline.rotation_at(self.timeline.position_at(clock + self.offset))


@dataclass(frozen=True, eq=False)
class LoadedLog:
    file: LogFile
    timeline: Timeline
    findings: list[Finding]
    second: Second | None = None
    _series: dict[Hashable, Series] = field(default_factory=dict)

    def series(self, key: Hashable, compute: Callable[[], Values]) -> Series:
        found = self._series.pop(key, None) or Series.of(self.timeline, compute())
        self._series[key] = found
        if len(self._series) > _SERIES_KEPT:
            del self._series[next(iter(self._series))]
        return found

    def second_at(self, clock: Floats) -> Rotation:
        """In the main track's axes."""
        assert self.second
        own, other = (Axes.named(each.track.axes) for each in (self.timeline, self.second.timeline))
        return other.reexpressed(self.second.rotation_at(clock), own)

    def errors(self) -> Values:
        """In degrees, at each sample; NaN where the second track has none."""
        second, timeline = self.second, self.timeline
        assert second

        def angles(span: slice) -> Floats:
            clock = timeline.clock[span]
            angle = timeline.track.rotation[span].angle_to(self.second_at(clock), degrees=True)
            return np.where(second.covers(clock), angle, np.nan)

        return over_time(timeline, angles)
