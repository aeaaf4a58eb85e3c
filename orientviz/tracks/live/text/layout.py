"""How a stream is read: which numbers of which lines, and as what."""

from dataclasses import dataclass, replace

from orientviz.notation.forms import Form
from orientviz.tracks.live.text.splitting import Kind, Place
from orientviz.tracks.readers.table.time.clocks import Clock

SENSOR_ROLES = tuple(f"{sensor} {axis}" for sensor in ("accel", "gyro", "mag") for axis in "xyz")


@dataclass(frozen=True)
class Layout:
    """`places` are in the order of the form; with no form, in that of `SENSOR_ROLES`.

    A place that is None is an angle that is taken as zero, or a sensor that is missing.
    """

    form: Form | None
    places: tuple[Place | None, ...]
    notes: tuple[str, ...] = ()
    axes: str | None = None
    time: tuple[Place, ...] = ()
    clock: Clock | None = None  # how to read `time`
    rate: float | None = None
    gyro_scale: float | None = None  # what takes its readings to rad/s, where that is known
    sender: tuple[Place, str] | None = None  # of several that write alike, the one to follow
    as_paste: bool = False  # its values are not the numbers as they stand, so each line is a paste

    @property
    def roles(self) -> tuple[str, ...]:
        if self.form is None:
            return SENSOR_ROLES
        aviation = self.form.convention and not self.form.system and self.form.generic.base
        return ("yaw", "pitch", "roll") if aviation == "euler:zyx:body" else self.form.labels

    @property
    def kinds(self) -> tuple[Kind, ...]:
        """Of the lines that it takes numbers from."""
        return tuple(dict.fromkeys(each.kind for each in (*self.places, *self.time) if each))

    @property
    def is_whole(self) -> bool:
        """Whether it has the numbers that it cannot do without, and none of them twice."""
        used = [each for each in (*self.places, *self.time) if each]
        if len(set(used)) < len(used) and not self.as_paste:
            return False
        if self.form is None:
            counts = [sum(map(bool, self.places[at : at + 3])) for at in (0, 3, 6)]
            return counts[0] == 3 and set(counts) <= {0, 3}
        return any(self.places) if self.form.convention else all(self.places)

    def with_place(self, at: int, place: Place | None) -> "Layout":
        places = (*self.places[:at], place, *self.places[at + 1 :])
        return replace(self, places=places, as_paste=False)

    def sensor(self, name: str) -> tuple[Place, ...]:
        """All three of its places, or none."""
        start = SENSOR_ROLES.index(f"{name} x")
        found = tuple(filter(None, self.places[start : start + 3]))
        return found if len(found) == 3 and self.form is None else ()


@dataclass(frozen=True)
class Doubt:
    """Why nothing is read yet. `guess` is a starting point for the user, not an answer."""

    why: str
    advice: str = ""  # in the command line's words
    asks: bool = False
    guess: Layout | None = None

    def __str__(self) -> str:
        return ". ".join(filter(None, [self.why, self.advice]))
