"""What a telemetry log holds beside a vehicle's attitudes: events, its kind and its position."""

from collections.abc import Iterator, Mapping
from functools import partial

import numpy as np
from pymavlink.dialects.v20 import ardupilotmega as dialect

from orientviz.tracks.readers.autopilots import airframes, modes
from orientviz.tracks.readers.autopilots.airframes import MAV_TYPES
from orientviz.tracks.readers.autopilots.locations import Locator, Readings, from_first, lacks_home
from orientviz.tracks.readers.tlog import channels
from orientviz.tracks.readers.tlog.clock import Clock
from orientviz.tracks.readers.tlog.packets import Address
from orientviz.tracks.readers.tlog.senders import NAVIGATION, Sender
from orientviz.tracks.recording.contents import ERROR, MESSAGE, Contents, RateLoop, Stamped
from orientviz.tracks.recording.positions import north_and_east

_ON_THE_SURFACE = ("rover", "boat")
_CAMERA_COMPONENTS = {*range(100, 106), 154, *range(171, 176)}  # and gimbals
_FLOWN, _TARGET = ("ATTITUDE", "ATTITUDE_QUATERNION"), "ATTITUDE_TARGET"
_ON_GROUND, _FIX_3D = 1, 3
# Until late 2015 ArduPilot counted severity upwards, from 1 for its chatter to 5.
_ERRORS, _OLD_ERRORS, _OLD_LOWEST, _OLD_HIGHEST = range(4), (3, 4), 1, 5
_OLD_ROUTINE = ("ARMING MOTORS", "DISARMING MOTORS")

Tracks = Mapping[str, tuple[Address, str]]  # the sender and message of each


@np.errstate(all="ignore")
def contents_of(
    address: Address, senders: Mapping[Address, Sender], tracks: Tracks, clock: Clock
) -> Contents:
    """Of the vehicle at `address`. `tracks` are those with a usable sample."""
    main, contents = senders[address], Contents()
    order = sorted(senders, key=lambda each: (each != address, each[0] != address[0], each))
    channels.offer(contents, {each: senders[each].streams for each in order}, clock)
    firmware = _add_airframe(contents, main)
    events = [*_states(main, firmware, clock)]
    for each in order:
        events += _texts(senders[each], clock) if each[0] == address[0] else ()
    contents.events = modes.in_order(events)
    for name, (sender, _) in tracks.items():
        if sender != address and _is_camera(sender, senders[sender]):
            contents.bodies[name] = "camera"
    own = {message: name for name, (sender, message) in tracks.items() if sender == address}
    flown = [own[each] for each in _FLOWN if each in own]
    contents.estimates = [*flown[:1], *(own[each] for each in ("AHRS2", "AHRS3") if each in own)]
    # A VTOL plane of ArduPilot's sends a target only while it hovers.
    demands = (NAVIGATION, _TARGET) if firmware == "Plane" else (_TARGET, NAVIGATION)
    demand = next((own[each] for each in demands if each in own), None)
    if demand and contents.vehicle not in _ON_THE_SURFACE:
        contents.setpoints = dict.fromkeys(flown, demand)
    contents.unheld_modes = modes.unheld(firmware, main.parameters, contents.vehicle)
    if firmware == modes.PX4 and main.streams.keys() >= {_TARGET, "ATTITUDE"}:
        contents.rate_loops = [
            RateLoop(axis, f"{_TARGET}.body_{axis}_rate", f"ATTITUDE.{axis}speed")
            for axis in ("roll", "pitch", "yaw")
        ]
    return contents


def _is_camera(address: Address, sender: Sender) -> bool:
    return address[1] in _CAMERA_COMPONENTS or MAV_TYPES.get(sender.vehicle, (None,))[0] == "camera"


def _add_airframe(contents: Contents, sender: Sender) -> str | None:
    """Gives the firmware."""
    contents.vehicle, by_type = MAV_TYPES.get(sender.vehicle, (None, None))
    if not sender.is_ardupilot:
        return modes.PX4 if sender.autopilot == dialect.MAV_AUTOPILOT_PX4 else None
    parameters = sender.parameters
    firmware = airframes.firmware_of(sender.texts, parameters)[0] or by_type
    frame = airframes.frame_of(firmware, parameters, sender.texts)
    if firmware == "Copter" and frame.motors is None:
        frames = (each for each in airframes.FRAMES.values() if each.vehicle == contents.vehicle)
        frame = frame if contents.vehicle == "multicopter" else next(frames, frame)
    # A VTOL plane calls itself a plane, unless it is set to pass for a copter.
    if firmware == "Plane" and (parameters.get("Q_ENABLE") or by_type == "Copter"):
        contents.vehicle = "VTOL plane"
    contents.vehicle = contents.vehicle or airframes.vehicle_of(firmware, parameters, frame)
    names = {at: f"SERVO_OUTPUT_RAW.servo{at}_raw" for at in range(1, 17)}
    outputs = {at: name for at, name in names.items() if name in contents.channels}
    contents.motors = airframes.motors_of(firmware, parameters, frame, outputs)
    return firmware


