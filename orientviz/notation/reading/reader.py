"""From text to the one rotation that it holds."""

import re
from contextlib import suppress
from dataclasses import replace

from orientviz.errors import OrientvizError
from orientviz.notation import families
from orientviz.notation.expression import evaluate
from orientviz.notation.forms import Form, form_named
from orientviz.notation.reading.candidates import Candidate, Reading
from orientviz.notation.reading.cleanup import cleaned
from orientviz.notation.reading.groups import Group, groups_in
from orientviz.notation.reading.hamilton import hamilton_sums
from orientviz.notation.reading.meanings import Meaning, in_given_form, meaning_of
from orientviz.notation.reading.modifiers import refuse_products
from orientviz.notation.reading.scanning import runs_in
from orientviz.notation.reading.single_turns import axis_with_angle
from orientviz.notation.reading.topics import topic
from orientviz.notation.rounding import uncertainty

_NAMED_FORM = re.compile(
    r"""(?:[#%] ?|"(?:form|to)": ?")([a-z][a-z0-9:-]{2,40})(?=$|"| \()""", re.MULTILINE
)
_SCALAR_LABEL = re.compile(r"""(?i)\bq?w["']?\s*[:=]""")
_FORM_COMMENT = re.compile(r"[#%] ?[a-z][a-z0-9:-]{2,40} \(.{0,200}")
_MOST_GROUPS = 60


class Ambiguous(OrientvizError):
    """`bare` says that the numbers have no names, so that any form of their count may be meant."""

    def __init__(
        self, message: str, doubt: str = "", readings: tuple[Reading, ...] = (), bare: bool = False
    ) -> None:
        super().__init__(message)
        self.doubt, self.readings, self.bare = doubt, readings, bare


def read_text(
    text: str, form: Form | None = None, *, nearest: bool = False, option: str = "--from"
) -> Reading:
    """`option` is how the caller's user would name a form, for the message if one is needed."""
    text = cleaned(text)
    sums, rest = hamilton_sums(_FORM_COMMENT.sub("", text) if _form_named_in(text) else text)
    groups = sums + groups_in(runs_in(rest))
    if not groups:
        raise OrientvizError("the text holds no numbers")
    meanings, errors = _meanings(groups, text)
    if len(meanings) > 1:
        refuse_products(groups)
    own_form = _form_named_in(text)
    if given := form or own_form:
        reading = _in_form(groups, meanings, given, nearest)
        if form is None:
            return _saying_how(reading, option)
        stated = own_form or next((m.candidates[0].form for m in meanings if _explained(m)), None)
        return _noting_override(reading, text, stated, nearest)
    explained = [m.candidates[0] for m in meanings if _explained(m)]
    if readings := _usable(explained, nearest, errors):
        return _saying_how(_the_one(readings), option, labelled=bool(_SCALAR_LABEL.search(text)))
    if errors:
        raise errors[0]
    return _saying_how(_from_doubtful(meanings, groups, nearest, option), option)


def is_one_number(text: str) -> bool:
    try:
        evaluate(text)
        return sum(len(run.numbers) for run in runs_in(cleaned(text))) == 1
    except OrientvizError:
        return False


def _explained(meaning: Meaning) -> bool:
    return len(meaning.candidates) == 1


def _meanings(groups: list[Group], text: str) -> tuple[list[Meaning], list[OrientvizError]]:
    meanings, errors, taken = [], [], None
    for group, following in zip(groups, [*groups[1:], None], strict=True):
        if group is taken:
            continue
        try:
            meaning, taken = axis_with_angle(group, following) or (meaning_of(group, text), None)
        except OrientvizError as error:
            errors.append(error)
            continue
        if meaning:
            meanings.append(meaning)
        if len(meanings) > _MOST_GROUPS:
            raise OrientvizError("the text holds many rotations; paste just one")
    return meanings, errors


def _form_named_in(text: str) -> Form | None:
    """As in what the panels copy, and what `convert --json` prints."""
    for name in _NAMED_FORM.findall(text):
        with suppress(OrientvizError):
            return form_named(name)
    return None


def _usable(
    candidates: list[Candidate], nearest: bool, errors: list[OrientvizError]
) -> list[Reading]:
    readings = []
    for candidate in candidates:
        try:
            readings.append(candidate.read(nearest=nearest))
        except OrientvizError as error:
            errors.append(error)
    return readings


def _agree(a: Reading, b: Reading) -> bool:
    allowed = sum(uncertainty(each.entry, each.steps) for each in (a, b))
    return bool(a.entry.rotation.angle_to(b.entry.rotation) <= allowed)


