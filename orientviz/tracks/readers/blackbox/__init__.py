"""Blackbox logs of Betaflight, INAV and their kin. Each flight in a file is a track.

`header` finds the flights and `frames` their frames. `encodings` and `predictors` give the numbers,
`columns` leaves out the damaged ones, and `meanings` knows their units and axes. `recording`
offers every field as a channel, with the events of `states`, and `positions` places the vehicle.
"""

from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np

from orientviz.errors import OrientvizError
from orientviz.notation.forms import form_named
from orientviz.tracks.fusion import fused_track
from orientviz.tracks.readers.blackbox import positions, recording
from orientviz.tracks.readers.blackbox.columns import Columns, Others, decode, time_spanned
from orientviz.tracks.readers.blackbox.header import (
    Flight,
    flight_in,
    split_flights,
    without_padding,
)
from orientviz.tracks.readers.blackbox.meanings import AXES, Meanings, stacked
from orientviz.tracks.recording.contents import Contents
from orientviz.tracks.source import CUT_OFF, Inertial, Progress, Source, first_few, unwatched
from orientviz.tracks.track import Track, make_track

MAX_BYTES = 2_000_000_000
_GLIMPSE_BYTES = 1 << 15
_DECODING_SHARE = 0.6  # of the time that an estimate takes


def read(path: Path, progress: Progress) -> Source:
    if path.stat().st_size > MAX_BYTES:
        raise OrientvizError(f"it is over the limit of {MAX_BYTES // 10**9} GB for a blackbox log")
    content = path.read_bytes()
    flights: list[_FlightReader] = []
    unread: dict[str, list[str]] = {}
    for number, part in enumerate(split_flights(content), 1):
        done = part.start / len(content)
        progress(done)
        try:
            flights.append(
                _FlightReader(number, flight_in(content, part), partial(_stay, progress, done))
            )
        except OrientvizError as error:
            unread.setdefault(str(error), []).append(str(number))
    notes = [
        f"flight{'s' * (len(numbers) > 1)} {first_few(numbers)} not read: {cause}"
        for cause, numbers in list(unread.items())[:4]
    ]
    if not flights:
        raise OrientvizError("; ".join(notes) or "it holds no blackbox flight")
    flights.sort(key=lambda flight: -flight.microseconds)
    main = flights[0]
    source = Source(f"{main.meanings.firmware} blackbox", notes=notes)
    source.loaders = {flight.name: flight.track for flight in flights}
    source.contents_by_track = {flight.name: flight.contents for flight in flights}
    source.contents = main.contents
    if main.logged and not main.meanings.why_no_gyroscope:
        source.inertial = main.inertial
    return source


def _stay(progress: Progress, done: float, _share: float) -> None:
    """Shows no advance, but lets the user cancel."""
    progress(done)


class _FlightReader:
    """Looks at the two ends of a flight, and decodes the whole only when it is asked for."""

    def __init__(self, number: int, flight: Flight, progress: Progress) -> None:
        self._flight, self.meanings = flight, Meanings(flight.header)
        self._columns: Columns | None = None
        self._others: dict[str, Others] | None = None  # with the first and last time, in `_span`
        self._span = 0, 0
        self._fields = (*self.meanings.fields, *positions.fields_in(flight.header))
        self.microseconds, glimpses = self._glimpse(progress)
        self.logged = self.meanings.attitude
        if self.logged and all(map(self.meanings.attitude_is_dead, glimpses)):
            self.logged = None
        if not self.logged and (cause := self.meanings.why_no_gyroscope):
            raise OrientvizError(f"it has no attitude, and {cause}")
        self.name = f"flight-{number}" + ("" if self.logged else "-estimate")

    def track(self, progress: Progress) -> Track:
        if self.logged:
            return self._logged_track(progress)
        columns = self._whole(lambda share: progress(_DECODING_SHARE * share))
        inertial = self.meanings.inertial(columns)
        track = fused_track(
            inertial,
            self.name,
            lambda share: progress(_DECODING_SHARE + (1 - _DECODING_SHARE) * share),
        )
        self._columns = None
        cause = (
            "the logged attitude is all zeros"
            if self.meanings.attitude
            else "no attitude was logged"
        )
        track = replace(track, notes=(cause, *track.notes, *self._notes(columns)))
        return positions.placed(track, self._flight.header, self.meanings, columns, inertial)

    def contents(self) -> Contents:
        if self._others is None:
            self._whole(unwatched)
        return recording.contents(self._flight, self.meanings, self._others or {}, self._span)

    def inertial(self, progress: Progress) -> Inertial:
        return self.meanings.inertial(self._whole(progress))

    def _logged_track(self, progress: Progress) -> Track:
        assert self.logged
        columns, form = self._whole(progress), form_named(self.logged.form)
        rows = self.logged.convert(stacked(columns, self.logged.fields))
        notes = (self.logged.note, *self._notes(columns))
        track = make_track(self.name, 1000 * columns.microseconds, rows, form, AXES, notes)
        return positions.placed(track, self._flight.header, self.meanings, columns)

    def _decode(self, frames: memoryview, progress: Progress) -> Columns:
        return decode(self._flight.header, frames, self._fields, progress)

    def _whole(self, progress: Progress) -> Columns:
        self._columns = self._columns or self._decode(self._flight.frames, progress)
        self._others, times = self._columns.others, self._columns.microseconds
        self._span = (int(times[0]), int(times[-1])) if len(times) else self._span
        return self._columns

    def _glimpse(self, progress: Progress) -> tuple[int, list[Columns]]:
        """How long the flight lasts, and the frames that show it."""
        frames = without_padding(self._flight.frames, b"\0\xff")
        size = _GLIMPSE_BYTES
        while 2 * size < len(frames):
            ends = [self._decode(part, progress) for part in (frames[:size], frames[-size:])]
            if span := time_spanned(*ends):
                return span, ends
            size *= 16
        whole = self._whole(progress)
        if not len(whole.microseconds):
            raise OrientvizError("no readable frame follows the header")
        return int(np.ptp(whole.microseconds)), [whole]

    def _notes(self, columns: Columns) -> list[str]:
        notes = self.meanings.assumptions(estimated=not self.logged)
        if columns.pauses:
            notes.append(f"logging was paused {_times(columns.pauses)}")
        if damaged := columns.damaged + (columns.ends_badly and self._flight.finished):
            notes.append(f"damaged frames were passed over {_times(damaged)}")
        if columns.ends_badly and not self._flight.finished:
            notes.append(CUT_OFF)
        return notes


def _times(count: int) -> str:
    return "once" if count == 1 else f"{count:,} times"
