"""The export dialog. It is not modal, so the main view can be turned while it is open."""

from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QApplication, QDialog, QProgressDialog, QVBoxLayout, QWidget

from orientviz.document.animation import frame_at, frame_times
from orientviz.document.modes.log.state import log_data
from orientviz.errors import OrientvizError, sentence
from orientviz.files import write_file
from orientviz.render.figure import (
    STILL_FORMATS,
    figure_bytes,
    figure_drawing,
    figure_image,
    figure_picture,
    shows_plots,
)
from orientviz.render.formats.movie import MOVIE_FORMATS, find_ffmpeg, frame_paths
from orientviz.ui import messages
from orientviz.ui.dialogs.figure_form import FigureForm
from orientviz.ui.dialogs.figure_preview import FigurePreview
from orientviz.ui.files.scenes import SceneFiles
from orientviz.ui.model import Model
from orientviz.ui.widgets.controls import Choice, column, plain_label, push_button, row

_PREVIEW_DELAY_MILLISECONDS = 120


class Kind(NamedTuple):
    suffix: str
    animated: bool = False


_KINDS = {
    **{still.title: Kind(suffix) for suffix, still in STILL_FORMATS.items()},
    "GIF animation": Kind("gif", True),
    "MP4 video": Kind("mp4", True),
    "PNG frames": Kind("png", True),
}


class _Cancelled(Exception):
    pass


class ExportDialog(QDialog):
    def __init__(
        self,
        model: Model,
        files: SceneFiles,
        rename: Callable[[], None],
        report: Callable[[], None],
        parent: QWidget,
    ) -> None:
        super().__init__(parent)
        self.setWindowTitle("Export figure")
        self._model, self._files = model, files
        self.form, self.preview, self.summary = (
            FigureForm(model),
            FigurePreview(model),
            plain_label(),
        )
        self.format = Choice("Format", "The kind of file to write", _KINDS, self._choose)
        self.export_button = push_button("Export…", "Choose a file and write it", self._export)
        self.copy_button = push_button("Copy image", "Put the figure on the clipboard", self._copy)
        names = push_button("Rename axes…", "Your own names for frames and axes", rename)
        self.report_button = push_button(
            "Report…", "One web page that tells the log, with its findings and their plots", report
        )
        close = push_button("Close", "The settings stay with the scene", self.reject)
        controls = QVBoxLayout()
        controls.addLayout(row(plain_label("Format"), self.format, None, names))
        controls.addSpacing(6)
        controls.addWidget(self.form)
        controls.addStretch()
        body = row()
        body.setSpacing(14)
        body.addLayout(controls)
        body.addWidget(self.preview, 1)
        layout = column(self, 10, (12, 12, 12, 12))
        layout.addLayout(body, 1)
        layout.addLayout(
            row(self.summary, None, self.report_button, self.copy_button, self.export_button, close)
        )
        self._stale = QTimer(self, singleShot=True, interval=_PREVIEW_DELAY_MILLISECONDS)
        self._stale.timeout.connect(self._show_preview)
        model.changed.connect(self._stale.start)
        self._choose(_KINDS["PDF"])

    def _choose(self, kind: Kind) -> None:
        self._kind = kind
        self.form.set_animated(kind.animated)
        self._stale.start()

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self.report_button.setVisible(log_data(self._model.document) is not None)
        self._stale.start()

    def _show_preview(self) -> None:
        if not self.isVisible():
            return
        document = self._model.document
        self.report_button.setVisible(log_data(document) is not None)
        try:
            if self._kind.suffix == "mp4":
                find_ffmpeg()
            shown = frame_at(document, 0.6) if self._kind.animated else document
            if shows_plots(shown):
                self.preview.show_drawing(figure_drawing(shown))
            else:
                self.preview.show_picture(figure_picture(shown))
        except OrientvizError as error:
            self.preview.show_drawing(None, sentence(str(error)))
            self.summary.clear()
        if drawing := self.preview.drawing:
            self.form.shown_height = drawing.height
            self.form.show_number("font_points", 72 * drawing.font / document.figure.units_per_inch)
            self.form.refresh()
            self._summarise(drawing.width, drawing.height)
        for button in (self.export_button, self.copy_button):
            button.setEnabled(drawing is not None)

    def _summarise(self, width: float, height: float) -> None:
        document = self._model.document
        millimetres, pixels = (
            25.4 / document.figure.units_per_inch,
            document.figure.pixels_per_picture_unit,
        )
        if self._kind.animated:
            text = (
                f"{len(frame_times(document))} frames, {width * pixels:.0f} px wide; one is shown"
            )
        else:
            text = f"{width * millimetres:.1f} × {height * millimetres:.1f} mm"
            if self._kind.suffix == "png":
                text += f", {width * pixels:.0f} × {height * pixels:.0f} px"
        self.summary.setText(text + ". Drag a label to move it." * bool(self.preview.picture))

    def _copy(self) -> None:
        document = self._model.document
        try:
            image = figure_image(figure_drawing(document), document)
        except OrientvizError as error:
            messages.warn(self, "Not copied", error)
            return
        QApplication.clipboard().setImage(image)
        self._tell(f"Copied the figure, {image.width()} × {image.height()} px")

    def _export(self) -> None:
        suffix, document = self._kind.suffix, self._model.document
        suggestion = self._files.suggestion(f".{suffix}")
        others = MOVIE_FORMATS if self._kind.animated else STILL_FORMATS
        path = messages.path_to_save(self, "Export", suggestion, self.format.currentText(), others)
        if path is None:
            return
        suffix = path.suffix.lower()[1:]
        try:
            if self._kind.animated:
                self._export_movie(path)
                return
            write_file(path, figure_bytes(document, suffix))
        except OrientvizError as error:
            messages.warn(self, "Not exported", error)
        except _Cancelled:
            self._tell("Cancelled; nothing was written")
        else:
            if STILL_FORMATS[suffix].carries_scene:
                self._files.exported(path, document)
            self._tell(f"Exported {path.name}")

    def _export_movie(self, path: Path) -> None:
        document = self._model.document
        count = len(frame_times(document))
        taken = path.suffix.lower() == ".png" and any(map(Path.exists, frame_paths(path, count)))
        if taken and not messages.may_replace(self, f"Frames named after {path.stem} exist."):
            return
        bar = QProgressDialog("Drawing frames…", "Cancel", 0, count + 1, self)
        bar.setWindowTitle("Export")
        bar.setWindowModality(Qt.WindowModality.ApplicationModal)
        bar.show()

        def report(done: int, _total: int) -> None:
            bar.setValue(done)
            QApplication.processEvents()
            owner = self.parentWidget()
            if bar.wasCanceled() or (owner and not owner.isVisible()):
                raise _Cancelled

        try:
            paths = MOVIE_FORMATS[path.suffix.lower()[1:]](document, path, report)
        finally:
            bar.hide()
            bar.deleteLater()
        self._tell(f"Exported {paths[0].name}" + (f" to {paths[-1].name}" if paths[1:] else ""))

    def _tell(self, text: str) -> None:
        self.summary.setText(text)
        self._model.noticed.emit(text)