def _the_one(readings: list[Reading]) -> Reading:
    """A printout may give one rotation several times, and then the most precise counts."""
    distinct: list[Reading] = []
    for reading in readings:
        if not any(_agree(reading, other) for other in distinct):
            distinct.append(reading)
    if len(distinct) > 1:
        doubt = f"it holds {len(distinct)} different rotations"
        raise Ambiguous(f"the text is ambiguous: {doubt}; give just one", doubt, tuple(distinct))
    return min(readings, key=lambda reading: uncertainty(reading.entry, reading.steps))


def _from_doubtful(
    meanings: list[Meaning], groups: list[Group], nearest: bool, option: str
) -> Reading:
    if not meanings:
        raise _wrong_count(groups, "a rotation has 3, 4 or 9, or is a 2×2, 3×4 or 4×4 matrix")
    likely = [m for m in meanings if m.labelled or topic(m.group) == "rotation"] or meanings
    errors: list[OrientvizError] = []
    readings = _usable([c for meaning in likely[:3] for c in meaning.candidates], nearest, errors)
    if not readings or (errors and len(likely) == 1 and not any(readings[0].entry.values)):
        raise errors[0]
    if all(readings[0].entry.rotation.angle_to(each.entry.rotation) == 0 for each in readings):
        return readings[0]
    names = ", ".join(dict.fromkeys(reading.entry.form.name for reading in readings))
    doubt = likely[0].doubt
    message = f"the text is ambiguous: {doubt}. Give {option} one of: {names}"
    raise Ambiguous(message, doubt, tuple(readings), bare=not likely[0].labelled)


def _in_form(groups: list[Group], meanings: list[Meaning], form: Form, nearest: bool) -> Reading:
    by_group = {id(meaning.group): meaning for meaning in meanings}
    ranked: dict[int, list[Candidate]] = {}
    errors: list[OrientvizError] = []
    for group in groups:
        meaning = by_group.get(id(group))
        try:
            candidate = in_given_form(meaning, group, form)
        except OrientvizError as error:
            errors.append(error)
            continue
        if candidate:
            ranked.setdefault(_fit(meaning, group, form), []).append(candidate)
    if ranked and (readings := _usable(ranked[max(ranked)][:_MOST_GROUPS], nearest, errors)):
        return _the_one(readings)
    raise errors[0] if errors else _wrong_count(groups, f"{form.base} takes {form.size}")


def _fit(meaning: Meaning | None, group: Group, form: Form) -> int:
    """How sure it is that this group, of those in the text, is the one in this form."""
    if meaning and _explained(meaning) and meaning.candidates[0].form.family is form.family:
        return 3 + (meaning.candidates[0].form.degrees == form.degrees)
    return {"rotation": 2, "": 1}.get(topic(group), 0)


def _wrong_count(groups: list[Group], expected: str) -> OrientvizError:
    counts = [str(len(group.numbers)) for group in groups]
    if all(topic(group) in ("place", "rate") for group in groups) and len(groups[0].numbers) > 2:
        return OrientvizError("the text holds positions or rates, but no rotation")
    if len(names := max((group.names for group in groups), key=len)) > 1:
        return OrientvizError(
            f"wrong count of numbers: only {', '.join(names)} have one, which is no whole rotation"
        )
    if len(groups) == 1:
        lengths = [str(len(row)) for row in groups[0].rows]
        rows = f" (rows of {', '.join(lengths)})" if 1 < len(lengths) < 6 else ""
        return OrientvizError(f"wrong count of numbers: {expected}, got {counts[0]}{rows}")
    listed = ", ".join(counts[:6]) + ", …" * (len(counts) > 6)
    return OrientvizError(
        f"wrong count of numbers: {expected}, got groups of {listed} between words"
    )


def _saying_how(reading: Reading, option: str, *, labelled: bool = False) -> Reading:
    form = reading.entry.form
    how = f"read as {form.name} ({form.meaning})"
    if labelled and form.family is families.QUATERNION:
        how = f"read as {form.name}, each number by its label, in whatever order it stood"
    if form.family is families.MATRIX and option and not form.inverse:
        how += f"; for its transpose give {option} {'dcm' if form.listing[1] == 1 else 'matrix'}"
    return replace(reading, notes=(how, *reading.notes))


def _noting_override(reading: Reading, text: str, stated: Form | None, nearest: bool) -> Reading:
    if stated is None or (stated.family is families.MATRIX and not _form_named_in(text)):
        return reading
    with suppress(OrientvizError):
        if not _agree(reading, read_text(text, nearest=nearest)):
            note = f"the text itself suggests {stated.name}, which would be another rotation"
            return replace(reading, notes=(note, *reading.notes))
    return reading
