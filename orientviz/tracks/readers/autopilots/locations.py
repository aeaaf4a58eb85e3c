"""A vehicle's position at the samples of its tracks, through restarts of its clock."""

from collections.abc import Callable, Iterable
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from orientviz.rotation.arrays import Floats
from orientviz.tracks.readers.autopilots.series import Keys
from orientviz.tracks.recording.positions import resampled
from orientviz.tracks.track import NO_TIME, Stamps

_SAME_METRES, _INLAND_METRES = 0.5, 10.0
_RESTART_NS, _MOST_RESTARTS = 10**9, 1000


class Readings(NamedTuple):
    """Metres: (count, 2) north and east, or (count, 1) up. `keys` rise through the file."""

    stamps: Stamps
    keys: Keys
    values: Floats


Choices = Callable[[], Iterable[Readings]]  # best first


class Locator:
    def __init__(self, level: Choices, height: Choices) -> None:
        self._choices = level, height

    @cached_property
    def _best(self) -> list[Readings | None]:
        return [
            next((each for each in choices() if np.isfinite(each.values).any()), None)
            for choices in self._choices
        ]

    @np.errstate(all="ignore")
    def at(self, keys: Keys, stamps: Stamps) -> Floats | None:
        """(count, 3): north, east and down."""
        level, height = self._best
        if not len(stamps) or (level is None and height is None):
            return None
        position = np.full((len(stamps), 3), np.nan)
        for rows in _boots(stamps):
            whole = rows.stop - rows.start == len(stamps)
            for readings, first, sign in ((level, 0, 1), (height, 2, -1)):
                if readings is None:
                    continue
                during = (
                    slice(None)
                    if whole
                    else slice(*readings.keys.searchsorted(keys[rows][[0, -1]]))
                )
                for axis, column in enumerate(readings.values[during].T, first):
                    position[rows, axis] = sign * resampled(
                        readings.stamps[during], column, stamps[rows]
                    )
        return position


def _boots(stamps: Stamps) -> list[slice]:
    timed = np.flatnonzero(stamps != NO_TIME)
    restarts = timed[1:][np.diff(stamps[timed]) < -_RESTART_NS][:_MOST_RESTARTS]
    return [slice(*ends) for ends in pairwise([0, *restarts.tolist(), len(stamps)])]


def lacks_home(above_home: Floats, above_sea: Floats) -> bool:
    """With no altitude for its home, ArduPilot gives heights from the sea, even on the ground."""
    same = above_home[np.abs(above_home - above_sea) < _SAME_METRES]
    return bool(np.count_nonzero(np.abs(same) > _INLAND_METRES) > len(same) / 2)


def from_first(values: Floats) -> Floats:
    """Each column less its value in the first row that is whole."""
    whole = np.isfinite(values).all(axis=1)
    return np.asarray(values - values[whole.argmax()]) if whole.any() else values
