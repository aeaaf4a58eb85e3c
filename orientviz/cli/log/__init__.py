"""`orientviz log`."""

import argparse
import json
import math
import sys
from pathlib import Path
from typing import Any

from orientviz.cli.arguments import new_parser, print_notes
from orientviz.cli.log import batch, writing
from orientviz.cli.log.summary import as_text, summary_of
from orientviz.cli.log_options import add_log_options, log_options
from orientviz.cli.reporting import Reporter, add_report_options, reporter_of
from orientviz.errors import OrientvizError
from orientviz.tracks.findings.review import review
from orientviz.tracks.flight import Flight
from orientviz.tracks.log_file import LogFile
from orientviz.tracks.source import first_few
from orientviz.tracks.timeline import Timeline

_FAILED, _UNREAD = 1, 2


def parser() -> argparse.ArgumentParser:
    result = new_parser(
        "log",
        "Tell what happened in a log, or write its attitude and channels as CSV.",
        "examples:\n  orientviz log flight.ulg --report flight.html\n"
        "  orientviz log logs/*.bin --fail-on serious\n"
        "  orientviz log flight.bin --channels BARO.Alt,RCOU.C1 -o channels.csv\n"
        "  orientviz log imu.csv --columns q1,q2,q3,q4 --from quat:xyzw --to ros:rpy -o angles.csv",
    )
    add = result.add_argument
    add("files", nargs="+", type=Path, metavar="FILE", help="logs, tables, or archives of them")
    add_log_options(result)
    add("--from", dest="source", metavar="FORM", help="how a table's columns are written")
    add("--axes", metavar="A", help="the world/body axes that it is in, such as ned/frd")
    add("--start", type=float, default=-math.inf, metavar="S", help="from this second of the track")
    add("--end", type=float, default=math.inf, metavar="S", help="up to this second")
    add("--json", action="store_true", help="print JSON, a line for each file that is read")
    add("--fail-on", metavar="WHAT", help="exit 1 on a finding: serious, notable, or kinds A,B")
    add_report_options(result)
    writing.add_csv_options(result)
    return result


def run(arguments: argparse.Namespace) -> int:
    paths, output = batch.expanded(arguments.files), writing.output_of(arguments)
    conditions, reporter = batch.conditions_in(arguments.fail_on), reporter_of(arguments, paths)
    if math.isnan(arguments.start) or math.isnan(arguments.end):
        raise OrientvizError("--start and --end take seconds")
    if len(paths) > 1 and output:
        raise OrientvizError("a CSV is written from one log at a time")
    if len(paths) > 1:
        status = _many(paths, arguments, conditions, reporter)
    else:
        status = _one(paths[0], output, arguments, conditions, reporter)
    if reporter:
        reporter.write()
    return status


def _one(
    path: Path,
    output: str | None,
    arguments: argparse.Namespace,
    conditions: set[str],
    reporter: Reporter | None,
) -> int:
    flight = _flight(path, arguments)
    track = flight.timeline.track
    print_notes(
        [f"{first_few([track.name])} read as {track.form} in {track.axes} axes", *track.notes]
    )
    if output:
        writing.write(flight, output, arguments)
    shown = arguments.json or not output
    if not (shown or conditions or reporter):
        return 0
    summary = _summary(flight, arguments, reporter)
    if shown:
        print(json.dumps(summary) if arguments.json else as_text(summary))
    return _checked(summary, conditions)


def _many(
    paths: list[Path],
    arguments: argparse.Namespace,
    conditions: set[str],
    reporter: Reporter | None,
) -> int:
    status, rows = 0, []
    for number, path in enumerate(paths, 1):
        print(f"{number} of {len(paths)}: {first_few([path.name])}", file=sys.stderr, flush=True)
        try:
            summary = _summary(_flight(path, arguments), arguments, reporter)
        except OrientvizError as error:
            print(
                f"orientviz: {'' if str(path) in str(error) else f'{path}: '}{error}",
                file=sys.stderr,
            )
            rows.append(batch.unread_row(path))
            status = _UNREAD
            if reporter:
                reporter.add_unread(path)
            continue
        if arguments.json:
            print(json.dumps(summary), flush=True)
        rows.append(batch.row_of(summary))
        status = max(status, _checked(summary, conditions))
    if not arguments.json:
        print(batch.table_of(rows))
    return status


def _flight(path: Path, arguments: argparse.Namespace) -> Flight:
    file = LogFile(path, log_options(arguments))
    return Flight(file, Timeline(file.track(arguments.track)))


def _summary(
    flight: Flight, arguments: argparse.Namespace, reporter: Reporter | None
) -> dict[str, Any]:
    span = arguments.start, arguments.end
    found = review(flight, span=span)
    if reporter:
        reporter.add_flight(flight, found, log_options(arguments))
    return summary_of(flight, found, span)


def _checked(summary: dict[str, Any], conditions: set[str]) -> int:
    if kinds := batch.failures(summary, conditions):
        print(f"orientviz: {summary['file']} fails on {', '.join(kinds)}", file=sys.stderr)
    return _FAILED if kinds else 0
