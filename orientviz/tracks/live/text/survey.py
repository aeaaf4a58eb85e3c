"""Some lines of a stream, sorted into kinds and laid side by side as the rows of a table."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import pairwise

import numpy as np
import pyarrow as pa

from orientviz.notation.forms import Form
from orientviz.rotation.arrays import Floats
from orientviz.tracks.live.text.naming import header_names, is_part, names_over
from orientviz.tracks.live.text.splitting import NUMBER, Kind, Line, Place, Splitter, value_of
from orientviz.tracks.readers.table.columns.names import name_words
from orientviz.tracks.readers.table.sheet import Block, Sheet
from orientviz.tracks.source import Progress

ROWS_TO_TRUST = 8  # from which a habit of the sender's is known
_MOST_KINDS, _MOST_ROWS = 40, 500
_FIXED_POINT = re.compile(r"[-+]?\d+\.(\d+)")
_SUBJECT = re.compile(r"(?i)acc|gyr|magn|grav|quat|euler|orient|attitude|rotation|angles")
_NO_READING = {
    "cal", "calib", "calibration", "offset", "offsets", "bias", "biases", "status", "sys",
    "version", "ver", "motor", "motors", "pwm", "rc", "buttons", "adc", "rssi", "battery", "gains",
}  # fmt: skip


class Survey:
    """`banner` holds the lines of words that came before these."""

    def __init__(
        self,
        texts: Sequence[str],
        arrivals: Sequence[float],
        banner: Sequence[str],
        form: Form | None,
    ) -> None:
        self.headings = _headings(texts)
        self.lines = list(map(Splitter(form, self.headings).split, texts))
        self.arrivals = arrivals
        self.counts = Counter(line.kind for line in self.lines if line.kind)
        worded = (line.text for line in self.lines if not line.kind and not line.damaged)
        self.words = Counter(worded)
        self.banner = list(dict.fromkeys([*banner, *self.words]))
        self.newest = {line.kind: line for line in self.lines if line.kind}

    @property
    def repeats(self) -> int:
        """How often its commonest kind has come."""
        return max(self.counts.values(), default=0)

    def steady_kinds(self, *, ended: bool) -> list[Kind]:
        """Those that are neither banner nor damage, in the order in which they come."""
        if self.repeats < 2:
            # A line that words have followed is more likely a part of the banner.
            worded = [at for at, line in enumerate(self.lines) if not line.kind]
            lines = self.lines if ended or not worded else self.lines[worded[-1] :]
            return list(dict.fromkeys(line.kind for line in lines if line.kind))[:_MOST_KINDS]
        commonest = self.counts.most_common(_MOST_KINDS)
        start = next(at for at, line in enumerate(self.lines) if line.kind == commonest[0][0])
        since = {line.kind for line in self.lines[start:]}
        steady = {
            kind
            for kind, count in commonest
            if kind in since
            and (count >= min(self.repeats / 2, 5))
            and not any(2 * count <= more and is_fragment(kind, whole) for whole, more in commonest)
        }
        return [kind for kind in self.counts if kind in steady]

    def titles(self, kind: Kind) -> Sequence[str]:
        """Its names, or those of the last header that fits it."""
        names = kind.names
        for text in reversed(self.banner) if kind in self.newest and not kind.sentence else ():
            over = names_over(text, self.newest[kind].text, NUMBER)
            if over and len(over) == len(names) and not _SUBJECT.search(" ".join(names)):
                return over
        if not kind.is_bare and not all(name.endswith(f" {n + 1}") for n, name in enumerate(names)):
            return names
        for at in reversed(range(len(self.banner))):
            header = header_names(self.banner[at], len(names))
            if header and kind.is_bare and at and all(len(each) == 1 for each in header):
                above = self.banner[at - 1]  # as in "Acceleration in g" over "X Y Z"
                return [f"{above} {each}" for each in header] if _SUBJECT.search(above) else header
            if header and (kind.is_bare or not _SUBJECT.search(names[0])):
                return header
        return names


class Table:
    """A row holds one line of each kind, and ends when a kind comes again.

    Unless it is `whole`, numbers that are named as a calibration or a status are left out.
    """

    def __init__(self, survey: Survey, kinds: Sequence[Kind], *, whole: bool = False) -> None:
        self.survey = survey
        titled = [
            (Place(kind, at), title)
            for kind in kinds
            for at, title in enumerate(survey.titles(kind))
            if whole or _NO_READING.isdisjoint(name_words(title))
        ]
        self.places = [place for place, _ in titled]
        self.names = [title for _, title in titled]
        rows: list[dict[Kind, Line]] = []
        arrivals, wanted = [], {place.kind for place in self.places}
        for line, arrival in zip(survey.lines, survey.arrivals, strict=True):
            if line.kind and line.kind in wanted:
                if not rows or line.kind in rows[-1]:
                    rows.append({})
                    arrivals.append(arrival)
                rows[-1][line.kind] = line
        self.arrivals = np.array(arrivals)
        self.rows = [
            [row[kind].cells[at] if kind in row else "" for kind, at in self.places] for row in rows
        ]
        # A number that has lost its point must not pass for evidence that angles are in degrees.
        for place, point in fixed_points(self.places, survey.lines[-_MOST_ROWS:]).items():
            column = self.places.index(place)
            for cells in self.rows:
                if cells[column][point : point + 1] != ".":
                    cells[column] = ""
        values = np.array([[value_of(cell) for cell in row] for row in self.rows])
        self.values: Floats = np.where(np.abs(values) < 1e100, values, np.nan)

    def columns(self, places: Sequence[Place]) -> Floats:
        """Of the rows that have them all."""
        values = self.values[:, [self.places.index(each) for each in places]]
        return np.asarray(values[np.isfinite(values).all(axis=1)])

    def listed(self, places: Sequence[Place | None]) -> str:
        titles = dict(zip(self.places, self.names, strict=True))
        return listed([titles.get(each) or each.title for each in places if each])

    def sheet(self) -> Sheet:
        # With no preamble: a rate in a banner is the sensor's, and seldom that of the lines.
        return Sheet(self.names, self.rows[:_MOST_ROWS], self._blocks, len(self.rows), "stream")

    def _blocks(self, numbers: Sequence[int], texts: Sequence[int], _: Progress) -> Iterator[Block]:
        columns = [text_array([row[at] for row in self.rows]) for at in texts]
        yield Block(self.values[:, list(numbers)].T, columns)


def listed(titles: Sequence[str]) -> str:
    """What they all start with is said once: "Gyro x, y, z"."""
    words = [each.split() for each in titles]
    shared = 0
    while len(words) > 1 and all(
        each[shared + 1 :] and each[shared] == words[0][shared] for each in words
    ):
        shared += 1
    return ", ".join([*titles[:1], *(" ".join(each[shared:]) for each in words[1:])])


def text_array(cells: Sequence[str]) -> pa.Array:
    """From buffers, since pyarrow's own conversion imports pandas if it is there."""
    ends = np.cumsum([0, *map(len, cells)], dtype=np.int32)
    data = "".join(cells).encode("ascii", "replace")
    return pa.Array.from_buffers(
        pa.string(), len(cells), [None, pa.py_buffer(ends), pa.py_buffer(data)]
    )


