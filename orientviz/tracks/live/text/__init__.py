"""A stream of text, read as a table that arrives slowly.

`splitting` takes each line apart, and `naming` names its numbers. Lines are held back while
`survey` lays them out as a table and `learning` puts that to the table and paste readers. Then
`following` reads them all by the `layout` found, which only the user can change.
"""

import math
from collections import Counter, deque
from collections.abc import Sequence
from itertools import islice

import numpy as np

from orientviz.errors import OrientvizError, quoted
from orientviz.notation.forms import Form
from orientviz.tracks.live.text.following import Batch, Follower, no_batch
from orientviz.tracks.live.text.layout import Doubt, Layout
from orientviz.tracks.live.text.learning import learn
from orientviz.tracks.live.text.splitting import NUMBER, Kind, Line, Splitter, decoded
from orientviz.tracks.live.text.survey import Survey, Table, listed
from orientviz.tracks.live.text.timing import STEADY_SECONDS, arrival_rate

__all__ = ["Batch", "TextReader"]

MOST_HELD = 200_000  # lines
_SURVEYED, _GLANCED_AT, _BANNER_LINES = 1500, 300, 100
_ENOUGH_REPEATS, _PATIENCE = 16, 0.4  # it settles after so many lines of a kind, or seconds
_TRUSTED_REPEATS = 3  # a kind that stops before this was a part of the banner
_MOST_KINDS = 40
_LOST_AFTER = 200  # lines of other kinds


