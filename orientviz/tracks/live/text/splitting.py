"""Taking a line apart into its kind and its numbers."""

import math
import re
from collections.abc import Container, Iterable
from typing import NamedTuple

from orientviz.errors import OrientvizError
from orientviz.notation.forms import FORMS, Form
from orientviz.notation.pastes.pipeline import read_text
from orientviz.tracks.live.text.naming import is_part, names_of
from orientviz.tracks.readers.nmea.kinds import UNREAD
from orientviz.tracks.readers.nmea.sentences import Checksum, any_talker, sentences_in
from orientviz.tracks.readers.table.columns.names import ANGLES, parsed

LONGEST_LINE = 1000
_KINDS_KEPT = 2000
NUMBER = re.compile(
    r"""(
      (?=[-+.\dnNiIo]) (?:
        (?<![\w.:]) (?:\d{4}-\d\d-\d\d[T ])? \d\d:\d\d:\d\d (?:\.\d+)? (?![\d:])  # a time of day
      | (?<![\w.]) 0[xX][\da-fA-F]+
      | (?: (?<![\w.^])(?<!\*\*) [-+]? | (?<=[^\W_]) - | (?<=[:=,])-\ + | (?<=[:=,]\ )-\ + )
        (?! (?<=\w\[) \d\]\s*[:=] )  # but not the index in q[0]=
        (?:\d+\.?\d*|\.\d+) (?:[eE][-+]?\d+)?
      | (?<=[A-Za-z]) \d+\.\d+  # as in X1.5, but not q0
      | (?<!\w) -?(?:nan|NaN|inf|Infinity|ovf|null|None) (?!\w)
    ))""",
    re.VERBOSE | re.ASCII,
)
_NOISE = re.compile(r"\x1b\[[\d;?]*[A-Za-z]|\ufeff")  # colours, and a byte order mark
_DAMAGE = re.compile(r"[\x00-\x08\x0e-\x1f\x7f\ufffd]")
_LEGACY = re.compile(rb"(?<![\x80-\xff])[\xb0\xb2\xb5]")  # °, ² and µ in Latin-1
_DECIMAL_COMMA = re.compile(r"(?<![\d,])(\d+),(\d+)(?!,?[-\d])")
_ARITHMETIC = re.compile(r"\bpi\b|π|√|sqrt|(?:sin|cos|tan2?)\(|# ?[*/] ?#")
_HAMILTON = re.compile(r"# ?\*?i\b.*# ?\*?j\b.*# ?\*?k\b")
_CHECKSUM = re.compile(r"\*[\dA-Fa-f]{2,4}$")
_ENDS_CLEANLY = re.compile(r"""[\s,;|)\]}>"'°]|$""")


class Kind(NamedTuple):
    """Lines are of one kind if their numbers have the same names."""

    names: tuple[str, ...]
    sentence: str = ""  # its name, if it is NMEA
    ending: str = ""  # what a line that is whole has straight after its last number

    @property
    def is_bare(self) -> bool:
        return not any(self.names)

    @property
    def has_distinct_names(self) -> bool:
        names = self.names
        return len(set(names)) == len(names) and all(names) and not (self.ending or self.sentence)


class Line(NamedTuple):
    text: str
    kind: Kind | None = None  # None where it has no numbers, or is damaged
    cells: list[str] = []  # noqa: RUF012 - never changed
    damaged: bool = False


class Place(NamedTuple):
    kind: Kind
    at: int

    @property
    def title(self) -> str:
        return self.kind.names[self.at] or f"number {self.at + 1}"


def value_of(cell: str) -> float:
    try:
        return float(cell)
    except ValueError:
        return -value_of(cell[1:]) if cell[:2] == "- " else math.nan


def decoded(raw: bytes) -> str:
    if raw.isascii():
        text = raw.decode()
    else:
        raw = _LEGACY.sub(lambda found: found[0].decode("latin-1").encode(), raw)
        text = raw.decode(errors="replace").replace("−", "-").replace("\xa0", " ")
    return (text if text.isprintable() else _NOISE.sub("", text)).strip()


