"""Log mode's layout: the view and the lists beside the plots, above the transport."""

from functools import cached_property
from typing import TYPE_CHECKING

from PySide6.QtCore import QByteArray, QSize, Qt
from PySide6.QtGui import QKeySequence, QShortcut
from PySide6.QtWidgets import QGridLayout, QSplitter, QTabWidget, QWidget

from orientviz.document.modes.log.edits import span_within, with_view
from orientviz.document.modes.log.path.route import has_path
from orientviz.document.modes.log.plots import TimeAxis, attitude, keys, plots_of
from orientviz.document.modes.log.plots.plot import Plot
from orientviz.document.modes.log.state import (
    PATH_CAMERAS,
    LogView,
    is_live,
    log_data,
    log_in,
    moment_in,
)
from orientviz.document.state import Document
from orientviz.tracks.findings.finding import Finding
from orientviz.tracks.loaded import LoadedLog
from orientviz.ui.bound import BoundWidget
from orientviz.ui.model import Model
from orientviz.ui.modes.log.bars import FileBar, TrackBar
from orientviz.ui.modes.log.files import LogFiles
from orientviz.ui.modes.log.horizon import Horizon
from orientviz.ui.modes.log.lists.channels import ChannelsList
from orientviz.ui.modes.log.lists.events import EventsList
from orientviz.ui.modes.log.lists.findings import FindingsList
from orientviz.ui.modes.log.plots.rows import Setting
from orientviz.ui.modes.log.plots.stack import PlotStack
from orientviz.ui.modes.log.plots.strips import Mark, marks_of
from orientviz.ui.modes.log.readout import Readout
from orientviz.ui.modes.log.transport import LogTransport
from orientviz.ui.theme import is_dark, scene_palette
from orientviz.ui.widgets.controls import Choice, column, described, row

if TYPE_CHECKING:
    from orientviz.ui.modes.log.live.controls import LiveControls

_ACROSS, _DOWN = [3900, 6100], [5500, 4500]  # the shares of the two splitters' parts
_PRESENTED = [5000, 5000], [7800, 2200]
_LIVE_LINES = 25
_TABS = {
    "Findings": "The story of the log, and what stands out in it",
    "Events": "Flight modes, arming, errors and messages",
    "Channels": "Every other number in the log, to plot (Ctrl+F)",
}


def _split(way: Qt.Orientation, shares: list[int], *parts: QWidget) -> QSplitter:
    splitter = QSplitter(way, childrenCollapsible=False, handleWidth=6)
    for part in parts:
        splitter.addWidget(part)
    splitter.setSizes(shares)
    return splitter


