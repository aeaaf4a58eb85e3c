"""One run of attitudes under one set of keywords, and what those keywords mean.

Annex F of the standard defines an attitude "from A to B" as the turn that carries A's axes onto
B's. That is the rotation which takes B coordinates to A coordinates, so it is used as it stands
when it runs from the reference frame to the body, and is inverted when it runs the other way.
"""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass

from orientviz.errors import OrientvizError, quoted
from orientviz.rotation.arrays import Floats
from orientviz.rotation.euler import SEQUENCES
from orientviz.tracks.readers.ccsds.epochs import RELATIVE_SYSTEMS, Epochs
from orientviz.tracks.readers.leap_seconds import Calendar
from orientviz.tracks.readers.space_frames import body_and_reference
from orientviz.tracks.readers.text_rows import Rows, number_in
from orientviz.tracks.track import Stamps

Keywords = dict[str, str]

QUATERNION, EULER, SPIN, MATRIX = "quaternion", "Euler angles", "spin", "matrix"
NAMED_VALUES = {
    QUATERNION: ("Q1", "Q2", "Q3", "QC"),
    EULER: ("ANGLE_1", "ANGLE_2", "ANGLE_3"),
    SPIN: ("SPIN_ALPHA", "SPIN_DELTA", "SPIN_ANGLE"),
}
PREFIXES = {QUATERNION: "Q", EULER: "EULER", SPIN: "SPIN"}  # of keywords in an APM of version 1
_SIZES = {QUATERNION: 4, EULER: 3, SPIN: 3, MATRIX: 9}
_IN_DEGREES = {"": 1.0, "deg": 1.0, "rad": math.degrees(1)}


@dataclass(frozen=True)
class Layout:
    kind: str
    others: tuple[str, ...] = ()  # the names of the values after the attitude, empty if not known
    first: int = 0  # where the attitude starts among the values after a row's time

    @property
    def count(self) -> int:
        return self.first + _SIZES[self.kind] + len(self.others)


_ANGVEL, _RATES = ("ANGVEL_X", "ANGVEL_Y", "ANGVEL_Z"), ("RATE_1", "RATE_2", "RATE_3")
_Q_DOT = tuple(f"{name}_DOT" for name in NAMED_VALUES[QUATERNION])
_ANGLE_DOT = tuple(f"{name}_DOT" for name in NAMED_VALUES[EULER])
_NUTATION = ("SPIN_ANGLE_VEL", "NUTATION", "NUTATION_PER", "NUTATION_PHASE")
_MOMENTUM = ("SPIN_ANGLE_VEL", "MOMENTUM_ALPHA", "MOMENTUM_DELTA", "NUTATION_VEL")
_GYRO_BIAS = ("GYRO_BIAS_X", "GYRO_BIAS_Y", "GYRO_BIAS_Z")
OTHER_VALUES = {
    "X_RATE",
    "Y_RATE",
    "Z_RATE",
    *_ANGVEL,
    *_Q_DOT,
    *_ANGLE_DOT,
    *_NUTATION,
    *_MOMENTUM,
}
# The first pattern that a value's name matches gives its unit.
_UNITS = {"Q._DOT": "1/s", "Q.|M..": "", ".*_PER": "s", ".*(VEL|RATE|DOT|BIAS).*": "°/s", ".*": "°"}
LAYOUTS = {
    "QUATERNION": Layout(QUATERNION),
    "QUATERNION/DERIVATIVE": Layout(QUATERNION, _Q_DOT),
    "QUATERNION/RATE": Layout(QUATERNION, _RATES),
    "QUATERNION/ANGVEL": Layout(QUATERNION, _ANGVEL),
    "QUATERNION/RATE/SPIN/NUTATION": Layout(QUATERNION, ("",) * 15, 1),  # NASA's MMS mission only
    "EULER_ANGLE": Layout(EULER),
    "EULER_ANGLES": Layout(EULER),
    "EULER_ANGLE/RATE": Layout(EULER, _ANGLE_DOT),
    "EULER_ANGLE/DERIVATIVE": Layout(EULER, _ANGLE_DOT),
    "EULER_ANGLE/ANGVEL": Layout(EULER, _ANGVEL),
    "SPIN": Layout(SPIN, _NUTATION[:1]),
    "SPIN/NUTATION": Layout(SPIN, _NUTATION),
    "SPIN/NUTATION_MOM": Layout(SPIN, _MOMENTUM),
    "DCM": Layout(MATRIX),
}
_ACM_RATES = {
    "NONE": (),
    "ANGVEL": _ANGVEL,
    "Q_DOT": _Q_DOT,
    "EULER_RATE": _ANGLE_DOT,
    "GYRO_BIAS": _GYRO_BIAS,
}


