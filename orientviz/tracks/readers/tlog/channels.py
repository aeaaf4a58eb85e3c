"""Every number of every MAVLink message as a channel, in the plain form of its unit."""

from collections.abc import Iterator, Mapping
from functools import cache, partial

import numpy as np

from orientviz.tracks.readers.tlog.clock import Clock, time_field
from orientviz.tracks.readers.tlog.packets import DEFINITIONS, Address, Stream
from orientviz.tracks.recording.contents import Contents, Samples
from orientviz.tracks.track import Rows

_UNITS = {
    **{"deg": ("°", 1), "cdeg": ("°", 1e-2), "degE5": ("°", 1e-5), "degE7": ("°", 1e-7)},
    **{"deg/2": ("°", 2), "deg/s": ("°/s", 1), "ddeg/s": ("°/s", 0.1), "mrad/s": ("rad/s", 1e-3)},
    **{"mm": ("m", 1e-3), "cm": ("m", 1e-2), "dm": ("m", 0.1), "dam": ("m", 10)},
    **{"mm/s": ("m/s", 1e-3), "cm/s": ("m/s", 1e-2), "dm/s": ("m/s", 0.1), "m/s*5": ("m/s", 0.2)},
    **{"mV": ("V", 1e-3), "cV": ("V", 1e-2), "mA": ("A", 1e-3), "cA": ("A", 1e-2)},
    **{"degC": ("°C", 1), "cdegC": ("°C", 1e-2), "c%": ("%", 1e-2), "d%": ("%", 0.1)},
    **{"gauss": ("G", 1), "mgauss": ("G", 1e-3), "mG": ("m/s²", 9.80665e-3)},  # mG is of gravity
    **{
        "m/s/s": ("m/s²", 1),
        "us": ("µs", 1),
        "hJ": ("J", 100),
        "ds": ("s", 0.1),
        "cs": ("s", 1e-2),
    },
}
_NO_MEASUREMENTS = ("PARAM_", "STATUSTEXT", "FILE_TRANSFER", "LOG_DATA", "SETUP_SIGNING")
_MOST_BYTES_IN_A_ROW = 4  # a longer array of bytes is data to pass on
_MOST_INSTANCES = 256
_UNKNOWN = 0xFFFF  # in an unsigned 16-bit field that has a unit


def offer(
    contents: Contents, senders: Mapping[Address, Mapping[str, Stream]], clock: Clock
) -> None:
    """The first sender of a message has its plain name."""
    stamps = cache(clock.stamps)

    def load(
        stream: Stream, instance: object, field: str, index: int | None, scale: float
    ) -> Samples:
        column = stream.field(field) if index is None else stream.field(field)[:, index]
        values = column.astype(float) * scale
        if column.dtype == np.uint16 and field in DEFINITIONS[stream.name].fieldunits_by_name:
            values[column == _UNKNOWN] = np.nan
        rows = _rows_of(stream, instance)
        return stamps(stream)[rows], values[rows]

    taken = set[str]()
    for (system, component), streams in senders.items():
        for name, stream in sorted(streams.items()):
            if name.startswith(_NO_MEASUREMENTS):
                continue
            label = f"{name} {system}:{component}" if name in taken else name
            taken.add(name)
            fields = list(_fields(stream))
            for instance in _instances(stream):
                for field, index in fields:
                    unit = DEFINITIONS[name].fieldunits_by_name.get(field, "")
                    symbol, scale = _UNITS.get(unit, (unit, 1))
                    contents.offer(
                        _named(label, instance, field) + ("" if index is None else f"[{index}]"),
                        symbol,
                        partial(load, stream, instance, field, index, scale),
                    )


def _fields(stream: Stream) -> Iterator[tuple[str, int | None]]:
    definition = DEFINITIONS[stream.name]
    for name in definition.fieldnames:
        kind = stream.layout[name]
        if name in (time_field(stream), definition.instance_field) or kind.base.kind == "S":
            continue
        if not kind.shape:
            yield name, None
        elif kind.base.itemsize > 1 or kind.shape[0] <= _MOST_BYTES_IN_A_ROW:
            yield from ((name, index) for index in range(kind.shape[0]))


def _instance_column(stream: Stream) -> np.ndarray:
    if not (field := DEFINITIONS[stream.name].instance_field):
        return np.zeros(len(stream), dtype=int)
    return (
        np.array(stream.texts(field)) if stream.layout[field].kind == "S" else stream.field(field)
    )


def _instances(stream: Stream) -> list[object]:
    found = np.unique(_instance_column(stream)).tolist()[:_MOST_INSTANCES]
    return [each for each in found if str(each).isprintable()]


def _rows_of(stream: Stream, instance: object) -> Rows:
    return np.asarray(_instance_column(stream) == instance)


def _named(message: str, instance: object, field: str) -> str:
    if isinstance(instance, str):
        return f"{message}.{instance}" + f".{field}" * (field != "value")
    return f"{message}/{instance}.{field}" if instance else f"{message}.{field}"
