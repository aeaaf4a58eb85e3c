"""One reader per format. Each is imported, with its library, only when a file needs it."""

import importlib
import io
import re
from collections.abc import Callable
from contextlib import redirect_stderr, redirect_stdout
from pathlib import Path

from orientviz.errors import OrientvizError
from orientviz.tracks.source import Options, Progress, Source

MAX_FILE_BYTES = 8_000_000_000
MAX_SCANNED_BYTES = 1 << 16
_FORMAT_LINE = re.compile(rb"(?:^[\xbb-\xff]{0,3}|[\r\n])FMT, ?\d+,")  # after any byte-order mark

# Each module, and whether a file's first bytes are its. The last takes what is left.
_READERS: dict[str, Callable[[bytes], object]] = {
    "ulog": lambda head: head.startswith(b"ULog\x01\x125"),
    "rosbag": lambda head: head.startswith((b"#ROSBAG", b"\x89MCAP", b"SQLite format 3")),
    "dataflash": lambda head: (
        b"\xa3\x95\x80" in head[:4096] or _FORMAT_LINE.search(head.replace(b"\0", b""))
    ),
    "tlog": lambda head: (
        head[:1] == b"\0" and head[1:2] < b"\x09" and head[8:9] in (b"\xfd", b"\xfe")
    ),
    "table": lambda _: True,
}


def open_source(path: Path, options: Options, progress: Progress) -> Source:
    if path.name == "metadata.yaml":
        path = path.parent
    name = "rosbag" if path.is_dir() else _reader_for(path)
    if name != "table" and (options.columns or options.form or options.time or options.time_unit):
        raise OrientvizError("columns, a form and a time can be chosen only for a table")
    read: Callable[..., Source] = importlib.import_module(f"orientviz.tracks.readers.{name}").read
    if name == "table":
        return read(path, options, progress)
    try:
        # These libraries print their complaints, and fail on damage in ways of their own.
        with redirect_stdout(io.StringIO()), redirect_stderr(io.StringIO()):
            return read(path, progress)
    except (OrientvizError, OSError, MemoryError):
        raise
    except Exception as error:
        cause = str(error)[:200] or type(error).__name__
        raise OrientvizError(f"it is too damaged to read ({cause})") from error


def _reader_for(path: Path) -> str:
    size = path.stat().st_size
    if not path.is_file():
        raise OrientvizError("it is not a file")
    if size > MAX_FILE_BYTES:
        raise OrientvizError(f"it is over the limit of {MAX_FILE_BYTES // 10**9} GB")
    if size == 0:
        raise OrientvizError("it is empty")
    with path.open("rb") as file:
        head = file.read(MAX_SCANNED_BYTES)
    if path.suffix.lower() == ".tlog":
        return "tlog"
    return next(name for name, recognises in _READERS.items() if recognises(head))
