"""See and convert 3D orientations. Only the names in `__all__` are public."""

import importlib
from typing import TYPE_CHECKING, Any

from orientviz.errors import OrientvizError
from orientviz.rotation import Rotation

if TYPE_CHECKING:
    from orientviz.notation.parsing import Parsed, parse
    from orientviz.tracks.reading import Log, read_log
    from orientviz.tracks.track import Track

__all__ = ["Log", "OrientvizError", "Parsed", "Rotation", "Track", "parse", "read_log"]
# Loaded on first use, so that a command pays only for what it needs.
_HOMES = {
    "Parsed": "notation.parsing",
    "parse": "notation.parsing",
    "Log": "tracks.reading",
    "read_log": "tracks.reading",
    "Track": "tracks.track",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'orientviz' has no attribute {name!r}")
    return getattr(importlib.import_module(f"orientviz.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
