"""The other fields of a file's sentences as channels, and its fixes as a position."""

from functools import partial

import numpy as np

from orientviz.frames.axes import NED_FRD
from orientviz.rotation.arrays import Floats
from orientviz.tracks.readers.containers.contents import span_of
from orientviz.tracks.readers.nmea.clocks import Clocks
from orientviz.tracks.readers.nmea.kinds import UNITS
from orientviz.tracks.readers.nmea.streams import Mask, Stream
from orientviz.tracks.recording.contents import Contents, Samples
from orientviz.tracks.recording.positions import in_world, north_and_east, resampled
from orientviz.tracks.track import NO_TIME, Stamps

# Times, and letters that are read as signs or flags.
_NO_CHANNEL = {
    "-", "utc", "week", "week_seconds", "ddmmyy", "day", "month", "year", "true", "bow", "port",
    "usable", "north", "east",
}  # fmt: skip
_MARINE = ("PSXN,23", "PRDID", "PHTRO", "--XDR")  # $PASHR also comes from cars and aircraft
_PER_PLACE = 10**8  # so that sentences can be resampled by their place, as if ten to a second


def contents_of(main: Stream, streams: list[Stream], clocks: Clocks) -> Contents:
    """`main` gives the clock, as the stream of the default track."""
    vehicle = "sensor board" if main.name.startswith("VN") else None
    contents = Contents("boat" if main.kind.name in _MARINE else vehicle)
    for stream in streams:
        for field in stream.kind.fields:
            if field not in _NO_CHANNEL and np.isfinite(stream[field]).any():
                unit = UNITS.get(field) or UNITS.get(field.rpartition("_")[0], "")
                load = partial(_samples, stream, field, main, clocks)
                contents.offer(f"{stream.name}.{field}", unit, load)
    return contents


def on_one_clock(stream: Stream, other: Stream, clocks: Clocks) -> bool:
    own, theirs = (span_of(clocks.of(each).stamps) for each in (stream, other))
    return bool(own and theirs and own[0] <= theirs[1] and theirs[0] <= own[1])


def _samples(stream: Stream, field: str, main: Stream, clocks: Clocks) -> Samples:
    """A stream on another clock than the attitude's is timed by its place among those sentences."""
    own, shared = clocks.of(stream).stamps, clocks.of(main).stamps
    if shared is None:
        rows = np.flatnonzero(main.sound)
        at = np.searchsorted(main.places[rows], stream.places, "right") - 1
        return rows[at.clip(0)], stream[field]
    timed = shared != NO_TIME
    zero = shared[timed][0]
    by_place = np.interp(stream.places, main.places[timed], shared[timed] - zero)
    placed = zero + np.rint(by_place).astype(np.int64)
    if own is None or not (known := own != NO_TIME).any():
        return placed, stream[field]
    agrees = np.median(np.abs(own[known].astype(float) - placed[known])) < 2e9
    return own if agrees else placed, stream[field]


def position_of(stream: Stream, streams: list[Stream]) -> tuple[Floats, str] | None:
    """From its own fields, or else from the receiver that gives most fixes, with a note."""
    fixes = [(other, fixed) for other in streams if (fixed := _fixed(other)).any()]
    if not fixes:
        return None
    other, fixed = min(
        fixes,
        key=lambda each: (
            each[0] is not stream,
            each[0].device != stream.device,
            "altitude" not in each[0].kind.fields,
            -np.count_nonzero(each[1]),
        ),
    )
    level = north_and_east(np.where(fixed, other["latitude"], np.nan), other["longitude"])
    height = np.where(fixed, other["altitude"], np.nan)
    columns = [*level.T, height - next(iter(height[np.isfinite(height)]), 0.0)]
    if other is not stream:
        columns = [resampled(_places(other), each, _places(stream)) for each in columns]
    return in_world(NED_FRD, *columns), f"position from ${other.name}, about the first fix"


def _fixed(stream: Stream) -> Mask:
    latitude, longitude = stream["latitude"], stream["longitude"]
    fixed = np.isfinite(latitude + longitude) & ((latitude != 0) | (longitude != 0))
    return np.asarray(fixed & (stream["usable"] != 0) & (stream["quality"] != 0))


def _places(stream: Stream) -> Stamps:
    return stream.places * _PER_PLACE
