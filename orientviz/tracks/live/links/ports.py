"""Serial ports."""

import errno
import os
import re
import sys
import time
from contextlib import suppress
from typing import Any

from orientviz.errors import OrientvizError, quoted
from orientviz.tracks.live.links.link import CHUNK, Link, Piece

DEFAULT_BAUD, RETRY_SECONDS = 115_200, 0.5
_MOST_LISTED, _MOST_READS = 8, 32


def serial_ports() -> dict[str, str]:
    """The description of each device, if it has one. Those on USB come first."""
    from serial.tools import list_ports

    ports = sorted(sorted(list_ports.comports()), key=lambda port: port.vid is None)
    return {
        port.device: "" if port.description in ("n/a", port.name) else port.description
        for port in ports
    }


def _ports_in_words() -> str:
    ports = [device + f" ({what})" * bool(what) for device, what in serial_ports().items()]
    if not ports:
        return "This computer has no serial port just now"
    more = f" and {len(ports) - _MOST_LISTED} more" * (len(ports) > _MOST_LISTED)
    return f"The ports are {', '.join(ports[:_MOST_LISTED])}{more}"


def _why_not(error: Exception) -> str:
    number = getattr(error, "errno", None)
    cause = os.strerror(number) if number else str(error)
    if number == errno.EACCES and sys.platform == "linux":
        return f"{cause}. Join the group that owns it, usually dialout, and log in again"
    if number == errno.EBUSY or "PermissionError" in cause:  # the second is how Windows says it
        return f"{cause}. Another program may have it open"
    return f"{cause}. {_ports_in_words()}"


class SerialPort(Link):
    def __init__(self, device: str, baud: int) -> None:
        self.name = device.upper() if re.fullmatch(r"(?i)com\d+", device) else device
        self.if_garbled = (
            f"is {baud} baud right? serial:{self.name}:{57600 if baud != 57600 else 115200} "
            "sets another"
        )
        self._baud, self._tried = baud, 0.0
        self._port: Any = None
        try:
            self._open()
        except OSError as error:
            raise OrientvizError(
                f"cannot open the serial port {quoted(self.name)}: {_why_not(error)}"
            ) from None
        except (ValueError, OverflowError) as error:
            raise OrientvizError(
                f"cannot open the serial port {quoted(self.name)}: {error}"
            ) from None

    def _open(self) -> None:
        import serial

        self._tried = time.monotonic()
        self._port = serial.Serial(self.name, self._baud, timeout=0, write_timeout=0)
        self.trouble, self._fresh = "", True

    def poll(self) -> list[Piece | None]:
        found: list[Piece | None] = []
        try:
            if self._port is None and time.monotonic() - self._tried > RETRY_SECONDS:
                self._open()
            if self._port is not None:
                found, self._fresh = [None] * self._fresh, False
                while len(found) < _MOST_READS and (chunk := self._port.read(CHUNK)):
                    found.append(Piece(chunk))
        except OSError:
            self.close()
            self.trouble = "unplugged; waiting for it to come back"
        return found

    def send(self, data: bytes, origin: Any) -> None:
        if self._port is not None:
            with suppress(OSError):  # the next poll finds it unplugged
                self._port.write(data)

    def close(self) -> None:
        if self._port is not None:
            with suppress(OSError):
                self._port.close()
        self._port = None
