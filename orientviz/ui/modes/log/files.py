"""Reading logs into the window, asking how where a table does not say, and exporting them."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from PySide6.QtCore import QObject
from PySide6.QtWidgets import QWidget

from orientviz.document.modes.log.edits import with_view
from orientviz.document.modes.log.evidence import showing_finding, showing_whole_log
from orientviz.document.modes.log.opening import with_its_log, with_log, with_second
from orientviz.document.modes.log.plots import keys, plots_of
from orientviz.document.modes.log.state import LogSection, TrackRef, comparison_in, log_data, log_in
from orientviz.document.state import Document
from orientviz.errors import OrientvizError, sentence
from orientviz.notation.forms import Form
from orientviz.render.surface import Surface
from orientviz.tracks.comparison.table import error_blocks
from orientviz.tracks.export import channel_blocks, csv_blocks, write_csv
from orientviz.tracks.findings.finding import Finding
from orientviz.tracks.source import NeedsOptions, Options, Preview, Progress
from orientviz.ui import messages
from orientviz.ui.background import Background
from orientviz.ui.model import Model
from orientviz.ui.modes.log.live.driving import Live


class LogFiles(QObject):
    def __init__(self, window: QWidget, model: Model, surface: Surface) -> None:
        super().__init__(window)
        self._window, self._model, self._surface = window, model, surface
        self.background = Background(window)
        self.live = Live(model, self)

    def open(self, path: Path, options: Options, then: Callable[[Document], object]) -> None:
        """Nothing changes until it has been read."""
        document = self._model.document

        def failed(error: OrientvizError) -> None:
            if isinstance(error, NeedsOptions):
                if answer := self._answer_to(path, error):
                    self.open(path, answer, then)
            else:
                messages.warn(self._window, "Not opened", error)

        self.background.run(
            f"Reading {path.name}",
            lambda progress: with_log(document, path, options, progress),
            then,
            failed,
        )

    def reopen(self, then: Callable[[Document], object]) -> None:
        """The log that a scene names."""
        self._read_log_of(self._model.document, then)

    def _read_log_of(self, document: Document, then: Callable[[Document], object]) -> None:
        text, log = "Reading the scene's log", log_in(document)
        assert log

        def failed(error: OrientvizError) -> None:
            if not (isinstance(error, NeedsOptions) and error.path):
                messages.warn(self._window, text, error)
            elif answer := self._answer_to(error.path, error):
                ref = TrackRef(str(error.path), answer)
                is_main = error.path == Path(log.main.path) and log.main.options.form is None
                view = replace(log, main=ref) if is_main else replace(log, second=ref)
                self._read_log_of(LogSection.changed(document, log=view), then)

        self.background.run(text, lambda progress: with_its_log(document, progress), then, failed)

    def choose_track(self, name: str) -> None:
        if log := log_in(self._model.document):
            self._reread(replace(log.main.options, track=name))

    def change_reading(self) -> None:
        log = log_in(self._model.document)
        if log and log.data:
            track = log.data.timeline.track
            found = log.data.file.source.found.get(track.name, Options())
            current = replace(found, axes=self._model.document.axes.name)
            preview = log.data.file.source.preview
            if answer := self._ask(Path(log.main.path), preview, (current,), ""):
                self._reread(answer)

    def _reread(self, options: Options) -> None:
        log = log_in(self._model.document)
        assert log
        self.open(Path(log.main.path), options, lambda new: self._model.edit("change reading", new))

    def _answer_to(self, path: Path, error: NeedsOptions) -> Options | None:
        choices = error.choices or (error.guess,)
        return self._ask(path, error.preview, choices, sentence(error.doubt))

    def _ask(
        self, path: Path, preview: Preview | None, choices: tuple[Options, ...], doubt: str
    ) -> Options | None:
        from orientviz.ui.modes.log.import_dialog import ImportDialog

        assert preview
        dialog = ImportDialog(
            path.name, preview, choices, doubt, self._model.document, self._surface, self._window
        )
        answer = dialog.options() if dialog.exec() else None
        dialog.deleteLater()
        return answer

    def compare_with_file(self) -> None:
        log = log_in(self._model.document)
        assert log
        if path := messages.path_to_open(self._window, Path(log.main.path).parent, "All files (*)"):
            span = self._model.document.view.span
            self.choose_second(TrackRef(str(path.absolute())), "after", compared_span=span)

    def choose_second(self, ref: TrackRef | None, compared: str | None = None, **fit: Any) -> None:
        document = self._model.document

        def failed(error: OrientvizError) -> None:
            if not (ref and isinstance(error, NeedsOptions)):
                messages.warn(self._window, "Not compared" if compared else "Not opened", error)
            elif answer := self._answer_to(Path(ref.path), error):
                self.choose_second(TrackRef(ref.path, answer), compared, **fit)

        self.background.run(
            "Comparing the tracks" if compared else "Reading the second track",
            lambda progress: with_second(document, ref, compared, progress, **fit),
            lambda new: self._model.edit("compare" if compared else "change ghost", new),
            failed,
        )

    def show_plots(self, plots: keys.Keys) -> None:
        """A channel is read only now, which in a long log takes a while."""
        chosen = partial(with_view, plots=plots, before_finding=None)
        document = chosen(self._model.document)
        self.background.run(
            "Reading what is to be plotted",
            lambda _: plots_of(document),
            lambda _: self._edit("change plots", document, chosen),
        )

    def show_finding(self, finding: Finding) -> None:
        document = self._model.document
        self.background.run(
            "Reading the evidence",
            partial(showing_finding, document, finding),
            lambda new: self._edit("show a finding", document, lambda _: new),
        )

    def show_whole_log(self) -> None:
        document = self._model.document
        if (log := log_in(document)) and log.before_finding:
            self.background.run(
                "Reading what is to be plotted",
                partial(showing_whole_log, document),
                lambda new: self._edit("show the whole log", document, lambda _: new),
            )
        else:
            self._model.look(span=None)

    def _edit(self, label: str, began: Document, change: Callable[[Document], Document]) -> None:
        """Unless the log was closed or changed while the work went on."""
        if log_data(now := self._model.document) is log_data(began):
            self._model.edit(label, change(now))

    def export_csv(self, form: Form, clock: str = "track") -> None:
        """The span of time that the plots show."""
        data, span = log_data(self._model.document), self._model.document.view.span
        assert data
        track, start = data.timeline.track, data.flight.start
        first, stop = data.timeline.samples_between(*span or (-np.inf, np.inf))
        self._export(
            "attitude",
            f"{stop - first:,} samples as {form.name}",
            lambda progress: csv_blocks(
                track, form, first, stop, progress, clock=clock, start=start
            ),
        )

    def export_channels(self, names: Sequence[str], clock: str) -> None:
        data, span = log_data(self._model.document), self._model.document.view.span
        assert data
        first, last = span or (-np.inf, np.inf)
        self._export(
            "channels",
            f"{len(names)} channel{'s' * (len(names) > 1)}",
            lambda _: channel_blocks(data.file, data.timeline.track, names, first, last, clock),
        )

    def export_error(self) -> None:
        comparison = comparison_in(self._model.document)
        assert comparison
        self._export("error", "the error", lambda _: error_blocks(comparison))

    def _export(self, kind: str, what: str, blocks: Callable[[Progress], Iterator[bytes]]) -> None:
        log = log_in(self._model.document)
        assert log
        source = Path(log.main.path)
        suggestion = source.with_name(f"{source.stem}-{kind}.csv")
        if path := messages.path_to_save(self._window, "Export CSV", suggestion, "CSV"):
            logs = [Path(each.path) for each in (log.main, log.second) if each]
            self.background.run(
                "Writing the CSV",
                lambda progress: write_csv(path, logs, blocks(progress)),
                lambda _: self._model.noticed.emit(f"Exported {what} to {path.name}"),
            )
