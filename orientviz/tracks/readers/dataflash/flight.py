"""What an ArduPilot log says of its vehicle, its parameters and its estimators' resets."""

from functools import cached_property

import numpy as np

from orientviz.tracks.readers.autopilots import resets
from orientviz.tracks.readers.autopilots.airframes import firmware_of
from orientviz.tracks.readers.autopilots.modes import respelled
from orientviz.tracks.readers.autopilots.series import Keys, picked
from orientviz.tracks.readers.dataflash.clock import Clock
from orientviz.tracks.readers.dataflash.records import Records

_YAW_RESET_EVENT, _PRIMARY_CHANGED_ERROR = 62, 24
# Columns that say which estimate is flown: the kind of filter, and its core.
_SELECTORS = (("ATT", "AEKF"), ("XKF4", "PI"), ("NKF4", "PI"))


class Flight:
    def __init__(self, records: Records) -> None:
        self.records, self.clock = records, Clock(records)
        messages = records.table("MSG", ("Message",))
        self.texts = list(map(str, messages.columns.get("Message", ())))
        self._texts = list(zip(messages.places.tolist(), self.texts, strict=False))
        self.parameters = parameters_of(records)
        self.vehicle, self.version = firmware_of([records.title, *self.texts], self.parameters)

    @cached_property
    def modes(self) -> list[str]:
        """The name in each MODE record, which is empty if it cannot be read."""
        cells = self.records.table("MODE", ("Mode",)).columns.get("Mode", np.empty(0)).tolist()
        return [
            respelled(self.vehicle, each if isinstance(each, str) else f"{each:g}")
            if isinstance(each, str | int | float)
            else ""
            for each in cells
        ]

    def resets_of_filter(self, name: str) -> Keys:
        """(count, 2): places between which "EKF2" or "EKF3" was reset."""
        places = [
            place
            for place, text in self._texts
            if (found := resets.FILTER_RESET.match(text)) and found[1] == name
        ]
        return _moments([*places, *self._places("EV", "Id", _YAW_RESET_EVENT)])

    def resets_of_attitude(self) -> Keys:
        """(count, 2): places between which the estimate that is flown was reset or switched."""
        switches = [place for place, text in self._texts if resets.ESTIMATE_SWITCH.search(text)]
        spans = [
            self.resets_of_filter("EKF2"),
            self.resets_of_filter("EKF3"),
            _moments([*switches, *self._places("ERR", "Subsys", _PRIMARY_CHANGED_ERROR)]),
        ]
        for name, column in _SELECTORS:
            table = self.records.table(name, (column,))
            if (values := picked(table.columns, (column,))) is not None:
                known = np.isfinite(values[:, 0])
                spans.append(resets.spans_of_changes(table.places[known], values[known, 0]))
        return np.concatenate(spans)

    def _places(self, name: str, column: str, value: int) -> list[int]:
        table = self.records.table(name, (column,))
        values = picked(table.columns, (column,))
        return [] if values is None else list(table.places[values[:, 0] == value])


def _moments(places: list[int]) -> Keys:
    return np.repeat(np.array(places, dtype=np.int64)[:, None], 2, axis=1)


def parameters_of(records: Records) -> dict[str, float]:
    """The last value of each."""
    names = records.table("PARM", ("Name",)).columns.get("Name", ())
    if (values := records.numbers("PARM", "Value")) is None:
        return {}
    pairs = zip(map(str, names), values[:, 0].tolist(), strict=False)
    return {name: value for name, value in pairs if abs(value) < 2**32}
