"""What the mouse does in the plots."""

import math
from collections.abc import Callable

from PySide6.QtCore import QEvent, QObject, QPoint, Qt
from PySide6.QtGui import QHelpEvent, QMouseEvent, QWheelEvent
from PySide6.QtWidgets import QApplication, QToolTip

from orientviz.ui.modes.log.plots.canvas import Canvas
from orientviz.ui.rich_text import plain_tip

_REACH = 6  # pixels from the cursor
_ZOOM_PER_NOTCH = 1.3
_SHIFT, _BUTTON = Qt.KeyboardModifier.ShiftModifier, Qt.MouseButton


class Gestures(QObject):
    def __init__(
        self,
        canvas: Canvas,
        scrub: Callable[[float], object],
        show: Callable[[float, float], object] | None,
    ) -> None:
        """With no `show` for a span, any drag scrubs."""
        super().__init__(canvas)
        self._canvas, self._scrub, self._zoomable = canvas, scrub, show is not None
        self._show = show or (lambda _start, _end: None)
        self._doing = ""  # while a button is down: "click", "scrub", "pan" or "choose"
        self._from, self._span = 0.0, canvas.setting.span
        canvas.setMouseTracking(True)
        canvas.installEventFilter(self)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if isinstance(event, QWheelEvent):
            return self._wheel(event)
        if isinstance(event, QMouseEvent) and self._canvas.rows:
            self._mouse(event)
            return True
        if isinstance(event, QHelpEvent):
            return self._explain(event)
        if event.type() == QEvent.Type.Leave:
            self._point_at(QPoint(-1, -1))
        return False

    def _mouse(self, event: QMouseEvent) -> None:
        canvas, x, kind = self._canvas, event.position().x(), event.type()
        near = abs(x - canvas.x_of(canvas.cursor_clock)) <= _REACH
        if kind == QEvent.Type.MouseButtonDblClick:
            self._doing = ""
            self._show(-math.inf, math.inf)
        elif kind == QEvent.Type.MouseButtonPress and not self._on_spectrum(event.position().y()):
            choosing = event.button() == _BUTTON.RightButton or event.modifiers() & _SHIFT
            doing = "choose" if choosing else "scrub" if near else "click"
            self._doing = doing if self._zoomable else "scrub"
            self._from, self._span = x, canvas.setting.span
        elif kind == QEvent.Type.MouseButtonRelease:
            self._release(x)
        elif self._doing:
            self._drag(x)
        else:
            shapes = Qt.CursorShape
            canvas.setCursor(shapes.SplitHCursor if near else shapes.ArrowCursor)
            self._point_at(event.position().toPoint())

    def _on_spectrum(self, y: float) -> bool:
        """Which has no time across."""
        rows = self._canvas.rows
        return any(
            row.plot.frequency_unit and row.box.top() <= y <= row.box.bottom() for row in rows
        )

    def _clock_in_sight(self, x: float) -> float:
        start, end = self._canvas.setting.span
        return min(max(self._canvas.clock_of(x), start), end)

    def _drag(self, x: float) -> None:
        (start, end), moved = self._span, x - self._from
        if self._doing == "click" and abs(moved) >= QApplication.startDragDistance() / 2:
            # With all of the log in sight there is nothing to pan to, so a drag chooses a span.
            self._doing = "choose" if self._canvas.setting.whole else "pan"
        if self._doing == "scrub":
            self._scrub(self._clock_in_sight(x))
        elif self._doing == "pan":
            shift = moved / self._canvas.room * (end - start)
            self._show(start - shift, end - shift)
        elif self._doing == "choose":
            self._canvas.show_chosen((round(self._from), round(x)))

    def _release(self, x: float) -> None:
        doing, self._doing = self._doing, ""
        if doing in ("click", "scrub"):
            self._scrub(self._clock_in_sight(x))
        elif doing == "choose":
            self._canvas.show_chosen(None)
            if abs(x - self._from) > _REACH:
                self._show(*sorted(map(self._clock_in_sight, (self._from, x))))

    def _wheel(self, event: QWheelEvent) -> bool:
        """Beside the curves it is left to scroll the stack."""
        canvas, x, turn = self._canvas, event.position().x(), event.angleDelta()
        if not canvas.left <= x <= canvas.left + canvas.room:
            return False
        start, end = canvas.setting.span
        if abs(turn.x()) > abs(turn.y()):
            shift = -turn.x() / 1200 * (end - start)
            self._show(start + shift, end + shift)
        else:
            pivot, factor = canvas.clock_of(x), _ZOOM_PER_NOTCH ** (-turn.y() / 120)
            self._show(pivot + (start - pivot) * factor, pivot + (end - pivot) * factor)
        return True

    def _point_at(self, spot: QPoint) -> None:
        """A name in a legend picks out its curve, so that colour is not the only way to tell."""
        for row in self._canvas.rows:
            inside = spot - row.box.topLeft()
            entries = row.legend.entries if len(row.plot.curves) > 1 else []
            pointed = next(
                (n for n, each in enumerate(entries) if each.whole.contains(inside)), None
            )
            if pointed != row.pointed:
                row.pointed = pointed
                self._canvas.update(row.box)

    def _explain(self, event: QHelpEvent) -> bool:
        """Over a legend, its note, which may have had no room."""
        for row in self._canvas.rows:
            if (
                row.plot.note
                and row.pointed is None
                and row.box.top() <= event.y() < row.area.top()
            ):
                text = plain_tip(f"{row.plot.heading}: {row.plot.note}")
                QToolTip.showText(event.globalPos(), text, self._canvas)
                return True
        return False
