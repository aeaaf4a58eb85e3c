"""`orientviz log`."""

import argparse
import json
import sys
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from orientviz.cli.arguments import new_parser, print_notes
from orientviz.cli.log_options import add_log_options, log_options
from orientviz.cli.log_summary import as_text, summary_of
from orientviz.errors import OrientvizError
from orientviz.notation.forms import Form, form_named
from orientviz.tracks.export import CLOCKS, channel_blocks, csv_blocks, write_csv
from orientviz.tracks.findings.review import review
from orientviz.tracks.flight import Flight
from orientviz.tracks.log_file import LogFile
from orientviz.tracks.source import first_few
from orientviz.tracks.timeline import Timeline


def parser() -> argparse.ArgumentParser:
    result = new_parser(
        "log",
        "Tell what happened in a log, or write its attitude and channels as CSV.",
        "examples:\n  orientviz log flight.ulg\n"
        "  orientviz log flight.bin --channels BARO.Alt,RCOU.C1 -o channels.csv\n"
        "  orientviz log imu.csv --columns q1,q2,q3,q4 --from quat:xyzw --to ros:rpy -o angles.csv",
    )
    add = result.add_argument
    add("file", type=Path, metavar="FILE", help="a log, a table, or an archive of them")
    add_log_options(result)
    add("--from", dest="source", metavar="FORM", help="how a table's columns are written")
    add("--axes", metavar="A", help="the world/body axes that it is in, such as ned/frd")
    add("--json", action="store_true", help="print JSON")
    add("--to", dest="target", metavar="FORM", help="the form in which to write it")
    add("--channels", metavar="A,B", help="other numbers to write; --json lists them all")
    add(
        "--clock",
        choices=CLOCKS,
        help="count time from the track's start, the log's, or keep the file's stamps",
    )
    add("-o", dest="output", metavar="OUT.csv", help="where to write it; - for standard output")
    add("--start", type=float, default=-np.inf, metavar="S", help="write from this second on")
    add("--end", type=float, default=np.inf, metavar="S", help="write up to this second")
    return result


def run(arguments: argparse.Namespace) -> int:
    output = _output_of(arguments)
    target = arguments.target and form_named(arguments.target)
    file = LogFile(arguments.file, log_options(arguments))
    flight = Flight(file, Timeline(file.track(arguments.track)))
    track = flight.timeline.track
    print_notes(
        [f"{first_few([track.name])} read as {track.form} in {track.axes} axes", *track.notes]
    )
    if output:
        blocks = _blocks(flight, target, arguments)
        if output == "-":
            sys.stdout.buffer.writelines(blocks)
        else:
            write_csv(Path(output), arguments.file, blocks)
    if arguments.json or not output:
        summary = summary_of(flight, review(flight))
        print(json.dumps(summary) if arguments.json else as_text(summary))
    return 0


def _output_of(arguments: argparse.Namespace) -> str | None:
    """Where the CSV goes, if one is asked for."""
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
    return output


def _blocks(flight: Flight, form: Form | None, arguments: argparse.Namespace) -> Iterator[bytes]:
    file, track, clock = flight.file, flight.timeline.track, arguments.clock or "track"
    names = [] if arguments.channels is None else _channel_names(flight, arguments.channels)
    if form is None:
        return channel_blocks(file, track, names, arguments.start, arguments.end, clock)
    if names:
        print_notes(["each row has the last value that each channel logged up to its time"])
    channels = [file.channel(track, name) for name in names]
    span = flight.timeline.samples_between(arguments.start, arguments.end)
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
