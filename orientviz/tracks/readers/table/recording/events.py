"""Columns of words that are plainly a flight mode or a message."""

import re

import numpy as np
import pyarrow as pa
from pyarrow import compute

from orientviz.tracks.readers.table.cells import Selection
from orientviz.tracks.readers.table.columns.names import Names
from orientviz.tracks.readers.table.sheet import Sheet, as_numpy
from orientviz.tracks.readers.table.spelling import BLANKS, is_number
from orientviz.tracks.recording.contents import ERROR, MESSAGE, MODE, Stamped
from orientviz.tracks.track import Stamps

_KINDS = {
    MODE: "mode,flight mode,flightmode,fly mode,flymode,flyc state,flycstate,fm,nav mode,"
    "nav state,flight state,flight phase,flight mode flags,control mode,drive mode",
    MESSAGE: "message,messages,event,events,tip,warning,warn,status text,statustext",
    ERROR: "error message,error text,fault",
}
_KIND_OF = {name: kind for kind, names in _KINDS.items() for name in names.split(",")}
_LAST_WORDS = {name.rpartition(" ")[2] for name in _KIND_OF}
_OWNERS = {"osd", "app", "app tip", "app warn", "vehicle", "current", "field", "state", "general"}
_NOTHING = {*BLANKS, "none", "ok", "OK", "0"}
_COLOUR = re.compile(r"\x1b\[[0-9;]{0,20}m")  # a terminal's
_MOST_COLUMNS, _MOST_EVENTS = 6, 20_000


def event_columns(sheet: Sheet, names: Names) -> dict[int, str]:
    """The kind of each. Only the first mode counts, since each mode ends the one before."""
    found: dict[int, str] = {}
    for at in names.having(_LAST_WORDS):
        kind = _kind_named(names.parsed[at].words)
        if not kind or (kind == MODE and MODE in found.values()):
            continue
        filled = [cell for cell in sheet.first_cells(at) if cell not in BLANKS]
        if not filled or any(not is_number(cell) and len(cell) < 500 for cell in filled[:50]):
            found[at] = kind
    return dict(list(found.items())[:_MOST_COLUMNS])


def _kind_named(words: tuple[str, ...]) -> str | None:
    if words[-2:] == ("flags", "flags"):  # blackbox_decode's "flightModeFlags (flags)"
        words = words[:-1]
    for start in range(min(len(words), 3)):
        owned = not start or " ".join(words[:start]) in _OWNERS
        if owned and (kind := _KIND_OF.get(" ".join(words[start:]))):
            return kind
    return None


def events_in(cells: pa.Array, kind: str, rows: Selection, stamps: Stamps | None) -> list[Stamped]:
    """One wherever the words change. A mode holds through empty cells."""
    coded = compute.dictionary_encode(cells)
    if len(coded.dictionary) > _MOST_EVENTS:
        return []  # a record in each row, not news
    texts = [_COLOUR.sub("", text).strip() for text in coded.dictionary.to_pylist()]
    blank = BLANKS if kind == MODE else _NOTHING
    places = {text: -1 if text in blank else at for at, text in enumerate(texts)}
    merged = np.array([places[text] for text in texts], dtype=np.int64)
    codes = merged[as_numpy(compute.cast(coded.indices, pa.int64()), 0)[rows]]
    kept = np.flatnonzero(codes >= 0) if kind == MODE else np.arange(len(codes))
    changes = kept[(np.diff(codes[kept], prepend=-1) != 0) & (codes[kept] >= 0)]
    same_throughout = kind != MODE and len(codes) > 3 and (codes == codes[0]).all()
    if len(changes) > min(max(len(codes) / 3, 20), _MOST_EVENTS) or same_throughout:
        return []  # the type of each row
    when = changes if stamps is None else stamps[changes]
    return [
        Stamped(stamp, kind, texts[code])
        for stamp, code in zip(when.tolist(), codes[changes].tolist(), strict=True)
    ]
