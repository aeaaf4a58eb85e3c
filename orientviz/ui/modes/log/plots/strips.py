"""Flight modes as named bands, with events and findings as marks above them."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPen

from orientviz.document.modes.log.plots import TimeAxis
from orientviz.document.modes.log.plots.plot import Span
from orientviz.notation.numbers import typeset
from orientviz.render.lettering import qcolour
from orientviz.scene.modes.log.plots.charts import bands_in
from orientviz.scene.modes.log.plots.colours import mode_colours
from orientviz.scene.palette import Palette, mix
from orientviz.tracks.findings.finding import HARMLESS, NOTABLE, SERIOUS
from orientviz.tracks.loaded import LoadedLog
from orientviz.tracks.recording.contents import ARMING, ERROR, LANDING, MODE, TAKEOFF
from orientviz.ui.modes.log.plots.painting import part_of
from orientviz.ui.rich_text import plain_tip
from orientviz.ui.theme import tone

MARK_HEIGHT = 12
_REACH, _MOST_TOLD = 5, 10
_CROSS = (
    (-4, -3), (-3, -4), (0, -1), (3, -4), (4, -3), (1, 0),
    (4, 3), (3, 4), (0, 1), (-3, 4), (-4, 3), (-1, 0),
)  # fmt: skip
# Each kind's tone and outline, so that shape tells them apart too. Later ones are drawn on top.
_PLAIN = "quiet", ((-0.6, -1), (0.6, -1), (0.6, 5), (-0.6, 5))
_LOOKS: dict[str, tuple[str, Sequence[tuple[float, float]]]] = {
    HARMLESS: ("quiet", ((0, -2.5), (2.5, 0), (0, 2.5), (-2.5, 0))),
    TAKEOFF: ("link", ((0, -3), (4, 4), (-4, 4))),
    LANDING: ("link", ((0, 4), (4, -3), (-4, -3))),
    ARMING: ("link", ((-3, -2), (3, -2), (3, 4), (-3, 4))),
    NOTABLE: ("caution", ((0, -5), (5, 0), (0, 5), (-5, 0))),
    ERROR: ("error", _CROSS),
    SERIOUS: ("error", ((0, -6), (6.5, 5.5), (-6.5, 5.5))),
}
_RANKS = {kind: rank for rank, kind in enumerate(_LOOKS, start=1)}


class Mark(NamedTuple):
    clock: float
    kind: str  # of an event, or a finding's severity
    text: str


def marks_of(data: LoadedLog) -> list[Mark]:
    """In order of time. An event from before or after the track is put at that end."""
    timeline = data.timeline
    events = (
        Mark(
            min(max(each.time_s, 0.0), timeline.end),
            each.kind,
            f"{time_text(data, each.time_s)}  {each.text}",
        )
        for each in data.flight.events
        if each.kind != MODE
    )
    findings = (
        Mark(
            clock,
            each.severity,
            f"{time_text(data, clock)}  {each.severity.capitalize()}: {each.text}",
        )
        for each in data.review.findings
        for clock in [timeline.clock_at(each.sample)]
    )
    return sorted([*events, *findings], key=lambda each: each.clock)


def time_text(data: LoadedLog, clock: float) -> str:
    """On the log's clock, as the plots have it."""
    flight = data.flight
    return f"{typeset(flight.start + clock, 2)} s" if flight.timed else f"sample {clock:.0f}"


def paint_mark(painter: QPainter, kind: str, centre: QPointF) -> None:
    name, outline = _LOOKS.get(kind, _PLAIN)
    painter.save()
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    painter.translate(centre)
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(tone(name))
    painter.drawPolygon([QPointF(*each) for each in outline])
    if kind == SERIOUS:  # an exclamation mark
        for top, height in ((-2, 4), (3, 1.5)):
            painter.fillRect(QRectF(-0.8, top, 1.6, height), painter.background())
    painter.restore()


class Strip:
    """Of one span, laid across one rectangle: the bands, with `MARK_HEIGHT` above it for marks."""

    def __init__(self, area: QRectF, axis: TimeAxis, span: Span, marks: Sequence[Mark]) -> None:
        self._area, self._axis, self._span = area, axis, span
        self._marks = [each for each in marks if span[0] <= each.clock <= span[1]]
        shares = (np.array([each.clock for each in self._marks]) - span[0]) / (span[1] - span[0])
        self._places = area.left() + area.width() * shares

    def paint(self, painter: QPainter, palette: Palette) -> None:
        colours, metrics = mode_colours(palette, self._axis.modes), painter.fontMetrics()
        for left, right, name in bands_in(self._axis.modes, self._span):
            box = part_of(self._area, left, right)
            painter.fillRect(box, qcolour(mix(palette.background, colours[name], 0.45)))
            painter.fillRect(QRectF(box.left(), box.top(), 1, box.height()), qcolour(palette.muted))
            text = metrics.elidedText(name, Qt.TextElideMode.ElideRight, int(box.width()) - 5)
            painter.setPen(QPen(qcolour(palette.ink)))
            painter.drawText(
                box.adjusted(4, 0, 0, 0), Qt.AlignmentFlag.AlignVCenter, text.strip("…") and text
            )
        painter.setBackground(QColor(qcolour(palette.background)))
        spots = {
            (_RANKS.get(each.kind, 0), each.kind, round(x))
            for each, x in zip(self._marks, self._places.tolist(), strict=True)
        }
        for _, kind, x in sorted(spots):
            paint_mark(painter, kind, QPointF(x, self._area.top() - MARK_HEIGHT / 2))

    def marks_near(self, x: float) -> list[Mark]:
        """The weightiest first, and then the nearest."""
        distances = np.abs(self._places - x)
        near = np.flatnonzero(distances <= _REACH).tolist()
        near.sort(key=lambda at: (-_RANKS.get(self._marks[at].kind, 0), distances[at]))
        return [self._marks[at] for at in near]

    def tip_at(self, x: float) -> str:
        near, share = self.marks_near(x), (x - self._area.left()) / self._area.width()
        lines = [each.text for each in sorted(near[:_MOST_TOLD], key=lambda each: each.clock)]
        if len(near) > _MOST_TOLD:
            lines.append(f"and {len(near) - _MOST_TOLD:,} more, under Events")
        bands = bands_in(self._axis.modes, self._span)
        lines += [f"Mode: {name}" for left, right, name in bands if left <= share < right]
        return plain_tip("\n".join(lines)) if lines else ""
