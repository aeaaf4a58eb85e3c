"""The plots of the open log, described once for the window and for export."""

import math
from dataclasses import dataclass

from orientviz.document.log_view import PLOTS
from orientviz.document.state import Document
from orientviz.notation.angle_names import convention_title
from orientviz.tracks import signals
from orientviz.tracks.signals import Series


@dataclass(frozen=True)
class Plot:
    title: str
    unit: str
    curves: tuple[tuple[str, int | None], ...]  # each one's name, and the axis whose colour it has
    series: Series
    scale: float = 1.0  # from the series' unit to `unit`


def plots_of(document: Document) -> list[Plot]:
    view = document.log
    if view is None or view.data is None:
        return []
    wanted = [
        name for name in PLOTS if name in view.plots and (name != "error" or view.data.second)
    ]
    return [_plot(document, name) for name in wanted]


def _plot(document: Document, name: str) -> Plot:
    view, axes = document.log, document.axes
    assert view and view.data
    data, timeline, degrees = view.data, view.data.timeline, document.view.degrees
    unit, from_degrees = ("°", 1.0) if degrees else ("rad", math.radians(1))
    curves: tuple[tuple[str, int | None], ...]
    if name == "euler":
        form, convention = document.euler_form.in_unit(True), document.orientation.convention
        series = data.series(
            (form, view.unwrapped),
            lambda: signals.numbers_over_time(timeline, form, unwrapped=view.unwrapped),
        )
        curves = tuple(
            (document.angle_names[turn].word, convention.indices[turn]) for turn in form.listing
        )
        return Plot(convention_title(convention).capitalize(), unit, curves, series, from_degrees)
    if name == "quaternion":
        form = document.quaternion_form
        curves = tuple(
            (label, None if label == "w" else "xyz".index(label)) for label in form.labels
        )
        return Plot(
            PLOTS[name],
            "",
            curves,
            data.series(form, lambda: signals.numbers_over_time(timeline, form)),
        )
    if name == "rates":
        per = "sample" if timeline.track.stamps_ns is None else "s"
        curves = tuple((f"about {letter}", index) for index, letter in enumerate("xyz"))
        series = data.series(name, lambda: signals.body_rates(timeline))
        return Plot(PLOTS[name], f"{unit}/{per}", curves, series, math.degrees(from_degrees))
    if name == "tilt":
        series = data.series(axes, lambda: signals.tilts_over_time(timeline, axes))
        return Plot(PLOTS[name], unit, (("tilt", None), ("heading", 2)), series, from_degrees)
    return Plot(
        PLOTS[name],
        unit,
        (("angle to the ghost", None),),
        data.series(name, data.errors),
        from_degrees,
    )