class Splitter:
    """`headings` are lines of words that say what the x, y and z below them belong to."""

    def __init__(
        self, form: Form | None, headings: Container[str] = (), known: Iterable[Kind] = ()
    ) -> None:
        self._form, self._headings = form, headings
        self._heading = ""
        self._heads_angles: bool | None = None
        self._kinds: dict[tuple[str, ...], tuple[Kind, list[int] | None]] = {}
        self._known = {frozenset(each.names): each for each in known if each.has_distinct_names}
        self._by_names = dict(self._known)
        self._worked_out: dict[tuple[str, ...], bool] = {}

    def split(self, text: str) -> Line:
        if len(text) > LONGEST_LINE or (not text.isprintable() and _DAMAGE.search(text)):
            return Line(text[:LONGEST_LINE], damaged=True)
        if text in self._headings:
            self._heading, self._heads_angles = text.strip(" \t:-=*#"), None
            return Line(text)
        if "$" in text and (line := _as_sentence(text)):
            return line
        parts = NUMBER.split(plain(text))
        gaps, cells = tuple(parts[::2]), parts[1::2]
        if gaps not in self._kinds:
            self._learn(gaps)
        if self._worked_out[gaps] and (line := self._evaluated(text, gaps)):
            return line
        if not cells:
            return Line(text)
        kind, order = self._kinds[gaps]
        if order:
            cells = [cells[at] for at in order]
        return Line(text, self._headed(kind) if self._heading else kind, cells)

    def _learn(self, gaps: tuple[str, ...]) -> None:
        if len(self._kinds) > _KINDS_KEPT:
            self._kinds, self._worked_out, self._by_names = {}, {}, dict(self._known)
        names = names_of(gaps) if len(gaps) > 1 else ()
        kind, order = Kind(names, ending="" if _ENDS_CLEANLY.match(gaps[-1]) else gaps[-1]), None
        if kind.has_distinct_names:
            # The same names in another order are the same kind.
            kind = self._by_names.setdefault(frozenset(names), kind)
            order = None if kind.names == names else list(map(names.index, kind.names))
        self._kinds[gaps] = kind, order
        shape = "#".join(gaps)
        self._worked_out[gaps] = bool(
            _HAMILTON.search(shape) or (self._form and _ARITHMETIC.search(shape))
        )

    def _evaluated(self, text: str, gaps: tuple[str, ...]) -> Line | None:
        """Sums such as pi/2, whose numbers mean nothing by themselves, are read as a paste."""
        try:
            entry = read_text(text, self._form).entry
        except OrientvizError:
            self._worked_out[gaps] = False
            return None
        if self._form and entry.form == self._form:
            return Line(text, Kind(("",) * entry.form.size), list(map(repr, entry.values)))
        wxyz = FORMS["quat:wxyz"].write(entry.rotation).tolist()
        return Line(text, Kind(tuple("wxyz")), list(map(repr, wxyz)))

    def _headed(self, kind: Kind) -> Kind:
        angles = parsed(kind.names[0]).component in ANGLES
        if self._heads_angles in (None, angles) and (kind.is_bare or is_part(kind.names[0])):
            self._heads_angles = angles
            names = (f"{self._heading} {name or at + 1}" for at, name in enumerate(kind.names))
            return kind._replace(names=tuple(names))
        self._heading = ""
        return kind


def plain(text: str) -> str:
    """With decimal points for decimal commas, and without a checksum."""
    if "." not in text and "," in text:
        pointed, count = _DECIMAL_COMMA.subn(r"\1.\2", text)
        if count and not re.search(r"\d,-?\d", pointed) and (count > 1 or ";" in text):
            return pointed
    return _CHECKSUM.sub("", text) if text[:1] == "$" else text


def _as_sentence(text: str) -> Line | None:
    """None for one that is sound but unknown, and so is read by its words like any line."""
    for sentence in sentences_in(text):
        if sentence.checksum is Checksum.WRONG or (sentence.kind and sentence.values is None):
            return Line(text, damaged=True)
        ending = "*" * (sentence.checksum is Checksum.RIGHT)
        if sentence.kind and sentence.values:
            kind = Kind(sentence.kind.fields, sentence.name, ending)
            return Line(text, kind, list(map(repr, sentence.values)))
        if sentence.name in UNREAD or any_talker(sentence.name) in UNREAD:
            cells = NUMBER.findall(plain(text))
            return Line(text, Kind(("",) * len(cells), sentence.name, ending), cells)
    return None
