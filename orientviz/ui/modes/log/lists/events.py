"""The log's modes, arming, errors and messages as a list. Choosing one goes to its moment."""

from collections.abc import Callable
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QWidget

from orientviz.tracks.loaded import LoadedLog
from orientviz.tracks.recording.contents import ERROR, MESSAGE
from orientviz.ui.modes.log.lists.table import Role, SearchBox, Table
from orientviz.ui.modes.log.plots.strips import time_text
from orientviz.ui.theme import tone
from orientviz.ui.widgets.controls import column

_TONES = {ERROR: "error", MESSAGE: "quiet"}


class EventsList(QWidget):
    def __init__(self, go_to: Callable[[float], object]) -> None:
        super().__init__()
        self._all: list[tuple[float, tuple[str, str, str]]] = []
        self._clocks: list[float] = []
        widths = "−0000.00 s", "message", ""
        self.table = Table("Events", "Choose one to go to its moment", widths, self._styled)
        self.search = SearchBox(
            "Find an event", "By words of its kind or text", self.table, self._filter
        )
        for signal in (self.table.chosen, self.table.reached):
            signal.connect(lambda row: go_to(self._clocks[row]))
        layout = column(self, 3, (0, 3, 0, 0))
        layout.addWidget(self.search)
        layout.addWidget(self.table)

    def show_log(self, data: LoadedLog | None) -> None:
        self._all = [
            (each.time_s, (time_text(data, each.time_s), each.kind, each.text))
            for each in data.flight.events
        ] if data else []  # fmt: skip
        hint = "Find an event by its words, such as error or mode"
        self.search.setPlaceholderText(hint if self._all else "This log has no events")
        self.search.clear()
        self._filter()

    def _filter(self) -> None:
        words = self.search.text().casefold().split()
        found = [
            (clock, cells)
            for clock, cells in self._all
            if all(word in f"{cells[1]} {cells[2]}".casefold() for word in words)
        ]
        self._clocks = [clock for clock, _ in found]
        self.table.show_rows([cells for _, cells in found])

    def _styled(self, row: int, place: int, role: int) -> Any:
        if role == Role.TextAlignmentRole and place == 0:
            return Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
        kind = self.table.rows[row][1]
        if role == Role.ForegroundRole and kind in _TONES and (place == 1 or kind == ERROR):
            return tone(_TONES[kind])
        return None
