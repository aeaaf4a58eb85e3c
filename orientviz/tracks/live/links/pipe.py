"""Standard input."""

import os
import queue
import sys
import threading
from contextlib import suppress
from typing import Any

from orientviz.errors import OrientvizError
from orientviz.tracks.live.links.link import CHUNK, Link, Piece

_MOST_CHUNKS = 16


class Pipe(Link):
    """Through a thread, since a pipe cannot be polled on every system."""

    name, two_way = "standard input", False
    if_silent = "a program that prints into a pipe must flush each line"

    def __init__(self) -> None:
        self._chunks: queue.Queue[bytes] = queue.Queue(_MOST_CHUNKS)
        self._closed = False
        try:
            descriptor = sys.stdin.fileno()
        except (AttributeError, OSError, ValueError):
            raise OrientvizError("there is no standard input to read") from None
        threading.Thread(target=self._read, args=[descriptor], daemon=True).start()

    def _read(self, descriptor: int) -> None:
        with suppress(OSError):
            while not self._closed and (chunk := os.read(descriptor, CHUNK)):
                self._put(chunk)
        self._put(b"")

    def _put(self, chunk: bytes) -> None:
        while not self._closed:
            with suppress(queue.Full):
                self._chunks.put(chunk, timeout=1)
                return

    def poll(self) -> list[Piece | None]:
        data = b""
        while len(data) < CHUNK and not self._chunks.empty():
            data += (chunk := self._chunks.get())
            if not chunk:
                self.ended, self.trouble = True, "the input has ended"
        return [Piece(data)] if data else []

    def send(self, data: bytes, origin: Any) -> None:
        raise OrientvizError("nothing can be sent through standard input")

    def close(self) -> None:
        self._closed = True