def fixed_points(places: Sequence[Place], lines: list[Line]) -> dict[Place, int]:
    """Where the point stands from the end, in the numbers that are written with fixed decimals."""
    found, padded = {}, False
    for place in places:
        cells = [line.cells[place.at] for line in lines if line.kind == place.kind]
        decimals = [match[1] for cell in cells if (match := _FIXED_POINT.fullmatch(cell))]
        size, count = (Counter(map(len, decimals)).most_common(1) or [(0, 0)])[0]
        if count >= max(ROWS_TO_TRUST, 0.85 * len(cells)) and size > 1:
            found[place] = -size - 1
            # Only a zero at the end shows that the sender does not drop them.
            padded |= any(len(each) == size and each[-1] == "0" for each in decimals)
    return found if padded else {}


def is_fragment(kind: Kind, whole: Kind) -> bool:
    """Whether it is what a cut line of the other kind, or two run together, would leave."""
    if kind == whole or kind.sentence != whole.sentence:
        return False
    first, last = (kind.names[at] == whole.names[at] for at in (0, -1))
    return first or last or kind.is_bare


def _headings(texts: Sequence[str]) -> frozenset[str]:
    """Lines of words that keep coming, and say what the numbers below them are."""
    counts = Counter(texts)
    worded = {
        text
        for text, count in counts.items()
        if count > 1
        and len(text) < 60
        and (text.endswith(":") or _SUBJECT.search(text))
        and not NUMBER.search(text)
        and not header_names(text, 3)
        and 100 * count > len(texts)
    }
    if not worded:
        return frozenset()
    lines = list(map(Splitter(None).split, texts))
    kinds = Counter(line.kind for line in lines)
    told = [line for line in lines if line.kind or line.text in worded]
    return frozenset(
        above.text
        for above, below in pairwise(told)
        if not above.kind
        and below.kind
        and (below.kind.is_bare or is_part(below.kind.names[0]))
        and 8 * counts[above.text] >= kinds[below.kind]
    )
