"""Settling which columns of a table are read, in which form and which axes."""

import re
from dataclasses import replace

import numpy as np

from orientviz.errors import OrientvizError, quoted
from orientviz.frames.axes import Axes
from orientviz.notation import families
from orientviz.notation.forms import Form, form_named
from orientviz.notation.presets import SYSTEMS
from orientviz.rotation import matrix
from orientviz.rotation.arrays import Floats
from orientviz.tracks.readers.table.layout import Layout
from orientviz.tracks.readers.table.names import (
    ColumnGroup,
    attitude_groups,
    inertial_columns,
    stated_degrees,
)
from orientviz.tracks.readers.table.spelling import is_number, number
from orientviz.tracks.source import NeedsOptions, Options, first_few

# What in a table's header tells where it came from: its name, and the axes usual there.
_MAKERS = [
    (r"field\.|%time|header\.stamp|orientation\.w", "ROS", "enu/flu"),
    (r"\bq(?:_d)?\[0\]|roll_body", "PX4", "ned/frd"),
    (r"TimeUS|time_boot_ms", "ArduPilot or MAVLink", "ned/frd"),
    (r"Coordinate system: ?NED", "its header", "ned/frd"),
    (r"Coordinate system: ?ENU|SampleTimeFine", "Xsens", "enu/flu"),
    (r"Take Name|Rigid Body", "OptiTrack", "rub/rub"),
    (r"timestamp tx ty tz qx qy qz qw", "TUM", "flu/rdf"),
    (r"q_RS_w", "EuRoC", "flu/flu"),
    (r"seconds_elapsed", "a phone", "enu/rfu"),
]
SHAPE_AXES = {"TUM": "flu/rdf", "KITTI": "rdf/rdf"}


def column_names(layout: Layout) -> list[str]:
    """From as few header rows as tell the columns apart and show an attitude."""
    attempts = []
    for count in range(1, len(layout.headers) + 1):
        rows = [
            _spread(row, layout.width, upper=at > 0)
            for at, row in enumerate(layout.headers[:count])
        ]
        attempts.append(
            [
                " ".join(dict.fromkeys(filter(None, cells[::-1])))
                for cells in zip(*rows, strict=True)
            ]
        )
    alone = [_spread(row, layout.width, upper=False) for row in layout.headers[1:]]

    def merit(names: list[str]) -> tuple[object, ...]:
        groups = attitude_groups(names)
        unit = bool(groups) and stated_degrees([names[at] for at in groups[0].columns]) is not None
        return len(groups), any(inertial_columns(names)), len(set(names)), unit

    names = max([*attempts, *alone], key=merit, default=[""] * layout.width)
    return [name or f"column {at + 1}" for at, name in enumerate(names)]


def _spread(row: list[str], width: int, *, upper: bool) -> list[str]:
    """A heading over several columns stands only in the first. Identifiers are left out."""
    cells = ["" if re.fullmatch("[0-9A-F]{16,}", cell) else cell.strip('"') for cell in row]
    cells = (cells + [""] * width)[:width]
    if upper and len(set(cells)) < len(cells):
        for at in range(2, width):
            cells[at] = cells[at] or cells[at - 1]
    return cells


def sample_of(layout: Layout, columns: tuple[int, ...]) -> Floats:
    rows = ([row[at] for at in columns] for row in layout.rows if len(row) > max(columns))
    numbers = [[number(c) for c in row] for row in rows if all(map(is_number, row))]
    return np.array(numbers).reshape(-1, len(columns))


def _is_unit(layout: Layout, columns: tuple[int, ...]) -> bool:
    with np.errstate(all="ignore"):
        lengths = np.linalg.norm(sample_of(layout, columns), axis=1)
    return bool(len(lengths) and np.mean(np.abs(lengths - 1) < 0.02) > 0.6)


def by_shape(layout: Layout) -> ColumnGroup | None:
    """For columns with no names. Only TUM and KITTI are certain."""
    width = layout.width - (not any(row[-1] for row in layout.rows))
    spaced = layout.delimiter in " \t"
    if width == 8 and spaced and _is_unit(layout, (4, 5, 6, 7)):
        return ColumnGroup("TUM", (4, 5, 6, 7), ("quat:xyzw",), named=False)
    poses = (0, 1, 2, 4, 5, 6, 8, 9, 10)
    if (
        width == 12
        and len(sample := sample_of(layout, poses))
        and np.median(matrix.defects(sample.T)[1]) < 0.02
    ):
        return ColumnGroup("KITTI", poses, ("matrix",), named=False)
    doubt = "its columns do not say what they are"
    for start in range(min(width, 64) - 4, -1, -1):
        if _is_unit(layout, columns := tuple(range(start, start + 4))):
            return ColumnGroup(
                "quaternion", columns, ("quat:wxyz", "quat:xyzw"), doubt, named=False
            )
    if layout.headers and width > 5:
        return None
    size = 9 if width in (9, 10) else 3
    forms = ("matrix", "dcm") if size == 9 else ("euler:zyx:body", "ros:rpy", "rotvec")
    return ColumnGroup("columns", tuple(range(width - size, width)), forms, doubt, named=False)


