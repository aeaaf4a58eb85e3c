"""The units of a message's columns: from FMTU records, or else from what older firmware wrote."""

import math
import re
from collections.abc import Callable, Mapping
from typing import NamedTuple

from orientviz.tracks.readers.dataflash.records import DIVISORS, Records

INSTANCE = "instance"


class Unit(NamedTuple):
    symbol: str = ""
    scale: float | Callable[[], float] = 1.0  # a function, where the data must be read to know it

    def factor(self) -> float:
        return self.scale() if callable(self.scale) else self.scale


Usual = Mapping[str, Mapping[str, Unit]]  # by patterns for the message and the column

_SYMBOLS = {
    **dict.fromkeys(("deg", "degheading", "deglatitude", "deglongitude"), "°"),
    **{"deg/s": "°/s", "deg/s/s": "°/s²", "rad/s/s": "rad/s²", "m/s/s": "m/s²", "degC": "°C"},
    **{"us": "µs", "Gauss": "G", "Ohm": "Ω", "Watt": "W", "A.s": "A·s", "W.s": "J", "W.h": "Wh"},
    **{"UNKNOWN": "", "satellites": ""},
}
_DEGREES, _METRES, _SPEED, _PULSE = Unit("°"), Unit("m"), Unit("m/s"), Unit("µs")
_CM, _CM_PER_S, _ACCELERATION = Unit("m", 0.01), Unit("m/s", 0.01), Unit("m/s²")
_ANGLES = {"(Des|Nav)?(Roll|Pitch|Yaw)": _DEGREES}
_PLACE = {"Lat|Lng|Lon": _DEGREES, "(Rel(Home|Origin)?)?Alt": _METRES}
# Before FMTU. A key such as "Volt:h" holds only for a column with one of those letters.
ARDUPILOT: Usual = {
    "ATT|AHR2|SIM|CAM|TRIG|POS": _ANGLES | _PLACE,
    "GPS2?": _PLACE | {"Spd|VZ": _SPEED, "GCrs": _DEGREES, "Time|TimeMS|GMS": Unit("ms")},
    r"IMU\d?|ACC\d|GYR\d": {
        "Gyr[XYZ]": Unit("rad/s"),
        "Acc[XYZ]": _ACCELERATION,
        "T|Temp": Unit("°C"),
    },
    "VIBE": {"Vibe[XYZ]": _ACCELERATION},
    r"BARO|BAR\d": {"Alt": _METRES, "Press": Unit("Pa"), "(Gnd)?Temp": Unit("°C"), "CRt": _SPEED},
    "RCIN|RCOU|MOT": {r"(C|Ch|Chan|Mot)\d+": _PULSE},
    "EKF1|[NX]KF[16]": _ANGLES | {"V[NED]": _SPEED, "P[NED]": _METRES},
    r"CURR|CUR2|BAT\d?": {
        "Volt[R2]?:f": Unit("V"),
        "Volt2?:hH": Unit("V", 0.01),
        "Curr:f": Unit("A"),
        "Curr:hH": Unit("A", 0.01),
        "Vcc:hH": Unit("V", 0.001),
        "CurrTot": Unit("mAh"),
    },
    "POWR": {"Vcc|VServo": Unit("V")},
    "CTUN": _ANGLES
    | {"(Bar?|B|D|WP|Son|S|DS|DesSon)?Alt:cef": _METRES, "D?CR(t|ate):h": _CM_PER_S},
    "NTUN": {"DRol|DPit": _DEGREES, "D?Pos[XY]|PEr[XY]": _CM, "D?Vel[XY]": _CM_PER_S},
    "ARSP": {"Airspeed": _SPEED, "DiffPress": Unit("Pa")},
}
SDLOG2: Usual = {
    "ATT|ATSP|VICN": {"(Roll|Pitch|Yaw)(SP)?": Unit("rad"), r"\w+Rate": Unit("rad/s")},
    "ARSP": {r"\w+RateSP": Unit("rad/s")},
    r"IMU\d?": {"Gyro[XYZ]": Unit("rad/s"), "Acc[XYZ]": _ACCELERATION, "Mag[XYZ]": Unit("G")},
    "LPOS|LPSP": {"[XYZ]": _METRES, "V[XYZ]": _SPEED},
    "GPS|GPOS": _PLACE | {"Vel[NED]": _SPEED},
    "SENS": {"BaroAlt": _METRES, "BaroPres": Unit("hPa"), "BaroTemp": Unit("°C")},
    "BATT": {"V|VFilt": Unit("V"), "C|CFilt": Unit("A"), "Discharged": Unit("mAh")},
    "AIRS": {"IndSpeed|TrueSpeed": _SPEED},
}

# What some firmware declares wrongly. Copter 3.6 even has one letter for longitude and for µs.
_MISDECLARED: Usual = {
    r"\w+": {"Lat:Lfd": _DEGREES, "Lng:Lfd": _DEGREES},
    "CTUN": {"[BT]Alt:f": _METRES},
}


class Units:
    def __init__(self, records: Records, usual: Usual) -> None:
        self._records, self._usual = records, usual
        labels = {chr(int(at) % 256): str(text) for at, text in _pairs(records, "UNIT", "Label")}
        # They pass through single precision on their way to the log. Zero means none.
        factors = {
            chr(int(at) % 256): float(f"{value:.6g}") or 1.0
            for at, value in _pairs(records, "MULT", "Mult")
            if isinstance(value, float) and math.isfinite(value)
        }
        unit_ids, factor_ids = (
            dict(_pairs(records, "FMTU", column, "FmtType")) for column in ("UnitIds", "MultIds")
        )
        self._declared: dict[tuple[str, str], Unit] = {}
        for name, kind in records.kinds.items():
            ids = (str(each.get(kind.number, "")) for each in (unit_ids, factor_ids))
            layout = kind.format
            for column, letter, unit, factor in zip(
                layout.columns, layout.letters, *ids, strict=False
            ):
                if unit == "#":
                    self._declared[name, column] = Unit(INSTANCE)
                elif unit in labels and (factor in factors or letter in DIVISORS):
                    symbol = _SYMBOLS.get(labels[unit], labels[unit])
                    if symbol.isprintable():
                        scale = factors.get(factor, 1.0) if symbol else 1.0
                        self._declared[name, column] = Unit(symbol, scale)

    def of(self, name: str, column: str) -> Unit:
        letter = self._records.kinds[name].format.letter_of[column]
        return (
            _looked_up(_MISDECLARED, name, column, letter)
            or self._declared.get((name, column))
            or _looked_up(self._usual, name, column, letter)
            or Unit()
        )


def _looked_up(table: Usual, name: str, column: str, letter: str) -> Unit | None:
    for messages, columns in table.items():
        for key, unit in columns.items() if re.fullmatch(messages, name) else ():
            pattern, _, letters = key.partition(":")
            if re.fullmatch(pattern, column) and letter in (letters or letter):
                return unit
    return None


def _pairs(records: Records, name: str, column: str, key: str = "Id") -> list[tuple[float, object]]:
    keys, values = records.numbers(name, key), records.table(name, (column,)).columns.get(column)
    if keys is None or values is None:
        return []
    pairs = zip(keys[:, 0].tolist(), values.tolist(), strict=True)
    return [(at, value) for at, value in pairs if math.isfinite(at)]
