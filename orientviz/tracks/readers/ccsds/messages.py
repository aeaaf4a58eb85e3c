"""Gathers segments from the blocks, keywords and rows that either syntax finds."""

from orientviz.errors import OrientvizError, quoted
from orientviz.tracks.readers.ccsds.segments import (
    EULER,
    NAMED_VALUES,
    OTHER_VALUES,
    PREFIXES,
    QUATERNION,
    SPIN,
    Keywords,
    Segment,
)
from orientviz.tracks.readers.leap_seconds import Calendar

ATTITUDE_MESSAGES = ("AEM", "APM", "ACM")
MAX_SEGMENTS = 100_000
_BY_AXIS = ("X_ANGLE", "Y_ANGLE", "Z_ANGLE")
_TYPES = {QUATERNION: "QUATERNION", EULER: "EULER_ANGLE", SPIN: "SPIN"}
_ENDS = {"FRAME_A": "REF_FRAME_A", "FRAME_B": "REF_FRAME_B", "DIR": "ATTITUDE_DIR"}
_OF_THE_MESSAGE = {"OBJECT_NAME", "OBJECT_ID", "TIME_SYSTEM", "EPOCH_TZERO"}
_USED = {
    *_OF_THE_MESSAGE,
    *_ENDS.values(),
    *(f"{prefix}_{end}" for prefix in PREFIXES.values() for end in _ENDS),
    *(name for names in NAMED_VALUES.values() for name in names),
    *("ATTITUDE_TYPE", "QUATERNION_TYPE", "EULER_ROT_SEQ", "ATT_TYPE", "RATE_TYPE", "ATT_BASIS"),
    *("EPOCH", "USEABLE_START_TIME", "USEABLE_STOP_TIME"),
}


class Messages:
    def __init__(self) -> None:
        self.kind = ""
        self.kinds: dict[str, None] = {}
        self.calendar = Calendar()
        self._segments: list[Segment] = []
        self._segment: Segment | None = None  # the one that takes rows
        self._version, self._block, self._block_line = "", "", 0
        self._metadata: Keywords = {}
        self._values: Keywords = {}  # of the open block
        self._by_axis: list[tuple[str, str]] = []

    @property
    def in_block(self) -> bool:
        return bool(self._block)

    def begin(self, kind: str, version: str) -> None:
        self._end_block()
        self.kind, self._version, self._metadata, self._segment = kind, version, {}, None
        self.kinds[kind] = None

    def open(self, block: str, line: int) -> None:
        if self._block == "STATE" and block != "STATE":
            return
        self._end_block()
        self._block, self._block_line = block, line
        if block == "META":
            self._metadata = {}
        if block in ("META", "ATT"):
            self._segment = None

    def close(self, block: str, line: int) -> None:
        if self._block == "STATE":
            if block != "STATE":
                return
            if self.kind == "AEM":
                self._add_state(line)
        self._end_block()

    def keyword(self, name: str, value: str, line: int) -> None:
        if name in OTHER_VALUES and (self.kind == "APM" or self._block == "STATE"):
            self._values.setdefault(name, value)
        if self.kind not in ATTITUDE_MESSAGES or not (name in _USED or name in _BY_AXIS):
            return
        if name in _BY_AXIS:
            self._by_axis.append((name, value))
            return
        if self.kind == "AEM":
            general = self._block != "STATE"
        else:
            general = name in _OF_THE_MESSAGE or name == "EPOCH"
        if self._segment and (general if self.kind == "AEM" else self._block == "ATT"):
            raise OrientvizError(f"line {line} sets {name} among the data, where it cannot apply")
        if not general:
            self._block_line = self._block_line or line
        known = (self._metadata if general else self._values).setdefault(name, value)
        if known.upper() != value.upper():
            raise OrientvizError(
                f"line {line} sets {name} to {quoted(value)}, but it is already {quoted(known)}"
            )

    def row(self, text: str, line: int) -> None:
        if self.kind == "AEM":
            # Some writers leave out DATA_START.
            wanted = self._block == "DATA" or (text[:1].isdigit() and bool(self._metadata))
        else:
            wanted = self.kind == "ACM" and self._block == "ATT"
        if wanted and any(map(str.isdigit, text)):  # not "< records omitted here >"
            if self._segment is None:
                self._segment = self._new_segment(self._metadata | self._values, line, named=False)
            self._segment.add_row(text, line)

    def finished(self) -> list[Segment]:
        if not self.in_block:
            self._end_block()
        return self._segments

    def _new_segment(self, keywords: Keywords, line: int, *, named: bool) -> Segment:
        if len(self._segments) == MAX_SEGMENTS:
            raise OrientvizError(f"it has over {MAX_SEGMENTS:,} segments, which is the limit")
        keywords = keywords | {"version": self._version}
        self._segments.append(Segment(self.kind, keywords, line, self.calendar, named=named))
        return self._segments[-1]

    def _add_state(self, line: int) -> None:
        if self._segment is None:
            # <rotation1> to <rotation3> name their axes, which can stand for EULER_ROT_SEQ.
            implied = {"EULER_ROT_SEQ": "".join(name[0] for name, _ in self._by_axis)}
            implied |= {name: "" for name in self._values if name in OTHER_VALUES}
            self._segment = self._new_segment(implied | self._metadata, line, named=True)
        self._segment.add_named(self._values, self._by_axis, self._block_line)

    def _end_block(self) -> None:
        if self.kind == "APM":
            self._add_parameters()
        self._block, self._block_line, self._values, self._by_axis = "", 0, {}, []

    def _add_parameters(self) -> None:
        """Version 1's KVN has no blocks, so all three kinds can lie side by side."""
        values = self._metadata | self._values
        for kind, prefix in PREFIXES.items():
            if values.keys() & NAMED_VALUES[kind] or (kind == EULER and self._by_axis):
                own = {
                    name: values[f"{prefix}_{end}"]
                    for end, name in _ENDS.items()
                    if f"{prefix}_{end}" in values
                }
                keywords = values | own | {"ATTITUDE_TYPE": _TYPES[kind]}
                segment = self._new_segment(keywords, self._block_line, named=True)
                segment.add_named(values, self._by_axis, self._block_line)
