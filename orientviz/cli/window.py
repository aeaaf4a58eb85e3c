"""`orientviz` with no subcommand: the window."""

import argparse
from pathlib import Path

from orientviz.cli.arguments import SUBCOMMANDS, new_parser, print_notes, text_of
from orientviz.document.state import MODES, Document
from orientviz.errors import OrientvizError
from orientviz.notation.forms import form_named
from orientviz.notation.reader import read_text
from orientviz.ui.preflight import check_desktop


def parser() -> argparse.ArgumentParser:
    commands = "\n".join(f"  {name:<10}{summary}" for name, summary in SUBCOMMANDS.items())
    result = new_parser(
        "",
        "See a 3D orientation as Euler angles, a quaternion, axis-angle and a matrix.",
        f"commands, each with its own --help:\n{commands}",
    )
    add = result.add_argument
    add("--set", dest="text", metavar="TEXT", help="start at this rotation (- for standard input)")
    add("--from", dest="source", metavar="FORM", help="how TEXT is written; see convert --help")
    add("--mode", choices=MODES, help="start in this mode")
    add("--screenshot", type=Path, metavar="OUT.png", help="save the first frame and exit")
    return result


def run(arguments: argparse.Namespace) -> int:
    document = Document().viewed(mode=arguments.mode or MODES[0])
    notes: tuple[str, ...] = ()
    if arguments.text is not None:
        form = None if arguments.source is None else form_named(arguments.source)
        reading = read_text(text_of(arguments.text), form)
        document, notes = document.showing(reading.entry), reading.notes
    elif arguments.source is not None:
        raise OrientvizError("--from says how to read --set TEXT, which is missing")
    if arguments.screenshot and arguments.screenshot.suffix.lower() != ".png":
        raise OrientvizError("--screenshot writes PNG: give a name that ends in .png")
    print_notes(notes)
    check_desktop()
    from orientviz.ui.application import run_window

    return run_window(document, notes, arguments.screenshot)
