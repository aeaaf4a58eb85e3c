"""A product of 3×3 matrices, written out."""

from collections.abc import Sequence
from typing import NamedTuple

from PySide6.QtCore import QPointF, QRect, QRectF, QSize, Qt
from PySide6.QtGui import QPainter, QPaintEvent, QPen, QTransform
from PySide6.QtWidgets import QWidget

from orientviz.notation.numbers import typeset
from orientviz.render.lettering import measure, paint_brackets, paint_text, qcolour
from orientviz.rotation.arrays import Floats
from orientviz.scene.text import Text, plain
from orientviz.ui.theme import scene_palette
from orientviz.ui.widgets.controls import with_even_digits


class Term(NamedTuple):
    title: Text
    matrix: Floats
    current: bool = False


_Written = tuple[Text, list[str], bool]


class MatrixProduct(QWidget):
    """Four places: the result, then three for factors, which may be empty."""

    def __init__(self) -> None:
        super().__init__()
        with_even_digits(self)
        self.terms: Sequence[Term | None] = ()
        self._written: list[_Written | None] = []
        self._digits = 3

    def show_terms(self, terms: Sequence[Term | None], digits: int) -> None:
        """Only the places that change are painted again."""
        written = [_written(term, digits) if term else None for term in terms]
        before, self._written = self._written, written
        self.terms, resized, self._digits = terms, digits != self._digits, digits
        self.setAccessibleDescription(" ".join(plain(term.title) for term in terms if term))
        if resized or len(before) != len(written):
            self.update()
            return
        transform, boxes = self._arrangement()
        for box, old, new in zip(boxes, before, written, strict=False):
            if old != new:
                self.update(self._column_of(transform, box))

    def _arrangement(self) -> tuple[QTransform, list[QRectF]]:
        """Where the matrices stand, and what shrinks them to fit."""
        metrics = self.fontMetrics()
        line, place = (
            metrics.height(),
            3 * metrics.horizontalAdvance("−0." + "0" * self._digits) + 32,
        )
        gap = 0.7 * line
        total = 4 * place + 5 * gap
        scale = min(1.0, self.width() / total)
        lefts = (number * (place + gap) + (2 * gap if number else 0) for number in range(4))
        return (
            QTransform(scale, 0, 0, scale, (self.width() - scale * total) / 2, 0),
            [QRectF(left, 1.4 * line, place, 3 * line) for left in lefts],
        )

    def _column_of(self, transform: QTransform, box: QRectF) -> QRect:
        return transform.mapRect(box.adjusted(-4, -box.top(), 4, 4)).toAlignedRect()

    def sizeHint(self) -> QSize:
        return QSize(480, round(4.6 * self.fontMetrics().height()))

    def minimumSizeHint(self) -> QSize:
        return self.sizeHint()

    def paintEvent(self, event: QPaintEvent) -> None:
        transform, boxes = self._arrangement()
        with QPainter(self) as painter:
            painter.setTransform(transform)
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            equals = QRectF(boxes[0].topRight(), boxes[1].bottomLeft())
            painter.drawText(equals, Qt.AlignmentFlag.AlignCenter, "=")
            for box, term in zip(boxes, self._written, strict=False):
                if event.region().intersects(self._column_of(transform, box)):
                    self._paint_term(painter, term, box)

    def _paint_term(self, painter: QPainter, term: _Written | None, box: QRectF) -> None:
        palette = scene_palette()
        if term is None:
            painter.setPen(QPen(self.palette().mid().color(), 1, Qt.PenStyle.DotLine))
            painter.drawRoundedRect(box, 3, 3)
            return
        title, cells, current = term
        painter.setPen(qcolour(palette.accent if current else palette.ink))
        left, top, width, metrics = box.left(), box.top(), box.width(), self.fontMetrics()
        line, cell, baseline = box.height() / 3, (width - 8) / 3, top + metrics.ascent()
        corner = QPointF(left + (width - measure(title, 1.1 * line, current)[0]) / 2, 0)
        paint_text(painter, title, corner, 1.1 * line, current)
        paint_brackets(painter, box, 4, 1.2)
        unsigned, minus = map(metrics.horizontalAdvance, (cells[0].lstrip("−"), "−"))
        for at, text in enumerate(cells):
            right = left + (at % 3 + 1) * cell
            start = QPointF(right - unsigned - minus * (text[0] == "−"), baseline + at // 3 * line)
            painter.drawText(start, text)


def _written(term: Term, digits: int) -> _Written:
    cells = [typeset(value, digits) for value in term.matrix.ravel().tolist()]
    return term.title, cells, term.current
