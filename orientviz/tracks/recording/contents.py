"""What a reader hands over beside its tracks. Stamps are on the same clock as the tracks'."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import NamedTuple

from numpy.typing import ArrayLike

from orientviz.tracks.track import Stamps

# The kinds of event. A mode lasts until the next one.
MODE, ARMING, TAKEOFF, LANDING = "mode", "arming", "takeoff", "landing"
ERROR, MESSAGE = "error", "message"
ARMED, DISARMED = "Armed", "Disarmed"  # the texts of ARMING

Samples = tuple[Stamps | None, ArrayLike]
"""One number for each stamp. In a file with no time, one for each row of its default track."""


class Offer(NamedTuple):
    unit: str  # a symbol such as m/s or °, and empty where the file does not say
    load: Callable[[], Samples]


class Stamped(NamedTuple):
    """An event. In a file with no time, `stamp` is a row of its default track."""

    stamp: int
    kind: str
    text: str


class Motor(NamedTuple):
    """A channel that commands one motor, and the values at which it can give no less or more."""

    name: str  # as the vehicle's own manual numbers it: "motor 2"
    channel: str
    lowest: float
    highest: float


class RateLoop(NamedTuple):
    """Channels of the demanded and measured rate about one axis, each in °/s or rad/s."""

    axis: str  # "roll", "pitch" or "yaw"
    demanded: str
    measured: str


@dataclass
class Contents:
    vehicle: str | None = None  # a key of VEHICLES, only if the log says or plainly shows it
    channels: dict[str, Offer] = field(default_factory=dict)
    events: list[Stamped] = field(default_factory=list)  # in the file's order
    # Tracks of something else than the vehicle, such as its camera, and what that is if known.
    bodies: dict[str, str | None] = field(default_factory=dict)
    setpoints: dict[str, str] = field(default_factory=dict)  # by the track that should follow it
    estimates: list[str] = field(default_factory=list)  # tracks that each estimate the vehicle's
    # Modes in which nothing holds the vehicle to the setpoint that is logged.
    unheld_modes: set[str] = field(default_factory=set)
    motors: list[Motor] = field(default_factory=list)
    rate_loops: list[RateLoop] = field(default_factory=list)
    accelerometer: tuple[str, ...] = ()  # three channels, where the source has no `inertial`
    on_board: bool = False  # the autopilot wrote it, so nobody could have stopped it in flight

    def offer(self, name: str, unit: str, load: Callable[[], Samples]) -> None:
        self.channels[name] = Offer(unit, load)
