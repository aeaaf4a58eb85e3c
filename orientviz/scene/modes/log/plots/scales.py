"""Ranges, and the round numbers along them."""

import math
from typing import NamedTuple

import numpy as np

from orientviz.document.modes.log.plots import TimeAxis
from orientviz.document.modes.log.plots.plot import Span
from orientviz.notation.numbers import true_minus
from orientviz.rotation.arrays import Floats


class Tick(NamedTuple):
    share: float  # of the way along its scale
    text: str


def ticks(low: float, high: float, most: float, *, degrees: bool = False) -> Floats:
    rough = (high - low) / max(most, 2)
    power = 10.0 ** math.floor(math.log10(rough))
    steps = (
        (15, 30, 45, 90, 180, 360)
        if degrees and 10 < rough <= 360
        else [power * k for k in (1, 2, 5, 10, 20)]
    )
    step = next(each for each in steps if each >= rough)
    first = math.ceil(low / step)
    return np.asarray((first + np.arange(math.floor(high / step) + 1 - first, dtype=float)) * step)


def tick_text(value: float) -> str:
    return true_minus(f"{value:z.10g}")


def time_ticks(axis: TimeAxis, span: Span, most: float) -> list[Tick]:
    """At round times of the log's clock."""
    low, high = span[0] + axis.start, span[1] + axis.start
    moments = [each for each in ticks(low, high, most).tolist() if axis.timed or each.is_integer()]
    return [Tick((each - low) / (high - low), tick_text(round(each, 9))) for each in moments]


def frequency_ticks(low: float, high: float) -> list[Tick]:
    """On a logarithmic scale."""
    powers = range(math.floor(math.log10(low)), math.ceil(math.log10(high)) + 1)
    rounds = (count * 10.0**power for power in powers for count in (1, 2, 5))
    return [
        Tick(math.log(each / low) / math.log(high / low), tick_text(each))
        for each in rounds
        if low <= each <= high
    ]
