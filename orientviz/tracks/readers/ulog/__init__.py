"""PX4 ULog. Quaternions are w x y z and take FRD to NED."""

from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np

from orientviz.errors import OrientvizError
from orientviz.tracks.readers.autopilots import placeholders, resets, tailsitters
from orientviz.tracks.readers.autopilots.series import (
    AXES,
    QUATERNION,
    RADIANS,
    Columns,
    Series,
    picked,
    stamps_from,
)
from orientviz.tracks.readers.ulog import positions, recording
from orientviz.tracks.readers.ulog.formats import Field
from orientviz.tracks.readers.ulog.messages import Messages, Topic
from orientviz.tracks.source import CUT_OFF, DAMAGED, Progress, Source, first_few
from orientviz.tracks.track import RESET

MAX_TOPICS, MAX_TOPIC_BYTES = 128, 4096  # of those that hold an attitude
_ATTITUDE, _SETPOINT = "vehicle_attitude", "vehicle_attitude_setpoint"
_BEST_FIRST = (_ATTITUDE, "estimator_attitude", "control_state", _SETPOINT)
_Q, _Q_DESIRED = (tuple(f"{name}[{at}]" for at in range(4)) for name in ("q", "q_d"))
_GYRO, _ACCEL = (
    tuple(f"{name}[{at}]" for at in range(3)) for name in ("gyro_rad", "accelerometer_m_s2")
)
_ANGLES, _DESIRED_ANGLES = ("roll", "pitch", "yaw"), ("roll_body", "pitch_body", "yaw_body")
_COUNTERS = ("quat_reset_counter", "reset_counter")
_WANTED_FIELDS = {"q", "q_d", "roll_body", "is_vtol_tailsitter"}
_SETPOINT_DELAY_NS = 100_000_000  # within which the controllers follow a reset


@np.errstate(all="ignore")
def read(path: Path, progress: Progress) -> Source:
    messages = Messages(path.read_bytes(), progress)
    logged = [topic for topic in messages.topics.values() if topic.starts]
    source = Source("PX4 ULog", holds=sorted({topic.name for topic in logged}))
    timed = [topic for topic in logged if _is_timed(topic) and "timestamp" in messages.table(topic)]
    every: dict[str, Columns] = {_label(topic): messages.table(topic) for topic in timed}
    tables = {_label(topic): every[_label(topic)] for topic in timed if _is_wanted(topic)}
    if len(tables) > MAX_TOPICS:
        raise OrientvizError(f"it has over the limit of {MAX_TOPICS} topics with an attitude")
    progress(1.0)
    for name, series in _attitudes(tables).items():
        replace(series, locate=partial(positions.of_track, every, name)).offer(source, name)
    source.rank(_preference)
    sensors = tables.get("sensor_combined", {})
    if (gyro := picked(sensors, _GYRO)) is not None:
        stamps = stamps_from(sensors["timestamp"], 1000)
        source.add_inertial(stamps, gyro, picked(sensors, _ACCEL), AXES, "sensor_combined")
    source.notes += _notes(messages)
    source.contents = partial(recording.contents, messages, every, list(source.loaders))
    return source


def _label(topic: Topic) -> str:
    return topic.name + (f"/{topic.instance}" if topic.instance else "")


def _is_timed(topic: Topic) -> bool:
    return bool(
        (layout := topic.layout)
        and layout.fields.get("timestamp") == Field("uint64_t", None)
        and layout.most <= MAX_TOPIC_BYTES
    )


def _is_wanted(topic: Topic) -> bool:
    fields = topic.layout.fields if topic.layout else {}
    return topic.name == "sensor_combined" or not _WANTED_FIELDS.isdisjoint(fields)


def _notes(messages: Messages) -> list[str]:
    lost = sorted(
        {
            topic.name
            for topic in messages.topics.values()
            if not topic.layout
            or topic.layout.most > MAX_TOPIC_BYTES
            or (messages.damaged and topic.name == _ATTITUDE and not topic.starts)
        }
    )
    notes = {
        CUT_OFF: messages.cut_off,
        DAMAGED: messages.damaged,
        f"topics left out, as damaged or over {MAX_TOPIC_BYTES:,} bytes: {first_few(lost)}": lost,
        f"dropouts that the logger recorded: {messages.dropouts:,}": messages.dropouts,
    }
    return [note for note, applies in notes.items() if applies]


