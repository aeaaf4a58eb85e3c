"""Plots with one cursor and one span between them. Too many to fit are scrolled."""

import math
from collections.abc import Sequence

from PySide6.QtCore import QSize, Qt, Signal
from PySide6.QtGui import QFocusEvent, QKeyEvent
from PySide6.QtWidgets import QFrame, QScrollArea, QWidget

from orientviz.document.modes.log.plots.plot import Plot
from orientviz.ui.modes.log.plots.canvas import Canvas
from orientviz.ui.modes.log.plots.gestures import Gestures
from orientviz.ui.modes.log.plots.rows import Setting
from orientviz.ui.modes.log.plots.ruler import Ruler
from orientviz.ui.modes.log.plots.strips import Mark
from orientviz.ui.rich_text import plain_tip
from orientviz.ui.widgets.controls import column, described

HELP = (
    "Click to go there. Scroll to zoom, or drag across a span; when zoomed, drag to pan, and hold "
    "Shift to choose a span. Double-click for all.\n"
    "Keys: ← and → move the cursor, with Shift they pan, + and − zoom, 0 shows all, ↑ and ↓ scroll."
)
Key = Qt.Key
_ZOOMS = {Key.Key_Plus: 0.5, Key.Key_Equal: 0.5, Key.Key_Minus: 2.0}
_WAYS = {Key.Key_Left: -1, Key.Key_Right: 1}


class _Scroller(QScrollArea):
    keyed = Signal(QKeyEvent)
    refocused = Signal()

    def focusInEvent(self, event: QFocusEvent) -> None:
        self.refocused.emit()

    def focusOutEvent(self, event: QFocusEvent) -> None:
        self.refocused.emit()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (*_ZOOMS, *_WAYS, Key.Key_0):
            self.keyed.emit(event)
        else:
            super().keyPressEvent(event)


class PlotStack(QWidget):
    scrubbed = Signal(float)
    spanned = Signal(float, float)

    def __init__(self, *, live: bool = False) -> None:
        """A live source's plots can be neither zoomed nor closed."""
        super().__init__()
        tip = "Click or drag to pause and scrub back" if live else HELP
        self.canvas = described(Canvas(closable=not live), "Plots", plain_tip(tip))
        self.ruler = Ruler(self.canvas)
        self.scroller = described(_Scroller(widgetResizable=True), "Plots", "")
        self.scroller.setAccessibleDescription(tip)
        self.scroller.setFrameShape(QFrame.Shape.NoFrame)
        self.scroller.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.scroller.setWidget(self.canvas)
        described(self.scroller.verticalScrollBar(), "More plots", "Scroll through the plots")
        self.canvas.setFocusProxy(self.scroller)
        self.canvas.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.scroller.refocused.connect(self.ruler.update)
        self.scroller.keyed.connect(self._key)
        self.canvas.arranged.connect(self.ruler.follow_canvas)
        self.ruler.scrubbed.connect(self.scrubbed)
        self._gestures = Gestures(
            self.canvas, self.scrubbed.emit, None if live else self.spanned.emit
        )
        self._plots: Sequence[Plot] = ()
        layout = column(self, 0, (0, 0, 0, 0))
        layout.addWidget(self.ruler)
        layout.addWidget(self.scroller, 1)

    def sizeHint(self) -> QSize:
        return QSize(600, 200)

    def show_plots(
        self, plots: Sequence[Plot], setting: Setting, cursor: float, marks: Sequence[Mark] = ()
    ) -> None:
        canvas = self.canvas
        if setting != canvas.setting or marks is not self.ruler.marks:
            canvas.show_setting(setting)
            self.ruler.marks = marks
            self.ruler.follow_canvas()
        if plots is not self._plots:
            before, self._plots = {each.key for each in self._plots}, plots
            canvas.show_plots(plots)
            self._bring_into_sight(before)
        canvas.move_cursor(cursor)

    def _bring_into_sight(self, before: set[str]) -> None:
        """The plot that has just been added, or else the top of a new set."""
        canvas, keys = self.canvas, {each.key for each in self._plots}
        added = [row for row in canvas.rows if row.plot.key not in before]
        if added and before and before <= keys:
            canvas.resize(canvas.width(), max(canvas.minimumHeight(), canvas.height()))
            box = added[-1].box
            self.scroller.ensureVisible(0, box.center().y(), 0, box.height() // 2 + 1)
        elif added:
            self.scroller.verticalScrollBar().setValue(0)

    def _key(self, event: QKeyEvent) -> None:
        key, (start, end) = Key(event.key()), self.canvas.setting.span
        cursor = min(max(self.canvas.cursor_clock, start), end)
        if key in _ZOOMS:
            self.spanned.emit(*(cursor + (each - cursor) * _ZOOMS[key] for each in (start, end)))
        elif key not in _WAYS:
            self.spanned.emit(-math.inf, math.inf)
        elif event.modifiers() & Qt.KeyboardModifier.ShiftModifier:
            shift = _WAYS[key] * (end - start) / 5
            self.spanned.emit(start + shift, end + shift)
        else:
            self.scrubbed.emit(cursor + _WAYS[key] * (end - start) / 100)
