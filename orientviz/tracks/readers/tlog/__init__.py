"""MAVLink telemetry logs. Each vehicle in one is a recording, on the clock of its autopilot."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import NamedTuple

import numpy as np
from pymavlink.dialects.v20 import ardupilotmega as dialect

from orientviz.tracks.readers.autopilots.series import AXES, Series
from orientviz.tracks.readers.tlog import attitudes, context, packets
from orientviz.tracks.readers.tlog.clock import Clock
from orientviz.tracks.readers.tlog.packets import Address, Stream
from orientviz.tracks.readers.tlog.senders import NAVIGATION, Sender
from orientviz.tracks.source import Progress, Source

_AUTOPILOT = 1  # its component's number; a gimbal sends attitudes too
_DEMANDS = ("ATTITUDE_TARGET", NAVIGATION)


class _Found(NamedTuple):
    address: Address
    name: str
    series: Series
    stream: Stream


@np.errstate(all="ignore")
def read(path: Path, progress: Progress) -> Source:
    source = Source("MAVLink telemetry log")
    heard = packets.streams_in(path.read_bytes(), source, progress)
    senders = {address: Sender(streams) for address, streams in heard.items()}
    found = [
        _Found(address, name, series, sender.streams[name.split()[0]])
        for address, sender in senders.items()
        for name, series in attitudes.of(sender).items()
    ]
    found.sort(key=_rank)
    tracks: dict[str, _Found] = {}
    vehicles: dict[int, _Found] = {}  # the best track of each, by its system
    for each in found:
        system, component = each.address
        tracks[f"{each.name} {system}:{component}" if each.name in tracks else each.name] = each
        flies = senders[each.address].autopilot not in (None, dialect.MAV_AUTOPILOT_INVALID)
        if flies or not vehicles:
            vehicles.setdefault(system, each)
    for number, (system, best) in enumerate(vehicles.items()):
        # What comes from no vehicle, such as a ground station or motion capture, joins the first.
        own = {
            address: sender
            for address, sender in senders.items()
            if address[0] == system or (number == 0 and address[0] not in vehicles)
        }
        _add_vehicle(source, best, own, {n: t for n, t in tracks.items() if t.address in own})
    source.rank(list(tracks).index)
    return source


def _rank(found: _Found) -> tuple[int, ...]:
    order = attitudes.BEST_FIRST.index(found.name)
    return found.address[1] != _AUTOPILOT, order, -len(found.series), found.stream.places[0]


def _add_vehicle(
    source: Source, best: _Found, senders: Mapping[Address, Sender], tracks: Mapping[str, _Found]
) -> None:
    main = senders[best.address]
    clock = Clock(best.stream, main.streams)
    locator = context.locator_of(main, clock)
    usable = {name: each[:2] for name, each in tracks.items() if each.series.usable.any()}
    contents = partial(context.contents_of, best.address, senders, usable, clock)
    if not source.loaders:
        source.contents = contents
    for name, (address, message, series, stream) in tracks.items():
        aboard = address[0] == best.address[0] and series.axes == AXES and message not in _DEMANDS
        replace(
            series,
            stamps=clock.stamps(stream),
            notes=(clock.how(stream), *series.notes),
            locate=partial(locator.at, stream.places) if aboard else None,
        ).offer(source, name)
        if contents is not source.contents:
            source.contents_by_track[name] = contents
