"""The rows of controls above and below the plots."""

from collections.abc import Callable
from functools import partial
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QMenu, QWidget

from orientviz.document.modes.log.edits import with_view
from orientviz.document.modes.log.plots import keys
from orientviz.document.modes.log.state import PLOTS, LogView, log_in
from orientviz.errors import sentence
from orientviz.notation.forms import FORMS, Form
from orientviz.tracks.loaded import LoadedLog, shortened_name
from orientviz.ui import messages
from orientviz.ui.model import Model
from orientviz.ui.modes.log.comparing import offer_comparisons
from orientviz.ui.modes.log.files import LogFiles
from orientviz.ui.rich_text import plain_tip
from orientviz.ui.theme import Role, tint, tone
from orientviz.ui.widgets.controls import Choice, Steady, button, menu_button, plain_label, row

_LONGEST_NAME = 50
_SWITCHES = {
    "unwrapped": "Unwrap the angles",
    "trail": "Trail of the nose",
    "arrows": "Angular velocity and gravity",
}
_CLOCKS = {
    "track": "Time from the track's first sample",
    "log": "Time as the plots show it",
    "file": "Keep the file's own stamps",
}


def _open_log(model: Model) -> tuple[LogView, LoadedLog]:
    log = log_in(model.document)
    assert log and log.data
    return log, log.data


def _ticked(menu: QMenu, text: str, act: Callable[[], object], *, checked: bool) -> None:
    action = menu.addAction(text, act)
    action.setCheckable(True)
    action.setChecked(checked)


class TrackBar(QWidget):
    """What is plotted."""

    def __init__(self, model: Model, files: LogFiles, find_channel: Callable[[], object]) -> None:
        super().__init__()
        self._model, self._files, self._find_channel = model, files, find_channel
        self.track = Choice(
            "Track", "Which of the log's attitudes is shown", {}, files.choose_track
        )
        self.ghost = Choice(
            "Ghost",
            "A second track, dashed in the plots and see-through in the view",
            {},
            self._choose_ghost,
        )
        self.stage = Choice(
            "Before or after",
            "The second track as its log has it, or with the fit applied",
            {"before the fit": "before", "after the fit": "after"},
            lambda compared: files.choose_second(_open_log(model)[0].second, compared),
        )
        for each in (self.track, self.ghost):  # they give way when the panels are unfolded
            each.setMinimumWidth(4 * self.fontMetrics().height())
        self.compare_button = menu_button(
            "Compare",
            "The error against another track over the span shown, and its delay and mounting",
            partial(offer_comparisons, model, files),
        )
        self.plots_button = menu_button(
            "Plots", "Which plots are shown, and how", self._offer_plots
        )
        self.whole_button = button(
            "Whole log",
            "Zoom out, and go back to the plots that were there before a finding was chosen",
            files.show_whole_log,
        )
        choices = plain_label("Track"), self.track, plain_label(" Ghost"), self.ghost, self.stage
        self.setLayout(
            row(*choices, self.compare_button, None, self.plots_button, self.whole_button)
        )

    def show_log(self, data: LoadedLog) -> None:
        names, second = {name[:_LONGEST_NAME]: name for name in data.file.names}, data.second
        self.track.set_options(names)
        self.track.show_value(data.timeline.track.name)
        self.ghost.set_options({"None": None} | names)
        name = second.timeline.track.name if second else None
        if second and second.file.path != data.file.path:
            name = f"{second.file.path.name}: {name}"
        self.ghost.show_value(name, shortened_name(second.names[1]) if second else "")
        for each in (self.track, self.ghost):
            each.view().setMinimumWidth(each.sizeHint().width())
        self.stage.setVisible(bool(second and second.comparison and second.comparison.fit))
        self.stage.show_value("after" if second and second.aligned else "before")

    def _offer_plots(self, menu: QMenu) -> None:
        log, data = _open_log(self._model)
        for name, title in PLOTS.items():
            if keys.is_available(data, name):
                act = partial(self._files.show_plots, keys.toggled(log.plots, name))
                _ticked(menu, title, act, checked=name in log.plots)
        if data.flight.recording.contents.channels:
            menu.addAction("Find a channel\tCtrl+F", self._find_channel)
        menu.addSeparator()
        for field, text in _SWITCHES.items():
            on = getattr(log, field)
            _ticked(menu, text, partial(self._set, **{field: not on}), checked=on)

    def _set(self, **changes: Any) -> None:
        self._model.edit("change plots", with_view(self._model.document, **changes))

    def _choose_ghost(self, name: str | None) -> None:
        log, data = _open_log(self._model)
        if name is None:
            self._files.choose_second(None)
        elif name in data.file.names:  # the other file's track, if listed, is already shown
            self._files.choose_second(log.main.for_track(name))


