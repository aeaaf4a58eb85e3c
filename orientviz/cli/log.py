"""`orientviz log`."""

import argparse
import json
import sys
from pathlib import Path
from typing import Any

import numpy as np

from orientviz.cli.arguments import new_parser, print_notes
from orientviz.cli.log_options import add_log_options, log_options
from orientviz.errors import OrientvizError
from orientviz.notation.forms import form_named
from orientviz.tracks.export import csv_blocks, write_csv
from orientviz.tracks.findings.gyro_check import GyroCheck
from orientviz.tracks.findings.search import find
from orientviz.tracks.log_file import LogFile
from orientviz.tracks.source import first_few
from orientviz.tracks.timeline import Timeline


def parser() -> argparse.ArgumentParser:
    result = new_parser(
        "log",
        "Say how a log is read and what stands out in it, or write its attitude as CSV.",
        "examples:\n  orientviz log flight.ulg\n"
        "  orientviz log imu.csv --columns q1,q2,q3,q4 --from quat:xyzw --to ros:rpy -o angles.csv",
    )
    add = result.add_argument
    add("file", type=Path, metavar="FILE", help="a log, a table, or an archive of them")
    add_log_options(result)
    add("--from", dest="source", metavar="FORM", help="how a table's columns are written")
    add("--axes", metavar="A", help="the world/body axes that it is in, such as ned/frd")
    add("--json", action="store_true", help="print JSON")
    add("--to", dest="target", metavar="FORM", help="the form in which to write it")
    add("-o", dest="output", metavar="OUT.csv", help="where to write it; - for standard output")
    add("--start", type=float, default=-np.inf, metavar="S", help="write from this second on")
    add("--end", type=float, default=np.inf, metavar="S", help="write up to this second")
    return result


def run(arguments: argparse.Namespace) -> int:
    if arguments.output and not arguments.target:
        raise OrientvizError("-o needs --to FORM, such as quat:wxyz")
    output = (arguments.output or "-") if arguments.target else None
    if output == "-" and arguments.json:
        raise OrientvizError(
            "--json and the CSV cannot both go to standard output: give -o OUT.csv"
        )
    target = arguments.target and form_named(arguments.target)
    file = LogFile(arguments.file, log_options(arguments))
    timeline = Timeline(file.track(arguments.track))
    track = timeline.track
    print_notes(
        [f"{first_few([track.name])} read as {track.form} in {track.axes} axes", *track.notes]
    )
    if output:
        blocks = csv_blocks(
            track, target, *timeline.samples_between(arguments.start, arguments.end)
        )
        if output == "-":
            sys.stdout.buffer.writelines(blocks)
        else:
            write_csv(Path(output), arguments.file, blocks)
    if arguments.json or not output:
        report = _report(file, timeline, file.gyro_check(timeline))
        print(json.dumps(report) if arguments.json else _as_text(report))
    return 0


def _report(file: LogFile, timeline: Timeline, gyro: GyroCheck | None) -> dict[str, Any]:
    track = timeline.track
    timed = track.stamps_ns is not None
    return {
        "format": file.source.format,
        "tracks": file.names,
        "track": track.name,
        "form": track.form,
        "axes": track.axes,
        "samples": len(track),
        "skipped": track.skipped,
        "duration_s": float(np.ptp(track.time)) if timed else None,
        "notes": track.notes,
        "gyro_check": gyro and vars(gyro),
        "findings": [
            {
                "kind": each.kind,
                "text": each.text,
                "harmless": each.harmless,
                "count": each.count,
                "sample": each.sample,
                "time_s": float(track.time[each.sample]) if timed else None,
            }
            for each in find(timeline, gyro)
        ],
    }


def _as_text(report: dict[str, Any]) -> str:
    span = "with no time" if report["duration_s"] is None else f"over {report['duration_s']:.3f} s"
    lines = [
        f"format    {report['format']}",
        f"tracks    {first_few(report['tracks'], 100)}",
        f"track     {first_few([report['track']])}, as {report['form']} in {report['axes']} axes",
        f"samples   {report['samples']:,} {span}; {report['skipped']:,} rows skipped",
        "findings" + ("" if report["findings"] else "  none"),
    ]
    if (gyro := report["gyro_check"]) and gyro["verdict"] in ("agree", "cannot-tell"):
        lines.insert(-1, f"gyro      {gyro['text']}")
    for each in report["findings"]:
        when = f"#{each['sample']}" if each["time_s"] is None else f"{each['time_s']:.3f} s"
        lines.append(f"{when:>12}  {each['text']}")
    return "\n".join(lines)
