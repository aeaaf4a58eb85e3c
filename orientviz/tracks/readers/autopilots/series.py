"""An attitude as an autopilot logged it, before it becomes a track."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace

import numpy as np
from numpy.typing import NDArray

from orientviz.notation.forms import form_named
from orientviz.rotation import Rotation
from orientviz.rotation.arrays import Floats
from orientviz.tracks.source import Progress, Source
from orientviz.tracks.track import NO_TIME, Rows, Stamps, Track, make_track

AXES = "ned/frd"
QUATERNION, RADIANS, DEGREES = "px4:quat", "px4:rpy", "ardupilot:rpy"
Columns = Mapping[str, np.ndarray]
Keys = NDArray[np.int64]  # times or places in the file, by which rows are put beside others

# These formats have no checksum, and most damaged floats are far too large.
_LARGEST = {RADIANS: 200 * np.pi, DEGREES: 36_000.0}
_LARGEST_COMPONENT = 2.0


@dataclass(frozen=True, eq=False)
class Series:
    """Rows of w x y z, or of roll, pitch and yaw. The last three are `make_track`'s."""

    stamps: Stamps | None
    values: Floats
    form: str
    notes: tuple[str, ...] = ()
    axes: str = AXES
    marks: Mapping[str, Rows] = field(default_factory=dict)
    unusable: Mapping[str, Rows] = field(default_factory=dict)
    locate: Callable[[Stamps], Floats | None] | None = None  # the position at each stamp

    def __len__(self) -> int:
        return len(self.values)

    def noting(self, *notes: str) -> "Series":
        return replace(self, notes=(*self.notes, *notes))

    def marking(self, kind: str, rows: Rows) -> "Series":
        return replace(self, marks={**self.marks, kind: rows}) if rows.any() else self

    @property
    def sound(self) -> Rows:
        """The rows that are an attitude."""
        sizes = np.abs(self.values).max(axis=1)
        least = 0.25 * (self.values.shape[1] == 4)
        return np.asarray((sizes >= least) & (sizes <= self._largest))

    @property
    def usable(self) -> Rows:
        """The rows that its track will hold, time aside."""
        return np.asarray(self.sound & ~np.any([*self.unusable.values()], axis=0))

    @property
    def rotation(self) -> Rotation:
        """One for each row: the identity where the row is not sound."""
        form = form_named(self.form)
        identity = form.write(Rotation.identity())
        return form.read(np.where(self.sound[:, None], self.values, identity))

    def with_rotations(self, rows: Rows, rotations: Rotation) -> "Series":
        """As quaternions, with `rows` taken from `rotations`, which has one for every row."""
        own = self.values
        if own.shape[1] != 4:
            own = np.where(self.sound[:, None], self.rotation.as_quaternion(order="wxyz"), np.nan)
        values = np.where(rows[:, None], rotations.as_quaternion(order="wxyz"), own)
        return replace(self, values=values, form=QUATERNION)

    def offer(self, source: Source, name: str) -> None:
        def load(_progress: Progress) -> Track:
            impossible = np.abs(self.values).max(axis=1) > self._largest
            return make_track(
                name,
                self.stamps,
                self.values,
                form_named(self.form),
                self.axes,
                self.notes,
                marks=self.marks,
                unusable={**self.unusable, "an impossible value": impossible},
                position=self.locate(self.stamps)
                if self.locate and self.stamps is not None
                else None,
            )

        source.loaders[name] = load

    @property
    def _largest(self) -> float:
        return _LARGEST.get(self.form, _LARGEST_COMPONENT)


def picked(columns: Columns, names: tuple[str, ...]) -> Floats | None:
    """The columns side by side, or None unless each is there and holds one number a row."""
    found = [columns[name] for name in names if name in columns]
    if len(found) < len(names) or any(c.ndim != 1 or c.dtype.kind not in "iuf" for c in found):
        return None
    return np.stack(found, axis=1, dtype=float)


def stamps_from(ticks: np.ndarray, nanoseconds_each: int) -> Stamps:
    readable = (ticks >= 0) & (ticks < 4 * 10**18 // nanoseconds_each)
    whole = np.where(readable, ticks, 0).astype(np.int64)
    return np.where(readable, whole * nanoseconds_each, NO_TIME)


def nearest(keys: Keys, wanted: Keys) -> tuple[NDArray[np.intp], Floats]:
    """For each wanted key, the row whose key is nearest, and how far that is."""
    order = np.argsort(keys, kind="stable")
    after = np.searchsorted(keys[order], wanted)
    both = order[np.clip([after - 1, after], 0, len(keys) - 1)]
    distances = np.abs(keys[both].astype(float) - wanted)
    return np.where(distances[0] < distances[1], *both), distances.min(axis=0)
