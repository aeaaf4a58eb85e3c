"""Matrices, known by their shape."""

import re

from orientviz.errors import OrientvizError
from orientviz.notation.forms import FORMS, Form
from orientviz.notation.reading.candidates import Candidate
from orientviz.notation.reading.groups import Group
from orientviz.notation.reading.scanning import Number

_ZERO, _ONE = Number("0"), Number("1")
_WIDTHS = {9: 3, 12: 4, 16: 4}
_BY_COLUMNS = re.compile(
    r"(?:\belements|\bd?mat[34](?:x[34])?|matrix3d|\bmatrix\(c)\W*$|column[- _]major", re.IGNORECASE
)


def matrix_in(group: Group, form: Form | None = None) -> Candidate | None:
    rows = _rows(group)
    if rows is None:
        return None
    notes = []
    gltf = len(group.rows[0]) == 16 and re.search(r'"matrix" ?: ?\[ ?$', group.head)
    by_columns = gltf or _BY_COLUMNS.search(group.head) or re.search(r"order ?= ?.F", group.tail)
    if by_columns and "byrow" not in group.tail and len(rows) == len(rows[0]):
        rows = _transposed(rows)
        notes.append("its numbers are listed by columns")
    elif len(rows) == len(rows[0]) == 4 and not _is_last_row(rows[3]):
        rows = _transposed(rows)
        notes.append("its translation is in the last row, so it was transposed")
    if len(rows) == 4 and not _is_last_row(rows[3]):
        raise OrientvizError("the 4×4 matrix is no pose: its last row should be 0 0 0 1")
    if len(rows) == 2:
        rows = [[*rows[0], _ZERO], [*rows[1], _ZERO], [_ZERO, _ZERO, _ONE]]
        notes.append("a 2×2 matrix was taken as a turn about z")
    if len(rows[0]) == 4:
        shift = ", ".join(row[3].source for row in rows[:3])
        notes.append(f"the pose's translation ({shift}) was set aside")
    passive = re.search(r"dcm\W*(?:np\.array\W*)?$", group.head, re.IGNORECASE)
    form = form or FORMS["dcm" if passive else "matrix"]
    return Candidate(form, [number for row in rows[:3] for number in row[:3]], tuple(notes))


def _rows(group: Group) -> list[list[Number]] | None:
    numbers, lengths = group.numbers, [len(row) for row in group.rows]
    if group.names:
        if not all(re.fullmatch(r"[a-z]\d\d", name) for name in group.names):
            return None
        numbers = group.named(*sorted(group.names)) or []
    elif lengths == [2, 2]:
        return group.rows
    elif len(lengths) == 4 and lengths[0] == 3:  # a turn with a translation under it, or 4 points
        return None
    if len(numbers) == 12 and "Transform3D(" in group.head:  # Godot lists its origin last
        numbers = numbers[:9]
    width = _WIDTHS.get(len(numbers))
    return [numbers[at : at + width] for at in range(0, len(numbers), width)] if width else None


def _is_last_row(row: list[Number]) -> bool:
    return all(number.equals(value) for number, value in zip(row, (0, 0, 0, 1), strict=True))


def _transposed(rows: list[list[Number]]) -> list[list[Number]]:
    return [list(column) for column in zip(*rows, strict=True)]
