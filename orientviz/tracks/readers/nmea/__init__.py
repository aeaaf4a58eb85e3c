"""NMEA 0183 attitude sentences, as a terminal or a ship's logger saves them.

`kinds` is the table of sentences. `sentences` and `prefixes` read one line, with no state.
`streams` gathers a file into columns, from which `attitudes` and `clocks` make each track.
"""

from contextlib import closing
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np

from orientviz.errors import OrientvizError
from orientviz.notation.forms import form_named
from orientviz.tracks.readers.nmea.attitudes import attitudes_of, paired
from orientviz.tracks.readers.nmea.clocks import Clock, Clocks
from orientviz.tracks.readers.nmea.contents import contents_of, on_one_clock, position_of
from orientviz.tracks.readers.nmea.kinds import ACCEL, GYRO, KINDS, POSITIONS, UNREAD
from orientviz.tracks.readers.nmea.sentences import any_talker
from orientviz.tracks.readers.nmea.streams import Stream, gather
from orientviz.tracks.readers.text_rows import numbered_lines
from orientviz.tracks.source import CUT_OFF, Progress, Source, first_few
from orientviz.tracks.track import NoSamples, Track, make_track, rows_of

_AXES = "ned/frd"


def read(path: Path, progress: Progress) -> Source:
    with closing(numbered_lines(path, progress)) as lines:
        found = gather(lines)
    order = list(KINDS)
    streams = sorted(map(paired, found.streams), key=lambda each: order.index(each.kind.name))
    clocks, names = Clocks(streams), [name for name, _ in found.names.most_common()]
    source = Source("NMEA sentences", holds=[f"${name}" for name in names], notes=_unread(names))

    # A stray sentence, such as a reply to one request, does not come before a long stream.
    attitudes = [stream for stream in streams if stream.kind.form]
    longest = max(map(len, attitudes), default=0)
    attitudes.sort(key=lambda stream: 20 * len(stream) < longest)
    for stream in attitudes:
        source.loaders[stream.name] = partial(_track, stream, streams, clocks)
    inertial = _offer_inertial(source, attitudes[:1], streams, clocks)
    if main := next((each for each in attitudes if each.sound.any()), inertial):
        source.contents = partial(contents_of, main, streams, clocks)
        for other in attitudes:
            if other is not main and not on_one_clock(main, other, clocks):
                source.contents_by_track[other.name] = partial(contents_of, other, streams, clocks)
    if not source.loaders and not source.inertial:
        raise OrientvizError(_why_none(source, names, streams))
    source.notes += [CUT_OFF] * found.cut_off
    return source


def _track(stream: Stream, others: list[Stream], clocks: Clocks, _progress: Progress) -> Track:
    attitudes, clock = attitudes_of(stream, others), clocks.of(stream)
    usable, counts = np.ones(len(stream), dtype=bool), []
    for cause, bad in attitudes.faults.items():
        if len(rows := np.flatnonzero(bad & usable)):
            first = stream.records["line"][rows[0]]
            counts.append(f"{len(rows):,} with {cause} (first on line {first})")
            usable &= ~bad
    if not usable.any():
        raise NoSamples(f"no ${stream.name} sentence is usable: {', '.join(counts)}")
    skipped = len(stream) - int(np.count_nonzero(usable))
    notes = [f"${stream.name} sentences, {clock.note}", *attitudes.notes]
    if skipped:
        notes.append(f"skipped {skipped:,} of {len(stream):,} sentences: {', '.join(counts)}")
    position, about_position = position_of(stream, others) or (None, "")
    notes += filter(None, [about_position])
    form = form_named(stream.kind.form or "")
    stamps = None if clock.stamps is None else clock.stamps[usable]
    values, position = attitudes.values[usable], None if position is None else position[usable]
    track = make_track(stream.name, stamps, values, form, _AXES, tuple(notes), position=position)
    if stamps is None:  # so that channels, which count every sentence, stay beside their samples
        usable[np.delete(np.flatnonzero(usable), rows_of(track))] = False
        track = replace(track, _usable=usable)
    return replace(track, skipped=track.skipped + skipped)


def _offer_inertial(
    source: Source, main: list[Stream], streams: list[Stream], clocks: Clocks
) -> Stream | None:
    """Only from the device that gives the main attitude, and on the same clock."""

    def belongs(stream: Stream, clock: Clock) -> bool:
        return all(
            (each.name[:2], each.device, clocks.of(each).note)
            == (stream.name[:2], stream.device, clock.note)
            for each in main
        )

    for stream in (*main, *streams):
        if GYRO[0] in stream.kind.fields and stream.sound.any():
            clock = clocks.of(stream)
            if clock.stamps is not None and belongs(stream, clock):
                accel = stream.columns(ACCEL) if ACCEL[0] in stream.kind.fields else None
                note = f"${stream.name} sentences, {clock.note}"
                source.add_inertial(clock.stamps, stream.columns(GYRO), accel, _AXES, note)
                return stream
    return None


def _unread(names: list[str]) -> list[str]:
    causes = {name: UNREAD.get(name) or UNREAD.get(any_talker(name)) for name in names}
    return [f"${name} is not read: it {cause}" for name, cause in causes.items() if cause][:4]


def _why_none(source: Source, names: list[str], streams: list[Stream]) -> str:
    holds = first_few(source.holds)
    if source.notes:
        return f"no attitude was found among its NMEA sentences ({holds}). {source.notes[0]}"
    if any(GYRO[0] in stream.kind.fields for stream in streams):
        return f"it has no attitude sentence ({holds}), and no time by which to integrate its rates"
    if any(name[2:] in POSITIONS for name in names):
        return (
            f"it is a GPS log with no attitude: its NMEA sentences ({holds}) give no pitch or roll"
        )
    if names:
        return f"none of its NMEA sentences ({holds}) is known to give an attitude"
    return "it looks like NMEA sentences, but none is whole and has the right checksum"
