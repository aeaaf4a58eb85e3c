"""The ROS 1 bag format, version 2.0. A record is a header of named fields, and then data."""

import re
import struct

from orientviz.errors import OrientvizError, quoted
from orientviz.tracks.readers.rosbag.storage.chunked import MOST_AT_ONCE, ChunkedFile, Cursor
from orientviz.tracks.readers.rosbag.storage.scan import Damaged, Message

MAGIC = b"#ROS"  # and then BAG V2.0, or RECORD V1.2
_VERSION = "2.0"
_MESSAGE, _BAG_HEADER, _INDEX, _CHUNK, _CHUNK_INFO, _CONNECTION = range(2, 8)
_MAX_HEADER_BYTES, _INDEX_ENTRY_BYTES = 1 << 16, 12
# A message's header, in the two orders that recorders write it, and then the length of its data.
_OP, _CONN, _TIME = rb"\x04\0\0\0op=\x02", rb"\x09\0\0\0conn=....", rb"\x0d\0\0\0time=.{12}"
_MESSAGE_HEADS = [
    (re.compile(rb"\x26\0\0\0" + fields + _TIME, re.DOTALL), struct.Struct(numbers))
    for fields, numbers in ((_CONN + _OP, "<13xI17xIII"), (_OP + _CONN, "<21xI9xIII"))
]


class _Fields(dict[bytes, bytes]):
    def __init__(self, block: bytes) -> None:
        at = 0
        while at < len(block):
            end = at + 4 + int.from_bytes(block[at : at + 4], "little")
            name, equals, value = block[at + 4 : end].partition(b"=")
            if not equals or end > len(block):
                raise Damaged
            self[name], at = value, end

    def __missing__(self, _name: bytes) -> bytes:
        raise Damaged

    def number(self, name: bytes) -> int:
        return int.from_bytes(self[name], "little")

    def text(self, name: bytes) -> str:
        return self[name].decode(errors="replace")


def _header(cursor: Cursor) -> _Fields:
    length = cursor.number(4)
    if length > _MAX_HEADER_BYTES:
        raise Damaged
    return _Fields(cursor.take(length))


class Ros1File(ChunkedFile):
    def read_header(self) -> None:
        self.scan.format = "ROS 1 bag"
        line = self.file.take(min(self.file.size, 20)).partition(b"\n")[0]
        self.file.go_to(len(line) + 1)
        version = line.rpartition(b" V")[2].decode(errors="replace")
        if version != _VERSION:
            raise OrientvizError(
                f"it is a ROS bag of version {quoted(version)}, and only {_VERSION} is read: "
                "convert it with rosbag fix"
            )
        self._bag = _header(self.file)
        if self._bag.get(b"encryptor", b"rosbag/NoEncryptor") != b"rosbag/NoEncryptor":
            raise OrientvizError("it is an encrypted ROS bag: open it with rosbag decrypt first")
        self.file.block()

    def read_index(self) -> None:
        self.end = self._bag.number(b"index_pos")
        if self.end < self.file.at:
            raise Damaged
        self.file.go_to(self.end)
        for _ in range(self._bag.number(b"conn_count")):
            self._connect(_header(self.file), self.file.block())
        for _ in range(self._bag.number(b"chunk_count")):
            header, counts = _header(self.file), Cursor(self.file.block())
            # Each entry is a connection's number, and then how many messages it has.
            numbers = {counts.number(8) & 0xFFFFFFFF for _ in range(counts.size // 8)}
            self.chunks[header.number(b"chunk_pos")] = numbers

    def read_record(self, cursor: Cursor) -> Message | bytes | None:
        start, header = cursor.at, _header(cursor)
        operation, length = header.number(b"op"), cursor.number(4)
        if operation == _MESSAGE:
            if topic := self.topic_numbered(header.number(b"conn")):
                nanoseconds, seconds = divmod(header.number(b"time"), 1 << 32)
                return topic, seconds * 10**9 + nanoseconds, cursor.take(length)
        elif operation == _CONNECTION:
            self._connect(header, cursor.take(length))
            return None
        elif operation == _CHUNK and cursor is self.file:
            if not self.is_of_no_interest(start):
                return self._chunk(header, length)
        elif operation == _INDEX:  # whose length early recorders overstated
            length = _INDEX_ENTRY_BYTES * header.number(b"count")
        elif operation not in (_BAG_HEADER, _CHUNK_INFO):
            raise Damaged
        cursor.go_to(cursor.at + length)
        return None

    def plain_messages(self, records: bytes, at: int, found: list[Message]) -> int:
        topics, size = self.topics, len(records)
        for pattern, head in _MESSAGE_HEADS:
            matches, unpack = pattern.match, head.unpack_from
            for _ in range(MOST_AT_ONCE):
                if not matches(records, at):
                    break
                number, seconds, nanoseconds, length = unpack(records, at)
                start = at + head.size
                if start + length > size or number not in topics:
                    break
                at = start + length
                if topic := topics[number]:
                    found.append((topic, seconds * 10**9 + nanoseconds, records[start:at]))
        return at

    def _connect(self, header: _Fields, data: bytes) -> None:
        details = _Fields(data)
        definition = details.get(b"message_definition", b"").decode(errors="replace")
        self.topics[header.number(b"conn")] = self.scan.declare(
            header.text(b"topic"), details.text(b"type"), "ros1", definition
        )

    def _chunk(self, header: _Fields, length: int) -> bytes:
        compression = header.text(b"compression")
        # A chunk that was never closed says that it is empty, and its content follows it.
        if length == 0 and compression != "none":
            length = self.file.left + 1
        return self.take_chunk(compression, length, header.number(b"size"))
