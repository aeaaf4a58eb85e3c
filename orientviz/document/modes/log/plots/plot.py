"""What a plot holds."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from orientviz.notation.numbers import typeset
from orientviz.rotation.arrays import Floats
from orientviz.tracks.signals import Series

Span = tuple[float, float]


@dataclass(frozen=True, eq=False)
class Curve:
    """It has the colour of its `axis`, or the `hue`th of a set of distinct colours, or else ink."""

    name: str
    series: Series | None  # of one row; None in a spectrum
    axis: int | None = None
    hue: int | None = None
    scale: float = 1.0  # from the series' unit to the plot's
    digits: int = 2
    dashed: bool = False  # a ghost or a demand
    faint: bool = False
    blended: bool = True  # between samples it reads between their values, and not the last one
    turn: float = 0.0  # of an angle that goes round, a whole one in the plot's unit
    wrapped: bool = True  # such an angle reads within half a turn of `middle`
    middle: float = 0.0

    def reading(self, clock: float) -> str:
        if self.series is None:
            return ""
        value = self.series.at(clock, blended=self.blended) * self.scale
        if math.isnan(value):
            return "–"
        if self.turn and self.wrapped:
            value = self.middle + math.remainder(value - self.middle, self.turn)
        return typeset(value, self.digits)

    @cached_property
    def widest_reading(self) -> str:
        if self.series is None:
            return ""
        ends = [each * self.scale for each in self.series.extremes]
        ends = [-self.turn / 2] if self.turn and self.wrapped else ends
        return max((typeset(each, self.digits) for each in ends), key=len)


class Measures(NamedTuple):
    """What is worked out over the span shown."""

    remarks: tuple[str, ...] = ()  # one for each curve
    frequencies: Floats | None = None
    amplitudes: Floats | None = None  # a row for each curve
    note: str = ""


@dataclass(frozen=True, eq=False)
class Plot:
    key: str  # by which it is closed
    title: str
    unit: str
    curves: tuple[Curve, ...]
    note: str = ""  # such as its convention
    limits: Span | None = None  # of its scale, which otherwise fits what is in sight
    measure: Callable[[Span], Measures] | None = None
    longest_remark: str = ""  # room is kept for it, so that zooming moves nothing
    frequency_unit: str = ""  # only a spectrum has one

    @property
    def in_degrees(self) -> bool:
        return self.unit.startswith("°")

    @property
    def heading(self) -> str:
        return self.title + f" ({self.unit})" * bool(self.unit)
