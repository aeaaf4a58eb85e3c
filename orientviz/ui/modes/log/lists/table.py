"""A search box above a table of texts, quick with many thousands of rows."""

from collections.abc import Callable, Sequence
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, Qt, Signal
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QHeaderView, QLineEdit, QTableView

from orientviz.ui.rich_text import plain_tip
from orientviz.ui.widgets.controls import described

Index = QModelIndex | QPersistentModelIndex
Role = Qt.ItemDataRole
ENTER = (Qt.Key.Key_Return, Qt.Key.Key_Enter)


class _Rows(QAbstractTableModel):
    def __init__(self, parent: "Table", width: int, styled: Callable[[int, int, int], Any]) -> None:
        super().__init__(parent)
        self.rows: Sequence[Sequence[str]] = ()
        self._width, self._styled = width, styled

    def rowCount(self, parent: Index | None = None) -> int:
        return len(self.rows)

    def columnCount(self, parent: Index | None = None) -> int:
        return self._width

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        if role == Role.DisplayRole:
            return self.rows[index.row()][index.column()]
        if role == Role.ToolTipRole:
            return plain_tip("  ".join(self.rows[index.row()]))
        return self._styled(index.row(), index.column(), role)


class Table(QTableView):
    """`widths` has a sample text for each column, or none for the one that takes up the slack.

    `styled` gives what else a row and column have for a role.
    """

    chosen = Signal(int)  # by a click or Enter
    reached = Signal(int)  # by the arrow keys

    def __init__(
        self, name: str, tip: str, widths: Sequence[str], styled: Callable[[int, int, int], Any]
    ) -> None:
        super().__init__(showGrid=False, wordWrap=False)
        self.setTabKeyNavigation(False)
        described(self, name, tip)
        described(self.verticalScrollBar(), f"More {name.lower()}", "Scroll through the list")
        self._rows = _Rows(self, len(widths), styled)
        self.setModel(self._rows)
        self.setSelectionBehavior(QTableView.SelectionBehavior.SelectRows)
        self.setSelectionMode(QTableView.SelectionMode.SingleSelection)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        across, down, metrics = self.horizontalHeader(), self.verticalHeader(), self.fontMetrics()
        across.hide()
        down.hide()
        down.setMinimumSectionSize(0)
        down.setDefaultSectionSize(metrics.height() + 5)
        for column, sample in enumerate(widths):
            across.resizeSection(column, metrics.horizontalAdvance(sample) + 10)
            if not sample:
                across.setSectionResizeMode(column, QHeaderView.ResizeMode.Stretch)
        self.clicked.connect(lambda index: self.chosen.emit(index.row()))

    @property
    def rows(self) -> Sequence[Sequence[str]]:
        return self._rows.rows

    def show_rows(self, rows: Sequence[Sequence[str]]) -> None:
        self._rows.beginResetModel()
        self._rows.rows = rows
        self._rows.endResetModel()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        before = self.currentIndex().row()
        if event.key() in ENTER and self.rows:
            self.chosen.emit(max(before, 0))
            return
        super().keyPressEvent(event)
        if (row := self.currentIndex().row()) != before:
            self.reached.emit(row)


class SearchBox(QLineEdit):
    """The keys that work a list go on to its table, so that the focus can stay here."""

    def __init__(self, name: str, tip: str, table: Table, act: Callable[[], object]) -> None:
        super().__init__()
        described(self, name, tip)
        self._table = table
        self.textChanged.connect(lambda _: act())

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (*ENTER, Qt.Key.Key_Up, Qt.Key.Key_Down):
            self._table.keyPressEvent(event)
        elif event.key() == Qt.Key.Key_Escape and self.text():
            self.clear()
        else:
            super().keyPressEvent(event)
