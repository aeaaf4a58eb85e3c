"""Operators and words round a rotation that change it, and so must not be passed over."""

import re
from dataclasses import replace

from orientviz.errors import OrientvizError, quoted
from orientviz.notation import families
from orientviz.notation.reading.candidates import Candidate
from orientviz.notation.reading.groups import Group

_INVERSE_BEFORE = re.compile(r"(?i)\b(?:quat)?(?:inv|inverse|conj|conjugate) ?\([^=\n;)]*$")
_INVERSE_AFTER = re.compile(
    r"(?i)^[^\n;]{0,60}?(?:\.(?:inv|inverse|inverted|invert|conjugate|conjugated|conj)\b|\^\W?-1)"
)
_TRANSPOSE_BEFORE = re.compile(r"\btranspose ?\([^=\n;)]*$")
_TRANSPOSE_AFTER = re.compile(
    r"^[\])} \n]*(?:\.T\b|\.t\(\)|\.transposed?\b|\^\W?(?:T|top|intercal)\b)"
)
_DIRECTION_WORDS = re.compile(
    r"(?i)(?<![\w-])(?:clockwise|cw|minus|negative|left|right|up|down)(?![\w-])"
)
_PRODUCT = re.compile(r"\) ?[*@] ?[A-Za-z][\w.:]*\(|\b(?:then|followed by)\b")


def modified(candidate: Candidate, group: Group) -> Candidate:
    head, tail = group.head, group.tail
    flips = len(_INVERSE_BEFORE.findall(head)) + bool(_INVERSE_AFTER.search(tail))
    if candidate.form.family is families.MATRIX:
        primed = re.match(r" ?\]\.?'", tail) and not re.search(r"'\[+ ?$", head)
        flips += bool(primed or _TRANSPOSE_BEFORE.search(head) or _TRANSPOSE_AFTER.search(tail))
    if flips % 2 == 0:
        return candidate
    return replace(
        candidate,
        form=replace(candidate.form, inverse=not candidate.form.inverse),
        notes=(*candidate.notes, "the text inverts or transposes it, so it was inverted"),
    )


def refuse_direction_words(group: Group) -> None:
    """Which sign "left" or "clockwise" means depends on where one stands."""
    near = " ".join([*group.head.split()[-1:], *group.tail.partition("\n")[0].split()[:6]])
    if (found := _DIRECTION_WORDS.search(near)) and "Vector3." not in near:
        raise OrientvizError(
            f"the word {quoted(found[0])} may change a sign: give signed angles instead"
        )


def refuse_products(groups: list[Group]) -> None:
    if any(_PRODUCT.search(group.tail) for group in groups[:-1]):
        raise OrientvizError(
            "the text joins several turns; give one rotation, such as their product"
        )
