"""Reading a bag from its start, for those whose index was never written.

rosbags needs the index, which a recorder writes last.
"""

import bz2
import io
import sqlite3
import struct
import sys
from collections.abc import Callable, Iterator
from contextlib import closing, suppress
from pathlib import Path
from typing import BinaryIO, NamedTuple

import lz4.frame

if sys.version_info >= (3, 14):
    from compression import zstd
else:
    from backports import zstd

_LARGEST_RECORD = 1 << 30


class Message(NamedTuple):
    topic: str
    kind: str  # as rosbags names it: nav_msgs/msg/Odometry
    arrival_ns: int
    data: bytes


def salvaged(path: Path) -> Iterator[Message]:
    with path.open("rb") as file:
        magic = file.read(8)
        if magic.startswith(b"SQLite"):
            yield from _database(path)
            return
        with suppress(struct.error, EOFError, OSError, RuntimeError, zstd.ZstdError):
            if magic.startswith(b"#ROSBAG"):
                file.readline()
                yield from _ros1(file, {})
            else:
                yield from _mcap(file, {}, {})


def _sized(file: BinaryIO, layout: str = "<I") -> tuple[bytes, bool]:
    """A block that starts with its length, and whether it was all there."""
    (length,) = struct.unpack(layout, file.read(struct.calcsize(layout)))
    block = file.read(min(length, _LARGEST_RECORD))
    return block, len(block) == length


def _unpacked(compression: bytes, block: bytes) -> BinaryIO:
    unpack: Callable[[bytes], bytes] = {
        b"bz2": bz2.BZ2Decompressor().decompress,
        b"lz4": lz4.frame.LZ4FrameDecompressor().decompress,
        b"zstd": zstd.ZstdDecompressor().decompress,
    }.get(compression, bytes)
    return io.BytesIO(unpack(block))


def _fields(block: bytes) -> dict[bytes, bytes]:
    file, fields = io.BytesIO(block), {}
    while file.tell() < len(block):
        name, _, value = _sized(file)[0].partition(b"=")
        fields[name] = value
    return fields


def _ros1(file: BinaryIO, topics: dict[bytes, tuple[str, str]]) -> Iterator[Message]:
    while file.read(1):
        file.seek(-1, 1)
        header = _fields(_sized(file)[0])
        data, whole = _sized(file)
        operation = header.get(b"op")
        if operation == b"\x05":  # a chunk; one left open says it is empty, and its records follow
            yield from _ros1(_unpacked(header.get(b"compression", b""), data), topics)
        elif operation == b"\x07" and whole:
            kind = _fields(data).get(b"type", b"").decode(errors="replace").replace("/", "/msg/")
            topics[header[b"conn"]] = header[b"topic"].decode(errors="replace"), kind
        elif operation == b"\x02" and whole and header[b"conn"] in topics:
            seconds, nanoseconds = struct.unpack("<II", header[b"time"])
            yield Message(*topics[header[b"conn"]], seconds * 10**9 + nanoseconds, data)


def _mcap(
    file: BinaryIO, kinds: dict[int, str], topics: dict[int, tuple[str, str]]
) -> Iterator[Message]:
    while operation := file.read(1):
        block, whole = _sized(file, "<Q")
        record = io.BytesIO(block)
        if operation == b"\x06":
            record.seek(28)
            compression = _sized(record)[0]
            yield from _mcap(_unpacked(compression, _sized(record, "<Q")[0]), kinds, topics)
        elif operation == b"\x03" and whole:
            (number,) = struct.unpack("<H", record.read(2))
            kinds[number] = _sized(record)[0].decode(errors="replace")
        elif operation == b"\x04" and whole:
            number, schema = struct.unpack("<HH", record.read(4))
            topics[number] = _sized(record)[0].decode(errors="replace"), kinds.get(schema, "")
        elif operation == b"\x05" and whole:
            number, _, arrival, _ = struct.unpack("<HIQQ", record.read(22))
            if number in topics:
                yield Message(*topics[number], arrival, record.read())


def _database(path: Path) -> Iterator[Message]:
    with closing(sqlite3.connect(f"{path.resolve().as_uri()}?mode=ro", uri=True)) as database:
        database.execute("PRAGMA writable_schema=ON")  # lets it open although pages are missing
        topics = {row[0]: row[1:] for row in database.execute("SELECT id, name, type FROM topics")}
        with suppress(sqlite3.DatabaseError):
            for topic, arrival, data in database.execute(
                "SELECT topic_id, timestamp, data FROM messages"
            ):
                if topic in topics:
                    yield Message(topics[topic][0], topics[topic][1], arrival, data)
