"""A plot over one span, as lines in a unit square and the numbers beside it."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from orientviz.document.modes.log.plots.plot import Curve, Measures, Plot, Span
from orientviz.rotation.arrays import Floats
from orientviz.scene.modes.log.plots.scales import Tick, frequency_ticks, tick_text, ticks
from orientviz.tracks.flight import Span as Band

_MARGIN = 0.06  # of the range, above and below
_LEAST_ANGLE_RANGE = 2e-3  # below this is rounding noise


@dataclass(frozen=True)
class Chart:
    lines: list[Floats]  # (count, 2) for each curve: its share across, and its value or NaN
    low: float
    high: float
    in_degrees: bool = False
    wrapping: Curve | None = None  # an angle whose scale runs on past its wrap
    across: list[Tick] = field(default_factory=list)  # of a spectrum

    def pieces(self, number: int) -> list[Floats]:
        """A curve's unbroken runs, with shares up in place of values. A run may be one point."""
        points = (self.lines[number] - (0, self.low)) / (1, self.high - self.low)
        edges = np.flatnonzero(np.diff(np.isfinite(points[:, 1]), prepend=False, append=False))
        return [points[start:stop] for start, stop in edges.reshape(-1, 2).tolist()]

    def levels(self, most: float) -> list[Tick]:
        values = ticks(self.low, self.high, most, degrees=self.in_degrees)
        if len(values) < 2:  # one number gives no scale
            values = ticks(self.low, self.high, 5, degrees=self.in_degrees)[[0, -1]]
        shares = (values - self.low) / (self.high - self.low)
        if (angle := self.wrapping) and self.in_degrees:
            values = values - angle.turn * np.rint((values - angle.middle) / angle.turn)
        return [
            Tick(share, tick_text(value))
            for share, value in zip(shares.tolist(), values.tolist(), strict=True)
        ]


def chart_of(plot: Plot, span: Span, buckets: int, measures: Measures) -> Chart:
    """With about `buckets` lows and highs across."""
    if plot.frequency_unit:
        return _spectrum(plot, measures)
    lines = [_outline(curve, span, buckets) for curve in plot.curves]
    angles = {at: curve for at, curve in enumerate(plot.curves) if curve.turn}
    wrapping = _fold_angles(lines, angles) if angles else None
    low, high = plot.limits or _extent(lines)
    is_channel = any(curve.hue is not None for curve in plot.curves) and high > low
    least = max(1e-9 * max(abs(low), abs(high)), 1e-30 if is_channel else _LEAST_ANGLE_RANGE / 2)
    margin = max(_MARGIN * (high - low), least)
    return Chart(lines, low - margin, high + margin, plot.in_degrees, wrapping)


def _fold_angles(lines: list[Floats], angles: dict[int, Curve]) -> Curve | None:
    """Brings these lines within one turn, in place. Gives an angle if its scale passes its wrap."""
    first, alone = next(iter(angles.values())), len(angles) == len(lines)
    for at, curve in angles.items():
        lines[at] = _centred(lines[at], curve, lines[0] if at and alone else None)
    if not first.wrapped:
        return None
    low, high = _extent(lines[at] for at in angles)
    if alone and high - low < first.turn:
        return first
    # An angle that keeps crossing its wrap is easier to follow when cut at the opposite side.
    usual, opposite = (
        sum(len(_crossings(lines[at], first.turn, first.middle + shift)) for at in angles)
        for shift in (0, first.turn / 2)
    )
    turned = alone and 2 * opposite < usual
    for at, curve in angles.items():
        lines[at] = _wrapped(lines[at], curve.turn, curve.middle + turned * curve.turn / 2)
    return first if turned else None


def _crossings(line: Floats, turn: float, middle: float) -> NDArray[np.intp]:
    """The points after which it is half a turn from `middle`."""
    return np.flatnonzero(np.abs(np.diff(np.rint((line[:, 1] - middle) / turn))) > 0)


