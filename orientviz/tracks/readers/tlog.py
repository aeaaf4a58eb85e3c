"""MAVLink telemetry logs: each packet follows the time it arrived, in big-endian microseconds.

The packets are framed here and decoded by pymavlink, whose own log reader decodes every one and
does not say where a file was cut off.
"""

import mmap
import re
from collections import Counter, defaultdict
from collections.abc import Iterator
from pathlib import Path

from pymavlink.dialects.v20 import ardupilotmega as dialect

from orientviz.tracks import mavlink
from orientviz.tracks.source import CUT_OFF, Progress, Source

_START = re.compile(rb"\x00[\x00-\x08].{6}[\xfd\xfe]", re.DOTALL)
_STAMP_BYTES = 8


def read(path: Path, progress: Progress) -> Source:
    source, parser = Source("MAVLink telemetry log"), mavlink.new_parser()
    streams: dict[tuple[str, tuple[int, int]], list[tuple[int, mavlink.Attitude]]] = defaultdict(
        list
    )
    kinds: Counter[int] = Counter()
    damaged = 0
    with path.open("rb") as file, mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ) as content:
        for number, (start, end, kind) in enumerate(_packets(content)):
            if end > len(content):
                source.notes.append(CUT_OFF)
                break
            kinds[kind] += 1
            if number % 20_000 == 0:
                progress(start / len(content))
            if kind not in mavlink.IDS:
                continue
            try:
                attitude = mavlink.attitude_in(parser.decode(bytearray(content[start:end])))
            except dialect.MAVError:
                damaged += 1
                continue
            if attitude:
                arrival = 1000 * int.from_bytes(content[start - _STAMP_BYTES : start], "big")
                streams[attitude.message, attitude.sender].append((arrival, attitude))
    known = dialect.mavlink_map
    source.holds = [known[kind].msgname for kind, _ in kinds.most_common() if kind in known]
    if damaged:
        source.notes.append(f"{damaged} attitude packets failed their checksum")
    order = list(mavlink.MESSAGES)
    # Component 1 is the autopilot; a gimbal sends attitudes too.
    for message, sender in sorted(
        streams, key=lambda k: (k[1][1] != 1, order.index(k[0]), -len(streams[k]))
    ):
        rows = streams[message, sender]
        own_clock = rows[0][1].stamp_ns is not None
        source.add(
            message if message not in source.loaders else "{} {}:{}".format(message, *sender),
            [arrival if each.stamp_ns is None else each.stamp_ns for arrival, each in rows],
            [each.values for _, each in rows],
            rows[0][1].form,
            mavlink.AXES,
            "by time_boot_ms" if own_clock else "by time of arrival, since it has no stamp",
        )
    return source


def _packets(content: mmap.mmap) -> Iterator[tuple[int, int, int]]:
    """Each packet's start, end and message number. After damage, the next one is searched for."""
    position = 0
    while found := _START.search(content, position):
        start = found.end() - 1
        header = content[start : start + 10].ljust(10, b"\0")
        if header[0] == 0xFE:
            position, kind = start + 8 + header[1], header[5]
        else:
            signature = 13 * (header[2] & 1)
            position, kind = (
                start + 12 + header[1] + signature,
                int.from_bytes(header[7:], "little"),
            )
        yield start, position, kind
    if 0 < len(content) - position <= _STAMP_BYTES:
        yield position, len(content) + 1, 0
