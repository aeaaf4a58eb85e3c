"""The log's plots as a figure."""

from dataclasses import dataclass

import numpy as np

from orientviz.document.modes.log.plots import TimeAxis, plots_of
from orientviz.document.modes.log.plots.plot import Measures, Plot, Span
from orientviz.document.modes.log.state import log_data
from orientviz.document.state import Document
from orientviz.errors import OrientvizError
from orientviz.rotation.arrays import Floats
from orientviz.scene.flattening.shapes import Drawing, Fill, Panel, Stroke
from orientviz.scene.layout.labels import Measure, PlacedText
from orientviz.scene.layout.projection import Box
from orientviz.scene.modes.log.plots.charts import Chart, bands_in, chart_of, flowed, legend_name
from orientviz.scene.modes.log.plots.colours import alarm_colour, curve_colour, mode_colours
from orientviz.scene.modes.log.plots.scales import time_ticks
from orientviz.scene.palette import GREYSCALE, LIGHT, Colour, mix
from orientviz.scene.text import words

_BUCKETS = 900
_GHOST_DASHES = (4.0, 2.5)
_GREY_DASHES = ((), (5.0, 2.0), (1.5, 1.5), (6.0, 2.0, 1.5, 2.0))
# In font sizes.
_LINE, _SWATCH, _GAP, _SCALE_BELOW, _MODE_STRIP = 1.25, 1.7, 0.9, 2.6, 1.5


@dataclass(frozen=True)
class _Row:
    plot: Plot
    chart: Chart
    parts: list[str]  # of its legend: the heading, each curve's words, and a note
    numbered: bool  # it has the numbers across under it

    @classmethod
    def of(cls, plot: Plot, span: Span, following: Plot | None) -> "_Row":
        measures = plot.measure(span) if plot.measure else Measures()
        remarks = measures.remarks or [""] * len(plot.curves)
        alone = len(plot.curves) == 1
        names = [legend_name(plot, each) if alone else each.name for each in plot.curves]
        entries = [
            ": ".join(filter(None, (name.removesuffix(":"), remark)))
            for name, remark in zip(names, remarks, strict=True)
        ]
        last = following is None or bool(plot.frequency_unit or following.frequency_unit)
        parts = [plot.heading, *entries, measures.note or plot.note]
        return cls(plot, chart_of(plot, span, _BUCKETS, measures), parts, last)


