"""A log's channels and events on its one clock."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, replace
from difflib import get_close_matches
from functools import cached_property

import numpy as np

from orientviz.errors import OrientvizError, blanked, quoted
from orientviz.rotation.arrays import Floats
from orientviz.tracks.recording.contents import ERROR, MESSAGE, Contents
from orientviz.tracks.recording.search import matching
from orientviz.tracks.source import first_few
from orientviz.tracks.track import NO_TIME, Track, rows_of

_LONGEST_TEXT, _REPEAT_SECONDS = 300, 10.0
_BRACKETED_UNIT = re.compile(r" ?[(\[][^\d()[\]][^()[\]]{0,15}[)\]]$")


@dataclass(frozen=True, eq=False)
class Channel:
    """One number over time: its `values` in `unit`, at each `time` in seconds on the log's clock.

    `unit` is empty where the file does not say. With no time in the file, `time` counts samples.
    """

    name: str
    unit: str
    time: Floats
    values: Floats

    def __len__(self) -> int:
        return len(self.values)


@dataclass(frozen=True)
class Event:
    """Something that a log tells in words, `time_s` seconds along its clock.

    `kind` is "mode", "arming", "takeoff", "landing", "error" or "message".
    """

    time_s: float
    kind: str
    text: str


class Recording:
    """The clock's zero is the first sample of `default`, the log's default track."""

    def __init__(self, contents: Contents, default: Track) -> None:
        self.contents, self._default = contents, default

    def start_of(self, track: Track) -> float | None:
        zero, own = self._default.stamps_ns, track.stamps_ns
        return None if zero is None or own is None else (int(own[0]) - int(zero[0])) / 1e9

    def vehicle_of(self, track: Track) -> str | None:
        return self.contents.bodies.get(track.name, self.contents.vehicle)

    @cached_property
    def events(self) -> tuple[Event, ...]:
        """In the file's order, or that of time unless its clock restarts."""
        stamped = [each for each in self.contents.events if each.stamp != NO_TIME]
        times = self._seconds(np.array([each.stamp for each in stamped], dtype=np.int64))
        events = [
            Event(time, each.kind, _one_line(each.text))
            for time, each in zip(times.tolist(), stamped, strict=True)
        ]
        restarts = np.diff(self._default.time).min(initial=0) < -1
        return tuple(events if restarts else sorted(events, key=lambda each: each.time_s))

    def channel(self, name: str) -> Channel:
        name = self.full_name(name)
        offer = self.contents.channels[name]
        with np.errstate(all="ignore"):  # a damaged float may be a signalling NaN
            stamps, loaded = offer.load()
            values = np.asarray(loaded, dtype=float)
        if stamps is None:
            stamps = np.arange(len(values))
        elif not (timed := stamps != NO_TIME).all():
            stamps, values = stamps[timed], values[timed]
        return Channel(name, offer.unit, self._seconds(stamps), values)

    def full_name(self, name: str) -> str:
        """Case may differ, and its message or unit may be left out if only one name then fits."""
        names, wanted = self.contents.channels, name.strip().casefold()
        if name in names:
            return name
        found = [each for each in names if each.casefold() == wanted] or [
            each for each in names if f".{without_unit(each).casefold()}".endswith(f".{wanted}")
        ]
        if len(found) == 1:
            return found[0]
        if found:
            raise OrientvizError(f"the channel {quoted(name)} could be {first_few(found)}")
        near = self.search(name) or get_close_matches(name[:100], names, 5, 0.5)
        hint = f"the nearest are {first_few(near, 8)}" if near else f"it has {first_few(names)}"
        raise OrientvizError(
            f"the log has no channel {quoted(name)}; {hint if names else 'it has none'}"
        )

    def search(self, text: str) -> list[str]:
        return matching(self.contents.channels, text)

    def _seconds(self, stamps: np.ndarray) -> Floats:
        if (own := self._default.stamps_ns) is not None:
            return np.asarray((stamps - own[0]) / 1e9)
        rows = rows_of(self._default)
        return np.asarray(np.interp(stamps, rows, np.arange(len(rows))))


def without_repeats(events: Iterable[Event]) -> list[Event]:
    """For a list that people read: what is told again and again is given once, with a count."""
    runs: list[list[Event]] = []
    latest: dict[tuple[str, str], list[Event]] = {}
    for event in events:
        run = latest.get((event.kind, event.text))
        # A mode that is soon taken up again is news, unless no time has passed.
        seconds = _REPEAT_SECONDS if event.kind in (ERROR, MESSAGE) else 0.0
        if run is None or event.time_s - run[-1].time_s > seconds:
            runs.append(run := [])
            latest[event.kind, event.text] = run
        run.append(event)
    return [
        replace(run[0], text=f"{run[0].text} ({len(run):,} times)") if run[1:] else run[0]
        for run in runs
    ]


def without_unit(name: str) -> str:
    """A table's column may be headed "battery (V)"."""
    return _BRACKETED_UNIT.sub("", name) or name


def _one_line(text: str) -> str:
    words = blanked(text[:_LONGEST_TEXT]).split()
    return " ".join(words)
