"""What the log holds at its cursor."""

from dataclasses import replace

import numpy as np

from orientviz.document.labelling import printable
from orientviz.document.modes.log.moment import LONGEST_MODE, Moment
from orientviz.document.modes.log.path.route import passage_at
from orientviz.document.modes.log.state import LogView
from orientviz.document.modes.log.trail import trail_positions
from orientviz.document.state import Document
from orientviz.document.triples import triple
from orientviz.notation.entry import Entry
from orientviz.notation.forms import FORMS
from orientviz.rotation import Rotation
from orientviz.tracks.flight import Flight


def moment_at(document: Document, view: LogView, position: float) -> tuple[Rotation, Moment]:
    assert view.data
    data, timeline = view.data, view.data.timeline
    clock = timeline.clock_at(position)
    mode = printable(data.flight.mode_at(clock) or "")[:LONGEST_MODE]
    path = passage_at(timeline, position, view.path) if view.path else None
    moment = Moment(position, when(data.flight, position), flight_mode=mode, path=path)
    if view.trail and not path:
        positions, gaps = trail_positions(timeline, position)
        rotations = timeline.rotation_at(positions)
        rotation, trail = rotations[-1], rotations.apply(document.axes.body_basis[0]).round(4)
        moment = replace(moment, trail=tuple(map(tuple, trail.tolist())), trail_gaps=gaps)
    else:
        rotation = timeline.rotation_at(position)
    if data.second and data.second.covers(np.array(clock)):
        ghost = Entry.of(data.second_at(np.array(clock)), FORMS["quat:wxyz"])
        if data.second.is_setpoint:
            moment = replace(moment, ghost=ghost, ghost_name="setpoint")
        else:
            moment = replace(moment, ghost=ghost, ghost_track=data.second.label)
    if view.arrows:
        rate, gravity = data.arrows_at(position)
        moment = replace(
            moment, rate=triple(rate), gravity=None if gravity is None else triple(gravity)
        )
    return rotation, moment


def span_text(flight: Flight, span: tuple[float, float]) -> str:
    """On the log's clock."""
    start, end = (flight.start + each for each in span)
    return f"{start:z.2f} to {end:z.2f} s" if flight.timed else f"samples {start:.0f} to {end:.0f}"


def when(flight: Flight, position: float) -> str:
    """On the log's clock."""
    timeline = flight.timeline
    if timeline.track.stamps_ns is None:
        return f"sample {position:.0f}"
    digits = min(max(1 - int(np.floor(np.log10(timeline.step))), 2), 9)
    return f"t = {flight.start + timeline.time_at(position):z.{digits}f} s" + " (in a gap)" * bool(
        timeline.in_gap(position)
    )
