"""The moment at the log's cursor, and its part of a scene file."""

from dataclasses import dataclass
from typing import Annotated, Any, Literal

from msgspec import Meta

from orientviz.document.files.entries import entered, entry_of
from orientviz.document.files.schema import Direction, Entered, Position, Section, fields_of
from orientviz.document.labelling import printable
from orientviz.document.modes.log.path.passage import (
    Passage,
    SavedPassage,
    read_passage,
    written_passage,
)
from orientviz.document.modes.log.trail import MOST_POINTS
from orientviz.document.triples import Triple
from orientviz.notation.entry import Entry

LONGEST_MODE = 40


@dataclass(frozen=True)
class Moment:
    """All that the picture needs of the log at the cursor, so that a figure reopens without it."""

    position: float = 0.0
    caption: str = ""
    trail: tuple[Triple, ...] = ()
    ghost: Entry | None = None
    rate: Triple | None = None  # in rad/s, and like gravity in body axes
    gravity: Triple | None = None
    trail_gaps: tuple[int, ...] = ()  # the points of the trail that are not joined to the next
    ghost_name: str = "ghost"
    flight_mode: str = ""
    path: Passage | None = None
    ghost_track: str = ""  # its own name, which then stands for `ghost_name`


class SavedMoment(Section):
    position: Annotated[float, Meta(ge=0, le=1e12)] = 0.0
    caption: Annotated[str, Meta(max_length=60)] = ""
    trail: Annotated[tuple[Direction, ...], Meta(max_length=MOST_POINTS)] = ()
    ghost: Entered | None = None
    rate: Position | None = None
    gravity: Position | None = None
    trail_gaps: Annotated[tuple[int, ...], Meta(max_length=MOST_POINTS)] = ()
    ghost_name: Literal["ghost", "setpoint"] = "ghost"
    flight_mode: Annotated[str, Meta(max_length=LONGEST_MODE)] = ""
    path: SavedPassage | None = None
    ghost_track: Annotated[str, Meta(max_length=60)] = ""


def written_moment(moment: Moment) -> dict[str, Any]:
    return vars(moment) | {
        "ghost": moment.ghost and entered(moment.ghost),
        "path": moment.path and written_passage(moment.path),
    }


def read_moment(saved: SavedMoment) -> Moment:
    fields = fields_of(
        saved,
        caption=printable(saved.caption),
        ghost=saved.ghost and entry_of(saved.ghost),
        flight_mode=printable(saved.flight_mode),
        ghost_track=printable(saved.ghost_track),
        path=saved.path and read_passage(saved.path),
    )
    return Moment(**fields)