def _account_of(data: LoadedLog) -> list[str]:
    """What a user could not guess comes first, since only two lines of it are in sight."""
    track, routine = data.timeline.track, ("columns ", "fields ", "time from ", "it agrees ")
    notes = sorted(track.notes, key=lambda note: (note.startswith(routine), "assumed" in note))
    opening = f"{data.file.path.name}: {data.file.source.format}, {len(track):,} samples"
    return [f"{opening} as {track.form}.", *(f"{sentence(note)}." for note in notes)]


class FileBar(QWidget):
    """How the file was read, and writing part of it out."""

    def __init__(self, model: Model, files: LogFiles) -> None:
        super().__init__()
        self._model, self._files, self._clock = model, files, "track"
        self.reading = plain_label()
        self.reading.setAlignment(Qt.AlignmentFlag.AlignTop)
        self.notes_button = button(
            "Notes…", "All that was read, settled and assumed", self._show_notes
        )
        self.reading_button = button(
            "Columns…", "Change how this table is read", files.change_reading
        )
        self.csv_button = menu_button(
            "CSV",
            "Export the span that the plots show: the attitude in any form, or channels",
            self._offer_forms,
        )
        layout = row(
            Steady(self.reading, 2), self.notes_button, self.reading_button, self.csv_button
        )
        layout.setStretch(0, 1)
        self.setLayout(layout)

    def show_log(self, data: LoadedLog) -> None:
        self.reading_button.setVisible(data.file.source.preview is not None)
        self.reading.setText(text := " ".join(_account_of(data)))
        self.reading.setToolTip(plain_tip(text))
        tint(
            self.reading,
            Role.WindowText,
            tone("caution" if data.timeline.track.skipped else "quiet"),
        )

    def _show_notes(self) -> None:
        account = _account_of(_open_log(self._model)[1])
        messages.tell(self, "How the log was read", "\n\n".join(account))

    def _offer_forms(self, menu: QMenu) -> None:
        document, (log, data) = self._model.document, _open_log(self._model)
        clock = self._clock if data.flight.timed else "track"

        def offer(into: QMenu, form: Form) -> None:
            form = form if form.system else form.in_unit(document.view.degrees)
            into.addAction(form.name, partial(self._files.export_csv, form, clock))

        menu.addAction(
            "Of the span shown:" if document.view.span else "Of the whole log:"
        ).setEnabled(False)
        for form in (
            document.euler_form,
            document.quaternion_form,
            document.axis_form,
            document.matrix_form,
        ):
            offer(menu, form)
        menu.addSeparator()
        groups: dict[str, QMenu] = {}
        for form in FORMS.values():
            title = (
                "Systems" if form.system else "Euler angles" if form.convention else "Other forms"
            )
            if title not in groups:
                groups[title] = menu.addMenu(title)
                menu.aboutToShow.connect(groups[title].deleteLater)
            offer(groups[title], form)
        menu.addSeparator()
        names = keys.plotted_channels(data, log.plots)
        act = partial(self._files.export_channels, names, clock)
        menu.addAction("The plotted channels, as logged", act).setEnabled(bool(names))
        if data.second and data.second.comparison:
            menu.addAction("The error, over the span that was compared", self._files.export_error)
        menu.addSeparator()
        for name, text in _CLOCKS.items() if data.flight.timed else ():
            _ticked(menu, text, partial(self._choose_clock, name), checked=name == clock)

    def _choose_clock(self, name: str) -> None:
        self._clock = name
        self._model.noticed.emit(f"{_CLOCKS[name]}: now choose under CSV what to export")
