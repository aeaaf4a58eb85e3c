"""`orientviz live`."""

import argparse
import math
import re
import signal
import threading
import time
from collections.abc import Iterator
from contextlib import closing, contextmanager
from dataclasses import replace
from functools import partial
from pathlib import Path

from orientviz.cli.arguments import new_parser, print_notes
from orientviz.errors import OrientvizError, quoted
from orientviz.frames.axes import Axes
from orientviz.notation.forms import form_named
from orientviz.tracks.live import telling
from orientviz.tracks.live.feed import VEHICLE_AXES, Feed
from orientviz.tracks.live.links import SYNTAX

_IDLE_SECONDS = 0.005
_PATIENCE_SECONDS = 3.0  # before it says why no attitude has come
_QUIET_POLLS, _MOST_LAST_POLLS = 10, 20
_RATES_TO_ASK = 0.1, 1000.0
_REMEDIES = telling.Remedies("--request asks for it", "which --sender can choose")


def parser() -> argparse.ArgumentParser:
    result = new_parser(
        "live",
        "Watch or record lines of text, or MAVLink attitude, as they arrive.\n"
        "Nothing is sent without --request.",
        "examples:\n  orientviz live udp:14550\n"
        "  orientviz live tcp:5760 --request --rate 50\n"
        "  orientviz live serial:/dev/ttyUSB0:115200 --from quat:wxyz\n"
        "  my-sensor | orientviz live - --no-window --seconds 60 --record minute.csv",
    )
    add = result.add_argument
    add("link", metavar="SOURCE", help=f"{SYNTAX}; with no address or host, this computer")
    add("--from", dest="source", metavar="FORM", help="how each line is written")
    add("--axes", metavar="A", help="the world/body axes that it is in, such as enu/flu")
    add("--request", action="store_true", help="ask a MAVLink vehicle to send its attitude")
    add("--rate", type=float, metavar="HZ", help="the rate to ask for, or of lines with no time")
    add("--sender", metavar="SYSTEM[:COMPONENT]", help="the MAVLink sender to follow, as 1:154")
    add("--record", type=Path, metavar="OUT.csv", help="write every sample to this new file")
    add(
        "--no-window",
        action="store_true",
        help="only record, to standard output unless --record is given; Ctrl+C ends it",
    )
    add("--seconds", type=float, metavar="S", help="stop reading after this long")
    return result


def run(arguments: argparse.Namespace) -> int:
    _check_options(arguments)
    feed = Feed(
        arguments.link,
        form_named(arguments.source) if arguments.source else None,
        axes=Axes.named(arguments.axes).name if arguments.axes else None,
        rate=arguments.rate,
        seconds=arguments.seconds,
        sender=_address(arguments.sender) if arguments.sender is not None else None,
    )
    with closing(feed):
        if arguments.request:
            feed.ask(arguments.rate)
        if not arguments.no_window:
            return _watch(feed, arguments.record)
        feed.check = partial(_check_against_stream, feed, arguments)
        return _record(feed, arguments.record)


def _check_options(arguments: argparse.Namespace) -> None:
    for option, value in (("--rate", arguments.rate), ("--seconds", arguments.seconds)):
        if value is not None and not 0 < value < math.inf:
            raise OrientvizError(f"{option} must be a number above 0, not {value:g}")
    least, most = _RATES_TO_ASK
    if arguments.request and not least <= (arguments.rate or least) <= most:
        raise OrientvizError(f"with --request, --rate is from {least:g} to {most:g} Hz")
    if (for_mavlink := _for_mavlink(arguments)) and (for_text := _for_text(arguments)):
        raise OrientvizError(f"{for_mavlink} is for MAVLink, and {for_text}")
    if arguments.record and arguments.record.exists():
        raise OrientvizError(f"{arguments.record} exists, and would be lost: name a new file")


def _for_mavlink(arguments: argparse.Namespace) -> str:
    return "--request" if arguments.request else "--sender" if arguments.sender else ""


def _for_text(arguments: argparse.Namespace) -> str:
    if arguments.source:
        return "--from is for lines of text"
    if arguments.axes and Axes.named(arguments.axes).name != VEHICLE_AXES:
        return f"--axes is for lines of text: MAVLink is always in {VEHICLE_AXES}"
    return ""


def _check_against_stream(feed: Feed, arguments: argparse.Namespace) -> None:
    layout = feed.decoder.text.layout
    if feed.decoder.vehicles:
        if for_text := _for_text(arguments):
            raise OrientvizError(f"this is MAVLink, and {for_text}")
        if arguments.rate and not arguments.request:
            raise OrientvizError("this is MAVLink, for which --rate needs --request")
    elif option := _for_mavlink(arguments):
        raise OrientvizError(f"{option} is for MAVLink, and these are lines of text")
    elif arguments.rate and layout and layout.clock and layout.time:
        raise OrientvizError("--rate is for lines with no time, and these carry their own")