class LogControls(BoundWidget):
    def __init__(self, model: Model, files: LogFiles) -> None:
        super().__init__(model)
        self._files, self._followed = files, moment_in(model.document)
        self._forget()
        self.transport = LogTransport(model)
        self.track_bar = TrackBar(model, files, self._find_channel)
        self.file_bar = FileBar(model, files)
        self.plots = PlotStack()
        self.plots.scrubbed.connect(self.transport.go_to_clock)
        self.plots.spanned.connect(self._set_span)
        self.plots.canvas.closed.connect(self._close_plot)
        stacked = column(right := QWidget(), 3, (0, 0, 0, 0))
        for part in (self.track_bar, self.plots, self.file_bar):
            stacked.addWidget(part, part is self.plots)
        left = _split(Qt.Orientation.Vertical, _DOWN, self._make_view(), self._make_lists())
        self._splitters = _split(Qt.Orientation.Horizontal, _ACROSS, left, right), left
        self._own_sizes: list[QByteArray] = []  # while presenting
        layout = column(body := QWidget(), 2, (4, 0, 6, 0))
        layout.addWidget(self._splitters[0], 1)
        layout.addWidget(self.transport)
        self._body, self._layout = body, column(self, 0, (0, 0, 0, 0))
        self._layout.addWidget(body)
        body.hide()
        QShortcut(QKeySequence.StandardKey.Find, self.plots).activated.connect(self._find_channel)
        model.changed.connect(self._let_go)

    def _make_view(self) -> QWidget:
        self.readout, self.horizon = Readout(), Horizon()
        self.horizon.setFixedSize(*[self.readout.sizeHint().height() + 6] * 2)
        cameras = {f"Path: {title.lower()}": name for name, title in PATH_CAMERAS.items()}
        self.path = Choice(
            "Attitude or path",
            "The attitude alone, or the vehicle along its path, from one of several cameras",
            {"Attitude": None} | cameras,
            lambda path: self.model.edit("change view", with_view(self.model.document, path=path)),
        )
        self._view_room = QGridLayout(view := QWidget())
        self._view_room.setContentsMargins(0, 0, 0, 0)
        self._view_room.setSpacing(2)
        self._view_room.setRowStretch(0, 1)
        corner = Qt.AlignmentFlag.AlignTop | Qt.AlignmentFlag.AlignLeft
        self._view_room.addWidget(self.path, 0, 0, corner)
        below = row(self.readout, margins=(4, 0, 0, 0))
        below.addWidget(self.horizon, 0, Qt.AlignmentFlag.AlignRight)
        self._view_room.addLayout(below, 1, 0)
        return view

    def _make_lists(self) -> QWidget:
        self.findings = FindingsList(self._show_finding, self._go_to_steepest)
        self.events = EventsList(self._go_to_event)
        self.channels = ChannelsList(self._files.show_plots)
        self.tabs = QTabWidget(documentMode=True)
        described(self.tabs.tabBar(), "Lists", "Findings, events or channels").setDrawBase(False)
        pages = self.findings, self.events, self.channels
        for page, (title, tip) in zip(pages, _TABS.items(), strict=True):
            self.tabs.setTabToolTip(self.tabs.addTab(page, title), tip)
        return self.tabs

    @cached_property
    def live(self) -> "LiveControls":
        from orientviz.ui.modes.log.live.controls import LiveControls

        controls = LiveControls(self.model, self._files.live)
        self._layout.addWidget(controls)
        return controls

    @property
    def tall(self) -> bool:
        return log_data(self.model.document) is not None or is_live(self.model.document)

    def sizeHint(self) -> QSize:
        return QSize(600, _LIVE_LINES * self.fontMetrics().height() * self.tall)

    def shape(self, document: Document) -> tuple[bool, bool]:
        return log_data(document) is not None, is_live(document)

    def take_view(self, view: QWidget) -> bool:
        if log_data(self.model.document) is None:
            return is_live(self.model.document) and self.live.take_view(view)
        if self._view_room.indexOf(view) < 0:
            self._view_room.addWidget(view, 0, 0)
            self.path.raise_()
            QWidget.setTabOrder(self.path, view)
        return True

    def present(self, presenting: bool) -> None:
        """The picture then has the angles in its caption."""
        for each in (self.readout, self.file_bar):
            each.setVisible(not presenting)
        if presenting and not self._own_sizes:
            self._own_sizes = [each.saveState() for each in self._splitters]
            for splitter, shares in zip(self._splitters, _PRESENTED, strict=True):
                splitter.setSizes(shares)
        elif not presenting:
            for splitter, sizes in zip(self._splitters, self._own_sizes, strict=False):
                splitter.restoreState(sizes)
            self._own_sizes = []

    def _forget(self) -> None:
        self._listed: tuple[LoadedLog, bool] | None = None
        self._plotted: tuple[object, list[Plot]] = None, []
        self._marks: list[Mark] = []
        self._setting = Setting()

    def _let_go(self) -> None:
        """Of a closed log, which may be gigabytes, even while out of sight."""
        if self._listed and log_data(self.model.document) is None:
            self._forget()
            self.transport.show_document(self.model.document)
            self.plots.show_plots([], self._setting, 0.0)
            for each in (self.findings, self.events, self.channels):
                each.show_log(None)

    def _find_channel(self) -> None:
        self.tabs.setCurrentWidget(self.channels)
        self.channels.search.setFocus()
        self.channels.search.selectAll()

    def _close_plot(self, key: str) -> None:
        log = log_in(self.model.document)
        assert log
        plots = keys.without(log.plots, key)
        self.model.edit(
            "close a plot", with_view(self.model.document, plots=plots, before_finding=None)
        )

    def _set_span(self, start: float, end: float) -> None:
        assert self._listed
        self.model.look(span=span_within(self._listed[0].timeline, start, end))

    def _show_finding(self, finding: Finding) -> None:
        self.transport.pause()
        self._files.show_finding(finding)

    def _go_to_event(self, clock: float) -> None:
        self.transport.pause()
        self.transport.go_to_clock(clock)

    def _go_to_steepest(self) -> str:
        assert self._listed
        document, data = self.model.document, self._listed[0]
        tilts = attitude.tilts(attitude.Subject(document, data.timeline, data)).values[0]
        self.transport.pause()
        self.transport.go_to(int(tilts.argmax()))
        return f"The steepest tilt is {document.angle_text(float(tilts.max()))} from level"

    def show_document(self, document: Document) -> None:
        log, data = log_in(document), log_data(document)
        self._body.setVisible(data is not None)
        if is_live(document) or "live" in vars(self):
            self.live.setVisible(is_live(document))
        if log is None or data is None:
            return
        moment, axes, view = moment_in(document), document.axes, document.view
        if self._listed != (data, is_dark()):
            self._followed = moment
            self._list(data)
        clock, moved = data.timeline.clock_at(moment.position), self._followed != moment
        start, end = span = view.span or (0.0, data.timeline.end or 1.0)
        self._followed = moment
        if view.span and moved and not start - 1e-9 <= clock <= end + 1e-9:
            self._set_span(clock - 0.3 * (end - start), clock + 0.7 * (end - start))
            if self.model.document is not document:
                return
        forms = document.euler_form, document.quaternion_form, view.degrees, axes
        if (look := (data, log.plots, log.unwrapped, forms)) != self._plotted[0]:
            self._plotted = look, plots_of(document)
            self.channels.show_plotted(log.plots)
        self._show_span(log, span, whole=view.span is None)
        self.plots.show_plots(self._plotted[1], self._setting, clock, self._marks)
        if log.path != self.path.value():
            self.path.show_value(log.path)
        self.readout.show_document(document)
        self.horizon.show_up(
            axes.body_basis @ (axes.up @ document.orientation.rotation.as_matrix())
        )

    def _show_span(self, log: LogView, span: tuple[float, float], *, whole: bool) -> None:
        assert log.data
        self.track_bar.whole_button.setEnabled(not whole or log.before_finding is not None)
        setting = self._setting
        if (span, whole) != (
            setting.span,
            setting.whole,
        ) or self._marks is not self.transport.slider.marks:
            self._setting = Setting(setting.axis, span, setting.palette, whole)
            everything = Setting(setting.axis, (0.0, log.data.timeline.end or 1.0), setting.palette)
            self.transport.slider.show_log(everything, self._marks, None if whole else span)
            self.transport.show_document(self.model.document)

    def _list(self, data: LoadedLog) -> None:
        before, self._listed = self._listed and self._listed[0], (data, is_dark())
        self._setting, self._marks = (
            Setting(TimeAxis.of(data), palette=scene_palette()),
            marks_of(data),
        )
        self.track_bar.show_log(data)
        self.file_bar.show_log(data)
        self.findings.show_log(data)
        self.path.setVisible(has_path(data.timeline))
        if not before or before.flight is not data.flight:
            self.events.show_log(data)
            self.channels.show_log(data)
        if not before or before.file is not data.file or (data.second and data.second.comparison):
            self.tabs.setCurrentWidget(self.findings)
