"""Playing, stepping and scrubbing through a log."""

import math
import time

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QHideEvent, QKeySequence, QShortcut

from orientviz.document.modes.log.edits import at_position
from orientviz.document.modes.log.state import log_data, log_in, moment_in
from orientviz.document.state import Document
from orientviz.tracks.timeline import Timeline
from orientviz.ui.bound import BoundWidget
from orientviz.ui.model import Model
from orientviz.ui.modes.log.plots.timeline import TimelineSlider
from orientviz.ui.widgets.controls import Choice, button, check_box, described, play_button, row
from orientviz.ui.widgets.icons import set_icon

SPEEDS = (0.1, 0.25, 0.5, 1.0, 2.0, 5.0, 10.0, 50.0)
_UNTIMED_SAMPLES_PER_SECOND = 30


class LogTransport(BoundWidget):
    def __init__(self, model: Model) -> None:
        super().__init__(model)
        self._ticking = QTimer(self, interval=15, timerType=Qt.TimerType.PreciseTimer)
        self._ticking.timeout.connect(self._tick)
        self._last_tick = 0.0
        self.back = button("", "Back one sample (,)", lambda: self.step(-1), "Previous sample")
        self.play = play_button("Play or pause", self.toggle)
        self.forward = button("", "On one sample (.)", lambda: self.step(1), "Next sample")
        tip = "The whole log, with its modes. Point at a mark to read it, and click it to go there."
        self.slider = described(TimelineSlider(), "Timeline", tip)
        self.slider.moved.connect(self.go_to_clock)
        self.speed = Choice(
            "Speed", "How fast it plays ([ and ])", {f"{s:g}×": s for s in SPEEDS}, lambda _: None
        )
        self.speed.show_value(1.0)
        self.loop = check_box(
            "Loop", "Play the span that the plots show over and over", lambda _: None
        )
        keys = {
            ",": lambda: self.step(-1), ".": lambda: self.step(1),
            "Home": lambda: self.go_to(0), "End": lambda: self.go_to(math.inf),
            "[": lambda: self._change_speed(-1), "]": lambda: self._change_speed(1),
        }  # fmt: skip
        for key, act in keys.items():
            QShortcut(QKeySequence(key), self).activated.connect(act)
        self.setLayout(row(self.back, self.play, self.forward, self.slider, self.speed, self.loop))

    @property
    def _timeline(self) -> Timeline:
        log = log_in(self.model.document)
        assert log and log.data
        return log.data.timeline

    @property
    def playing(self) -> bool:
        return self._ticking.isActive()

    def go_to(self, position: float) -> None:
        self.model.show(at_position(self.model.document, position))

    def go_to_clock(self, clock: float) -> None:
        self.go_to(float(self._timeline.position_at(clock)))

    def step(self, direction: int) -> None:
        self.pause()
        position = moment_in(self.model.document).position
        self.go_to(math.floor(position) + 1 if direction > 0 else math.ceil(position) - 1)

    def _change_speed(self, direction: int) -> None:
        self.speed.setCurrentIndex(
            min(max(self.speed.currentIndex() + direction, 0), len(SPEEDS) - 1)
        )

    def pause(self) -> None:
        self._ticking.stop()
        self.refresh()

    def toggle(self) -> None:
        if self.playing:
            self.pause()
            return
        if moment_in(self.model.document).position >= self._timeline.last:
            self.go_to(0)
        self._last_tick = time.monotonic()
        self._ticking.start()
        self.refresh()

    def _tick(self) -> None:
        """By the wall clock, so that a slow machine drops frames and keeps time."""
        document, timeline, now = self.model.document, self._timeline, time.monotonic()
        rate = self.speed.value() * (
            _UNTIMED_SAMPLES_PER_SECOND if timeline.track.stamps_ns is None else 1
        )
        clock = timeline.clock_at(moment_in(document).position) + rate * (now - self._last_tick)
        self._last_tick = now
        start, end = (self.loop.isChecked() and document.view.span) or (0.0, timeline.end)
        if clock >= end and not self.loop.isChecked():
            self._ticking.stop()
        self.go_to_clock(start if self.loop.isChecked() and not start <= clock <= end else clock)
        if not self.playing:
            self.refresh()

    def hideEvent(self, event: QHideEvent) -> None:
        self._ticking.stop()

    def show_document(self, document: Document) -> None:
        data = log_data(document)
        if data is None:
            self._ticking.stop()
            return
        self.slider.show_time(data.timeline.clock_at(moment_in(document).position))
        for control, name in (
            (self.back, "previous"),
            (self.play, "pause" if self.playing else "play"),
            (self.forward, "next"),
        ):
            set_icon(control, name)
