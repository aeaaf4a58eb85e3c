"""A track's positions, thinned once so that moving the cursor costs the same in any log."""

import math
from weakref import WeakKeyDictionary

import numpy as np

from orientviz.document.modes.log.path.heading import chase_headings, seconds_per_tick
from orientviz.document.modes.log.path.passage import Passage
from orientviz.document.modes.log.path.thinning import (
    Indices,
    apart,
    corners,
    evenly,
    lengths,
    strides,
)
from orientviz.document.triples import triple
from orientviz.frames.axes import Axes
from orientviz.rotation.arrays import Floats
from orientviz.tracks.flight import Trace
from orientviz.tracks.recording.positions import in_metres
from orientviz.tracks.timeline import Timeline
from orientviz.tracks.track import Rows

FOLLOWING = ("chase", "onboard")  # the cameras that see the path from close by
_SHORTEST = 1e-3  # metres across; a position that moves less is a placeholder
_FINE_POINTS, _OUTLINE_POINTS, _MOST_GAPS = 20_000, 640, 150
_TOLERANCE = 1 / 2000  # of the path's size
_COPIES, _COPY_SPACING = 18, 1 / 7  # of the path's size
# Near the cursor, in vehicle sizes.
_DETAIL_STEP, _DETAIL_POINTS = 0.25, 160
_NEAR_COPY_SPACING, _COPIES_BEHIND, _COPIES_AHEAD = 6.0, 1, 5
_SIZE_SECONDS = 0.3  # a followed vehicle is drawn as large as the way it goes in this time


