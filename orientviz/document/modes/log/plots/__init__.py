"""The plots of the open log, described once for the window and for export."""

from collections.abc import Callable
from typing import NamedTuple

from orientviz.document.modes.log.plots import attitude, measured, recorded
from orientviz.document.modes.log.plots.attitude import Subject
from orientviz.document.modes.log.plots.keys import channel_of, family_of, is_available
from orientviz.document.modes.log.plots.plot import Plot
from orientviz.document.modes.log.state import OVERLAID, log_in
from orientviz.document.state import Document
from orientviz.errors import OrientvizError, briefly, sentence
from orientviz.tracks.findings.finding import SERIOUS
from orientviz.tracks.flight import Span as Band
from orientviz.tracks.loaded import LoadedLog

_BUILDERS: dict[str, Callable[[Subject, LoadedLog], list[Plot]]] = {
    "euler": lambda subject, _: attitude.euler(subject),
    "quaternion": lambda subject, _: attitude.quaternion(subject),
    "rates": recorded.rates,
    "tilt": lambda subject, _: attitude.tilt(subject),
    "error": measured.error,
    "spectrum": measured.spectrum,
    "motors": recorded.motors,
    "height": recorded.height,
    "acceleration": recorded.acceleration,
}


class TimeAxis(NamedTuple):
    """What all the plots share. Its times are the track's, and `start` more on the log's clock."""

    timed: bool = True
    start: float = 0.0
    modes: tuple[Band, ...] = ()
    alarms: tuple[float, ...] = ()  # the moments of serious findings

    @classmethod
    def of(cls, data: LoadedLog) -> "TimeAxis":
        flight, findings = data.flight, data.review.findings
        alarms = (
            data.timeline.clock_at(each.sample) for each in findings if each.severity == SERIOUS
        )
        return cls(flight.timed, flight.start, tuple(flight.modes), tuple(alarms))


def plots_of(document: Document) -> list[Plot]:
    """Keys that mean nothing for this log are passed over."""
    view = log_in(document)
    if view is None or (data := view.data) is None:
        return []
    subject, plots = Subject(document, data.timeline, data, view.unwrapped), dict[str, Plot]()
    for key, names in _grouped([key for key in view.plots if is_available(data, key)]).items():
        if names:
            plots[key] = recorded.channels(subject, data, key, names)
            continue
        try:
            found = _BUILDERS[family_of(key)](subject, data)
        except OrientvizError as error:  # a channel that it needs is damaged
            found = [Plot(key, key.capitalize(), "", (), sentence(briefly(error)))]
        plots |= {each.key: each for each in found if key in (each.key, family_of(each.key))}
    # A spectrum goes last, so that the plots against time stay together under their scale.
    return sorted(plots.values(), key=lambda each: bool(each.frequency_unit))


def _grouped(keys: list[str]) -> dict[str, list[str]]:
    """The first key of each plot, with the names of the channels in it."""
    groups: dict[str, list[str]] = {}
    names: list[str] = []
    for key in keys:
        if not (key.startswith(OVERLAID) and names):
            names = groups[key] = []
        if name := channel_of(key):
            names.append(name)
    return groups
