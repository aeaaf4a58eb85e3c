"""The units of the fields, where they are certain, and the fields outside the main frames."""

import math
from typing import NamedTuple

import numpy as np

from orientviz.rotation.arrays import Floats
from orientviz.tracks.readers.blackbox.columns import Longs, Others
from orientviz.tracks.readers.blackbox.header import Header
from orientviz.tracks.readers.blackbox.meanings import ACCELEROMETERS, GYROSCOPES, Meanings

_NONE, _PREVIOUS, _HOME, _LAST_MAIN_TIME = "0", "1", "7", "10"  # predictors
_LONGEST_WAIT_MICROSECONDS = 1_000_000  # from a main frame to a GPS frame


class Scale(NamedTuple):
    unit: str = ""
    each: float = 1.0  # of the unit, to a count


_CENTIMETRES, _CENTIMETRES_A_SECOND = Scale("m", 0.01), Scale("m/s", 0.01)
_EVERYWHERE = {
    "BaroAlt": _CENTIMETRES,
    "baroAlt": _CENTIMETRES,
    "attitude": Scale("°", 0.1),
    "GPS_coord": Scale("°", 1e-7),
    "GPS_speed": _CENTIMETRES_A_SECOND,
    "GPS_velned": _CENTIMETRES_A_SECOND,
    "GPS_ground_course": Scale("°", 0.1),
}
# By firmware and the version since which they hold. A later row overrides an earlier one.
_SINCE: dict[tuple[str, tuple[int, ...]], dict[str, Scale]] = {
    ("Betaflight", (3, 1)): {"vbatLatest": Scale("V", 0.1)},
    ("Betaflight", (3, 1, 7)): {"amperageLatest": Scale("A", 0.01)},
    ("Betaflight", (4,)): {"vbatLatest": Scale("V", 0.01), "GPS_altitude": Scale("m", 0.1)},
    ("INAV", (2,)): {
        "axisRate": Scale("°/s"),
        "vbat": Scale("V", 0.01),
        "sagCompensatedVBat": Scale("V", 0.01),
        "amperage": Scale("A", 0.01),
        "GPS_altitude": Scale("m"),
        **dict.fromkeys(("navPos", "navTgtPos", "GPS_eph", "GPS_epv"), _CENTIMETRES),
        **dict.fromkeys(("navVel", "navTgtVel", "AirSpeed", "wind"), _CENTIMETRES_A_SECOND),
    },
}
_RATE_SETPOINTS = ("setpoint[0]", "setpoint[1]", "setpoint[2]")  # the fourth is the throttle
_WITH_RATE_SETPOINTS = ("Betaflight", "EmuFlight", "Rotorflight")


class Scales:
    def __init__(self, header: Header, meanings: Meanings) -> None:
        self._known = dict(_EVERYWHERE)
        for (firmware, version), scales in _SINCE.items():
            if meanings.firmware == firmware and meanings.version >= version:
                self._known |= scales
        if meanings.radians_a_count:
            degrees = round(math.degrees(meanings.radians_a_count), 12)
            self._known |= dict.fromkeys(GYROSCOPES, Scale("°/s", degrees))
        if (one_g := header.number("acc_1G", 0)) > 1:
            self._known |= dict.fromkeys(ACCELEROMETERS, Scale("g", 1 / one_g))
        if meanings.firmware in _WITH_RATE_SETPOINTS:
            each = 0.1 if header.number("blackbox_high_resolution", 0) else 1.0
            self._known |= dict.fromkeys(_RATE_SETPOINTS, Scale("°/s", each))
        if meanings.firmware == "Betaflight" and (poles := header.number("motor_poles", 0)) > 1:
            self._known["eRPM"] = Scale("rpm", 200 / poles)  # in hundreds of electrical turns

    def of(self, name: str) -> Scale:
        return self._known.get(name) or self._known.get(stem_of(name), Scale())


def stem_of(name: str) -> str:
    return name.partition("[")[0]


class Table(NamedTuple):
    microseconds: Longs
    counts: dict[str, Floats]


def table_of(letter: str, header: Header, others: dict[str, Others]) -> Table:
    """The slow fields, S, or those of the GPS, G. One whose predictor is unknown is left out."""
    frames, names = others.get(letter), header.names_in(letter)
    if frames is None or len(names) != len(frames.values):
        return Table(np.empty(0, np.int64), {})
    signs, predictors = (
        cells if len(cells) == len(names) else [_NONE] * len(names)
        for what in ("signed", "predictor")
        for cells in [header.lines.get(f"Field {letter} {what}", "").split(",")]
    )
    microseconds, counts, homes = frames.microseconds, {}, iter(_homes(others, frames))
    for name, row, sign, predictor in zip(names, frames.values, signs, predictors, strict=True):
        # A height below the sea wraps in an unsigned field.
        values = (row if sign == "1" or letter == "G" else row.view(np.uint32)).astype(float)
        if predictor == _LAST_MAIN_TIME:
            microseconds = microseconds + row.clip(0, _LONGEST_WAIT_MICROSECONDS)
        elif predictor == _HOME:
            counts[name] = values + next(homes, np.nan)
        # INAV declares slow fields as differences, and writes them whole.
        elif name != "time" and (predictor == _NONE or (predictor, letter) == (_PREVIOUS, "S")):
            counts[name] = values
    return Table(microseconds, counts)


def _homes(others: dict[str, Others], frames: Others) -> list[Floats]:
    """Each coordinate of the home that was last logged before each frame."""
    if (homes := others.get("H")) is None:
        return []
    latest = homes.order.searchsorted(frames.order) - 1
    return list(np.where(latest >= 0, homes.values[:, latest], np.nan))
