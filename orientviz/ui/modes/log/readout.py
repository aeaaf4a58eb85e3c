"""The attitude's numbers in three lines, for when the panels are folded away."""

from functools import reduce

from PySide6.QtCore import QEvent, QRect, QSize, Qt
from PySide6.QtGui import QPainter, QPaintEvent, QPixmap
from PySide6.QtWidgets import QSizePolicy, QWidget

from orientviz.document.modes.log.plots.attitude import angle_order
from orientviz.document.state import Document
from orientviz.notation.angle_names import convention_title
from orientviz.notation.numbers import typeset
from orientviz.ui.modes.log.plots.painting import blank
from orientviz.ui.theme import axis_lettering, tone
from orientviz.ui.widgets.controls import described, with_even_digits

_RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
_GAP = 10


class Readout(QWidget):
    """Its words are painted once, and only its numbers with each frame."""

    def __init__(self) -> None:
        super().__init__()
        tip = (
            "The attitude at the cursor. Panels, above the plots, has every form, to copy or edit."
        )
        with_even_digits(described(self, "Attitude at the cursor", tip))
        self.setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed)
        self.names: list[tuple[str, int | None]] = []  # each with the axis whose colour it has
        self.numbers: list[str] = []
        self.convention = ""
        self._setting: object = None
        self._order: list[int] = []
        self._boxes: list[QRect] = []
        self._picture: QPixmap | None = None

    def sizeHint(self) -> QSize:
        metrics = self.fontMetrics()
        width = metrics.horizontalAdvance("roll −180.00° pitch −180.00° yaw −180.00°") + 3 * _GAP
        return QSize(width, 3 * (metrics.height() + 1))

    def minimumSizeHint(self) -> QSize:
        return self.sizeHint()

    def show_document(self, document: Document) -> None:
        orientation, degrees = document.orientation, document.view.degrees
        euler, quaternion = document.euler_form.in_unit(degrees), document.quaternion_form
        if (setting := (euler, quaternion, document.axes)) != self._setting:
            self._setting, self._order, self._picture = setting, angle_order(document), None
            turns, indices = (
                [euler.listing[at] for at in self._order],
                orientation.convention.indices,
            )
            self.names = [(document.angle_names[turn].word, indices[turn]) for turn in turns]
            self.names += [
                (each, None if each == "w" else "xyz".index(each)) for each in quaternion.labels
            ]
            self.convention = ", ".join([
                convention_title(orientation.convention) + " in rad" * (not degrees),
                "Hamilton quaternion",
                document.axes.name.upper(),
            ])  # fmt: skip
            self.update()
        angles = orientation.numbers(euler)
        numbers = [typeset(angles[at], 2 if degrees else 4) + "°" * degrees for at in self._order]
        numbers += [typeset(each, 3) for each in orientation.numbers(quaternion)]
        if numbers != self.numbers:
            self.numbers = numbers
            self.update(reduce(QRect.united, self._boxes, QRect()))

    def changeEvent(self, event: QEvent) -> None:
        self._picture = None

    def _painted(self) -> QPixmap:
        picture = blank(self.size(), self.devicePixelRatioF(), self.palette().window().color())
        metrics, line, self._boxes = self.fontMetrics(), self.height() // 3, []
        with QPainter(picture) as painter:
            painter.setFont(self.font())
            for top, names, widest in (
                (0, self.names[:3], "−180.00°"),
                (line, self.names[3:], "−0.000"),
            ):
                x, room = 0, metrics.horizontalAdvance(widest) + 5
                for name, axis in names:
                    painter.setPen(tone("quiet") if axis is None else axis_lettering(axis))
                    width = metrics.horizontalAdvance(name)
                    painter.drawText(QRect(x, top, width, line), _RIGHT, name)
                    self._boxes.append(QRect(x + width, top, room, line))
                    x += width + room + _GAP
            painter.setPen(tone("quiet"))
            text = metrics.elidedText(self.convention, Qt.TextElideMode.ElideMiddle, self.width())
            painter.drawText(QRect(0, 2 * line, self.width(), line), 0, text)
        return picture

    def paintEvent(self, event: QPaintEvent) -> None:
        if self._picture is None or self._picture.size() != self.size() * self.devicePixelRatioF():
            self._picture = self._painted()
        with QPainter(self) as painter:
            painter.drawPixmap(0, 0, self._picture)
            for box, text in zip(self._boxes, self.numbers, strict=True):
                painter.drawText(box, _RIGHT, text)
