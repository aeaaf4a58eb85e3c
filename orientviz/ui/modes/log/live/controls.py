"""Log mode's controls while a live source is connected."""

from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QSplitter, QStackedWidget, QWidget

from orientviz.document.modes.log.plots import TimeAxis
from orientviz.document.modes.log.plots.attitude import ATTITUDE_PLOTS
from orientviz.document.modes.log.plots.plot import Plot
from orientviz.document.modes.log.state import PLOTS
from orientviz.document.state import Document
from orientviz.errors import OrientvizError, sentence
from orientviz.render.lettering import qcolour
from orientviz.tracks.live import telling
from orientviz.tracks.live.feed import Feed
from orientviz.ui import messages
from orientviz.ui.bound import BoundWidget
from orientviz.ui.model import Model
from orientviz.ui.modes.log.horizon import Horizon
from orientviz.ui.modes.log.live.driving import Live
from orientviz.ui.modes.log.live.lines import LinesPanel
from orientviz.ui.modes.log.live.plotting import LiveSubject
from orientviz.ui.modes.log.live.vehicle import ASK, ASK_TIP, REMEDIES, VehiclePanel
from orientviz.ui.modes.log.plots.rows import Setting
from orientviz.ui.modes.log.plots.stack import PlotStack
from orientviz.ui.modes.log.readout import Readout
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
    push_button,
    row,
    with_even_digits,
)
from orientviz.ui.widgets.icons import set_icon
from orientviz.ui.widgets.scale_slider import ScaleSlider

_LEAST_SPAN = 5.0  # seconds
_ACROSS = [3900, 6100]
_DOWN_FOR_LINES, _DOWN_FOR_VEHICLE = [5500, 4500], [7400, 2600]


