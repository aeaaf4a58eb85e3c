"""Label text as styled runs, so that no renderer ever parses markup."""

import re
from functools import lru_cache
from itertools import groupby
from typing import NamedTuple


class Run(NamedTuple):
    text: str
    italic: bool = False
    script: int = 0  # −1 for a subscript, +1 for a superscript


Text = tuple[Run, ...]

_SCRIPT = re.compile(r"([_^])(?:\{([^{}]*)\}|([^\s{}]))")


def words(text: str) -> Text:
    return (Run(text),)


@lru_cache(maxsize=512)
def maths(source: str) -> Text:
    """Letters in italics, with `_b`, `_{cam}` and `^T` as scripts."""
    runs: list[Run] = []
    position = 0
    for match in _SCRIPT.finditer(source):
        runs += _runs(source[position : match.start()], 0)
        runs += _runs(match[3] or match[2], -1 if match[1] == "_" else 1)
        position = match.end()
    return (*runs, *_runs(source[position:], 0))


def _runs(text: str, script: int) -> list[Run]:
    return [Run("".join(chars), italic, script) for italic, chars in groupby(text, str.isalpha)]


def joined(texts: list[Text], separator: str) -> Text:
    return tuple(run for text in texts for run in (Run(separator), *text))[1:]


def plain(text: Text) -> str:
    return "".join(run.text for run in text)
