"""The walk through a file of records and chunks of records, which ROS 1 bags and MCAP both are."""

import io
import zlib
from abc import ABC, abstractmethod
from bisect import bisect_right
from collections.abc import Iterator
from contextlib import suppress
from typing import IO

from orientviz.tracks.readers.rosbag.storage.scan import (
    MAX_RECORD_BYTES,
    NO_INDEX,
    CutOff,
    Damaged,
    Message,
    Scan,
    Topic,
)
from orientviz.tracks.source import CUT_OFF, DAMAGED

MOST_AT_ONCE = 10_000  # messages between checks of the limit on records


class Cursor:
    """Reads a file or a chunk, and believes no length that runs past its end."""

    def __init__(self, content: IO[bytes] | bytes) -> None:
        self._file = io.BytesIO(content) if isinstance(content, bytes) else content
        self.size = self._file.seek(0, io.SEEK_END)
        self.at = self._file.seek(0)

    @property
    def left(self) -> int:
        return self.size - self.at

    def go_to(self, position: int) -> None:
        if not 0 <= position <= self.size:
            raise CutOff
        self.at = self._file.seek(position)

    def take(self, count: int) -> bytes:
        if count > self.size - self.at:
            raise CutOff
        if not 0 <= count <= MAX_RECORD_BYTES:
            raise Damaged
        self.at += count
        return self._file.read(count)

    def number(self, size: int) -> int:
        return int.from_bytes(self.take(size), "little")

    def block(self) -> bytes:
        """One that starts with its length."""
        return self.take(self.number(4))

    def text(self) -> str:
        return self.block().decode(errors="replace")


class ChunkedFile(ABC):
    """An index serves only to pass over chunks of no interest, and to go on after damage."""

    def __init__(self, file: IO[bytes], scan: Scan) -> None:
        self.file, self.scan = Cursor(file), scan
        self.topics: dict[int, Topic | None] = {}  # None for those that are not wanted
        self.chunks: dict[int, set[int]] = {}  # where each starts, and the topics in it
        self.end = self.file.size  # of the messages

    @abstractmethod
    def read_header(self) -> None:
        """Leaves the file at its first record."""

    @abstractmethod
    def read_index(self) -> None:
        """Fills `topics` and `chunks` and sets `end`, or raises `Damaged`."""

    @abstractmethod
    def read_record(self, cursor: Cursor) -> Message | bytes | None:
        """A wanted message, or the records in a wanted chunk."""

    @abstractmethod
    def plain_messages(self, records: bytes, at: int, found: list[Message]) -> int:
        """Takes a chunk's messages quickly until it meets anything else, and says where."""

    def is_of_no_interest(self, chunk_start: int) -> bool:
        numbers = self.chunks.get(chunk_start)
        if not numbers or not numbers <= self.topics.keys():
            return False
        return not any((topic := self.topics[n]) and self.scan.topics[topic] for n in numbers)

    def messages(self) -> Iterator[Message]:
        try:
            self.read_header()
        except Damaged as error:
            self.scan.note_damage(error)
            return
        first = self.file.at
        has_index = self._try_index()
        self.file.go_to(first)
        restarts = [*sorted(start for start in self.chunks if start < self.end), self.end]
        count = 0
        while (start := self.file.at) < self.end:
            try:
                record = self.read_record(self.file)
            except Damaged as error:
                if self.chunks:
                    self.scan.note(DAMAGED)
                    self.file.go_to(restarts[bisect_right(restarts, start)])
                    continue
                is_cut_off = isinstance(error, CutOff) and not has_index
                stop = f"the file is damaged at byte {start:,}, and what follows was not read"
                self.scan.note(CUT_OFF if is_cut_off else stop)
                return
            if isinstance(record, bytes) or count % 1000 == 0:
                self.scan.report(start / self.end)
            count += 1
            self.scan.count(1)
            if isinstance(record, bytes):
                yield from self._messages_in(record)
            elif record:
                yield record

    def _try_index(self) -> bool:
        try:
            self.read_index()
        except Damaged:
            self.topics, self.chunks, self.end = {}, {}, self.file.size
            self.scan.note(NO_INDEX)
            return False
        return True

    def _messages_in(self, records: bytes) -> list[Message]:
        chunk, found = Cursor(records), list[Message]()
        try:
            while chunk.at < chunk.size:
                before = len(found)
                chunk.go_to(self.plain_messages(records, chunk.at, found))
                self.scan.count(len(found) - before + 1)
                if chunk.left and isinstance(record := self.read_record(chunk), tuple):
                    found.append(record)
        except Damaged:
            self.scan.note(DAMAGED if self.file.left else CUT_OFF)
        return found

    def take_chunk(self, compression: str, length: int, size: int, crc: int = 0) -> bytes:
        """Its records: those before the cut if it is cut off, and none if it is damaged."""
        is_whole = length <= self.file.left
        if not is_whole and self.chunks:
            raise Damaged
        packed = self.file.take(min(length, self.file.left))
        with suppress(Damaged):
            records = self.scan.unpacked(compression, packed)
            if not is_whole:
                self.scan.note(CUT_OFF)
                return records
            if len(records) == size and (not crc or crc == zlib.crc32(records)):
                return records
        self.scan.note(DAMAGED)
        return b""

    def topic_numbered(self, number: int) -> Topic | None:
        if number not in self.topics:
            self.scan.note(DAMAGED)
        return self.topics.get(number)
