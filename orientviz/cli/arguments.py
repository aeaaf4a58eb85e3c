"""What the subcommands share: reading TEXT, and printing notes."""

import argparse
import codecs
import re
import sys
from collections.abc import Iterable, Sequence

from orientviz.errors import OrientvizError
from orientviz.notation.pastes.text.cleanup import MAX_TEXT_BYTES

SUBCOMMANDS = {
    "convert": "write a rotation in other forms",
    "diagnose": "explain why two rotations differ",
    "log": "summarise a vehicle log, or write its attitude as CSV",
    "compare": "find the delay, mounting and mistakes between two logs",
    "live": "watch or record a sensor or a vehicle on a pipe, UDP, TCP or serial",
    "figure": "draw a figure or an animation, with no display",
}
_OPTION = re.compile(r"--(?:[a-z][a-z-]*(?:=.*)?)?|-[ho]?", re.DOTALL)


def new_parser(command: str, description: str, epilog: str) -> argparse.ArgumentParser:
    return argparse.ArgumentParser(
        prog=f"orientviz {command}".strip(),
        description=description,
        epilog=epilog,
        formatter_class=argparse.RawDescriptionHelpFormatter,
        allow_abbrev=False,
    )


def parse_arguments(parser: argparse.ArgumentParser, argv: Sequence[str]) -> argparse.Namespace:
    """argparse would take `-0.5,0.5` or `-pi/2` for an option; a leading space stops that."""
    spaced = [f" {a}" if a.startswith("-") and not _OPTION.fullmatch(a) else a for a in argv]
    return parser.parse_args(spaced)


def text_of(argument: str) -> str:
    """The argument itself, or standard input for `-`."""
    if argument != "-":
        return argument
    raw = sys.stdin.buffer.read(MAX_TEXT_BYTES + 1)
    if len(raw) > MAX_TEXT_BYTES:
        raise OrientvizError("standard input is over 1 MB, far more than one rotation")
    if raw.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return raw.decode("utf-16", errors="replace")
    try:
        return raw.decode("utf-8-sig")
    except UnicodeDecodeError:
        # Beyond ASCII, a rotation needs only the degree sign, on which the Windows pages agree.
        return raw.decode("cp1252", errors="replace")


def print_notes(notes: Iterable[str]) -> None:
    for note in notes:
        print(f"note: {note}", file=sys.stderr)
