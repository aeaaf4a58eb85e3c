"""Joins the segments that continue one another into tracks."""

import re
from collections import Counter, defaultdict
from contextlib import suppress
from dataclasses import dataclass, field
from functools import partial

import numpy as np

from orientviz.errors import OrientvizError
from orientviz.notation.forms import form_named
from orientviz.rotation import Rotation
from orientviz.rotation.arrays import Floats
from orientviz.tracks.readers.ccsds.segments import Segment
from orientviz.tracks.readers.space_frames import drawn_axes
from orientviz.tracks.recording.contents import Contents, Samples
from orientviz.tracks.source import Source
from orientviz.tracks.track import NO_TIME, NoSamples, Stamps, make_track

MAX_TRACKS = 200
_MAX_NOTES = 12
_DISAGREEMENT_DEG = 0.5
# The frames that have an "up". In CCSDS, unlike STK, the z axis of LVLH points down.
_LOCAL = {"(LVLH|VVLH)(_.*)?": "orbit", "NED(_.*)?": "NED", "ENU(_.*)?": "ENU"}


@dataclass
class _Piece:
    segment: Segment
    stamps: Stamps
    values: Floats
    rows: np.ndarray | slice = field(default_factory=lambda: slice(None))  # of the segment's

    def __post_init__(self) -> None:
        timed = self.stamps[self.stamps != NO_TIME]
        self.start, self.end = int(timed.min()), int(timed.max())

    def kept(self, keep: np.ndarray) -> "_Piece":
        before = np.arange(len(keep)) if isinstance(self.rows, slice) else self.rows
        return _Piece(self.segment, self.stamps[keep], self.values[keep], before[keep])


@dataclass
class _Run:
    pieces: list[_Piece]
    notes: list[str] = field(default_factory=list)
    padding: int = 0

    @property
    def first(self) -> Segment:
        return self.pieces[0].segment

    def takes(self, piece: _Piece) -> bool:
        """Appends the piece if it follows on. Rows outside the useable times may overlap."""
        last = self.pieces[-1]
        if piece.start < last.end:
            stop, start = last.segment.useable[1], piece.segment.useable[0]
            stop = last.end if stop == NO_TIME else stop
            start = piece.start if start == NO_TIME else start
            if not last.start <= stop <= start <= piece.end:
                return False
            self.padding += len(last.stamps) + len(piece.stamps)
            self.pieces[-1] = last = last.kept(last.stamps <= stop)
            piece = piece.kept(piece.stamps >= start)
            self.padding -= len(last.stamps) + len(piece.stamps)
        self.pieces.append(piece)
        return True


def add_tracks(source: Source, segments: list[Segment]) -> None:
    runs = _runs(segments)
    _compare_parameters(runs)
    named = dict(zip(_names(runs), runs, strict=True))
    for system in {run.first.time_system for run in runs}:  # each is a clock of its own
        own = {name: run for name, run in named.items() if run.first.time_system == system}
        source.contents_by_track |= dict.fromkeys(own, partial(_contents, own, len(runs) > 1))
    for name, run in named.items():
        first, pieces = run.first, run.pieces
        local = (kind for names, kind in _LOCAL.items() if re.fullmatch(names, first.reference))
        axes, about_axes = drawn_axes(first.reference, next(local, None))
        form, values = first.form, [piece.values for piece in pieces]
        if any(piece.segment.form != form for piece in pieces):
            form, values = "quat:wxyz", [_quaternions(piece) for piece in pieces]
        notes = [f"takes {first.body} coordinates to {first.reference}"]
        notes += list(dict.fromkeys(n for each in pieces for n in each.segment.notes))[:_MAX_NOTES]
        if first.time_system:
            notes[0] += f", timed in {first.time_system}"
        if len(pieces) > 1:
            notes.append(f"{len(pieces):,} segments are joined")
        if run.padding:
            notes.append(
                f"{run.padding:,} rows are left out, where segments overlap outside their "
                "useable times"
            )
        stamps = np.concatenate([piece.stamps for piece in pieces])
        source.add(name, stamps, np.vstack(values), form, axes, *notes, *run.notes, about_axes)


def _contents(runs: dict[str, _Run], prefixed: bool) -> Contents:
    contents = Contents("satellite")
    for track, run in runs.items():
        parts = defaultdict(list)
        for piece in run.pieces:
            for key, values in piece.segment.channels().items():
                parts[key].append((piece.stamps, values[piece.rows]))
        for (name, unit), own in parts.items():
            if any(np.isfinite(values).any() for _, values in own):
                contents.offer(f"{track}." * prefixed + name, unit, partial(_joined, own))
    return contents


def _joined(parts: list[tuple[Stamps, Floats]]) -> Samples:
    stamps, values = zip(*parts, strict=True)
    return np.concatenate(stamps), np.concatenate(values)


def _runs(segments: list[Segment]) -> list[_Run]:
    """Histories come before single attitudes, and otherwise the file's order is kept."""
    runs: list[_Run] = []
    alike: dict[object, list[_Run]] = defaultdict(list)
    for segment in segments:
        piece = _Piece(segment, *segment.finished())
        kind = segment.kind if segment.message == "APM" else None
        rivals = alike[_subject(segment), segment.message, kind]
        if not any(run.takes(piece) for run in rivals):
            if len(runs) == MAX_TRACKS:
                raise OrientvizError(f"it has over {MAX_TRACKS} tracks, which is the limit")
            runs.append(_Run([piece]))
            if rivals:
                runs[-1].notes.append("it is a track of its own, as it does not follow on in time")
            rivals.append(runs[-1])
    return sorted(runs, key=lambda run: run.first.message == "APM")


def _subject(of: Segment) -> tuple[object, ...]:
    return of.object.upper(), of.identity, of.body, of.reference, of.time_system


def _names(runs: list[_Run]) -> list[str]:
    several_objects = len({run.first.object.upper() for run in runs}) > 1
    names, seen = [], Counter[str]()
    for run in runs:
        first = run.first
        name = f"{first.object} " * several_objects + f"{first.body} in {first.reference}"
        if first.message == "APM" and seen[name]:
            name += f" {first.kind}"
        seen[name] += 1
        names.append(name.strip() + (f"/{seen[name]}" if seen[name] > 1 else ""))
    return names


def _quaternions(piece: _Piece) -> Floats:
    """NaN for a row that is no rotation."""
    wxyz, rows = np.full((len(piece.values), 4), np.nan), np.arange(len(piece.values))
    with suppress(NoSamples):
        usable = make_track("", rows, piece.values, form_named(piece.segment.form), "")
        wxyz[usable.stamps_ns] = usable.rotation.as_quaternion(order="wxyz")
    return wxyz


def _compare_parameters(runs: list[_Run]) -> None:
    """An APM can give one attitude in several ways, which should agree."""
    earlier: dict[object, tuple[_Run, Rotation]] = {}
    for run in runs:
        piece = run.pieces[0]
        if run.first.message != "APM" or np.isnan(wxyz := _quaternions(piece)[0]).any():
            continue
        rotation = Rotation.from_quaternion(wxyz, order="wxyz")
        other, its = earlier.setdefault((_subject(run.first), piece.start), (run, rotation))
        angle = (its.inverse() @ rotation).as_axis_angle(degrees=True)[1]
        if angle > _DISAGREEMENT_DEG:
            note = f"the file's {other.first.kind} and {run.first.kind} differ by {angle:.1f}°"
            run.notes.append(note)
            other.notes.append(note)
