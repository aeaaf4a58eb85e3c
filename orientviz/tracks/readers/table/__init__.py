"""Tables: CSV and its kin, and workbooks."""

import csv
import io
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

import numpy as np

from orientviz.errors import OrientvizError
from orientviz.notation.forms import Form, form_named
from orientviz.rotation.arrays import Floats
from orientviz.tracks.readers.table import clocks, mapping
from orientviz.tracks.readers.table.cells import blocks_of
from orientviz.tracks.readers.table.layout import Layout, layout_of
from orientviz.tracks.readers.table.names import (
    ColumnGroup,
    attitude_groups,
    inertial_columns,
    name_words,
    stated_degrees,
)
from orientviz.tracks.readers.table.stamps import finished, stamps_of
from orientviz.tracks.readers.table.text import Text, texts_in
from orientviz.tracks.source import (
    CUT_OFF,
    Inertial,
    Options,
    Preview,
    Progress,
    Source,
    first_few,
    unwatched,
)
from orientviz.tracks.track import Stamps, Track, check_count, make_track

_PREVIEW_ROWS = 200
_BEYOND_RADIANS = 40  # no common gyroscope reads this much in rad/s


def read(path: Path, options: Options, progress: Progress) -> Source:
    """Of a workbook, the first sheet that holds an attitude."""
    sources, errors = [], []
    for text in texts_in(path):
        progress(0)
        try:
            source = _Table.of(text, options).source()
        except OrientvizError as error:
            errors.append(error)
            continue
        if any(found.form for found in source.found.values()) or source.inertial:
            return source
        sources.append(source)
    if not sources:
        raise errors[0] if errors else OrientvizError("the workbook has no sheets")
    return sources[0]


def preview_track(preview: Preview, options: Options) -> Track:
    """What a table's first rows would give."""
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows([preview.names, *preview.rows])
    content = text.getvalue().encode()
    source = _Table.of(Text(partial(io.BytesIO, content), len(content), "utf-8"), options).source()
    return next(iter(source.loaders.values()))(unwatched)


