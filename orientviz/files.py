"""Reading within a limit, and writing so that a failure leaves the old file whole."""

import json
import os
import secrets
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import TextIO

from orientviz.errors import OrientvizError


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Gives a scratch file, which takes the place of `path` once the block has filled it."""
    target = Path(os.path.realpath(path))
    scratch = target.parent / f".orientviz-{secrets.token_hex(6)}{target.suffix}"
    try:
        if target.exists() and not target.is_file():
            raise OrientvizError(f"cannot write {path}: it is a folder or a device, not a file")
        if target.exists() and not os.access(target, os.W_OK):
            raise OrientvizError(f"cannot write {path}: the file is read-only")
        scratch.touch(exist_ok=False)
        yield scratch
        with scratch.open("rb+") as written:
            os.fsync(written.fileno())
        if target.exists():
            shutil.copymode(target, scratch)
        scratch.replace(target)
    except FileNotFoundError:
        raise OrientvizError(f"cannot write {path}: its folder does not exist") from None
    except OSError as error:
        raise OrientvizError(f"cannot write {path}: {error.strerror or error}") from None
    finally:
        with suppress(OSError):
            scratch.unlink()


def write_file(path: Path, content: bytes) -> None:
    with replacing(path) as scratch:
        scratch.write_bytes(content)


def read_file(path: Path, limit: int) -> bytes:
    try:
        if path.exists() and not path.is_file():
            raise OrientvizError(f"cannot open {path}: it is a folder or a device, not a file")
        if path.stat().st_size > limit:
            raise OrientvizError(f"cannot open {path}: it is over the limit of {limit / 1e6:g} MB")
        return path.read_bytes()
    except OSError as error:
        raise OrientvizError(f"cannot open {path}: {error.strerror or error}") from None


def decoded(content: bytes) -> str:
    """UTF-8 or UTF-16, with or without a byte-order mark."""
    try:
        return content.decode(json.detect_encoding(content))
    except UnicodeDecodeError as error:
        line = content.count(b"\n", 0, error.start) + 1
        raise OrientvizError(f"line {line} is not UTF-8 text: save it again as UTF-8") from None


def open_text(path: Path) -> TextIO:
    """UTF-8 or UTF-16 with any line ends, for formats in which only names can be anything else."""
    with path.open("rb") as file:
        encoding = json.detect_encoding(file.read(4))
    return path.open(encoding=encoding, errors="replace")
