"""One stream of attitudes."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from orientviz.errors import OrientvizError
from orientviz.notation import families
from orientviz.notation.forms import Form, form_named
from orientviz.rotation import Rotation, matrix
from orientviz.rotation.arrays import Floats
from orientviz.rotation.value import concatenated

MAX_SAMPLES = 20_000_000
_CHUNK = 1 << 16
_FARTHEST = 1e13  # metres: beyond the planets, a position is damage
NO_TIME = np.iinfo(np.int64).min  # the stamp of a row whose time cannot be read
Stamps = NDArray[np.int64]
Rows = NDArray[np.bool_]  # one flag for each row

# What a log may mark as the cause of the step into a sample. Each is also a kind of finding.
RESET, VIEW_CHANGE = "estimator-reset", "view-change"


class NoSamples(OrientvizError):
    pass


@dataclass(frozen=True, eq=False)
class Track:
    """The usable samples of one attitude in a log, in file order.

    `stamps_ns` is each sample's own clock in nanoseconds, or None if the file has no time. `form`
    is how the file wrote the numbers, and `axes` the world/body axes they are taken to be in.
    `skipped` counts unusable rows, and `notes` say how it was read and what was assumed.

    `position` is (count, 3) in the world axes, or None if the log has none. It is in metres where
    the log has a unit, and NaN in each coordinate that is unknown at that sample.
    """

    name: str
    rotation: Rotation
    stamps_ns: Stamps | None
    form: str
    axes: str
    skipped: int = 0
    notes: tuple[str, ...] = ()
    _defects: Floats | None = field(default=None, repr=False)
    _angles: Floats | None = field(default=None, repr=False)
    _marks: Mapping[str, NDArray[np.intp]] = field(default_factory=dict, repr=False)
    _usable: Rows | None = field(default=None, repr=False)  # of a file with no time
    position: Floats | None = field(default=None, repr=False)

    def __len__(self) -> int:
        return len(self.rotation)

    @cached_property
    def time(self) -> Floats:
        """Seconds since the first sample; with no time in the file, the sample's number."""
        if self.stamps_ns is None:
            return np.arange(len(self), dtype=float)
        return np.asarray((self.stamps_ns - self.stamps_ns[0]) / 1e9)


def defects_of(track: Track) -> Floats | None:
    """How far each sample was from unit length or orthonormal, if any was noticeably."""
    return track._defects


def marks_of(track: Track, kind: str) -> NDArray[np.intp]:
    """The samples that follow a marked step. Where its moment is unsure, a run of them does."""
    return track._marks.get(kind, np.empty(0, dtype=np.intp))


def part_of(track: Track, first: int, stop: int) -> Track:
    rows = slice(first, stop)
    stamps, defects, angles, position = (
        None if each is None else each[rows]
        for each in (track.stamps_ns, track._defects, track._angles, track.position)
    )
    marks = {kind: at[(first < at) & (at < stop)] - first for kind, at in track._marks.items()}
    arrays: dict[str, Any] = {
        "stamps_ns": stamps,
        "_defects": defects,
        "_angles": angles,
        "position": position,
    }
    return replace(track, rotation=track.rotation[rows], _marks=marks, _usable=None, **arrays)


def rows_of(track: Track) -> NDArray[np.intp]:
    """Each sample's row, in a file with no time."""
    return np.arange(len(track)) if track._usable is None else np.flatnonzero(track._usable)


def numbers_of(track: Track, index: NDArray[np.intp]) -> Floats:
    """As the file has them. Angles are kept, since a wrong unit or sequence would wrap them."""
    if track._angles is not None:
        return np.asarray(track._angles[index])
    return form_named(track.form).write(track.rotation[index])


def check_count(count: float) -> None:
    if count > MAX_SAMPLES:
        raise OrientvizError(
            f"it holds about {count / 1e6:.0f} million samples, over the limit of "
            f"{MAX_SAMPLES // 10**6} million: split it, or export it at a lower rate"
        )


def make_track(
    name: str,
    stamps: Stamps | None,
    values: Floats,
    form: Form,
    axes: str,
    notes: tuple[str, ...] = (),
    *,
    marks: Mapping[str, Rows] | None = None,
    unusable: Mapping[str, Rows] | None = None,
    position: Floats | None = None,
) -> Track:
    """From rows (count, size) as they stand in the file.

    `marks` flags, by kind, the rows that follow a marked step. `unusable` flags, by cause, rows
    that only the reader knows to hold no attitude. `position` has a row for each of `values`.
    """
    check_count(len(values))
    defects, causes = _judged(values, form)
    causes.update(unusable or {})
    if stamps is not None:
        causes["no readable time"] = stamps == NO_TIME
    usable, counts = np.ones(len(values), dtype=bool), []
    for cause, bad in causes.items():
        if count := np.count_nonzero(bad & usable):
            counts.append(f"{count:,} with {cause}")
            usable &= ~bad
    if not usable.any():
        raise NoSamples(f"{name} has no usable sample ({', '.join(counts) or 'no rows'})")
    skipped = len(values) - int(np.count_nonzero(usable))
    if skipped:
        notes += (f"skipped {skipped:,} of {len(values):,} rows: {', '.join(counts)}",)
        values, stamps = values[usable], None if stamps is None else stamps[usable]
        defects = None if defects is None else defects[usable]
        position = None if position is None else position[usable]
    if position is not None:
        known = np.abs(position) < _FARTHEST
        position = (
            (position if known.all() else np.where(known, position, np.nan))
            if known.any()
            else None
        )
    if defects is not None and defects.max() < 1e-4:
        defects = None
    angles = values if form.family.angles else None
    # The mark of a skipped row passes to the next sample.
    marked = {
        kind: np.flatnonzero(np.diff(np.cumsum(rows)[usable])) + 1
        for kind, rows in (marks or {}).items()
    }
    public = name, _rotations(values, form), stamps, form.name, axes, skipped, notes
    rows = usable if skipped and stamps is None else None
    return Track(*public, defects, angles, marked, rows, position)


def _rotations(values: Floats, form: Form) -> Rotation:
    """In chunks, so that a long log is not copied whole at each step."""
    return concatenated(
        len(values), (form.read(values[at : at + _CHUNK]) for at in range(0, len(values), _CHUNK))
    )


def _judged(values: Floats, form: Form) -> tuple[Floats | None, dict[str, Rows]]:
    with np.errstate(all="ignore"):
        squares = np.einsum("ij,ij->i", values, values)
        causes = {"an empty cell, text, NaN or infinity": ~np.isfinite(squares)}
        if form.family is families.QUATERNION:
            causes["a zero quaternion"] = squares < 1e-24
            return np.abs(np.sqrt(squares) - 1), causes
        if form.family is families.MATRIX:
            determinant, error = matrix.defects(form.standard(values).T)
            causes["a reflection"] = determinant < 0
            causes["a matrix that is not orthogonal"] = error > matrix.ROUNDING_LIMIT
            return error, causes
    if form.family is families.AXIS_ANGLE:
        causes["a zero axis"] = ~values[:, :3].any(axis=1) & (values[:, 3] != 0)
    return None, causes
