"""One flight's channels, and those among them that drive the vehicle."""

import re
from functools import lru_cache, partial

from orientviz.tracks.readers.blackbox import states
from orientviz.tracks.readers.blackbox.columns import Columns, Others, decode
from orientviz.tracks.readers.blackbox.fields import Scales, Table, stem_of, table_of
from orientviz.tracks.readers.blackbox.header import Flight, Header
from orientviz.tracks.readers.blackbox.meanings import ACCELEROMETERS, Meanings
from orientviz.tracks.readers.blackbox.predictors import can_restore
from orientviz.tracks.recording.contents import Contents, Motor, RateLoop, Samples
from orientviz.tracks.source import unwatched

_FIELD_NAME = re.compile(r"[ -~]{1,60}")
_DEMANDED, _MEASURED = ("setpoint", "axisRate"), ("gyroADC", "gyroData")
_CONTROL = (*_DEMANDED, *_MEASURED, "motor")
_KEPT_GROUPS = 3
_REVERSIBLE_MOTORS = 1 << 12  # a feature, with which the middle of their range is a standstill


def contents(
    flight: Flight, meanings: Meanings, others: dict[str, Others], span: tuple[int, int]
) -> Contents:
    header, found = flight.header, Contents(unheld_modes=set(states.UNHELD_MODES))
    scales = Scales(header, meanings)
    names = [
        name
        for name in header.names
        if name != "time" and _FIELD_NAME.fullmatch(name) and can_restore(header, name)
    ]

    # Any field costs a pass over the flight, so those that are wanted together share one.
    @lru_cache(_KEPT_GROUPS)
    def decoded(group: str) -> Columns:
        return decode(header, flight.frames, [n for n in names if _group(n) == group], unwatched)

    def main(name: str) -> Samples:
        columns = decoded(_group(name))
        return 1000 * columns.microseconds, columns.values[name] * scales.of(name).each

    def other(table: Table, name: str) -> Samples:
        return 1000 * table.microseconds, table.counts[name] * scales.of(name).each

    for name in names:
        found.offer(name, scales.of(name).unit, partial(main, name))
    slow = table_of("S", header, others)
    for table in (slow, table_of("G", header, others)):
        for name in filter(_FIELD_NAME.fullmatch, table.counts):
            if name not in found.channels:
                found.offer(name, scales.of(name).unit, partial(other, table, name))

    motors = [name for at in range(len(names)) if (name := f"motor[{at}]") in names]
    found.events = states.events(flight, meanings, slow, others.get("E"), span)
    found.vehicle = states.vehicle(meanings, slow, len(motors))
    if found.vehicle != "helicopter" and (limits := _motor_limits(header)):
        found.motors = [Motor(f"motor {at}", name, *limits) for at, name in enumerate(motors, 1)]
    found.rate_loops = _rate_loops(found)
    axes = (tuple(f"{stem}[{at}]" for at in range(3)) for stem in ACCELEROMETERS)
    found.accelerometer = next((each for each in axes if found.channels.keys() >= {*each}), ())
    return found


def _group(name: str) -> str:
    return _CONTROL[0] if stem_of(name) in _CONTROL else stem_of(name)


def _motor_limits(header: Header) -> tuple[float, float] | None:
    throttles = ",".join(header.lines.get(end, "") for end in ("minthrottle", "maxthrottle"))
    given = re.fullmatch(r"([0-9]{1,5}),([0-9]{1,5})", header.lines.get("motorOutput", throttles))
    features = re.fullmatch(r"-?[0-9]{1,10}", header.lines.get("features", ""))
    if not given or (features and int(features[0]) & _REVERSIBLE_MOTORS):
        return None
    lowest, highest = map(float, given.groups())
    return (lowest, highest) if lowest < highest else None


def _rate_loops(found: Contents) -> list[RateLoop]:
    """Both rates are in the firmware's own axes: forward, left and up."""
    rates = {name for name, offer in found.channels.items() if offer.unit == "°/s"}
    return [
        RateLoop(axis, f"{demanded}[{at}]", f"{measured}[{at}]")
        for at, axis in enumerate(("roll", "pitch", "yaw"))
        for demanded in _DEMANDED
        for measured in _MEASURED
        if rates >= {f"{demanded}[{at}]", f"{measured}[{at}]"}
    ]
