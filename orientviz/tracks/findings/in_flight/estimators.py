"""Two estimates of one attitude that stay apart."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from orientviz.tracks.findings.finding import NOTABLE, Finding
from orientviz.tracks.findings.in_flight.motion import Motion, runs
from orientviz.tracks.flight import Companion
from orientviz.tracks.source import first_few

KIND = "estimators-disagree"
# Degrees, which are ArduPilot's own limits for arming, and the seconds for which they last.
_LIMITS = {"tilt": (10.0, 2.0), "heading": (20.0, 5.0)}
_MOST_ESTIMATES = 12


class _Quarrel(NamedTuple):
    degrees: float
    name: str
    start: float
    end: float


def disagreements(motion: Motion) -> Iterator[Finding]:
    """One for tilt and one for heading, against the estimate that is furthest off."""
    flight, own = motion.flight, motion.timeline.track.name
    estimates = flight.recording.contents.estimates
    if own not in estimates:
        return
    found: dict[str, list[_Quarrel]] = {part: [] for part in _LIMITS}
    for name in [each for each in estimates if each != own][:_MOST_ESTIMATES]:
        if other := flight.companion(name):
            for part, quarrel in _quarrels(motion, other):
                found[part].append(quarrel)
    for part, candidates in found.items():
        if candidates:
            size, name, start, end = max(candidates)
            others = list(dict.fromkeys(each.name for each in candidates if each.name != name))
            text = f"{first_few([own])} and {first_few([name])} disagree by about {size:.0f}°"
            text += f" in {part} from {flight.start + start:z.0f} to {flight.start + end:z.0f} s"
            text += f"; also against {first_few(others, 3)}" * bool(others)
            middle, plots = (start + end) / 2, ("euler", "error")
            yield motion.finding(
                KIND, NOTABLE, text, at=middle, span=(start, end), plots=plots, ghost=name
            )


def _quarrels(motion: Motion, other: Companion) -> Iterator[tuple[str, _Quarrel]]:
    """At the other's own samples, which may be too few to interpolate."""
    stride = max(round(motion.step / other.timeline.step), 1)
    clock = other.timeline.clock[::stride] - other.offset
    ours, theirs = motion.rotation_at(clock), other.timeline.track.rotation[::stride]
    if theirs.angle_to(theirs[0]).max() < 1e-9:  # a filter that is logged but not running
        return
    seen = (clock >= 0) & (clock <= motion.timeline.end) & ~motion.unseen(clock)
    seen &= motion.under_way(clock)
    tilt = motion.tilts_apart(ours, theirs)
    turn = (theirs @ ours.inverse()).as_rotation_vector(degrees=True) @ motion.flight.axes.up
    heading = np.where(tilt < 2 * _LIMITS["tilt"][0], np.abs(turn), 0)
    for part, apart in (("tilt", tilt), ("heading", heading)):
        degrees, seconds = _LIMITS[part]
        for first, last in runs(
            seen & (apart > degrees), seconds / (stride * other.timeline.step) + 1
        ):
            size, name = float(np.median(apart[first : last + 1])), other.timeline.track.name
            yield part, _Quarrel(size, name, float(clock[first]), float(clock[last]))
