"""`orientviz` with no subcommand: the window."""

import argparse
from pathlib import Path

from orientviz.cli.arguments import SUBCOMMANDS, new_parser, print_notes
from orientviz.cli.starting import add_starting_options, opened_document, with_options
from orientviz.errors import OrientvizError
from orientviz.ui.preflight import check_desktop


def parser() -> argparse.ArgumentParser:
    commands = "\n".join(f"  {name:<10}{summary}" for name, summary in SUBCOMMANDS.items())
    result = new_parser(
        "",
        "See a 3D orientation as Euler angles, a quaternion, axis-angle and a matrix.",
        f"commands, each with its own --help:\n{commands}",
    )
    add_starting_options(result)
    result.add_argument(
        "--screenshot", type=Path, metavar="OUT.png", help="save the first frame and exit"
    )
    return result


def run(arguments: argparse.Namespace) -> int:
    opened = opened_document(arguments)
    document, notes = with_options(opened, arguments)
    if arguments.screenshot and arguments.screenshot.suffix.lower() != ".png":
        raise OrientvizError("--screenshot writes PNG: give a name that ends in .png")
    print_notes(notes)
    check_desktop()
    from orientviz.ui.application import run_window

    return run_window(
        document, notes, arguments.screenshot, arguments.file and (arguments.file, opened)
    )
