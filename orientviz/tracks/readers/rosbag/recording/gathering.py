"""A bag's contents, from the messages that were kept as it was read."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from orientviz.rotation.arrays import Floats
from orientviz.tracks.readers.rosbag.batches import Kept
from orientviz.tracks.readers.rosbag.clocks import LogClock
from orientviz.tracks.readers.rosbag.decoding import Decoders
from orientviz.tracks.readers.rosbag.kinds import POSITION, QUATERNION, TRANSFORM_LISTS
from orientviz.tracks.readers.rosbag.recording import autopilots, bodies
from orientviz.tracks.readers.rosbag.recording.topics import TopicTable
from orientviz.tracks.readers.rosbag.recording.units import unit_of
from orientviz.tracks.readers.rosbag.storage.scan import Topic
from orientviz.tracks.readers.rosbag.streams import Stream
from orientviz.tracks.readers.ulog import positions as px4_positions
from orientviz.tracks.readers.ulog import units as px4_units
from orientviz.tracks.recording.contents import ERROR, MESSAGE, Contents, Samples, Stamped
from orientviz.tracks.track import Stamps

_MOST_CHANNELS = 100_000
_LOG_LEVELS = {"rosgraph_msgs/msg/Log": (4, 8), "rcl_interfaces/msg/Log": (30, 40)}  # warn, error
_REPEAT_NS = 5 * 10**9  # a node may warn of one thing many times a second
_OF_A_TRANSFORM = {
    **{f"translation.{axis}": (name, "m") for axis, name in zip("xyz", POSITION, strict=True)},
    **{f"rotation.{axis}": (name, "") for axis, name in zip("xyzw", QUATERNION, strict=True)},
}


class Bag:
    def __init__(
        self,
        topics: list[Topic],
        kept: dict[Topic, Kept],
        decoders: Decoders,
        streams: list[Stream],
    ) -> None:
        self._kinds, self._kept = {topic.kind for topic in topics}, kept
        self._decoders, self._streams = decoders, streams
        self.tracks: list[Stream] = []  # best first
        self.clock = LogClock(None)

    @np.errstate(all="ignore")
    def contents(self) -> Contents:
        found, tables = Contents(), self._tables("")
        for table in tables:
            px4_name = autopilots.px4_name(table.layout.kind)
            for name, path in table.paths.items() if len(found.channels) < _MOST_CHANNELS else ():
                unit = (
                    px4_units.unit_of(px4_name, name) if px4_name else unit_of(table.layout, path)
                )
                found.offer(f"{table.name}.{name}", unit, partial(table.samples, name))
            if table.layout.kind in _LOG_LEVELS:
                found.events += _warnings(table)
        for stream in self._streams:
            if stream.kind.is_tree and "tf_static" not in stream.topic:
                for name, (column, unit) in _OF_A_TRANSFORM.items():
                    found.offer(f"{stream.name}.{name}", unit, partial(self._of, stream, column))
        own = autopilots.of_one_vehicle(tables, self.tracks[0].topic if self.tracks else "")
        autopilots.add_px4(found, own)
        autopilots.add_mavros(found, own)
        if self.tracks:
            autopilots.add_roles(found, self.tracks)
        found.vehicle = found.vehicle or bodies.vehicle(self._streams, tables, self._kinds)
        found.bodies = bodies.bodies(self.tracks)
        found.events.sort(key=lambda each: each.stamp)
        return found

    @np.errstate(all="ignore")
    def position_of(self, stream: Stream, stamps: Stamps) -> Floats | None:
        """PX4 sends an attitude and a position apart."""
        if POSITION[0] in stream.columns or not stream.kind.is_px4:
            return stream.rows(POSITION)
        tables = autopilots.of_one_vehicle(self._tables("VehicleLocalPosition"), stream.topic)
        table = autopilots.px4_topics(tables).get(px4_positions.VEHICLE)
        return px4_positions.local(table.stamps, table, stamps) if table else None

    def _of(self, stream: Stream, column: str) -> Samples:
        return self.clock.of(stream).stamps, stream.columns[column]

    def _tables(self, kind: str) -> list[TopicTable]:
        """Of the topics whose type has this in its name. Of two with one name, the fuller."""
        found = {}
        for topic in sorted(self._kept, key=lambda each: (each.name, self._kept[each].size)):
            is_wanted = kind in topic.kind and topic.kind not in TRANSFORM_LISTS
            if (
                is_wanted
                and topic.name.isprintable()
                and (layout := self._decoders.layout_of(topic))
            ):
                found[topic.name] = TopicTable(topic.name, self._kept[topic], layout, self.clock)
        return list(found.values())


def _warnings(table: TopicTable) -> Iterator[Stamped]:
    warning, error = _LOG_LEVELS[table.layout.kind]
    if "level" not in table or not (rows := np.flatnonzero(table["level"] >= warning)).size:
        return
    last: dict[str, int] = {}
    blank = np.zeros(len(table.stamps), "S1")
    columns = (table.get(name, blank)[rows].tolist() for name in ("level", "name", "msg"))
    for stamp, level, node, words in zip(table.stamps[rows].tolist(), *columns, strict=True):
        text = f"{autopilots.text_of(node)}: {autopilots.text_of(words)}"
        if text not in last or abs(stamp - last[text]) > _REPEAT_NS:
            yield Stamped(stamp, ERROR if level >= error else MESSAGE, text)
        last[text] = stamp
