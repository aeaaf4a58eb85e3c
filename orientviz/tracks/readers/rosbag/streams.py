"""Gathering samples into columns, a stream for each topic and pair of frames."""

import struct
from array import array
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray
from rosbags.serde import SerdeError

from orientviz.errors import OrientvizError
from orientviz.rotation.arrays import Floats
from orientviz.tracks.readers.rosbag.batches import Batch, Layout
from orientviz.tracks.readers.rosbag.decoding import Decoder, Decoders
from orientviz.tracks.readers.rosbag.kinds import KINDS, LATEST_NS, Kind, Sample
from orientviz.tracks.readers.rosbag.recording.keeping import ROS_ENCODINGS, Keeper
from orientviz.tracks.readers.rosbag.storage.scan import ZSTD_MAGIC, Damaged, Message, Scan, Topic
from orientviz.tracks.source import first_few
from orientviz.tracks.track import Stamps, check_count

MAX_FRAME_PAIRS = 10_000  # in a tree
_MOST_BODIES = 32  # on any other topic; with more, its frame_id is used for something else
_LONGEST_FRAME_NAME = 200
_LARGEST_NUMBER = 1e100
_UNDECODABLE = (
    *(SerdeError, Damaged, struct.error, AssertionError, ArithmeticError, AttributeError),
    *(LookupError, RecursionError, TypeError, ValueError),
)


@dataclass(frozen=True, eq=False)
class Stream:
    name: str
    topic: str
    kind_name: str
    world: str  # the frames as tf2 compares them, or "" where the messages name none
    body: str
    stamps: Stamps  # 0 where a message has none
    arrivals: Stamps
    columns: dict[str, Floats]
    notes: tuple[str, ...] = ()

    @property
    def kind(self) -> Kind:
        return KINDS[self.kind_name]

    def rows(self, names: tuple[str, ...]) -> Floats | None:
        """None if it has no such columns, or nothing but zeros and NaN in them."""
        if names[0] not in self.columns:
            return None
        rows = np.column_stack([self.columns[name] for name in names])
        return rows if (rows.any(axis=1) & np.isfinite(rows).all(axis=1)).any() else None


@dataclass
class _Gathered:
    decoder: Decoder
    pairs: dict[tuple[str, str], int] = field(default_factory=dict)  # of frames, numbered
    keys: "array[int]" = field(default_factory=lambda: array("q"))  # pair, file, arrival, stamp
    numbers: "array[float]" = field(default_factory=lambda: array("d"))


