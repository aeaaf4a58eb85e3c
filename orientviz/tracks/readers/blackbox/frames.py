"""Finding the frames of a flight, which carry neither a length nor a checksum.

Each begins with a letter. Every such byte is tried as a frame, all at once, and the true ones are
those that follow from the first. A frame that is not followed by a letter is damaged, and reading
goes on from the next I frame, which depends on none before it.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from orientviz.tracks.readers.blackbox.encodings import MAX_FRAME_BYTES, Numbers, Places, Window
from orientviz.tracks.readers.blackbox.header import Header
from orientviz.tracks.source import Progress
from orientviz.tracks.track import check_count

Kinds = NDArray[np.uint8]
KEY, DELTA, EVENT = b"IPE"
DAMAGE, RESUMPTION = b"!>"  # not letters of the format

_WINDOW_BYTES = 1 << 19
_OTHERS = "GHSE"  # GPS, its home, slow fields, and events
_ADJUSTMENT, _RESUME, _WITH_LENGTH = 13, 14, (100, 101)
# What follows each event's type: bytes, then variable-length numbers, then bytes.
_EVENTS = {
    0: (0, 1, 0),  # arming beep
    10: (5, 0, 0),  # Cleanflight's autotune: start, result, targets
    11: (4, 0, 0),
    12: (8, 0, 0),
    _ADJUSTMENT: (1, 1, 0),
    _RESUME: (0, 2, 0),
    15: (0, 1, 0),  # disarming
    20: (1, 1, 2),  # Cleanflight's G-Tune
    30: (0, 2, 0),  # flight mode
    40: (0, 1, 0),  # INAV's IMU failure
    50: (0, 1, 0),  # Rotorflight's governor, rescue and airborne states
    51: (0, 1, 0),
    52: (0, 1, 0),
    **dict.fromkeys(_WITH_LENGTH, (1, 0, 0)),  # Rotorflight's own data and text
}
_EVENT_SHAPES = np.array([_EVENTS.get(code, (0, 0, 0)) for code in range(256)])


@dataclass(frozen=True, eq=False)
class Frames:
    """`residuals` has a row for each wanted field and a column for each KEY or DELTA in `kinds`.

    `others` has, by letter, a row for every field of the other frames. An event's rows are its
    type and its first number.
    """

    kinds: Kinds
    residuals: Numbers
    others: dict[str, Numbers]


def scan(header: Header, content: memoryview, wanted: Sequence[int], progress: Progress) -> Frames:
    kinds, residuals = [np.empty(0, np.uint8)], [np.empty((len(wanted), 0), np.int32)]
    others: dict[str, list[Numbers]] = {}
    start, count, lost = 0, 0, False
    while start < len(content):
        progress(start / len(content))
        part = content[start : start + _WINDOW_BYTES + MAX_FRAME_BYTES]
        window = Window(part)
        places, found, used = _follow(header, window, len(part), lost)
        main = (found == KEY) | (found == DELTA)
        values = np.empty((len(wanted), np.count_nonzero(main)), dtype=np.int32)
        for kind in (KEY, DELTA):
            layout = header.layouts[chr(kind)]
            values[:, found[main] == kind] = layout.values(
                window, places[found == kind] + 1, wanted
            )
        for letter in _OTHERS:
            if len(at := places[found == ord(letter)] + 1):
                others.setdefault(letter, []).append(_all_values(header, window, letter, at))
        kinds.append(found)
        residuals.append(values)
        start, count = start + used, count + values.shape[1]
        lost = not len(found) or found[-1] == DAMAGE
        check_count(count)
    joined = {letter: np.concatenate(parts, axis=1) for letter, parts in others.items()}
    return Frames(np.concatenate(kinds), np.concatenate(residuals, axis=1), joined)


def _all_values(header: Header, window: Window, letter: str, at: Places) -> Numbers:
    if ord(letter) == EVENT:
        return np.stack([window.bytes[at], window.unsigned(at + 1)])
    layout = header.layouts[letter]
    return layout.values(window, at, range(layout.groups[-1][1].stop))


def _follow(header: Header, window: Window, size: int, lost: bool) -> tuple[Places, Kinds, int]:
    """The places and kinds of the window's frames, and where the next window starts."""
    reach = min(size, _WINDOW_BYTES)
    is_letter = np.zeros(len(window.bytes), dtype=bool)
    for letter in ("E", *header.layouts):
        is_letter |= window.bytes == ord(letter)
    is_letter[[0, size]] = True  # a frame is due at the start, and the last may end at the end
    places = np.flatnonzero(is_letter[:reach])
    kinds, ends = window.bytes[places], places.copy()
    for letter, layout in header.layouts.items():
        these = np.flatnonzero(kinds == ord(letter))
        ends[these] = layout.ends(window, places[these] + 1)
    events = np.flatnonzero(kinds == EVENT)
    ends[events] = _event_ends(window, places[events])
    kinds[events[window.bytes[places[events] + 1] == _RESUME]] = RESUMPTION
    whole = (ends > places) & (ends - places < MAX_FRAME_BYTES) & is_letter[ends]
    kinds[~whole] = DAMAGE

    keys = np.append(np.flatnonzero(kinds == KEY), len(places))
    following = np.searchsorted(places, ends)
    following[~whole] = keys[np.searchsorted(keys, np.flatnonzero(~whole))]
    path = _path(following, int(keys[0]) if lost else 0)
    used = int(ends[path[-1]]) if len(path) and whole[path[-1]] else reach
    return places[path], kinds[path], used


def _path(following: Places, first: int) -> Places:
    """Most steps go to the very next place, so only the leaps need a loop."""
    leaps = np.flatnonzero(following != np.arange(1, len(following) + 1))
    next_leaps = np.searchsorted(leaps, following[leaps]).tolist()
    taken, at, count = [], int(np.searchsorted(leaps, first)), len(leaps)
    while at < count:
        taken.append(at)
        at = next_leaps[at]
    changes = np.zeros(len(following) + 1, dtype=np.int8)
    changes[first] = 1
    changes[leaps[taken] + 1] -= 1
    changes[following[leaps[taken]]] += 1
    return np.flatnonzero(np.cumsum(changes[:-1]))


def _event_ends(window: Window, at: Places) -> Places:
    """An unknown event ends where it starts."""
    codes, first = window.bytes[at + 1], window.bytes[at + 2]
    shapes = _EVENT_SHAPES[codes]
    shapes[(codes == _ADJUSTMENT) & (first >= 0x80)] = (5, 0, 0)  # its value is a float
    before, numbers, after = shapes.T
    after = np.where(np.isin(codes, _WITH_LENGTH), first, after)
    return np.where(shapes.any(axis=1), window.after(at + 2 + before, numbers) + after, at)
