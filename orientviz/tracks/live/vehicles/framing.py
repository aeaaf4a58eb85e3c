"""Finding sound MAVLink packets among bytes that arrive in any pieces.

pymavlink's own parser trusts a false start, and loses the sound packets that it overlaps.
"""

import re
from collections.abc import Iterator
from typing import Any, NamedTuple

from pymavlink.dialects.v20 import ardupilotmega as dialect

from orientviz.tracks import mavlink
from orientviz.tracks.readers.tlog.packets import Address

_START = re.compile(rb"[\xfd\xfe]")
_VERSION_1, _SIGNED, _SIGNATURE_BYTES = 0xFE, 1, 13
_DECODER: Any = dialect.MAVLink(None)  # with no link to write to


class Packet(NamedTuple):
    name: str
    address: Address
    data: bytes

    @property
    def is_version_1(self) -> bool:
        return self.data[0] == _VERSION_1

    def decoded(self) -> Any:
        return _DECODER.decode(bytearray(self.data))


class Framer:
    def __init__(self) -> None:
        self.damaged = 0
        self._rest = b""
        self._in_step = False  # the next byte follows a sound packet

    def restart(self) -> None:
        self._rest, self._in_step = b"", False

    def packets(self, data: bytes, *, last: bool) -> Iterator[Packet]:
        """Unless these are the `last` bytes, a packet that is cut short waits for its rest."""
        data, at, self._rest = self._rest + data, 0, b""
        while found := _START.search(data, at):
            start = found.start()
            self._in_step &= start == at
            end, packet = _packet_at(data, start)
            if end > len(data) and not last:
                self._rest = data[start:]
                return
            if self._in_step and end > start and packet is None:
                # Only attitudes count: old firmware lays some other messages out differently.
                self.damaged += _number_at(data, start) in mavlink.IDS
            self._in_step, at = packet is not None, end if packet else start + 1
            if packet:
                yield packet


def _packet_at(data: bytes, start: int) -> tuple[int, Packet | None]:
    """Where it ends, which is `start` if no known message begins there, and itself if sound."""
    old = data[start] == _VERSION_1
    body = start + (6 if old else 10)
    if body > len(data):
        return body, None
    size, flags = data[start + 1], 0 if old else data[start + 2]
    kind: Any = dialect.mavlink_map.get(_number_at(data, start))
    if kind is None or flags > _SIGNED or (old and size > kind.unpacker.size):
        return start, None
    end = body + size + 2 + _SIGNATURE_BYTES * flags
    checksum = dialect.x25crc(data[start + 1 : body + size] + bytes([kind.crc_extra])).crc
    if end > len(data) or checksum.to_bytes(2, "little") != data[body + size : body + size + 2]:
        return end, None
    system = start + (3 if old else 5)
    return end, Packet(kind.msgname, (data[system], data[system + 1]), data[start:end])


def _number_at(data: bytes, start: int) -> int:
    first, stop = (5, 6) if data[start] == _VERSION_1 else (7, 10)
    return int.from_bytes(data[start + first : start + stop], "little")
