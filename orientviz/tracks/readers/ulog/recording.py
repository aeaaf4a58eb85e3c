"""A ULog's channels and events, and what it says of its vehicle."""

import re
from collections.abc import Mapping
from functools import partial
from itertools import islice

import numpy as np

from orientviz.tracks.readers.autopilots.series import Columns, stamps_from
from orientviz.tracks.readers.ulog import airframe, status
from orientviz.tracks.readers.ulog.messages import Messages
from orientviz.tracks.readers.ulog.units import unit_of
from orientviz.tracks.recording.contents import ERROR, MESSAGE, Contents, Samples, Stamped
from orientviz.tracks.track import NO_TIME

_MOST_CHANNELS = 100_000
_BULK = re.compile(r"covariance|_fifo\b.*\[")
_ERROR_LEVEL = 3  # syslog's ERR. Lower is worse.
_ATTITUDE, _SETPOINT = "vehicle_attitude", "vehicle_attitude_setpoint"
_ESTIMATES = (_ATTITUDE, "estimator_attitude", "external_ins_attitude")
_FOLLOWING = (*_ESTIMATES, "control_state", "vehicle_attitude_groundtruth")
_CAMERAS = ("gimbal_", "camera_", "mount_")


@np.errstate(all="ignore")
def contents(messages: Messages, tables: Mapping[str, Columns], tracks: list[str]) -> Contents:
    found = Contents(airframe.vehicle(messages.settings, tables), on_board=True)
    fields = (
        (label, field)
        for label in sorted(tables)
        for field in tables[label]
        if field != "timestamp" and not _BULK.search(f"{label}.{field}")
    )
    for label, field in islice(fields, _MOST_CHANNELS):
        unit = unit_of(label.partition("/")[0], field)
        found.offer(f"{label}.{field}", unit, partial(_samples, tables[label], field))

    topics = {
        name: status.Timed(stamps_from(tables[name]["timestamp"], 1000), tables[name])
        for name in status.TOPICS & tables.keys()
    }
    events = [*status.events(topics), *_strings(messages)]
    found.events = sorted(events, key=lambda each: each.stamp)
    found.unheld_modes = status.unheld_modes(topics, found.vehicle)

    found.estimates = [name for name in tracks if name.partition("/")[0] in _ESTIMATES]
    if _SETPOINT in tracks:
        following = (name for name in tracks if name.partition("/")[0] in _FOLLOWING)
        found.setpoints = dict.fromkeys(following, _SETPOINT)
    found.bodies = {name: "camera" for name in tracks if name.startswith(_CAMERAS)}
    motors = airframe.motors(messages.settings, tables, found.vehicle)
    found.motors = [each for each in motors if each.channel in found.channels]
    found.rate_loops = [
        each for each in airframe.rate_loops(tables) if found.channels.keys() >= {*each[1:]}
    ]
    return found


def _samples(table: Columns, field: str) -> Samples:
    """A stamp of 0 is that of a message whose sender set none, unless the log begins there."""
    stamps = stamps_from(table["timestamp"], 1000)
    if 0 < np.count_nonzero(stamps) < len(stamps) and stamps[stamps != 0][0] > 10**9:
        stamps[stamps == 0] = NO_TIME
    return stamps, table[field]


def _strings(messages: Messages) -> list[Stamped]:
    ticks = np.array([time for time, _, _ in messages.strings], dtype=np.uint64)
    return [
        Stamped(stamp, ERROR if level <= _ERROR_LEVEL else MESSAGE, text.strip())
        for stamp, (_, level, text) in zip(
            stamps_from(ticks, 1000).tolist(), messages.strings, strict=True
        )
    ]
