"""STK's external attitude files (.a), and sensor pointing files (.sp) that hold a whole attitude.

`layouts` says what each kind of row means, and `times` reads each TimeFormat.
"""

import re
from collections.abc import Iterator
from contextlib import closing
from functools import partial
from pathlib import Path

from orientviz.errors import OrientvizError, quoted
from orientviz.tracks.readers.leap_seconds import Calendar
from orientviz.tracks.readers.space_frames import drawn_axes
from orientviz.tracks.readers.stk.layouts import KEYWORDS, Keywords, Layout, layout_named
from orientviz.tracks.readers.stk.times import Times
from orientviz.tracks.readers.text_rows import Rows, lost_digits, number_in, numbered_lines
from orientviz.tracks.recording.contents import Contents, Samples
from orientviz.tracks.source import CUT_OFF, Progress, Source
from orientviz.tracks.track import Stamps

_Lines = Iterator[tuple[int, list[str], bool]]  # its number, its words, and whether it has an end
_KEYWORDS = {*KEYWORDS, "timeformat", "scenarioepoch", "coordinateaxes", "numberofattitudepoints"}
# The axes that have an "up". STK's LVLH has x up and z along the orbit's normal, so it is not one.
_LOCAL = {r"\bVVLH": "orbit", r"\b(NorthEastDown|NED)\b": "NED", r"\b(EastNorthUp|ENU)\b": "ENU"}


def read(path: Path, progress: Progress) -> Source:
    source, calendar = Source("STK attitude"), Calendar()
    with closing(numbered_lines(path, progress)) as numbered:
        lines = (
            (number, words, line.endswith("\n"))
            for number, line in numbered
            if (words := line.partition("#")[0].replace('"', " ").split())
        )
        keywords, layout = _header(lines)
        times = Times(keywords.get("timeformat"), keywords.get("scenarioepoch"), calendar)
        rows = _rows(lines, layout, times, keywords, source.notes)
    stamps, values, faults = rows.finished()
    pointing = path.suffix.lower() == ".sp"
    attitude = layout.read(stamps, values, keywords | ({"sensor": ""} if pointing else {}))

    named = keywords.get("coordinateaxes")
    reference = quoted(named, 60)[1:-1] if named else "its default reference frame"
    axes_name = " ".join(reference.split()[:2])  # an object's path may follow
    local = (kind for names, kind in _LOCAL.items() if re.search(names, axes_name, re.IGNORECASE))
    axes, about_axes = drawn_axes(reference, next(local, None))
    notes = [f"{layout.name}, which takes body coordinates to {reference}", *attitude.notes]
    notes += [times.note, *calendar.notes, *faults, about_axes]
    source.add("attitude", stamps, attitude.values, attitude.form, axes, *notes)
    source.contents = partial(_contents, layout, stamps, rows, pointing=pointing)
    return source


def _contents(layout: Layout, stamps: Stamps, rows: Rows, *, pointing: bool) -> Contents:
    def samples(at: int) -> Samples:
        return stamps, rows.columns()[:, at]

    contents = Contents(None if pointing else "satellite")
    for at, (name, unit) in enumerate(layout.fields):
        contents.offer(name, unit, partial(samples, at))
    return contents


def _header(lines: _Lines) -> tuple[Keywords, Layout]:
    """Reads up to the word that names the kind of rows."""
    keywords: Keywords = {}
    begun, inner = False, False
    for number, (first, *rest), _ in lines:
        name, value = first.lower(), " ".join(rest)
        if name == "begin" and not begun and len(rest) == 1:
            _require_attitude(value)
            begun = True
        elif name in ("begin", "end") and begun:
            inner = name == "begin"  # such as SegmentBoundaryTimes
        elif name.startswith("attitudetime"):
            return keywords, layout_named(first, number)
        elif name in _KEYWORDS:
            if keywords.setdefault(name, value).lower() != value.lower():
                raise OrientvizError(f"line {number} gives {first} a second, different value")
        elif begun and not inner and re.match(r"[-+.]?\d", name):
            raise OrientvizError(
                f"line {number} has data before any word, such as AttitudeTimeQuaternions, "
                "that says what it is"
            )
    raise OrientvizError(
        "it looks like an STK file, but has no word such as AttitudeTimeQuaternions and no rows"
    )


def _require_attitude(group: str) -> None:
    if group.lower() == "ephemeris":
        raise OrientvizError(
            "it is an STK ephemeris, which holds positions and no attitude: "
            "export the attitude from STK as an .a file"
        )
    if group.lower() != "attitude":
        raise OrientvizError(f"it is an STK {quoted(group)} file, not an attitude file (.a)")


def _rows(
    lines: _Lines, layout: Layout, times: Times, keywords: Keywords, notes: list[str]
) -> Rows:
    stated = number_in(keywords.get("numberofattitudepoints", ""))
    rows, surplus, ended_early, above = (
        Rows(layout.width, layout.count - layout.width),
        0,
        False,
        [""],
    )
    for number, words, ended in lines:
        if words[0].lower() == "end":  # STK's own examples leave it out
            break
        if not ended and (len(words) < len(above) or lost_digits(words[-1], above[-1])):
            ended_early = True
            break
        above = words
        if 0 < stated <= len(rows):
            surplus += 1
        elif len(words) == times.words + layout.count:
            time = " ".join(words[: times.words])
            cells = words[times.words :]
            rows.add(number, time, times.stamp(time), cells[: layout.width], cells[layout.width :])
        else:
            rows.add_fault(
                number,
                f"has {len(words)} values, but a time in {times.format} and {layout.name} "
                f"make {times.words + layout.count}",
            )
    if not rows:
        raise OrientvizError(f"it is an STK attitude file with no rows after {layout.name}")
    if surplus:
        notes.append(
            f"NumberOfAttitudePoints is {stated:,.0f}, so the {surplus:,} rows after those are "
            "not read, as in STK"
        )
    elif stated > len(rows):
        notes.append(f"NumberOfAttitudePoints is {stated:,.0f}, but there are {len(rows):,} rows")
    if ended_early:
        notes.append(CUT_OFF)
    if any(words[0].lower().startswith("attitudetime") for _, words, _ in lines):
        notes.append("more attitudes follow END Attitude, and are not read")
    return rows