def _spectrum(plot: Plot, measures: Measures) -> Chart:
    frequencies, amplitudes = measures.frequencies, measures.amplitudes
    if frequencies is None or amplitudes is None:
        return Chart([np.empty((0, 2))] * len(plot.curves), 0.0, 1.0)
    low, high = float(frequencies[0]), float(frequencies[-1])
    shares = np.log(frequencies / low) / math.log(high / low)
    top = max((1 + _MARGIN) * float(amplitudes.max()), _LEAST_ANGLE_RANGE)
    lines = [np.column_stack([shares, row]) for row in amplitudes]
    return Chart(lines, 0.0, top, across=frequency_ticks(low, high))


def _outline(curve: Curve, span: Span, buckets: int) -> Floats:
    assert curve.series
    times, values = curve.series.outline(*span, buckets)
    points = np.column_stack([(times - span[0]) / (span[1] - span[0]), values[0] * curve.scale])
    shares = points[:, 0]
    first, stop = int(shares.searchsorted(0.0)), int(shares.searchsorted(1.0, "right"))

    def cut(edge: float, at: int) -> Floats:
        """Where the line crosses an edge, if it does."""
        if not 0 < at < len(points):
            return np.empty((0, 2))
        return np.array([(edge, np.interp(edge, *points[at - 1 : at + 1].T))])

    return np.concatenate([cut(0.0, first), points[first:stop], cut(1.0, stop)])


def _extent(lines: Iterable[Floats]) -> Span:
    values = np.concatenate([np.empty(0), *(each[:, 1] for each in lines)])
    known = values[np.isfinite(values)]
    return (float(known.min()), float(known.max())) if len(known) else (0.0, 0.0)


def _centred(line: Floats, curve: Curve, beside: Floats | None) -> Floats:
    """Moved by whole turns: next to the curve `beside` it, or else near the middle of its scale."""
    if beside is not None and np.isfinite(beside[:, 1]).any():
        wanted = sum(_extent([beside])) / 2
    elif curve.wrapped:
        wanted = curve.middle
    else:
        return line
    turns = round((sum(_extent([line])) / 2 - wanted) / curve.turn)
    return np.asarray(line - (0, turns * curve.turn))


def _wrapped(line: Floats, turn: float, middle: float) -> Floats:
    """Within one turn: it runs off one edge, and comes back at the other with no stroke between."""
    shares, values = line[:, 0], line[:, 1] - middle
    laps = np.rint(values / turn)
    at = _crossings(line, turn, middle)
    way = np.sign(laps[at + 1] - laps[at])
    slope = (shares[at + 1] - shares[at]) / (values[at + 1] - values[at])
    leaves = shares[at] + slope * ((laps[at] + way / 2) * turn - values[at])
    enters = shares[at] + slope * ((laps[at + 1] - way / 2) * turn - values[at])
    edge, gap = way * turn / 2, np.full(len(at), np.nan)
    # Between those two lie any whole turns that it made within one step.
    whole = np.where(np.abs(laps[at + 1] - laps[at]) > 1, edge, np.nan)
    added = np.array([
        (leaves, edge), (leaves, gap), (leaves, -whole),
        (enters, whole), (enters, gap), (enters, -edge),
    ]).transpose(2, 0, 1)  # fmt: skip
    inside = np.column_stack([shares, values - laps * turn])
    joined = np.insert(inside, np.repeat(at + 1, 6), added.reshape(-1, 2), axis=0)
    return np.asarray(np.add(joined, (0, middle)))


def bands_in(modes: Iterable[Band], span: Span) -> Iterator[Band]:
    """Those in sight, with shares of the span in place of times."""
    start, length = span[0], span[1] - span[0]
    for each in modes:
        if each.end > start and each.start < span[1]:
            left, right = (each.start - start) / length, (each.end - start) / length
            yield Band(max(left, 0.0), min(right, 1.0), each.name)


def flowed(widths: Iterable[float], room: float, gap: float) -> list[tuple[float, int]]:
    """Where each of a legend's parts starts, and on which line, as words are set."""
    places, x, line = [], 0.0, 0
    for width in widths:
        if x and x + width > room:
            x, line = 0.0, line + 1
        places.append((x, line))
        x += width + gap
    return places


def legend_name(plot: Plot, curve: Curve) -> str:
    """Nothing, where the title has just said it."""
    return "" if curve.name.casefold() == plot.title.casefold() else curve.name
