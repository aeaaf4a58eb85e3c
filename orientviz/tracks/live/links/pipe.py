"""Standard input."""

import os
import sys
import threading
from contextlib import suppress
from typing import Any

from orientviz.errors import OrientvizError
from orientviz.tracks.live.links.link import CHUNK, Link, Piece


class Pipe(Link):
    """Through a thread, since a pipe cannot be polled on every system.

    It reads ahead by bytes and not by lines, or lines that came during a stall would be timed late.
    """

    name, two_way = "standard input", False
    if_silent = "a program that prints into a pipe must flush each line"

    def __init__(self) -> None:
        self._waiting, self._room = bytearray(), threading.Condition()
        self._closed = self._read_all = False
        try:
            descriptor = sys.stdin.fileno()
        except (AttributeError, OSError, ValueError):
            raise OrientvizError("there is no standard input to read") from None
        threading.Thread(target=self._read, args=[descriptor], daemon=True).start()

    def _read(self, descriptor: int) -> None:
        with suppress(OSError):
            while not self._closed and (chunk := os.read(descriptor, CHUNK)):
                with self._room:
                    self._waiting += chunk
                    self._room.wait_for(lambda: self._closed or len(self._waiting) < CHUNK)
        self._read_all = True

    def poll(self) -> list[Piece | None]:
        if self._read_all:
            self.ended, self.trouble = True, "the input has ended"
        with self._room:
            data, self._waiting = bytes(self._waiting), bytearray()
            self._room.notify()
        return [Piece(data)] if data else []

    def send(self, data: bytes, origin: Any) -> None:
        raise OrientvizError("nothing can be sent through standard input")

    def close(self) -> None:
        with self._room:
            self._closed = True
            self._room.notify()
