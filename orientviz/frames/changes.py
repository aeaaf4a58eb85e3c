"""Changes of axes that only swap and negate them, and the names of the well-known ones."""

from functools import cache
from itertools import permutations, product

import numpy as np

from orientviz.frames.axes import Axes
from orientviz.rotation.arrays import Floats

_OPTICAL, _OPENGL = "a camera's optical frame (RDF)", "OpenGL's y up (RUB)"
_KNOWN = {
    "world": {"enu": "ENU", "ned": "NED", "nwu": "NWU", "eus": "y up (EUS)"},
    "body": {"flu": "FLU", "frd": "FRD", "rdf": _OPTICAL, "rub": _OPENGL},
}


@cache
def cube_rotations() -> list[Floats]:
    """The 23 changes that keep handedness."""
    changes = (
        np.eye(3)[list(order)] * signs
        for order, signs in product(permutations(range(3)), product((1, -1), repeat=3))
    )
    return [change + 0.0 for change in changes if np.linalg.det(change) > 0][1:]


def axis_change_text(change: Floats) -> str:
    terms = ("−" * int(row.sum() < 0) + "xyz"[int(np.abs(row).argmax())] for row in change)
    return f"(x, y, z) to ({', '.join(terms)})"


def known_changes(side: str, change: Floats) -> str:
    """Such as "ENU to NED", or nothing. `side` is "world" or "body"."""
    names = _KNOWN[side]
    found = [
        f"{names[old]} to {names[new]}"
        for old, new in permutations(names, 2)
        if (Axes(old, old).changes_to(Axes(new, new))[0] == change).all()
    ]
    return found[0] if found else ""
