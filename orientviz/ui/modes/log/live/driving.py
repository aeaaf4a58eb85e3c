"""Driving the document from a live feed."""

import time
from dataclasses import replace
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject, QTimer, Signal

from orientviz.document.modes.log.moment import Moment
from orientviz.document.modes.log.state import LogSection, is_live, log_in, moment_in
from orientviz.frames.axes import Axes
from orientviz.notation.entry import Entry
from orientviz.notation.forms import FORMS
from orientviz.rotation import Rotation
from orientviz.tracks.recording.vehicles import VEHICLES
from orientviz.tracks.timeline import Timeline
from orientviz.ui.model import Model

if TYPE_CHECKING:
    from orientviz.tracks.live.feed import Feed, Targets

_POLL_MILLISECONDS, _PLOT_SECONDS = 25, 0.2
_WAITING = Moment(caption="no sample yet: this is not a reading")


class Live(QObject):
    """Polls on the interface thread, and takes all that is waiting, so no backlog builds up."""

    ticked = Signal()  # a few times a second: the plots and the figures are due

    def __init__(self, model: Model, parent: QObject) -> None:
        super().__init__(parent)
        self._model = model
        self.feed: Feed | None = None
        self.timeline: Timeline | None = None
        self.targets: Targets | None = None  # for each of its samples
        self.start_time = 0.0  # of the timeline, in seconds since connecting
        self.paused_at: float | None = None  # on the timeline's clock
        self._plotted, self._plotted_count = 0.0, 0
        self._axes, self._vehicle = "", ""  # as the feed last gave them; the user may choose others
        self._timer = QTimer(self, interval=_POLL_MILLISECONDS)
        self._timer.timeout.connect(self._poll)
        model.changed.connect(self._follow_document)

    def start(self, feed: "Feed") -> None:
        self.stop()
        now = self._model.document
        level = now.orientation.with_angles((0.0, 0.0, 0.0))
        self._model.edit(
            "connect",
            now.oriented(level)
            .with_section(LogSection(live=True, moment=_WAITING))
            .viewed(mode="log"),
        )
        self.feed, self.timeline, self.paused_at, self._plotted_count = feed, None, None, 0
        self._axes = self._vehicle = ""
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
        feed, count = self.feed, self.feed.count
        feed.poll()
        if feed.time_is_up:
            feed.finish()
        if feed.ended:
            feed.stop_recording()
        self._adopt(feed)
        if not feed.has_samples and self.timeline:
            self._show_nothing()
        if feed.count != count and self.paused_at is None:
            self._show_newest()
        is_first = feed.has_samples and self.timeline is None
        if is_first or time.monotonic() - self._plotted > _PLOT_SECONDS:
            if self.paused_at is None and feed.has_samples:
                if feed.count != self._plotted_count:
                    self._snapshot()
                if feed.stale or feed.ended:
                    self._show_newest()
            self._plotted = time.monotonic()
            self.ticked.emit()

    def _adopt(self, feed: "Feed") -> None:
        """The axes and the vehicle that the source names, each when it changes."""
        document, sender = self._model.document, feed.sender
        if (axes := feed.known_axes) and axes != self._axes:
            self._axes, document = axes, replace(document, axes=Axes.named(axes))
        vehicle = (sender and sender.vehicle) or "sensor board" * feed.decoder.text.fused
        if vehicle != self._vehicle:
            self._vehicle = vehicle
            if vehicle in VEHICLES and document.vehicle != "own":
                document = replace(document, vehicle=VEHICLES[vehicle].drawn_as)
        if document is not self._model.document:
            self._model.show(document)

    def _snapshot(self) -> None:
        assert self.feed
        feed = self.feed
        self.timeline, self.targets = feed.timeline(self._model.document.axes.name), feed.targets()
        self.start_time, self._plotted_count = feed.start, feed.count

    def _show_nothing(self) -> None:
        self.timeline = self.paused_at = None
        now = self._model.document
        level = now.oriented(now.orientation.with_angles((0.0, 0.0, 0.0)))
        self._model.show(LogSection.changed(level, moment=_WAITING))

    def _show_newest(self) -> None:
        assert self.feed
        feed = self.feed
        state = "ended" if feed.ended else "stale" if feed.stale else ""
        caption = f"{state}: this is the last sample" if state else "live"
        mode = feed.sender.mode if feed.sender and not state else ""
        self._show(feed.newest, feed.newest_target, caption, mode)

    def _show(
        self, rotation: Rotation, target: Rotation | None, caption: str, mode: str = ""
    ) -> None:
        assert self.feed
        now, form = self._model.document, FORMS["quat:wxyz"]
        moment = Moment(caption=caption + ", zeroed" * (self.feed.zero is not None))
        if target is not None:
            moment = replace(moment, ghost=Entry.of(target, form), ghost_name="setpoint")
        now = now.oriented(now.orientation.entered(Entry.of(rotation, form)))
        self._model.show(LogSection.changed(now, moment=replace(moment, flight_mode=mode)))

    def scrub(self, clock: float) -> None:
        """Pauses. The history is held, while the feed and any recording go on."""
        if self.timeline:
            self.paused_at = min(max(clock, 0.0), self.timeline.end)
            position = self.timeline.position_at(self.paused_at)
            told = f"paused, {self.timeline.end - self.paused_at:.2f} s back"
            told += " (in a gap)" * bool(self.timeline.in_gap(position))
            targets, at = self.targets, int(position)
            target = targets.rotation[at] if targets and targets.known[at] else None
            self._show(self.timeline.rotation_at(position), target, told)
            self.ticked.emit()

    def toggle_pause(self) -> None:
        if self.paused_at is not None:
            self._resume()
        elif self.feed and self.feed.has_samples:
            self._snapshot()
            self.scrub(float("inf"))

    def set_zero(self, on: bool) -> None:
        assert self.feed
        self.feed.set_zero(on)
        self._resume()

    def set_asking(self, on: bool, rate: float | None) -> None:
        assert self.feed
        self.feed.asking = None
        if on:
            self.feed.ask(rate)
        self.ticked.emit()

    def choose(self, sender: tuple[int, int] | None) -> None:
        assert self.feed
        self.feed.choose(sender)
        self._resume()

    def begin_afresh(self) -> None:
        """The user has changed how the lines are read."""
        assert self.feed
        self.feed.begin_afresh()
        self._resume()

    def _resume(self) -> None:
        self.paused_at = None
        if self.feed and self.feed.has_samples:
            self._snapshot()
            self._show_newest()
        elif self.feed:
            self._show_nothing()
        self.ticked.emit()
