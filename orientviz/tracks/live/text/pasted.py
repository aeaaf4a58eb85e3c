"""Finding a line's attitude by reading it as a paste."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from orientviz.errors import OrientvizError
from orientviz.notation import families
from orientviz.notation.forms import Form
from orientviz.notation.pastes.pipeline import read_text
from orientviz.tracks.live.text.layout import Layout
from orientviz.tracks.live.text.splitting import (
    NUMBER,
    Kind,
    Line,
    Place,
    Splitter,
    plain,
    value_of,
)
from orientviz.tracks.live.text.survey import Survey

_TRIED = 4  # lines of a kind, as some may be damaged
_MARK = 1.1e-7


def pasted_layout(survey: Survey, kind: Kind, form: Form | None) -> Layout:
    """Raises what the paste reader has against lines of this kind."""
    if form and kind.is_bare and len(kind.names) == form.size:
        return Layout(form, tuple(Place(kind, at) for at in range(form.size)))
    lines = [line for line in survey.lines if line.kind == kind]
    # Zeros read alike in every form, and so show nothing of how the next line is meant.
    lines = [line for line in lines if form or sum(map(bool, map(value_of, line.cells))) > 2]
    error = OrientvizError("too many of its numbers are zero to show what they are")
    for line in lines[:: -(len(lines) // _TRIED + 1)]:
        try:
            return _layout(line, kind, form)
        except OrientvizError as refusal:
            error = refusal
    raise error


def _layout(line: Line, kind: Kind, given: Form | None) -> Layout:
    reading = read_text(plain(line.text), given)
    form = reading.entry.form
    notes = tuple(note for note in reading.notes if not note.startswith(("read as", "normali")))
    # Where each value stands is found by reading the line again with every number marked.
    parts = NUMBER.split(plain(line.text))
    for at in range(1, len(parts), 2):
        if np.isfinite(value := value_of(parts[at])):
            parts[at] = repr(value + (at // 2 + 1) * _MARK)
    splitter = Splitter(None)
    marked = [value_of(cell) for cell in splitter.split("".join(parts)).cells]
    own = splitter.split(line.text).kind
    if own and own.names != kind.names and sorted(own.names) == sorted(kind.names):
        marked = [marked[own.names.index(name)] for name in kind.names]
    try:
        entry = read_text("".join(parts), given).entry
    except OrientvizError:
        entry = reading.entry
    for unit in (form.degrees, not form.degrees) if entry.form == form else ():
        values = form.in_unit(unit).restate(entry.values, form) or ()
        places = [_place(value, marked, kind) for value in values]
        absent = form.family is families.EULER and any(places)
        if all(
            place or (absent and not value) for place, value in zip(places, values, strict=True)
        ):
            return Layout(form.in_unit(unit), tuple(places), notes)
    first = Layout(form, (Place(kind, 0),), notes)
    return replace(first, places=first.places * form.size, as_paste=True)


def _place(value: float, marked: Sequence[float], kind: Kind) -> Place | None:
    found = [at for at, each in enumerate(marked) if abs(each - value) < _MARK / 100]
    return Place(kind, found[0]) if len(found) == 1 else None
