"""Painting a chart's grid and curves."""

from itertools import product

import numpy as np
from pyqtgraph.functions import arrayToQPolygonF
from PySide6.QtCore import QLineF, QRectF, QSize, Qt
from PySide6.QtGui import QColor, QPainter, QPen, QPixmap

from orientviz.document.modes.log.plots import TimeAxis
from orientviz.document.modes.log.plots.plot import Plot, Span
from orientviz.render.lettering import qcolour
from orientviz.scene.modes.log.plots.charts import Chart, bands_in
from orientviz.scene.modes.log.plots.colours import alarm_colour, curve_colour, mode_colours
from orientviz.scene.modes.log.plots.scales import Tick
from orientviz.scene.palette import Palette, mix

Align = Qt.AlignmentFlag
_DASHES = (5.0, 3.0)  # in pixels
_FADED = 0.85  # the other curves, while one is pointed at


def blank(size: QSize, ratio: float, colour: QColor) -> QPixmap:
    pixmap = QPixmap(size * ratio)
    pixmap.setDevicePixelRatio(ratio)
    pixmap.fill(colour)
    return pixmap


def paint_modes(
    painter: QPainter, area: QRectF, axis: TimeAxis, span: Span, palette: Palette
) -> None:
    """Faintly, with a dotted line at each serious finding."""
    colours = mode_colours(palette, axis.modes)
    for left, right, name in bands_in(axis.modes, span):
        painter.fillRect(
            part_of(area, left, right), qcolour(mix(palette.background, colours[name], 0.08))
        )
    painter.setPen(QPen(qcolour(alarm_colour(palette)), 1, Qt.PenStyle.DotLine))
    for moment in axis.alarms:
        if span[0] <= moment <= span[1]:
            x = round(area.left() + area.width() * (moment - span[0]) / (span[1] - span[0]))
            painter.drawLine(QLineF(x, area.top(), x, area.bottom()))


def part_of(area: QRectF, left: float, right: float) -> QRectF:
    """Between two shares of its width."""
    return QRectF(
        area.left() + left * area.width(), area.top(), (right - left) * area.width(), area.height()
    )


def paint_grid(
    painter: QPainter, area: QRectF, chart: Chart, across: list[Tick], palette: Palette
) -> None:
    faint, line = qcolour(palette.ink, 0.1), painter.fontMetrics().height()
    painter.setPen(qcolour(palette.muted))
    for share, text in chart.levels(area.height() / (1.05 * line)):
        y = round(area.bottom() - share * area.height())
        painter.fillRect(QRectF(area.left(), y, area.width(), 1), faint)
        top = min(y - line / 2, area.bottom() + 3 - line)
        # A long number is squeezed, since without its sign or first digit it would be another.
        room = area.left() - 4
        width = max(painter.fontMetrics().horizontalAdvance(text), room)
        painter.save()
        painter.scale(room / width, 1)
        painter.drawText(QRectF(0, top, width, line), Align.AlignRight, text)
        painter.restore()
    for share, _ in across:
        x = round(area.left() + share * area.width())
        painter.fillRect(QRectF(x, area.top(), 1, area.height()), faint)
    painter.setPen(qcolour(palette.ink, 0.3))
    painter.drawRect(area)


def paint_curves(
    painter: QPainter, area: QRectF, plot: Plot, chart: Chart, palette: Palette, pointed: int | None
) -> None:
    """A wide pen takes a hundred times as long on a noisy curve, so a thin one goes round again."""
    ratio = painter.device().devicePixelRatioF()
    count = max(round(ratio), 1)
    nudges = [np.array(each) / ratio for each in product(range(count), repeat=2)]
    bolder = [*nudges, *(np.eye(2) * (count - 0.5) / ratio)]
    painter.save()
    painter.setClipRect(area)
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    order = sorted(
        range(len(plot.curves)), key=lambda at: (at == pointed, not plot.curves[at].faint)
    )
    for number in order:
        curve, colour = plot.curves[number], curve_colour(palette, plot, number)
        if pointed not in (None, number):
            colour = mix(colour, palette.background, _FADED)
        pen = QPen(qcolour(colour), 0)
        if curve.dashed:
            pen.setDashPattern([each * ratio for each in _DASHES])
        painter.setPen(pen)
        for piece in chart.pieces(number):
            points = piece * (area.width(), -area.height()) + (area.left(), area.bottom())
            if len(points) < 4 and np.ptp(points, axis=0).max() < 1:
                x, y = points[0].tolist()
                painter.fillRect(QRectF(x - 1, y - 1, 2, 2), qcolour(colour))
                continue
            for nudge in nudges if curve.dashed or curve.faint else bolder:
                painter.drawPolyline(arrayToQPolygonF(*(points + nudge).T))
    painter.restore()
