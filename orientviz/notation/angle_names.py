"""What the Euler conventions and their angles are called."""

from functools import lru_cache
from typing import NamedTuple

from orientviz.frames.axes import Axes
from orientviz.notation.forms import Form
from orientviz.rotation.euler import Convention

PRIMES = ("", "′", "″")
_SYMBOLS = {"yaw": "ψ", "pitch": "θ", "roll": "φ", "precession": "ψ", "nutation": "θ", "spin": "φ"}


class AngleName(NamedTuple):
    word: str
    symbol: str
    sign: int = 1  # −1 if the system counts this angle the other way


def angle_names(convention: Convention, axes: Axes) -> tuple[AngleName, ...]:
    """In the order of the turns. Yaw is about the vertical axis, whichever letter that has."""
    if convention.proper:
        words = ["precession", "nutation", "spin"][:: 1 if convention.body_fixed else -1]
    else:
        words = [axes.motion_about(index) for index in convention.indices]
    return tuple(AngleName(word, _SYMBOLS[word]) for word in words)


@lru_cache(maxsize=32)
def names_in_form(form: Form, axes: Axes) -> tuple[AngleName, ...]:
    """The same, with a preset's own words, symbols and signs."""
    assert form.convention
    names = list(angle_names(form.convention, axes))
    for label, turn, sign in zip(form.labels, form.listing, form.signs, strict=True):
        if label in _SYMBOLS:
            names[turn] = AngleName(label, _SYMBOLS[label], sign)
        elif label not in "xyz":
            names[turn] = names[turn]._replace(symbol=label)
    return tuple(names)


def turn_axes(convention: Convention) -> tuple[str, ...]:
    """z, y′, x″ when the axes are carried along; z, y, x when they stay put."""
    primes = PRIMES if convention.body_fixed else ("", "", "")
    return tuple(letter + prime for letter, prime in zip(convention.axes, primes, strict=True))


def convention_title(convention: Convention) -> str:
    return f"{convention.fixed}-fixed {'-'.join(turn_axes(convention))}"
