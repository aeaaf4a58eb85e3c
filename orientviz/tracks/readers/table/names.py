"""Finding attitudes and inertial sensors among a table's columns, by their names."""

import re
import unicodedata
from collections import defaultdict
from contextlib import suppress
from dataclasses import dataclass

from orientviz.errors import OrientvizError
from orientviz.notation.expression import UNITS
from orientviz.notation.forms import form_named

_ALIASES = {
    "heading": "yaw",
    "hdg": "yaw",
    "azimuth": "yaw",
    "bank": "roll",
    "scalar": "w",
    "real": "w",
    "psi": "yaw",
    "theta": "pitch",
    "phi": "roll",
    "i": "x",
    "j": "y",
    "k": "z",
}
_FILLERS = {*UNITS, "element", "component", "axis", "angle", "compass", "field", "true", "360"}
_NOT_AN_ATTITUDE = {
    "delta", "inc", "dq", "reset", "rate", "speed", "vel", "velocity", "acc", "accel", "std",
    "stddev", "sigma", "var", "variance", "cov", "covariance", "err", "error", "bias", "offset",
    "gain", "rc", "stick", "p", "v", "accuracy", "uncertainty",
}  # fmt: skip
_SECONDARY = {
    "d", "des", "desired", "sp", "setpoint", "target", "cmd", "command", "ref", "reference",
    "gimbal", "camera", "mount",
}  # fmt: skip
_ROTATION_WORDS = {
    "q", "quat", "quaternion", "orientation", "ori", "att", "attitude", "rot", "rotation",
}  # fmt: skip
_GYRO_WORDS = frozenset(["gyro", "gyr", "gyroscope", "w", "omega", "angular", "rate", "g"])
_ACCEL_WORDS = frozenset(["acc", "accel", "accelerometer", "acceleration", "a"])
_NOT_RAW = {
    "b", "bias", "free", "user", "cov", "covariance", "std", "var", "delta", "inc", "uncalibrated",
    "dt", "integral",
}  # fmt: skip


@dataclass(frozen=True)
class ColumnGroup:
    """`form` may lack its unit. With a `doubt`, it is only the likeliest of `forms`."""

    name: str
    columns: tuple[int, ...]  # in the order of the first form
    forms: tuple[str, ...]
    doubt: str = ""
    named: bool = True  # each column says which component it is
    secondary: bool = False


def name_words(name: str) -> list[str]:
    name = unicodedata.normalize("NFKC", name).replace("°", " deg ")
    name = re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z])|(?<=[^\W\d])(?=\d)", " ", name)
    return re.findall(r"[^\W_]+", name.lower())


def _split(name: str) -> tuple[tuple[str, ...], str]:
    """The words that a group's columns share, and this one's component."""
    bare = re.sub(r"[(\[][^\d)\]][^)\]]*[)\]]|/ ?\w*/?s\b", " ", name)
    words = [_ALIASES.get(word, word) for word in name_words(bare) if word not in _FILLERS]
    for at, word in reversed(list(enumerate(words))):
        if word in ("roll", "pitch", "yaw"):
            return (*words[:at], *words[at + 1 :]), word
    if len(words) > 1 and words[-1].isdigit() and words[-2].isdigit():
        return tuple(words[:-2]), words[-2] + words[-1]
    if words and words[-1].isdigit():
        return tuple(words[:-1]), words[-1]
    for at, word in reversed(list(enumerate(words))):
        if found := re.fullmatch(
            r"(q|quat|rot|r|g|a|w|gyro?|acc(?:el)?|omega)?([wxyz])|(q)([ijkr])", word
        ):
            stem, letter = found[1] or found[3], found[2] or "xyzw"["ijkr".index(found[4])]
            return (*words[:at], *filter(None, [stem]), *words[at + 1 :]), letter
    return tuple(words), ""


def _families(names: list[str]) -> dict[tuple[str, ...], dict[str, list[int]]]:
    families: dict[tuple[str, ...], dict[str, list[int]]] = defaultdict(lambda: defaultdict(list))
    for at, name in enumerate(names):
        prefix, component = _split(name)
        if component:
            families[prefix][component].append(at)
    return families


def attitude_groups(names: list[str]) -> list[ColumnGroup]:
    """Best first: quaternions, then matrices, then angles; estimates before setpoints."""
    if exported := _exported(names):
        return [exported]
    groups = []
    for prefix, parts in _families(names).items():
        excluded = _NOT_AN_ATTITUDE & set(prefix) or {"sp", "move"} <= set(prefix)
        for kind, find in enumerate((_quaternion, _matrix, _angles)):
            if not excluded and (found := find(prefix, parts, names)):
                columns, forms, doubt = found
                label = " ".join(prefix) or ("quaternion", "matrix", "angles")[kind]
                named = not doubt and kind != 1
                secondary = bool(_SECONDARY & set(prefix))
                groups.append((kind, ColumnGroup(label, columns, forms, doubt, named, secondary)))
    groups.sort(
        key=lambda each: (each[1].secondary, bool(each[1].doubt), each[0], min(each[1].columns))
    )
    return [group for _, group in groups]


