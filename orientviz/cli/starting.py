"""The options with which the window and `figure` choose what to show."""

import argparse
import math
from dataclasses import replace
from pathlib import Path

from orientviz.cli.arguments import text_of
from orientviz.cli.log_options import add_log_options, log_options
from orientviz.cli.second_track import (
    add_second_options,
    has_second_options,
    reading_notes,
    with_second_options,
)
from orientviz.document.files.opening import kind_of, with_mesh
from orientviz.document.modes import MODES
from orientviz.document.modes.frames.edits import settled
from orientviz.document.modes.log.edits import at_position
from orientviz.document.modes.log.opening import with_its_log, with_log
from orientviz.document.modes.log.state import comparison_in, log_data, log_in
from orientviz.document.state import Document
from orientviz.errors import OrientvizError
from orientviz.frames.axes import Axes
from orientviz.notation.pastes.pipeline import read_text
from orientviz.notation.presets import SYSTEMS


def add_starting_options(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("file", nargs="?", type=Path, metavar="FILE", help="a log, scene, figure, lesson or mesh")
    add("--set", dest="text", metavar="TEXT", help="show this rotation (- for standard input)")
    add("--from", dest="source", metavar="FORM", help="how TEXT or a table is written")
    add("--mode", choices=MODES, help="show it in this mode")
    add("--axes", metavar="A", help="world/body, such as ned/frd or enu/flu; keeps the numbers")
    add_log_options(parser)
    add("--at", type=float, metavar="S", help="put a log's cursor at this second")
    add_second_options(parser, with_file=True)


def is_log(arguments: argparse.Namespace) -> bool:
    return arguments.file is not None and kind_of(arguments.file) == "log"


def opened_document(arguments: argparse.Namespace) -> Document:
    document = _document_of(arguments)
    if has_second_options(arguments) and log_in(document) and not log_data(document):
        document = with_its_log(document)
    return with_second_options(document, arguments)


def _document_of(arguments: argparse.Namespace) -> Document:
    if arguments.file is None:
        return Document()
    if is_log(arguments):
        return with_log(Document(), arguments.file, log_options(arguments))
    if kind_of(arguments.file) == "mesh":
        return with_mesh(Document(), arguments.file)
    from orientviz.document.files.scene_file import open_scene

    return open_scene(arguments.file)


def with_options(
    document: Document, arguments: argparse.Namespace
) -> tuple[Document, tuple[str, ...]]:
    """The document after these options, and the notes from reading."""
    data = log_data(document)
    notes = data.timeline.track.notes if data else ()
    if has_second_options(arguments):
        comparison = comparison_in(document)
        notes = (*reading_notes(document), *(comparison.sentences if comparison else ()))
    if arguments.axes:
        document = replace(document, axes=Axes.named(arguments.axes))
    if arguments.at is not None:
        if data is None or not math.isfinite(arguments.at):
            raise OrientvizError("--at needs a log, and a time in it")
        document = at_position(document, float(data.timeline.position_at(arguments.at)))
    document = settled(document.viewed(mode=arguments.mode or document.view.mode))
    if arguments.text is None:
        if arguments.source is not None and not is_log(arguments):
            raise OrientvizError("--from says how to read --set TEXT, which is missing")
        return document, notes
    reading = read_text(text_of(arguments.text), arguments.source)
    system, notes = SYSTEMS.get(reading.entry.form.system or ""), reading.notes
    if system and system.has_own_axes and system.axes != document.axes.name and not arguments.axes:
        notes += (f"drawn in {document.axes.name} axes; {system.title}'s are --axes {system.axes}",)
    return settled(document.showing(reading.entry)), notes
