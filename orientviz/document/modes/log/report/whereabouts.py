"""Latitude and longitude, which a report gives only if it is asked to."""

import re

import numpy as np

from orientviz.tracks.flight import Flight, Trace
from orientviz.tracks.recording.clocked import without_unit

# Degrees with four decimals or more, degrees and minutes, and whole numbers of 1e-7°.
_LIKE_A_COORDINATE = re.compile(r"[-−]?(?<![\d.])(?:\d{1,5}[.,]\d{4,}|\d{7,10}(?!\d))")
_QUOTED = re.compile(r"“.*”|(?<!\w)'.*'")
_LATITUDE = re.compile(r"(?i)(.*[._ ]|)lat(?:itude)?(_deg|)")
_LONGITUDES = ("lng", "lon", "long", "longitude")
_BLACKBOX = "gps_coord[0]", "gps_coord[1]"
_NOT_THE_VEHICLE = re.compile(
    r"(?i)home|orgn|origin|cmd|mis|setpoint|target|ref_|fence|rally|terr|adsb"
)
_ESTIMATED = re.compile(r"(?i)^pos\.|global_position")


def withheld(text: str) -> str:
    return _LIKE_A_COORDINATE.sub("[left out]", text)


def withheld_in_quotes(text: str) -> str:
    """Of our own sentences, whose other numbers are measurements."""
    return _QUOTED.sub(lambda found: withheld(found[0]), text)


def coordinates(flight: Flight) -> tuple[Trace, Trace] | None:
    """In degrees, where there is a fix."""
    for names in _pairs(flight):
        north, east = map(flight.trace, names)
        if len(north.clock) != len(east.clock):
            continue
        degrees = np.array([north.values, east.values])
        degrees /= 1e7 if (np.abs(degrees[0]) > 1e4).any() else 1
        fixed = (np.abs(degrees[0]) <= 90) & (np.abs(degrees[1]) <= 360) & degrees.any(axis=0)
        if fixed.any():
            clock = north.clock[fixed]
            return Trace(clock, degrees[0, fixed]), Trace(clock, degrees[1, fixed])
    return None


def place_at(found: tuple[Trace, Trace], clock: float) -> str:
    """The fix at or before that moment, since one between two could lie across the date line."""
    at = max(int(found[0].clock.searchsorted(clock, "right")) - 1, 0)
    north, east = (float(each.values[at]) for each in found)
    return f"{abs(north):.6f}° {'NS'[north < 0]}, {abs(east):.6f}° {'EW'[east < 0]}"


def _pairs(flight: Flight) -> list[tuple[str, str]]:
    channels = flight.recording.contents.channels
    names = {without_unit(name).casefold(): name for name in channels}
    wanted = [_BLACKBOX] + [
        (plain, f"{found[1]}{word}{found[2]}")
        for plain in names
        if (found := _LATITUDE.fullmatch(plain)) and not _NOT_THE_VEHICLE.search(plain)
        for word in _LONGITUDES
    ]
    pairs = [(names[a], names[b]) for a, b in wanted if names.keys() >= {a, b}]
    return sorted(pairs, key=lambda pair: not _ESTIMATED.search(pair[0]))
