"""Driving the document from a live feed."""

import time
from dataclasses import replace
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject, QTimer, Signal

from orientviz.document.modes.log.moment import Moment
from orientviz.document.modes.log.state import LogSection, is_live, log_in, moment_in
from orientviz.frames.axes import NED_FRD
from orientviz.notation.entry import Entry
from orientviz.notation.forms import FORMS
from orientviz.rotation import Rotation
from orientviz.tracks.timeline import Timeline
from orientviz.ui.model import Model

if TYPE_CHECKING:
    from orientviz.tracks.live.feed import Feed

_POLL_MILLISECONDS, _PLOT_SECONDS = 25, 0.2


class Live(QObject):
    """Polls on the interface thread, and takes all that is waiting, so no backlog builds up."""

    ticked = Signal()  # a few times a second: the plots and the figures are due

    def __init__(self, model: Model, parent: QObject) -> None:
        super().__init__(parent)
        self._model = model
        self.feed: Feed | None = None
        self.timeline: Timeline | None = None
        self.paused_at: float | None = None  # on the timeline's clock
        self._plotted, self._plotted_count = 0.0, 0
        self._timer = QTimer(self, interval=_POLL_MILLISECONDS)
        self._timer.timeout.connect(self._poll)
        model.changed.connect(self._follow_document)

    def start(self, feed: "Feed") -> None:
        self.stop()
        now, waiting = self._model.document, Moment(caption="no sample yet: this is not a reading")
        level = now.orientation.with_angles((0.0, 0.0, 0.0))
        self._model.edit(
            "connect",
            now.oriented(level)
            .with_section(LogSection(live=True, moment=waiting))
            .viewed(mode="log"),
        )
        self.feed, self.timeline, self.paused_at, self._plotted_count = feed, None, None, 0
        self._timer.start()
        self.ticked.emit()

    def stop(self) -> None:
        feed, self.feed = self.feed, None
        self._timer.stop()
        if feed:
            feed.close()
        if is_live(self._model.document):
            now = self._model.document
            moment = moment_in(now) if log_in(now) else Moment()
            self._model.show(LogSection.changed(now, live=False, moment=moment))

    def _follow_document(self) -> None:
        """Opening a log or a scene, or undoing the connection, ends it."""
        document = self._model.document
        if self.feed and (not is_live(document) or log_in(document)):
            self.stop()

    def _poll(self) -> None:
        assert self.feed
        feed, was_mavlink = self.feed, self.feed.decoder.is_mavlink
        fresh = feed.poll()
        if feed.time_is_up:
            feed.close()
        if feed.decoder.is_mavlink and not was_mavlink:
            self._model.show(replace(self._model.document, axes=NED_FRD))
        if fresh and self.paused_at is None:
            self._show(feed.newest, "live")
        if time.monotonic() - self._plotted > _PLOT_SECONDS:
            if self.paused_at is None and feed.count != self._plotted_count:
                self._snapshot()
            if self.paused_at is None and feed.count and feed.stale:
                self._show(feed.newest, "stale: this is the last sample")
            self._plotted = time.monotonic()
            self.ticked.emit()

    def _snapshot(self) -> None:
        assert self.feed
        self.timeline, self._plotted_count = (
            self.feed.timeline(self._model.document.axes.name),
            self.feed.count,
        )

    def _show(self, rotation: Rotation, caption: str) -> None:
        assert self.feed
        now = self._model.document
        orientation = now.orientation.entered(Entry.of(rotation, FORMS["quat:wxyz"]))
        moment = Moment(caption=caption + ", zeroed" * (self.feed.zero is not None))
        self._model.show(LogSection.changed(now.oriented(orientation), moment=moment))

    def scrub(self, clock: float) -> None:
        """Pauses. The history is held, while the feed and any recording go on."""
        if self.timeline:
            self.paused_at = min(max(clock, 0.0), self.timeline.end)
            position = self.timeline.position_at(self.paused_at)
            told = f"paused, {self.timeline.end - self.paused_at:.2f} s back"
            told += " (in a gap)" * bool(self.timeline.in_gap(position))
            self._show(self.timeline.rotation_at(position), told)
            self.ticked.emit()

    def toggle_pause(self) -> None:
        if self.paused_at is not None:
            self._resume()
        elif self.feed and self.feed.count:
            self._snapshot()
            self.scrub(float("inf"))

    def set_zero(self, on: bool) -> None:
        assert self.feed
        self.feed.set_zero(on)
        self._resume()

    def _resume(self) -> None:
        self.paused_at = None
        if self.feed and self.feed.count:
            self._snapshot()
            self._show(self.feed.newest, "live")
        self.ticked.emit()