class TextReader:
    """`read` is to be called even when no line has come, since time alone may settle a layout."""

    def __init__(self, form: Form | None, rate: float | None) -> None:
        if rate is not None and not 0 < rate < math.inf:
            raise OrientvizError(f"the rate must be more than 0 Hz, got {rate:g}")
        self._given, self._rate = form, rate
        self.doubt: Doubt | None = None
        self._recent = deque[tuple[str, float]](maxlen=_SURVEYED)  # each with its arrival
        self._held = deque[tuple[str, float]]()
        self._banner: list[str] = []
        self._splitter = Splitter(form)
        self._showing: Splitter | None = None  # its own, since a splitter remembers headings
        self._follower: Follower | None = None
        self._chosen: Layout | None = None  # by the user
        self._titles: dict[Kind, Sequence[str]] = {}
        self._lost = self._untried = self._seen = 0
        self._try_at = math.inf
        self._now = 0.0

    @property
    def layout(self) -> Layout | None:
        return self._follower.layout if self._follower else None

    @property
    def form(self) -> Form | None:
        return self.layout.form if self.layout else None

    @property
    def fused(self) -> bool:
        return bool(self._follower and self._follower.estimator)

    @property
    def axes(self) -> str | None:
        if self._follower and self._follower.estimator:
            return self._follower.estimator.axes
        return self.layout.axes if self.layout else None

    @property
    def unreadable(self) -> int:
        return self._lost + (self._follower.unreadable if self._follower else 0)

    @property
    def asks(self) -> bool:
        return bool(self.doubt and self.doubt.asks)

    @property
    def complaint(self) -> str:
        if self._follower and self._follower.passed_over > _LOST_AFTER:
            last = quoted(self._recent[-1][0])
            return f"the lines that were followed have stopped, and {last} is of another kind"
        if self._follower and not self._follower.count and self._follower.unreadable:
            return f"no line so far holds an attitude; the last was {quoted(self._recent[-1][0])}"
        return str(self.doubt or "")

    @property
    def notes(self) -> tuple[str, ...]:
        if (follower := self._follower) is None:
            return ()
        layout = follower.layout
        size = len(layout.places) if layout.form else 3
        groups = (filter(None, layout.places[at : at + size]) for at in range(0, 9, size))
        titles = (listed([self.title(*each) for each in group]) for group in groups)
        names = " and ".join(filter(None, titles))
        if layout.form is None:
            how = [
                f"raw readings from {names}",
                *(follower.estimator.notes if follower.estimator else ()),
            ]
        else:
            how = [f"{'each line' if layout.as_paste else names} read as {layout.form.name}"]
        if layout.clock and layout.time:
            unused = f", so the rate of {layout.rate:g} Hz is not used" if layout.rate else ""
            time = layout.clock.note + unused
        elif layout.rate:
            time = f"timed by the rate given, {layout.rate:g} Hz"
        else:
            time = "timed by arrival"
        return (*how, *layout.notes, time)

    def title(self, kind: Kind, at: int) -> str:
        """Of a number: its label, its name in a header, or its place."""
        return self._titles.get(kind, kind.names)[at][:40] or f"number {at + 1}"

    def read(self, lines: list[bytes], now: float) -> Batch:
        self._now = now
        texts = [text for line in lines if (text := decoded(line))]
        if self._seen < _BANNER_LINES:
            self._banner += (t for t in texts[: _BANNER_LINES - self._seen] if not NUMBER.search(t))
        self._seen += len(texts)
        if self._follower and self._was_a_banner(self._follower):
            self._unsettle()
        at = 0
        while self._follower is None:
            self._hold(texts[at : at + _SURVEYED])
            at += _SURVEYED
            if self._is_due():
                self._try(ended=False)
            if at >= len(texts):
                break
        rest = [(text, now) for text in texts[at:]]
        self._recent.extend(rest)
        return self._follow(rest, ended=False)

    def flush(self) -> Batch:
        if self._follower and self._was_a_banner(self._follower):
            self._unsettle()
        if self._follower is None and self._held:
            self._try(ended=True)
        if self._follower is None:
            self._lost += len(self._held)
            self._held.clear()
        return self._follow([], ended=True)

    def survey(self, count: int = _SURVEYED) -> Survey:
        """Of the newest lines."""
        recent = list(islice(reversed(self._recent), count))[::-1]
        texts, arrivals = [each[0] for each in recent], [each[1] for each in recent]
        return Survey(texts, arrivals, self._banner, self._given)

    def newest_lines(self, count: int) -> list[Line]:
        texts = [text for text, _ in islice(reversed(self._recent), count)][::-1]
        self._showing = self._showing or Splitter(self._given)
        lines = list(map(self._showing.split, texts))
        # A kind that starts later than the others can still be chosen.
        for kind, repeats in Counter(line.kind for line in lines).items():
            if kind and repeats >= _TRUSTED_REPEATS and len(self._titles) < _MOST_KINDS:
                self._titles.setdefault(kind, kind.names)
        return lines

    @property
    def kinds(self) -> tuple[Kind, ...]:
        """Those that keep coming."""
        return tuple(self._titles)

    def correct(self, layout: Layout | None) -> None:
        """Lines that are held back, and all to come, are read so. None has it learnt afresh."""
        self._unsettle()
        self._chosen = layout
        if self._recent:
            self._try(ended=False)

    def _unsettle(self) -> None:
        if self._follower:
            self._lost += self._follower.unreadable
            if self._was_a_banner(self._follower):
                passed = min(self._follower.passed_over, len(self._recent))
                self._held.extend(list(self._recent)[-passed:])
                self._untried = passed
        self._follower, self._try_at = None, self._now

    def _was_a_banner(self, follower: Follower) -> bool:
        stopped = follower.passed_over > 3 * _ENOUGH_REPEATS
        return stopped and follower.count < _TRUSTED_REPEATS and not self._chosen

    def _hold(self, texts: list[str]) -> None:
        heard = [(text, self._now) for text in texts]
        self._recent.extend(heard)
        self._held.extend(heard)
        for _ in range(len(self._held) - MOST_HELD):
            self._held.popleft()
            self._lost += 1
        self._untried += len(texts)
        if texts and self._try_at == math.inf:
            self._try_at = self._now + _PATIENCE * (1 + 2 * (len(self._held) > _SURVEYED / 2))

    def _is_due(self) -> bool:
        """Often at first, and then so seldom that a stream in doubt stays cheap."""
        if self._now >= self._try_at and self._recent:
            return True
        if self._untried < min(max(len(self._held) // 2, _ENOUGH_REPEATS), _SURVEYED):
            return False
        self._untried = 0
        return len(self._held) >= _SURVEYED or self.survey().repeats >= _ENOUGH_REPEATS

    def _try(self, *, ended: bool) -> None:
        hopeless = self.doubt and not self.doubt.guess  # so a glance will do, to see if it changes
        survey = self.survey(_GLANCED_AT if hopeless else _SURVEYED)
        kinds = survey.steady_kinds(ended=ended)
        self._titles = {kind: survey.titles(kind) for kind in kinds}
        self._showing = Splitter(self._given, survey.headings, survey.counts)
        self._untried, self._try_at = 0, math.inf
        found = self._chosen or learn(survey, kinds, self._given, self._rate, ended=ended)
        if (
            isinstance(found, Layout)
            and survey.repeats < _TRUSTED_REPEATS
            and not (ended or self._chosen)
        ):
            # Its lines may be only a part of what the sender writes each time.
            if not all(found.places[:6]):
                return
            if self._now < (quiet := survey.arrivals[-1] + _PATIENCE):
                self._try_at = quiet
                return
        pace = None
        if isinstance(found, Layout) and found.sensor("gyro") and not (found.time or found.rate):
            pace, doubt = _pace_of(found, survey, ended=ended)
            found = doubt or found
        if isinstance(found, Doubt):
            self.doubt = found
            return
        self.doubt, self._follower = None, Follower(found, survey, pace)
        self._splitter = Splitter(self._given, survey.headings, survey.counts)

    def _follow(self, heard: list[tuple[str, float]], *, ended: bool) -> Batch:
        if self._follower is None:
            return no_batch()
        heard = [*self._held, *heard]
        self._held.clear()
        lines = (self._splitter.split(text) for text, _ in heard)
        return self._follower.read(lines, (each[1] for each in heard), ended=ended)


def _pace_of(layout: Layout, survey: Survey, *, ended: bool) -> tuple[float | None, Doubt | None]:
    """The rate at which raw readings arrive, or why that cannot time them."""
    arrivals = Table(survey, [layout.sensor("gyro")[0].kind], whole=True).arrivals
    for seconds in (math.inf, 2 * STEADY_SECONDS):  # a board may be unsteady while it starts
        if rate := arrival_rate(arrivals[arrivals >= arrivals.max(initial=0) - seconds]):
            return rate, None
    why = "its raw readings carry no time"
    if (
        not ended
        and (len(arrivals) < 5 or np.ptp(arrivals) < 2 * STEADY_SECONDS)
        and len(arrivals) < _SURVEYED / 2
    ):
        return None, Doubt(f"{why}, so their rate is being measured", guess=layout)
    advice = "Give --rate, the readings in a second"
    return None, Doubt(f"{why}, and have not come steadily for a second", advice, True, layout)
