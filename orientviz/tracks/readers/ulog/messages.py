"""Finding a ULog's sound messages, in one pass that damage can neither stall nor turn back.

pyulog trusts the lengths, offsets and formats that it reads, and can loop for ever on bad ones. It
also decodes whole topics, where a channel needs one field.
"""

import re
import struct
from array import array
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field

import numpy as np

from orientviz.errors import OrientvizError
from orientviz.tracks.readers.ulog.formats import NAME, TYPES, Column, Formats, Layout
from orientviz.tracks.source import Progress

_FILE_HEADER_SIZE = 16
_HEADER = struct.Struct("<HB")  # the size of the rest, and the kind
_DATA_HEADER = struct.Struct("<HBH")  # and the subscription's number
_FLAGS = struct.Struct("<8xQ3Q")  # the incompatible flags, and where data was appended
_DATA_APPENDED = 1
_DATA, _FORMAT, _SUBSCRIPTION, _DROPOUT = b"DFAO"
_STRINGS = {ord("L"): struct.Struct("<BQ"), ord("C"): struct.Struct("<B2xQ")}  # level, time
_SETTINGS = b"IP"  # information and parameters
_KEY = rb"[a-z]\w{1,15}(?:\[\d{1,5}\])? \w"
# How each kind of message but data begins, from its size on.
_SOUND = re.compile(
    rb"..(?:F%b:|A...\w|[IP].%b|[MQ]..%b|[LC][0-7\0-\7])|\x02\0[OR]|\x08\0S/s\x13 "
    % (NAME, _KEY, _KEY),
    re.DOTALL,
)
_KIND = re.compile(rb"[ADFLS]")  # those worth finding after damage
_MOST_UNKNOWN = 8  # messages in a row that are stepped over by their size alone
_LONGEST_SUBSCRIPTION = 103
_UNDEFINED_SIZES = 8, 1024  # allowed to a topic whose format is lost
_STRIDE = 1 << 20  # bytes between reports of progress


@dataclass
class Topic:
    name: str
    instance: int
    layout: Layout | None  # None if its definition is damaged
    starts: "array[int]" = field(default_factory=lambda: array("q"))  # of its messages


class Table(Mapping[str, np.ndarray]):
    """A topic's columns, each taken from the file when it is asked for."""

    def __init__(self, content: bytes, starts: "array[int]", columns: dict[str, Column]) -> None:
        self._content, self._starts, self._columns = content, starts, columns

    def __getitem__(self, name: str) -> np.ndarray:
        offset, kind = self._columns[name]
        offset += _DATA_HEADER.size
        count = len(self._content) - offset - kind.itemsize + 1
        at_every_byte: np.ndarray = np.ndarray(count, kind, self._content, offset, strides=(1,))
        return np.asarray(at_every_byte[np.frombuffer(self._starts, np.int64)])

    def __contains__(self, name: object) -> bool:
        return name in self._columns

    def __iter__(self) -> Iterator[str]:
        return iter(self._columns)

    def __len__(self) -> int:
        return len(self._columns)


