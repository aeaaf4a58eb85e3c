"""The story of a log, and what stands out in it. Choosing a finding shows its proof."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from PySide6.QtCore import QModelIndex, QPersistentModelIndex, QPointF, QRect, QSize, Qt
from PySide6.QtGui import QFont, QKeyEvent, QPainter, QResizeEvent
from PySide6.QtWidgets import (
    QListWidget,
    QStyle,
    QStyledItemDelegate,
    QStyleOptionViewItem,
)

from orientviz.document.modes.log.cursor import when
from orientviz.tracks.findings.finding import HARMLESS, NOTABLE, SERIOUS, Finding
from orientviz.tracks.loaded import LoadedLog
from orientviz.ui.modes.log.plots.strips import paint_mark
from orientviz.ui.theme import tone
from orientviz.ui.widgets.controls import described

Index = QModelIndex | QPersistentModelIndex
_TONES = {SERIOUS: "error", NOTABLE: "caution", HARMLESS: "quiet"}
_PAD, _INDENT = 4, 20
_WRAPPED = Qt.TextFlag.TextWordWrap
_STEEPEST = "Go to the steepest tilt"


class _Entry(NamedTuple):
    text: str
    act: Callable[[], object] | None = None
    severity: str = ""
    heading: str = ""
    tone: str = ""
    on_request: bool = False  # the arrow keys pass over it without acting


class FindingsList(QListWidget):
    def __init__(self, show: Callable[[Finding], object], steepest: Callable[[], str]) -> None:
        super().__init__()
        self._show, self._steepest = show, steepest
        self.entries: list[_Entry] = []
        self._harmless = range(0)  # their rows
        described(self, "Findings", "Choose one to see its moment and the plots that prove it")
        described(self.verticalScrollBar(), "More findings", "Scroll through the findings")
        self.setItemDelegate(_Painter(self))
        self.setVerticalScrollMode(QListWidget.ScrollMode.ScrollPerPixel)
        self.verticalScrollBar().setSingleStep(self.fontMetrics().height())
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOn)
        self.clicked.connect(lambda index: self._choose(index.row()))
        self._listed: object = None

    def show_log(self, data: LoadedLog | None) -> None:
        """A new ghost leaves it as it is, so that the finding that brought it stays chosen."""
        comparison = data.second.comparison if data and data.second else None
        if (listed := data and (data.review, comparison)) == self._listed:
            return
        self.clear()
        self._listed, self.entries = listed, []
        if data is None:
            return
        if comparison:
            self._add(_Entry("\n\n".join(comparison.paragraphs)))
        self._add(_Entry(" ".join(data.review.story)))
        findings, gyro = data.review.findings, data.review.gyro
        for finding in findings:
            if not finding.harmless:
                self._add(self._entry_of(data, finding))
        quiet = [self._entry_of(data, each) for each in findings if each.harmless]
        if gyro and gyro.verdict in ("agree", "cannot-tell"):
            quiet.append(_Entry(gyro.text, tone="quiet"))
        if quiet:
            self._add(_Entry("", self._fold, tone="link", on_request=True))
            self._harmless = range(self.count(), self.count() + len(quiet))
            self._add(*quiet)
            self._fold()
        self._add(_Entry(_STEEPEST, self._go_to_steepest, tone="link", on_request=True))

    def _entry_of(self, data: LoadedLog, finding: Finding) -> _Entry:
        time = when(data.flight, finding.sample).removeprefix("t = ")
        heading, colour = f"{finding.severity.capitalize()}, at {time}", "quiet" * finding.harmless
        return _Entry(finding.text, partial(self._show, finding), finding.severity, heading, colour)

    def _add(self, *entries: _Entry) -> None:
        self.entries += entries
        self.addItems([": ".join(filter(None, (each.heading, each.text))) for each in entries])

    def _rewrite(self, row: int, text: str) -> None:
        self.entries[row] = self.entries[row]._replace(text=text)
        self.model().setData(self.model().index(row, 0), text)

    def _fold(self) -> None:
        first, count = self._harmless.start, len(self._harmless)
        hide = not self.isRowHidden(first)
        for row in self._harmless:
            self.setRowHidden(row, hide)
        what = f"{count} harmless note{'s' * (count > 1)}"
        self._rewrite(first - 1, f"▸ Show {what}" if hide else f"▾ Hide {what}")

    def _go_to_steepest(self) -> None:
        """Found only on request, since on a long log it takes a while."""
        self._rewrite(self.count() - 1, self._steepest())

    def _choose(self, row: int) -> None:
        if act := self.entries[row].act:
            act()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        before = self.currentRow()
        super().keyPressEvent(event)
        if (row := self.currentRow()) >= 0:
            asked = event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter)
            if asked or (row != before and not self.entries[row].on_request):
                self._choose(row)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        if event.size().width() != event.oldSize().width():
            self.scheduleDelayedItemsLayout()


class _Painter(QStyledItemDelegate):
    def __init__(self, view: FindingsList) -> None:
        super().__init__(view)
        self._view = view

    def _text_box(self, entry: _Entry, row: QRect) -> QRect:
        above = self._view.fontMetrics().height() * bool(entry.heading)
        return row.adjusted(_PAD + _INDENT * bool(entry.heading), _PAD + above, -_PAD, -_PAD)

    def sizeHint(self, option: QStyleOptionViewItem, index: Index) -> QSize:
        entry, row = self._view.entries[index.row()], QRect(0, 0, self._view.viewport().width(), 0)
        box = self._text_box(entry, row)
        text = self._view.fontMetrics().boundingRect(0, 0, box.width(), 0, _WRAPPED, entry.text)
        return QSize(row.width(), box.top() + text.height() + _PAD + 1)

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        view, row = self._view, QRect(option.rect)
        entry, palette = view.entries[index.row()], view.palette()
        painter.save()
        if option.state & QStyle.StateFlag.State_Selected and entry.act:
            painter.fillRect(row, palette.alternateBase())
        painter.fillRect(row.left(), row.bottom(), row.width(), 1, palette.alternateBase())
        if option.state & QStyle.StateFlag.State_HasFocus:
            painter.setPen(palette.highlight().color())
            painter.drawRect(row.adjusted(0, 0, -1, -1))
        box = self._text_box(entry, row)
        painter.setFont(view.font())
        painter.setPen(tone(entry.tone) if entry.tone else palette.text().color())
        painter.drawText(box, _WRAPPED, entry.text)
        if entry.heading:
            line, bold = view.fontMetrics().height(), QFont(view.font())
            bold.setBold(True)
            painter.setFont(bold)
            painter.setPen(tone(_TONES[entry.severity]))
            heading = QRect(box.left(), box.top() - line, box.width(), line)
            painter.drawText(heading, 0, entry.heading)
            painter.setBackground(palette.base())
            paint_mark(painter, entry.severity, QPointF(row.left() + 12, heading.top() + line / 2))
            painter.setFont(view.font())
            painter.setPen(tone("link"))
            painter.drawText(heading, Qt.AlignmentFlag.AlignRight, "Show ›")
        painter.restore()
