"""A table's bytes as UTF-8 lines, whatever it was saved as."""

import codecs
import csv
import datetime
import io
import os
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import BinaryIO

from orientviz.errors import OrientvizError
from orientviz.tracks.readers.table.sheet import CHANGED

_BLOCK = 1 << 21
_LONGEST_LINE = 1 << 22
_CHINESE = ("时间", "角度", "速度", "俯仰")  # time, angle, speed, pitch


@dataclass(frozen=True)
class Text:
    open: Callable[[], BinaryIO]
    size: int
    encoding: str
    title: str = ""  # of a sheet
    check_unchanged: Callable[[], None] = lambda: None

    @classmethod
    def of_rows(cls, rows: Iterable[Iterable[object]], title: str = "") -> "Text":
        text = io.StringIO()
        csv.writer(text, lineterminator="\n").writerows(rows)
        return cls.of(text.getvalue(), title)

    @classmethod
    def of(cls, text: str, title: str = "") -> "Text":
        content = text.encode(errors="replace")
        return cls(partial(io.BytesIO, content), max(len(content), 1), "utf-8", title)

    def blocks(self, block_size: int = _BLOCK) -> Iterator[tuple[bytes, float]]:
        """Whole lines, with the share of the file read so far. Only the last may lack its end."""
        decoder = codecs.getincrementaldecoder(self.encoding)(errors="replace")
        rest = b""
        with self.open() as file:
            while raw := file.read(block_size):
                if self.encoding != "utf-8" or not raw.isascii():
                    raw = decoder.decode(raw).replace("\ufeff", "").encode()
                end = raw.rfind(b"\n") + 1
                end = max(end, raw.rfind(b"\r", end, -1) + 1)
                block = b"".join((rest, memoryview(raw)[:end])) if end else b""
                rest = raw[end:] if end else rest + raw
                if len(rest) > _LONGEST_LINE:
                    raise OrientvizError("it has a line of over 4 MB, so it is no table")
                yield _plain_ends(block), file.tell() / self.size
        yield _plain_ends(rest), 1.0


def _plain_ends(block: bytes) -> bytes:
    return block.replace(b"\r\n", b"\n").replace(b"\r", b"\n") if b"\r" in block else block


def texts_in(path: Path) -> Iterator[Text]:
    """The file, or each sheet of a workbook."""
    with path.open("rb") as file:
        head = file.read(1 << 16)
    if head.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        yield from _sheets(path)
    else:
        path, then = path.absolute(), path.stat()
        check = partial(_check_unchanged, path, then)
        yield Text(lambda: path.open("rb"), then.st_size, _encoding(head), "", check)


def _check_unchanged(path: Path, then: os.stat_result) -> None:
    try:
        now = path.stat()
    except FileNotFoundError:
        raise OrientvizError("it has been moved or deleted since it was opened") from None
    if (now.st_size, now.st_mtime_ns) != (then.st_size, then.st_mtime_ns):
        raise OrientvizError(CHANGED)


def _encoding(head: bytes) -> str:
    if head.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-32" if head.startswith(codecs.BOM_UTF32_LE) else "utf-16"
    start = head[:400]
    for name, zeros in (("utf-16-le", start[1::2]), ("utf-16-be", start[::2])):
        if zeros.count(0) > 0.8 * len(zeros) > 0 and start.count(0) < 0.6 * len(start):
            return name
    if sum(byte < 9 or 13 < byte < 26 for byte in start) > 4:
        raise OrientvizError("it is binary data, in no format that orientviz reads")
    try:
        codecs.getincrementaldecoder("utf-8")().decode(head)
    except UnicodeDecodeError:
        # Only names can be affected, and the Western Windows pages agree on ° and µ.
        return "gb18030" if any(word.encode("gb18030") in head for word in _CHINESE) else "cp1252"
    return "utf-8"


def _sheets(path: Path) -> Iterator[Text]:
    from python_calamine import CalamineError, CalamineWorkbook

    try:
        with path.open("rb") as file:
            book = CalamineWorkbook.from_filelike(file)
        for name in book.sheet_names:
            rows = book.get_sheet_by_name(name).to_python()
            yield Text.of_rows((map(_cell, row) for row in rows), name)
    except CalamineError as error:
        raise OrientvizError(f"it is an archive, but no readable workbook ({error})") from None


def _cell(value: object) -> object:
    if isinstance(value, float) and value.is_integer():
        return int(value)
    if isinstance(value, datetime.timedelta):
        return value.total_seconds()
    return " ".join(value.split()) if isinstance(value, str) else value
