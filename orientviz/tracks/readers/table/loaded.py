"""A sheet's columns in memory, split by body, with the judge of what they mean."""

import math
from collections.abc import Iterable, Sequence
from copy import copy
from dataclasses import replace

import numpy as np

from orientviz.errors import OrientvizError, quoted
from orientviz.rotation.arrays import Floats
from orientviz.tracks.readers.table.cells import EVERY_ROW, Cells, Selection
from orientviz.tracks.readers.table.columns import bodies
from orientviz.tracks.readers.table.columns.groups import Columns, Group
from orientviz.tracks.readers.table.evidence.calling import needs_no_twin, witness_columns
from orientviz.tracks.readers.table.evidence.judge import Judge
from orientviz.tracks.readers.table.evidence.judgement import Judgement
from orientviz.tracks.readers.table.evidence.witnesses import Rates
from orientviz.tracks.readers.table.recording.events import event_columns
from orientviz.tracks.readers.table.recording.places import Places
from orientviz.tracks.readers.table.recording.units import Units
from orientviz.tracks.readers.table.roles import Roles
from orientviz.tracks.readers.table.spelling import FLAGS, is_number
from orientviz.tracks.readers.table.time.clocks import UNITS
from orientviz.tracks.source import Progress, unwatched
from orientviz.tracks.track import NO_TIME, Stamps

_FASTEST = math.radians(1500)  # a second, kept up for a quarter of a file
_GYRO_UNITS = (1.0, math.radians(1))


def _first_numeric(roles: Roles) -> list[int]:
    timed, row = roles.clock.columns if roles.clock else (), roles.sheet.rows[-1]
    cells = enumerate(row[: len(roles.sheet.names)])
    return [at for at, cell in cells if at not in timed and is_number(cell)] or [0]