def _exported(names: list[str]) -> ColumnGroup | None:
    """Our own export names its form in every column."""
    for name in names:
        with suppress(OrientvizError):
            if found := re.search(r"\(([\w:-]+)\)$", name):
                columns = tuple(at for at, other in enumerate(names) if other.endswith(found[0]))
                if (form := form_named(found[1])).size == len(columns):
                    return ColumnGroup(form.base, columns, (form.name,), named=False)
    return None


Found = tuple[tuple[int, ...], tuple[str, ...], str] | None
_EITHER_ORDER = ("quat:wxyz", "quat:xyzw")


def _quaternion(prefix: tuple[str, ...], parts: dict[str, list[int]], _names: list[str]) -> Found:
    if parts.keys() >= set("wxyz"):
        scalar = parts["w"][0]
        # Where x, y and z also name a position, the quaternion's are those that touch its w.
        for start in (scalar - 3, scalar):
            near = [[at for at in parts[letter] if start <= at < start + 4] for letter in "wxyz"]
            if all(near) and all(len(parts[letter]) > 1 for letter in "xyz"):
                before, after = (scalar - 1 in parts["z"]), (scalar + 1 in parts["x"])
                if not (before and after) or start == scalar:
                    return tuple(each[0] for each in near), ("quat:wxyz",), ""
        return tuple(parts[letter][0] for letter in "wxyz"), ("quat:wxyz",), ""
    if not _ROTATION_WORDS & set(prefix) or len(parts) != 4:
        return None
    for numbers in ("0123", "1234"):
        if parts.keys() == set(numbers):
            columns = tuple(parts[number][0] for number in numbers)
            if numbers == "0123" and "q" in prefix:
                return columns, ("quat:wxyz",), ""
            return columns, _EITHER_ORDER, "its numbered columns do not say which is the scalar"
    return None


def _matrix(prefix: tuple[str, ...], parts: dict[str, list[int]], _names: list[str]) -> Found:
    if not {"r", "m", "mat", "matrix", "rot", "rotation", "dcm", "c", "t"} & set(prefix):
        return None
    for digits in ("012", "123"):
        cells = [row + column for row in digits for column in digits]
        if parts.keys() >= set(cells):
            columns = tuple(parts[cell][0] for cell in cells)
            if {"dcm", "c"} & set(prefix):
                return columns, ("dcm", "matrix"), "a DCM may go either way between the frames"
            return columns, ("matrix",), ""
    if len(parts) == 9 and all(part.isdigit() for part in parts):
        columns = tuple(parts[part][0] for part in sorted(parts, key=int))
        return columns, ("matrix", "dcm"), "its nine columns may run by rows or by columns"
    return None


def _angles(prefix: tuple[str, ...], parts: dict[str, list[int]], names: list[str]) -> Found:
    if parts.keys() >= {"roll", "pitch", "yaw"}:
        return tuple(parts[name][0] for name in ("yaw", "pitch", "roll")), ("euler:zyx:body",), ""
    if parts.keys() == set("xyz") and {"euler", "eul", "angles", "r", *_ROTATION_WORDS} & set(
        prefix
    ):
        columns = tuple(parts[letter][0] for letter in "xyz")
        if "SampleTimeFine" in names and "euler" in prefix:
            return columns, ("euler:xyz:space:deg",), ""  # Xsens DOT
        forms = "euler:xyz:space", "euler:xyz:body", "rotvec"
        return columns, forms, "angles about x, y and z do not say their sequence"
    return None


def stated_degrees(names: list[str]) -> bool | None:
    units = {UNITS[word] for name in names for word in name_words(name) if word in UNITS}
    return units.pop() if len(units) == 1 else None


def inertial_columns(names: list[str]) -> tuple[tuple[int, ...], tuple[int, ...]]:
    """The gyroscope's and the accelerometer's x, y and z; either may be empty."""
    gyro: tuple[int, ...] = ()
    accel: tuple[int, ...] = ()
    for prefix, parts in _families(names).items():
        letters = next((each for each in ("xyz", "012") if parts.keys() == set(each)), None)
        if letters and not _NOT_RAW & set(prefix):
            columns = tuple(parts[letter][0] for letter in letters)
            if _ACCEL_WORDS & set(prefix) and "angular" not in prefix:
                accel = accel or columns
            elif _GYRO_WORDS & set(prefix) and not _ACCEL_WORDS & set(prefix):
                gyro = gyro or columns
    return gyro, accel
