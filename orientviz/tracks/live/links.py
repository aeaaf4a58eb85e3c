"""Where live bytes come from. A link is polled, never blocks, and never writes."""

import os
import queue
import re
import socket
import sys
import threading
import time
from contextlib import suppress
from typing import Any, Protocol

from orientviz.errors import OrientvizError, quoted

SYNTAX = "- for standard input, udp:PORT, udp:ADDRESS:PORT, or serial:DEVICE[:BAUD]"
_DEFAULT_BAUD, _RETRY_SECONDS = 115_200, 0.5
_CHUNK, _MOST_DATAGRAMS = 1 << 16, 4000


class Link(Protocol):
    name: str
    trouble: str  # why nothing can arrive just now
    whole_lines: bool  # each piece ends a line

    def poll(self) -> list[bytes | None]:
        """None marks a break, after which the first line may lack its start."""

    def close(self) -> None: ...


class _Stdin:
    """Through a thread, since a pipe cannot be polled on every system."""

    name, whole_lines = "standard input", False

    def __init__(self) -> None:
        self.trouble = ""
        self._chunks: queue.Queue[bytes] = queue.Queue(16)
        self._closed = False
        try:
            descriptor = sys.stdin.fileno()
        except (AttributeError, OSError, ValueError):
            raise OrientvizError("there is no standard input to read") from None
        threading.Thread(target=self._read, args=[descriptor], daemon=True).start()

    def _read(self, descriptor: int) -> None:
        with suppress(OSError):
            while not self._closed and (chunk := os.read(descriptor, _CHUNK)):
                self._chunks.put(chunk)
        self._chunks.put(b"")

    def poll(self) -> list[bytes | None]:
        found: list[bytes | None] = []
        while sum(map(len, filter(None, found))) < _CHUNK and not self._chunks.empty():
            chunk = self._chunks.get()
            found.append(chunk or b"\n")
            self.trouble = "" if chunk else "the input has ended"
        return found

    def close(self) -> None:
        self._closed = True


class _Udp:
    trouble, whole_lines = "", True

    def __init__(self, host: str, port: int) -> None:
        if port > 65535:
            raise OrientvizError(f"a UDP port is at most 65535, not {port}")
        self._socket = socket.socket(
            socket.AF_INET6 if ":" in host else socket.AF_INET, socket.SOCK_DGRAM
        )
        try:
            with suppress(OSError):  # room for what arrives while a frame is drawn
                self._socket.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 1 << 21)
            self._socket.bind((host, port))
        except (OSError, TypeError, UnicodeError) as error:
            self._socket.close()
            cause = getattr(error, "strerror", None) or error
            raise OrientvizError(f"cannot listen on {quoted(host)}, port {port}: {cause}") from None
        self._socket.setblocking(False)
        self.name = f"udp:{host}:{self._socket.getsockname()[1]}"

    def poll(self) -> list[bytes | None]:
        found: list[bytes | None] = []
        with suppress(OSError):  # which is also how it says that nothing is waiting
            while len(found) < _MOST_DATAGRAMS:
                found.append(self._socket.recv(_CHUNK))
        return found

    def close(self) -> None:
        self._socket.close()


class _Serial:
    whole_lines = False

    def __init__(self, device: str, baud: int) -> None:
        self.name, self.trouble = device, ""
        self._baud, self._tried = baud, 0.0
        self._port: Any = None
        try:
            self._open()
        except (OSError, ValueError, OverflowError) as error:
            cause = (
                os.strerror(error.errno) if isinstance(error, OSError) and error.errno else error
            )
            raise OrientvizError(f"cannot open the serial port {quoted(device)}: {cause}") from None

    def _open(self) -> None:
        import serial

        self._tried = time.monotonic()
        self._port, self.trouble, self._fresh = (
            serial.Serial(self.name, self._baud, timeout=0),
            "",
            True,
        )

    def poll(self) -> list[bytes | None]:
        found: list[bytes | None] = []
        try:
            if self._port is None and time.monotonic() - self._tried > _RETRY_SECONDS:
                self._open()
            if self._port is not None:
                found, self._fresh = [None] * self._fresh, False
                while len(found) < 32 and (chunk := self._port.read(_CHUNK)):
                    found.append(chunk)
        except OSError:
            self.close()
            self.trouble = "unplugged; waiting for it to come back"
        return found

    def close(self) -> None:
        if self._port is not None:
            with suppress(OSError):
                self._port.close()
        self._port = None


def open_link(source: str) -> Link:
    source = source.strip().removeprefix("mavlink:")  # MAVLink is recognised without being named
    if source in ("-", "stdin"):
        return _Stdin()
    if found := re.fullmatch(r"udp(?:in)?:(?://)?(?:\[?([^\[\]]*?)\]?:)?(\d{1,9})", source):
        return _Udp(found[1] or "127.0.0.1", int(found[2]))
    if found := re.fullmatch(r"(?:serial:(?://)?|(?=/|COM\d))(.+?)(?:[:,@](\d{2,9}))?", source):
        return _Serial(found[1], int(found[2] or _DEFAULT_BAUD))
    raise OrientvizError(f"{quoted(source)} is no source: give {SYNTAX}")


def serial_ports() -> list[str]:
    from serial.tools import list_ports

    return [f"serial:{port.device}:{_DEFAULT_BAUD}" for port in list_ports.comports()]
