"""Checking an attitude against a gyroscope that rode with it."""

import math
from dataclasses import dataclass
from itertools import product

import numpy as np

from orientviz.errors import sentence
from orientviz.frames.changes import axis_change_text, cube_rotations
from orientviz.rotation.arrays import Floats
from orientviz.rotation.turns import IDENTITY
from orientviz.tracks.comparison.lags import likely_lags
from orientviz.tracks.source import Inertial
from orientviz.tracks.timeline import Timeline

_MOST_TICKS = 60_000
_WINDOWS, _LEAST_RATE = 4000, math.radians(1.5)
_ROUGH, _NO_MATCH = 0.4, 0.75  # errors, as shares of the motion
_SLOW_SECONDS = 0.03
_SCALES = {
    1.0: "",
    math.degrees(1): "the gyroscope reads 57 times too much: degrees were taken for radians",
    math.radians(1): "the gyroscope reads 57 times too little: radians were taken for degrees",
}
# What the gyroscope would read under each mistake, from body and world rates.
_KINDS = {
    "": "",
    "world-rates": "the rates are in world axes, not body axes",
    "inverse": "the attitude is inverted, taking reference to object",
}


@dataclass(frozen=True)
class GyroCheck:
    verdict: str  # "agree", "mismatch", "no-match" or "cannot-tell"
    text: str
    causes: tuple[str, ...] = ()
    delay: float | None = None  # seconds by which the attitude lags the gyroscope
    mended: bool = False  # its one cause is allowed for in what is shown


