"""Live bytes to attitudes: lines of text, or MAVLink once a sound packet has been seen."""

import re
from typing import TYPE_CHECKING, NamedTuple

from orientviz.notation.forms import Form
from orientviz.rotation.arrays import Floats
from orientviz.tracks.live.links.link import Piece
from orientviz.tracks.live.text import TextReader

if TYPE_CHECKING:
    from orientviz.tracks.live.vehicles import Vehicles

_LONGEST_LINE = 4096
_NUMBER = re.compile(rb"(?<![A-Za-z_])\d")
_NO_TEXT = re.compile(rb"[\x00-\x08\x0e-\x1a\x1c-\x1f\xf8-\xff]")
_GARBLED_SHARE = 0.03


class Decoded(NamedTuple):
    wxyz: Floats
    times: Floats | None  # seconds on the sender's clock, or None to be timed by arrival
    targets: Floats | None = None  # the setpoint at each, or NaN


class Decoder:
    def __init__(
        self,
        form: Form | None,
        rate: float | None,
        *,
        whole_lines: bool,
        sender: tuple[int, int] | None = None,
    ) -> None:
        self.text, self._whole_lines, self._sender = TextReader(form, rate), whole_lines, sender
        self.bytes = self.lines = self._binary = 0
        self._tail, self._headless = b"", False
        self._vehicles: Vehicles | None = None

    @property
    def vehicles(self) -> "Vehicles | None":
        """None unless it is MAVLink."""
        return self._vehicles if self._vehicles and self._vehicles.senders else None

    @property
    def unreadable(self) -> int:
        return (self.vehicles or self.text).unreadable

    @property
    def is_garbled(self) -> bool:
        """What has come is neither text nor MAVLink."""
        return not self.vehicles and self._binary > _GARBLED_SHARE * self.bytes

    def decode(self, pieces: list[Piece | None], now: float, *, stay: bool = False) -> Decoded:
        """With `stay`, it keeps to the MAVLink sender that it follows."""
        lines = []
        for piece in pieces:
            if piece is None:
                self._tail, self._headless = b"", True
                if self._vehicles:
                    self._vehicles.restart()
                continue
            self.bytes += len(piece.data)
            self._listen(piece, now)
            if not self.vehicles:
                self._binary += len(_NO_TEXT.findall(piece.data))
                lines += self._lines(piece.data)
        if self.vehicles:
            return Decoded(*self.vehicles.take(now, stay=stay))
        return Decoded(*self.text.read(lines, now))

    def finish(self, now: float, *, whole: bool, stay: bool) -> list[Decoded]:
        """What was held back. Unless the source is `whole`, its last line may be cut short."""
        if self._vehicles:
            self._vehicles.hear(b"", None, now, last=True)
        if self.vehicles:
            return [Decoded(*self.vehicles.take(now, stay=stay, ended=True))]
        last = self._lines(b"\n") if whole else []
        return [Decoded(*self.text.read(last, now)), Decoded(*self.text.flush())]

    def _listen(self, piece: Piece, now: float) -> None:
        # These two bytes start every packet, and are never part of UTF-8 text.
        if self._vehicles is None and (b"\xfd" in piece.data or b"\xfe" in piece.data):
            from orientviz.tracks.live.vehicles import Vehicles

            self._vehicles = Vehicles(self._sender)
        if self._vehicles:
            self._vehicles.hear(piece.data, piece.origin, now, last=self._whole_lines)

    def _lines(self, data: bytes) -> list[bytes]:
        *lines, tail = re.split(rb"[\r\n]", self._tail + data + b"\n" * self._whole_lines)
        self._tail = tail[: _LONGEST_LINE + 1]
        if lines and self._headless:  # its first number may have lost its sign; a header has none
            lines, self._headless = lines[bool(_NUMBER.search(lines[0])) :], False
        lines = [line for line in lines if line.strip()]
        self.lines += len(lines)
        return lines
