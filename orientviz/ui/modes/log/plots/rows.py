"""One plot's place in the stack, and its picture."""

from dataclasses import dataclass, field
from functools import reduce

from PySide6.QtCore import QRect, QRectF, Qt
from PySide6.QtGui import QFont, QFontMetrics, QPainter, QPixmap

from orientviz.document.modes.log.plots import TimeAxis
from orientviz.document.modes.log.plots.plot import Measures, Plot, Span
from orientviz.render.lettering import qcolour
from orientviz.scene.modes.log.plots.charts import Chart, chart_of
from orientviz.scene.modes.log.plots.scales import Tick, time_ticks
from orientviz.scene.palette import LIGHT, Palette
from orientviz.ui.modes.log.plots import painting
from orientviz.ui.modes.log.plots.legend import Legend

_LEAST_LINES = 3.6  # of type, in the height of a plot's curves


@dataclass(frozen=True)
class Setting:
    """What all plots of a stack are drawn with."""

    axis: TimeAxis = field(default_factory=TimeAxis)
    span: Span = (0.0, 1.0)
    palette: Palette = LIGHT
    whole: bool = True  # the span is all that there is

    def time_ticks(self, width: float, line: int) -> list[Tick]:
        return time_ticks(self.axis, self.span, width / (5 * line))


class Row:
    """The picture is kept, so that moving the cursor draws no curve."""

    def __init__(self, plot: Plot) -> None:
        self.plot, self.measures = plot, Measures()
        self.measured: Span | None = None
        self.box, self.area = QRect(), QRect()  # all of it, and the part with the curves
        self.values: list[QRect] = []  # where each curve's reading goes
        self.values_box = QRect()  # round all of those
        self.readings = [""] * len(plot.curves)
        self.pointed: int | None = None  # the curve whose name is under the mouse
        self._picture: QPixmap | None = None
        self._look: object = None

    def fit(self, font: QFont, left: int, room: int) -> int:
        """Lays out its legend, and gives the least height that it needs."""
        self._font, self._line = font, QFontMetrics(font).height()
        self.legend = Legend(self.plot, font, left, room)
        self._below = 3 + self._line * bool(self.plot.frequency_unit)
        self.area, self._picture = QRect(left, 0, room, 0), None
        return self.legend.height + round(_LEAST_LINES * self._line) + self._below

    def place(self, box: QRect) -> None:
        self.box = box
        self.area.setTop(box.top() + self.legend.height)
        self.area.setBottom(box.bottom() - self._below)
        self.values = [each.value.translated(0, box.top()) for each in self.legend.entries]
        self.values_box = reduce(QRect.united, self.values, QRect())

    def chart(self, span: Span) -> Chart:
        return chart_of(self.plot, span, max(self.area.width(), 100), self.measures)

    def picture(self, setting: Setting, ratio: float) -> QPixmap:
        look = setting, ratio, self.pointed, self.measured
        if self._picture is None or look != self._look:
            self._look, self._picture = look, self._painted(setting, ratio)
        return self._picture

    def _painted(self, setting: Setting, ratio: float) -> QPixmap:
        plot, palette, chart = self.plot, setting.palette, self.chart(setting.span)
        picture = painting.blank(self.box.size(), ratio, qcolour(palette.background))
        area = QRectF(self.area.translated(0, -self.box.top()))
        measures = self.measures if self.measured == setting.span else Measures()
        with QPainter(picture) as painter:
            painter.setFont(self._font)
            if plot.frequency_unit:
                painting.paint_grid(painter, area, chart, chart.across, palette)
                self._paint_frequencies(painter, area, chart, palette)
            else:
                painting.paint_modes(painter, area, setting.axis, setting.span, palette)
                across = setting.time_ticks(area.width(), self._line)
                painting.paint_grid(painter, area, chart, across, palette)
            painting.paint_curves(painter, area, plot, chart, palette, self.pointed)
            self.legend.paint(painter, measures, palette)
            if note := measures.note or plot.note * (not plot.curves):
                top_middle = Qt.AlignmentFlag.AlignHCenter | Qt.TextFlag.TextWordWrap
                painter.drawText(area.adjusted(4, 2, -4, 0), top_middle, note)
        return picture

    def _paint_frequencies(
        self, painter: QPainter, area: QRectF, chart: Chart, palette: Palette
    ) -> None:
        painter.setPen(qcolour(palette.muted))
        unit = " Hz" * (self.plot.frequency_unit == "Hz")
        for share, text in chart.across:
            box = QRectF(
                area.left() + share * area.width() - 50, area.bottom() + 1, 100, self._line
            )
            painter.drawText(box, Qt.AlignmentFlag.AlignCenter, text + unit)
