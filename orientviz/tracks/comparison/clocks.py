"""Which moments of two tracks are the same, before anything is fitted."""

from typing import NamedTuple

import numpy as np

from orientviz.errors import OrientvizError
from orientviz.notation.forms import form_named
from orientviz.tracks.inertial import Integrated
from orientviz.tracks.timeline import Timeline
from orientviz.tracks.track import numbers_of

# What the matching rests on, from the surest down.
RECORDING, ABSOLUTE, ASSUMED, FIRST_SAMPLES, ROWS = (
    "one-recording", "absolute-stamps", "assumed", "first-samples", "rows"
)  # fmt: skip
_RESTART_SECONDS = 1.0  # a step further back is a new run of the clock
_DATES_FROM_NS = 10**17  # three years: no clock that counts from a boot has run so long


class Clock(NamedTuple):
    """At one moment, the second track's own clock reads `offset` more than the first's."""

    basis: str
    offset: float = 0.0

    @property
    def proven(self) -> bool:
        return self.basis in (RECORDING, ABSOLUTE)

    @property
    def by_stamps(self) -> bool:
        return self.proven or self.basis == ASSUMED

    def swapped(self) -> "Clock":
        return Clock(self.basis, -self.offset)


def in_order(timeline: Timeline) -> Timeline:
    """With samples that arrived a little late put where their stamps say. Its zero stays."""
    track = timeline.track
    if not len(timeline.backward) or track.stamps_ns is None or isinstance(track, Integrated):
        return timeline
    if np.diff(track.time).min() < -_RESTART_SECONDS:
        return timeline
    order = np.argsort(track.time, kind="stable")
    order = order[track.time[order] >= 0]
    angles = numbers_of(track, order) if form_named(track.form).family.angles else None
    public = track.name, track.rotation[order], track.stamps_ns[order], track.form, track.axes
    return Timeline(type(track)(*public, track.skipped, track.notes, _angles=angles))


def stamps_apart(a: Timeline, b: Timeline) -> float:
    """The seconds by which the second track's first stamp is the later."""
    assert a.track.stamps_ns is not None and b.track.stamps_ns is not None
    return (int(b.track.stamps_ns[0]) - int(a.track.stamps_ns[0])) / 1e9


def clock_of(a: Timeline, b: Timeline, *, one_recording: bool) -> Clock:
    own, other = a.track.stamps_ns, b.track.stamps_ns
    if own is None and other is None:
        return Clock(ROWS)
    if own is None or other is None:
        raise OrientvizError("only one of the tracks has times: name the other's time column")
    later = stamps_apart(a, b)
    if not -b.end <= later <= a.end:
        return Clock(FIRST_SAMPLES)
    dated = min(own[0], other[0]) > _DATES_FROM_NS
    return Clock(RECORDING if one_recording else ABSOLUTE if dated else ASSUMED, -later)
