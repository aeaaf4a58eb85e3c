"""The Compare menu: with what, over which span, and what is fitted."""

from functools import partial

from PySide6.QtGui import QActionGroup, QGuiApplication
from PySide6.QtWidgets import QMenu

from orientviz.document.modes.log.cursor import span_text
from orientviz.document.modes.log.edits import with_view
from orientviz.document.modes.log.state import comparison_in, log_in
from orientviz.tracks.comparison.result import ALIGNMENTS
from orientviz.ui.model import Model
from orientviz.ui.modes.log.files import LogFiles

_LONGEST_NAME, _MOST_TRACKS = 50, 40


def offer_comparisons(model: Model, files: LogFiles, menu: QMenu) -> None:
    log, span = log_in(model.document), model.document.view.span
    assert log and log.data
    data = log.data
    where = f"the span shown, {span_text(data.flight, span)}" if span else "the whole log"
    menu.addAction(f"Over {where}:").setEnabled(False)
    others = [name for name in data.file.names if name != data.timeline.track.name]
    refs = {name: log.main.for_track(name) for name in others[:_MOST_TRACKS]}
    if data.second and log.second and log.second not in refs.values():
        refs = {data.second.names[1]: log.second} | refs
    for name, ref in refs.items():
        text = f"With {name[:_LONGEST_NAME].replace('&', '&&')}"
        menu.addAction(text, partial(files.choose_second, ref, "after", compared_span=span))
    menu.addAction("With another file…", files.compare_with_file)
    menu.addSeparator()
    fits = QActionGroup(menu)
    menu.aboutToShow.connect(fits.deleteLater)
    for align, what in ALIGNMENTS.items():
        action = menu.addAction(f"Fit {what}", partial(_choose_fit, model, files, align))
        fits.addAction(action)
        action.setCheckable(True)
        action.setChecked(align == log.align)
    menu.addSeparator()
    compared = comparison_in(model.document) is not None
    if compared:
        made = span_text(data.flight, log.compared_span) if log.compared_span else "the whole log"
        menu.addAction(f"As last compared, over {made}:").setEnabled(False)
    menu.addAction("Copy the result", partial(_copy, model)).setEnabled(compared)
    menu.addAction("Export the error as CSV…", files.export_error).setEnabled(compared)


def _choose_fit(model: Model, files: LogFiles, align: str) -> None:
    log = log_in(model.document)
    assert log
    if log.compared:
        files.choose_second(
            log.second, "after", align=align, compared_span=model.document.view.span
        )
    else:
        model.edit("choose the fit", with_view(model.document, align=align))
        model.noticed.emit(f"It will fit {ALIGNMENTS[align]}: now choose a track under Compare")


def _copy(model: Model) -> None:
    comparison = comparison_in(model.document)
    assert comparison
    QGuiApplication.clipboard().setText("\n".join(comparison.sentences))
    model.noticed.emit("Copied the comparison")
