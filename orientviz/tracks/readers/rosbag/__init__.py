"""ROS 1 bags, ROS 2 bags and MCAP files, whole or as a crash left them.

`files` finds a recording's files, and `ros1`, `mcap` and `database` walk one each. They need no
index, which a recorder writes last. `keeping` holds the small messages, and `batches` decodes many
at once. `decoding` chooses how, by the table in `kinds`. `streams` gathers the attitudes into
columns, `tracks` says what those mean, and `recording` offers the rest.
"""

from pathlib import Path

from orientviz.tracks.readers.rosbag.decoding import Decoders
from orientviz.tracks.readers.rosbag.recording.gathering import Bag
from orientviz.tracks.readers.rosbag.recording.keeping import may_hold_channels
from orientviz.tracks.readers.rosbag.storage.files import files_of, messages_in
from orientviz.tracks.readers.rosbag.storage.scan import Scan
from orientviz.tracks.readers.rosbag.streams import Collector
from orientviz.tracks.readers.rosbag.tracks import add_tracks
from orientviz.tracks.source import Progress, Source


def read(path: Path, progress: Progress) -> Source:
    files, notes = files_of(path)
    decoders = Decoders()
    scan = Scan(files, lambda t: decoders.can_decode(t) or may_hold_channels(t), progress)
    collector = Collector(decoders, scan)
    for file in scan.each_file():
        collector.add_file(messages_in(file, scan))
    topics = sorted(scan.topics)
    holds = list(dict.fromkeys(topic.title for topic in topics))
    source = Source(scan.format, notes=notes + scan.notes, holds=holds)
    streams = collector.streams()
    bag = Bag(topics, collector.keeper.topics, decoders, streams)
    has_attitude = add_tracks(source, streams, bag)
    source.contents = bag.contents
    source.notes += collector.notes() + decoders.notes(topics, has_attitude)
    return source
