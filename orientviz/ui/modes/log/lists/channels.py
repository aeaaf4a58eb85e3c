"""Finding any of the log's channels by name. Choosing one plots it, or takes its plot away."""

from collections.abc import Callable
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QWidget

from orientviz.document.modes.log.plots import keys
from orientviz.tracks.loaded import LoadedLog
from orientviz.tracks.recording.clocked import Recording
from orientviz.ui.modes.log.lists.table import Role, SearchBox, Table
from orientviz.ui.theme import tone
from orientviz.ui.widgets.controls import check_box, column, plain_label, row


class ChannelsList(QWidget):
    def __init__(self, plot: Callable[[keys.Keys], object]) -> None:
        super().__init__()
        self._plot = plot
        self._recording: Recording | None = None
        self._keys: keys.Keys = ()
        tip = "Click one, or press Enter, to plot it or take it away"
        self.table = Table("Channels", tip, ("", "rad/s² /s"), self._styled)
        self.table.setTextElideMode(Qt.TextElideMode.ElideMiddle)
        self.table.chosen.connect(self._toggle)
        tip = "By any words of its name (Ctrl+F). ↑ and ↓ choose, and Enter plots."
        self.search = SearchBox("Find a channel", tip, self.table, self._filter)
        self.together = check_box(
            "In one plot", "Add each channel to the last plot of channels", lambda _: None
        )
        layout = column(self, 3, (0, 3, 0, 0))
        layout.addLayout(row(self.search, self.together))
        self.no_match = plain_label(
            "No channel has those words. Try fewer, or their first letters."
        )
        self.no_match.setWordWrap(True)
        layout.addWidget(self.no_match)
        layout.addWidget(self.table)

    def show_log(self, data: LoadedLog | None) -> None:
        self._recording = data.flight.recording if data else None
        count = len(self._recording.contents.channels) if self._recording else 0
        hint = f"Find any of {count:,} channels by words of its name"
        self.search.setPlaceholderText(hint if count else "This log has no other numbers")
        self.search.clear()
        self._filter()

    def show_plotted(self, plotted: keys.Keys) -> None:
        self._keys = plotted
        self.table.viewport().update()

    def _filter(self) -> None:
        rows, text = [], self.search.text()
        if recording := self._recording:
            channels = recording.contents.channels
            rows = [(name, channels[name].unit) for name in recording.search(text)]
        self.table.show_rows(rows)
        self.no_match.setVisible(bool(text.strip() and not rows))
        if rows and text:
            self.table.selectRow(0)

    def _toggle(self, number: int) -> None:
        name = self.table.rows[number][0]
        if name in keys.channels_in(self._keys):
            self._plot(keys.without_channel(self._keys, name))
        else:
            self._plot(keys.with_channel(self._keys, name, overlaid=self.together.isChecked()))

    def _styled(self, number: int, place: int, role: int) -> Any:
        if role == Role.CheckStateRole and place == 0:
            plotted = self.table.rows[number][0] in keys.channels_in(self._keys)
            return Qt.CheckState.Checked if plotted else Qt.CheckState.Unchecked
        return tone("quiet") if role == Role.ForegroundRole and place == 1 else None
