"""Working out a stream's layout from some of its lines, or what stands in the way of that."""

import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from orientviz.errors import OrientvizError, briefly, quoted
from orientviz.notation import families
from orientviz.notation.forms import FORMS, Form
from orientviz.tracks.live.text.known import sentence_layout, sketch_layout
from orientviz.tracks.live.text.layout import Doubt, Layout
from orientviz.tracks.live.text.pasted import pasted_layout
from orientviz.tracks.live.text.sensors import sensor_layout
from orientviz.tracks.live.text.splitting import Kind, Place
from orientviz.tracks.live.text.survey import Survey, Table
from orientviz.tracks.live.text.timing import with_clock
from orientviz.tracks.readers.table.columns.groups import Columns, Group
from orientviz.tracks.readers.table.columns.groups import Kind as GroupKind
from orientviz.tracks.readers.table.columns.names import Quantity
from orientviz.tracks.readers.table.evidence.proposals import ASSUMABLE, readings_of
from orientviz.tracks.readers.table.evidence.witnesses import Gravity
from orientviz.tracks.readers.table.loaded import Loaded
from orientviz.tracks.readers.table.ranking import JUDGED_AT_ONCE, ranked
from orientviz.tracks.readers.table.roles import Roles, roles_in
from orientviz.tracks.source import Options, unwatched

_ROWS_OF_EVIDENCE = 12  # below which an agreement of two sets of numbers may be chance
_MOST_CHOICES = 4
_ORDERS = {"euler:xyz:space": " (roll, pitch, yaw)", "euler:zyx:body": " (yaw, pitch, roll)"}
_UNNAMED = (GroupKind.UNNAMED_ANGLES, GroupKind.UNNAMED_QUATERNION, GroupKind.UNNAMED_MATRIX)


def learn(
    survey: Survey, kinds: Sequence[Kind], form: Form | None, rate: float | None, *, ended: bool
) -> Layout | Doubt:
    found = sentence_layout(survey, kinds, form)
    if found:
        return replace(found, rate=rate) if isinstance(found, Layout) else found
    table = Table(survey, [each for each in kinds if not each.sentence or each.is_bare])
    if not table.places:
        return _nothing(survey, kinds)
    try:
        return _Learner(table, form, rate, ended).outcome()
    except OrientvizError as error:
        return Doubt(briefly(error))


def _nothing(survey: Survey, kinds: Sequence[Kind]) -> Doubt:
    damaged = [line for line in survey.lines if line.damaged]
    if 2 * len(damaged) > len(survey.lines):
        if damaged[-1].text.startswith("$") and damaged[-1].text.isprintable():
            return Doubt(
                f"sentences such as {quoted(damaged[-1].text)} fail their checksum, or lack fields"
            )
        return Doubt("what arrives is not lines of text: it may be binary, or at another baud rate")
    if not survey.counts:
        return Doubt(f"no line has held a number; the last was {quoted(survey.lines[-1].text)}")
    kind = max(kinds or survey.counts, key=lambda each: survey.counts[each] * len(each.names))
    return Doubt(f"no attitude is found in lines such as {quoted(survey.newest[kind].text, 60)}")


