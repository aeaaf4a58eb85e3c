"""Transport icons, drawn in the theme's ink."""

from functools import cache

from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QColor, QIcon, QPainter, QPixmap
from PySide6.QtWidgets import QAbstractButton, QApplication

from orientviz.ui.theme import is_dark

_SHAPES = {
    "play": [[(4, 2), (14, 8), (4, 14)]],
    "pause": [[(3, 2), (7, 2), (7, 14), (3, 14)], [(9, 2), (13, 2), (13, 14), (9, 14)]],
    "next": [[(3, 3), (11, 8), (3, 13)], [(11, 3), (13, 3), (13, 13), (11, 13)]],
    "previous": [[(13, 3), (5, 8), (13, 13)], [(5, 3), (3, 3), (3, 13), (5, 13)]],
}


def set_icon(button: QAbstractButton, name: str) -> None:
    if vars(button).get("_icon_look") != (look := (name, is_dark())):
        vars(button)["_icon_look"] = look
        button.setIcon(_drawn(name, QApplication.palette().buttonText().color().name()))


@cache
def _drawn(name: str, ink: str) -> QIcon:
    pixmap = QPixmap(64, 64)
    pixmap.fill(Qt.GlobalColor.transparent)
    with QPainter(pixmap) as painter:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(QColor(ink))
        for shape in _SHAPES[name]:
            painter.drawPolygon([QPointF(4 * x, 4 * y) for x, y in shape])
    return QIcon(pixmap)