def _shown(text: str) -> str:
    return quoted(" ".join(text.split()), 50)[1:-1]


def _in_usual_unit(cell: str) -> str:
    """Without its [unit], or empty if that is not the standard's."""
    number, _, unit = cell.partition("[")
    return number if unit.strip("] ").lower() in ("", "deg", "deg/s", "1/s", "s") else ""


class Segment:
    """`named` says that each value comes under a keyword of its own, and not in a row."""

    def __init__(
        self, message: str, keywords: Keywords, line: int, calendar: Calendar, *, named: bool
    ) -> None:
        self.message, self._keywords, self._line = message, keywords, line
        self._first_issue = not keywords.get("version", "").strip().startswith(("2", "3"))
        self._first_issue &= message != "ACM"
        self.object = _shown(keywords.get("OBJECT_NAME") or keywords.get("OBJECT_ID", ""))
        self.identity = keywords.get("OBJECT_ID", "").upper(), keywords.get("ATT_BASIS", "")
        self.time_system = _shown(keywords.get("TIME_SYSTEM", "").upper())
        self._type = self._required("ATT_TYPE" if message == "ACM" else "ATTITUDE_TYPE")
        self._layout = self._layout_of_rows()
        if named:
            given = tuple(name for name in keywords if name in OTHER_VALUES)
            self._layout = Layout(self._layout.kind, given)
        self.kind = self._layout.kind

        a, b = (_shown(self._required(f"REF_FRAME_{end}")) for end in "AB")
        self.body, self.reference, self.notes = body_and_reference(a, b)
        start, end = (a, b) if self._choice("ATTITUDE_DIR", "A2B", "B2A") == "A2B" else (b, a)
        inverted = start == self.body and a != b
        self.form = self._form(named) + ":inverse" * inverted
        self.notes.append(
            f"the file's {self._type} turns the axes of {start} onto those of {end}"
            + (", so it is inverted" if inverted else "")
        )
        self.notes += self._doubts(inverted)

        zero = keywords.get("EPOCH_TZERO", "") if message == "ACM" else None
        self._epochs = Epochs(calendar, self.time_system, zero)
        self.useable = tuple(
            self._epochs.stamp(keywords.get(f"USEABLE_{end}_TIME", "")) for end in ("START", "STOP")
        )
        self._rows = Rows(_SIZES[self.kind], len(self._layout.others))

    def add_row(self, text: str, line: int) -> None:
        time, *cells = text.split() or [""]
        if cells and ":" in cells[0]:  # a space in place of the T
            time += "T" + cells.pop(0)
        count, first = self._layout.count, self._layout.first
        if len(cells) == count:
            end = first + self._rows.width
            self._rows.add(line, time, self._epochs.stamp(time), cells[first:end], cells[end:])
        else:
            fault = f"has {len(cells)} values after its time, but {self._type} has {count}"
            self._rows.add_fault(line, fault)

    def add_named(self, values: Keywords, by_axis: Sequence[tuple[str, str]], line: int) -> None:
        """`by_axis` has version 1's X_ANGLE and the like, in the order in which they came."""
        names = NAMED_VALUES[self.kind]
        if self.kind == EULER and by_axis:
            names = tuple(f"{axis.upper()}_ANGLE" for axis in self._sequence())
            waiting, cells = list(by_axis), []
            for name in names:
                at = next((at for at, (each, _) in enumerate(waiting) if each == name), None)
                cells.append("" if at is None else waiting.pop(at)[1])
        else:
            cells = [values.get(name, "") for name in names]
        time = values.get("EPOCH", "")
        if "" in (time, *cells):
            self._rows.add_fault(
                line, f"begins an attitude with no {(*names, 'EPOCH')[[*cells, time].index('')]}"
            )
        else:
            others = [_in_usual_unit(values.get(name, "")) for name in self._layout.others]
            bare = [self._bare(cell) for cell in cells]
            self._rows.add(line, time, self._epochs.stamp(time), bare, others)

    def channels(self) -> dict[tuple[str, str], Floats]:
        """Each of its values as the file has it, by name and unit."""
        cells = [f"M{row}{column}" for column in "123" for row in "123"]
        names = [*NAMED_VALUES.get(self.kind, cells), *self._layout.others]
        if self.form.startswith("quat:wxyz"):
            for at in (0, 4) if self._layout.others == _Q_DOT else (0,):
                names.insert(at, names.pop(at + 3))
        return {
            (name, next(unit for fits, unit in _UNITS.items() if re.fullmatch(fits, name))): values
            for name, values in zip(names, self._rows.columns().T, strict=True)
            if name
        }

    def finished(self) -> tuple[Stamps, Floats]:
        stamps, values, faults = self._rows.finished()
        self.notes += faults
        if self.kind == SPIN:
            values = values * (1, -1, 1) + (90, 90, 0)
        return stamps, values

    def _bare(self, cell: str) -> str:
        """Without its [unit], or as it is if that is no unit of angle."""
        number, _, unit = cell.partition("[")
        if not unit or self.kind == QUATERNION:
            return number
        scale = _IN_DEGREES.get(unit.strip("] ").lower(), math.nan)
        degrees = number_in(number) * scale
        return repr(degrees) if math.isfinite(degrees) else cell

    def _refusal(self, cause: str) -> OrientvizError:
        return OrientvizError(f"the attitude at line {self._line} {cause}")

    def _required(self, name: str, advice: str = "") -> str:
        if not (value := self._keywords.get(name, "")):
            raise self._refusal(f"has no {self._as_written(name)}{advice}")
        return value.upper()

    def _choice(self, name: str, usual: str, other: str) -> str:
        """Version 2 dropped the keyword, and always means `usual`."""
        if name not in self._keywords and not self._first_issue:
            return usual
        value = self._required(name, f", which version 1 needs: add it, as {usual} or {other}")
        if value not in (usual, other):
            raise self._refusal(
                f"has {self._as_written(name)} {quoted(value)}, not {usual} or {other}"
            )
        if value == other and not self._first_issue:
            self.notes.append(f"version 2 has no {name}, but its value, {other}, is followed")
        return value

    def _as_written(self, name: str) -> str:
        """An APM of version 1 has Q_FRAME_A for REF_FRAME_A, Q_DIR for ATTITUDE_DIR, and so on."""
        if self.message != "APM" or not self._first_issue:
            return name
        return re.sub("^(REF|ATTITUDE)(?=_FRAME|_DIR)", PREFIXES[self.kind], name)

    def _layout_of_rows(self) -> Layout:
        layout = LAYOUTS.get(self._type)
        if layout is None or (layout.kind == MATRIX and self.message != "ACM"):
            raise self._refusal(f"is of type {quoted(self._type)}, which the standard lacks")
        if self.message != "ACM":
            return layout
        rates = _ACM_RATES.get(self._keywords.get("RATE_TYPE", "NONE").upper())
        if rates is None:
            raise self._refusal(f"has a RATE_TYPE that is none of {', '.join(_ACM_RATES)}")
        return Layout(layout.kind, layout.others + rates)

    def _sequence(self) -> str:
        written = self._required("EULER_ROT_SEQ")
        sequence = re.sub(r"[- ]", "", written).lower().translate(str.maketrans("123", "xyz"))
        if sequence not in SEQUENCES:
            raise self._refusal(f"has EULER_ROT_SEQ {quoted(written)}, not one like ZXZ or 321")
        return sequence

    def _form(self, named: bool) -> str:
        if self.kind == QUATERNION:
            last = named or self._choice("QUATERNION_TYPE", "LAST", "FIRST") == "LAST"
            return "quat:xyzw" if last else "quat:wxyz"
        if self.kind == MATRIX:
            return "matrix"  # the coordinate transformation by columns is the rotation by rows
        return f"euler:{'zxz' if self.kind == SPIN else self._sequence()}:body:deg"

    def _doubts(self, inverted: bool) -> list[str]:
        spin = self.kind == SPIN
        doubts = {
            "the z-x-z angles are SPIN_ALPHA + 90°, 90° − SPIN_DELTA and SPIN_ANGLE": spin,
            "version 1 leaves the zero of SPIN_ANGLE to the sender; version 2's is assumed": (
                spin and self._first_issue
            ),
            "the standard defines spin only towards the body; ask the sender whether these "
            "angles really run from it": spin and inverted,
            f"times are {self.time_system}, taken as seconds from the sender's own zero": (
                self.time_system in RELATIVE_SYSTEMS
            ),
        }
        return [text for text, applies in doubts.items() if applies]
