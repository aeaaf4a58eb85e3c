"""Where live bytes come from."""

import re

from orientviz.errors import OrientvizError, quoted
from orientviz.tracks.live.links.link import Link
from orientviz.tracks.live.links.network import LOOPBACK, Tcp, Udp
from orientviz.tracks.live.links.pipe import Pipe
from orientviz.tracks.live.links.ports import DEFAULT_BAUD, SerialPort

SYNTAX = "- for standard input, udp:[ADDRESS:]PORT, tcp:[HOST:]PORT, or serial:DEVICE[:BAUD]"
_NETWORK = re.compile(r"(?i)(udp|udpin|tcp):(?://)?(?:\[?([^\[\]]*?)\]?:)?(\d{1,9})")
_SERIAL = re.compile(r"(?i)(?:serial:(?://)?|(?=/|COM\d))(.+?)(?:[:,@](\d{2,9}))?")


def open_link(source: str) -> Link:
    source = source.strip().removeprefix("mavlink:")  # MAVLink is recognised without being named
    if source in ("-", "stdin"):
        return Pipe()
    if found := _NETWORK.fullmatch(source):
        return (Tcp if found[1].lower() == "tcp" else Udp)(found[2] or LOOPBACK, int(found[3]))
    if found := _SERIAL.fullmatch(source):
        return SerialPort(found[1], int(found[2] or DEFAULT_BAUD))
    raise OrientvizError(f"{quoted(source)} is no source: give {SYNTAX}")
