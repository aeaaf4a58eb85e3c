"""What a reader hands back, and what it is asked."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from orientviz.errors import OrientvizError
from orientviz.notation.forms import form_named
from orientviz.rotation.arrays import Floats
from orientviz.tracks.recording.contents import Contents
from orientviz.tracks.track import NO_TIME, Stamps, Track, make_track

Progress = Callable[[float], None]
"""Told the share that is done. It cancels by raising `Cancelled`."""


class Cancelled(BaseException):
    """Not an Exception, which the format libraries would swallow."""


def unwatched(_share: float) -> None:
    pass


@dataclass(frozen=True)
class Options:
    """How the user says a file is to be read. Anything left out is found from the file."""

    track: str | None = None
    columns: tuple[str, ...] | None = None
    form: str | None = None
    time: str | None = None
    time_unit: str | None = None
    axes: str | None = None


@dataclass(frozen=True)
class Preview:
    names: list[str]
    rows: list[list[str]]
    time: str | None = None  # the column that was taken for it


class NeedsOptions(OrientvizError):
    """The file does not say how to read it. `guess` is a starting point, not an answer.

    `choices` are the readings that the data allows, likeliest first.
    """

    def __init__(
        self,
        message: str,
        doubt: str = "",
        guess: Options | None = None,
        preview: Preview | None = None,
        choices: tuple[Options, ...] = (),
    ) -> None:
        super().__init__(message)
        self.choices = choices
        self.path: Path | None = None  # known once it leaves the reader
        self.doubt, self.guess, self.preview = doubt, guess or Options(), preview


@dataclass(frozen=True, eq=False)
class Inertial:
    """Raw readings in body axes, (count, 3): rad/s, and an accelerometer in any unit."""

    stamps: Stamps
    gyro: Floats | None
    accel: Floats | None
    axes: str
    notes: tuple[str, ...] = ()

    def usable(self) -> "Inertial":
        """Without the rows that have no time, or a reading that no sensor gives."""
        good = self.stamps != NO_TIME
        for readings in (self.gyro, self.accel):
            if (
                readings is not None
                and not max(readings.max(initial=0), -readings.min(initial=0)) < 1e9
            ):
                good &= (np.abs(readings) < 1e9).all(axis=1)
        if good.all():
            return self
        gyro, accel = (None if each is None else each[good] for each in (self.gyro, self.accel))
        note = f"skipped {np.count_nonzero(~good):,} of {len(good):,} inertial rows"
        return Inertial(self.stamps[good], gyro, accel, self.axes, (note, *self.notes))


@dataclass
class Source:
    """An opened file. Its tracks are listed best first, and each is built when it is asked for."""

    format: str
    loaders: dict[str, Callable[[Progress], Track]] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    holds: list[str] = field(default_factory=list)  # to tell a user who finds no attitude in it
    inertial: Callable[[Progress], Inertial] | None = None
    preview: Preview | None = None  # of a table
    found: dict[str, Options] = field(default_factory=dict)  # how each track of a table is read
    asks: bool = False  # its first track needs the user's answer
    turned_back: set[str] = field(default_factory=set)  # tracks that the file holds inverted
    other_inertials: dict[str, Inertial] = field(default_factory=dict)  # of further devices
    contents: Callable[[], Contents] = Contents  # called once, when they are first needed
    # Where a file holds several recordings, each track's. Tracks of one share one function.
    contents_by_track: dict[str, Callable[[], Contents]] = field(default_factory=dict)

    def add(
        self,
        name: str,
        stamps: ArrayLike | None,
        values: ArrayLike,
        form: str,
        axes: str,
        *notes: str,
        position: Floats | None = None,
    ) -> None:
        rows = np.asarray(values, dtype=float)
        times = None if stamps is None else np.asarray(stamps, dtype=np.int64)
        build = partial(make_track, name, times, rows, form_named(form))
        self.loaders[name] = lambda _: build(axes, notes, position=position)

    def add_inertial(
        self, stamps: ArrayLike, gyro: ArrayLike, accel: ArrayLike | None, axes: str, note: str
    ) -> None:
        """The first to be offered is kept."""
        rates, force = (None if a is None else np.asarray(a, dtype=float) for a in (gyro, accel))
        inertial = Inertial(np.asarray(stamps, dtype=np.int64), rates, force, axes, (note,))
        self.inertial = self.inertial or (lambda _: inertial)

    def rank(self, key: Callable[[str], Any]) -> None:
        self.loaders = {name: self.loaders[name] for name in sorted(self.loaders, key=key)}


DAMAGED = "damaged parts of the file were passed over"
CUT_OFF = "the file ends in the middle of a record, as after a crash; it was read as far as it goes"


def first_few(names: Iterable[str], count: int = 12) -> str:
    listed = ["".join(c for c in name[:60] if c.isprintable()) for name in names]
    return ", ".join(listed[:count]) + (
        f" and {len(listed) - count} more" if listed[count:] else ""
    )
