"""The message definitions that ROS ships, and those that a bag carries, through rosbags."""

import re
from collections.abc import Iterator
from functools import cache
from typing import Any

from rosbags.interfaces import Nodetype
from rosbags.typesys import Stores, get_types_from_idl, get_types_from_msg, get_typestore
from rosbags.typesys.store import Typestore

from orientviz.tracks.readers.rosbag.kinds import TRANSFORM_LISTS

# rosbags compiles a definition to Python, with a line for every element of a fixed array.
MAX_DEFINITION_CHARACTERS, MAX_FIELDS, MAX_DEPTH = 200_000, 5000, 12
_NAME = re.compile(r"[A-Za-z_][\w/]*", re.ASCII)
_COMMENT = re.compile(r"(?m)^[ \t]*#.*\n")  # most of a definition, and slow to parse
_IDL_HEADING = re.compile(r"(?m)^={80}\r?\nIDL: .*$")


@cache
def standard_types(encoding: str) -> Typestore:
    store = get_typestore(Stores.ROS1_NOETIC if encoding == "ros1" else Stores.LATEST)
    for name in set(TRANSFORM_LISTS) - store.types.keys():
        store.register(get_types_from_msg("geometry_msgs/TransformStamped[] transforms", name))
    return store


def embedded_types(kind: str, definition: str) -> Typestore | None:
    """None if the definition is damaged, incomplete or past the limits."""
    if (used := embedded_fields(kind, definition)) is None:
        return None
    try:
        store = get_typestore(Stores.EMPTY)
        store.register(used)
        store.get_msgdef(kind)
    except Exception:  # rosbags fails on a bad definition in many ways
        return None
    return store


def embedded_fields(kind: str, definition: str) -> dict[str, Any] | None:
    """The type's fields and those of the types in it, with nothing compiled."""
    if not definition.strip() or len(definition) > MAX_DEFINITION_CHARACTERS:
        return None
    try:
        parsed = {}
        for part in _IDL_HEADING.split(definition)[1:]:
            parsed.update(get_types_from_idl(part))
        parsed = parsed or get_types_from_msg(_COMMENT.sub("", definition), kind)
        known, used = {**parsed, **_builtin_fields()}, {kind}
        size = 0
        for path, name, count in fields_of(known, kind):
            size += count
            if size > MAX_FIELDS or not all(map(_NAME.fullmatch, (kind, name, *path))):
                return None
            used.add(name)
    except Exception:  # rosbags fails on a bad definition in many ways
        return None
    return {name: ([], known[name][1]) for name in used & known.keys()}


@cache
def _builtin_fields() -> dict[str, Any]:
    return dict(get_typestore(Stores.EMPTY).fielddefs)


def fields_of(
    types: dict[str, Any], kind: str, within: tuple[str, ...] = (), copies: int = 1
) -> Iterator[tuple[tuple[str, ...], str, int]]:
    """At every depth: the path, the type, and how many times one message has it decoded.

    The elements of an array have `_` in their path.
    """
    if len(within) > MAX_DEPTH:
        raise RecursionError
    for field, (node, detail) in types[kind][1]:
        path, count = (*within, field), copies
        if node in (Nodetype.ARRAY, Nodetype.SEQUENCE):
            path, ((element, detail), length) = (*path, "_"), detail
            one_by_one = element == Nodetype.NAME or detail[0] == "string"
            count *= max(length, 1) if node == Nodetype.ARRAY and one_by_one else 1
            node = element
        yield path, detail if node == Nodetype.NAME else detail[0], count
        if node == Nodetype.NAME:
            yield from fields_of(types, detail, path, count)