@dataclass(frozen=True)
class _Learner:
    table: Table
    form: Form | None
    rate: float | None
    ended: bool

    @cached_property
    def _roles(self) -> Roles:
        roles = roles_in(self.table.sheet(), Options())

        def whole(groups: list[Group]) -> list[Group]:
            """Numbers with no names belong together only within a line."""
            return [g for g in groups if g.kind not in _UNNAMED or len(self._kinds(g.present)) == 1]

        return replace(roles, groups=whole(roles.groups), triples=whole(roles.triples))

    @cached_property
    def _loaded(self) -> Loaded:
        return Loaded(self._roles, self._roles.groups[:JUDGED_AT_ONCE], unwatched)

    def _places(self, columns: Columns) -> tuple[Place | None, ...]:
        return tuple(None if at is None else self.table.places[at] for at in columns)

    def _kinds(self, columns: Columns) -> list[Kind]:
        return list(dict.fromkeys(each.kind for each in self._places(columns) if each))

    @property
    def _all_kinds(self) -> list[Kind]:
        return list(dict.fromkeys(each.kind for each in self.table.places))

    def outcome(self) -> Layout | Doubt:
        found = self._in_form(self.form) if self.form else self._by_itself()
        if isinstance(found, Doubt):
            return replace(found, guess=found.guess and self._completed(found.guess))
        return self._completed(found)

    def _completed(self, layout: Layout) -> Layout:
        loaded, layout = self._loaded, replace(layout, rate=self.rate)
        if loaded.label_column is not None:
            place, first = (
                self.table.places[loaded.label_column],
                next(iter(loaded.bodies.values())),
            )
            label = self.table.rows[int(np.arange(len(self.table.rows))[first][0])][
                loaded.label_column
            ]
            if place.kind in layout.kinds:
                count = len(loaded.bodies)
                note = f"only the lines where {quoted(place.title)} is {label}, one of {count}"
                layout = replace(layout, sender=(place, label), notes=(*layout.notes, note))
        return with_clock(layout, self.table, self._roles, loaded.clock)

    def _by_itself(self) -> Layout | Doubt:
        known = sketch_layout(self.table.survey, self._all_kinds)
        groups = ranked(self._loaded)
        judged = [self._judged(each) for each in groups[:JUDGED_AT_ONCE]]
        # A setpoint, or a tilt, does not stand in for an attitude that is in doubt.
        for group, found in zip(groups, judged, strict=False):
            lesser = group.is_secondary or group.kind is GroupKind.TILT
            better = not (known and known.form) or len(group.columns) > 3
            if isinstance(found, Layout) and better and (group is groups[0] or not lesser):
                return found
        if known:
            return known
        doubt = next((each for each in judged if isinstance(each, Doubt)), None)
        if pasted := self._explaining_itself():
            return pasted
        # The sender's own attitude is waited for, unless it may be any three numbers.
        if doubt and not (groups[0].kind is GroupKind.UNNAMED_ANGLES and not groups[0].stem):
            return doubt
        for family in self._roles.names.families:
            if family.has({"q", "quat", "quaternion"}) and (parts := family.only("123", "xyz")):
                listed = self.table.listed(self._places(parts))
                return Doubt(f"{listed} are only three of a quaternion's four numbers")
        return sensor_layout(self.table, self._roles) or doubt or self._bare_numbers()

    def _judged(self, group: Group) -> Layout | Doubt:
        judgement, table = self._loaded.judge(group), self.table
        listed = table.listed(self._places(tuple(sorted(group.present))))
        if not judgement.choices:
            return Doubt(judgement.doubt)
        verdict, best = judgement.verdict, judgement.choices[0]
        shown = "does not say" not in judgement.axes[1]
        notes = (*judgement.notes, *judgement.axes[1:] * shown)
        layout = Layout(
            best.form, self._places(best.columns), notes, judgement.axes[0] if shown else None
        )
        values = table.values[:, [at or 0 for at in group.columns]]
        values = values * [at is not None for at in group.columns]
        readings = readings_of(group, self._roles.names, values, from_lists=False)
        rivals = [each for each in readings if each.oddness < readings[0].oddness + ASSUMABLE]
        why, choices = judgement.doubt, judgement.choices
        if verdict is None:
            return Doubt(f"{listed} have held no attitude so far", guess=layout)
        if (
            group.kind is GroupKind.UNNAMED_ANGLES
            and not (why or group.stem)
            and all(isinstance(each, Gravity) for each in verdict.agreeing)
        ):
            why = "two tilt as the accelerometer does, but nothing shows that the third is a yaw"
        if not why and not self.ended:
            # A file is all there is, but a stream may go on to numbers that the rivals read apart.
            if len(rivals) > 1 and not verdict.deciding:
                one_form = len({(each.columns, each.form.base) for each in rivals}) == 1
                why = (
                    "its angles may be in degrees or in radians"
                    if one_form
                    else "its order is not said"
                )
                choices = tuple(rivals)
            elif verdict.deciding and len(table.rows) < _ROWS_OF_EVIDENCE:
                return Doubt(f"checking {listed} against the other numbers", guess=layout)
        if not why:
            self._loaded.fit_clock(judgement)
            return layout
        names = dict.fromkeys(
            filter(None, (self._as_given(group, c.form, c.columns) for c in choices))
        )
        advice = (
            f"Give --from {' or '.join(list(names)[:_MOST_CHOICES])}" if names else "Give --from"
        )
        if "degrees or in radians" in why:
            advice += ", or turn the sensor further"
        why = re.sub(r"(its (?:nine )?)(?:numbered )?columns", r"\1numbers", why)
        return Doubt(f"it is ambiguous ({listed}): {why}", advice, True, replace(layout, notes=()))

    def _as_given(self, group: Group, form: Form, columns: Columns) -> str:
        """The name of a form that reads the numbers so, where there is one."""
        named = group.kind in (GroupKind.ANGLES, GroupKind.TILT, GroupKind.QUATERNION)
        present = [at for at in columns if at is not None]
        parts = tuple(self._roles.names.parsed[at].component for at in present)
        if set(parts) == set("xyz"):  # a form takes these by their names
            return form.name if parts == form.labels else ""
        order = "" if named else _ORDERS.get(form.base, "")
        return form.name + order if named or present == sorted(present) else ""

    def _explaining_itself(self) -> Layout | None:
        """As what a library prints does, such as Quaternion<float>(1, 0, 0, 0)."""
        for kind in self._all_kinds:
            with suppress(OrientvizError):
                if len(kind.names) > 2 and not kind.is_bare:
                    layout = pasted_layout(self.table.survey, kind, None)
                    assert layout.form
                    names = [self._roles.names.parsed[at] for at in self._columns(kind)]
                    said = any(n.degrees is not None and n.quantity is Quantity.ANY for n in names)
                    if self._is_usable(layout) and (said or not layout.form.family.angles):
                        return layout
        return None

    def _columns(self, kind: Kind) -> list[int]:
        return [at for at, each in enumerate(self.table.places) if each.kind == kind]

    def _is_usable(self, layout: Layout) -> bool:
        return all(each is None or each in self.table.places for each in layout.places)

    def _bare_numbers(self) -> Doubt:
        for kind in self._all_kinds:
            columns = self._columns(kind)
            lettered = [at for at in columns if self.table.names[at].lower() in ("x", "y", "z")]
            if len(lettered) == 3:
                guess = Layout(FORMS["euler:xyz:space"], self._places(tuple(lettered)))
                advice = "If they are angles, give --from, such as euler:xyz:space"
                return Doubt("nothing says what its x, y and z are", advice, True, guess)
            if len(columns) > 2 and not any(self.table.names[at] for at in columns):
                shown = quoted(self.table.survey.newest[kind].text, 60)
                advice = "Give --from, such as euler:zyx:body for yaw, pitch and roll in degrees"
                if len(columns) > 4:
                    advice = "Start with a header that names them, such as time,roll,pitch,yaw"
                guess = Layout(FORMS["euler:zyx:body"], self._places(tuple(columns[-3:])))
                return Doubt(f"nothing says what the numbers in {shown} are", advice, True, guess)
        return _nothing(self.table.survey, self._all_kinds)

    def _in_form(self, form: Form) -> Layout | Doubt:
        """The names choose the line. Within it, the numbers are taken as in a paste."""
        named, refusal = self._named_in(form), None
        if named and len(named.kinds) > 1:
            return named
        found = []
        for kind in named.kinds if named else self._all_kinds:
            try:
                found.append(pasted_layout(self.table.survey, kind, form))
            except OrientvizError as error:
                if not refusal or len(kind.names) >= form.size:
                    refusal = f"{quoted(self.table.survey.newest[kind].text, 60)}: {briefly(error)}"
        found = [each for each in found if self._is_usable(each)]
        if named and not (
            found and (found[0].as_paste or set(found[0].places) == set(named.places))
        ):
            return named
        if found:
            best, *others = sorted(found, key=self._misfit)
            if others and self._misfit(others[0]) == self._misfit(best):
                lines = (
                    quoted(self.table.survey.newest[each.kinds[0]].text)
                    for each in (best, others[0])
                )
                note = "lines such as {} are followed, though {} would fit too".format(*lines)
                return replace(best, notes=(*best.notes, note))
            return best
        fallback = self._after_a_clock(form) or self._likeliest_angles(form)
        return fallback or (Doubt(refusal) if refusal else self._bare_numbers())

    def _likeliest_angles(self, form: Form) -> Layout | None:
        """The three that a question would be about."""
        for group in ranked(self._loaded)[:1]:
            if group.kind is GroupKind.UNNAMED_ANGLES and form.size == 3:
                note = "of its numbers, these three are assumed to be the attitude"
                return Layout(form, self._places(group.columns), (note,))
        return None

    def _named_in(self, form: Form) -> Layout | None:
        """What the table reader would take for this form."""
        groups = [each for each in self._roles.groups if len(each.columns) == form.size]
        with suppress(OrientvizError):
            for chosen in roles_in(self._roles.sheet, Options(form=form.name)).groups:
                if any(set(each.columns) == set(chosen.columns) for each in groups):
                    return Layout(form, self._places(chosen.columns), chosen.notes)
        return None

    def _misfit(self, layout: Layout) -> tuple[bool, ...]:
        places = [each for each in layout.places if each]
        columns = {self.table.places.index(each) for each in places}
        sensors = (*self._roles.gyros, *self._roles.accelerometers)
        values = self.table.columns(places)
        unit = True
        if layout.form and layout.form.family is families.QUATERNION and len(values):
            unit = abs(np.median(np.linalg.norm(values, axis=1)) - 1) < 0.05
        return (
            any(columns & set(each.columns) for each in sensors),
            len(places) < len(layout.places),
            not unit,
            2 * len(values) < len(self.table.rows),
            bool((values == values.round()).all()),
        )

    def _after_a_clock(self, form: Form) -> Layout | None:
        """One number more than the form takes, of which the first rises: a time, or a count."""
        for kind in self._all_kinds:
            places = [self.table.places[at] for at in self._columns(kind)]
            if len(places) == form.size + 1:
                steps = np.diff(self.table.columns(places[:1])[:, 0])
                if len(steps) > 1 and np.mean(steps > 0) > 0.8:
                    note = "the first number rises, and is no part of the attitude"
                    return Layout(form, tuple(places[1:]), (note,))
        return None
