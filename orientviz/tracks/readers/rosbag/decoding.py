"""How each topic's messages are decoded, and what is said of those that cannot be."""

import json
import re
from collections.abc import Callable, Iterable
from functools import partial
from operator import attrgetter
from types import SimpleNamespace
from typing import Any, NamedTuple

from rosbags.typesys.store import Typestore

from orientviz.tracks.readers.rosbag import foxglove, px4_layouts
from orientviz.tracks.readers.rosbag.batches import Layout
from orientviz.tracks.readers.rosbag.definitions import (
    embedded_fields,
    embedded_types,
    fields_of,
    standard_types,
)
from orientviz.tracks.readers.rosbag.kinds import IMU, KINDS, ODOMETRY, usual_name
from orientviz.tracks.readers.rosbag.recording.keeping import ROS_ENCODINGS
from orientviz.tracks.readers.rosbag.storage.scan import Topic
from orientviz.tracks.source import first_few

MAX_COMPILED_DEFINITIONS, MAX_PARSED_DEFINITIONS = 100, 400
_WRAPS = re.compile(r"(MSG|IDL): (sensor_msgs/(msg/)?Imu|nav_msgs/(msg/)?Odometry)\b")
# Standard types that are alike in every release, or whose fields are relied on.
_SETTLED = re.compile(r"(geometry|std|nav)_msgs/|.*/(JointState|Log)$")
_ATTITUDE_FIELD = re.compile(r"(?im)^[^#\n]{0,200}(quat|\broll|\byaw|euler|\brpy|\[4\] +q\b)")
_ATTITUDE_TOPIC = re.compile(r"(?i)quat|euler|rpy|ypr|attitude|orientation")
# These have a pose, but of a drawing, a map or a plan; or are known to have none.
_NO_ATTITUDE = re.compile(
    r"(visualization|nav2?|map|moveit|move_base|rosbag2|rcl|rosgraph)_(msgs|interfaces)/"
)


class Decoder(NamedTuple):
    kind: str  # a key of KINDS
    decode: Callable[[bytes], Any] | Layout  # one message at a time, or in batches
    by_layout: bool = False  # with no definition to go by


class Decoders:
    def __init__(self) -> None:
        self._by_type: dict[tuple[str, ...], Decoder | None] = {}
        self._layouts: dict[tuple[str, ...], Layout | None] = {}
        self._compiled = 0

    def can_decode(self, topic: Topic) -> bool:
        return self.of(topic) is not None

    def of(self, topic: Topic) -> Decoder | None:
        key = topic[1:]
        if key not in self._by_type:
            self._by_type[key] = self._choose(topic)
        return self._by_type[key]

    def layout_of(self, topic: Topic) -> Layout | None:
        """For its channels. A standard type may have changed, so the bag's own comes first."""
        if (decoder := self.of(topic)) and isinstance(decoder.decode, Layout):
            return decoder.decode
        key = topic[1:]
        if key not in self._layouts and len(self._layouts) < MAX_PARSED_DEFINITIONS:
            standard = standard_types(topic.encoding).fielddefs
            is_settled = topic.kind in standard and _SETTLED.match(topic.kind)
            types = None if is_settled else embedded_fields(topic.kind, topic.definition)
            types = types or (standard if topic.kind in standard else None)
            self._layouts[key] = Layout(types, topic.kind, topic.encoding) if types else None
        return self._layouts.get(key)

    def _choose(self, topic: Topic) -> Decoder | None:
        kind = usual_name(topic.kind)
        if topic.encoding == "json" and kind in KINDS:
            return Decoder(kind, _from_json)
        if topic.encoding == "protobuf" and kind in foxglove.MESSAGES:
            return Decoder(kind, partial(foxglove.decode, foxglove.MESSAGES[kind]))
        if topic.encoding not in ROS_ENCODINGS:
            return None
        if kind in KINDS and kind in (standard := standard_types(topic.encoding)).types:
            return Decoder(kind, Layout(standard.fielddefs, topic.kind, topic.encoding))
        if kind not in KINDS and not _WRAPS.search(topic.definition):
            return None
        self._compiled += bool(topic.definition)
        if self._compiled <= MAX_COMPILED_DEFINITIONS and (
            store := embedded_types(topic.kind, topic.definition)
        ):
            if kind in KINDS:
                return Decoder(kind, Layout(store.fielddefs, topic.kind, topic.encoding))
            return _unwrapping(store, topic, _through(store, topic))
        if kind in px4_layouts.LAYOUTS and topic.encoding == "cdr":
            return Decoder(kind, partial(px4_layouts.decode, kind), by_layout=True)
        return None

    def notes(self, topics: Iterable[Topic], has_attitude: bool) -> list[str]:
        """Of topics that were not read, where one of them may be the attitude that is wanted."""
        reasons: dict[str, dict[str, None]] = {}
        for topic in topics:
            if not self.of(topic) and (not has_attitude or usual_name(topic.kind) in KINDS):
                reasons.setdefault(_why_unread(topic), {})[topic.title] = None
        return [f"{why}: {first_few(titles, 6)}" for why, titles in reasons.items() if why]


def _why_unread(topic: Topic) -> str:
    if topic.encoding not in ROS_ENCODINGS:
        return (
            "not decoded, since JSON and protobuf are read only for Foxglove's PoseInFrame and "
            "FrameTransform, and other encodings not at all"
        )
    if _NO_ATTITUDE.match(topic.kind):
        return ""
    is_standard = topic.kind in standard_types(topic.encoding).types
    if usual_name(topic.kind) in KINDS or not (is_standard or topic.definition.strip()):
        return "not decoded, since the bag has no usable definition of the type"
    if _ATTITUDE_TOPIC.search(topic.name) or _ATTITUDE_FIELD.search(topic.definition[:20_000]):
        return "not read, though it may be an attitude, since its convention is not known"
    return ""


def _through(store: Typestore, topic: Topic) -> Callable[[bytes], Any]:
    decode = store.deserialize_ros1 if topic.encoding == "ros1" else store.deserialize_cdr
    return partial(decode, typename=topic.kind)


def _unwrapping(store: Typestore, topic: Topic, decode: Callable[[bytes], Any]) -> Decoder | None:
    """For a driver's own type that has one standard Imu or Odometry among its fields."""
    inside = [
        (".".join(path), kind)
        for path, kind, _ in fields_of(store.fielddefs, topic.kind)
        if kind in (IMU, ODOMETRY) and "_" not in path
    ]
    if len(inside) != 1:
        return None
    part = attrgetter(inside[0][0])

    def unwrapped(data: bytes) -> Any:
        whole = decode(data)
        inner = part(whole)
        # Such drivers look after their own header, and often not the inner one.
        stamp = getattr(getattr(whole, "header", None), "stamp", None)
        if stamp and (stamp.sec or stamp.nanosec):
            inner.header.stamp = stamp
        return inner

    return Decoder(inside[0][1], unwrapped)


def _from_json(data: bytes) -> Any:
    return json.loads(data, object_hook=_json_object)


def _json_object(fields: dict[str, Any]) -> SimpleNamespace:
    for part in ("nsec", "nanosec"):  # ROS 1, ROS 2 and Foxglove each spell a time their own way
        for spelling in ("nsecs", "nsec", "nanosec"):
            if spelling in fields:
                fields[part], fields["sec"] = (
                    fields[spelling],
                    fields.get("sec", fields.get("secs")),
                )
    return SimpleNamespace(**fields)
