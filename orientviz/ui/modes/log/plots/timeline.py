"""The slider along the whole log, on its modes and under its events."""

from collections.abc import Sequence

from PySide6.QtCore import QEvent, QRectF, QSize, Qt, Signal
from PySide6.QtGui import QHelpEvent, QMouseEvent, QPainter, QPaintEvent, QPen, QPixmap
from PySide6.QtWidgets import QSizePolicy, QSlider, QToolTip

from orientviz.document.modes.log.plots.plot import Span
from orientviz.render.lettering import qcolour
from orientviz.ui.modes.log.plots.painting import blank, part_of
from orientviz.ui.modes.log.plots.rows import Setting
from orientviz.ui.modes.log.plots.strips import MARK_HEIGHT, Mark, Strip

_STEPS, _SIDE, _KNOB = 100_000, 8, 3


class TimelineSlider(QSlider):
    moved = Signal(float)  # to a time

    def __init__(self) -> None:
        super().__init__(Qt.Orientation.Horizontal)
        self._setting, self._x = Setting(), 0
        self.setRange(0, _STEPS)
        self.setSingleStep(_STEPS // 100)
        self.setPageStep(_STEPS // 10)
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed)
        self.setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)
        self.actionTriggered.connect(
            lambda: self.moved.emit(self.sliderPosition() / _STEPS * self._setting.span[1])
        )
        self.marks: Sequence[Mark] = ()
        self._zoom: Span | None = None
        self._picture: QPixmap | None = None
        self._look: object = None

    def sizeHint(self) -> QSize:
        return QSize(200, MARK_HEIGHT + self.fontMetrics().height() + 9)

    def minimumSizeHint(self) -> QSize:
        return self.sizeHint()

    def show_log(self, whole: Setting, marks: Sequence[Mark], zoom: Span | None) -> None:
        """`zoom` is the span that the plots show."""
        self._setting, self.marks, self._zoom, self._picture = whole, marks, zoom, None
        self.update()

    def show_time(self, clock: float) -> None:
        self.setValue(round(clock / self._setting.span[1] * _STEPS))

    def sliderChange(self, change: QSlider.SliderChange) -> None:
        """Only the knob is painted again, where the base class would paint it all."""
        if change == QSlider.SliderChange.SliderValueChange:
            for x in (self._x, self._knob_x()):
                self.update(x - _KNOB, 0, 2 * _KNOB, self.height())

    def _knob_x(self) -> int:
        return _SIDE + round(self.value() / _STEPS * (self.width() - 2 * _SIDE))

    @property
    def _area(self) -> QRectF:
        top = MARK_HEIGHT + 1
        return QRectF(_SIDE, top, self.width() - 2 * _SIDE, self.height() - top - 5)

    def strip(self) -> Strip:
        return Strip(self._area, self._setting.axis, self._setting.span, self.marks)

    def paintEvent(self, event: QPaintEvent) -> None:
        look = self.size(), self.devicePixelRatioF(), self.hasFocus()
        if self._picture is None or look != self._look:
            self._look, self._picture = look, self._painted()
        self._x, accent = self._knob_x(), qcolour(self._setting.palette.accent)
        with QPainter(self) as painter:
            painter.drawPixmap(0, 0, self._picture)
            painter.fillRect(self._x - _KNOB + 1, MARK_HEIGHT, 2 * _KNOB - 2, self.height(), accent)

    def _painted(self) -> QPixmap:
        palette, area, end = self._setting.palette, self._area, self._setting.span[1]
        picture = blank(self.size(), self.devicePixelRatioF(), self.palette().window().color())
        with QPainter(picture) as painter:
            painter.setFont(self.font())
            painter.fillRect(area, qcolour(palette.background))
            self.strip().paint(painter, palette)
            edge = self.palette().highlight() if self.hasFocus() else self.palette().mid()
            painter.setPen(QPen(edge.color(), 1 + self.hasFocus()))
            painter.drawRect(area)
            if self._zoom:
                seen = part_of(area, self._zoom[0] / end, self._zoom[1] / end)
                painter.fillRect(seen, qcolour(palette.accent, 0.18))
                painter.setPen(QPen(qcolour(palette.accent), 1))
                painter.drawRect(seen.adjusted(0, 0, 0, 2))
        return picture

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if event.button() != Qt.MouseButton.LeftButton:
            return
        self.setSliderDown(True)
        near = self.strip().marks_near(event.position().x())
        if near and event.position().y() <= MARK_HEIGHT:
            self.moved.emit(near[0].clock)
        else:
            self.mouseMoveEvent(event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self.isSliderDown():
            share = (event.position().x() - _SIDE) / self._area.width()
            self.moved.emit(min(max(share, 0.0), 1.0) * self._setting.span[1])

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        self.setSliderDown(False)

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QHelpEvent) and (tip := self.strip().tip_at(event.x())):
            QToolTip.showText(event.globalPos(), tip, self)
            return True
        return super().event(event)
