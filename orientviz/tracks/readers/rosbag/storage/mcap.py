"""The MCAP format. A record is an operation, a length and then its fields."""

import struct
import zlib
from typing import IO

from orientviz.tracks.readers.rosbag.storage.chunked import MOST_AT_ONCE, ChunkedFile, Cursor
from orientviz.tracks.readers.rosbag.storage.scan import Damaged, Message, Scan

MAGIC = b"\x89MCAP0\r\n"
_FOOTER, _SCHEMA, _CHANNEL, _MESSAGE, _CHUNK, _CHUNK_INDEX, _DATA_END = 2, 3, 4, 5, 6, 8, 15
_RECORD = struct.Struct("<BQ")
_MESSAGE_HEAD = struct.Struct("<H4xQ8x")  # channel, time of arrival
_WHOLE_HEAD = struct.Struct("<BQH4xQ8x")  # both of those
_FOOTER_RECORD = struct.Struct("<B8xQ8xI8s")  # operation, start of the summary, its CRC, magic
_FORMATS = {"ros1": "ROS 1 MCAP", "ros2": "ROS 2 bag"}  # by profile


class McapFile(ChunkedFile):
    def __init__(self, file: IO[bytes], scan: Scan) -> None:
        super().__init__(file, scan)
        self._schemas = {0: ("", "")}  # each one's name and definition; 0 is for none

    def read_header(self) -> None:
        self.file.take(len(MAGIC))
        _, length = _RECORD.unpack(self.file.take(_RECORD.size))
        self.scan.format = _FORMATS.get(Cursor(self.file.take(length)).text(), "MCAP")

    def read_index(self) -> None:
        self.end = self.file.size - _FOOTER_RECORD.size
        self.file.go_to(self.end)
        operation, start, crc, magic = _FOOTER_RECORD.unpack(self.file.take(_FOOTER_RECORD.size))
        if (operation, magic) != (_FOOTER, MAGIC) or start > self.end:
            raise Damaged
        if not start:
            return
        self.file.go_to(start)
        checked = self.file.take(self.file.left - len(MAGIC) - 4)
        if crc and crc != zlib.crc32(checked):
            raise Damaged
        summary, self.end = Cursor(checked[: self.end - start]), start
        while summary.left:
            self.scan.count(1)
            self.read_record(summary)

    def read_record(self, cursor: Cursor) -> Message | bytes | None:
        start = cursor.at
        operation, length = _RECORD.unpack(cursor.take(_RECORD.size))
        end = cursor.at + length
        if operation == _MESSAGE:
            number, arrival = _MESSAGE_HEAD.unpack(cursor.take(_MESSAGE_HEAD.size))
            if topic := self.topic_numbered(number):
                return topic, arrival, cursor.take(end - cursor.at)
        elif operation == _CHUNK and cursor is self.file and not self.is_of_no_interest(start):
            return self._chunk(end)
        elif operation in (_SCHEMA, _CHANNEL, _CHUNK_INDEX):
            self._describe(operation, Cursor(cursor.take(length)))
        elif operation == _DATA_END and length == 4 and cursor is self.file:
            self.end = end
        elif operation == 0:
            raise Damaged
        cursor.go_to(end)
        return None

    def plain_messages(self, records: bytes, at: int, found: list[Message]) -> int:
        topics, unpack, size = self.topics, _WHOLE_HEAD.unpack_from, len(records)
        for _ in range(MOST_AT_ONCE):
            if (start := at + _WHOLE_HEAD.size) > size:
                break
            operation, length, number, arrival = unpack(records, at)
            end = at + _RECORD.size + length
            if operation != _MESSAGE or not start <= end <= size or number not in topics:
                break
            if topic := topics[number]:
                found.append((topic, arrival, records[start:end]))
            at = end
        return at

    def _describe(self, operation: int, record: Cursor) -> None:
        if operation == _SCHEMA:
            number, name, _, definition = record.number(2), *(record.text() for _ in range(3))
            self._schemas[number] = name, definition
        elif operation == _CHANNEL:
            number, schema = record.number(2), record.number(2)
            if schema in self._schemas:  # a summary may leave them to the chunks
                name, encoding = record.text(), record.text()
                kind, definition = self._schemas[schema]
                self.topics[number] = self.scan.declare(name, kind, encoding, definition)
        else:
            record.take(16)
            start, _, entries = record.number(8), record.number(8), Cursor(record.block())
            # Each entry is a channel's number, and then where its messages are listed.
            self.chunks[start] = {entries.number(10) & 0xFFFF for _ in range(entries.size // 10)}

    def _chunk(self, end: int) -> bytes:
        self.file.take(16)
        size, crc = self.file.number(8), self.file.number(4)
        compression, length = self.file.text(), self.file.number(8)
        if self.file.at + length > end:
            raise Damaged
        records = self.take_chunk(compression, length, size, crc)
        self.file.go_to(min(end, self.file.size))
        return records
