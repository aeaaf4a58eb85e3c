"""One body's rows as a recording: a channel for each column of numbers, and its events."""

from functools import partial

import numpy as np

from orientviz.tracks.readers.table.columns.groups import AIM_WORDS, Group
from orientviz.tracks.readers.table.evidence.axes import is_trajectory
from orientviz.tracks.readers.table.loaded import Loaded
from orientviz.tracks.readers.table.recording.events import events_in
from orientviz.tracks.readers.table.recording.places import Layout, body_of
from orientviz.tracks.readers.table.roles import Roles
from orientviz.tracks.readers.table.sheet import Sheet
from orientviz.tracks.readers.table.spelling import BLANKS, FLAGS, is_number
from orientviz.tracks.recording.contents import Contents, Samples
from orientviz.tracks.source import unwatched

_CAMERA_WORDS = {"gimbal", "camera"}
_LOOKED_AT = 40  # filled cells of a column, before it is taken for words


def contents_of(table: Loaded, body: str, tracks: dict[str, Group]) -> Contents:
    """`tracks` are this body's, best first."""
    roles, contents = table.roles, Contents(_vehicle(table, list(tracks.values())))
    implied, channels = _implied_units(table, list(tracks.values())), contents.channels
    passed = {
        *(roles.clock.columns if roles.clock else ()),
        *table.event_columns,
        table.label_column,
    }
    for at in range(len(roles.sheet.names)):
        if at not in passed and (flags := _holds_flags(roles.sheet, at)) is not None:
            name = table.units.bare_name(at)
            while name in channels:
                name += f" (column {at + 1})"
            unit = table.units.of(at) or implied.get(at, "")
            contents.offer(name, unit, partial(_samples, table, body, at, flags))
    for at, kind in table.event_columns.items():
        if at in table.cells.labels and at != table.label_column:
            rows, stamps = table.bodies[body], table.stamps(body)
            for event in events_in(table.cells.labels[at], kind, rows, stamps):
                no_flag = event.text == "0" and table.units.system.no_mode
                contents.events.append(event._replace(text=no_flag or event.text))
    contents.setpoints = _setpoints(tracks)
    if not all(each.is_secondary for each in tracks.values()):
        cameras = (name for name, each in tracks.items() if _CAMERA_WORDS & {*each.stem})
        contents.bodies = dict.fromkeys(cameras, "camera")
    return contents


def contents_without_attitude(roles: Roles) -> Contents:
    """For the table beside it, in an archive or a file of several, that has one."""
    return contents_of(Loaded(roles, [], unwatched), "", {})


def _holds_flags(sheet: Sheet, column: int) -> bool | None:
    """True for true and false, False for numbers, and None for a column that is no channel."""
    words = 0
    for row in sheet.rows:
        if column < len(row) and (cell := row[column]) not in BLANKS:
            if is_number(cell):
                return False
            if cell.lower() in FLAGS:
                return True
            if (words := words + 1) == _LOOKED_AT:
                break
    # A sensor may start late. A column with no name and no cells comes from a trailing delimiter.
    may_fill = (
        sheet.names[column] and sheet.estimated_rows > len(sheet.rows) + len(sheet.headers) + 2
    )
    return False if may_fill and not words else None


def _samples(table: Loaded, body: str, column: int, flags: bool) -> Samples:
    return table.stamps(body), np.array(table.column(column, flags=flags)[table.bodies[body]])


def _implied_units(table: Loaded, groups: list[Group]) -> dict[int, str]:
    """What the signature says of columns by their role."""
    roles, units = table.roles, {}
    if (degrees := roles.signature.gyro_degrees) is not None:
        units = {at: "°/s" if degrees else "rad/s" for each in roles.gyros for at in each.columns}
    for group in filter(table.holds, groups):
        for place in table.places.of(group)[:1]:
            if place.plain and place.layout not in (Layout.FIX, Layout.ALTITUDE):
                units |= {at: table.units.of_position(at) for at in place.present}
        judged = table.judge(group)
        if group.form and not judged.doubt and (form := judged.choices[0].form).convention:
            own = (at for at in group.present if at not in roles.scales)
            units |= dict.fromkeys(own, "°" if form.degrees else "rad")
    return units


def _vehicle(table: Loaded, groups: list[Group]) -> str | None:
    roles = table.roles
    if vehicle := table.units.system.vehicle:
        return vehicle
    if not groups:
        raw = (roles.gyros or roles.accelerometers) and not roles.signature.title
        return "sensor board" if raw else None
    # These formats hold any body's poses. Only a camera's axes show it to be one.
    posed = is_trajectory(roles, groups[0])
    return "camera" if posed and table.judge(groups[0]).axes[0].endswith("/rdf") else None


def _setpoints(tracks: dict[str, Group]) -> dict[str, str]:
    """A "reference" is as often the ground truth, so it is not taken for one."""
    aims = [(name, each) for name, each in tracks.items() if AIM_WORDS & {*each.stem}]
    followers = {name: each for name, each in tracks.items() if not each.is_setpoint}
    mains = {body_of(each.stem) for each in followers.values() if not each.is_secondary}
    found: dict[str, str] = {}
    for aim, desired in aims[:20]:
        whose = body_of(desired.stem) - AIM_WORDS
        for name, group in followers.items():
            own = body_of(group.stem) - {"actual", "measured", "current"}
            if own == whose or (not whose and len(mains) == 1 and not group.is_secondary):
                found.setdefault(name, aim)
    return found
