"""Log mode's controls while a live source is connected."""

from pathlib import Path

from orientviz.document.modes.log.plots.attitude import ATTITUDE_PLOTS, Subject
from orientviz.document.modes.log.plots.plot import Plot
from orientviz.document.modes.log.state import PLOTS
from orientviz.document.state import Document
from orientviz.errors import OrientvizError, sentence
from orientviz.render.lettering import qcolour
from orientviz.tracks.live.feed import Feed
from orientviz.ui import messages
from orientviz.ui.bound import BoundWidget
from orientviz.ui.model import Model
from orientviz.ui.modes.log.live.driving import Live
from orientviz.ui.modes.log.plots.rows import Setting
from orientviz.ui.modes.log.plots.stack import PlotStack
from orientviz.ui.theme import Role, scene_palette, tint, tone
from orientviz.ui.widgets.controls import (
    Choice,
    Steady,
    button,
    check_box,
    column,
    described,
    plain_label,
    play_button,
    row,
    with_even_digits,
)
from orientviz.ui.widgets.icons import set_icon
from orientviz.ui.widgets.scale_slider import ScaleSlider

_LEAST_SPAN = 5.0  # seconds


class LiveControls(BoundWidget):
    def __init__(self, model: Model, live: Live) -> None:
        super().__init__(model)
        self._live = live
        self._plotted: tuple[object, list[Plot]] = None, []
        self.pause = play_button(
            "Pause the view, or go back to the newest sample", live.toggle_pause, "Pause or resume"
        )
        self.slider = described(ScaleSlider(0.001, 0.1, 1.0, 0), "History", "Pause and scrub back")
        self.slider.moved.connect(
            lambda share: live.scrub(share * live.timeline.end if live.timeline else 0)
        )
        self.zero = check_box("Zero", "Show attitudes relative to the newest one", live.set_zero)
        self.record = button("Record…", "Write every sample to a CSV file", self._toggle_recording)
        self.which = Choice(
            "Plot",
            "What to plot",
            {PLOTS[name]: name for name in ATTITUDE_PLOTS},
            lambda _: self._show_feed(),
        )
        self.leave = button("Disconnect", "Stop reading, and keep the attitude", live.stop)
        self.status = with_even_digits(plain_label())
        self.plots = PlotStack(live=True)
        self.plots.scrubbed.connect(live.scrub)
        layout = column(self, 3, (8, 5, 8, 0))
        layout.addLayout(
            row(self.pause, self.slider, self.which, self.zero, self.record, self.leave)
        )
        layout.addWidget(Steady(self.status, 2))
        layout.addWidget(self.plots, 1)
        live.ticked.connect(self._show_feed)

    def _toggle_recording(self) -> None:
        feed = self._live.feed
        if feed and feed.recording:
            feed.stop_recording()
        elif feed and (
            path := messages.path_to_save(self, "Record", Path.cwd() / "recording.csv", "CSV")
        ):
            try:
                feed.record(path, self.model.document.axes.name)
            except OrientvizError as error:
                messages.warn(self, "Not recording", error)
        self._show_feed()

    def show_document(self, document: Document) -> None:
        """The feed's own tick redraws this, less often than the view."""

    def _show_feed(self) -> None:
        live, document = self._live, self.model.document
        if live.feed is None or not self.isVisible():
            return
        text, troubled = _status(live.feed, document.axes.name)
        self.status.setText(text)
        tint(self.status, Role.WindowText, tone("error" if troubled else "quiet"))
        set_icon(self.pause, "pause" if live.paused_at is None else "play")
        self.zero.setChecked(live.feed.zero is not None)
        self.record.setText("Stop recording" if live.feed.recording else "Record…")
        if (timeline := live.timeline) is None:
            self.plots.show_plots([], Setting(palette=scene_palette()), 0)
            return
        look = timeline, self.which.value(), document.euler_form, document.view.degrees
        if look != self._plotted[0]:
            self._plotted = look, ATTITUDE_PLOTS[self.which.value()](Subject(document, timeline))
        at = timeline.end if live.paused_at is None else live.paused_at
        self.slider.show_value(at / (timeline.end or 1), 0, 1, qcolour(scene_palette().accent))
        setting = Setting(span=(0.0, max(timeline.end, _LEAST_SPAN)), palette=scene_palette())
        self.plots.show_plots(self._plotted[1], setting, at)


def _status(feed: Feed, axes: str) -> tuple[str, bool]:
    decoder = feed.decoder
    trouble = feed.link.trouble or feed.recording_failed
    if not feed.count:
        flow = "waiting for the first attitude"
    elif feed.stale:
        flow = f"STALE: nothing for {feed.silence:.0f} s"
    else:
        flow = f"{feed.rate:.0f} Hz" if feed.rate >= 10 else f"{feed.rate:.1f} Hz"
    reading = decoder.sender or (f"read as {decoder.text.form.name}" if decoder.text.form else "")
    parts = [
        feed.link.name,
        flow,
        trouble,
        reading,
        f"drawn in {axes} axes",
        f"{feed.count:,} samples",
        f"{decoder.unreadable:,} unreadable",
    ]
    text = "  ·  ".join(filter(None, parts))
    if decoder.text.complaint and not decoder.is_mavlink and (feed.stale or not feed.count):
        text += f"\nLast refusal: {sentence(decoder.text.complaint)}"
    return text, bool(trouble) or (feed.stale and bool(feed.count or decoder.unreadable))
