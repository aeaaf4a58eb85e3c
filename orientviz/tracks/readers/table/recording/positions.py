"""From the columns of a place to a track's position."""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from orientviz.frames.axes import Axes
from orientviz.rotation import Rotation
from orientviz.rotation.arrays import Floats
from orientviz.tracks.readers.table.evidence.proposals import Reading
from orientviz.tracks.readers.table.loaded import Loaded
from orientviz.tracks.readers.table.recording.places import Layout, Place
from orientviz.tracks.readers.table.recording.units import METRES
from orientviz.tracks.recording.positions import in_world, north_and_east, resampled
from orientviz.tracks.track import Track

_SURVEYED = 1000
_GEOGRAPHIC = {Layout.NED: "ned", Layout.ENU: "enu", Layout.NWU: "nwu"}
_ONE_G = (1.0, 9.81, 1000.0)


class Position(NamedTuple):
    values: Floats  # for each of the body's rows
    place: Place
    note: str


def positions_of(table: Loaded, places: list[Place], body: str, axes: Axes) -> list[Position]:
    """Up to the first whose names leave no doubt."""
    found = []
    for place in places:
        values = table.cells.numbers(place.present, table.bodies[body])
        with np.errstate(all="ignore"):
            position = _position(table, place, _filled(values, table, body), axes)
        if position:
            found.append(position)
            if place.plain:
                break
    return found


def with_position(track: Track, position: Position, reading: Reading) -> Track | None:
    """`track` holds the position's values. None if they turn out to be no position."""
    values, note = track.position, position.note
    if values is None or not (position.place.plain or _behaves_as_a_position(track, values)):
        return None
    inverted = reading.form.inverse != (reading.form.base == "dcm")
    if position.place.layout is Layout.TRANSLATION and inverted:
        known = np.isfinite(values).all(axis=1, keepdims=True)
        values = np.where(known, -track.rotation.apply(np.where(known, values, 0)), np.nan)
        note += ", inverted with the rotation to give the body's own place"
    return replace(track, position=values, notes=(*track.notes, note))


def _filled(values: Floats, table: Loaded, body: str) -> Floats:
    """Where each message has rows of its own, the position is carried to the attitude's."""
    stamps = table.stamps(body)
    if stamps is None or np.isnan(values).mean() < 0.3:
        return values
    # The zeros of a receiver with no fix must not be interpolated.
    values = np.where(
        values.any(axis=1, keepdims=True) if values.shape[1] > 1 else True, values, np.nan
    )
    return np.column_stack([resampled(stamps, column, stamps) for column in values.T])


