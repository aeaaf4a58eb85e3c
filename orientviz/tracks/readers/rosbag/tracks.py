"""Which streams are attitudes, and which is the vehicle's."""

import re
from collections.abc import Callable
from functools import partial

import numpy as np

from orientviz.notation.forms import form_named
from orientviz.rotation.arrays import Floats
from orientviz.tracks.inertial import builders
from orientviz.tracks.readers.rosbag.clocks import LogClock
from orientviz.tracks.readers.rosbag.frames import Mountings, axes_of
from orientviz.tracks.readers.rosbag.imus import add_gyroscope, lone_inertials, orientation_of
from orientviz.tracks.readers.rosbag.kinds import IMU, KINDS, QUATERNION
from orientviz.tracks.readers.rosbag.recording.gathering import Bag
from orientviz.tracks.readers.rosbag.streams import Stream
from orientviz.tracks.source import Inertial, Progress, Source, first_few
from orientviz.tracks.track import RESET, Track, make_track

_A_WISH = re.compile("goal|setpoint|target|command|initial|reference|desired|/cmd_")
_SECOND_BEST = re.compile("wheel|/fmu/in/")
_MAIN = re.compile(
    r"filtered|local_position|vehicle_attitude(_v\d+)?$|->/?(\w+/)?base_(link|footprint)$"
)
_WORLD = re.compile(r"(^|/)(world|map|odom|earth|utm)(_[a-z]+)?$")
_ORDER = {name: at for at, name in enumerate(KINDS)}


def add_tracks(source: Source, streams: list[Stream], bag: Bag) -> bool:
    """Returns whether any of them may be the vehicle's attitude."""
    mountings = Mountings(streams)
    attitudes: dict[Stream, Floats] = {}
    lacking = []
    for stream in streams:
        quaternions, why = (
            orientation_of(stream) if stream.kind_name == IMU else (stream.rows(QUATERNION), "")
        )
        if quaternions is not None:
            attitudes[stream] = quaternions
        elif QUATERNION[0] in stream.columns:
            why = why or "its quaternion is zero or NaN"
            lacking.append(f"{first_few([stream.name])} has no orientation: {why}")
    roles = {stream: _other_role(stream, mountings) for stream in attitudes}
    ranked = sorted(attitudes, key=lambda stream: (bool(roles[stream]), *_preference(stream)))
    main = ranked[0] if ranked and not roles[ranked[0]] else None
    timekeeper = ranked[0] if ranked else None
    if main is None:
        source.notes += lacking[:4]
        inertials = lone_inertials(streams, mountings)
        sensors = (each for name in inertials for each in streams if each.name == name)
        timekeeper = next(sensors, timekeeper)
        _add_inertial(source, inertials, beside_others=bool(ranked))
    bag.tracks, bag.clock = ranked, LogClock(timekeeper)
    notes: dict[Stream, list[str]] = {stream: [] for stream in ranked}
    for stream in ranked:
        build = partial(_track, bag, stream, attitudes[stream], mountings, notes[stream])
        source.loaders.setdefault(stream.name, build)
        if main is None:
            notes[stream].append(f"this is {roles[stream]}, and not the attitude of a vehicle")
    if main:
        axes, _ = axes_of(main, attitudes[main], mountings)
        notes[main] += filter(None, [add_gyroscope(source, main, axes, streams, mountings)])
    return main is not None


def _other_role(stream: Stream, mountings: Mountings) -> str:
    if stream.kind.is_setpoint or _A_WISH.search(stream.name):
        return "by its name a goal or a setpoint"
    is_parked = _WORLD.search(stream.world) and not _WORLD.search(stream.body)
    if "tf_static" in stream.topic or (mountings.fixed.get(stream) is not None and not is_parked):
        return "a fixed transform"
    return ""


def _preference(stream: Stream) -> tuple[object, ...]:
    name, order = stream.name, _ORDER[stream.kind_name]
    return bool(_SECOND_BEST.search(name)), order, not _MAIN.search(name), -len(stream.stamps), name


def _add_inertial(source: Source, inertials: dict[str, Inertial], *, beside_others: bool) -> None:
    if not inertials:
        return
    inertial = inertials.pop(next(iter(inertials)))
    source.other_inertials = inertials
    if not beside_others:
        source.inertial = lambda _: inertial
        return
    # These are made for a source with no tracks. Here they have to go before a mounting or a goal.
    for name, build in builders(inertial.usable()).items():
        source.loaders[name] = partial(_built, build, name)


def _built(build: Callable[[str], Track], name: str, _progress: Progress) -> Track:
    return build(name)


def _track(
    bag: Bag,
    stream: Stream,
    quaternions: Floats,
    mountings: Mountings,
    more: list[str],
    _progress: Progress,
) -> Track:
    clock, (axes, about_axes) = bag.clock.of(stream), axes_of(stream, quaternions, mountings)
    notes = (*clock.notes, about_axes, *stream.notes, *more)
    if stream.kind.is_px4:  # whose own order is w x y z
        values, form = np.roll(quaternions, 1, axis=1), "px4:quat"
    else:
        values, form = quaternions, "ros:quat"
    counter = stream.columns.get("resets")
    marks = {} if counter is None else {RESET: np.diff(counter, prepend=counter[0]) != 0}
    position = bag.position_of(stream, clock.stamps)
    return make_track(
        stream.name,
        clock.stamps,
        values,
        form_named(form),
        axes,
        notes,
        marks=marks,
        position=position,
    )
