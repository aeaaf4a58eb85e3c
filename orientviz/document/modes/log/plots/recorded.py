"""The plots of what a log holds beside its attitude."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from orientviz.document.labelling import printable
from orientviz.document.modes.log.plots import attitude
from orientviz.document.modes.log.plots.attitude import Subject
from orientviz.document.modes.log.plots.keys import rate_loops
from orientviz.document.modes.log.plots.plot import Curve, Plot
from orientviz.document.modes.log.state import PLOTS
from orientviz.errors import OrientvizError, briefly, sentence
from orientviz.tracks.flight import Trace
from orientviz.tracks.loaded import LoadedLog
from orientviz.tracks.recording.positions import in_metres
from orientviz.tracks.signals import Series, unwound

_LONGEST_NAME, _LONGEST_UNIT = 60, 16
_TURNS = {"°": 360.0, "deg": 360.0, "rad": math.tau}


def _series(data: LoadedLog, key: str, trace: Callable[[], Trace]) -> Series:
    return data.series(("recorded", key), lambda: Series.along(*trace()))


def _channel(data: LoadedLog, name: str) -> tuple[Series, str]:
    """With its unit."""
    unit = data.flight.recording.contents.channels[name].unit
    series = data.series(("channel", name), lambda: Series.along(*data.flight.trace(name)))
    return series, shortened(unit, _LONGEST_UNIT)


def shortened(text: str, most: int) -> str:
    """A file's own words, fit to be drawn. A name's two ends tell the most."""
    text = printable(text)
    return text if len(text) <= most else f"{text[: most // 3]}…{text[most // 3 + 1 - most :]}"


def rates(subject: Subject, data: LoadedLog) -> list[Plot]:
    """Each rate under its demand, where the log has both, and otherwise from the attitude."""
    loops, plots = rate_loops(data), []

    def curve(name: str, channel: str, axis: int | None) -> Curve:
        series, unit = _channel(data, channel)
        scale = subject.from_degrees * (math.degrees(1) if unit.startswith("rad") else 1)
        return replace(subject.angle(name, series, axis), scale=scale, dashed=axis is None)

    for number, (motion, axis) in enumerate(subject.body_axes, start=1):
        if loop := loops.get(motion):
            curves = curve("measured", loop.measured, axis), curve("demanded", loop.demanded, None)
            title, note = f"{motion.capitalize()} rate", shortened(loop.measured, _LONGEST_NAME)
            plots.append(Plot(f"rates:{number}", title, f"{subject.unit}/s", curves, note))
    return plots or attitude.rates(subject)


def motors(subject: Subject, data: LoadedLog) -> list[Plot]:
    def percent(trace: Trace) -> Trace:
        return Trace(trace.clock, 100 * np.clip(trace.values, 0, 1))

    curves = tuple(
        Curve(
            shortened(motor.name.removeprefix("motor "), _LONGEST_UNIT) + ":",
            _series(data, f"motor {hue}", partial(percent, trace)),
            hue=hue,
            digits=0,
            blended=False,
        )
        for hue, (motor, trace) in enumerate(data.flight.motors)
    )
    return [Plot("motors", PLOTS["motors"], "%", curves, "of their range", (0, 100))]


def height(subject: Subject, data: LoadedLog) -> list[Plot]:
    trace = data.flight.height
    assert trace
    series = _series(data, "height", lambda: trace)
    curve = Curve("height", series, digits=max(_digits(series), 2))
    unitless = not in_metres(data.timeline.track)
    return [
        Plot(
            "height",
            PLOTS["height"],
            "the file's unit" if unitless else "m",
            (curve,),
            "above the first position",
        )
    ]


def acceleration(subject: Subject, data: LoadedLog) -> list[Plot]:
    trace = data.flight.acceleration
    assert trace
    curve = Curve("acceleration", _series(data, "acceleration", lambda: trace), blended=False)
    note = "as the accelerometer feels it"
    return [Plot("acceleration", PLOTS["acceleration"], "g", (curve,), note)]


def channels(subject: Subject, data: LoadedLog, key: str, names: Sequence[str]) -> Plot:
    """One that cannot be read keeps its place, and says why."""
    curves, units, note = list[Curve](), list[str](), ""
    for name in names:
        try:
            series, unit = _channel(data, name)
        except OrientvizError as error:
            note = sentence(shortened(briefly(error), 2 * _LONGEST_NAME))
            continue
        curve = Curve(shortened(name, _LONGEST_NAME), series, hue=len(curves), blended=False)
        curves.append(_as_angle(data, name, replace(curve, digits=_digits(series)), unit))
        units.append(unit)
    if len(names) == 1 or not curves:
        title = shortened(names[0], _LONGEST_NAME)
        return Plot(key, title, "".join(units), tuple(curves), note)
    if len(set(units)) > 1:
        curves = [
            replace(each, name=each.name + f" ({unit})" * bool(unit))
            for each, unit in zip(curves, units, strict=True)
        ]
    return Plot(key, "Channels", units[0] * (len(set(units)) == 1), tuple(curves), note)


def _as_angle(data: LoadedLog, name: str, curve: Curve, unit: str) -> Curve:
    """One that fills a turn goes round, from zero or from minus half a turn as the file has it."""
    series, turn = curve.series, _TURNS.get(unit)
    if not (series and turn and 0.9 * turn < np.ptp(series.extremes) <= 1.001 * turn):
        return curve
    degrees = 360 / turn
    continuous = data.series(
        ("unwound", name), lambda: Series.along(series.clock, unwound(series.values * degrees)[0])
    )
    middle = round(sum(series.extremes) / turn) * turn / 2
    return replace(curve, series=continuous, scale=1 / degrees, turn=turn, middle=middle)


def _digits(series: Series) -> int:
    """Enough to tell its changes apart: none for a count, and seven for a latitude."""
    values = series.values[0, :: series.values.shape[1] // 10_000 + 1]
    if (values == np.rint(values)).all():
        return 0
    low, high = series.extremes
    return min(max(3 - math.floor(math.log10(high - low or abs(high))), 1), 9)
