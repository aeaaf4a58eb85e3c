"""The moment at the log's cursor, and its part of a scene file."""

from dataclasses import dataclass
from typing import Annotated, Any

from msgspec import Meta

from orientviz.document.files.entries import entered, entry_of
from orientviz.document.files.schema import Direction, Entered, Position, Section, fields_of
from orientviz.document.labelling import printable
from orientviz.document.triples import Triple
from orientviz.notation.entry import Entry


@dataclass(frozen=True)
class Moment:
    """All that the picture needs of the log at the cursor, so that a figure reopens without it."""

    position: float = 0.0
    caption: str = ""
    trail: tuple[Triple, ...] = ()
    ghost: Entry | None = None
    rate: Triple | None = None  # in rad/s, and like gravity in body axes
    gravity: Triple | None = None


class SavedMoment(Section):
    position: Annotated[float, Meta(ge=0, le=1e12)] = 0.0
    caption: Annotated[str, Meta(max_length=60)] = ""
    trail: Annotated[tuple[Direction, ...], Meta(max_length=1000)] = ()
    ghost: Entered | None = None
    rate: Position | None = None
    gravity: Position | None = None


def written_moment(moment: Moment) -> dict[str, Any]:
    return vars(moment) | {"ghost": moment.ghost and entered(moment.ghost)}


def read_moment(saved: SavedMoment) -> Moment:
    ghost = saved.ghost and entry_of(saved.ghost)
    return Moment(**fields_of(saved, caption=printable(saved.caption), ghost=ghost))
