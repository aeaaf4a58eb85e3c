"""`orientviz compare`."""

import argparse
import json
import sys
from pathlib import Path
from typing import Any

from orientviz.cli.arguments import new_parser, print_notes
from orientviz.cli.log_options import add_log_options, log_options
from orientviz.cli.reporting import add_report_options, reporter_of
from orientviz.cli.second_track import add_second_options, reading_notes, with_second_options
from orientviz.document.modes.log.opening import with_log
from orientviz.document.modes.log.state import comparison_in
from orientviz.document.state import Document
from orientviz.errors import OrientvizError
from orientviz.rotation import Rotation
from orientviz.tracks.comparison.alignment import Error
from orientviz.tracks.comparison.result import Comparison
from orientviz.tracks.comparison.table import error_blocks
from orientviz.tracks.export import write_csv


def parser() -> argparse.ArgumentParser:
    result = new_parser(
        "compare",
        "Give the error between two tracks, before and after fitting "
        "other(t + offset) = W first(t) M.",
        "examples:\n  orientviz compare flight.ulg mocap.csv\n"
        "  orientviz compare flight.bin flight.bin --other-track AHR2 --start 70 --end 220\n"
        "  orientviz compare truth.txt slam.txt --align world -o error.csv",
    )
    add = result.add_argument
    add("file", type=Path, metavar="FILE", help="the first log")
    add("second", type=Path, metavar="OTHER", help="the second, which may be the same file")
    add("--json", action="store_true", help="print JSON")
    add("-o", dest="output", metavar="OUT.csv", help="write the error; - for standard output")
    add_report_options(result)
    add_log_options(result)
    add("--from", dest="source", metavar="FORM", help="how a table's columns are written")
    add("--axes", metavar="A", help="the world/body axes that it is in")
    add_second_options(result, with_file=False)
    result.set_defaults(align="full")
    return result


def compared_document(arguments: argparse.Namespace) -> Document:
    """With both tracks open, and shown after the fit. `comparison_in` gives its comparison."""
    document = with_log(Document(), arguments.file, log_options(arguments))
    return with_second_options(document, arguments)


def run(arguments: argparse.Namespace) -> int:
    if arguments.output == "-" and arguments.json:
        raise OrientvizError(
            "--json and the CSV cannot both go to standard output: give -o OUT.csv"
        )
    logs = arguments.file, arguments.second
    reporter = reporter_of(arguments, logs)
    document = compared_document(arguments)
    print_notes(reading_notes(document))
    result = comparison_in(document)
    assert result
    if reporter:
        reporter.add(document)
        reporter.write()
    if arguments.output == "-":
        print_notes(result.sentences)
        sys.stdout.buffer.writelines(error_blocks(result))
        return 0
    if arguments.output:
        write_csv(Path(arguments.output), logs, error_blocks(result))
    lines = ("\n".join(part) for part in result.parts if part)
    print(json.dumps(_as_json(result)) if arguments.json else "\n\n".join(lines))
    return 0


def _as_json(result: Comparison) -> dict[str, Any]:
    removed = result.removed
    return {
        "verdict": result.verdict,
        "tracks": result.names,
        "align": result.align,
        "clock": result.clock.basis,
        "error_deg": {"before": _error(result.before), "after": _error(result.after)},
        "removed": {
            "delay_s": removed.delay,
            "world_wxyz": _wxyz(removed.world),
            "mounting_wxyz": _wxyz(removed.mounting),
            "gyro_bias_deg_per_s": removed.bias,
        },
        "left_out_s": result.left_out,
        "time_offset_s": result.offset,
        "clock_offset_s": result.clock_offset,
        "angle_doubt_deg": result.angle_doubt,
        "causes": result.causes,
        "world_wxyz": _wxyz(result.world),
        "mounting_wxyz": _wxyz(result.mounting),
        "rms_before_deg": result.as_written.rms,
        "rms_after_deg": result.after and result.after.rms,
        "heading_drift_deg_per_min": result.drift,
        "gyro_check": result.gyro and vars(result.gyro),
        "text": " ".join(result.sentences),
    }


def _error(error: Error | None) -> dict[str, Any] | None:
    if error is None:
        return None

    def sizes(of: Any) -> dict[str, float]:
        return {"rms": of.rms, "median": of.median, "max": of.max, "max_at_s": of.max_at}

    axes = zip("xyz", error.axes, strict=True)
    return {
        **sizes(error),
        "axes": {letter: sizes(each) | {"mean": each.mean} for letter, each in axes},
        "count": error.count,
        "span_s": [error.start, error.end],
    }


def _wxyz(rotation: Rotation | None) -> list[float] | None:
    if rotation is None:
        return None
    wxyz = rotation.as_quaternion(order="wxyz")
    return list(map(float, wxyz if wxyz[0] >= 0 else 0.0 - wxyz))
