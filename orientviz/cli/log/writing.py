"""The options with which `orientviz log` writes a CSV."""

import argparse
import sys
from collections.abc import Iterator
from pathlib import Path

from orientviz.cli.arguments import print_notes
from orientviz.errors import OrientvizError
from orientviz.notation.forms import form_named
from orientviz.tracks.export import CLOCKS, channel_blocks, csv_blocks, write_csv
from orientviz.tracks.flight import Flight


def add_csv_options(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("writing a CSV").add_argument
    add("--to", dest="target", metavar="FORM", help="the form in which to write the attitude")
    add("--channels", metavar="A,B", help="other numbers to write; --json lists them all")
    add(
        "--clock",
        choices=CLOCKS,
        help="count time from the track's start, the log's, or keep the file's stamps",
    )
    add("-o", dest="output", metavar="OUT.csv", help="where to write it; - for standard output")


def output_of(arguments: argparse.Namespace) -> str | None:
    """Where the CSV goes, if one is asked for. Its options are checked before any log is read."""
    if not (arguments.target or arguments.channels is not None):
        for option, value in (("-o", arguments.output), ("--clock", arguments.clock)):
            if value:
                raise OrientvizError(f"{option} needs --to FORM, such as quat:wxyz, or --channels")
        return None
    output: str = arguments.output or "-"
    if output == "-" and arguments.json:
        raise OrientvizError(
            "--json and the CSV cannot both go to standard output: give -o OUT.csv"
        )
    if arguments.target:
        form_named(arguments.target)
    return output


def write(flight: Flight, output: str, arguments: argparse.Namespace) -> None:
    blocks = _blocks(flight, arguments)
    if output == "-":
        sys.stdout.buffer.writelines(blocks)
    else:
        write_csv(Path(output), [flight.file.path], blocks)


def _blocks(flight: Flight, arguments: argparse.Namespace) -> Iterator[bytes]:
    file, track, clock = flight.file, flight.timeline.track, arguments.clock or "track"
    names = [] if arguments.channels is None else _channel_names(flight, arguments.channels)
    if not arguments.target:
        return channel_blocks(file, track, names, arguments.start, arguments.end, clock)
    if names:
        print_notes(["each row has the last value that each channel logged up to its time"])
    channels = [file.channel(track, name) for name in names]
    span = flight.timeline.samples_between(arguments.start, arguments.end)
    form = form_named(arguments.target)
    return csv_blocks(track, form, *span, clock=clock, start=flight.start, channels=channels)


def _channel_names(flight: Flight, text: str) -> list[str]:
    """Split at commas, except those within a name."""
    recording, parts, names = flight.recording, text.split(","), []
    while parts:
        joined = [",".join(parts[: count + 1]) for count in range(min(len(parts), 8))]
        name = next(
            (each for each in joined[::-1] if each in recording.contents.channels), parts[0]
        )
        names.append(recording.full_name(name))
        del parts[: name.count(",") + 1]
    return names
