"""From a sheet to a source: its tracks, each with the notes that say how it was read."""

from dataclasses import replace
from functools import partial

import numpy as np

from orientviz.frames.axes import Axes
from orientviz.rotation.arrays import Floats
from orientviz.tracks.inertial import builders, tilt_track
from orientviz.tracks.readers.table.columns.bodies import period_of_alternation
from orientviz.tracks.readers.table.columns.groups import Group
from orientviz.tracks.readers.table.evidence import axes
from orientviz.tracks.readers.table.evidence.moments import attitude_values, is_scaled
from orientviz.tracks.readers.table.evidence.proposals import Reading
from orientviz.tracks.readers.table.imu import inertial_of
from orientviz.tracks.readers.table.loaded import Loaded
from orientviz.tracks.readers.table.questions import keys_of, question, time_key
from orientviz.tracks.readers.table.ranking import (
    JUDGED_AT_ONCE,
    ranked,
    unused_note,
    why_a_placeholder,
)
from orientviz.tracks.readers.table.recording.contents import contents_of, contents_without_attitude
from orientviz.tracks.readers.table.recording.positions import positions_of, with_position
from orientviz.tracks.readers.table.roles import TRAJECTORIES, roles_in
from orientviz.tracks.readers.table.sheet import Sheet
from orientviz.tracks.source import Inertial, Options, Preview, Progress, Source, first_few
from orientviz.tracks.track import Track, make_track

_PREVIEW_ROWS = 200
_FAMILY_NAMES = {3: "Euler angles", 4: "quaternion", 9: "matrix"}


def source_of(sheet: Sheet, options: Options, progress: Progress) -> Source:
    roles = roles_in(sheet, options)
    shape = next((each.name for each in roles.groups if each.name in TRAJECTORIES), None)
    holds = roles.titles if any(sheet.names) else [f"{len(sheet.names)} columns with no names"]
    source = Source(f"{shape} trajectory" if shape else sheet.format, holds=holds)
    source.preview = Preview(roles.titles, sheet.rows[:_PREVIEW_ROWS], time_key(roles))
    if not (roles.groups or roles.triples or roles.gyros or roles.accelerometers):
        source.notes += unused_note(roles, [])
        source.contents = partial(contents_without_attitude, roles)
        return source
    table = Loaded(roles, roles.groups[:JUDGED_AT_ONCE], progress)
    groups = ranked(table)
    if groups and not table.holds(groups[0]):
        table = table.with_group(groups[0], progress)
    inertial = _add_inertial(source, table, next(iter(groups), None), options)
    wanted = options.columns or options.form or options.track in [each.name for each in groups]
    if groups and not wanted and (why := why_a_placeholder(table, groups[0], inertial)):
        source.notes.append(why)
        groups = [each for each in groups[1:] if not each.is_secondary]
    elif not groups:
        source.notes += unused_note(roles, roles.triples if inertial or source.loaders else [])
    source.asks = bool(groups and table.judge(groups[0]).doubt)
    tracks: dict[str, dict[str, Group]] = {body: {} for body in table.bodies}
    for group in groups:
        for body in table.bodies:
            name = f"{group.name} {body}".strip()
            while name in source.loaders:
                name += f" ({_FAMILY_NAMES[len(group.columns)]})"
            # Not the source itself, which the collector alone could then free.
            source.loaders[name] = partial(
                _track, source.found, source.turned_back, table, name, group, body, options
            )
            source.found[name], tracks[body][name] = Options(), group
    _add_contents(source, table, tracks)
    return source


def _add_contents(source: Source, table: Loaded, tracks: dict[str, dict[str, Group]]) -> None:
    """Each body's rows are a recording of their own."""
    contents = {body: partial(contents_of, table, body, own) for body, own in tracks.items()}
    source.contents = next(iter(contents.values()))
    for body, own in tracks.items() if len(tracks) > 1 else ():
        raw = source.other_inertials.get(body)
        derived = [f"{name} {body}" for name in (builders(raw) if raw else ["accelerometer-tilt"])]
        source.contents_by_track |= dict.fromkeys([*own, *derived], contents[body])