@dataclass(frozen=True)
class _Table:
    text: Text
    layout: Layout
    names: list[str]
    options: Options
    groups: list[ColumnGroup]
    clock: clocks.Clock | None

    @classmethod
    def of(cls, text: Text, options: Options) -> "_Table":
        layout = layout_of(text)
        check_count(layout.estimated_rows / 1.2)  # an estimate, so with room to spare
        names = mapping.column_names(layout)
        groups, time = attitude_groups(names), options.time
        if options.columns:
            columns = tuple(mapping.column_at(names, wanted) for wanted in options.columns)
            if options.form and len(columns) == form_named(options.form).size + 1 and not time:
                time, columns = options.columns[0], columns[1:]
            groups = [_chosen(columns, groups, options)]
        elif not groups and not any(inertial_columns(names)):
            groups = list(filter(None, [mapping.by_shape(layout)]))
        unit = options.time_unit
        if groups and groups[0].name == "TUM" and time is None:
            time = "1"
        column = None if time in (None, "none") else mapping.column_at(names, str(time))
        clock = None if time == "none" else clocks.find_clock(names, layout, column, unit)
        return cls(text, layout, names, options, groups, clock)

    def source(self) -> Source:
        shape = next((g.name for g in self.groups if g.name in mapping.SHAPE_AXES), None)
        sheet = f"workbook, sheet {first_few([self.text.title])}" if self.text.title else "table"
        source = Source(f"{shape} trajectory" if shape else sheet, holds=self.names)
        source.preview = Preview(self.names, self.layout.rows[:_PREVIEW_ROWS])
        for group in self.groups:
            name = group.name
            while name in source.loaders:
                name += f" ({form_named(group.forms[0]).family.name})"
            source.loaders[name] = partial(self._track, name, group, source.found)
            keys = tuple(mapping.column_key(self.names, at) for at in group.columns)
            form = None if group.doubt else group.forms[0]
            source.found[name] = Options(
                None, keys, form, self._time_key, self.clock.unit if self.clock else None
            )
        if any(inertial_columns(self.names)) and self.clock:
            source.inertial = self._inertial
        return source

    @property
    def _time_key(self) -> str | None:
        columns = self.clock.columns if self.clock else ()
        return mapping.column_key(self.names, columns[0]) if columns else None

    def _track(
        self, name: str, group: ColumnGroup, found: dict[str, Options], progress: Progress
    ) -> Track:
        given = form_named(self.options.form) if self.options.form else None
        if given is None and group.doubt:
            raise self._question(group.doubt, group.columns, group.forms)
        columns, form = mapping.settled(group, self.names, given)
        keys = tuple(mapping.column_key(self.names, at) for at in columns)
        found[name] = replace(found[name], columns=keys)
        stamps, values, notes = self._read(columns, progress)
        notes.insert(0, f"columns {first_few(keys)}")
        said = (self.options.form or group.forms[0]).lower().split(":")
        if form.family.angles and not {"deg", "rad"} & set(said):
            form = self._with_unit(form, given, columns, values, notes)
        if form.convention and given is None and group.named:
            notes.append("yaw, pitch and roll assumed to be body-fixed z-y-x")
        axes, note = mapping.assumed_axes(self.layout, group, form)
        return make_track(name, stamps, values, form, axes, (*notes, note))

    def _with_unit(
        self,
        form: Form,
        given: Form | None,
        columns: tuple[int, ...],
        values: Floats,
        notes: list[str],
    ) -> Form:
        used = [self.names[at] for at in columns]
        if given:
            if stated_degrees(used) not in (None, form.degrees):
                notes.append(
                    f"the columns name another unit than that of {form.name}, which was used"
                )
            return form
        if (found := mapping.with_unit(form, used, values)) is None:
            doubt = "its angles may be in degrees or in radians"
            raise self._question(doubt, columns, (f"{form.base}:rad", f"{form.base}:deg"))
        notes += filter(None, found[1:])
        return found[0]

    def _question(
        self, doubt: str, columns: tuple[int, ...], forms: tuple[str, ...]
    ) -> OrientvizError:
        choices = [
            form_named(name).name
            if name.endswith((":deg", ":rad"))
            else form_named(name).in_unit(degrees).name
            for name in forms
            for degrees in (True, False)
        ]
        return mapping.needs_options(
            doubt, self.names, columns, list(dict.fromkeys(choices)), self._time_key
        )

    def _read(
        self, columns: tuple[int, ...], progress: Progress
    ) -> tuple[Stamps | None, Floats, list[str]]:
        clock, notes = self.clock, []
        timed = clock.columns if clock else ()
        blocks, stamps, count = [], [], 0
        for block in blocks_of(self.text, self.layout, columns, timed, progress):
            blocks.append(block.numbers)
            check_count(count := count + block.numbers.shape[1])
            if clock and timed and block.numbers.size:
                stamps.append(stamps_of(clock, block.texts))
            if block.unfinished and np.isnan(block.numbers).any():
                notes.append(CUT_OFF)
        values = np.concatenate([np.empty((len(columns), 0)), *blocks], axis=1).T
        blocks.clear()
        if clock is None:
            return None, values, [*notes, "it has no time, so samples are counted instead"]
        if stamps:
            return finished(clock, np.concatenate(stamps)), values, [clock.note, *notes]
        return (
            np.rint(np.arange(count) * clock.tick_ns).astype(np.int64),
            values,
            [clock.note, *notes],
        )

    def _inertial(self, progress: Progress) -> Inertial:
        gyro, accel = inertial_columns(self.names)
        stamps, values, notes = self._read(gyro + accel, progress)
        assert stamps is not None
        used = [self.names[at] for at in gyro]
        degrees = True if any("dps" in name_words(name) for name in used) else stated_degrees(used)
        rates = values[:, :3] if gyro else None
        if rates is not None and degrees is None:
            degrees = bool(len(rates) and np.mean(np.abs(rates) > _BEYOND_RADIANS) > 1e-3)
            notes.append(f"gyroscope assumed in {'deg' if degrees else 'rad'}/s")
        axes, note = mapping.assumed_axes(self.layout, None, None)
        named = f"columns {first_few(self.names[at] for at in gyro + accel)}"
        return Inertial(
            stamps,
            np.radians(rates) if rates is not None and degrees else rates,
            values[:, -3:] if accel else None,
            axes,
            (named, *notes, note),
        )


def _chosen(columns: tuple[int, ...], found: list[ColumnGroup], options: Options) -> ColumnGroup:
    """With a form, the columns are taken in the order given. Without, their names may tell it."""
    same = next((group for group in found if set(group.columns) == set(columns)), None)
    if same and not options.form:
        return same
    forms = {3: ("euler:zyx:body", "ros:rpy", "rotvec"), 9: ("matrix", "dcm")}.get(
        len(columns), ("quat:wxyz", "quat:xyzw")
    )
    group = ColumnGroup("columns", columns, forms, "the columns' form is not given", named=False)
    return replace(group, name=same.name) if same else group
