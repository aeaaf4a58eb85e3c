"""The kinds of rows in an STK attitude file. All turn the reference axes onto the body's."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial

import numpy as np

from orientviz.errors import OrientvizError, quoted
from orientviz.rotation import Rotation
from orientviz.rotation.arrays import Floats
from orientviz.rotation.euler import SEQUENCES
from orientviz.rotation.kinematics import accumulated
from orientviz.tracks.readers.text_rows import number_in
from orientviz.tracks.track import NO_TIME, Stamps

Keywords = dict[str, str]  # by lower-case name; "sensor" is there for a sensor pointing file
KEYWORDS = ("sequence", "initialquaternion", "initialeulerangle", "initialyprangle")
_LETTERS = str.maketrans("123rpy", "xyzxyz")
_FASTEST = 1e9  # °/s


@dataclass(frozen=True)
class Attitudes:
    values: Floats
    form: str
    notes: list[str] = field(default_factory=list)


@dataclass(frozen=True)
class Layout:
    name: str
    fields: tuple[tuple[str, str], ...]  # each number after the time, and its unit
    width: int  # of those that `read` needs
    read: Callable[[Stamps, Floats, Keywords], Attitudes]

    @property
    def count(self) -> int:
        return len(self.fields)


def _as_written(form: str, _stamps: Stamps, values: Floats, _keywords: Keywords) -> Attitudes:
    return Attitudes(values, form)


def _sequence(keywords: Keywords, default: str, *, ypr: bool) -> tuple[str, list[str]]:
    written = keywords.get("sequence", default)
    spelled = written.isdigit() or (ypr and sorted(written.lower()) == sorted("ypr"))
    axes = written.lower().translate(_LETTERS)
    if not spelled or axes not in SEQUENCES or (ypr and axes[0] == axes[2]):
        raise OrientvizError(f"its Sequence is {quoted(written)}, not one such as {default}")
    assumed = f"there is no Sequence, so STK's default of {default} is assumed"
    return axes, [assumed] * ("sequence" not in keywords)


def _euler(_stamps: Stamps, values: Floats, keywords: Keywords) -> Attitudes:
    axes, notes = _sequence(keywords, "313", ypr=False)
    return Attitudes(values, f"euler:{axes}:body:deg", notes)


def _ypr(_stamps: Stamps, values: Floats, keywords: Keywords) -> Attitudes:
    """The columns are always yaw, pitch and roll. Sequence orders turns about the fixed axes."""
    axes, notes = _sequence(keywords, "312" if "sensor" in keywords else "321", ypr=True)
    if axes != "xyz":
        notes.append(
            "STK turns YPR angles about the reference axes, so these are not an aircraft's "
            "yaw, pitch and roll, which need Sequence 123"
        )
    in_order = values[:, ["zyx".index(axis) for axis in axes]]
    return Attitudes(in_order, f"euler:{axes}:space:deg", notes)


def _initial(keywords: Keywords, name: str, shape: str) -> list[str]:
    words = keywords.get(name.lower(), "").split()
    if len(words) != 4 or not all(abs(number_in(word)) < _FASTEST for word in words):
        raise OrientvizError(
            f"it holds only rates, and no line '{name} {shape}' with an attitude to start from"
        )
    return words


def _turns(stamps: Stamps, rates: Floats) -> tuple[np.ndarray, Floats]:
    """The usable rows, and the degrees turned on the way to each, by the trapezoid rule."""
    usable = (stamps != NO_TIME) & (np.abs(rates) < _FASTEST).all(axis=1)
    if not usable[0]:
        raise OrientvizError("its first row is damaged, so its rates have no time to start from")
    rates, seconds = rates[usable], np.diff(stamps[usable]) / 1e9
    if (seconds < 0).any():
        raise OrientvizError("its time runs backward, so its rates cannot be integrated")
    return usable, np.vstack([np.zeros(3), (rates[1:] + rates[:-1]) / 2 * seconds[:, None]])


def _integrated(name: str) -> str:
    return f"the file holds only rates, integrated here from {name}; STK's own result may differ"


def _from_body_rates(stamps: Stamps, rates: Floats, keywords: Keywords) -> Attitudes:
    start = np.array(list(map(number_in, _initial(keywords, "InitialQuaternion", "x y z w"))))
    if not start.any():
        raise OrientvizError("its InitialQuaternion is zero, which is no rotation")
    usable, turns = _turns(stamps, rates)
    rotation = Rotation.from_quaternion(start, order="xyzw") @ accumulated(np.radians(turns))
    values = np.full((len(rates), 4), np.nan)
    values[usable] = rotation.as_quaternion(order="xyzw")
    return Attitudes(values, "quat:xyzw", [_integrated("InitialQuaternion")])


def _from_angle_rates(ypr: bool, stamps: Stamps, rates: Floats, keywords: Keywords) -> Attitudes:
    name = "InitialYPRAngle" if ypr else "InitialEulerAngle"
    sequence, *start = _initial(keywords, name, "sequence angle angle angle")
    if keywords.get("sequence", sequence) != sequence:
        raise OrientvizError(f"its Sequence differs from that of its {name}")
    if ypr and sequence != "321":
        raise OrientvizError(
            "it holds only YPR rates, whose order is certain only for Sequence 321: "
            "export the attitude from STK as quaternions"
        )
    usable, turns = _turns(stamps, rates)
    angles = np.full(rates.shape, np.nan)
    angles[usable] = np.cumsum(turns, axis=0) + list(map(number_in, start))
    found = (_ypr if ypr else _euler)(stamps, angles, {"sequence": sequence})
    return Attitudes(found.values, found.form, [_integrated(name), *found.notes])


_XYZW = tuple((name, "") for name in ("q1", "q2", "q3", "q4"))
_CELLS = tuple((f"m{row}{column}", "") for row in "123" for column in "123")
_BODY_RATES = tuple((f"rate {axis}", "°/s") for axis in "xyz")
_EULER = tuple((f"angle {letter}", "°") for letter in "ABC")
_YPR = tuple((name, "°") for name in ("yaw", "pitch", "roll"))
_EULER_RATES, _YPR_RATES = (
    tuple((f"{name} rate", "°/s") for name, _ in each) for each in (_EULER, _YPR)
)
_LAYOUTS = (
    Layout("AttitudeTimeQuaternions", _XYZW, 4, partial(_as_written, "quat:xyzw")),
    Layout(
        "AttitudeTimeQuatScalarFirst", _XYZW[3:] + _XYZW[:3], 4, partial(_as_written, "quat:wxyz")
    ),
    Layout("AttitudeTimeQuatAngVels", _XYZW + _BODY_RATES, 4, partial(_as_written, "quat:xyzw")),
    Layout("AttitudeTimeAngVels", _BODY_RATES, 3, _from_body_rates),
    Layout("AttitudeTimeEulerAngles", _EULER, 3, _euler),
    Layout("AttitudeTimeEulerAnglesAndRates", _EULER + _EULER_RATES, 3, _euler),
    Layout("AttitudeTimeEulerAngleRates", _EULER_RATES, 3, partial(_from_angle_rates, False)),
    Layout("AttitudeTimeYPRAngles", _YPR, 3, _ypr),
    Layout("AttitudeTimeYPRAnglesAndRates", _YPR + _YPR_RATES, 3, _ypr),
    Layout("AttitudeTimeYPRAngleRates", _YPR_RATES, 3, partial(_from_angle_rates, True)),
    Layout("AttitudeTimeDCM", _CELLS, 9, partial(_as_written, "dcm")),
    Layout("AttitudeTimeDCMAngVels", _CELLS + _BODY_RATES, 9, partial(_as_written, "dcm")),
)
_ONE_AXIS = "gives only the body's x axis; the turn about it comes from an orbit that is not here"
_REFUSED = {
    "attitudetimeecfvector": _ONE_AXIS,
    "attitudetimeecivector": _ONE_AXIS,
    "attitudetimeazelangles": "gives only the direction in which a sensor points",
}


def layout_named(word: str, line: int) -> Layout:
    for layout in _LAYOUTS:
        if layout.name.lower() == word.lower():
            return layout
    cause = _REFUSED.get(word.lower(), "is not a kind of STK attitude that is read")
    raise OrientvizError(
        f"{quoted(word)} on line {line} {cause}. Export the attitude from STK as quaternions"
    )
