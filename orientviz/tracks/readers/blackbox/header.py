"""The flights in a file, and the lines of text with which each describes its frames."""

import re
from dataclasses import dataclass

from orientviz.errors import OrientvizError
from orientviz.tracks.readers.blackbox.encodings import ENCODINGS, MAX_FIELDS, Layout

MAX_FLIGHTS = 1000
_MAX_GROUPS = 80  # each costs a pass over the file
_START, _END = b"H Product:Blackbox flight data recorder", b"E\xffEnd of log"
_DISARM_REASON = re.compile(rb" \(disarm reason:(\d{1,3})\)")
_LINE = re.compile(rb"H ([ -9;-~]{1,80}):([^\n]*)\n")
_LATER_LINE = re.compile(rb"\nH [A-Za-z][ -9;-~]{2,40}:[ -~]*\n")
_MAX_HEADER_BYTES, _MAX_DAMAGE_BYTES = 1 << 16, 512


def split_flights(content: bytes) -> list[slice]:
    """Anything may lie between flights, as the port can have other uses."""
    starts, at = [], content.find(_START)
    while at >= 0:
        starts.append(at)
        if len(starts) > MAX_FLIGHTS:
            raise OrientvizError(f"it holds over {MAX_FLIGHTS:,} flights, which is the limit")
        at = content.find(_START, at + 1)
    return [slice(*ends) for ends in zip(starts, [*starts[1:], len(content)], strict=False)]


class Header:
    def __init__(self, lines: dict[str, str]) -> None:
        self.lines = lines
        if (version := self.number("Data version", 2)) != 2:
            raise OrientvizError(f"it is in version {version} of the format; only 2 is read")
        self.names = self.names_in("I")
        if self.names[:2] != ["loopIteration", "time"]:
            raise OrientvizError("its header is cut off or damaged: it names no time field")
        self.signed = self._listed("I", "signed") if "Field I signed" in lines else None
        self.predictors = {kind: self._listed(kind, "predictor") for kind in "IP"}
        self.layouts = {kind: self._layout(kind) for kind in "IP"}
        for kind in "GHS":
            if f"Field {kind} encoding" in lines:
                self.layouts[kind] = self._layout(kind)

    def number(self, name: str, default: int | None = None) -> int:
        """The first, where a line lists several."""
        if found := re.match(r"-?[0-9]{1,9}\b", self.lines.get(name, "")):
            return int(found[0])
        if default is None:
            raise OrientvizError(f"its header is cut off or damaged: it gives no {name}")
        return default

    def names_in(self, kind: str) -> list[str]:
        return self.lines.get(f"Field {kind.replace('P', 'I')} name", "").split(",")

    def _listed(self, kind: str, what: str) -> list[int]:
        line = f"Field {kind} {what}"
        cells = self.lines.get(line, "").split(",")
        if len(cells) > MAX_FIELDS:
            raise OrientvizError(f"its frames have over {MAX_FIELDS} fields, which is the limit")
        whole = all(re.fullmatch("[0-9]{1,3}", cell) for cell in cells)
        if not whole or (kind in "IP" and len(cells) != len(self.names)):
            raise OrientvizError(f'its header is cut off or damaged at "{line}"')
        return [int(cell) for cell in cells]

    def _layout(self, kind: str) -> Layout:
        codes = self._listed(kind, "encoding")
        if unknown := set(codes) - ENCODINGS.keys():
            raise OrientvizError(
                f"its {kind} frames use encoding {min(unknown)}, which is not read"
            )
        layout = Layout(codes)
        if len(layout.groups) > _MAX_GROUPS:
            raise OrientvizError(
                f"its fields fall in over {_MAX_GROUPS} groups, which is the limit"
            )
        return layout


@dataclass(frozen=True, eq=False)
class Flight:
    header: Header
    frames: memoryview
    finished: bool  # whether the firmware marked its end
    disarm_reason: int | None = None  # which INAV writes there


def flight_in(content: bytes, part: slice) -> Flight:
    lines: dict[str, str] = {}
    at, limit = part.start, min(part.stop, part.start + _MAX_HEADER_BYTES)
    while True:
        if line := _LINE.match(content, at, limit):
            lines.setdefault(line[1].decode(), line[2].decode(errors="replace").strip())
            at = line.end()
        elif line := _LATER_LINE.search(content, at, min(limit, at + _MAX_DAMAGE_BYTES)):
            at = line.start() + 1
        else:
            break
    header, end = Header(lines), content.find(_END, at, part.stop)
    frames = memoryview(content)[at : part.stop if end < 0 else end]
    if end < 0:
        return Flight(header, without_padding(frames, b"\xff"), finished=False)
    reason = _DISARM_REASON.match(content, end + len(_END))
    return Flight(header, frames, finished=True, disarm_reason=int(reason[1]) if reason else None)


def without_padding(frames: memoryview, padding: bytes) -> memoryview:
    """Erased flash reads as 0xFF, and a card's unused space often as zero."""
    while frames:
        tail = bytes(frames[-(1 << 16) :])
        kept = len(tail.rstrip(padding))
        frames = frames[: len(frames) - len(tail) + kept]
        if kept:
            break
    return frames
