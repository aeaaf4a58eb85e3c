"""Tracks from the poses of a set of pictures, which come in no particular order."""

import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial
from pathlib import PurePosixPath

import numpy as np

from orientviz.rotation.arrays import Floats
from orientviz.tracks.recording.contents import Contents, Samples
from orientviz.tracks.recording.positions import UNITLESS
from orientviz.tracks.source import Source
from orientviz.tracks.track import Stamps

_MOST_CAMERAS = 16


@dataclass(frozen=True)
class Views:
    values: Floats  # (view, number)
    form: str
    axes: str
    notes: tuple[str, ...]
    names: Sequence[str] = ()  # of the pictures
    cameras: Sequence[str] = ()  # which took each, where the file says
    stamps: Stamps | None = None
    centres: Floats | None = None  # (view, 3): where each was taken, in the world's own unit
    numbers: Mapping[str, Floats] = field(default_factory=dict)  # others, such as a focal length


def natural(name: str) -> list[tuple[int, str]]:
    """A key that puts frame_2 before frame_10."""
    parts = re.split(r"([0-9]+)", name)
    return [
        (len(part.lstrip("0")), part.lstrip("0")) if at % 2 else (0, part.lower())
        for at, part in enumerate(parts)
    ]


def source_of(format: str, name: str, views: Views) -> Source:
    """A track for each camera, in order of time or else of name; and one of all, as listed."""
    source, listed = Source(format), list(range(len(views.values)))
    source.contents = partial(_contents, views, _ordered(views, listed)[0])
    groups = _by_camera(views) or {"": listed}
    untimed = ("it has no time, so views are counted instead",) * (views.stamps is None)

    def add(track: str, order: list[int], *notes: str) -> None:
        stamps = None if views.stamps is None else views.stamps[order]
        told = (*views.notes, *notes, *untimed)
        centres = None if views.centres is None else views.centres[order]
        told += (f"position is the camera's centre, {UNITLESS}",) * (centres is not None)
        values = views.values[order]
        source.add(track, stamps, values, views.form, views.axes, *told, position=centres)
        # With no time, each track counts its own views.
        shared = source.contents if stamps is not None else None
        source.contents_by_track[track] = shared or partial(_contents, views, order)

    as_listed = len(groups) == 1
    for camera, group in groups.items():
        order, by = _ordered(views, group)
        as_listed &= order == group
        notes = [f"the views are put in order of {by}, which the file is not in"] * (order != group)
        notes += [f"each of its {len(groups)} cameras or folders is a track"] * bool(camera)
        add(camera or name, order, *notes)
    if not as_listed:
        add("file order", listed, "every view, in the order of the file")
    return source


def _contents(views: Views, order: list[int]) -> Contents:
    def samples(values: Floats) -> Samples:
        return None if views.stamps is None else views.stamps[order], values[order]

    contents = Contents("camera")
    centres = {} if views.centres is None else dict(zip("xyz", views.centres.T, strict=True))
    for name, values in {**{f"centre.{k}": v for k, v in centres.items()}, **views.numbers}.items():
        contents.offer(name, "", partial(samples, values))
    return contents


def _ordered(views: Views, group: list[int]) -> tuple[list[int], str]:
    if views.stamps is not None:
        return [group[at] for at in np.argsort(views.stamps[group], kind="stable")], "time"
    if views.names and all(views.names):
        return sorted(group, key=lambda at: natural(views.names[at])), "name"
    return group, ""


def _by_camera(views: Views) -> dict[str, list[int]]:
    """Tools also give every picture a camera of its own, which says nothing of devices."""
    folders = [str(PurePosixPath(name.replace("\\", "/")).parent) for name in views.names]
    for labels in (folders, views.cameras):
        groups = defaultdict(list)
        for at, label in enumerate(labels):
            groups[label].append(at)
        if 1 < len(groups) <= _MOST_CAMERAS and min(map(len, groups.values())) > 2:
            return dict(sorted(groups.items(), key=lambda each: (-len(each[1]), natural(each[0]))))
    return {}
