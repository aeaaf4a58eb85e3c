"""What the three containers share: topics, messages, limits and the record of damage."""

import bz2
import io
import sys
from collections.abc import Callable, Iterator
from contextlib import suppress
from pathlib import Path
from typing import IO, Any, NamedTuple

import lz4.frame

from orientviz.errors import OrientvizError, quoted
from orientviz.tracks.source import CUT_OFF, DAMAGED, Progress, first_few

if sys.version_info >= (3, 14):
    from compression import zstd
else:
    from backports import zstd

MAX_RECORD_BYTES = 1_000_000_000
MAX_UNPACKED_FILE_BYTES = 8_000_000_000
MAX_TOPICS = 20_000
# A recording may unpack to this much, and so many times its own size more. Blank maps come near.
FREE_BYTES, MAX_EXPANSION = 64_000_000, 2000
# Likewise for records and samples, which real recordings cannot pack into less than a byte each.
FREE_RECORDS, MAX_RECORDS_PER_BYTE = 200_000, 2
ZSTD_MAGIC = b"\x28\xb5\x2f\xfd"
NO_INDEX = "the bag has no index, as after a crash; it was read as far as it goes"
_OPENERS: dict[str, Callable[[IO[bytes]], Any]] = {
    "bz2": bz2.open,
    "lz4": lz4.frame.open,
    "zstd": zstd.open,
}


class Topic(NamedTuple):
    name: str
    kind: str  # the message type, as ROS 2 names it: nav_msgs/msg/Odometry
    encoding: str  # cdr, ros1, json, protobuf
    definition: str = ""

    @property
    def title(self) -> str:
        encoding = "" if self.encoding in ("cdr", "ros1") else f" as {self.encoding}"
        return f"{self.name} ({self.kind.rpartition('/')[2] or 'no type'}{encoding})"


Message = tuple[Topic, int, bytes]
"""With its time of arrival in nanoseconds."""


class Unreadable(OrientvizError):
    """Nothing can be had from this file, though the other splits may be sound."""


class Damaged(Exception):
    """What is here is no record."""


class CutOff(Damaged):
    """The data ends inside a record."""


class Scan:
    """One pass over the files of a recording."""

    def __init__(
        self, files: list[Path], wanted: Callable[[Topic], bool], progress: Progress
    ) -> None:
        self.format = "ROS 2 bag"
        self.topics: dict[Topic, bool] = {}  # and whether each is wanted
        self._wanted, self._progress = wanted, progress
        self._sizes = {file: file.stat().st_size for file in files}
        self._file, self._bytes_done, self._total = files[0], 0, sum(self._sizes.values()) or 1
        self._bytes_left, self._records_left = FREE_BYTES, FREE_RECORDS
        self._notes: dict[str, dict[str, None]] = {}
        self._share = 0.0
        self.allow_for(self._total)

    def each_file(self) -> Iterator[Path]:
        for file, size in self._sizes.items():
            self._file = file
            self.report(0)
            yield file
            self._bytes_done += size

    @property
    def has_one_file(self) -> bool:
        return len(self._sizes) == 1

    def report(self, share_of_file: float) -> None:
        self._share = min(share_of_file, 1)
        self._progress((self._bytes_done + self._share * self._sizes[self._file]) / self._total)

    def note(self, text: str) -> None:
        """About the file being read."""
        self._notes.setdefault(text, {})[self._file.name] = None

    def note_damage(self, error: Damaged) -> None:
        self.note(CUT_OFF if isinstance(error, CutOff) else DAMAGED)

    @property
    def notes(self) -> list[str]:
        cut = self._notes.get(CUT_OFF, {})
        return [
            text if self.has_one_file else f"{first_few(files, 3)}: {text}"
            for text, files in self._notes.items()
            if text != NO_INDEX or files.keys() - cut.keys()
        ]

    def declare(self, name: str, kind: str, encoding: str, definition: str) -> Topic | None:
        """The topic, if its messages are wanted."""
        if kind.count("/") == 1:
            kind = kind.replace("/", "/msg/")
        topic = Topic(name, kind, encoding, definition)
        if topic not in self.topics:
            if len(self.topics) >= MAX_TOPICS:
                raise OrientvizError(f"it has more than the limit of {MAX_TOPICS:,} topics")
            self.topics[topic] = self._wanted(topic)
        return topic if self.topics[topic] else None

    def allow_for(self, size: int) -> None:
        self._bytes_left += MAX_EXPANSION * size
        self._records_left += MAX_RECORDS_PER_BYTE * size

    def count(self, records: int) -> None:
        self._records_left -= records
        if self._records_left < 0:
            raise OrientvizError("it unpacks to far more records than a recording of its size has")

    def unpack(self, compression: str, packed: IO[bytes], target: IO[bytes], limit: int) -> None:
        """Where it raises `Damaged`, the target has what came before."""
        if compression not in _OPENERS:
            raise Damaged
        with _OPENERS[compression](packed) as stream:
            while piece := _next_piece(stream):
                self._bytes_left -= len(piece)
                if self._bytes_left < 0:
                    raise OrientvizError(
                        f"it unpacks to more than the limit of {MAX_EXPANSION:,} times its size"
                    )
                if target.tell() + len(piece) > limit:
                    raise OrientvizError(
                        f"a part of it unpacks to more than the limit of {limit / 1e9:g} GB"
                    )
                target.write(piece)
                self.report(self._share)  # so that a long wait can be cancelled

    def unpacked(self, compression: str, packed: bytes) -> bytes:
        """Of data that is cut off, as much as there is."""
        if compression in ("", "none"):
            return packed
        if compression not in _OPENERS and compression.isalnum() and len(compression) < 12:
            self.note(f"parts compressed with {quoted(compression)} cannot be read")
        target = io.BytesIO()
        with suppress(CutOff):
            self.unpack(compression, io.BytesIO(packed), target, MAX_RECORD_BYTES)
        return target.getvalue()


def start_of_zstd(packed: bytes, most: int) -> bytes:
    """Empty if it is damaged."""
    try:
        return bytes(zstd.ZstdDecompressor().decompress(packed, most))
    except zstd.ZstdError:
        return b""


def _next_piece(stream: Any) -> bytes:
    try:
        return bytes(stream.read1(1 << 20))
    except EOFError:
        raise CutOff from None
    except (OSError, RuntimeError, zstd.ZstdError):
        raise Damaged from None