class _Sheet:
    def __init__(
        self, document: Document, axis: TimeAxis, span: Span, font: float, measure: Measure
    ) -> None:
        self.font, self._measure, self._axis, self._span = font, measure, axis, span
        self.palette = GREYSCALE if document.figure.greyscale else LIGHT
        self.weight = document.figure.line_weight * font / 16
        self.bands = list(bands_in(axis.modes, span))
        self._band_colours = mode_colours(self.palette, axis.modes)
        self.shapes: list[Fill | Stroke] = []
        self.texts: list[PlacedText] = []

    def width_of(self, text: str) -> float:
        return self._measure(words(text), self.font, False)[0]

    def write(
        self, text: str, x: float, y: float, align: float, colour: Colour | None = None
    ) -> None:
        """`align` is 0 for text that starts at x and 1 for text that ends there."""
        if text:
            width, height = self._measure(words(text), self.font, False)
            box = Box(x - align * width, y - height / 2, width, height)
            self.texts.append(
                PlacedText(words(text), box, colour or self.palette.ink, self.font, False)
            )

    def rule(self, points: Floats, *, faint: bool = False) -> None:
        self.shapes.append(
            Stroke(points, self.palette.ink, 0.7 * self.weight, 0.14 if faint else 1)
        )

    def modes(self, box: Box, strength: float, *, named: bool = False) -> None:
        for left, right, name in self.bands:
            corners = _inside(box, [(left, 0), (right, 0), (right, 1), (left, 1)])
            self.shapes.append(
                Fill([corners], mix(self.palette.background, self._band_colours[name], strength))
            )
            if named:
                self.rule(corners[[0, 3]], faint=True)
                room = (right - left) * box.width - 0.4 * self.font
                short = (name[:count] + "…" for count in range(min(len(name), 40) - 1, 2, -1))
                text = next((each for each in (name, *short) if self.width_of(each) <= room), "")
                self.write(text, corners[0, 0] + 0.2 * self.font, box.top + box.height / 2, 0)

    def plot(self, row: _Row, box: Box) -> None:
        plot, chart, axis = row.plot, row.chart, self._axis
        if plot.frequency_unit:
            across, caption = chart.across, f"Frequency ({plot.frequency_unit})"
        else:
            across = time_ticks(axis, self._span, box.width / (4 * self.font))
            caption = "Time (s)" if axis.timed else "Sample"
            self.modes(box, 0.12)
            self._alarms(box)
        for share, text in chart.levels(box.height / (1.5 * self.font)):
            self.rule(ends := _inside(box, [(0, share), (1, share)]), faint=True)
            self.write(text, box.left - 0.3 * self.font, ends[0, 1], 1)
        for share, text in across:
            self.rule(ends := _inside(box, [(share, 0), (share, 1)]), faint=True)
            self.write(text * row.numbered, ends[0, 0], box.bottom + 0.75 * self.font, 0.5)
        middle = box.left + box.width / 2
        self.write(caption * row.numbered, middle, box.bottom + 1.9 * self.font, 0.5)
        for number in sorted(range(len(plot.curves)), key=lambda at: not plot.curves[at].faint):
            for piece in chart.pieces(number):
                points = _inside(box, piece)
                dot = np.array([(-self.weight, 0), (self.weight, 0)])
                self._curve(plot, number, points if len(points) > 1 else points + dot)
        self.rule(_inside(box, [(0, 0), (1, 0), (1, 1), (0, 1), (0, 0)]))
        self._legend(row, box)

    def _alarms(self, box: Box) -> None:
        start, end = self._span
        for share in ((each - start) / (end - start) for each in self._axis.alarms):
            if 0 <= share <= 1:
                line, dots = _inside(box, [(share, 0), (share, 1)]), (self.weight, 2 * self.weight)
                self.shapes.append(Stroke(line, alarm_colour(self.palette), self.weight, 1, dots))

    def _curve(self, plot: Plot, number: int, points: Floats) -> None:
        dashes = _GREY_DASHES[number % len(_GREY_DASHES)] if self.palette.grey else ()
        dashes, width = (_GHOST_DASHES, 1.0) if plot.curves[number].dashed else (dashes, 1.3)
        lengths = tuple(self.weight * 1.5 * each for each in dashes)
        colour = curve_colour(self.palette, plot, number)
        self.shapes.append(Stroke(points, colour, width * self.weight, 1, lengths))

    def legend_places(self, row: _Row, room: float) -> list[tuple[float, int]]:
        widths = [self.width_of(each) for each in row.parts]
        widths[1:-1] = [each + _SWATCH * self.font for each in widths[1:-1]]
        return flowed(widths if row.parts[-1] else widths[:-1], room, _GAP * self.font)

    def _legend(self, row: _Row, box: Box) -> None:
        places = self.legend_places(row, box.width)
        for number, (text, (x, line)) in enumerate(zip(row.parts, places, strict=False), start=-1):
            x, y = box.left + x, box.top - (0.75 + _LINE * (places[-1][1] - line)) * self.font
            if 0 <= number < len(row.plot.curves):
                self._curve(
                    row.plot, number, np.array([(x, y), (x + (_SWATCH - 0.3) * self.font, y)])
                )
                x += _SWATCH * self.font
            self.write(
                text, x, y, 0, self.palette.muted if number == len(row.plot.curves) else None
            )


def _inside(box: Box, shares: Floats | list[tuple[float, float]]) -> Floats:
    return np.asarray(
        np.multiply(shares, (box.width, -box.height)) + np.array([box.left, box.bottom])
    )


def plots_drawing(document: Document, measure: Measure) -> Drawing:
    plots, figure, data = plots_of(document), document.figure, log_data(document)
    if not (plots and data):
        raise OrientvizError("there is no plot to draw: open a log, and choose a plot that it has")
    size, span = figure.size, document.view.span or (0.0, data.timeline.end or 1.0)
    width = size.width * size.pixels_per_unit
    open_size = max(width / 60, 11 if size.unit == "px" else 8 * figure.units_per_inch / 72)
    font = figure.font_points * figure.units_per_inch / 72 if figure.font_points else open_size
    sheet = _Sheet(document, TimeAxis.of(data), span, font, measure)
    rows = [
        _Row.of(plot, span, after) for plot, after in zip(plots, [*plots[1:], None], strict=True)
    ]
    numbers = (sheet.width_of(tick.text) for row in rows for tick in row.chart.levels(8))
    left = max(3.4 * font, max(numbers) + 0.6 * font)
    across = width - left - 1.2 * font
    above = [(0.6 + _LINE * (1 + sheet.legend_places(row, across)[-1][1])) * font for row in rows]
    below = [_SCALE_BELOW * font * row.numbered for row in rows]
    timed = any(not plot.frequency_unit for plot in plots)
    top = _MODE_STRIP * font if sheet.bands and timed else 0.0
    words_take = top + sum(above) + sum(below)
    natural = words_take + len(rows) * max(min(0.22, 0.5 / len(rows)) * width, 5 * font)
    height = natural if size.height is None else size.height * size.pixels_per_unit
    each = (height - words_take) / len(rows)
    if each < 2 * font or across < 5 * font:
        raise OrientvizError("the type leaves no room to draw: use a smaller font or a larger size")
    if top:
        sheet.modes(Box(left, 0.15 * font, across, top - 0.15 * font), 0.45, named=True)
    for row, over, under in zip(rows, above, below, strict=True):
        sheet.plot(row, Box(left, top + over, across, each))
        top += over + each + under
    return Drawing(
        width, height, [Panel(Box(0, 0, width, height), sheet.shapes)], sheet.texts, font
    )