def _add_inertial(
    source: Source, table: Loaded, main: Group | None, options: Options
) -> Inertial | None:
    """That of the main attitude's body; or, with no attitude, of each body."""
    roles, first = table.roles, None
    fitted = table.fit_clock(table.judge(main)) if main else None
    if not (roles.gyros or roles.accelerometers):
        return None
    if main:
        found_axes = table.judge(main).axes
    else:
        found_axes = axes.stated_axes(roles) or axes.usual_axes(None, None)
    for body in list(table.bodies)[: 1 if main else None]:
        raw, left_out = inertial_of(table, body, main.stem if main else (), fitted, found_axes)
        raw = replace(raw, axes=options.axes or raw.axes)
        if roles.gyros and not table.clock:
            left_out.append("its gyroscope cannot be integrated without a time column")
        source.notes += [note for note in left_out if not main and note not in source.notes]
        if not table.clock:
            if raw.accel is not None and not main:
                name = f"accelerometer-tilt {body}".strip()
                source.loaders[name] = partial(_timeless_tilt, raw, name)
        elif raw.gyro is None and raw.accel is None:
            continue
        elif first:
            source.other_inertials[body] = raw
        else:
            first, source.inertial = raw, partial(_given, raw)
    return first


def _given(inertial: Inertial, _progress: Progress) -> Inertial:
    return inertial


def _timeless_tilt(raw: Inertial, name: str, _progress: Progress) -> Track:
    track = tilt_track(replace(raw, gyro=None).usable(), name)
    return replace(track, stamps_ns=None, _usable=np.isin(raw.stamps, np.asarray(track.stamps_ns)))


def _track(
    found: dict[str, Options],
    turned_back: set[str],
    table: Loaded,
    name: str,
    group: Group,
    body: str,
    options: Options,
    progress: Progress,
) -> Track:
    roles = table.roles
    if not table.holds(group):
        table = table.with_group(group, progress)
    judgement = table.judge(group)
    if judgement.doubt:
        raise question(roles, group, judgement, body)
    reading = judgement.choices[0]
    keys, unit = keys_of(roles, reading.columns), table.clock.unit if table.clock else None
    found[name] = Options(body or None, keys, reading.form.name, time_key(roles), unit)
    if reading.form.inverse and judgement.verdict and judgement.verdict.deciding:
        turned_back.add(name)
    values, about_values = _values(table, reading, body, options)
    notes = (f"columns {first_few(keys)}", *table.notes(body), *judgement.notes)
    found_axes, about_axes = judgement.axes
    told = (*about_values, *notes, about_axes)
    build = partial(make_track, name, table.stamps(body), values, reading.form, found_axes, told)
    axes_shown = Axes.named(options.axes or found_axes)
    for position in positions_of(table, table.places.of(group), body, axes_shown):
        if track := with_position(build(position=position.values), position, reading):
            return track
    return build()


def _values(
    table: Loaded, reading: Reading, body: str, options: Options
) -> tuple[Floats, list[str]]:
    roles, form, rows, notes = table.roles, reading.form, table.bodies[body], []
    values = attitude_values(table.cells, roles.names, reading.columns, rows)
    if period := period_of_alternation(values):
        notes.append(f"its rows take turns among {period} attitudes, as if of several devices")
    if roles.signature.mend_yaw and form.labels == tuple("zyx"):
        yaw, mended = roles.signature.mend_yaw(values[:, 0])
        values = np.column_stack([yaw, values[:, 1:]])
        notes += filter(None, [mended])
    if form.size == 9 and is_scaled(table.cells.numbers(reading.columns, rows)):
        notes.append("its matrices hold a scale, which is taken out")
    by_default = options.form and {"deg", "rad"}.isdisjoint(options.form.lower().split(":"))
    other_unit = roles.names.degrees(reading.columns) not in (None, form.degrees)
    if by_default and form.family.angles and other_unit:
        notes.append(f"the columns name another unit than that of {form.name}, which was used")
    return values, notes
