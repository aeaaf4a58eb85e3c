"""Finding, by their names, the sets of columns that may be an attitude."""

import re
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from enum import Enum, auto

from orientviz.errors import OrientvizError
from orientviz.notation.forms import form_named
from orientviz.tracks.readers.table.columns.names import ANGLES, Family, Names, Quantity

Columns = tuple[int | None, ...]
"""None stands for an angle that the file lacks, and is read as zero."""

_NOT_AN_ATTITUDE = {
    "delta", "inc", "dq", "reset", "rate", "rates", "speed", "vel", "velocity", "acc", "accel",
    "std", "stddev", "stdev", "sd", "rms", "sigma", "var", "variance", "cov", "covariance", "err",
    "error", "bias", "offset", "gain", "rc", "stick", "p", "v", "accuracy", "uncertainty", "dot",
    "torque", "moment", "force", "pid", "kp", "ki", "kd", "pwm", "servo", "acceleration", "trim",
    "gyroscope", "unc", "diff", "move", "loc", "location", "translation",
}  # fmt: skip
AIM_WORDS = {
    "d",
    "des",
    "desired",
    "sp",
    "setpoint",
    "target",
    "cmd",
    "command",
    "commanded",
    "demand",
}
_SETPOINT = {*AIM_WORDS, "ref", "reference", "goal", "selected"}
_ACCESSORY = {
    "gimbal", "camera", "mount", "control", "controller", "ctrl", "input", "out", "output", "gyro",
    "gaze", "nav", "home", "wind", "accelerometer",
}  # fmt: skip
ROTATION_WORDS = {
    "q", "quat", "quaternion", "orientation", "orient", "ori", "att", "attitude", "rot", "rotation",
    "quaternions", "quats", "rotations", "orientations",
}  # fmt: skip
ANGLE_WORDS = {"euler", "eul", "angles", "ang", "rvec", "rotvec", "rpy", "ypr", "hpr", "tilt"}
MATRIX_WORDS = {"r", "m", "mat", "matrix", "dcm", "c", "t", "pose", "poses", "transform"}
# Words by which a heading may differ from its pitch and roll, and still be the same body's.
_OF_THE_VEHICLE = {
    "mag", "magnetic", "m", "t", "imu", "ins", "ahrs", "att", "attitude", "gps", "gnss", "filtered",
    "fused", "kalman", "est", "estimated", "plane", "aircraft", "vessel", "boat", "ship", "euler",
    "tilt", "compensated", "comp",
}  # fmt: skip
_COURSE_WORDS = {"course", "cog", "track", "trk", "bearing"}


class Kind(Enum):
    """In the order in which they are preferred. Each says the order of a group's columns."""

    STATED = auto()  # as the group's form lists them
    OWN = auto()  # likewise, but by a program's signature, which may leave out the unit
    QUATERNION = auto()  # w, x, y, z
    NUMBERED_QUATERNION = auto()  # q0 to q3, or q1 to q4
    MATRIX = auto()  # by rows
    ANGLES = auto()  # yaw, pitch, roll
    AXIS_ANGLES = auto()  # about x, y, z
    UNNAMED_QUATERNION = auto()
    UNNAMED_MATRIX = auto()  # by rows, or by columns
    UNNAMED_ANGLES = auto()
    TILT = auto()  # a course or nothing, pitch, roll


NAMED_ANGLES = (Kind.ANGLES, Kind.TILT)


@dataclass(frozen=True)
class Group:
    name: str
    kind: Kind
    columns: Columns
    stem: tuple[str, ...] = ()
    form: str = ""  # what the file, or the program that wrote it, says it is
    notes: tuple[str, ...] = ()

    @property
    def present(self) -> tuple[int, ...]:
        return tuple(at for at in self.columns if at is not None)

    @property
    def is_setpoint(self) -> bool:
        return not _SETPOINT.isdisjoint(self.stem)

    @property
    def is_secondary(self) -> bool:
        return self.is_setpoint or not _ACCESSORY.isdisjoint(self.stem)


Found = tuple[Kind, Columns] | None


def attitude_groups(names: Names) -> list[Group]:
    """Best first: quaternions, then matrices, then angles; estimates before setpoints."""
    if exported := _exported(names):
        return [exported]
    families = [
        family
        for family in names.families
        if family.quantity is Quantity.ANY and not family.has(_NOT_AN_ATTITUDE)
    ]
    headings = [each for each in families if each.parts.keys() & set(ANGLES) == {"yaw"}]
    courses = [at for at in names.having(_COURSE_WORDS) if _is_course(names, at)]
    groups = []
    for family in families:
        for title, find in _FINDERS:
            if len(family.parts) > 2 and (found := find(family, names)):
                groups.append(Group(" ".join(family.stem) or title, *found, family.stem))
        if family.parts.keys() & set(ANGLES) == {"pitch", "roll"}:
            groups.append(_with_some_heading(family, names, headings[:20], courses[:20]))
    groups.sort(key=lambda each: (each.is_secondary, each.kind.value, min(each.present)))
    return groups