def column_at(names: list[str], wanted: str) -> int:
    """By name, or by number from 1."""
    wanted = wanted.strip()
    for spelled in (
        str.strip,
        lambda name: name.strip().lower(),
        lambda name: re.split(r" ?[(\[](?!\d)", name)[0].lower(),
    ):
        matches = [at for at, name in enumerate(names) if spelled(name) in (wanted, wanted.lower())]
        if len(matches) == 1:
            return matches[0]
    if wanted.isascii() and wanted.isdigit() and 1 <= int(wanted[:9]) <= len(names):
        return int(wanted) - 1
    raise OrientvizError(
        f"no one column is called {quoted(wanted)}: give a number from 1 to {len(names)}, or one "
        f"of {first_few(names, 30)}"
    )


def column_key(names: list[str], at: int) -> str:
    """How to name this column in options, so that it is found again."""
    name = names[at]
    return (
        name
        if names.count(name) == 1 and "," not in name and not name.startswith("column ")
        else str(at + 1)
    )


def settled(
    group: ColumnGroup, names: list[str], given: Form | None
) -> tuple[tuple[int, ...], Form]:
    """The columns in the order of the form. A given form wins, but names still set the order."""
    own = form_named(group.forms[0])
    if given is None:
        return group.columns, own
    if given.size != len(group.columns):
        raise OrientvizError(
            f"wrong count of columns: {given.base} takes {given.size}, and "
            f"{first_few(names[at] for at in group.columns)} are {len(group.columns)}. "
            "Give --columns"
        )
    if not group.named:
        return group.columns, given
    places = given.restate(
        range(given.size), replace(own, degrees=given.degrees, inverse=given.inverse)
    )
    return (
        tuple(group.columns[abs(round(at))] for at in places)
        if places
        else tuple(sorted(group.columns))
    ), given


def with_unit(form: Form, names: list[str], values: Floats) -> tuple[Form, str] | None:
    """The unit that the names, or failing those the values, give; and a note if it was assumed."""
    if (degrees := stated_degrees(names)) is not None:
        return form.in_unit(degrees), ""
    if any(name.endswith("_body") for name in names):
        return form.in_unit(False), "angles assumed in radians, as in PX4"
    with np.errstate(all="ignore"):
        reach = np.abs(np.where(np.isfinite(values), values, 0)).max(axis=0, initial=0)
        spans = np.fmax.reduce(np.abs(np.diff(values, axis=0)), axis=0, initial=0)
    middle = reach[form.listing.index(1)] if form.family is families.EULER else reach.max()
    if reach.max() > 7:  # beyond 360° in the middle angle, they are hundredths or worse
        note = "angles assumed in degrees, since they exceed 2π"
        return (form.in_unit(True), note) if middle < 361 else None
    if np.any(np.abs(spans - 2 * np.pi) < 0.3):
        return form.in_unit(False), "angles assumed in radians, since they wrap by 2π"
    return None


def needs_options(
    doubt: str, names: list[str], columns: tuple[int, ...], forms: list[str], time: str | None
) -> NeedsOptions:
    keys = tuple(column_key(names, at) for at in columns)
    return NeedsOptions(
        f"it is ambiguous: {doubt}. Give --columns '{','.join(keys)}' (or others) and --from one "
        f"of {', '.join(forms)}" + ("" if time else "; --time names a time column"),
        doubt,
        Options(columns=keys, form=forms[0], time=time),
    )


def assumed_axes(layout: Layout, group: ColumnGroup | None, form: Form | None) -> tuple[str, str]:
    header = " ".join(cell for row in layout.headers for cell in row)
    if own := re.search(r" in ([nsewudfblr]{3}/[nsewudfblr]{3}) \(", header):
        return Axes.named(own[1]).name, f"axes {own[1]}, as its header says"
    if group and group.name in SHAPE_AXES:
        axes, why = SHAPE_AXES[group.name], f"as is usual in {group.name} files"
    elif maker := next((each for each in _MAKERS if re.search(each[0], layout.preamble)), None):
        axes, why = maker[2], f"going by {maker[1]}"
    elif form and form.system and (system := SYSTEMS[form.system]).has_own_axes:
        axes, why = system.axes, f"as is usual in {system.title}"
    else:
        axes, why = (
            "ned/frd" if form and form.convention else "flu/flu",
            "since the file does not say",
        )
    return axes, f"axes {axes} assumed, {why}"
