"""Reading lines by a layout that is settled."""

from collections import Counter
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from orientviz.errors import OrientvizError
from orientviz.notation import families
from orientviz.notation.pastes.pipeline import read_text
from orientviz.rotation.arrays import Floats
from orientviz.tracks.live.text.layout import Layout
from orientviz.tracks.live.text.sensors import Estimator
from orientviz.tracks.live.text.splitting import Kind, Line, Place, plain, value_of
from orientviz.tracks.live.text.survey import ROWS_TO_TRUST, Survey, fixed_points, is_fragment
from orientviz.tracks.live.text.timing import Arrivals, OwnClock, Pace, were_held_long
from orientviz.tracks.track import NoSamples, make_track

_HABIT_BROKEN = 5  # lines in a row, after which they are the sender's doing, and not damage
_KINDS_COUNTED = 500
Row = dict[Kind, Line]


class Batch(NamedTuple):
    wxyz: Floats  # (n, 4)
    times: Floats | None  # in seconds, or None where they are as old as the call that gave them


def no_batch() -> Batch:
    return Batch(np.empty((0, 4)), None)


class Follower:
    """`pace` is the rate at which raw readings that have no other time were seen to arrive."""

    def __init__(self, layout: Layout, survey: Survey, pace: float | None = None) -> None:
        self.layout = layout
        self.unreadable = self.count = 0
        self.passed_over = 0  # lines since the last of a kind that is followed
        order = [kind for kind in survey.counts if kind in layout.kinds]
        self._order = {kind: at for at, kind in enumerate(dict.fromkeys([*order, *layout.kinds]))}
        leading = layout.sensor("gyro") or layout.sensor("accel") or layout.places
        self._needed = {each.kind for each in leading if each}
        if len(self._needed) > 1 and next(iter(self._needed)).sentence:
            self._needed = {layout.kinds[-1]}  # a compass keeps its own pace
        self._row: Row = {}  # the newest line of each kind
        self._fresh: list[Kind] = []
        self._others = Counter[Kind | str](
            {k: n for k, n in (survey.counts + survey.words).items() if n > 2}
        )
        self._clock = OwnClock(layout.clock) if layout.clock and layout.time else None
        self._pace, self._elapsed = Pace(pace) if pace else None, 0.0
        self._arrivals: Arrivals | None = None
        self._ticks = 0
        places = [each for each in layout.places if each]
        samples = [line for line in survey.lines if line.kind in self._order]
        self._decimals, self._odd = fixed_points(places, samples), 0
        self._length = self._usual_length(samples)
        self.estimator = None
        if accel := layout.sensor("accel"):
            self.estimator = Estimator(layout, _values(accel, samples))

    def _usual_length(self, lines: list[Line]) -> float | None:
        """Of a quaternion, where the sender keeps to one."""
        layout = self.layout
        if not layout.form or layout.form.family is not families.QUATERNION or layout.as_paste:
            return None
        lengths = np.linalg.norm(_values(list(filter(None, layout.places)), lines), axis=1)
        usual = float(np.median(lengths)) if len(lengths) >= ROWS_TO_TRUST else 0
        return usual if usual and np.mean(np.abs(lengths / usual - 1) < 0.03) > 0.7 else None

    def read(self, lines: Iterable[Line], arrivals: Iterable[float], *, ended: bool) -> Batch:
        rows: list[Row] = []
        heard, ticks = list[float](), list[int]()

        def finish(arrival: float) -> None:
            if self._needed.issubset(self._fresh) and len(self._row) == len(self._order):
                rows.append(dict(self._row))
                heard.append(arrival)
                ticks.append(self._ticks)
            else:
                self.unreadable += len(self._needed.intersection(self._fresh))
            self._ticks += bool(self._needed.intersection(self._fresh))
            self._fresh = []

        arrival, order = 0.0, self._order
        for line, arrival in zip(lines, arrivals, strict=True):
            kind = line.kind
            if kind is None or kind not in order:
                self._pass_over(line)
            elif not self._is_of_another_sender(line):
                if self._fresh and order[kind] <= order[self._fresh[-1]]:
                    finish(arrival)
                self._row[kind], self.passed_over = line, 0
                self._fresh.append(kind)
                if order[kind] == len(order) - 1:
                    finish(arrival)
        if ended and self._fresh:
            finish(arrival)
        if not rows:
            return no_batch()
        return self._converted(rows, np.array(heard), np.array(ticks))

    def _is_of_another_sender(self, line: Line) -> bool:
        if self.layout.sender is None:
            return False
        place, label = self.layout.sender
        return line.kind == place.kind and line.cells[place.at] != label

    def _pass_over(self, line: Line) -> None:
        """Lines of another kind that keeps coming are not damage."""
        self.passed_over += 1
        if len(self._others) > _KINDS_COUNTED:
            self._others = Counter(dict(self._others.most_common(_KINDS_COUNTED // 10)))
        key = line.kind or line.text
        self._others[key] += 1
        cut = line.kind and any(is_fragment(line.kind, each) for each in self._needed)
        if (
            line.damaged
            or self._others[key] < 3
            or (cut and 4 * self._others[key] < self._ticks + 12)
        ):
            self.unreadable += 1
            # It stood for a sample, which a rate must count, unless it is a part of the banner.
            self._ticks += bool(self._ticks and len(self._order) == 1 and (cut or line.damaged))

    def _converted(self, rows: list[Row], arrivals: Floats, ticks: Floats) -> Batch:
        layout, values = self.layout, self._numbers(rows)
        good = (np.abs(values) < 1e100).all(axis=1) & np.array(self._whole(rows))
        values = np.where(good[:, None], values, 0)
        if self._length:
            good &= np.abs(np.linalg.norm(values, axis=1) / self._length - 1) < 0.1
        if self.estimator:
            good &= values[:, :3].any(axis=1) & (np.abs(values) < 1e9).all(axis=1)
        kept = np.flatnonzero(good)
        wxyz = np.empty((0, 4))
        if layout.form:
            try:
                track = make_track("", kept, values[kept], layout.form, "")
                kept, wxyz = np.asarray(track.stamps_ns), track.rotation.as_quaternion(order="wxyz")
            except NoSamples:
                kept = kept[:0]
        self.unreadable += len(rows) - len(kept)
        self.count += len(kept)
        if not len(kept):
            return no_batch()
        times = None
        if self._clock:
            times = self._clock.times(
                [[rows[n][kind].cells[at] for n in kept] for kind, at in layout.time]
            )
        elif layout.rate:
            times = ticks[kept] / layout.rate
        if self.estimator:
            steps = times if times is not None else self._by_pace(arrivals[kept])
            wxyz = self.estimator.attitudes(values[kept], steps)
        if times is None and self.count == len(kept) and were_held_long(arrivals[kept]):
            self._arrivals = Arrivals()  # and from here on, so that all are on one clock
        return Batch(wxyz, self._arrivals.times(arrivals[kept]) if self._arrivals else times)

    def _by_pace(self, arrivals: Floats) -> Floats:
        step = self._pace.step(arrivals.tolist()) if self._pace else 0.0
        times = self._elapsed + step * np.arange(1, len(arrivals) + 1)
        self._elapsed = float(times[-1])
        return times

    def _numbers(self, rows: list[Row]) -> Floats:
        if self.layout.as_paste:
            return np.array([self._pasted(row[self.layout.kinds[0]]) for row in rows])
        columns = [
            [value_of(row[each.kind].cells[each.at]) for row in rows] if each else [0.0] * len(rows)
            for each in self.layout.places
        ]
        return np.array(columns).T

    def _pasted(self, line: Line) -> Sequence[float]:
        try:
            entry = read_text(plain(line.text), self.layout.form).entry
        except OrientvizError:
            return [np.nan] * len(self.layout.places)
        assert self.layout.form
        return self.layout.form.write(entry.rotation).tolist()  # type: ignore[no-any-return]

    def _whole(self, rows: list[Row]) -> list[bool]:
        """A number with fewer decimals than it always has was cut short, or lost a digit."""
        whole = []
        for row in rows:
            fits = all(
                row[kind].cells[at][point : point + 1] == "."
                for (kind, at), point in self._decimals.items()
            )
            self._odd = 0 if fits else self._odd + 1
            if self._odd >= _HABIT_BROKEN:
                self._decimals = {}
            whole.append(fits or not self._decimals)
        return whole


def _values(places: Sequence[Place], lines: list[Line]) -> Floats:
    columns = [
        [value_of(line.cells[at]) for line in lines if line.kind == kind] for kind, at in places
    ]
    values = np.array([each[: min(map(len, columns))] for each in columns]).T
    return np.asarray(values[(np.abs(values) < 1e100).all(axis=1)])