class _Rates:
    """Both as means over the same short windows."""

    def __init__(self, timeline: Timeline, inertial: Inertial, until: float) -> None:
        assert inertial.gyro is not None and timeline.track.stamps_ns is not None
        self.timeline, self._end = timeline, min(timeline.end, until)
        time = (inertial.stamps - timeline.track.stamps_ns[0]) / 1e9
        np.maximum.accumulate(time, out=time)
        self.shared_clock = time[0] < timeline.end and time[-1] > 0
        self.time = time if self.shared_clock else time - time[0]
        steps = np.diff(time)
        self._integral = np.zeros((3, len(time)))
        for integral, rates in zip(self._integral, inertial.gyro.T, strict=True):
            np.add(rates[:-1], rates[1:], out=integral[1:])
            integral[1:] *= steps
            np.cumsum(integral, out=integral)
        self._integral /= 2
        self.step = max(timeline.step, float(np.median(steps[:: len(steps) // 100_000 + 1])))
        self.window = max(2 * self.step, 0.06)
        self.tick = max(self.window / 2, max(timeline.end, np.ptp(self.time)) / _MOST_TICKS)

    def measured(self, starts: Floats) -> Floats:
        before, after = (
            [np.interp(at, self.time, each) for each in self._integral]
            for at in (starts, starts + self.window)
        )
        return np.asarray(np.subtract(after, before).T / self.window)

    def expected(self, starts: Floats) -> dict[str, Floats]:
        before, after = (
            self.timeline.rotation_at(self.timeline.position_at(at))
            for at in (starts, starts + self.window)
        )
        body = (before.inverse() @ after).as_rotation_vector() / self.window
        world = before.apply(body)
        return {"": body, "world-rates": world, "inverse": -world}

    def delay(self) -> float:
        """Speeds agree whatever the axes."""
        tick = self.tick
        own, other = (
            np.arange(self.time[0], self.time[-1], tick),
            np.arange(0, self.timeline.end, tick),
        )
        speeds = (
            np.linalg.norm(each, axis=1) for each in (self.measured(own), self.expected(other)[""])
        )
        lags = likely_lags(next(speeds), next(speeds), 1)
        return float(lags[0] * tick - self.time[0]) if len(lags) else 0.0

    def starts(self, delay: float) -> Floats:
        margin = 3 * self.window
        first, last = (
            max(0, self.time[0] + delay) + margin,
            min(self._end, self.time[-1] + delay) - margin,
        )
        count = min(max(int((last - first) / self.step), 0), _WINDOWS)
        starts = np.linspace(first, last, count)
        ends = self.timeline.position_at([starts, starts + self.window])
        crossed = np.diff(
            np.searchsorted(self.timeline.breaks, [np.floor(ends[0]), np.ceil(ends[1])]), axis=0
        )[0]
        return np.asarray(starts[crossed == 0])


def _size(rates: Floats) -> float:
    """About the median, which takes out a bias, and without the worst 1%."""
    squares = np.sort(((rates - np.median(rates, axis=0)) ** 2).sum(axis=1))
    return float(np.sqrt(squares[: len(squares) - len(squares) // 100].mean()))


def _best(measured: Floats, expected: dict[str, Floats]) -> tuple[str, float, Floats, float]:
    """The fewest mistakes that fit about as well as any, with the error left."""
    changes = [sign * change for sign in (1, -1) for change in (IDENTITY, *cube_rotations())]
    ratio = _size(measured) / _size(expected[""])
    scale = min(_SCALES, key=lambda each: abs(math.log(max(ratio, 1e-12) / each)))
    options = []
    for (kind, rates), change in product(expected.items(), changes):
        supposed = (
            bool(kind)
            + 1.1 * bool((change != IDENTITY).any())
            + 0.01 * np.abs(change - IDENTITY).sum()
        )
        options.append((supposed, _size(measured / scale - rates @ change.T), kind, change))
    least = min(option[1] for option in options)
    _, error, kind, change = min(
        (o for o in options if o[1] <= 1.3 * least + 1e-9), key=lambda o: o[:2]
    )
    return kind, scale, change, error


def _gains(measured: Floats, expected: Floats) -> tuple[str, float]:
    """A dead axis or a wrong range, in words, and the error left once that is allowed for."""
    a, b = (each - each.mean(axis=0) for each in (measured, expected))
    power = (b * b).mean(axis=0)
    gains = np.where(power > _LEAST_RATE**2, (a * b).mean(axis=0) / (power + 1e-30), 1)
    odd = [
        f"{gain:z.2f} times the rate about {'xyz'[at]}"
        for at, gain in enumerate(gains)
        if abs(gain - 1) > 0.08
    ]
    return f"the gyroscope reads {', '.join(odd)}" * bool(odd), _size(measured - gains * expected)


def check_gyro(
    timeline: Timeline, inertial: Inertial, *, turned_back: bool = False, until: float = math.inf
) -> GyroCheck | None:
    """`turned_back` says that the file holds the attitude inverted, which is a cause to report."""
    if (
        inertial.gyro is None
        or timeline.track.stamps_ns is None
        or min(len(inertial.stamps), timeline.last) < 20
    ):
        return None
    unclear = GyroCheck(
        "cannot-tell", "There is too little motion to check the gyroscope against the attitude"
    )
    if min(timeline.end, inertial.stamps.max() / 1e9 - inertial.stamps[0] / 1e9) < 1:
        return unclear
    rates, tries = _Rates(timeline, inertial, until), []
    for delay in {0.0, rates.delay()}:
        starts = rates.starts(delay)
        if len(starts) >= 20 and _size((expected := rates.expected(starts))[""]) > _LEAST_RATE:
            kind, scale, change, error = _best(rates.measured(starts - delay), expected)
            tries.append(
                (
                    error / _size(expected[""]) * (1.1 if delay else 1),
                    delay,
                    starts,
                    expected[kind] @ change.T * scale,
                )
            )
    if not tries:
        return unclear
    _, delay, starts, wanted = min(tries, key=lambda each: each[0])
    for reach in (*[rates.tick] * bool(rates.tick > rates.window), rates.window, rates.window / 8):
        around = delay + np.linspace(-reach, reach, 17)
        delay = float(min(around, key=lambda each: _size(rates.measured(starts - each) - wanted)))
    expected = rates.expected(starts)
    kind, scale, change, error = _best(rates.measured(starts - delay), expected)
    measured = rates.measured(starts - delay) / scale
    gains, scaled_error = _gains(measured, expected[kind] @ change.T)
    gains, error = (gains, scaled_error) if scaled_error < error / 2 else ("", error)
    share = error / _size(expected[""])
    degrees = math.degrees(error)
    left = f"{degrees:{'.0f' if degrees >= 10 else '.2g'}}°/s RMS, {100 * share:.0f}% of the motion"
    # Between slow samples, vibration leaves an error that changes from each window to the next.
    drift = rates.measured(starts - delay + rates.window) / scale - measured
    drift -= (rates.expected(starts + rates.window)[kind] - expected[kind]) @ change.T
    shaken = rates.step > _SLOW_SECONDS and _size(drift) > error
    if share > _NO_MATCH and not shaken:
        told = f"The gyroscope and the attitude disagree by {left}; no known mistake explains it"
        return GyroCheck("no-match", told)
    if share > _ROUGH:
        told = f"The gyroscope is too noisy, or logged too slowly, to check: off by {left}"
        return GyroCheck("cannot-tell", told)
    found = {kind: _KINDS[kind], "angle-units": _SCALES[scale], "scale": gains}
    if turned_back and not kind:
        found["inverse"] = (
            "the file's attitude is inverted (reference to object), and is shown turned back"
        )
    if (change != IDENTITY).any():
        cause = "axes-negated" if np.diag(change).all() else "axes-swapped"
        found[cause] = f"the gyroscope's axes are {cause[5:]}, taking {axis_change_text(change)}"
    if abs(delay) > max(1.2 * rates.step, 0.008) and rates.shared_clock:
        way = "lags" if delay > 0 else "leads"
        found["delay"] = f"the attitude {way} the gyroscope by {1000 * abs(delay):.0f} ms"
    found = {cause: text for cause, text in found.items() if text}
    quiet = [
        letter
        for letter, each in zip("xyz", expected[""].T, strict=True)
        if _size(each[:, None]) < error
    ]
    caveat = f"; it turns too little about {' and '.join(quiet)} to check that" * bool(quiet)
    caveat += "".join(
        f" ({note})" for note in inertial.notes if note.startswith("gyroscope assumed")
    )
    known_delay = delay if rates.shared_clock else None
    if not found:
        return GyroCheck(
            "agree", f"The gyroscope agrees with the attitude, to {left}{caveat}", (), known_delay
        )
    text = f"{sentence('; '.join(found.values()))}. Allowing for that, they agree to {left}{caveat}"
    mended = turned_back and not kind and len(found) == 1
    return GyroCheck("mismatch", text, tuple(found), known_delay, mended)
