"""The public `read_log` and its `Log`."""

from collections.abc import Sequence
from dataclasses import dataclass, fields
from functools import cached_property
from os import PathLike
from pathlib import Path
from typing import Any

from orientviz.errors import OrientvizError
from orientviz.tracks.findings.finding import Finding
from orientviz.tracks.findings.review import review
from orientviz.tracks.flight import Flight
from orientviz.tracks.log_file import LogFile
from orientviz.tracks.recording.clocked import Channel, Event
from orientviz.tracks.source import Options
from orientviz.tracks.timeline import Timeline
from orientviz.tracks.track import Track


@dataclass(frozen=True, eq=False)
class Log:
    """A log file: its `format`, the names of all its `tracks`, and the `track` that was read.

    The rest is read when it is first asked for. Channels and events are on the log's clock, whose
    zero is the first sample of its default track.
    """

    format: str
    tracks: tuple[str, ...]
    track: Track

    @property
    def vehicle(self) -> str | None:
        """What the track is of, such as "quadcopter", if the log says."""
        return self._flight.vehicle

    @property
    def start_s(self) -> float | None:
        """The track's first sample on the log's clock, or None with no time in the file."""
        return self._flight.recording.start_of(self.track)

    @property
    def channels(self) -> tuple[str, ...]:
        """The names that `channel` takes."""
        return tuple(self._flight.recording.contents.channels)

    def channel(self, name: str) -> Channel:
        """Any number in the file, over time. "BARO.Alt" may be "alt", if only one name ends so."""
        return self._flight.file.channel(self.track, name)

    @property
    def events(self) -> tuple[Event, ...]:
        """Flight modes, arming, errors and messages."""
        return self._flight.recording.events

    @cached_property
    def findings(self) -> tuple[Finding, ...]:
        """What stands out in the track, the most severe first."""
        return tuple(review(self._flight).findings)

    @cached_property
    def _flight(self) -> Flight:
        if (file := vars(self).get("_file")) is None:
            raise OrientvizError(
                "this Log is a copy, which holds only its track: call read_log again for the rest"
            )
        return Flight(file, Timeline(self.track))

    def __getstate__(self) -> dict[str, Any]:
        """An opened file cannot be pickled."""
        return {each.name: getattr(self, each.name) for each in fields(self)}


def read_log(
    path: str | PathLike[str],
    *,
    track: str | None = None,
    columns: Sequence[str] | None = None,
    form: str | None = None,
    time: str | None = None,
    time_unit: str | None = None,
    axes: str | None = None,
) -> Log:
    """Read a vehicle's main attitude, or the `track` named, from a log or a table.

    For a table that does not explain itself, `columns` (names, or numbers from 1), `form`, `time`
    (a column, or "none") and `time_unit` say how to read it. `axes` overrides what is assumed.
    """
    names = columns.split(",") if isinstance(columns, str) else columns
    options = Options(track, tuple(map(str, names)) if names else None, form, time, time_unit, axes)
    file = LogFile(Path(path), options)
    log = Log(file.source.format, file.names, file.track(track))
    vars(log)["_file"] = file
    return log
