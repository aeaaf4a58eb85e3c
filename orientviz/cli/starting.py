"""The options with which the window and `figure` choose what to show."""

import argparse
from pathlib import Path

from orientviz.cli.arguments import text_of
from orientviz.document.state import MODES, Document
from orientviz.errors import OrientvizError
from orientviz.notation.forms import form_named
from orientviz.notation.reading.reader import read_text


def add_starting_options(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("file", nargs="?", type=Path, metavar="FILE", help="a scene, or a figure that carries one")
    add("--set", dest="text", metavar="TEXT", help="show this rotation (- for standard input)")
    add("--from", dest="source", metavar="FORM", help="how TEXT is written; see convert --help")
    add("--mode", choices=MODES, help="show it in this mode")


def opened_document(arguments: argparse.Namespace) -> Document:
    if arguments.file is None:
        return Document()
    from orientviz.document.scene_file import open_scene

    return open_scene(arguments.file)


def with_options(
    document: Document, arguments: argparse.Namespace
) -> tuple[Document, tuple[str, ...]]:
    """The document after --set and --mode, and the notes from reading TEXT."""
    document = document.viewed(mode=arguments.mode or document.view.mode)
    if arguments.text is None:
        if arguments.source is not None:
            raise OrientvizError("--from says how to read --set TEXT, which is missing")
        return document, ()
    form = None if arguments.source is None else form_named(arguments.source)
    reading = read_text(text_of(arguments.text), form)
    return document.showing(reading.entry), reading.notes
