"""Which messages are kept as they are read, to be decoded when a channel is asked for."""

import re
from array import array
from collections import Counter
from collections.abc import Callable

from orientviz.tracks.readers.rosbag.batches import Kept
from orientviz.tracks.readers.rosbag.storage.scan import ZSTD_MAGIC, Topic, start_of_zstd
from orientviz.tracks.source import first_few

ROS_ENCODINGS = ("cdr", "ros1")
# Of topics that hold no attitude. A larger message is bulk data, whatever its type.
MAX_MESSAGE_BYTES, MAX_KEPT_BYTES = 4096, 1_000_000_000
_ENOUGH_TO_JUDGE = 5  # large messages on a topic that has had no small one
_BULK = re.compile(
    r"(visualization|map|octomap|grid_map|velodyne|ouster|theora|ffmpeg|rosbag2)\w*/"
    r"|.*/(\w*Image|\w*Video|PointCloud2?|\w*LaserScan|CameraInfo|Occupancy\w*|Costmap\w*|Path"
    r"|PoseArray|ParticleCloud|GridCells|Polygon\w*|ParameterEvent|Config\w*|Clock|String)$"
)


def may_hold_channels(topic: Topic) -> bool:
    return topic.encoding in ROS_ENCODINGS and not _BULK.match(topic.kind)


class Keeper:
    def __init__(self, pass_over: Callable[[Topic], None]) -> None:
        self._pass_over, self._large = pass_over, Counter[Topic]()
        self.topics: dict[Topic, Kept] = {}
        self.serial = 0
        self._optional: set[Topic] = set()
        self._dropped: set[Topic] = set()
        self._bytes_left = MAX_KEPT_BYTES

    def keep(self, topic: Topic, arrival: int, data: bytes) -> None:
        kept = self.topics.get(topic) or self.topics.setdefault(topic, Kept())
        part = kept.parts.get(len(data))
        content, keys = part or kept.parts.setdefault(len(data), (bytearray(), array("q")))
        content += data
        keys.append(self.serial)
        keys.append(arrival)
        self.serial += 1

    def keep_if_small(self, topic: Topic, arrival: int, data: bytes) -> None:
        if data[:4] == ZSTD_MAGIC and topic.encoding == "cdr":
            data = start_of_zstd(data, MAX_MESSAGE_BYTES + 1)
        if len(data) > MAX_MESSAGE_BYTES:
            self._large[topic] += 1
            if self._large[topic] == _ENOUGH_TO_JUDGE and topic not in self.topics:
                self._dropped.add(topic)
                self._pass_over(topic)
            return
        if self._dropped and topic in self._dropped:
            return
        self.keep(topic, arrival, data)
        self._optional.add(topic)
        self._bytes_left -= len(data)
        if self._bytes_left < 0:
            largest = max(self._optional - self._dropped, key=lambda each: self.topics[each].size)
            self._bytes_left += self.topics.pop(largest).size
            self._dropped.add(largest)

    def notes(self) -> list[str]:
        names = first_few(sorted(topic.name for topic in self._dropped & self._optional))
        limit = f"{MAX_KEPT_BYTES / 1e9:g} GB"
        return [f"no channels of {names}, to keep them all within {limit}"] * bool(names)
