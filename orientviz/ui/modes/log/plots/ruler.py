"""The time scale above the plots, with the modes and events of the span that they show."""

from collections.abc import Sequence

from PySide6.QtCore import QEvent, QRectF, Qt, Signal
from PySide6.QtGui import QHelpEvent, QMouseEvent, QPainter, QPaintEvent
from PySide6.QtWidgets import QToolTip, QWidget

from orientviz.render.lettering import qcolour
from orientviz.ui.modes.log.plots.canvas import Canvas
from orientviz.ui.modes.log.plots.strips import MARK_HEIGHT, Mark, Strip
from orientviz.ui.widgets.controls import described


class Ruler(QWidget):
    scrubbed = Signal(float)

    def __init__(self, canvas: Canvas) -> None:
        super().__init__()
        described(self, "Time scale", "Click or drag to go there; point at a mark to read it")
        self.setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)
        self._canvas = canvas
        self.marks: Sequence[Mark] = ()

    def _heights(self) -> tuple[int, int, int]:
        """Of the marks, the bands and the numbers."""
        line = self.fontMetrics().height() + 1
        return (
            MARK_HEIGHT * bool(self.marks) + 2,
            line * bool(self._canvas.setting.axis.modes),
            line,
        )

    def follow_canvas(self) -> None:
        self.setFixedHeight(sum(self._heights()))
        self.update()

    def strip(self) -> Strip:
        canvas, (marks, bands, _) = self._canvas, self._heights()
        area = QRectF(canvas.left, marks, canvas.room, bands)
        return Strip(area, canvas.setting.axis, canvas.setting.span, self.marks)

    def paintEvent(self, event: QPaintEvent) -> None:
        canvas, line = self._canvas, self.fontMetrics().height()
        setting, top = canvas.setting, self.height() - line
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), qcolour(setting.palette.background))
            if canvas.hasFocus():  # the keys now work the plots
                painter.fillRect(0, 0, self.width(), 2, self.palette().highlight())
            self.strip().paint(painter, setting.palette)
            painter.setPen(qcolour(setting.palette.muted))
            for share, text in setting.time_ticks(canvas.room, line):
                text = f"{text} s" if setting.axis.timed else f"#{text}"
                width = self.fontMetrics().horizontalAdvance(text) + 2
                left = min(canvas.left + share * canvas.room - width / 2, self.width() - width)
                painter.drawText(QRectF(left, top, width, line), Qt.AlignmentFlag.AlignCenter, text)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        near = self.strip().marks_near(event.position().x())
        if near and event.position().y() <= self._heights()[0]:
            self.scrubbed.emit(near[0].clock)
        else:
            self.mouseMoveEvent(event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        start, end = self._canvas.setting.span
        self.scrubbed.emit(min(max(self._canvas.clock_of(event.position().x()), start), end))

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QHelpEvent) and (tip := self.strip().tip_at(event.x())):
            QToolTip.showText(event.globalPos(), tip, self)
            return True
        return super().event(event)
