"""A slider that fills from zero, jumps to a click, and catches on its ticks."""

import math

from PySide6.QtCore import QLineF, QPointF, QSize, Qt, Signal
from PySide6.QtGui import QColor, QMouseEvent, QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QSizePolicy, QSlider

_KNOB = 6.5


class ScaleSlider(QSlider):
    """Moves in multiples of `step`, and with Shift or the page keys in multiples of `leap`."""

    moved = Signal(float)

    def __init__(
        self, step: float = 1.0, leap: float = 15.0, tick: float = 90.0, catch: float = 2.5
    ) -> None:
        super().__init__(Qt.Orientation.Horizontal)
        self._step, self._leap, self._tick = step, leap, tick
        self._catch = catch  # pixels
        self._colour = QColor()
        self.gesture = object()  # new for each drag, so that each is one undo step
        self.setPageStep(round(leap / step))
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed)
        self.actionTriggered.connect(self._report)

    def _report(self) -> None:
        self.moved.emit(self.sliderPosition() * self._step)

    def show_value(self, value: float, low: float, high: float, colour: QColor) -> None:
        self.setRange(round(low / self._step), round(high / self._step))
        self.setValue(round(value / self._step))
        if colour != self._colour:
            self._colour = colour
            self.update()

    def show_angle(self, degrees: float, low: float, colour: QColor) -> None:
        """On a scale of one turn from `low`."""
        inside = low - 1e-9 <= degrees <= low + 360 + 1e-9
        self.show_value(degrees if inside else low + (degrees - low) % 360, low, low + 360, colour)

    def sizeHint(self) -> QSize:
        return QSize(120, 20)

    def minimumSizeHint(self) -> QSize:
        return QSize(80, 20)

    def x_of(self, value: float) -> float:
        share = (value / self._step - self.minimum()) / max(self.maximum() - self.minimum(), 1)
        return _KNOB + 2 + share * (self.width() - 2 * _KNOB - 4)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if event.button() == Qt.MouseButton.LeftButton:
            self.gesture = object()
            self.setSliderDown(True)
            if abs(event.position().x() - self.x_of(self.value() * self._step)) > _KNOB:
                self.mouseMoveEvent(event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if not self.isSliderDown():
            return
        x = event.position().x()
        value = (x - self.x_of(0)) / (self.x_of(1) - self.x_of(0))
        nearest_tick = self._tick * round(value / self._tick)
        if event.modifiers() & Qt.KeyboardModifier.ShiftModifier:
            value = self._leap * round(value / self._leap)
        elif abs(self.x_of(nearest_tick) - x) < self._catch:
            value = nearest_tick
        self.setSliderPosition(round(value / self._step))

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        if event.button() == Qt.MouseButton.LeftButton:
            self.setSliderDown(False)
            self.gesture = object()

    def paintEvent(self, event: QPaintEvent) -> None:
        y, palette = self.height() / 2, self.palette()
        low, high, value = (v * self._step for v in (self.minimum(), self.maximum(), self.value()))
        colour = self._colour if self.isEnabled() else palette.mid().color()
        with QPainter(self) as painter:
            painter.setPen(QPen(palette.mid().color(), 1))
            for count in range(math.ceil(low / self._tick), math.floor(high / self._tick) + 1):
                x = round(self.x_of(count * self._tick))
                painter.drawLine(QLineF(x, y - 5, x, y + 4))
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            for ink, start, end in ((palette.mid().color(), low, high), (colour, 0, value)):
                painter.setPen(QPen(ink, 3, c=Qt.PenCapStyle.RoundCap))
                painter.drawLine(QLineF(self.x_of(start), y, self.x_of(end), y))
            edge = palette.text() if self.hasFocus() else palette.base()
            painter.setPen(QPen(edge.color(), 1.5))
            painter.setBrush(colour)
            painter.drawEllipse(QPointF(self.x_of(value), y), _KNOB, _KNOB)