class Messages:
    def __init__(self, content: bytes, progress: Progress) -> None:
        self.topics: dict[tuple[str, int], Topic] = {}
        self.damaged = self.cut_off = False
        self.dropouts = 0
        self.strings: list[tuple[int, int, str]] = []  # microseconds, syslog level and text
        self.settings: dict[str, float | str] = {}  # parameters and information, as first given
        self._content, self._progress, self._formats = content, progress, Formats()
        # By subscription: the least and most that a message's size may be, and where it is listed.
        self._subscribed: dict[int, tuple[int, int, array[int]]] = {}
        start, ends = self._sections()
        for end in ends:
            self._scan(start, end)
            start = end

    def table(self, topic: Topic) -> Table:
        """The topic needs a layout, and a message."""
        return Table(self._content, topic.starts, self._formats.columns(topic.name))

    def _sections(self) -> tuple[int, list[int]]:
        """Where the messages start, and where each run of them ends: a crash dump may follow."""
        content, start = self._content, _FILE_HEADER_SIZE
        if len(content) < start + _HEADER.size + _FLAGS.size or content[start + 2] != ord("B"):
            return start, [len(content)]
        incompatible, *appended = _FLAGS.unpack_from(content, start + _HEADER.size)
        if incompatible & ~_DATA_APPENDED:
            raise OrientvizError(
                "its header is damaged, or marks it as a newer kind of ULog than can be read"
            )
        ends = {end for end in appended if incompatible and start < end < len(content)}
        return start, [*sorted(ends), len(content)]

    def _scan(self, position: int, end: int) -> None:
        content, subscribed, unpack = self._content, self._subscribed, _DATA_HEADER.unpack_from
        # The message before, and the list that it went on. One that gained or lost bytes is
        # known only by what follows it.
        before, listed = position - 1, None
        report_at = position
        while position < end:
            if position >= report_at:
                self._progress(position / len(content))
                report_at = position + _STRIDE
            if position + _DATA_HEADER.size <= end:
                size, kind, number = unpack(content, position)
                after = position + _HEADER.size + size
                if kind == _DATA and number in subscribed:
                    least, most, starts = subscribed[number]
                    if least <= size <= most and after <= end:
                        starts.append(position)
                        before, listed, position = position, starts, after
                        continue
                elif after <= end and self._leads_to_sound(position, end):
                    self._take(kind, position, after, end)
                    before, listed, position = position, None, after
                    continue
                if after <= end or not self._is_sound(position, end):
                    self.damaged = True
                    if listed is not None:
                        listed.pop()
                    position = before
            position = self._next_sound(position + 1, end)
            before, listed = position, None
            self.damaged |= position < end
            self.cut_off |= position == end

    def _take(self, kind: int, start: int, after: int, end: int) -> None:
        self.dropouts += kind == _DROPOUT
        self.damaged |= kind == _DATA  # of no subscription
        if not self._is_sound(start, after):
            return
        body = self._content[start + _HEADER.size : after]
        if kind == _SUBSCRIPTION:
            self._subscribe(body[:_LONGEST_SUBSCRIPTION])
        elif kind == _FORMAT and self._leads_to_sound(after, end):
            self._formats.define(body)
        elif kind in _SETTINGS:
            self._set(body)
        elif (
            (head := _STRINGS.get(kind))
            and len(body) > head.size
            and self._leads_to_sound(after, end)
        ):
            level, time = head.unpack_from(body)
            text = body[head.size :].decode(errors="replace")
            self.strings.append((time, level & 7, text))  # a digit, or in some logs its value

    def _set(self, body: bytes) -> None:
        kind, _, name = body[1 : 1 + body[0]].decode(errors="replace").partition(" ")
        value = body[1 + body[0] :]
        if kind.startswith("char"):
            self.settings.setdefault(name, value.decode(errors="replace"))
        elif kind in TYPES and len(value) == TYPES[kind].itemsize:
            self.settings.setdefault(name, np.frombuffer(value, TYPES[kind]).item())

    def _subscribe(self, body: bytes) -> None:
        instance, number = struct.unpack_from("<BH", body)
        name = body[3:].rstrip(b"\0").decode("ascii", "replace")
        topic = Topic(name, instance, self._formats.layout(name))
        topic = self.topics.setdefault((name, instance), topic)
        least, most = (topic.layout.least, topic.layout.most) if topic.layout else _UNDEFINED_SIZES
        self._subscribed[number] = 2 + least, 2 + most, topic.starts

    def _is_sound(self, position: int, end: int) -> bool:
        if position + _DATA_HEADER.size > end:
            return False
        size, kind, number = _DATA_HEADER.unpack_from(self._content, position)
        if kind == _DATA and number in self._subscribed:
            least, most, _ = self._subscribed[number]
            return bool(least <= size <= most)
        return _SOUND.match(self._content, position, end) is not None

    def _leads_to_sound(self, position: int, end: int) -> bool:
        """Past kinds of message that a later ULog may add, which are named by capital letters."""
        for _ in range(_MOST_UNKNOWN):
            if end - _DATA_HEADER.size < position <= end or self._is_sound(position, end):
                return True
            if position > end or not self._content[position + 2 : position + 3].isupper():
                return False
            position += _HEADER.size + _HEADER.unpack_from(self._content, position)[0]
        return False

    def _next_sound(self, position: int, end: int) -> int:
        """The start of the next sound message that another follows, or else the end."""
        for count, found in enumerate(_KIND.finditer(self._content, position + 2, end), 1):
            start = found.start() - 2
            if count % 100_000 == 0:
                self._progress(start / len(self._content))
            if self._is_sound(start, end):
                after = found.end() + _HEADER.unpack_from(self._content, start)[0]
                # Data may follow its own subscription, which is not yet known.
                followed = self._is_sound(after, end) or (found[0] == b"A" and after < end)
                if followed or after == end:
                    return start
        return end
