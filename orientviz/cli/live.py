"""`orientviz live`."""

import argparse
import math
import signal
import threading
import time
from collections.abc import Iterable, Iterator
from contextlib import closing, contextmanager
from dataclasses import replace
from pathlib import Path

from orientviz.cli.arguments import new_parser, print_notes
from orientviz.errors import OrientvizError
from orientviz.frames.axes import Axes
from orientviz.notation.forms import form_named
from orientviz.tracks.live.feed import Feed
from orientviz.tracks.live.links import SYNTAX

_IDLE_SECONDS = 0.005
_LAST_WORDS_SECONDS, _MOST_LAST_POLLS = 0.05, 20


def parser() -> argparse.ArgumentParser:
    result = new_parser(
        "live",
        "Watch or record lines of text, or MAVLink attitude, as they arrive. Nothing is ever sent.",
        "examples:\n  orientviz live udp:14550\n"
        "  orientviz live serial:/dev/ttyUSB0:115200 --from quat:wxyz\n"
        "  my-sensor | orientviz live - --no-window --seconds 60 --record minute.csv",
    )
    add = result.add_argument
    add("link", metavar="SOURCE", help=f"{SYNTAX}; with no address or host, this computer")
    add("--from", dest="source", metavar="FORM", help="how each line is written")
    add("--axes", metavar="A", help="the world/body axes that it is in, such as enu/flu")
    add("--rate", type=float, metavar="HZ", help="the rate of lines that carry no time")
    add("--record", type=Path, metavar="OUT.csv", help="write every sample to this new file")
    add(
        "--no-window",
        action="store_true",
        help="only record, to standard output unless --record is given; Ctrl+C ends it",
    )
    add("--seconds", type=float, metavar="S", help="stop reading after this long")
    return result


def run(arguments: argparse.Namespace) -> int:
    for option, value in (("--rate", arguments.rate), ("--seconds", arguments.seconds)):
        if value is not None and not 0 < value < math.inf:
            raise OrientvizError(f"{option} must be a number above 0, not {value:g}")
    if arguments.record and arguments.record.exists():
        raise OrientvizError(f"{arguments.record} exists, and would be lost: name a new file")
    feed = Feed(
        arguments.link,
        form_named(arguments.source) if arguments.source else None,
        axes=Axes.named(arguments.axes).name if arguments.axes else None,
        rate=arguments.rate,
        seconds=arguments.seconds,
    )
    with closing(feed):
        return (_record if arguments.no_window else _watch)(feed, arguments.record)


def _watch(feed: Feed, path: Path | None) -> int:
    from orientviz.document.state import Document
    from orientviz.ui.shell.preflight import check_desktop

    check_desktop()
    if path:
        feed.record(path)
    print_notes([f"reading {feed.link.name}, drawn in {feed.axes} axes (see --axes)"])
    from orientviz.ui.shell.application import Start, run_window

    return run_window(Start(replace(Document(), axes=Axes.named(feed.axes)), feed=feed), None)


def _record(feed: Feed, path: Path | None) -> int:
    recorder, told = feed.record(path), set[str]()

    def tell(notes: Iterable[str]) -> None:
        print_notes(fresh := [each for each in notes if each and each not in told])
        told.update(fresh)

    with _interruptions() as interrupted:
        tell([f"reading {feed.link.name}"])
        while not (feed.ended or feed.time_is_up or interrupted.is_set() or feed.recording_failed):
            if not _poll(feed):
                time.sleep(_IDLE_SECONDS)
            tell(feed.decoder.text.notes)
        for _ in range(_MOST_LAST_POLLS):  # what had arrived by then
            if not _poll(feed):
                break
        feed.finish()
    tell(feed.decoder.text.notes)
    if feed.recording_failed:
        raise OrientvizError(feed.recording_failed)
    if not recorder.count:
        raise OrientvizError(
            f"no attitude was read: {feed.decoder.text.complaint or 'nothing came'}"
        )
    tell([f"recorded {recorder.count:,} samples in {recorder.axes} axes"])
    return 0


def _poll(feed: Feed) -> bool:
    """Whether any bytes came."""
    before = feed.decoder.bytes
    feed.poll()
    return feed.decoder.bytes != before


@contextmanager
def _interruptions() -> Iterator[threading.Event]:
    """Ctrl+C, or being told to end, only sets the event, so that no write is cut short."""
    event = threading.Event()
    is_main = threading.current_thread() is threading.main_thread()
    kinds = (signal.SIGINT, signal.SIGTERM) if is_main else ()
    before = {kind: signal.signal(kind, lambda *_: event.set()) for kind in kinds}
    try:
        yield event
    finally:
        for kind, handler in before.items():
            signal.signal(kind, handler)
