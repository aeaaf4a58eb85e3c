"""The options that name a second track and say how it is compared with the first."""

import argparse
import math
import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

from orientviz.cli.log_options import add_log_options, log_options
from orientviz.document.modes.log.edits import at_position, span_within
from orientviz.document.modes.log.opening import with_second
from orientviz.document.modes.log.state import TrackRef, log_data, log_in
from orientviz.document.state import Document
from orientviz.errors import OrientvizError
from orientviz.tracks.comparison.result import ALIGNMENTS, Span
from orientviz.tracks.source import NeedsOptions, Options, first_few

_RENAMED = re.compile(r"--(from|columns|track|time-unit|time|axes)\b")


def add_second_options(parser: argparse.ArgumentParser, *, with_file: bool) -> None:
    group = parser.add_argument_group("a second track")
    add = group.add_argument
    if with_file:
        add("--other-file", dest="second", type=Path, metavar="OTHER", help="if not in FILE")
    add_log_options(group, "other-")
    add("--other", dest="other_source", metavar="FORM", help="how its columns are written")
    add("--other-axes", metavar="A", help="the world/body axes that it is in")
    fits = "; ".join(f"{name}: {what}" for name, what in ALIGNMENTS.items())
    add("--align", choices=ALIGNMENTS, help=f"what to fit and remove. {fits}")
    add("--start", type=float, metavar="S", help="compare from this second of the first track")
    add("--end", type=float, metavar="S", help="compare up to this second")


def has_second_options(arguments: argparse.Namespace) -> bool:
    return _names_a_second(arguments) or _asks_to_compare(arguments)


def _names_a_second(arguments: argparse.Namespace) -> bool:
    return arguments.second is not None or log_options(arguments, "other_") != Options()


def _asks_to_compare(arguments: argparse.Namespace) -> bool:
    return (arguments.align, arguments.start, arguments.end) != (None, None, None)


def with_second_options(document: Document, arguments: argparse.Namespace) -> Document:
    """A second track alone is only shown. A fit or a span has it compared."""
    if not has_second_options(arguments):
        return document
    log, data = log_in(document), log_data(document)
    if log is None or data is None:
        raise OrientvizError("a second track, --align, --start and --end need a log")
    second = _second_of(log.main, arguments) if _names_a_second(arguments) else log.second
    if second is None:
        raise OrientvizError("--align, --start and --end need --other-track or --other-file")
    with _naming_its_options():
        if not _asks_to_compare(arguments):
            return with_second(document, second, log.compared)
        span = _span_of(arguments, data.timeline.end)
        align = arguments.align or log.align
        document = with_second(document, second, "after", align=align, compared_span=span)
    if span is None:
        return document
    shown = document.viewed(span=span_within(data.timeline, *span))
    return at_position(shown, float(data.timeline.position_at(span[0])))


def reading_notes(document: Document) -> list[str]:
    """How each of the two tracks was read."""
    data = log_data(document)
    assert data and data.second
    tracks = {"first": data.timeline.track, "second": data.second.timeline.track}
    return [
        f"{which}: {note}"
        for which, track in tracks.items()
        for note in (f"{first_few([track.name])} as {track.form}", *track.notes)
    ]


def _second_of(main: TrackRef, arguments: argparse.Namespace) -> TrackRef:
    options = log_options(arguments, "other_")
    if arguments.second is not None:
        return TrackRef(str(arguments.second.absolute()), options)
    # Another track of FILE has its clock and axes, unless it is told otherwise.
    kept = {name: getattr(main.options, name) for name in ("time", "time_unit", "axes")}
    given = {name: value for name, value in vars(options).items() if value is not None}
    return replace(main, options=Options(**kept | given))


def _span_of(arguments: argparse.Namespace, length: float) -> Span | None:
    start, end = arguments.start, arguments.end
    if start is None and end is None:
        return None
    if any(each is not None and math.isnan(each) for each in (start, end)):
        raise OrientvizError("--start and --end take a time in seconds")
    if start is not None and end is not None and start >= end:
        raise OrientvizError(f"--start {start:g} must be before --end {end:g}")
    start, end = max(start or 0.0, 0.0), length if end is None else min(end, length)
    if start >= end:
        raise OrientvizError(
            f"--start and --end leave nothing of the first track, which runs from 0 to {length:.2f}"
        )
    return start, end


@contextmanager
def _naming_its_options() -> Iterator[None]:
    try:
        yield
    except NeedsOptions as error:
        told = _RENAMED.sub(r"--other-\1", str(error)).replace("--other-from", "--other")
        raise OrientvizError(told) from None
