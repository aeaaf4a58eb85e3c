"""`orientviz` with no subcommand: the window."""

import argparse
from pathlib import Path

from orientviz.assets import version
from orientviz.cli.arguments import SUBCOMMANDS, new_parser, print_notes
from orientviz.cli.log_options import log_options
from orientviz.cli.second_track import has_second_options
from orientviz.cli.starting import add_starting_options, is_log, opened_document, with_options
from orientviz.document.modes.log.opening import with_its_log
from orientviz.document.modes.log.state import log_data, log_in
from orientviz.document.state import Document
from orientviz.errors import OrientvizError
from orientviz.tracks.source import NeedsOptions
from orientviz.ui.shell.preflight import check_desktop

_QUICK_BYTES = 10_000_000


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
    result.add_argument("--version", action="store_true", help="print the version and exit")
    return result


def run(arguments: argparse.Namespace) -> int:
    if arguments.version:
        print(f"orientviz {version()}")
        return 0
    if arguments.screenshot and arguments.screenshot.suffix.lower() != ".png":
        raise OrientvizError("--screenshot writes PNG: give a name that ends in .png")
    opened = _opened_now(arguments)
    document, notes = with_options(opened, arguments) if opened else (Document(), ())
    print_notes(notes)
    check_desktop()
    from orientviz.ui.shell.application import Start, run_window

    start = Start(document, notes, arguments.file, opened, log_options(arguments))
    return run_window(start, arguments.screenshot)


def _opened_now(arguments: argparse.Namespace) -> Document | None:
    """None for a log that the window is to read, since it can show progress and ask questions."""
    can_wait = (
        is_log(arguments) and arguments.screenshot is None and not has_second_options(arguments)
    )
    if can_wait and arguments.file.is_file() and arguments.file.stat().st_size > _QUICK_BYTES:
        return None
    try:
        document = opened_document(arguments)
    except NeedsOptions:
        if can_wait:
            return None
        raise
    needs_samples = arguments.screenshot or arguments.at is not None
    return (
        with_its_log(document)
        if log_in(document) and not log_data(document) and needs_samples
        else document
    )