def _attitudes(tables: dict[str, Columns]) -> dict[str, Series]:
    found = {name: each for name in tables if (each := _series(name, tables[name])) is not None}
    if _ATTITUDE not in found:
        return found
    attitude = found[_ATTITUDE]
    # Firmware of 2016 and 2017 counts its resets in control_state alone.
    counting = next(
        (name for name in (_ATTITUDE, "control_state") if _COUNTERS[0] in tables.get(name, ())), ""
    )
    spans = np.empty((0, 2), dtype=np.int64)
    if counting:
        stamps = stamps_from(tables[counting]["timestamp"], 1000)
        spans = resets.spans_of_changes(stamps, tables[counting][_COUNTERS[0]])
    if counting != _ATTITUDE and attitude.stamps is not None:
        found[_ATTITUDE] = attitude.marking(RESET, resets.rows_in_spans(attitude.stamps, spans))
    if (setpoint := found.get(_SETPOINT)) is not None and setpoint.stamps is not None:
        marked = resets.rows_in_spans(setpoint.stamps, spans + np.array([0, _SETPOINT_DELAY_NS]))
        setpoint = _without_placeholders(setpoint, tables[_SETPOINT], attitude)
        if np.any(tables.get("vehicle_status", {}).get("is_vtol_tailsitter", False)):
            turn = tailsitters.pitched(-90)
            rows = tailsitters.rows_in_view(setpoint, turn, [attitude], known=True)
            setpoint = tailsitters.in_body_axes(setpoint, rows, turn, "fixed-wing")
        found[_SETPOINT] = setpoint.marking(RESET, marked)
    return found


def _series(name: str, columns: Columns) -> Series | None:
    """From the first set of fields that is filled in."""
    choices = [
        (_Q, QUATERNION, "fields q[0..3], by timestamp in µs"),
        (_Q_DESIRED, QUATERNION, "fields q_d[0..3], by timestamp in µs"),
        (_DESIRED_ANGLES, RADIANS, f"fields {', '.join(_DESIRED_ANGLES)}"),
        *[(_ANGLES, RADIANS, f"fields {', '.join(_ANGLES)}")] * (name == _ATTITUDE),
    ]
    stamps = stamps_from(columns["timestamp"], 1000)
    present = [
        Series(stamps, values, form, (note,))
        for fields, form, note in choices
        if (values := picked(columns, fields)) is not None
    ]
    if not present:
        return None
    series = next((each for each in present if each.sound.any()), present[0])
    counter = next((columns[each] for each in _COUNTERS if each in columns), None)
    return series if counter is None else series.marking(RESET, resets.changes(counter))


def _without_placeholders(setpoint: Series, columns: Columns, attitude: Series) -> Series:
    """Older fixed-wing controllers set only the angles, and leave the yaw at 0."""
    if (values := picked(columns, _DESIRED_ANGLES)) is None:
        return setpoint
    angles = replace(setpoint, values=values, form=RADIANS)
    actual = placeholders.angles_at(attitude, angles)
    unset = ~setpoint.sound
    if "q_d_valid" in columns:
        unset |= columns["q_d_valid"] == 0
    no_yaw = placeholders.unheeded_zeros(values[:, 2], actual[:, 2])
    if setpoint.form == QUATERNION:  # which may be all that a multicopter's controller sets
        unset &= values.any(axis=1)
        no_yaw &= unset | (setpoint.rotation.angle_to(angles.rotation, degrees=True) < 0.1)
    why = "yaw_body is a placeholder 0"
    angles = placeholders.following(angles, placeholders.YAW, no_yaw, actual, why)
    if setpoint.form != QUATERNION:
        return angles
    if unset.any():
        angles = angles.noting(f"the angles stand in for {np.count_nonzero(unset):,} invalid q_d")
    mended = setpoint.with_rotations((unset | no_yaw) & angles.sound, angles.rotation)
    return replace(mended, notes=angles.notes)


def _preference(name: str) -> tuple[int, str]:
    topic = name.partition("/")[0]
    return (_BEST_FIRST.index(topic) if topic in _BEST_FIRST else len(_BEST_FIRST)), name