class Route:
    """It holds no reference to its timeline, so that both go when the log is closed."""

    def __init__(self, timeline: Timeline) -> None:
        position, axes = timeline.track.position, Axes.named(timeline.track.axes)
        assert position is not None
        self._known, self._has_height = _known(position, axes)
        samples = np.flatnonzero(self._known)
        self._start = np.nan_to_num(position[samples[0]])
        self._position, self._unknown = position, (axes.up != 0) & (not self._has_height)
        places = self._places(samples)
        self._size = max(float(np.ptp(each)) for each in places.T)
        self._has_height &= bool(np.ptp(places @ axes.up) > 0)  # odometry on a floor logs zero
        self._digits = 6 - math.floor(math.log10(self._size))
        steps = lengths(np.diff(places, axis=0))
        gaps = _gaps(samples, timeline.breaks, steps)
        along = np.concatenate([[0], steps.cumsum()])
        extremes = [pick(each) for each in places.T for pick in (np.argmin, np.argmax)]
        needed = np.unique([0, len(samples) - 1, *extremes, *gaps, *(gaps + 1)])
        fine = np.union1d(needed, evenly(along, _FINE_POINTS))
        self._samples, self._fine = samples[fine], places[fine].round(self._digits)
        self._gaps = fine.searchsorted(gaps)
        tolerance = _TOLERANCE * self._size
        self._outline = corners(
            self._fine, along[fine], fine.searchsorted(needed), tolerance, _OUTLINE_POINTS
        )
        self._whole = self._with_gaps(self._outline)
        self._copies = self._posed(timeline, apart(self._fine, _COPY_SPACING * self._size, _COPIES))
        self._vehicle_size = self._size_for_speed(timeline)
        self._close_up: tuple[Trace, Indices, Indices] | None = None

    def _places(self, samples: Indices) -> Floats:
        places = self._position[samples] - self._start
        places[:, self._unknown] = 0
        return np.asarray(places)

    def _size_for_speed(self, timeline: Timeline) -> float:
        """Few logs give a size. This one lets the eye follow the motion, and see the ground."""
        seconds = timeline.clock[self._samples] * seconds_per_tick(timeline)
        # By distance and not by time, so that a long wait on the ground counts for nothing.
        marks = strides(self._fine, self._size / 100)
        speeds = lengths(np.diff(self._fine[marks], axis=0)) / np.maximum(
            np.diff(seconds[marks]), 1e-9
        )
        size = min(max(_SIZE_SECONDS * np.median(speeds), self._size / 5000), self._size / 25)
        return float(f"{size:.3g}")

    def _with_gaps(self, chosen: Indices) -> tuple[Floats, Floats]:
        """The cursor's position at each of these fine points, and the points."""
        after = chosen.searchsorted(self._gaps) + 1
        positions = self._samples[chosen].astype(float)
        return (
            np.insert(positions, after, positions[after - 1] + 0.5),
            np.insert(self._fine[chosen], after, np.nan, axis=0),
        )

    def _posed(self, timeline: Timeline, chosen: Indices) -> tuple[Indices, Floats]:
        samples = self._samples[chosen]
        wxyz = timeline.track.rotation[samples].as_quaternion(order="wxyz")
        return samples, np.hstack([self._fine[chosen], wxyz.round(5)])

    def passage_at(self, timeline: Timeline, position: float, camera: str) -> Passage:
        before, after = int(position), math.ceil(position)
        located = bool(self._known[before] and self._known[after] and not timeline.in_gap(position))
        nearest = max(int(self._samples.searchsorted(before, "right")) - 1, 0)
        here = self._fine[nearest]
        if located:
            first, second = self._places(np.array([before, after]))
            here = (first + (position - before) * (second - first)).round(self._digits)
        (positions, points), (samples, copies), heading = self._whole, self._copies, 0.0
        if camera in FOLLOWING:
            headings, detail, marks = self._seen_close_up(timeline)
            near = _around(detail, nearest, _DETAIL_POINTS // 4, _DETAIL_POINTS)
            positions, points = self._with_gaps(np.union1d(self._outline, near))
            near = _around(marks, nearest, _COPIES_BEHIND, _COPIES_AHEAD)
            samples, copies = self._posed(timeline, near)
            heading = math.remainder(float(headings.at(timeline.clock_at(position))), math.tau)
        return Passage(
            points,
            int(positions.searchsorted(position, "right")),
            triple(here),
            located,
            self._has_height,
            in_metres(timeline.track),
            copies,
            int(samples.searchsorted(position, "right")),
            round(math.degrees(heading), 3),
            self._vehicle_size,
        )

    def _seen_close_up(self, timeline: Timeline) -> tuple[Trace, Indices, Indices]:
        if self._close_up is None:
            self._close_up = (
                chase_headings(timeline, Axes.named(timeline.track.axes)),
                strides(self._fine, _DETAIL_STEP * self._vehicle_size),
                strides(self._fine, _NEAR_COPY_SPACING * self._vehicle_size),
            )
        return self._close_up


def _around(chosen: Indices, index: int, behind: int, ahead: int) -> Indices:
    middle = int(chosen.searchsorted(index, "right"))
    return chosen[max(middle - behind, 0) : middle + ahead]


def _known(position: Floats, axes: Axes) -> tuple[Rows, bool]:
    """The samples that have a place, and whether that includes a height."""
    finite = np.isfinite(position).T
    level = np.logical_and.reduce(finite[axes.up == 0])
    whole = level & finite[np.abs(axes.up).argmax()]
    has_height = bool(2 * np.count_nonzero(whole) > np.count_nonzero(level))
    return (whole if has_height else level), has_height


def _gaps(samples: Indices, breaks: Indices, steps: Floats) -> Indices:
    """Which of the steps between these samples are not drawn. Of very many, the widest."""
    gaps = np.flatnonzero((np.diff(samples) > 1) | np.isin(samples[:-1], breaks))
    return np.sort(gaps[np.argsort(-steps[gaps])[:_MOST_GAPS]])


_MOVES: WeakKeyDictionary[Timeline, bool] = WeakKeyDictionary()
_ROUTES: WeakKeyDictionary[Timeline, Route] = WeakKeyDictionary()


def has_path(timeline: Timeline) -> bool:
    """Whether the track has a level position that changes. A height alone makes no path."""
    if timeline not in _MOVES:
        _MOVES[timeline] = False
        if (position := timeline.track.position) is not None:
            axes = Axes.named(timeline.track.axes)
            known, _ = _known(position, axes)
            _MOVES[timeline] = bool(known.any()) and any(
                np.ptp(position[known, at]) > _SHORTEST for at in np.flatnonzero(axes.up == 0)
            )
    return _MOVES[timeline]


def passage_at(timeline: Timeline, position: float, camera: str) -> Passage | None:
    if not has_path(timeline):
        return None
    if timeline not in _ROUTES:
        _ROUTES[timeline] = Route(timeline)
    return _ROUTES[timeline].passage_at(timeline, position, camera)
