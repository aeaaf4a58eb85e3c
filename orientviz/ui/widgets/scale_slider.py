"""A slider that fills from zero, jumps to a click, and catches on its ticks."""

import math

from PySide6.QtCore import QEvent, QLineF, QPointF, QRectF, QSize, Qt, Signal
from PySide6.QtGui import QColor, QMouseEvent, QPainter, QPaintEvent, QPen, QPixmap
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
        self._colour, self._range = QColor(), (self.minimum(), self.maximum())
        self._look: object = None
        self.marks: list[tuple[float, QColor, float]] = []  # each one's value, colour and height
        self.gesture = object()  # new for each drag, so that each is one undo step
        self.setPageStep(round(leap / step))
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed)
        self.actionTriggered.connect(self._report)

    def _report(self) -> None:
        self.moved.emit(self.sliderPosition() * self._step)

    def show_value(self, value: float, low: float, high: float, colour: QColor) -> None:
        if (steps := (round(low / self._step), round(high / self._step))) != self._range:
            self._range = steps
            self.setRange(*steps)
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
        low, high = self._range
        share = (value / self._step - low) / max(high - low, 1)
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

    def changeEvent(self, event: QEvent) -> None:
        super().changeEvent(event)
        self._look = None

    def paintEvent(self, event: QPaintEvent) -> None:
        """From ready-made parts, since several sliders move with every frame."""
        size, ratio, focused = self.size(), self.devicePixelRatioF(), self.hasFocus()
        if (look := (size, ratio, focused, self._colour, self._range, self.marks)) != self._look:
            self._look, palette = look, self.palette()
            self._fill = self._colour if self.isEnabled() else palette.mid().color()
            self._track = self._drawn_track(palette.mid().color())
            edge = palette.text() if focused else palette.base()
            self._knob = _drawn_knob(self._fill, edge.color(), ratio)
        zero, knob, middle = self.x_of(0), self.x_of(self.value() * self._step), size.height() / 2
        with QPainter(self) as painter:
            painter.drawPixmap(0, 0, self._track)
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.fillRect(QRectF(min(zero, knob), middle - 1.5, abs(knob - zero), 3), self._fill)
            painter.drawPixmap(QPointF(knob - _KNOB - 1.5, middle - _KNOB - 1.5), self._knob)

    def _drawn_track(self, groove: QColor) -> QPixmap:
        track, y = _blank(self.size(), self.devicePixelRatioF()), self.height() / 2
        low, high = self.minimum() * self._step, self.maximum() * self._step
        with QPainter(track) as painter:
            for value, colour, height in self.marks:
                painter.fillRect(QRectF(round(self.x_of(value)) - 1, y - height, 2, height), colour)
            painter.setPen(QPen(groove, 1))
            for count in range(math.ceil(low / self._tick), math.floor(high / self._tick) + 1):
                x = round(self.x_of(count * self._tick))
                painter.drawLine(QLineF(x, y - 5, x, y + 4))
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(QPen(groove, 3, c=Qt.PenCapStyle.RoundCap))
            painter.drawLine(QLineF(self.x_of(low), y, self.x_of(high), y))
        return track


def _blank(size: QSize, ratio: float) -> QPixmap:
    pixmap = QPixmap(size * ratio)
    pixmap.setDevicePixelRatio(ratio)
    pixmap.fill(Qt.GlobalColor.transparent)
    return pixmap


def _drawn_knob(colour: QColor, edge: QColor, ratio: float) -> QPixmap:
    middle = _KNOB + 1.5
    knob = _blank(QSize(round(2 * middle), round(2 * middle)), ratio)
    with QPainter(knob) as painter:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(QPen(edge, 1.5))
        painter.setBrush(colour)
        painter.drawEllipse(QPointF(middle, middle), _KNOB, _KNOB)
    return knob
