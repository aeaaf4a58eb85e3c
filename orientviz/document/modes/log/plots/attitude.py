"""The plots that any track has, live or logged."""

import math
from collections.abc import Callable, Hashable
from dataclasses import dataclass, replace

from orientviz.document.modes.log.plots.plot import Curve, Plot
from orientviz.document.modes.log.state import PLOTS
from orientviz.document.state import Document
from orientviz.notation.angle_names import convention_title
from orientviz.rotation import Rotation
from orientviz.rotation.arrays import Floats
from orientviz.tracks import signals
from orientviz.tracks.loaded import OF_THE_GHOST, LoadedLog, shortened_name
from orientviz.tracks.signals import Series, Values
from orientviz.tracks.timeline import Timeline

MOTIONS = ("roll", "pitch", "yaw")


@dataclass(frozen=True)
class Subject:
    """What is plotted. A live source has a timeline and no log."""

    document: Document
    timeline: Timeline
    data: LoadedLog | None = None
    unwrapped: bool = False

    @property
    def unit(self) -> str:
        return "°" if self.document.view.degrees else "rad"

    @property
    def per(self) -> str:
        return "sample" if self.timeline.track.stamps_ns is None else "s"

    @property
    def from_degrees(self) -> float:
        return 1.0 if self.document.view.degrees else math.radians(1)

    @property
    def body_axes(self) -> list[tuple[str, int]]:
        """Roll, pitch and yaw, each with the axis that it turns about."""
        found = [(self.document.axes.motion_about(axis), axis) for axis in range(3)]
        return sorted(found, key=lambda each: MOTIONS.index(each[0]))

    def series(self, key: tuple[Hashable, ...], compute: Callable[[], Values]) -> Series:
        def make() -> Series:
            return Series.of(self.timeline, compute())

        return self.data.series(key, make) if self.data else make()

    def ghost_angles(
        self, key: Hashable, count: int, compute: Callable[[Rotation], Floats]
    ) -> Series | None:
        if not ((data := self.data) and data.second):
            return None
        return data.series(
            (OF_THE_GHOST, key),
            lambda: data.ghost_series(signals.unwound(data.ghost_values(count, compute))),
        )

    def angle(
        self, name: str, series: Series | None, axis: int | None, *, goes_round: bool = False
    ) -> Curve:
        """Of a series in degrees."""
        return Curve(
            name,
            series,
            axis,
            scale=self.from_degrees,
            digits=2 if self.document.view.degrees else 4,
            turn=360 * self.from_degrees * goes_round,
            wrapped=not self.unwrapped,
        )

    def with_ghost(self, own: Curve, ghost: Series | None, row: int) -> tuple[Curve, ...]:
        if not (ghost and self.data and (second := self.data.second)):
            return (own,)
        other = replace(own, name=second.label, series=ghost.row(row), axis=None, dashed=True)
        return own if second.is_setpoint else replace(
            own, name=shortened_name(second.names[0])
        ), other


def angle_order(document: Document) -> list[int]:
    """The places in the Euler form of roll, pitch and yaw. Other angles keep their order."""
    words = [document.angle_names[turn].word for turn in document.euler_form.listing]
    return [words.index(each) for each in MOTIONS] if set(words) == set(MOTIONS) else [0, 1, 2]


def euler(subject: Subject) -> list[Plot]:
    """A plot for each angle, so that each has its own scale."""
    document = subject.document
    form, convention = document.euler_form.in_unit(True), document.orientation.convention
    series = subject.series(
        (form,), lambda: signals.unwound(signals.numbers_over_time(subject.timeline, form))
    )
    ghost = subject.ghost_angles(form, 3, form.write)
    words = [document.angle_names[turn].word for turn in form.listing]
    plots = []
    for number, row in enumerate(angle_order(document), start=1):
        turn = form.listing[row]
        own = subject.angle(
            words[row], series.row(row), convention.indices[turn], goes_round=turn != 1
        )
        curves = subject.with_ghost(own, ghost, row)
        title, note = words[row].capitalize(), convention_title(convention)
        plots.append(Plot(f"euler:{number}", title, subject.unit, curves, note))
    return plots


def quaternion(subject: Subject) -> list[Plot]:
    form = subject.document.quaternion_form
    series = subject.series((form,), lambda: signals.numbers_over_time(subject.timeline, form))
    curves = tuple(
        Curve(
            label,
            series.row(row),
            None if label == "w" else "xyz".index(label),
            digits=3,
            blended=False,
        )
        for row, label in enumerate(form.labels)
    )
    return [Plot("quaternion", PLOTS["quaternion"], "", curves, "Hamilton, object to reference")]


def rates(subject: Subject) -> list[Plot]:
    series = subject.series(("rates",), lambda: signals.body_rates(subject.timeline))
    curves = tuple(
        replace(
            subject.angle(f"{motion} ({'xyz'[axis]})", series.row(axis), axis),
            scale=math.degrees(subject.from_degrees),
            blended=False,
        )
        for motion, axis in subject.body_axes
    )
    unit = f"{subject.unit}/{subject.per}"
    return [Plot("rates", PLOTS["rates"], unit, curves, "from the attitude")]


def tilts(subject: Subject) -> Series:
    """Tilt, and then heading."""
    axes = subject.document.axes
    return subject.series(
        (axes,), lambda: signals.unwound(signals.tilts_over_time(subject.timeline, axes))
    )


def tilt(subject: Subject) -> list[Plot]:
    axes, series = subject.document.axes, tilts(subject)
    ghost = subject.ghost_angles(axes, 2, lambda each: signals.tilt_and_heading(each, axes))
    lean = subject.angle("tilt", series.row(0), 0)
    heading = subject.angle("heading", series.row(1), 2, goes_round=True)
    return [
        Plot("tilt:1", "Tilt", subject.unit, subject.with_ghost(lean, ghost, 0), "from level"),
        Plot("tilt:2", "Heading", subject.unit, subject.with_ghost(heading, ghost, 1)),
    ]


ATTITUDE_PLOTS = {"euler": euler, "quaternion": quaternion, "rates": rates, "tilt": tilt}
