"""Writing the open log's report."""

from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication, QProgressDialog, QWidget

from orientviz.document.modes.log.report import whereabouts
from orientviz.document.modes.log.report.contents import report_of
from orientviz.document.modes.log.state import log_data
from orientviz.errors import OrientvizError
from orientviz.files import write_file
from orientviz.render.report.page import Page
from orientviz.tracks.source import Cancelled
from orientviz.ui import messages
from orientviz.ui.model import Model

_WHERE = "Give latitude and longitude? Whoever gets the report would learn where this was flown."


def export_report(window: QWidget, model: Model) -> None:
    document = model.document
    if (data := log_data(document)) is None:
        model.noticed.emit("A report tells of a log: open one first")
        return
    source = Path(data.file.path)
    suggestion = source.with_name(f"{source.stem}-report.html")
    if not (
        path := messages.path_to_save(window, "Export report", suggestion, "Web page", ["htm"])
    ):
        return
    bar = QProgressDialog("Drawing the report…", "Cancel", 0, 1, window)
    bar.setWindowTitle("Export")
    bar.setWindowModality(Qt.WindowModality.ApplicationModal)
    bar.reset()

    def drawn(done: int, total: int) -> None:
        bar.setMaximum(total + 1)
        bar.setValue(done)
        bar.show()
        QApplication.processEvents()
        if bar.wasCanceled() or not window.isVisible():
            raise Cancelled

    try:
        placed = whereabouts.coordinates(data.flight) is not None and messages.agrees(
            window, "Export report", _WHERE
        )
        drawn(0, 1)
        page = Page(coordinates=placed)
        page.add(report_of(document, coordinates=placed), drawn)
        write_file(path, bytes(page))
    except OrientvizError as error:
        messages.warn(window, "Not exported", error)
    except Cancelled:
        model.noticed.emit("Cancelled; nothing was written")
    else:
        model.noticed.emit(f"Exported {path.name}")
    finally:
        bar.hide()
        bar.deleteLater()
