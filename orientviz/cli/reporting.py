"""`--report`, which `log` and `compare` share. Qt is loaded only if one is asked for."""

import argparse
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from orientviz.cli.arguments import print_notes
from orientviz.errors import OrientvizError
from orientviz.files import write_file
from orientviz.tracks.export import check_is_no_log
from orientviz.tracks.findings.review import Review
from orientviz.tracks.flight import Flight
from orientviz.tracks.source import Options

if TYPE_CHECKING:
    from orientviz.document.state import Document


def add_report_options(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--report", type=Path, metavar="OUT.html", help="write one page with pictures, to send")
    add("--coordinates", action="store_true", help="let the report give latitude and longitude")


class Reporter:
    def __init__(self, path: Path, *, coordinates: bool) -> None:
        from orientviz.ui.shell.preflight import QT_LIBRARIES, check_libraries

        check_libraries(QT_LIBRARIES)
        from orientviz.render.headless import start_without_display
        from orientviz.render.report.page import Page

        start_without_display()
        self._path, self._coordinates, self._empty = path, coordinates, True
        self._page = Page(coordinates=coordinates)

    def add(self, document: "Document") -> None:
        from orientviz.document.modes.log.report.contents import report_of

        self._page.add(report_of(document, coordinates=self._coordinates))
        self._empty = False

    def add_flight(self, flight: Flight, review: Review, options: Options) -> None:
        from orientviz.document.modes.log.edits import showing_log
        from orientviz.document.modes.log.state import LogView, TrackRef
        from orientviz.document.state import Document
        from orientviz.tracks.loaded import LoadedLog

        ref = TrackRef(str(flight.file.path), options).for_track(flight.timeline.track.name)
        self.add(showing_log(Document(), LogView(ref, data=LoadedLog(flight, review))))

    def add_unread(self, path: Path) -> None:
        self._page.add_unread(path.name)

    def write(self) -> None:
        if not self._empty:
            write_file(self._path, bytes(self._page))
            print_notes([f"wrote {self._path}"])


def reporter_of(arguments: argparse.Namespace, logs: Sequence[Path]) -> Reporter | None:
    """Its path is checked now, so that a long batch does not end by failing to write."""
    path: Path | None = arguments.report
    if path is None:
        if arguments.coordinates:
            raise OrientvizError("--coordinates goes with --report")
        return None
    if path.suffix.lower() not in (".html", ".htm"):
        raise OrientvizError(f"--report writes HTML, so its name must end in .html, unlike {path}")
    if not path.absolute().parent.is_dir():
        raise OrientvizError(f"cannot write {path}: its folder does not exist")
    check_is_no_log(path, logs)
    return Reporter(path, coordinates=arguments.coordinates)
