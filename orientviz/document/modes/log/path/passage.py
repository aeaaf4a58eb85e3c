"""What is drawn of a path at the cursor, and its part of a scene file."""

import math
from dataclasses import dataclass
from typing import Annotated, Any

import numpy as np
from msgspec import Meta

from orientviz.document.files.schema import Component, Section, fields_of
from orientviz.document.triples import Triple
from orientviz.errors import OrientvizError
from orientviz.rotation.arrays import Floats

_MOST_POINTS, _MOST_COPIES = 4000, 100  # that a scene file may hold
_GAP = (math.nan,) * 3


@dataclass(frozen=True, eq=False)
class Passage:
    """Places are in world axes, in metres from the first one known."""

    points: Floats  # (count, 3), with a row of NaN at each gap
    passed: int  # how many of them lie behind the cursor
    here: Triple
    located: bool  # if not, `here` is only the last place known, or else the first
    has_height: bool
    in_metres: bool  # and otherwise in a unit that the log does not name
    copies: Floats  # (count, 7): a place, and the attitude there as w x y z
    copies_passed: int
    heading_deg: float  # of the chase camera, from north towards west
    vehicle_size: float  # from its middle to its nose, as the cameras that follow it draw it

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Passage) and all(
            np.array_equal(value, vars(other)[name], equal_nan=True)
            for name, value in vars(self).items()
        )


_Metres = Annotated[float, Meta(ge=-2e13, le=2e13)]
_Place = tuple[_Metres, _Metres, _Metres]
_Copy = tuple[_Metres, _Metres, _Metres, Component, Component, Component, Component]
_Count = Annotated[int, Meta(ge=0, le=_MOST_POINTS)]


class SavedPassage(Section):
    points: Annotated[tuple[_Place | None, ...], Meta(max_length=_MOST_POINTS)]
    passed: _Count = 0
    here: _Place = (0.0, 0.0, 0.0)
    located: bool = True
    has_height: bool = True
    in_metres: bool = True
    copies: Annotated[tuple[_Copy, ...], Meta(max_length=_MOST_COPIES)] = ()
    copies_passed: _Count = 0
    heading_deg: Annotated[float, Meta(ge=-180, le=180)] = 0.0
    vehicle_size: Annotated[float, Meta(ge=1e-9, le=1e13)] = 1.0


def written_passage(passage: Passage) -> dict[str, Any]:
    points = [None if math.isnan(point[0]) else point for point in passage.points.tolist()]
    return vars(passage) | {"points": points, "copies": passage.copies.tolist()}


def read_passage(saved: SavedPassage) -> Passage:
    known = [point for point in saved.points if point]
    if not known or np.ptp(known, axis=0).max() < 1e-9:
        raise OrientvizError("log.moment.path.points must hold two different places")
    copies = np.reshape(saved.copies, (-1, 7))
    if (np.linalg.norm(copies[:, 3:], axis=1) < 0.5).any():
        raise OrientvizError("each of log.moment.path.copies must end in a unit quaternion")
    points = np.array([point or _GAP for point in saved.points])
    return Passage(**fields_of(saved, points=points, copies=copies))
