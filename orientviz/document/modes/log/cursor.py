"""What the log holds at its cursor."""

from dataclasses import replace

import numpy as np

from orientviz.document.modes.log.moment import Moment
from orientviz.document.modes.log.state import LogView
from orientviz.document.state import Document
from orientviz.document.triples import triple
from orientviz.notation.entry import Entry
from orientviz.notation.forms import FORMS
from orientviz.rotation import Rotation
from orientviz.tracks.flight import Flight

_TRAIL = np.linspace(1, 0, 40)  # how far back each of its points is


def moment_at(document: Document, view: LogView, position: float) -> tuple[Rotation, Moment]:
    assert view.data
    data, timeline = view.data, view.data.timeline
    clock = timeline.clock_at(position)
    span = min(
        max(timeline.end / 12, 12 * timeline.step), 600 * timeline.step, 10 + 40 * timeline.step
    )
    positions = timeline.position_at(clock - span * _TRAIL)
    positions[-1] = position
    rotations = timeline.rotation_at(positions)
    trail = rotations.apply(document.axes.body_basis[0]).round(4).tolist() if view.trail else []
    ghost = None
    if data.second and data.second.covers(np.array(clock)):
        ghost = Entry.of(data.second_at(np.array(clock)), FORMS["quat:wxyz"])
    moment = Moment(position, when(data.flight, position), tuple(map(tuple, trail)), ghost)
    if view.arrows:
        rate, gravity = data.arrows_at(position)
        moment = replace(
            moment, rate=triple(rate), gravity=None if gravity is None else triple(gravity)
        )
    return rotations[-1], moment


def when(flight: Flight, position: float) -> str:
    """On the log's clock."""
    timeline = flight.timeline
    if timeline.track.stamps_ns is None:
        return f"sample {position:.0f}"
    digits = min(max(1 - int(np.floor(np.log10(timeline.step))), 2), 9)
    return f"t = {flight.start + timeline.time_at(position):z.{digits}f} s" + " (in a gap)" * bool(
        timeline.in_gap(position)
    )
