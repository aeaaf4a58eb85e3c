"""The channels and events of the parts of an archive or a file, under the names of the whole."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import PurePosixPath

from orientviz.errors import OrientvizError
from orientviz.tracks.readers import guarded
from orientviz.tracks.recording.contents import Contents
from orientviz.tracks.track import NO_TIME, Stamps

Span = tuple[int, int]  # the first and last stamp
_CALENDAR_NS = 10**18  # September 2001


def span_of(stamps: Stamps | None) -> Span | None:
    if stamps is None or not len(known := stamps[stamps != NO_TIME]):
        return None
    return int(known.min()), int(known.max())


@dataclass(frozen=True, eq=False)
class Neighbour:
    """A table whose numbers may belong to the recording of another part."""

    name: str
    read: Callable[[], Contents]
    # Clocks that start from zero overlap whatever they time, so that proves nothing by itself.
    shares_any_clock: bool

    @cached_property
    def contents(self) -> Contents:
        return self.read()

    @cached_property
    def _span(self) -> Span | None:
        with suppress(OrientvizError), guarded():
            for offer in self.contents.channels.values():
                return span_of(offer.load()[0])
        return None

    def runs_during(self, span: Span) -> bool:
        if not (self.shares_any_clock or span[0] > _CALENDAR_NS) or self._span is None:
            return False
        return self._span[0] <= span[1] and span[0] <= self._span[1]


def within_the_whole(
    read: Callable[[], Contents],
    names: Mapping[str, str],
    span: Span | None,
    neighbours: list[Neighbour],
) -> Contents:
    """`names` has what the whole calls each of the part's tracks."""
    own = read()
    channels, events = dict(own.channels), list(own.events)
    for other in neighbours:
        if span and other.runs_during(span):
            path = PurePosixPath(other.name)
            title = other.name.removesuffix(path.suffix * (path.suffix in (".csv", ".txt")))
            for name, offer in other.contents.channels.items():
                channels.setdefault(f"{title}.{name.removeprefix(f'{title}.')}", offer)
            events += other.contents.events

    def outer(name: str) -> str:
        return names.get(name, name)

    return replace(
        own,
        channels=channels,
        events=events,
        bodies={outer(name): body for name, body in own.bodies.items()},
        setpoints={outer(name): outer(aim) for name, aim in own.setpoints.items()},
        estimates=list(map(outer, own.estimates)),
    )
