"""Trying every mistake, alone and in pairs, on what was got and what was expected."""

import math
from dataclasses import dataclass
from itertools import combinations

import numpy as np

from orientviz.errors import OrientvizError
from orientviz.notation.diagnosis.mistakes import (
    CAUSES,
    Misreading,
    Reframing,
    misreadings,
    reframings,
)
from orientviz.notation.entry import Entry
from orientviz.notation.forms import FORMS, Numbers
from orientviz.notation.reading.candidates import Reading
from orientviz.notation.rounding import uncertainty
from orientviz.rotation import Rotation
from orientviz.rotation.arrays import Floats
from orientviz.rotation.turns import degrees_between

MOST_LISTED = 6
_MOST_COMPARED = 40
# Yaw, pitch and roll with no symmetry, so that different mistakes give different results.
PROBES: tuple[Numbers, ...] = ((40, -25, 70), (20, 50, -110), (-130, 15, 35))


@dataclass(frozen=True, eq=False)
class Hypothesis:
    got: Misreading
    expected: Misreading
    frames: Reframing

    @property
    def causes(self) -> tuple[str, ...]:
        return tuple(
            sorted(self.got.causes + self.expected.causes + self.frames.causes, key=CAUSES.index)
        )

    @property
    def rank(self) -> tuple[object, ...]:
        """Single causes first, then the commonest. A guess at unseen Euler angles gives way."""
        vias = [side.via for side in (self.got, self.expected) if side.via]
        places: list[float] = [CAUSES.index(cause) for cause in self.causes]
        if self.frames.is_system_change:  # in Euler angles it looks like a sign and an offset
            places = [CAUSES.index("angle-sign") - 0.5]
        return (
            len(self.causes) + 0.5 * any(via.convention for via in vias),
            places,
            len(vias),
            not self.frames.known,
            len(self.expected.causes),
        )

    @property
    def parts(self) -> set[object]:
        truths = [
            (side, truth) for side in ("got", "expected") for truth in getattr(self, side).truths
        ]
        return {*truths, *self.frames.sentences}

    def fixed(self, got: Entry) -> Floats:
        return self.frames.fixed(_reread(self.got, got).rotation.as_matrix())

    def residual(self, got: Entry, expected: Entry) -> float:
        """In degrees."""
        return degrees_between(
            self.fixed(got), _reread(self.expected, expected).rotation.as_matrix()
        )

    def symptom(self, got: Entry, expected: Entry) -> Entry:
        """What would be got for `expected`, if this were the mistake."""
        truth = self.frames.broken(_reread(self.expected, expected).rotation.as_matrix())
        numbers = self.got.form.write(Rotation.from_matrix(truth))
        if self.got.via:
            return Entry.of(self.got.via.read(numbers), got.form)
        return Entry(got.form, tuple(numbers.tolist()))


def _reread(misreading: Misreading, entry: Entry) -> Entry:
    values = Entry.of(entry.rotation, misreading.via).values if misreading.via else entry.values
    return Entry(misreading.form, values)


class _Side:
    def __init__(self, reading: Reading, hidden_angles: bool) -> None:
        self.misreadings = misreadings(reading.entry.form, hidden_angles=hidden_angles)
        entries = [_reread(each, reading.entry) for each in self.misreadings]
        self.matrices = np.array([entry.rotation.as_matrix() for entry in entries])
        self.counts = np.array([len(each.causes) for each in self.misreadings])
        # A guess at unseen angles counts double, so that it is never paired with another.
        self.counts += [bool(each.via and each.via.convention) for each in self.misreadings]
        own = uncertainty(reading.entry, reading.steps)
        self.allowances = np.array(
            [
                own * (3 if each.via.convention else 1)
                if each.via
                else uncertainty(entry, reading.steps)
                for each, entry in zip(self.misreadings, entries, strict=True)
            ]
        )


def fitting(got: Reading, expected: Reading) -> list[Hypothesis]:
    """Best first, and without those that only pad or restate a better one."""
    hidden_angles = not (got.entry.form.convention or expected.entry.form.convention)
    left, right, frames = _Side(got, hidden_angles), _Side(expected, hidden_angles), reframings()
    worlds, bodies = (np.array([getattr(f, name) for f in frames]) for name in ("world", "body"))
    inverse, counts = (
        np.array([f.inverse for f in frames]),
        np.array([len(f.sentences) for f in frames]),
    )
    found = []
    for a, b in np.argwhere(left.counts[:, None] + right.counts <= 2).tolist():
        spare = 2 - left.counts[a] - right.counts[b]
        usable = int(np.searchsorted(counts, spare, side="right"))
        matrix = left.matrices[a]
        turned = np.where(inverse[:usable, None, None], matrix.T, matrix)
        errors = worlds[:usable] @ turned @ bodies[:usable] - right.matrices[b]
        angles = np.sqrt((errors * errors).sum(axis=(1, 2)) / 2)
        for index in np.flatnonzero(angles <= left.allowances[a] + right.allowances[b]):
            found.append(Hypothesis(left.misreadings[a], right.misreadings[b], frames[index]))
    ranked = sorted(
        (h for h in found if len(set(h.causes)) == len(h.causes) > 0), key=lambda h: h.rank
    )
    if ranked and len(ranked[0].causes) < 3:
        ranked = [h for h in ranked if len(h.causes) < 3]
    if ranked and ranked[0].rank[0] == 1:  # beside a single cause, a pair is a coincidence
        ranked = [h for h in ranked if len(h.causes) == 1 or h.frames.is_system_change]
    return _distinct(ranked, got.entry, expected.entry)


def _distinct(ranked: list[Hypothesis], got: Entry, expected: Entry) -> list[Hypothesis]:
    kept: list[Hypothesis] = []
    compared = 0
    for new in ranked:
        alike = [old for old in kept if old.causes == new.causes]
        if len(alike) >= (1 if len(new.causes) == 1 else 2) or any(
            old.parts < new.parts for old in kept
        ):
            continue
        # A well-known case earns its own line even where it comes to the same thing.
        rivals = alike if new.frames.is_system_change or new.rank[0] == 1 else kept
        compared += bool(rivals)
        if all(separation(old, new, PROBES[0], got, expected) > 1e-4 for old in rivals):
            kept.append(new)
        if len(kept) == MOST_LISTED or compared > _MOST_COMPARED:
            break
    return kept


def separation(a: Hypothesis, b: Hypothesis, probe: Numbers, got: Entry, expected: Entry) -> float:
    """By how many degrees `b` would fail to explain what `a` does to this probe."""
    try:
        target = Entry.of(FORMS["euler:zyx:body"].read(probe), expected.form)
        return b.residual(a.symptom(got, target), target)
    except OrientvizError:
        return math.inf


def telling_probe(hypotheses: list[Hypothesis], got: Entry, expected: Entry) -> Numbers | None:
    """The probe that parts most pairs of them, or None if they are one mistake in other words."""

    def parted(probe: Numbers) -> int:
        return sum(
            separation(a, b, probe, got, expected) > 5 for a, b in combinations(hypotheses, 2)
        )

    scores = {probe: parted(probe) for probe in PROBES}
    best = max(scores, key=scores.__getitem__)
    return best if scores[best] else None