class Collector:
    def __init__(self, decoders: Decoders, scan: Scan) -> None:
        self._decoders, self._scan = decoders, scan
        self._gathered: dict[tuple[str, str], _Gathered] = {}
        self._unreadable: Counter[tuple[str, bool]] = Counter()
        self._file_starts: list[int] = []  # the serial of each one's first message
        self.keeper = Keeper(self._pass_over)

    def add_file(self, messages: Iterable[Message]) -> None:
        self._file_starts.append(self.keeper.serial)
        keep_if_small = self.keeper.keep_if_small
        decoders: dict[Topic, Decoder | None] = {}
        for topic, arrival, data in messages:
            if topic not in decoders:
                decoders[topic] = self._decoders.of(topic)
            if decoder := decoders[topic]:
                self._add_message(topic, decoder, arrival, data)
            elif abs(arrival) < LATEST_NS:
                keep_if_small(topic, arrival, data)

    def _pass_over(self, topic: Topic) -> None:
        self._scan.topics[topic] = self._decoders.can_decode(topic)

    def _add_message(self, topic: Topic, decoder: Decoder, arrival: int, data: bytes) -> None:
        try:
            if abs(arrival) >= LATEST_NS:
                raise Damaged
            if topic.encoding == "cdr" and data.startswith(ZSTD_MAGIC):
                data = self._scan.unpacked("zstd", data)  # --compression-mode message
            if isinstance(decoder.decode, Layout):
                self.keeper.keep(topic, arrival, data)
                return
            if topic.encoding in ROS_ENCODINGS and not decoder.by_layout:
                self.keeper.keep_if_small(topic, arrival, data)
            gathered = self._gathering(topic, decoder)
            for sample in KINDS[decoder.kind].samples(decoder.decode(data)):
                numbers = array("d", sample[3])
                keys = self._pair_of(gathered, sample), len(self._file_starts), arrival, sample[0]
                self._add(gathered, array("q", keys), numbers)
        except OrientvizError:
            raise
        except _UNDECODABLE:
            self._unreadable[topic.name, decoder.by_layout] += 1

    def _add_batch(self, gathered: _Gathered, batch: Batch) -> None:
        files = np.searchsorted(self._file_starts, batch.serials, "right")
        for sample in KINDS[gathered.decoder.kind].samples(batch.message):
            keys, numbers = (
                np.empty((len(files), 4), np.int64),
                np.empty((len(files), len(sample[3]))),
            )
            with np.errstate(invalid="ignore"):
                for at, column in enumerate(sample[3]):
                    numbers[:, at] = column
            keys[:, 1], keys[:, 2], keys[:, 3] = files, batch.arrivals, sample[0]
            keys[:, 0] = self._pair_of(gathered, sample)
            self._add(gathered, keys, numbers)

    def _gathering(self, topic: Topic, decoder: Decoder) -> _Gathered:
        key = topic.name, decoder.kind
        return self._gathered.get(key) or self._gathered.setdefault(key, _Gathered(decoder))

    def _pair_of(self, gathered: _Gathered, sample: Sample) -> int:
        (_, world, body, values), kind = sample, KINDS[gathered.decoder.kind]
        if (
            len(values) != len(kind.columns)
            or not isinstance(world, str)
            or not isinstance(body, str)
        ):
            raise Damaged
        pair = gathered.pairs.setdefault((world, body), len(gathered.pairs))
        if kind.is_tree and pair >= MAX_FRAME_PAIRS:
            raise OrientvizError(f"it has more than the limit of {MAX_FRAME_PAIRS:,} frames")
        return pair

    def _add(self, gathered: _Gathered, keys: Any, numbers: Any) -> None:
        """Each is a buffer of whole rows."""
        before = len(gathered.keys)
        gathered.keys.frombytes(memoryview(keys).cast("B"))
        gathered.numbers.frombytes(memoryview(numbers).cast("B"))
        self._scan.count((len(gathered.keys) - before) // 4)
        if not KINDS[gathered.decoder.kind].is_tree:
            check_count(len(gathered.keys) / 4)

    def streams(self) -> list[Stream]:
        for topic, kept in self.keeper.topics.items():
            if (decoder := self._decoders.of(topic)) and isinstance(decoder.decode, Layout):
                for batch in kept.batches(decoder.decode, by_names=True):
                    self._scan.report(1)  # so that a long wait can be cancelled
                    try:
                        self._add_batch(self._gathering(topic, decoder), batch)
                    except OrientvizError:
                        raise
                    except _UNDECODABLE:
                        self._unreadable[topic.name, False] += len(batch.serials)
        return [
            stream
            for (topic, _), gathered in self._gathered.items()
            if gathered.pairs
            for stream in _streams_of(topic, gathered)
        ]

    def notes(self) -> list[str]:
        why = ": the bag does not define their type, and they fit no known release of px4_msgs"
        return [
            f"{count:,} messages on {first_few([topic])} were unreadable{why * by_layout}"
            for (topic, by_layout), count in self._unreadable.most_common(6)
        ] + self.keeper.notes()


def _frame(name: str) -> str:
    """tf2 passes over a leading slash."""
    return "".join(filter(str.isprintable, name[:_LONGEST_FRAME_NAME])).strip().lstrip("/")


def _streams_of(topic: str, gathered: _Gathered) -> Iterator[Stream]:
    decoder, pairs = gathered.decoder, list(gathered.pairs)
    kind = KINDS[decoder.kind]
    numbered, files, arrivals, stamps = np.reshape(gathered.keys, (-1, 4)).T
    values = np.reshape(gathered.numbers, (len(stamps), -1))
    with np.errstate(invalid="ignore"):  # so that nothing later overflows
        values[~(np.abs(values) < _LARGEST_NUMBER)] = np.nan
    notes = ["the bag does not define its type, so PX4's layout was told by length and norm"]
    notes *= decoder.by_layout
    if not kind.is_tree:
        pairs, renumbered = _bodies(pairs)
        numbered = renumbered[numbered]
    order = np.lexsort((arrivals, files, numbered))
    groups = np.split(order, np.cumsum(np.bincount(numbered))[:-1])
    largest = max(range(len(groups)), key=lambda at: len(groups[at]))
    if len(pairs) > 1 and not kind.is_tree:
        notes.append(f"{topic} has messages in {len(pairs)} pairs of frames; each is a track")
    for at, ((world, body), rows) in enumerate(zip(pairs, groups, strict=True)):
        frames = f"{world}->{body}" if kind.is_tree or (world and body) else world or body
        name = f"{topic} {frames or 'unnamed'}" if kind.is_tree or at != largest else topic
        columns = dict(zip(kind.columns, values[rows].T, strict=True))
        times = stamps[rows], arrivals[rows]
        yield Stream(
            name, topic, decoder.kind, _frame(world), _frame(body), *times, columns, tuple(notes)
        )


def _bodies(pairs: list[tuple[str, str]]) -> tuple[list[tuple[str, str]], NDArray[np.intp]]:
    """The pairs of frames that really differ, and which of them each of those given is."""
    pairs = [(_frame(world), _frame(body)) for world, body in pairs]
    names = [{name for name in side if name} for side in zip(*pairs, strict=True)]

    def settled(name: str, used: set[str]) -> str:
        # A header that was left blank belongs to the only frame that there is.
        return "" if len(used) > _MOST_BODIES else next(iter(used)) if len(used) == 1 else name

    pairs = [(settled(world, names[0]), settled(body, names[1])) for world, body in pairs]
    numbers = {pair: at for at, pair in enumerate(dict.fromkeys(pairs))}
    return list(numbers), np.array([numbers[pair] for pair in pairs], dtype=np.intp)
