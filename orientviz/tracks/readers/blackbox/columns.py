"""A flight's main frames as named columns, less those that cannot be trusted.

A run is an I frame and the P frames that build on it. Loggers lose bytes, and now and then what
is left still looks like a frame, so each run must also fit the flight's clock and loop counter.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from orientviz.tracks.readers.blackbox.encodings import Numbers, Places
from orientviz.tracks.readers.blackbox.frames import (
    DAMAGE,
    DELTA,
    KEY,
    RESUMPTION,
    Frames,
    Kinds,
    scan,
)
from orientviz.tracks.readers.blackbox.header import Header
from orientviz.tracks.readers.blackbox.predictors import MAX_RUN, restore, with_dependencies
from orientviz.tracks.source import Progress

WRAP = 1 << 32  # the clock counts microseconds in 32 bits, which last 72 minutes
LOOPS = "loopIteration"
_ITERATION, _TIME = 0, 1
_LONGEST_RUN_MICROSECONDS = 2_000_000
_SCAN_SHARE = 0.85

Flags = NDArray[np.bool_]
Longs = NDArray[np.int64]


class Others(NamedTuple):
    """Frames of one other kind, each at the time of the main frame before it."""

    microseconds: Longs
    order: Places  # in the flight
    values: Numbers  # a row for each field, with no prediction added


@dataclass(frozen=True, eq=False)
class Columns:
    microseconds: Longs
    values: dict[str, NDArray[np.int32 | np.uint32]]
    others: dict[str, Others]  # by letter
    damaged: int = 0  # places
    pauses: int = 0
    ends_badly: bool = False


class _Runs:
    def __init__(self, kinds: Kinds) -> None:
        is_key, is_damage = kinds == KEY, kinds == DAMAGE
        main, starts = is_key | (kinds == DELTA), np.flatnonzero(is_key)
        self.keys = np.flatnonzero(is_key[main])
        self.lengths = np.diff(self.keys, append=np.count_nonzero(main))
        self.broken = np.logical_or.reduceat(is_damage, starts)
        self.paused = np.logical_or.reduceat(kinds == RESUMPTION, starts)
        self.start_badly = bool(len(starts) and is_damage[: starts[0]].any())
        # The frame before damage may hold its start, and have met a letter by chance.
        self.last_is_suspect = np.logical_or.reduceat(main & np.roll(is_damage, -1), starts)
        self.last_is_suspect[-1:] = False  # there the damage is only the end of the file


def decode(
    header: Header, content: memoryview, names: Iterable[str], progress: Progress
) -> Columns:
    fields = {name: header.names.index(name) for name in (LOOPS, *names)}
    wanted = with_dependencies(header, {_TIME, *fields.values()})
    frames = scan(header, content, wanted, lambda share: progress(_SCAN_SHARE * share))
    values, runs = frames.residuals, _Runs(frames.kinds)
    restore(header, wanted, values, runs.keys, np.minimum(runs.lengths, MAX_RUN))
    progress((1 + _SCAN_SHARE) / 2)

    iterations, times = values[[[_ITERATION], [_TIME]], runs.keys].astype(np.int64) % WRAP
    trusted = _in_sequence(iterations, times)
    usable = np.where(trusted, _sound_lengths(runs, iterations), 0)
    rows, microseconds, usable = _timed(values[_TIME], runs.keys, usable)
    columns = {
        name: values[wanted.index(field)][rows].view(
            np.uint32 if header.signed and not header.signed[field] else np.int32
        )
        for name, field in fields.items()
    }

    spoilt = runs.broken | (usable < runs.lengths)
    last = np.flatnonzero(usable)[-1] if usable.any() else 0
    damaged = np.count_nonzero(np.diff(spoilt[:last].astype(int), prepend=0) > 0) + runs.start_badly
    pauses = np.count_nonzero((runs.paused & trusted)[:last])
    others = _others(frames, rows, microseconds) if len(rows) else {}
    ends_badly = bool(spoilt[last:].any())
    return Columns(microseconds, columns, others, int(damaged), int(pauses), ends_badly)


def _others(frames: Frames, rows: Places, microseconds: Longs) -> dict[str, Others]:
    """Those that follow a trusted main frame, and that no damage follows."""
    kinds, found = frames.kinds, {}
    mains = np.flatnonzero((kinds == KEY) | (kinds == DELTA))
    for letter, values in frames.others.items():
        order = np.flatnonzero(kinds == ord(letter))
        before = np.maximum(mains.searchsorted(order) - 1, 0)
        row = np.minimum(rows.searchsorted(before), len(rows) - 1)
        sound = (rows[row] == before) & (kinds.take(order + 1, mode="clip") != DAMAGE)
        if sound.any():
            found[letter] = Others(microseconds[row[sound]], order[sound], values[:, sound])
    return found


def time_spanned(first: Columns, last: Columns) -> int | None:
    """From one stretch of a flight to a later one, if they fit. The loops tell the wraps."""
    # Noise can pass for a frame or two, but not for many.
    if min(len(first.microseconds), len(last.microseconds)) <= 8:
        return None
    loops = first.values[LOOPS]
    pace = int(np.ptp(first.microseconds)) / max(int(loops[-1]) - int(loops[0]), 1)
    expected = pace * (int(last.values[LOOPS][-1]) - int(loops[0]))
    span = int(last.microseconds[-1] - first.microseconds[0])
    span += WRAP * round((expected - span) / WRAP)
    return span if expected / 2 < span < expected * 2 else None


def _in_sequence(iterations: Longs, times: Longs) -> Flags:
    """Which I frames advance in both counters, at the usual pace from a neighbour."""
    loops, spans = np.diff(iterations), np.diff(times) % WRAP
    forward = (loops > 0) & (spans > 0) & (spans < WRAP // 2)
    if not forward.any():
        return np.asarray(np.arange(len(times)) == 0)
    pace = float(np.median(spans[forward] / loops[forward]))
    fits_next = forward & (spans > pace * loops / 2) & (spans < pace * loops * 2)
    trusted = np.ones(len(times), dtype=bool)
    if fits_next.all():
        return trusted
    last: tuple[int, int] | None = None
    for index, (iteration, time, fits) in enumerate(
        zip(iterations.tolist(), times.tolist(), [*fits_next.tolist(), False], strict=True)
    ):
        if last:
            loop, span = iteration - last[0], (time - last[1]) % WRAP
            in_order = loop > 0 and 0 < span < WRAP // 2
            fits = (fits and in_order) or pace * loop / 2 < span < pace * loop * 2
        trusted[index], last = fits, (iteration, time) if fits else last
    return trusted


def _sound_lengths(runs: _Runs, iterations: Longs) -> Places:
    """How many frames of each run are above suspicion."""
    lengths = runs.lengths
    sound = np.minimum(lengths, MAX_RUN) - runs.last_is_suspect
    complete = np.flatnonzero(~(runs.broken | runs.paused)[:-1])
    if len(complete) >= 3:
        # Lost bytes can also join two frames into one that passes. Only the count shows it.
        loops, counts = np.diff(iterations)[complete], lengths[complete]
        usual_loops, usual = (np.sort(each)[len(each) // 2] for each in (loops, counts))
        sound[complete[(loops != usual_loops) | (counts != usual)]] = 0
        sound[lengths > usual] = 0
    return np.asarray(sound)


def _timed(clock: Numbers, keys: Places, lengths: Places) -> tuple[Places, Longs, Places]:
    """The frames of the runs whose clock only advances, their times, and the lengths kept."""
    used = np.flatnonzero(lengths)
    counts = lengths[used]
    firsts = np.cumsum(counts) - counts
    rows = np.arange(counts.sum()) + np.repeat(keys[used] - firsts, counts)
    starts = np.cumsum(
        np.diff(clock[keys[used]], prepend=np.int32(0)).view(np.uint32), dtype=np.int64
    )
    within = clock[rows] - np.repeat(clock[keys[used]], counts)
    room = np.minimum(np.diff(starts, append=np.iinfo(np.int64).max), _LONGEST_RUN_MICROSECONDS)
    wrong = (np.diff(within, prepend=0) < 0) | (within < 0)
    wrong[firsts] = False
    bad = np.logical_or.reduceat(wrong, firsts) | (within[firsts + counts - 1] >= room)
    good, kept = np.repeat(~bad, counts), lengths.copy()
    kept[used[bad]] = 0
    return rows[good], (np.repeat(starts, counts) + within)[good], kept
