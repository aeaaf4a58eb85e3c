"""The plots, one under another, with the cursor through them."""

from collections.abc import Sequence
from functools import partial

from PySide6.QtCore import QEvent, QRect, Qt, QTimer, Signal
from PySide6.QtGui import QPainter, QPaintEvent, QRegion, QResizeEvent
from PySide6.QtWidgets import QToolButton, QWidget

from orientviz.document.modes.log.plots.plot import Plot
from orientviz.render.lettering import qcolour
from orientviz.ui.modes.log.plots.rows import Row, Setting
from orientviz.ui.rich_text import plain_tip
from orientviz.ui.widgets.controls import button, with_even_digits

_SETTLE_MILLISECONDS = 120
_RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
_NO_PLOTS = "No plots: choose some under Plots, or find a channel"


class Canvas(QWidget):
    closed = Signal(str)  # a plot's key
    arranged = Signal()

    def __init__(self, *, closable: bool) -> None:
        super().__init__()
        with_even_digits(self)
        self.setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)
        self.rows: list[Row] = []
        self.close_buttons: list[QToolButton] = []
        self.setting, self._closable = Setting(), closable
        self.left, self.room = 0, 1  # of the curves, across
        self._clock, self._cursor_x = 0.0, -1
        self._chosen: tuple[int, int] | None = None
        # Lags and spectra take a while, so they wait until the span is still.
        self._settling = QTimer(self, singleShot=True, interval=_SETTLE_MILLISECONDS)
        self._settling.timeout.connect(self._measure)

    def show_plots(self, plots: Sequence[Plot]) -> None:
        keys = [each.plot.key for each in self.rows]
        self.rows = [Row(plot) for plot in plots]
        if self._closable and keys != [each.key for each in plots]:
            self._offer_closing(plots)
        self._arrange()
        self._measure()

    def _offer_closing(self, plots: Sequence[Plot]) -> None:
        for each in self.close_buttons:
            if each.hasFocus():
                self.setFocus()
            each.hide()
            each.deleteLater()
        self.close_buttons, before = [], self.focusProxy() or self
        for plot in plots:
            name = f"Close the plot of {plot.title}"
            each = button("×", plain_tip(name), partial(self.closed.emit, plot.key), name)
            each.setParent(self)
            each.setAutoRaise(True)
            each.show()
            QWidget.setTabOrder(before, each)
            self.close_buttons.append(before := each)

    def show_setting(self, setting: Setting) -> None:
        if setting != self.setting:
            self.setting = setting
            self._settling.start()
            self.update()

    def _measure(self) -> None:
        span = self.setting.span
        for row in self.rows:
            if row.plot.measure and row.measured != span:
                row.measures, row.measured = row.plot.measure(span), span
                self.update(row.box)

    def _arrange(self) -> None:
        metrics, rows = self.fontMetrics(), self.rows
        line = metrics.height()
        widest = [
            each.widest_reading for row in rows for each in row.plot.curves if each.hue is not None
        ]
        numbers = max(map(metrics.horizontalAdvance, ["−0.005", *widest]))
        self.left = min(numbers, 6 * line) + 8
        self.room = max(self.width() - self.left - line - 6, 1)
        least = [row.fit(self.font(), self.left, self.room) for row in rows]
        self.setMinimumHeight(sum(least))
        spare, top = max(self.height() - sum(least), 0), 0
        for number, (row, height) in enumerate(zip(rows, least, strict=True)):
            height += (spare + number) // len(rows)
            row.place(QRect(0, top, self.width(), height))
            top += height
        for row, each in zip(rows, self.close_buttons, strict=False):
            each.setGeometry(self.width() - line - 4, row.box.top() + 1, line + 3, line + 3)
        self.move_cursor(self._clock)
        self.update()
        self.arranged.emit()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._arrange()

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.FontChange and "rows" in vars(self):
            self._arrange()

    def x_of(self, clock: float) -> float:
        start, end = self.setting.span
        return self.left + self.room * (clock - start) / (end - start)

    def clock_of(self, x: float) -> float:
        start, end = self.setting.span
        return start + (x - self.left) / self.room * (end - start)

    @property
    def cursor_clock(self) -> float:
        return self._clock

    def move_cursor(self, clock: float) -> None:
        """Only the cursor and the values that change are painted again."""
        start, end = self.setting.span
        x = round(self.x_of(clock)) if start <= clock <= end else -1
        before, self._clock, self._cursor_x = self._cursor_x, clock, x
        if x != before:
            for each in (before, x):
                self.update(each - 1, 0, 2, self.height())
        for row in self.rows:
            readings = [curve.reading(clock) for curve in row.plot.curves]
            if readings != row.readings:
                self.update(row.values_box)
            row.readings = readings

    def show_chosen(self, stretch: tuple[int, int] | None) -> None:
        """The stretch across that a drag is about to zoom to."""
        self._chosen = stretch
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        setting, ratio, region = self.setting, self.devicePixelRatioF(), QRegion(event.region())
        palette = setting.palette
        with QPainter(self) as painter:
            painter.setPen(qcolour(palette.ink))
            if not self.rows:
                painter.fillRect(self.rect(), qcolour(palette.background))
                painter.drawText(
                    self.rect(), Qt.AlignmentFlag.AlignCenter, _NO_PLOTS * self._closable
                )
            accent = qcolour(palette.accent)
            for row in self.rows:
                if not region.intersects(row.box):
                    continue
                painter.drawPixmap(0, row.box.top(), row.picture(setting, ratio))
                if row.plot.frequency_unit:
                    continue
                if self._cursor_x >= 0:
                    painter.fillRect(
                        self._cursor_x - 1, row.area.top(), 2, row.area.height(), accent
                    )
                for box, text in zip(row.values, row.readings, strict=True):
                    painter.drawText(box, _RIGHT, text)
            if self._chosen:
                left, right = sorted(self._chosen)
                painter.fillRect(
                    left, 0, right - left, self.height(), qcolour(palette.accent, 0.18)
                )