class Loaded:
    """Some of a sheet's attitudes, read in one pass with all that bears on them."""

    def __init__(self, roles: Roles, groups: list[Group], progress: Progress) -> None:
        self.roles, self.clock = roles, roles.clock
        self.units = Units(roles.sheet, roles.signature)
        self.places = Places(roles, self.units)
        self.event_columns = event_columns(roles.sheet, roles.names)
        columns = set() if groups else witness_columns(roles, None)
        if groups and needs_no_twin(roles, groups[0]):
            groups = groups[:1]
        for group in groups:
            columns |= self._columns_for(group)
        texts = list(dict.fromkeys([*roles.labels, *self.event_columns]))
        # Only a column of numbers shows which rows are blank, or repeat the header.
        self._anchor = min(groups[0].present if groups else columns or _first_numeric(roles))
        self.cells = Cells(roles.sheet, columns | {self._anchor}, roles.clock, texts, progress)
        self.cells.rescale(roles.scales)
        self._stamps = self.cells.stamps(roles.clock)
        self.label_column: int | None = None
        self.bodies: dict[str, Selection] = {"": EVERY_ROW}
        sensors = [each.columns for each in (*roles.accelerometers, *roles.gyros)]
        moving = [*(each.columns for each in groups), *sensors, *(t.columns for t in roles.triples)]
        parts = self._split_by_body(moving[0]) if moving else []
        self._parts = parts or [np.arange(self.cells.count)]
        self._judge = Judge(roles, self.cells, self._parts, self._stamps)

    def _split_by_body(self, moving: Columns) -> list[bodies.Rows]:
        cells, roles = self.cells, self.roles
        labels = {at: cells.labels[at] for at in roles.labels if at in cells.labels}
        if not labels:
            return []
        split = bodies.split(roles.names, labels, cells.numbers(moving), self._stamps)
        if not split:
            return []
        filled = cells.filled(moving)
        counts = {label: np.count_nonzero(filled[rows]) for label, rows in split.rows.items()}
        # A label that was garbled in a few rows must not open first.
        few = max(counts.values()) / 20
        ranked = sorted(split.rows.items(), key=lambda each: counts[each[0]] < few)
        self.label_column, self.bodies = split.column, dict(ranked)
        if self._stamps is not None:
            self._stamps = self._stamps.copy()
            for _, rows in ranked:
                self._stamps[rows] = np.asarray(cells.stamps(roles.clock, rows))
        return [rows for _, rows in ranked]

    def _columns_for(self, group: Group) -> set[int]:
        places = (at for place in self.places.of(group) for at in place.present)
        return {*group.present, *witness_columns(self.roles, group), *places}

    def holds(self, group: Group) -> bool:
        return self.cells.holds(group.present) and self.cells.holds(self._columns_for(group))

    def column(self, at: int, *, flags: bool = False) -> Floats:
        """As the file has it, and not to be changed. `flags` reads true and false as 1 and 0."""
        if flags:
            cells = self._read_again((), [at], unwatched).labels[at].to_pylist()
            return np.array([FLAGS.get(cell.strip().lower(), math.nan) for cell in cells])
        held = self.cells.holds([at]) and at not in self.roles.scales
        return (self.cells if held else self._read_again([at], (), unwatched)).numbers([at])[:, 0]

    def _read_again(
        self, numbers: Iterable[int], texts: Sequence[int], progress: Progress
    ) -> Cells:
        self.roles.sheet.check_unchanged()
        cells = Cells(self.roles.sheet, {self._anchor, *numbers}, None, texts, progress)
        if cells.count != self.cells.count:
            self.roles.sheet.check_unchanged()
            raise OrientvizError("its rows are too damaged to match one column with another")
        return cells

    def judge(self, group: Group) -> Judgement:
        table = self if self.holds(group) else self.with_group(group, unwatched)
        return table._judge.judge(group)

    def with_group(self, group: Group, progress: Progress) -> "Loaded":
        """Read again, for one that it does not hold. Its bodies and clock stay the same."""
        other = copy(self)
        other.cells = self._read_again(self._columns_for(group), (), progress)
        other.cells.labels = self.cells.labels
        other.cells.rescale(self.roles.scales)
        other._judge = Judge(self.roles, other.cells, self._parts, self._stamps)
        return other

    def stamps(self, body: str) -> Stamps | None:
        return None if self._stamps is None else self._stamps[self.bodies[body]]

    def notes(self, body: str) -> list[str]:
        roles = self.roles
        time = self.clock.note if self.clock else "it has no time, so samples are counted instead"
        if roles.possible_time is not None:
            time += f" ({roles.listed((roles.possible_time,))} can be chosen as the time)"
        if self.label_column is None:
            return [time, *self.cells.notes]
        title = quoted(roles.sheet.title(self.label_column))
        rows = f"the rows where {title} is {quoted(body)}, one of {len(self.bodies)}"
        return [time, rows, *self.cells.notes]

    def fit_clock(self, main: Judgement) -> float | None:
        """Corrects a guessed unit of time. Gives what takes the gyroscope's unit to rad/s."""
        verdict, scale = main.verdict, None
        if not (verdict and self.clock) or main.doubt:
            return None
        rates = next((each for each in verdict.agreeing if isinstance(each, Rates)), None)
        if rates and rates.named:
            scale = rates.scale(verdict.best.motion)
            for factor in (1.0, 1e3, 1e-3) if rates.scales else ():
                fits = any(math.isclose(scale, factor * unit) for unit in _GYRO_UNITS)
                if fits and self._rescale_clock(factor, "as the gyroscope shows"):
                    return scale / factor
        if verdict.speed > _FASTEST:
            self._rescale_clock(1e3, "since a smaller unit would have it spin too fast")
        return scale

    def _rescale_clock(self, factor: float, why: str) -> bool:
        clock = self.clock
        if not (clock and clock.guessed) or self._stamps is None:
            return False
        unit = next((u for u, tick in UNITS.items() if tick == round(clock.tick_ns * factor)), None)
        if unit is None:
            return False
        if factor != 1:
            known = np.abs(self._stamps / 1.0) < 9e18 / max(factor, 1)
            scaled = np.rint(self._stamps * known * factor).astype(np.int64)
            self._stamps = np.where(known, scaled, NO_TIME)
        note = f"time from {quoted(self.roles.sheet.title(clock.columns[0]))} in {unit}, {why}"
        self.clock = replace(clock, unit=unit, note=note, guessed=False)
        return True