def _exported(names: Names) -> Group | None:
    """Our own export names its form in every column."""
    for name in names.texts[:3]:
        with suppress(OrientvizError):
            if found := re.search(r"\(([\w:-]+)\)$", name):
                columns = [at for at, other in enumerate(names.texts) if other.endswith(found[0])]
                if (form := form_named(found[1])).size == len(columns):
                    return Group(form.base, Kind.STATED, tuple(columns), form=form.name)
    return None


def _quaternion(family: Family, _names: Names) -> Found:
    parts = family.parts
    if parts.keys() >= set("wxyz"):
        scalar = parts["w"][0]
        # Where x, y and z also name a position, the quaternion's are those that touch its w.
        for start in (scalar - 3, scalar):
            near = [[at for at in parts[letter] if start <= at < start + 4] for letter in "wxyz"]
            if all(near) and all(len(parts[letter]) > 1 for letter in "xyz"):
                before, after = (scalar - 1 in parts["z"]), (scalar + 1 in parts["x"])
                if not (before and after) or start == scalar:
                    return Kind.QUATERNION, tuple(each[0] for each in near)
        return Kind.QUATERNION, tuple(parts[letter][0] for letter in "wxyz")
    if not family.has({*ROTATION_WORDS, "wxyz", "xyzw", "qvec"}):
        euler_parameters = family.stem[-1:] == ("e",) and family.only("0xyz")
        return (Kind.QUATERNION, euler_parameters) if euler_parameters else None
    if columns := family.only("0xyz", "rxyz", "cxyz", "sxyz"):
        return Kind.QUATERNION, columns
    columns = family.only("0123", "1234")
    return (Kind.NUMBERED_QUATERNION, columns) if columns else None


def _matrix(family: Family, _names: Names) -> Found:
    parts = family.parts
    if not family.has(MATRIX_WORDS | ROTATION_WORDS):
        return None
    for digits in ("012", "123"):
        cells = [row + column for row in digits for column in digits]
        if parts.keys() >= set(cells):
            return Kind.MATRIX, tuple(parts[cell][0] for cell in cells)
    if len(parts) == 9 and all(part.isascii() and part.isdigit() for part in parts):
        return Kind.UNNAMED_MATRIX, tuple(parts[part][0] for part in sorted(parts, key=int))
    return None


def _angles(family: Family, names: Names) -> Found:
    if family.parts.keys() >= set(ANGLES):
        pitch = min(family.parts["pitch"], key=lambda at: "pitch" not in names.parsed[at].words)
        return Kind.ANGLES, tuple(_beside(family.parts[each], pitch, names) for each in ANGLES)
    in_angle_unit = names.degrees(each[0] for each in family.parts.values()) is not None
    if not (in_angle_unit or family.has(ANGLE_WORDS | ROTATION_WORDS | {"r"})):
        return None
    rates = family.has({"gyro"}) and not (in_angle_unit or family.has({"angles"}))
    if rates or family.has({"q", "quat", "quaternion"}):  # or three parts of four
        return None
    if columns := family.only("hpr", "ypr"):
        return Kind.ANGLES, columns
    if columns := family.only("xyz"):
        return Kind.AXIS_ANGLES, columns
    if not (columns := family.only("012", "123")) or family.has({"r"}):
        return None
    if family.has({"rpy", "ypr", "hpr"}):
        return Kind.ANGLES, columns[::-1] if family.has({"rpy"}) else columns
    by_axis = family.has({"rvec", "rotvec", "xyz"})
    return Kind.AXIS_ANGLES if by_axis else Kind.UNNAMED_ANGLES, columns


_FINDERS: tuple[tuple[str, Callable[[Family, Names], Found]], ...] = (
    ("quaternion", _quaternion),
    ("matrix", _matrix),
    ("angles", _angles),
)


def _beside(columns: list[int], pitch: int, names: Names) -> int:
    """Of a yaw and a heading, the one that was written together with the pitch."""
    unit = names.parsed[pitch].degrees
    return min(columns, key=lambda at: (names.parsed[at].degrees != unit, abs(at - pitch)))


def _is_course(names: Names, column: int) -> bool:
    words = set(names.parsed[column].words)
    return words.isdisjoint(
        {*_NOT_AN_ATTITUDE, "id", "number", "cross", "wpt", *_ACCESSORY, *_SETPOINT}
    )


def _with_some_heading(
    family: Family, names: Names, headings: list[Family], courses: list[int]
) -> Group:
    pitch, roll = family.parts["pitch"][0], family.parts["roll"][0]
    name = " ".join(family.stem) or "angles"
    tilt = Group(name, Kind.TILT, (None, pitch, roll), family.stem)
    own = set(family.stem) - _OF_THE_VEHICLE
    yaws = [each.parts["yaw"][0] for each in headings if set(each.stem) - _OF_THE_VEHICLE == own]
    if yaws:
        return Group(name, Kind.ANGLES, (_beside(yaws, pitch, names), pitch, roll), family.stem)
    if courses and not tilt.is_secondary:
        note = "it has no heading, so the course stands in; wind or sideslip makes them differ"
        return Group(name, Kind.TILT, (courses[0], pitch, roll), family.stem, notes=(note,))
    note = "it has no yaw or heading, which is shown as zero"
    return Group(name, Kind.TILT, tilt.columns, family.stem, notes=(note,))
