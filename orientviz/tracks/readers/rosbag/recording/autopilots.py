"""What the topics of PX4 and of MAVROS say about the vehicle of the default track."""

import re
from collections.abc import Iterator

import numpy as np

from orientviz.tracks.readers.autopilots import modes
from orientviz.tracks.readers.rosbag.recording.topics import TopicTable
from orientviz.tracks.readers.rosbag.streams import Stream
from orientviz.tracks.readers.ulog import airframe, status
from orientviz.tracks.recording.contents import ERROR, MESSAGE, Contents, Stamped

_NAMESPACE = re.compile(r"(.*?/?(?:fmu|mavros))/")
_PX4_TYPE = re.compile(r"px4_msgs(?:_old)?/msg/(\w+?)(?:V\d+)?")
_NOT_THE_VEHICLES = re.compile(r"/in(/|$)|groundtruth|vision|visual|mocap|virtual|setpoint_")
_ESTIMATES = ("px4_msgs/msg/VehicleAttitude",)
# MAVROS has the firmware's own names for PX4's modes.
_PX4_MODES = {
    "ALTCTL": "Altitude",
    "POSCTL": "Position",
    "AUTO.LOITER": "Hold",
    "AUTO.RTL": "Return",
    "AUTO.PRECLAND": "Precision Land",
}
_ON_GROUND, _AIRBORNE = 1, (2, 3, 4)  # MAV_LANDED_STATE, whose 0 is unknown
_ERROR_SEVERITY = 3


def namespace_of(topic: str) -> str:
    found = _NAMESPACE.match(topic)
    return found[1] if found else ""


def px4_name(kind: str) -> str | None:
    """The topic of a ULog that has this type."""
    found = _PX4_TYPE.fullmatch(kind)
    return re.sub(r"(?<!^)(?=[A-Z])", "_", found[1]).lower() if found else None


def of_one_vehicle(tables: list[TopicTable], topic: str) -> list[TopicTable]:
    """Those of the autopilot that `topic` comes from, or of the only one."""
    spaces = {namespace_of(table.name) for table in tables} - {""}
    own = namespace_of(topic) or (next(iter(spaces)) if len(spaces) == 1 else "")
    return [table for table in tables if namespace_of(table.name) == own]


def px4_topics(tables: list[TopicTable]) -> dict[str, TopicTable]:
    """By their names in a ULog."""
    named = ((px4_name(table.layout.kind), table) for table in reversed(tables))
    return {n: t for n, t in named if n and not re.search("/in(/|$)|groundtruth", t.name) and t}


def add_px4(found: Contents, tables: list[TopicTable]) -> None:
    topics = px4_topics(tables)
    if not topics:
        return
    timed = {
        name: status.Timed(topics[name].stamps, topics[name])
        for name in topics.keys() & status.TOPICS
    }
    found.vehicle = airframe.vehicle({}, topics)
    found.events += status.events(timed)
    found.unheld_modes |= status.unheld_modes(timed, found.vehicle)

    def renamed(channel: str) -> str:
        topic, _, field = channel.partition(".")
        return f"{topics[topic].name}.{field}"

    found.motors = [
        each._replace(channel=renamed(each.channel)) for each in airframe.motors({}, topics, None)
    ]
    found.rate_loops = [
        each._replace(demanded=renamed(each.demanded), measured=renamed(each.measured))
        for each in airframe.rate_loops(topics)
    ]


def add_mavros(found: Contents, tables: list[TopicTable]) -> None:
    for table in tables:
        match table.layout.kind.removeprefix("mavros_msgs/msg/"):
            case "State":
                found.events += _states(table)
                found.unheld_modes |= {"Acro", "Rattitude"}
            case "ExtendedState":
                stamps, states = table.samples("landed_state")
                known = np.isin(states, (_ON_GROUND, *_AIRBORNE))
                flights = modes.flying(stamps[known], stamps[known], states[known] != _ON_GROUND)
                found.events += [event for _, event in flights]
                if table.samples("vtol_state")[1].any():
                    found.vehicle = "VTOL plane"
            case "StatusText" if "severity" in table and table.name.endswith("recv"):
                stamps, texts = table.samples("text")
                found.events += [
                    Stamped(stamp, ERROR if severity <= _ERROR_SEVERITY else MESSAGE, text_of(text))
                    for stamp, severity, text in zip(
                        stamps.tolist(), table["severity"], texts, strict=False
                    )
                ]
            case "VehicleInfo" if "type" in table:
                found.vehicle = airframe.vehicle({"MAV_TYPE": float(table["type"][0])}, {})


def _states(table: TopicTable) -> Iterator[Stamped]:
    stamps, names = table.samples("mode")
    if "armed" not in table or len(names) != len(table.stamps):
        return
    # With no link to the autopilot, MAVROS says that it is disarmed and in no mode.
    linked = table["connected"] != 0 if "connected" in table else np.ones(len(names), dtype=bool)
    stamps, names = stamps[linked], names[linked]
    known, numbers = np.unique(names, return_inverse=True)
    switches = modes.switches(stamps, stamps, numbers, lambda at: _mode(text_of(known[at])))
    yield from (event for _, event in switches if event.text)
    yield from (event for _, event in modes.arming(stamps, stamps, table["armed"][linked] != 0))


def _mode(name: str) -> str:
    known = _PX4_MODES.get(name) or modes.respelled(None, name)
    is_shouted = known == name and re.fullmatch(r"(AUTO\.)?[A-Z_]{5,}|AUTO\.LAND", name)
    return name.removeprefix("AUTO.").replace("_", " ").title() if is_shouted else known


def text_of(value: object) -> str:
    return value.decode(errors="replace") if isinstance(value, bytes) else ""


def add_roles(found: Contents, tracks: list[Stream]) -> None:
    """Which of an autopilot's tracks should follow its setpoint. The first track is the default."""
    space = namespace_of(tracks[0].topic)
    own = [
        each for each in tracks if namespace_of(each.topic) == space and (space or each.kind.is_px4)
    ]
    actual = [e for e in own if not e.kind.is_setpoint and not _NOT_THE_VEHICLES.search(e.topic)]
    # What is sent to the autopilot is only a request. What it reports is what it follows.
    wishes = [each for each in own if each.kind.is_setpoint]
    wishes.sort(key=lambda each: bool(re.search("/in(/|$)|virtual|raw/attitude", each.topic)))
    if wishes:
        found.setpoints = dict.fromkeys((each.name for each in actual), wishes[0].name)
    found.estimates = [each.name for each in actual if each.kind_name in _ESTIMATES]