def _position(table: Loaded, place: Place, values: Floats, axes: Axes) -> Position | None:
    if not (values[:: len(values) // _SURVEYED + 1] > 0).any() and not np.nan_to_num(values).any():
        return None  # a placeholder
    listed = table.roles.listed(place.columns)
    if place.layout in (Layout.FIX, Layout.ALTITUDE):
        return _from_fixes(table, place, values, axes)
    units = [table.units.of_position(at) for at in place.present]
    if (scales := [METRES.get(unit, 1.0) for unit in units]) != [1.0] * len(units):
        values = values * scales
    if place.layout is Layout.LEVEL:
        if not axes.up[2]:
            return None
        values = np.column_stack([values, np.full(len(values), np.nan)])
    if letters := _GEOGRAPHIC.get(place.layout):
        if not axes.geographic:
            return None
        north, west, up = Axes(letters, "flu").world_basis @ np.nan_to_num(values).T
        unknown = np.isnan(values).any(axis=1, keepdims=True)
        values = np.where(unknown, np.nan, in_world(axes, north, -west, up))
    return Position(values, place, f"position from {listed}{_about(units[0])}")


def _about(unit: str) -> str:
    return f", in {unit}" if unit else ", with no unit stated"


def _from_fixes(table: Loaded, place: Place, values: Floats, axes: Axes) -> Position | None:
    level, height = np.full((len(values), 2), np.nan), np.full(len(values), np.nan)
    told, altitude = [], place.columns[-1]
    if place.layout is Layout.FIX:
        degrees = _in_degrees(table, place, values[:, :2]) if axes.geographic else None
        if degrees is None or np.isnan(level := north_and_east(*degrees.T)).all():
            return None
        told.append(f"position from {table.roles.listed(place.columns[:2])}, about the first fix")
    if altitude is not None and np.nan_to_num(values[:, -1]).any():
        unit = table.units.of(altitude)
        height = values[:, -1] * METRES.get(unit, 1.0)
        told.append(f"height from {table.roles.listed((altitude,))}{_about(unit)}")
        if place.layout is Layout.FIX and not table.places.is_from_the_start(altitude):
            height = np.where(np.isnan(level[:, 0]), np.nan, height)  # with no fix, often zero
            height = height - next(iter(height[np.isfinite(height)]), 0.0)
            told[-1] += ", above its first value"
    return Position(in_world(axes, level[:, 0], level[:, 1], height), place, "; ".join(told))


def _in_degrees(table: Loaded, place: Place, values: Floats) -> Floats | None:
    unit = table.units.of(place.present[0])
    known = values[np.isfinite(values).all(axis=1) & values.any(axis=1)]
    if not len(known) or unit not in ("°", "rad", ""):
        return None
    latitude, longitude = np.median(np.abs(known), axis=0)
    if unit == "rad":
        return np.degrees(values)
    if latitude > 90:
        whole, name = (known == known.round()).all(), table.roles.names.parsed[place.present[0]]
        scale = 1e-7 if "7" in name.words else table.units.system.fix_scale
        return values * scale if whole and scale != 1 else None
    # Radians are likelier than a flight over the Gulf of Guinea, but not certain.
    return values if unit or latitude > math.pi / 2 or longitude > math.pi else None


def _behaves_as_a_position(track: Track, values: Floats) -> bool:
    """Columns called only x, y and z may be a sensor's, or the attitude's own angles."""
    rows = np.arange(0, len(values) - 2, len(values) // _SURVEYED + 1)
    run = np.stack([values[rows + step] for step in range(3)])
    rows, run = rows[good := np.isfinite(run).all(axis=(0, 2))], run[:, good]
    if len(rows) < 5:
        return bool(np.isfinite(values).any() and not _is_one_g(values))
    now, rotation, spread = run[0], track.rotation[rows], _spread(run[0])
    if _is_one_g(now) or _spread(rotation.apply(now)) < 0.5 * spread:
        return False  # fixed in the world, as gravity and the magnetic field are
    if track.stamps_ns is not None:
        jerks = np.linalg.norm(run[0] - 2 * run[1] + run[2], axis=1)
        if np.median(jerks) > 0.5 * spread:
            return False
    turns = (rotation.inverse() @ track.rotation[rows + 1]).as_rotation_vector()
    rates = (run[0] + run[1]) / 2
    if len(rows) > 30 and abs((_centred(turns) * _centred(rates)).sum()) > 0.9:
        return False
    return not _are_angles(now, rotation)


def _spread(vectors: Floats) -> float:
    return float(np.sqrt(vectors.var(axis=0).sum()))


def _centred(vectors: Floats) -> Floats:
    """And of unit size as a whole, so that a sum of products is a correlation."""
    centred = vectors - vectors.mean(axis=0)
    return np.asarray(centred / max(float(np.linalg.norm(centred)), 1e-300))


def _is_one_g(vectors: Floats) -> bool:
    low, high = np.quantile(np.linalg.norm(np.nan_to_num(vectors), axis=1), [0.25, 0.75])
    return any(0.95 * g < low and high < 1.05 * g for g in _ONE_G)


def _are_angles(values: Floats, rotation: Rotation) -> bool:
    """Whether two of the columns each follow an Euler angle, in either unit and of either sign."""
    angles = rotation.as_euler(axes="zyx", fixed="body").T
    moving = angles[np.abs(np.exp(1j * angles).mean(axis=1)) < 0.998]
    scales = np.array([1, -1, math.radians(1), -math.radians(1)])
    gaps = values.T[:, None, None] * scales[:, None, None] - moving
    return bool((np.cos(gaps).mean(axis=-1) > 0.999).any(axis=(1, 2)).sum() > 1)
