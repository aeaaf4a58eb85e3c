"""The line above a plot: its heading, and each curve's name and value at the cursor."""

from typing import NamedTuple

from PySide6.QtCore import QLineF, QRect, Qt
from PySide6.QtGui import QFont, QFontMetrics, QPainter, QPen

from orientviz.document.modes.log.plots.plot import Curve, Measures, Plot
from orientviz.render.lettering import qcolour
from orientviz.scene.modes.log.plots.charts import flowed, legend_name
from orientviz.scene.modes.log.plots.colours import curve_colour
from orientviz.scene.palette import Palette

_SWATCH, _GAP, _SPACE = 18, 12, 4  # pixels
_LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter


class Entry(NamedTuple):
    whole: QRect
    name: QRect
    value: QRect
    remark: QRect


class Legend:
    """Each value has room for its widest, so that nothing moves as the cursor does."""

    def __init__(self, plot: Plot, font: QFont, left: int, room: int) -> None:
        self._plot, self._font, self._bold = plot, font, QFont(font)
        self._bold.setBold(True)
        metrics = QFontMetrics(font)
        line, width_of = metrics.height() + 1, metrics.horizontalAdvance
        sizes = []
        for curve in plot.curves:
            remark = plot.longest_remark.partition(",")[0] if curve.faint else plot.longest_remark
            texts = legend_name(plot, curve), curve.widest_reading, _remark(remark, curve)
            name, value, rest = (width_of(each) + _SPACE if each else 0 for each in texts)
            sizes.append((min(name, room - _SWATCH - value - rest), value, rest))
        heading = min(QFontMetrics(self._bold).horizontalAdvance(plot.heading) + 2, room)
        places = flowed([heading, *(_SWATCH + sum(each) for each in sizes)], room, _GAP)
        self._heading = QRect(left, 2, heading, line)
        self.entries = []
        for (x, number), (name, value, rest) in zip(places[1:], sizes, strict=True):
            whole = QRect(left + round(x), 2 + number * line, _SWATCH + name + value + rest, line)
            start, top = whole.left() + _SWATCH, whole.top()
            parts = (start, name), (start + name, value), (start + name + value, rest)
            self.entries.append(Entry(whole, *(QRect(at, top, size, line) for at, size in parts)))
        last = self.entries[-1].whole if self.entries else self._heading
        self._note = QRect(last.right() + _GAP, last.top(), left + room - last.right() - _GAP, line)
        self.height = last.bottom() + 2

    def paint(self, painter: QPainter, measures: Measures, palette: Palette) -> None:
        """All but the values."""
        plot, ink = self._plot, qcolour(palette.ink)
        painter.setPen(ink)
        painter.setFont(self._bold)
        _write(painter, self._heading, plot.heading)
        painter.setFont(self._font)
        for number, (curve, entry) in enumerate(zip(plot.curves, self.entries, strict=True)):
            pen = QPen(qcolour(curve_colour(palette, plot, number)), 2 if curve.dashed else 3)
            pen.setCapStyle(Qt.PenCapStyle.FlatCap)
            if curve.dashed:
                pen.setDashPattern([2, 1])
            painter.setPen(pen)
            left, y = entry.whole.left(), entry.whole.center().y() + 1
            painter.drawLine(QLineF(left, y, left + _SWATCH - _SPACE, y))
            painter.setPen(qcolour(palette.muted))
            _write(painter, entry.name, legend_name(plot, curve))
            if remark := measures.remarks and measures.remarks[number]:
                painter.setPen(ink)
                _write(painter, entry.remark, _remark(remark, curve))
        painter.setPen(qcolour(palette.muted))
        if painter.fontMetrics().horizontalAdvance(plot.note) <= self._note.width():
            painter.drawText(
                self._note, Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter, plot.note
            )


def _remark(text: str, curve: Curve) -> str:
    """In brackets after a value, since it is of the whole span and not of the cursor."""
    return f"  ({text})" if text and curve.series else text


def _write(painter: QPainter, box: QRect, text: str) -> None:
    fitted = painter.fontMetrics().elidedText(text, Qt.TextElideMode.ElideMiddle, box.width())
    painter.drawText(box, _LEFT, fitted)
