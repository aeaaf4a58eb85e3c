"""The unit of a column, from its name, a row of units, or the program that wrote it."""

import re
import unicodedata
from functools import cached_property

from orientviz.tracks.readers.table.recording.systems import SYSTEMS, UNKNOWN
from orientviz.tracks.readers.table.sheet import Sheet
from orientviz.tracks.readers.table.signatures import Signature

METRES = {"m": 1.0, "cm": 0.01, "mm": 0.001, "km": 1000.0, "ft": 0.3048, "in": 0.0254}
# In lower case, with no spaces.
_SPELLINGS = {
    "m": "m meter meters metre metres mt",
    "cm": "cm centimeters centimetres",
    "mm": "mm millimeters millimetres",
    "km": "km kilometers",
    "ft": "ft feet ftmsl ftagl ftbaro ftwgs",
    "in": "inches",
    "°": "° deg degs degree degrees",
    "rad": "rad rads radian radians",
    "°/s": "°/s deg/s deg/sec degrees/s degrees/sec dps degps degs-1",
    "rad/s": "rad/s rad/sec rads-1 radps radians/s",
    "m/s": "m/s m/sec ms-1 mps meters/s",
    "m/s²": "m/s2 m/s/s m/sec2 ms-2 mps2 mss",
    "cm/s": "cm/s", "mm/s": "mm/s", "ft/s": "ft/s ft/sec fps", "ft/s²": "ft/s2 ft/sec2",
    "ft/min": "fpm ft/min", "km/h": "km/h kmh kph", "mph": "mph", "kn": "kt kts knots ktas kias",
    "g": "g", "mg": "mg", "µT": "ut μt microtesla", "nT": "nt", "gauss": "gauss", "mG": "mgauss",
    "s": "s sec secs second seconds", "ms": "ms millisecond milliseconds", "µs": "us μs",
    "ns": "ns",
    "V": "v volt volts", "mV": "mv", "A": "a amps", "mA": "ma", "mAh": "mah", "W": "w",
    "°C": "°c degc celsius", "°F": "°f degf", "Pa": "pa", "hPa": "hpa mbar", "kPa": "kpa",
    "psi": "psi", "%": "% percent pct", "Hz": "hz", "rpm": "rpm", "dB": "db", "dBm": "dbm",
    "N": "n", "kg": "kg", "px": "px",
}  # fmt: skip
_SYMBOLS = {word: symbol for symbol, words in _SPELLINGS.items() for word in words.split()}
# With no brackets round them, these are as often a component, a frame or an angle.
_NEEDS_BRACKETS = {
    "a",
    "g",
    "n",
    "s",
    "v",
    "w",
    "ma",
    "mg",
    "mt",
    "us",
    "ns",
    "nt",
    "px",
    "psi",
    "fps",
}
_NEEDS_BRACKETS |= {"sec", "secs", "second", "db", "pa", "rads"}
_BRACKETED = re.compile(r"[(\[]([^()\[\]]{1,20})[)\]]")
_WIDE_BRACKETS = str.maketrans("\uff08\uff09\uff3b\uff3d", "()[]")
_PER = re.compile(r"(?i)[_ ](m|deg|rad)_(?:per_)?(s(?:ec)?_?2?)$")
_OF_A_HEADING = re.compile(r"(?i)yaw|pitch|roll|heading|hdg|q_?[wxyz]")
_TEMPERATURE = {"c": "°C", "f": "°F"}
_STATED_LENGTH = re.compile(r"Length Units\W+(\w+)")


def symbol_of(written: str) -> str:
    if not written.isascii():
        written = unicodedata.normalize("NFKC", written.replace("º", "°")).replace("−", "-")
    return _SYMBOLS.get(written.lower().replace(" ", "").replace("^", ""), "")


def spellings_of(symbols: set[str]) -> set[str]:
    return {word for word, symbol in _SYMBOLS.items() if symbol in symbols}


def unit_in(name: str) -> str:
    """Empty unless it is one that we know, since brackets also hold remarks and indices."""
    if not name.isascii():
        name = name.translate(_WIDE_BRACKETS)
    if name.endswith((")", "]")) or "(" in name:
        for written in reversed(_BRACKETED.findall(name)):
            if "temp" in name.lower() and written.lower() in _TEMPERATURE:
                return _TEMPERATURE[written.lower()]
            if written in ("G", "mG") and "mag" in name.lower():
                return "gauss" if written == "G" else written
            if written not in ("w", "n") and (symbol := symbol_of(written)):
                return symbol
        return ""
    if name.endswith(("x", "y", "X", "Y", "Z", "_z")):
        return ""
    if per := _PER.search(name):
        return symbol_of(f"{per[1]}/{per[2].replace('_', '')}")
    *others, last = re.split(r"[_ ,]", name)
    if not others or last.lower() in _NEEDS_BRACKETS:
        return ""
    if last in ("m", "M") and (last == "M" or _OF_A_HEADING.search(name)):  # magnetic, or measured
        return ""
    if last.lower() == "ms" and re.search("(?i)speed|vel|climb|^v", name):
        return "m/s"
    return symbol_of(last)


class Units:
    def __init__(self, sheet: Sheet, signature: Signature) -> None:
        self._sheet, self.system = sheet, SYSTEMS.get(signature.title, UNKNOWN)

    def of(self, column: int) -> str:
        name = self._sheet.names[column]
        if unit := unit_in(name) or (self._row and symbol_of(self._row[column].strip("()[]"))):
            return unit
        for pattern, unit in self.system.units:
            if re.fullmatch(pattern, name):
                return unit
        return ""

    def bare_name(self, column: int) -> str:
        """Without the cell that a row of units added to it."""
        name = self._sheet.title(column)
        cell = self._row[column] if self._row else ""
        return name.removeprefix(f"{cell} ").removesuffix(f" {cell}") if cell else name

    def of_position(self, column: int) -> str:
        stated = _STATED_LENGTH.search(self._sheet.preamble[:5000])
        return self.of(column) or (symbol_of(stated[1]) if stated else self.system.length)

    @cached_property
    def _row(self) -> list[str]:
        """A header row that is mostly units."""
        for row in self._sheet.headers if len(self._sheet.headers) > 1 else ():
            cells = [cell.strip("()[]") for cell in row[: len(self._sheet.names)]]
            some = [symbol_of(cell) for cell in cells[:100] if cell and cell not in "wW"]
            if not self._sheet.mismatch and 2 * sum(map(bool, some)) > len(some):
                return row + [""] * (len(self._sheet.names) - len(row))
        return []
