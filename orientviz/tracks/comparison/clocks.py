"""Which moments of two tracks are the same, before anything is fitted."""

from typing import NamedTuple

from orientviz.errors import OrientvizError
from orientviz.tracks.timeline import Timeline

# What the matching rests on, from the surest down.
RECORDING, ABSOLUTE, ASSUMED, FIRST_SAMPLES, ROWS = (
    "one-recording", "absolute-stamps", "assumed", "first-samples", "rows"
)  # fmt: skip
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
