"""A product of 3×3 matrices, written out."""

from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

from PySide6.QtCore import QPointF, QRectF, QSize, Qt
from PySide6.QtGui import QPainter, QPaintEvent, QPen, QStaticText, QTextOption
from PySide6.QtWidgets import QWidget

from orientviz.notation.numbers import fixed
from orientviz.render.lettering import measure, paint_text, qcolour
from orientviz.rotation.arrays import Floats
from orientviz.scene.text import Text, plain
from orientviz.ui.theme import scene_palette
from orientviz.ui.widgets.controls import with_even_digits


class Term(NamedTuple):
    title: Text
    matrix: Floats
    current: bool = False


class MatrixProduct(QWidget):
    """Four places: the result, then three for factors, which may be empty."""

    def __init__(self) -> None:
        super().__init__()
        with_even_digits(self)
        self.terms: Sequence[Term | None] = ()
        self._digits = 3

    def show_terms(self, terms: Sequence[Term | None], digits: int) -> None:
        self.terms, self._digits = terms, digits
        self.setAccessibleDescription(" ".join(plain(term.title) for term in terms if term))
        self.update()

    def sizeHint(self) -> QSize:
        return QSize(480, round(4.6 * self.fontMetrics().height()))

    def minimumSizeHint(self) -> QSize:
        return self.sizeHint()

    def paintEvent(self, event: QPaintEvent) -> None:
        line = self.fontMetrics().height()
        cell = self.fontMetrics().horizontalAdvance("−0." + "0" * self._digits) + 8
        place, gap = 3 * cell + 8, 0.7 * line
        total = 4 * place + 5 * gap
        with QPainter(self) as painter:
            scale = min(1.0, self.width() / total)
            painter.translate((self.width() - scale * total) / 2, 0)
            painter.scale(scale, scale)
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            equals = QRectF(place, 1.4 * line, 3 * gap, 3 * line)
            painter.drawText(equals, Qt.AlignmentFlag.AlignCenter, "=")
            for number, term in enumerate(self.terms):
                left = number * (place + gap) + (2 * gap if number else 0)
                self._paint_term(painter, term, QRectF(left, 1.4 * line, place, 3 * line))

    def _paint_term(self, painter: QPainter, term: Term | None, box: QRectF) -> None:
        palette = scene_palette()
        if term is None:
            painter.setPen(QPen(self.palette().mid().color(), 1, Qt.PenStyle.DotLine))
            painter.drawRoundedRect(box, 3, 3)
            return
        painter.setPen(QPen(qcolour(palette.accent if term.current else palette.ink), 1.2))
        line, cell = box.height() / 3, (box.width() - 8) / 3
        width, _ = measure(term.title, 1.1 * line, term.current)
        corner = QPointF(box.center().x() - width / 2, 0)
        paint_text(painter, term.title, corner, 1.1 * line, term.current)
        for x, serif in ((box.left(), 4), (box.right(), -4)):
            ends = [
                (x + serif, box.top()),
                (x, box.top()),
                (x, box.bottom()),
                (x + serif, box.bottom()),
            ]
            painter.drawPolyline([QPointF(*end) for end in ends])
        for index, values in enumerate(term.matrix.T.tolist()):
            column = _column(
                "\u2028".join(fixed(v, self._digits).replace("-", "−") for v in values), cell
            )
            painter.drawStaticText(QPointF(box.left() + index * cell, box.top()), column)


@lru_cache(maxsize=64)
def _column(lines: str, width: float) -> QStaticText:
    text = QStaticText(lines)
    text.setTextWidth(width)
    text.setTextOption(QTextOption(Qt.AlignmentFlag.AlignRight))
    return text