def _states(sender: Sender, firmware: str | None, clock: Clock) -> Iterator[modes.Placed]:
    if beats := sender.streams.get("HEARTBEAT"):
        flags, places, stamps = beats.field("base_mode"), beats.places, clock.stamps(beats)
        told = flags & dialect.MAV_MODE_FLAG_CUSTOM_MODE_ENABLED != 0
        numbers, name = beats.field("custom_mode")[told], partial(modes.mode_name, firmware)
        yield from modes.switches(places[told], stamps[told], numbers, name)
        yield from modes.arming(places, stamps, flags & dialect.MAV_MODE_FLAG_SAFETY_ARMED != 0)
    if states := sender.streams.get("EXTENDED_SYS_STATE"):
        landed = states.field("landed_state")
        told, stamps = landed != 0, clock.stamps(states)
        yield from modes.flying(states.places[told], stamps[told], landed[told] != _ON_GROUND)


def _texts(sender: Sender, clock: Clock) -> list[modes.Placed]:
    """A long text comes in chunks that share a number."""
    if not (stream := sender.streams.get("STATUSTEXT")):
        return []
    fields = stream.numbers("severity", "id", "chunk_seq").tolist()
    rows = list(
        zip(
            stream.places.tolist(), clock.stamps(stream).tolist(), sender.texts, fields, strict=True
        )
    )
    severities = stream.field("severity")
    old = sender.is_ardupilot and stream.is_version_1 and severities.max() <= _OLD_HIGHEST
    old = old and _OLD_LOWEST in severities
    found, begun = list[modes.Placed](), dict[float, int]()
    for place, stamp, text, (severity, number, chunk) in rows:
        if number and chunk and number in begun:
            start, event = found[begun[number]]
            found[begun[number]] = start, event._replace(text=event.text + text)
        elif text.strip():
            bad = severity in (_OLD_ERRORS if old else _ERRORS) and text not in _OLD_ROUTINE
            begun[number] = len(found)
            found.append((place, Stamped(stamp, ERROR if bad else MESSAGE, text)))
    return found


def locator_of(sender: Sender, clock: Clock) -> Locator:
    return Locator(partial(_levels, sender, clock), partial(_heights, sender, clock))


def _readings(sender: Sender, clock: Clock, name: str, *fields: str) -> Iterator[Readings]:
    """If it sent the message, and they are not all zero."""
    if (stream := sender.streams.get(name)) and np.nan_to_num(
        values := stream.numbers(*fields)
    ).any():
        if "fix_type" in stream:
            values[stream.field("fix_type") < _FIX_3D] = np.nan
        yield Readings(clock.stamps(stream), stream.places, values)


def _levels(sender: Sender, clock: Clock) -> Iterator[Readings]:
    def fixes(name: str) -> Iterator[Readings]:
        for found in _readings(sender, clock, name, "lat", "lon"):
            yield found._replace(values=north_and_east(*found.values.T / 1e7))

    yield from fixes("GLOBAL_POSITION_INT")
    for found in _readings(sender, clock, "LOCAL_POSITION_NED", "x", "y"):
        yield found._replace(values=from_first(found.values))
    yield from fixes("GPS_RAW_INT")


def _heights(sender: Sender, clock: Clock) -> Iterator[Readings]:
    for found in _readings(sender, clock, "GLOBAL_POSITION_INT", "relative_alt", "alt"):
        above_home, above_sea = found.values.T / 1000
        if above_home.any() and not lacks_home(above_home, above_sea):
            yield found._replace(values=above_home[:, None])
    for found in _readings(sender, clock, "LOCAL_POSITION_NED", "z"):
        yield found._replace(values=-found.values)
    for name, metres in (("VFR_HUD", 1), ("GPS_RAW_INT", 1e-3)):  # above the sea
        for found in _readings(sender, clock, name, "alt"):
            yield found._replace(values=metres * from_first(found.values))