class LiveControls(BoundWidget):
    def __init__(self, model: Model, live: Live) -> None:
        super().__init__(model)
        self._live = live
        self._feed: Feed | None = None
        self._plotted: tuple[object, list[Plot]] = None, []
        self.pause = play_button(
            "Pause the view, or go back to the newest sample", live.toggle_pause, "Pause or resume"
        )
        self.slider = described(ScaleSlider(0.001, 0.1, 1.0, 0), "History", "Pause and scrub back")
        self.slider.moved.connect(
            lambda share: live.scrub(share * live.timeline.end if live.timeline else 0)
        )
        across = QSplitter(Qt.Orientation.Horizontal, childrenCollapsible=False, handleWidth=6)
        across.addWidget(self._make_left())
        across.addWidget(self._make_right())
        across.setSizes(_ACROSS)
        layout = column(self, 2, (4, 2, 6, 0))
        layout.addWidget(across, 1)
        layout.addLayout(row(self.pause, self.slider))
        live.ticked.connect(self._show_feed)

    def _make_left(self) -> QWidget:
        self.readout, self.horizon = Readout(), Horizon()
        self.horizon.setFixedSize(*[self.readout.sizeHint().height() + 6] * 2)
        self._view = QWidget()
        self._view_room = column(self._view, 2, (0, 0, 0, 0))
        self._view_room.addLayout(row(self.readout, self.horizon, margins=(4, 0, 0, 0)))
        self.lines, self.vehicle = LinesPanel(self._live.begin_afresh), VehiclePanel(self._live)
        self._panel: QWidget | None = None  # the one of those two that applies
        self._panels = QWidget()
        layout = column(self._panels, 0, (4, 0, 0, 0))
        for each in (self.lines, self.vehicle):
            layout.addWidget(each)
        self._down = QSplitter(Qt.Orientation.Vertical, childrenCollapsible=False, handleWidth=6)
        self._down.addWidget(self._view)
        self._down.addWidget(self._panels)
        for part in self._view, self._panels:
            part.hide()
        return self._down

    def _make_right(self) -> QWidget:
        live = self._live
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
        self._pages = QStackedWidget()
        self._pages.addWidget(self._make_waiting())
        self._pages.addWidget(self.plots)
        layout = column(right := QWidget(), 3, (0, 0, 0, 0))
        layout.addLayout(row(self.which, self.zero, None, self.record, self.leave))
        layout.addWidget(self._pages, 1)
        layout.addWidget(Steady(self.status, 2))
        return right

    def _make_waiting(self) -> QWidget:
        """In place of the plots, it says why there is nothing to plot."""
        self.why, self.remedy = plain_label(), plain_label()
        font = self.why.font()
        font.setBold(True)
        self.why.setFont(font)
        for label in (self.why, self.remedy):
            label.setWordWrap(True)
            label.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.ask = push_button(ASK, ASK_TIP, self.vehicle.toggle_asking)
        page = QWidget(autoFillBackground=True)
        page.setBackgroundRole(Role.Base)
        layout = column(page, 12, (24, 8, 24, 8))
        layout.addStretch(1)
        layout.addWidget(self.why)
        layout.addWidget(self.remedy)
        layout.addLayout(row(None, self.ask, None))
        layout.addStretch(1)
        return page

    def take_view(self, view: QWidget) -> bool:
        if self._view_room.indexOf(view) < 0:
            self._view_room.insertWidget(0, view, 1)
        self._view.show()
        self._share_height()
        return True

    def _share_height(self) -> None:
        self._down.setSizes(_DOWN_FOR_LINES if self._panel is self.lines else _DOWN_FOR_VEHICLE)

    def _toggle_recording(self) -> None:
        feed = self._live.feed
        if feed and feed.recording:
            feed.stop_recording()
        elif feed and (
            path := messages.path_to_save(self, "Record", Path.cwd() / "recording.csv", "CSV")
        ):
            try:
                feed.record(path, self.model.document.axes.name if feed.has_samples else None)
            except OrientvizError as error:
                messages.warn(self, "Not recording", error)
        self._show_feed()

    def show_document(self, document: Document) -> None:
        """The feed's own tick redraws the rest, less often than the view."""
        if self._view.isVisible():
            axes, matrix = document.axes, document.orientation.rotation.as_matrix()
            self.readout.show_document(document)
            self.horizon.show_up(axes.body_basis @ (axes.up @ matrix))

    def _show_feed(self) -> None:
        live, document = self._live, self.model.document
        if (feed := live.feed) is None or not self.isVisible():
            return
        self._show_source(feed)
        text, troubled = _status(feed, document.axes.name)
        self.status.setText(text)
        tint(self.status, Role.WindowText, tone("error" if troubled else "quiet"))
        set_icon(self.pause, "pause" if live.paused_at is None else "play")
        for each in (self.pause, self.slider, self.zero, self.which):
            each.setEnabled(feed.has_samples)
        self.zero.setChecked(feed.zero is not None)
        self.record.setText("Stop recording" if feed.recording else "Record…")
        self.record.setEnabled(not feed.ended)
        self._pages.setCurrentIndex(live.timeline is not None)
        if (timeline := live.timeline) is None:
            self._show_waiting(feed)
            return
        look = timeline, self.which.value(), document.euler_form, document.view.degrees
        if look != self._plotted[0]:
            subject = LiveSubject(document, timeline, targets=live.targets)
            self._plotted = look, ATTITUDE_PLOTS[self.which.value()](subject)
        at = timeline.end if live.paused_at is None else live.paused_at
        self.slider.show_value(at / (timeline.end or 1), 0, 1, qcolour(scene_palette().accent))
        span = 0.0, max(timeline.end, _LEAST_SPAN)
        setting = Setting(TimeAxis(start=live.start_time), span, scene_palette())
        self.plots.show_plots(self._plotted[1], setting, at)

    def _show_source(self, feed: Feed) -> None:
        if feed is not self._feed:
            self._feed = feed
            self.vehicle.show_new_feed(feed)
        decoder = feed.decoder
        panel = self.vehicle if decoder.vehicles else self.lines if decoder.lines else None
        if panel is not self._panel:
            self._panel = panel
            for each in (self.lines, self.vehicle):
                each.setVisible(each is panel)
            self._panels.setVisible(panel is not None)
            self._share_height()
        if panel is self.lines:
            self.lines.show_reader(decoder.text)
        elif panel is self.vehicle:
            self.vehicle.show_feed(feed)

    def _show_waiting(self, feed: Feed) -> None:
        decoder = feed.decoder
        if decoder.lines and not (decoder.vehicles or decoder.is_garbled):
            # The panel of lines has the reader's own words, beside the controls that answer them.
            asks = "say how to read them, and press Apply" if decoder.text.asks else ""
            parts = ["lines are coming, but no attitude so far", asks]
        else:
            parts = telling.why_no_attitude(feed, REMEDIES).split("; ")
        self.why.setText(_as_sentence(parts[0]))
        self.remedy.setText("\n".join(f"{_as_sentence(each)}." for each in parts[1:] if each))
        could_answer = feed.sender or not (decoder.bytes or feed.link.whole_lines)
        can_ask = feed.link.two_way and not (feed.asking or feed.ended or feed.link.trouble)
        self.ask.setVisible(bool(could_answer and can_ask))


def _as_sentence(text: str) -> str:
    """A source is written as it is typed, even at the start."""
    return text if text.startswith(("udp:", "tcp:", "serial:")) else sentence(text)


def _status(feed: Feed, axes: str) -> tuple[str, bool]:
    decoder, recorder = feed.decoder, feed.recorder
    trouble = feed.recording_failed or ("" if feed.ended else feed.link.trouble)
    if feed.ended:
        flow = feed.link.trouble if feed.link.ended else f"stopped after {feed.seconds:g} s"
    elif not feed.has_samples:
        flow = "waiting for the first attitude"
    elif feed.stale:
        flow = f"STALE: nothing for {feed.silence:.0f} s"
    else:
        flow = f"{feed.rate:.0f} Hz" if feed.rate >= 10 else f"{feed.rate:.1f} Hz"
    unused = feed.has_samples and not decoder.vehicles and feed.is_meant_for_mavlink
    parts = [
        feed.link.name,
        flow,
        trouble,
        "this is text, so no vehicle is asked or chosen" * unused,
        f"drawn in {axes} axes",
        f"{feed.count:,} samples",
        f"{decoder.unreadable:,} unreadable",
        f"recording to {recorder.path.name}" if recorder and recorder.path else "",
    ]
    stale = feed.has_samples and feed.stale and not feed.ended
    return "  ·  ".join(filter(None, parts)), bool(trouble or stale or unused)
