"""Log mode's section: which log is open, how it is shown, and the moment at its cursor."""

from dataclasses import dataclass, field

from orientviz.document.modes.log.moment import Moment
from orientviz.document.state import Document, ModeSection
from orientviz.tracks.loaded import LoadedLog
from orientviz.tracks.source import Options

PLOTS = {
    "euler": "Euler angles",
    "quaternion": "Quaternion",
    "rates": "Body rates",
    "tilt": "Tilt and heading",
    "error": "Error",
}
PATH_CAMERAS = {"overview": "Whole path", "chase": "Chase", "onboard": "Onboard", "top": "Top"}


@dataclass(frozen=True)
class TrackRef:
    path: str
    options: Options = field(default_factory=Options)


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
    data: LoadedLog | None = None  # None until it is read, or if the file is gone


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


def moment_in(document: Document) -> Moment:
    return LogSection.of(document).moment


def is_live(document: Document) -> bool:
    return LogSection.of(document).live
