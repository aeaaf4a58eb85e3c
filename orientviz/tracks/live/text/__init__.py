"""Lines of text to attitudes."""

import re
from itertools import groupby
from typing import NamedTuple

import numpy as np

from orientviz.errors import OrientvizError, briefly
from orientviz.notation.forms import Form
from orientviz.notation.pastes.pipeline import read_text
from orientviz.rotation.arrays import Floats
from orientviz.tracks.track import make_track

_NUMBER = re.compile(r"(?<![\w.])[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?")
_LONGEST_LINE, _LAYOUTS_KEPT = 1000, 32


class Batch(NamedTuple):
    wxyz: Floats
    times: Floats | None  # seconds on the sender's clock, or None to be timed by arrival


class _Sample(NamedTuple):
    form: Form
    values: list[float]


class TextReader:
    def __init__(self, form: Form | None, rate: float | None) -> None:
        self._form, self._rate, self._count = form, rate, 0
        self.unreadable = 0
        self.complaint = ""
        self.asks = self.fused = False
        self.notes: tuple[str, ...] = ()
        self.form: Form | None = None
        self.axes: str | None = None
        self._layouts: dict[str, tuple[Form, list[int]]] = {}

    def read(self, lines: list[bytes], now: float) -> Batch:
        blocks = [np.empty((0, 4))]
        for form, group in groupby(self._read(lines), lambda sample: sample.form):
            rows = np.array([each.values for each in group])
            self.unreadable += len(rows)
            try:
                track = make_track("", np.arange(len(rows)), rows, form, "")
            except OrientvizError:
                continue
            self.unreadable -= len(track)
            self.form = form
            blocks.append(track.rotation.as_quaternion(order="wxyz"))
        wxyz = np.concatenate(blocks)
        first, self._count = self._count, self._count + len(wxyz)
        return Batch(wxyz, np.arange(first, self._count) / self._rate if self._rate else None)

    def flush(self) -> Batch:
        return Batch(np.empty((0, 4)), None)

    def _read(self, lines: list[bytes]) -> list[_Sample]:
        samples = []
        for raw in lines:
            line = re.sub(rb"(?<=\d)\xb0", "°".encode(), raw).decode(errors="replace")  # a legacy °
            numbers, layout = _NUMBER.findall(line), _NUMBER.sub("#", line)
            layout = " ".join(layout.split())
            if len(raw) > _LONGEST_LINE or not numbers or "\ufffd" in line:
                self.unreadable += 1
            elif known := self._layouts.get(layout + str(len(numbers))):
                samples.append(_Sample(known[0], [float(numbers[at]) for at in known[1]]))
            else:
                samples += self._read_slowly(
                    line, layout + str(len(numbers)), list(map(float, numbers))
                )
        return samples

    def _read_slowly(self, line: str, layout: str, numbers: list[float]) -> list[_Sample]:
        try:
            entry = read_text(line, self._form).entry
        except OrientvizError as error:
            self.unreadable += 1
            self.complaint = briefly(error)
            return []
        self._learn(line, layout, numbers, entry.form)
        return [_Sample(entry.form, list(entry.values))]

    def _learn(self, line: str, layout: str, numbers: list[float], form: Form) -> None:
        """Where each value stands, found by reading the line again with every number marked."""
        marked = [number + (at + 1) * 1.1e-7 for at, number in enumerate(numbers)]
        texts = map(repr, marked)
        try:
            entry = read_text(_NUMBER.sub(lambda _: next(texts), line), self._form).entry
        except OrientvizError:
            return
        if entry.form != form or any(marked.count(value) != 1 for value in entry.values):
            return
        places = [marked.index(value) for value in entry.values]
        if len(self._layouts) >= _LAYOUTS_KEPT:
            self._layouts.clear()
        self._layouts[layout] = form, places
