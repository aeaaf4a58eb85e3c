"""Live bytes to attitudes: lines of text, or MAVLink once a sound message has been seen."""

import re
import time
from typing import Any

import numpy as np

from orientviz.notation.forms import Form, form_named
from orientviz.tracks.live.links.link import Piece
from orientviz.tracks.live.text import Batch, TextReader

_LONGEST_LINE = 4096
_NUMBER = re.compile(rb"(?<![A-Za-z_])\d")
_ATTITUDES = ("ATTITUDE", "ATTITUDE_QUATERNION")
_SENDER_SECONDS = 2.0


class Decoder:
    def __init__(self, form: Form | None, rate: float | None, *, whole_lines: bool) -> None:
        self.text, self._whole_lines = TextReader(form, rate), whole_lines
        self.bytes = self.lines = 0
        self.sender = ""
        self._tail, self._headless = b"", False
        self._parser: Any = None
        self._heard_at = 0.0
        self.is_mavlink = False

    @property
    def unreadable(self) -> int:
        return self.text.unreadable

    def decode(self, pieces: list[Piece | None], now: float) -> Batch:
        lines, samples = [], []
        for piece in pieces:
            if piece is None:
                self._tail, self._headless = b"", True
                continue
            self.bytes += len(piece.data)
            samples += self._messages(piece.data)
            if not self.is_mavlink:
                lines += self._lines(piece.data)
        if not self.is_mavlink:
            return self.text.read(lines, now)
        wxyz = [
            form_named(each.form).read(np.array(each.values)).as_quaternion(order="wxyz")
            for each in samples
        ]
        times = np.array([each.stamp_ns / 1e9 for each in samples])
        return Batch(np.reshape(wxyz, (-1, 4)), times if times.any() else None)

    def finish(self, now: float, *, whole: bool) -> list[Batch]:
        """What was held back. Unless the source is `whole`, its last line may be cut short."""
        if self.is_mavlink:
            return []
        return [self.text.read(self._lines(b"\n") if whole else [], now), self.text.flush()]

    def _lines(self, data: bytes) -> list[bytes]:
        *lines, tail = re.split(rb"[\r\n]", self._tail + data + b"\n" * self._whole_lines)
        self._tail = tail[: _LONGEST_LINE + 1]
        if lines and self._headless:  # its first number may have lost its sign; a header has none
            lines, self._headless = lines[bool(_NUMBER.search(lines[0])) :], False
        lines = [line for line in lines if line.strip()]
        self.lines += len(lines)
        return lines

    def _messages(self, piece: bytes) -> list[Any]:
        # These two bytes start every message, and are never part of UTF-8 text.
        if self._parser is None and b"\xfd" not in piece and b"\xfe" not in piece:
            return []
        from orientviz.tracks import mavlink

        if self._parser is None or (self._whole_lines and self._parser.buf_len()):
            self._parser = mavlink.new_parser()
        samples = []
        for message in self._parser.parse_buffer(piece) or ():
            if message.get_type() == "BAD_DATA" or message.get_type().startswith("UNKNOWN"):
                continue
            self.is_mavlink = True
            found = mavlink.attitude_in(message)
            if (
                found
                and found.message in _ATTITUDES
                and self._follows(f"{found.message} from {found.sender[0]}:{found.sender[1]}")
            ):
                samples.append(found)
        return samples

    def _follows(self, sender: str) -> bool:
        """One message from one sender, until it falls silent."""
        now = time.monotonic()
        if sender == self.sender or now - self._heard_at > _SENDER_SECONDS:
            self.sender, self._heard_at = sender, now
        return sender == self.sender
