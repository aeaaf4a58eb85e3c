"""A topic's numbers by name, on the log's clock."""

from collections.abc import Iterator, Mapping
from functools import cached_property
from itertools import islice
from types import SimpleNamespace
from typing import Any

import numpy as np

from orientviz.tracks.readers.rosbag.batches import Batch, Kept, Layout
from orientviz.tracks.readers.rosbag.clocks import LogClock
from orientviz.tracks.readers.rosbag.kinds import nanoseconds
from orientviz.tracks.track import Stamps

Path = tuple[str | int, ...]
_LONGEST_ARRAY, _MOST_COLUMNS = 31, 1000
_LISTED_BATCHES = 50  # that are looked at for names
_JOINT_STATE, _JOINT_FIELDS = "sensor_msgs/msg/JointState", ("position", "velocity", "effort")
_NOT_CHANNELS = ("header", "stamp", "layout")


class TopicTable(Mapping[str, np.ndarray]):
    """As a mapping, it has the fields that every message has, with a row for each of `stamps`."""

    def __init__(self, name: str, kept: Kept, layout: Layout, clock: LogClock) -> None:
        self.name, self.layout, self._kept, self._clock = name, layout, kept, clock
        self._has_joints = layout.kind == _JOINT_STATE

    @cached_property
    def paths(self) -> dict[str, Path]:
        """By the name of each channel, after the topic's."""
        found: dict[str, Path] = {}
        most = _MOST_COLUMNS if self._has_joints else _LISTED_BATCHES
        for batch in islice(self._each_batch(), most):
            named = _joints(batch.message) if self._has_joints else _leaves(batch.message)
            found.update(islice(named, _MOST_COLUMNS))
        return dict(islice(found.items(), _MOST_COLUMNS))

    def samples(self, name: str) -> tuple[Stamps, np.ndarray]:
        """Of the messages that have this field, which may also be a string."""
        columns = [self._column(batch.message, name) for batch in self._batches]
        sizes = [len(batch.serials) for batch in self._batches]
        present = np.repeat([each is not None for each in columns], sizes).astype(bool)
        if not present.any():
            return np.empty(0, np.int64), np.empty(0)
        values = np.concatenate([each for each in columns if each is not None])
        order = self._order[present[self._order]]
        return self.stamps[present[self._order]], values[(np.cumsum(present) - 1)[order]]

    @cached_property
    def stamps(self) -> Stamps:
        if not self._batches:
            return np.empty(0, np.int64)
        is_px4 = self.layout.kind.startswith("px4_msgs")
        own = np.concatenate([_own_stamps(batch, is_px4) for batch in self._batches])
        return self._clock.place(own[self._order], self._arrivals[self._order]).stamps

    def __getitem__(self, name: str) -> np.ndarray:
        _, values = self.samples(name)
        if not len(values) or len(values) != len(self.stamps):
            raise KeyError(name)
        return values

    def __iter__(self) -> Iterator[str]:
        return (name for name in self.paths if name in self)

    def __len__(self) -> int:
        return sum(1 for _ in self)

    def __contains__(self, name: object) -> bool:
        return name in self.paths and all(
            self._column(batch.message, str(name)) is not None for batch in self._batches
        )

    def __bool__(self) -> bool:
        return bool(self._batches)

    def _each_batch(self) -> Iterator[Batch]:
        batches = self._kept.batches(self.layout, by_names=self._has_joints)
        return (batch for batch in batches if batch.message is not None)

    @cached_property
    def _batches(self) -> list[Batch]:
        return list(self._each_batch())

    @cached_property
    def _arrivals(self) -> Stamps:
        return np.concatenate([batch.arrivals for batch in self._batches])

    @cached_property
    def _order(self) -> np.ndarray:
        serials = np.concatenate([batch.serials for batch in self._batches])
        return np.lexsort((serials, self._arrivals))

    def _column(self, message: Any, name: str) -> Any:
        path = self.paths.get(name, (name,))
        try:
            if self._has_joints:
                return getattr(message, str(path[0]))[message.name.index(path[1])]
            for step in path:
                message = message[step] if isinstance(step, int) else getattr(message, step)
        except (AttributeError, LookupError, ValueError):
            return None
        return message if isinstance(message, np.ndarray) and message.ndim == 1 else None


def _leaves(value: Any, name: str = "", path: Path = ()) -> Iterator[tuple[str, Path]]:
    if isinstance(value, SimpleNamespace):
        for field, inner in vars(value).items():
            if (
                field not in _NOT_CHANNELS
                and "covariance" not in field
                and (path or field != "timestamp")
            ):
                yield from _leaves(inner, f"{name}.{field}" if name else field, (*path, field))
    elif isinstance(value, np.ndarray) and value.ndim == 1:
        if value.dtype.kind != "S":
            yield name, path
    elif len(value) <= _LONGEST_ARRAY:
        for at, inner in enumerate(value):
            yield from _leaves(inner, f"{name}[{at}]", (*path, at))


def _joints(message: Any) -> Iterator[tuple[str, Path]]:
    for at, joint in enumerate(message.name):
        if joint.isprintable():
            for field in _JOINT_FIELDS:
                if at < len(getattr(message, field)):
                    yield f"{joint[:200]}.{field}", (field, joint)


def _own_stamps(batch: Batch, is_px4: bool) -> Stamps:
    """0 where there is none."""
    message = batch.message
    stamp: Any = getattr(getattr(message, "header", message), "stamp", None)
    ticks: Any = getattr(message, "timestamp", None)
    if _is_column(getattr(stamp, "sec", None)) and _is_column(getattr(stamp, "nanosec", None)):
        return np.asarray(nanoseconds(stamp.sec, stamp.nanosec))
    if is_px4 and _is_column(ticks):
        return np.asarray(nanoseconds(0, ticks, 1000))
    return np.zeros(len(batch.serials), np.int64)


def _is_column(value: object) -> bool:
    return isinstance(value, np.ndarray) and value.ndim == 1 and value.dtype.kind in "iu"
