"""From a list of numbers as text to an entry."""

import re
from dataclasses import dataclass

from orientviz.errors import OrientvizError
from orientviz.notation import families
from orientviz.notation.entry import Entry
from orientviz.notation.expression import TYPOGRAPHY, UNITS, Quantity, evaluate
from orientviz.notation.forms import FORMS, Form
from orientviz.rotation.matrix import ROUNDING_LIMIT

MAX_TEXT_BYTES = 1_000_000
_FORMS_BY_COUNT = {
    3: "euler:zyx:body (or another sequence; add :rad for radians), rotvec, gibbs or mrp",
    4: "quat:wxyz, quat:xyzw or axis-angle",
}


@dataclass(frozen=True)
class Reading:
    entry: Entry
    notes: tuple[str, ...]


def read_text(text: str, form: Form | None = None, *, nearest: bool = False) -> Reading:
    """Read numbers in the given form. With no form, only nine numbers explain themselves."""
    if len(text) > MAX_TEXT_BYTES:
        raise OrientvizError("the text is over 1 MB, far more than one rotation")
    pieces = _split(text)
    notes = []
    if len(pieces) > 16 or not pieces:
        raise OrientvizError(f"wrong count of numbers: a rotation has 3, 4 or 9, got {len(pieces)}")
    quantities = [evaluate(piece) for piece in pieces]
    if form is None:
        form = _evident_form(len(pieces))
        notes.append("read as matrix (object to reference); for its transpose use --from dcm")
    Entry(form, (0.0,) * len(pieces))  # refuses a wrong count
    entry = Entry(form, _in_form_units(quantities, form, notes))
    if nearest and form.family is families.MATRIX and entry.defect > ROUNDING_LIMIT:
        notes.append(f"took the nearest rotation (RᵀR − I reached {entry.defect:.3g})")
        entry = entry.nearest()
    _ = entry.rotation
    return Reading(entry, (*notes, *filter(None, [entry.repair])))


def _evident_form(count: int) -> Form:
    if count == 9:
        return FORMS["matrix"]
    if count in _FORMS_BY_COUNT:
        raise OrientvizError(
            f"{count} bare numbers are ambiguous: give --from {_FORMS_BY_COUNT[count]}"
        )
    raise OrientvizError(f"wrong count of numbers: a rotation has 3, 4 or 9, got {count}")


def _in_form_units(quantities: list[Quantity], form: Form, notes: list[str]) -> tuple[float, ...]:
    angles = [q for position, q in enumerate(quantities) if form.is_angle(position)]
    if form.degrees and any(q.implies_radians for q in angles):
        if any(q.power != 1 and q.value for q in angles):
            raise OrientvizError(
                f"the unit is ambiguous: pi suggests radians, but {form.base} is in degrees. "
                f"Use {form.base}:rad, or write deg after the angles in degrees"
            )
        notes.append("angles written with pi or an inverse function were read as radians")
    return tuple(
        q.as_angle(form.degrees) if form.is_angle(position) else q.as_number()
        for position, q in enumerate(quantities)
    )


def _split(text: str) -> list[str]:
    text = re.sub(r"[\[\]{}|\ufeff]", " ", text.translate(TYPOGRAPHY)).strip()
    words = re.split(r"[\s;]+", text.strip("()"))
    if len(words) > 2 and all(re.fullmatch(r"[^,.]+(,[0-9][^,.]*)?", word) for word in words):
        text = re.sub(r"(?<=[0-9]),(?=[0-9])", ".", text) if "atan2" not in text else text
    units = "|".join(UNITS)
    text = re.sub(r"\s+", " ", text)
    text = re.sub(rf" ?([*/^]) ?| (?=(?:{units})(?![a-z]))| ([+-]) ", r"\1\2", text)
    return _outside_brackets(text)


def _outside_brackets(text: str, unwrapped: int = 0) -> list[str]:
    pieces, start, depth = [], 0, 0
    for mark in re.finditer(r"[() ,;]", text + " "):
        depth += (mark[0] == "(") - (mark[0] == ")")
        if mark[0] not in "()" and (depth <= 0 or mark.start() == len(text)):
            piece, start = text[start : mark.start()], mark.end()
            if unwrapped < 3 and re.fullmatch(r"\(.*[ ,;].*\)", piece[:2000]):
                pieces += _outside_brackets(piece[1:-1], unwrapped + 1)
            elif piece:
                pieces.append(piece)
    return pieces
