"""From fixes and heights as logs have them, to a position for each sample of a track."""

import numpy as np

from orientviz.frames import earth
from orientviz.frames.axes import Axes
from orientviz.rotation.arrays import Floats
from orientviz.tracks.track import NO_TIME, Stamps, Track

UNITLESS = "in the file's own unit"  # how a track's notes say that its position is not in metres
_LEAST_REACH_NS, _REACH_STEPS = 10**9, 5


def north_and_east(latitude: Floats, longitude: Floats) -> Floats:
    """(count, 2): metres from the first fix, in its level plane. NaN where there is no fix.

    Both are in degrees. Receivers write zero for both until they have one.
    """
    fixed = (np.abs(latitude) <= 90) & (np.abs(longitude) <= 360)
    fixed &= (latitude != 0) | (longitude != 0)
    result = np.full((len(fixed), 2), np.nan)
    if fixed.any():
        latitude, longitude = latitude[fixed], longitude[fixed]
        lat, lon = np.radians(latitude, dtype=float), np.radians(longitude, dtype=float)
        normal = earth.A**2 / np.hypot(earth.A * np.cos(lat), earth.B * np.sin(lat))
        across, along = normal * np.cos(lat), normal * (earth.B / earth.A) ** 2 * np.sin(lat)
        points = np.column_stack([across * np.cos(lon), across * np.sin(lon), along])
        level = earth.orientation("ned", float(latitude[0]), float(longitude[0])).as_matrix()
        result[fixed] = (points - points[0]) @ level[:, :2]
    return result


def in_world(axes: Axes, north: Floats, east: Floats, height: Floats) -> Floats:
    """(count, 3) in the world axes of `axes`. A NaN stays in its own coordinate."""
    physical = (north, -east, height)
    basis = axes.world_basis
    return np.column_stack(
        [basis[row, at] * physical[row] for at, row in enumerate(np.abs(basis).argmax(axis=0))]
    )


def in_metres(track: Track) -> bool:
    return not any(UNITLESS in note for note in track.notes)


def heights(position: Floats, axes: Axes) -> Floats:
    vertical = int(np.abs(axes.up).argmax())
    return np.asarray(position[:, vertical] * axes.up[vertical])


def resampled(stamps: Stamps, values: Floats, wanted: Stamps) -> Floats:
    """One column at other stamps. It is NaN far from any finite value, as across a long gap."""
    known = np.isfinite(values) & (stamps != NO_TIME)
    if not known.any():
        return np.full(len(wanted), np.nan)
    stamps, values = stamps[known], values[known]
    if (stamps[1:] < stamps[:-1]).any():
        order = np.argsort(stamps, kind="stable")
        stamps, values = stamps[order], values[order]
    times, at = (stamps - stamps[0]).astype(float), wanted.astype(float) - float(stamps[0])
    steps = np.diff(times)
    usual = float(np.median(steps[:: len(steps) // 1000 + 1])) if len(steps) else 0.0
    reach = max(_LEAST_REACH_NS, _REACH_STEPS * usual)
    result: Floats = np.interp(at, times, values)
    gaps = np.flatnonzero(steps > 2 * reach)
    edges = np.column_stack([times[gaps] + reach, times[gaps + 1] - reach]).ravel()
    # Between an even edge and the next, there is a value within reach.
    result[np.r_[-reach, edges, times[-1] + reach].searchsorted(at) % 2 == 0] = np.nan
    return result