def _address(text: str) -> tuple[int, int]:
    found = re.fullmatch(r"(\d{1,3})(?::(\d{1,3}))?", text.strip(), re.ASCII)
    if not found or max(address := (int(found[1]), int(found[2] or 1))) > 255:
        raise OrientvizError(
            f"--sender is a system and a component from 0 to 255, as 1:154, not {quoted(text)}"
        )
    return address


def _watch(feed: Feed, path: Path | None) -> int:
    from orientviz.document.state import Document
    from orientviz.ui.shell.preflight import check_desktop

    try:
        check_desktop()
    except OrientvizError as error:
        raise OrientvizError(f"{error}. --no-window records without a window") from None
    if path:
        feed.record(path)
    print_notes([f"reading {feed.link.name}; the window says how, and in which axes"])
    from orientviz.ui.shell.application import Start, run_window

    return run_window(Start(replace(Document(), axes=Axes.named(feed.axes)), feed=feed), None)


def _record(feed: Feed, path: Path | None) -> int:
    recorder, notes = feed.record(path), _Notes(feed)
    with _interruptions() as interrupted:
        print_notes([f"reading {feed.link.name}"])
        while not (_is_over(feed) or interrupted.is_set()):
            if not _poll(feed):
                time.sleep(_IDLE_SECONDS)
            notes.tell_news()
        if interrupted.is_set():
            _drain(feed)
        feed.poll()
        feed.finish()
    if feed.recording_failed:
        raise OrientvizError(feed.recording_failed)
    if not recorder.count:
        raise OrientvizError(f"no attitude was read: {telling.why_no_attitude(feed, _REMEDIES)}")
    notes.tell_news()
    told = f"recorded {recorder.count:,} sample{'s' * (recorder.count > 1)}"
    told += f" over {recorder.seconds:.1f} s, in {recorder.axes} axes"
    unreadable = feed.decoder.unreadable
    print_notes([told + f"; {unreadable:,} unreadable" * bool(unreadable)])
    return 0


def _is_over(feed: Feed) -> bool:
    """With a time to fill, a server that hangs up is waited for."""
    hung_up = feed.link.hung_up and feed.seconds is None
    return feed.ended or feed.time_is_up or hung_up or bool(feed.recording_failed)


def _drain(feed: Feed) -> None:
    """Takes what was on its way, but does not wait for a source that goes on."""
    quiet = 0
    for _ in range(_MOST_LAST_POLLS):
        quiet = 0 if _poll(feed) else quiet + 1
        if feed.ended or quiet >= _QUIET_POLLS:
            return
        time.sleep(_IDLE_SECONDS * bool(quiet))


class _Notes:
    """Prints each thing when it becomes so."""

    def __init__(self, feed: Feed) -> None:
        self._feed = feed
        self._told: list[str] = []
        self._explain_at, self._explained = _PATIENCE_SECONDS, ""

    def tell_news(self) -> None:
        feed, link = self._feed, self._feed.link
        notes = telling.notes(feed)
        if feed.count:
            vehicles = feed.decoder.vehicles
            notes.append(telling.other_senders(vehicles, _REMEDIES) if vehicles else "")
        if link.trouble and not (feed.ended or _is_over(feed)):
            notes.append(f"{link.name}: {link.trouble}")
        elif not feed.ended and feed.elapsed > self._explain_at:
            self._explain_at = feed.elapsed + _PATIENCE_SECONDS
            self._explain()
        print_notes(each for each in notes if each and each not in self._told)
        self._told = notes

    def _explain(self) -> None:
        feed = self._feed
        if not feed.count:
            why = telling.why_no_attitude(feed, _REMEDIES)
        else:
            why = "the attitude has stopped coming" * (
                feed.silence > _PATIENCE_SECONDS and feed.stale
            )
        # A count that has grown is no news.
        if (gist := re.sub(r"[-+\d.,]+", "", why)) not in ("", self._explained):
            print_notes([why])
        self._explained = gist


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

    def interrupt(kind: int, _frame: object) -> None:
        event.set()
        signal.signal(kind, signal.SIG_DFL)  # a second one ends it, should a write be stuck

    before = {kind: signal.signal(kind, interrupt) for kind in kinds}
    try:
        yield event
    finally:
        for kind, handler in before.items():
            signal.signal(kind, handler)
