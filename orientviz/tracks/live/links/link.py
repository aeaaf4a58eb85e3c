"""What every link has."""

from abc import ABC, abstractmethod
from typing import Any, NamedTuple

CHUNK = 1 << 16


class Piece(NamedTuple):
    data: bytes
    origin: Any = None  # the address that a datagram came from


class Link(ABC):
    """It is polled and never blocks. It writes nothing but what is given to `send`."""

    name = ""
    trouble = ""  # why nothing can arrive just now
    ended = False  # nothing more will arrive
    hung_up = False  # the other end closed it, and it is being tried again
    whole_lines = False  # each piece ends a line
    two_way = True
    if_silent = ""  # what to check when it is open and nothing comes
    if_garbled = ""

    @abstractmethod
    def poll(self) -> list[Piece | None]:
        """None marks a break, after which the first line may lack its start."""

    @abstractmethod
    def send(self, data: bytes, origin: Any) -> None:
        """To the `origin` of a piece. What cannot go at once is dropped."""

    @abstractmethod
    def close(self) -> None: ...
