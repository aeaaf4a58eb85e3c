"""Log mode's section: which log is open, how it is shown, and the moment at its cursor."""

from dataclasses import dataclass, field, replace
from typing import NamedTuple

from orientviz.document.modes.log.moment import Moment
from orientviz.document.state import Document, ModeSection
from orientviz.tracks.comparison.result import Comparison
from orientviz.tracks.loaded import LoadedLog
from orientviz.tracks.source import Options

PLOTS = {
    "euler": "Euler angles",
    "quaternion": "Quaternion",
    "rates": "Body rates",
    "tilt": "Tilt and heading",
    "error": "Error against the second track",
    "spectrum": "Spectrum",
    "motors": "Motors",
    "height": "Height",
    "acceleration": "Acceleration",
}
# Other keys of plots. "euler:2" is the second of that key's plots, alone.
CHANNEL, OVERLAID = "channel:", "+channel:"  # then its name; the second joins the plot before it
MOST_PLOTS = 100
PATH_CAMERAS = {"overview": "Whole path", "chase": "Chase", "onboard": "Onboard", "top": "Top"}


@dataclass(frozen=True)
class TrackRef:
    path: str
    options: Options = field(default_factory=Options)

    def for_track(self, name: str) -> "TrackRef":
        """Another track of the same file, read in the same way."""
        return replace(self, options=replace(self.options, track=name))


class Shown(NamedTuple):
    """The fields of a `LogView` that showing a finding changes."""

    plots: tuple[str, ...]
    second: TrackRef | None
    compared: str | None


@dataclass(frozen=True)
class LogView:
    main: TrackRef
    second: TrackRef | None = None
    plots: tuple[str, ...] = ("euler", "rates")
    unwrapped: bool = False
    trail: bool = True
    arrows: bool = False
    path: str | None = None  # the path view's camera, one of PATH_CAMERAS; None for the attitude
    compared: str | None = None  # with the second track: shown "before" or "after" the fit
    align: str = "full"  # what that fit may remove, one of ALIGNMENTS
    compared_span: tuple[float, float] | None = None  # None for all that the tracks share
    data: LoadedLog | None = None  # None until it is read, or if the file is gone
    before_finding: Shown | None = None  # to go back to; never saved


@dataclass(frozen=True)
class LogSection(ModeSection):
    log: LogView | None = None
    live: bool = False  # a source is turning the object; never saved
    moment: Moment = field(default_factory=Moment)

    @property
    def has_source(self) -> bool:
        return self.live or self.log is not None


def log_in(document: Document) -> LogView | None:
    return LogSection.of(document).log


def log_data(document: Document) -> LoadedLog | None:
    log = log_in(document)
    return log.data if log else None


def comparison_in(document: Document) -> Comparison | None:
    data = log_data(document)
    return data.second.comparison if data and data.second else None


def moment_in(document: Document) -> Moment:
    return LogSection.of(document).moment


def is_live(document: Document) -> bool:
    return LogSection.of(document).live
