"""Where a flight went, by its GPS and its barometer."""

from dataclasses import replace

import numpy as np

from orientviz.rotation.arrays import Floats
from orientviz.tracks.readers.blackbox.columns import Columns
from orientviz.tracks.readers.blackbox.fields import Scales, Table, table_of
from orientviz.tracks.readers.blackbox.header import Header
from orientviz.tracks.readers.blackbox.meanings import Meanings
from orientviz.tracks.readers.blackbox.predictors import can_restore
from orientviz.tracks.recording.positions import north_and_east, resampled
from orientviz.tracks.source import Inertial
from orientviz.tracks.track import Stamps, Track

_BAROMETERS = ("BaroAlt", "baroAlt")
_FEWEST_SATELLITES, _HIGHEST, _FARTHEST = 5, 50_000.0, 1e6  # the last two in metres
_STEP_S, _SPAN_STEPS = 0.1, 10  # accelerations are compared over a second either way
_FEWEST_STEPS, _MOST_STEPS, _LEAST_AGREEMENT = 50, 100_000, 0.7
_TURNED = "its GPS path is turned {:.0f}° from north, to the heading that its accelerometer shows"
_UNTIED = "its GPS path is left out: nothing shows where north is in the estimate's axes"


def fields_in(header: Header) -> list[str]:
    return [name for name in _BAROMETERS if name in header.names and can_restore(header, name)]


@np.errstate(all="ignore")
def placed(
    track: Track,
    header: Header,
    meanings: Meanings,
    columns: Columns,
    estimated_from: Inertial | None = None,
) -> Track:
    """In ned axes, from the first fix and the first height."""
    assert track.stamps_ns is not None
    gps, scales = table_of("G", header, columns.others), Scales(header, meanings)
    level, notes = _level(gps, track.stamps_ns), track.notes
    if estimated_from and np.isfinite(level).any():
        turn = _turn_to(track, estimated_from, level)
        level = level * (turn or complex(np.nan, np.nan))
        notes += (_TURNED.format(np.angle(turn, deg=True)) if turn else _UNTIED,)
    stamps, height = _height(columns, gps, scales)
    position = np.column_stack(
        [level.real, level.imag, -resampled(stamps, height, track.stamps_ns)]
    )
    return replace(track, position=position if np.isfinite(position).any() else None, notes=notes)


def _with_a_fix(gps: Table, name: str) -> Floats:
    unknown = np.full(len(gps.microseconds), np.nan)
    fixed = gps.counts.get("GPS_numSat", unknown) >= _FEWEST_SATELLITES
    fixed &= gps.counts.get("GPS_fixType", unknown) != 0
    return np.where(fixed, gps.counts.get(name, unknown), np.nan)


def _level(gps: Table, wanted: Stamps) -> np.ndarray:
    """North + i east."""
    metres = north_and_east(*(_with_a_fix(gps, f"GPS_coord[{at}]") / 1e7 for at in range(2)))
    metres[np.hypot(*metres.T) > _FARTHEST] = np.nan
    north, east = (resampled(1000 * gps.microseconds, each, wanted) for each in metres.T)
    return np.asarray(north + 1j * east)


def _height(columns: Columns, gps: Table, scales: Scales) -> tuple[Stamps, Floats]:
    microseconds, metres = gps.microseconds, _with_a_fix(gps, "GPS_altitude")
    scale = scales.of("GPS_altitude")
    metres *= scale.each if scale.unit else np.nan
    for name in _BAROMETERS:
        if name in columns.values and np.ptp(columns.values[name]):
            microseconds = columns.microseconds
            metres = columns.values[name].astype(float) * scales.of(name).each
    metres[np.abs(metres) > _HIGHEST] = np.nan
    return 1000 * microseconds, metres - next(iter(metres[np.isfinite(metres)]), 0.0)


def _turn_to(track: Track, inertial: Inertial, level: np.ndarray) -> complex | None:
    """The turn from true north and east to an estimate's, whose heading starts anywhere.

    It is the one that lays the path's accelerations on those that the accelerometer felt.
    """
    assert track.stamps_ns is not None
    steps = int(track.time[-1] / _STEP_S)
    if inertial.accel is None or not _FEWEST_STEPS < steps < _MOST_STEPS:
        return None
    rows = np.minimum(inertial.stamps.searchsorted(track.stamps_ns), len(inertial.stamps) - 1)
    force = track.rotation.apply(np.nan_to_num(inertial.accel[rows]))
    lasting = np.diff(track.time, prepend=0)
    travelled = np.cumsum(np.cumsum((force[:, 0] + 1j * force[:, 1]) * lasting) * lasting)
    grid, n = np.arange(steps) * _STEP_S, _SPAN_STEPS
    felt, seen = (
        path[2 * n :] - 2 * path[n:-n] + path[: -2 * n]
        for path in (np.interp(grid, track.time, each) for each in (travelled, level))
    )
    felt, seen = felt[np.isfinite(seen)], seen[np.isfinite(seen)]
    fit = complex(np.vdot(seen, felt))
    agrees = abs(fit) > _LEAST_AGREEMENT * np.linalg.norm(felt) * np.linalg.norm(seen)
    return fit / abs(fit) if agrees and len(seen) >= _FEWEST_STEPS - 2 * n else None
