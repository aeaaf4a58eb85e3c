"""A UDP listener and a TCP client."""

import queue
import socket
import threading
from contextlib import suppress
from typing import Any

from orientviz.errors import OrientvizError, quoted
from orientviz.tracks.live.links.link import CHUNK, Link, Piece

LOOPBACK = "127.0.0.1"
RETRY_SECONDS, _CONNECT_SECONDS = 0.5, 5.0
_MOST_DATAGRAMS, _HIGHEST_PORT = 4000, 65535
_FAILURES = {
    ConnectionRefusedError: "nothing is listening there",
    TimeoutError: "it does not answer",
    socket.gaierror: "no host has that name",
    UnicodeError: "that is no host's name",
}


def _name(scheme: str, host: str, port: int) -> str:
    return f"{scheme}:[{host}]:{port}" if ":" in host else f"{scheme}:{host}:{port}"


def _cause(error: Exception) -> str:
    return _FAILURES.get(type(error)) or str(getattr(error, "strerror", None) or error)


class Udp(Link):
    whole_lines = True

    def __init__(self, host: str, port: int) -> None:
        if port > _HIGHEST_PORT:
            raise OrientvizError(f"a UDP port is at most {_HIGHEST_PORT}, not {port}")
        self._socket = socket.socket(
            socket.AF_INET6 if ":" in host else socket.AF_INET, socket.SOCK_DGRAM
        )
        try:
            with suppress(OSError):  # room for what arrives while a frame is drawn
                self._socket.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 1 << 21)
            self._socket.bind((host, port))
        except (OSError, TypeError, UnicodeError) as error:
            self._socket.close()
            raise OrientvizError(
                f"cannot listen on {quoted(host)}, port {port}: {_cause(error)}"
            ) from None
        self._socket.setblocking(False)
        port = self._socket.getsockname()[1]
        self.name = _name("udp", host, port)
        if host == LOOPBACK:
            self.if_silent = (
                f"only this computer is heard, while udp:0.0.0.0:{port} hears the network"
            )

    def poll(self) -> list[Piece | None]:
        found: list[Piece | None] = []
        with suppress(OSError):  # which is also how it says that nothing is waiting
            while len(found) < _MOST_DATAGRAMS:
                found.append(Piece(*self._socket.recvfrom(CHUNK)))
        return found

    def send(self, data: bytes, origin: Any) -> None:
        if origin is not None:
            with suppress(OSError):
                self._socket.sendto(data, origin)

    def close(self) -> None:
        self._socket.close()


class Tcp(Link):
    """It connects in a thread, since looking up a name blocks."""

    def __init__(self, host: str, port: int) -> None:
        if not 0 < port <= _HIGHEST_PORT:
            raise OrientvizError(f"a TCP port is from 1 to {_HIGHEST_PORT}, not {port}")
        self.name, self.trouble = _name("tcp", host, port), ""
        self._address, self.if_silent = (host, port), "no connection has been made yet"
        self._socket: socket.socket | None = None
        self._outcomes: queue.SimpleQueue[socket.socket | str] = queue.SimpleQueue()
        self._closed, self._handover = threading.Event(), threading.Lock()
        self._try_after(0)

    def _try_after(self, seconds: float) -> None:
        threading.Thread(target=self._connect, args=[seconds], daemon=True).start()

    def _connect(self, delay: float) -> None:
        if self._closed.wait(delay):
            return
        try:
            made = socket.create_connection(self._address, _CONNECT_SECONDS)
        except (OSError, ValueError) as error:
            self._outcomes.put(_cause(error))
            return
        with self._handover:
            if self._closed.is_set():
                made.close()
            else:
                self._outcomes.put(made)

    def poll(self) -> list[Piece | None]:
        found: list[Piece | None] = []
        if not self._outcomes.empty():
            if isinstance(outcome := self._outcomes.get(), str):
                self.trouble = f"cannot connect: {outcome}; trying again"
                self._try_after(RETRY_SECONDS)
            else:
                outcome.setblocking(False)
                self.if_silent = "it is connected, but may be serving another program"
                self._socket, self.trouble, self.hung_up, found = outcome, "", False, [None]
        if self._socket is not None:
            try:
                if data := self._socket.recv(CHUNK):
                    found.append(Piece(data))
                else:
                    self._lose("the other end closed the connection")
            except BlockingIOError:
                pass
            except OSError as error:
                self._lose(f"the connection broke ({_cause(error)})")
        return found

    def _lose(self, why: str) -> None:
        assert self._socket
        self._socket.close()
        self._socket, self.trouble, self.hung_up = None, f"{why}; trying again", True
        self._try_after(RETRY_SECONDS)

    def send(self, data: bytes, origin: Any) -> None:
        if self._socket is not None:
            with suppress(OSError):  # the next poll finds a broken connection
                self._socket.send(data)

    def close(self) -> None:
        with self._handover:
            self._closed.set()
        waiting = None if self._outcomes.empty() else self._outcomes.get()
        for each in (self._socket, waiting):
            if isinstance(each, socket.socket):
                each.close()
        self._socket = None
