"""Where each of a ULog's tracks is. Local positions are north, east and down, as attitudes are."""

from collections.abc import Mapping

import numpy as np

from orientviz.rotation.arrays import Floats
from orientviz.tracks.readers.autopilots.series import Columns, picked, stamps_from
from orientviz.tracks.recording.positions import resampled
from orientviz.tracks.track import Stamps

VEHICLE = "vehicle_local_position"
# Where to look, best first. A track that is not listed has a position of its own, or none.
_TOPICS = {
    "vehicle_attitude": (VEHICLE,),
    "vehicle_attitude_setpoint": (VEHICLE,),
    "control_state": (VEHICLE,),
    "estimator_attitude": ("estimator_local_position{instance}", VEHICLE),
    "external_ins_attitude": ("external_ins_local_position", VEHICLE),
    "vehicle_attitude_groundtruth": ("vehicle_local_position_groundtruth",),
    "vehicle_vision_attitude": ("vehicle_vision_position",),
}
_XYZ, _POSITION = ("x", "y", "z"), tuple(f"position[{at}]" for at in range(3))
_FASTEST = 1000.0  # m/s


@np.errstate(all="ignore")
def of_track(tables: Mapping[str, Columns], track: str, stamps: Stamps) -> Floats | None:
    topic, slash, instance = track.partition("/")
    if topic not in _TOPICS:
        own = picked(tables[track], _POSITION)
        return picked(tables[track], _XYZ) if own is None else own
    names = (each.format(instance=slash + instance) for each in _TOPICS[topic])
    if (table := next((tables[name] for name in names if name in tables), None)) is None:
        return None
    return local(stamps_from(table["timestamp"], 1000), table, stamps)


def local(own: Stamps, table: Columns, wanted: Stamps) -> Floats | None:
    """From a VehicleLocalPosition whose rows are at `own`."""
    if not all(axis in table for axis in _XYZ):
        return None
    return np.column_stack([resampled(own, _steady(own, table, axis), wanted) for axis in _XYZ])


def _steady(stamps: Stamps, table: Columns, axis: str) -> Floats:
    """NaN where it is not valid, and without the steps by which the estimator reset it.

    A reset's size is taken from the step, since the logged delta is only that of the latest of
    several. One that ends a span with no valid position is kept: it makes up for the drift.
    """
    group, values = "z" if axis == "z" else "xy", table[axis].astype(float)
    if f"{group}_valid" in table:
        values[table[f"{group}_valid"] == 0] = np.nan
    if (counter := table.get(f"{group}_reset_counter")) is None:
        return values
    rows = np.flatnonzero(counter[1:] != counter[:-1]) + 1
    speed = table[f"v{axis}"][rows].astype(float) if f"v{axis}" in table else np.zeros(len(rows))
    moved = np.where(np.abs(speed) < _FASTEST, speed, 0) * (stamps[rows] - stamps[rows - 1]) / 1e9
    steps = np.zeros(len(values))
    steps[rows] = values[rows] - values[rows - 1] - moved
    return np.asarray(values - np.cumsum(np.where(np.abs(steps) < 1e8, steps, 0)))
