"""The verdict on two rotations, in words."""

import math
from contextlib import suppress
from dataclasses import dataclass

from orientviz.errors import OrientvizError, sentence
from orientviz.notation.diagnosis.sameness import why_numbers_differ
from orientviz.notation.diagnosis.search import Hypothesis, fitting, telling_probe
from orientviz.notation.entry import Entry
from orientviz.notation.forms import FORMS
from orientviz.notation.numbers import fixed
from orientviz.notation.reading.candidates import Reading
from orientviz.notation.rounding import uncertainty
from orientviz.rotation import Rotation


@dataclass(frozen=True)
class Explanation:
    causes: tuple[str, ...]
    residual: float  # degrees
    text: str
    fixed: Entry  # what would have been got without the mistake
    restated: Entry | None = None  # the same in the form that was expected, if that is another

    @property
    def fixed_lines(self) -> list[str]:
        return [
            f"Fixed, as {entry.form.name}: {' '.join(fixed(value, 6) for value in entry.values)}"
            for entry in (self.restated, self.fixed)
            if entry
        ]


@dataclass(frozen=True)
class Diagnosis:
    angle: float  # degrees
    same: bool
    verdict: str
    explanations: tuple[Explanation, ...] = ()
    advice: tuple[str, ...] = ()


def degrees_text(degrees: float) -> str:
    return (
        f"{degrees:.1f}°"
        if degrees >= 1
        else f"{degrees:.2g}°"
        if degrees >= 1e-3
        else "under 0.001°"
        if degrees > 1e-9
        else "0°"
    )


def diagnose(got: Reading, expected: Reading) -> Diagnosis:
    a, b = got.entry, expected.entry
    angle = float(a.rotation.angle_to(b.rotation, degrees=True))
    allowance = uncertainty(a, got.steps) + uncertainty(b, expected.steps)
    if angle <= math.degrees(allowance):
        within = f", within the rounding of their digits ({degrees_text(angle)} apart)" * (
            angle > 1e-9
        )
        reasons = why_numbers_differ(a, b, allowance)
        why = f" The numbers differ because {', and '.join(reasons)}." if reasons else ""
        return Diagnosis(angle, True, f"They are the same rotation{within}.{why}")
    apart = f"They are {degrees_text(angle)} apart"
    hypotheses = fitting(got, expected)
    if not hypotheses:
        verdict = f"{apart}, and no usual mistake or pair of mistakes explains it."
        return Diagnosis(angle, False, verdict, advice=_differences(a.rotation, b.rotation))
    explanations = tuple(_explained(each, a, b) for each in hypotheses)
    if len(hypotheses) == 1:
        return Diagnosis(angle, False, f"{apart}. One explanation fits.", explanations)
    verdict = f"{apart}. Several explanations fit; the likeliest is first."
    return Diagnosis(angle, False, verdict, explanations, (_test_advice(hypotheses, a, b),))


def _explained(hypothesis: Hypothesis, got: Entry, expected: Entry) -> Explanation:
    sentences = []
    for side, misreading in (("you got", hypothesis.got), ("you expected", hypothesis.expected)):
        truths = ", and ".join(misreading.truths)
        if not truths:
            continue
        if misreading.via:
            kind = "yaw, pitch and roll" if misreading.via.convention else "the quaternion"
            taken = f"On the way to what {side}, the numbers of {kind} were mixed up"
            sentences.append(f"{taken}: they {truths}. Convert them at that step.")
        elif side == "you got":
            sentences.append(f"The numbers you got {truths}: read them that way, or convert them.")
        else:
            sentences.append(
                f"Your result takes it that the expected numbers {truths}: "
                "convert them to that before passing them on, or read them as they are."
            )
    rotation = expected.rotation
    if not hypothesis.expected.causes:
        rotation = Rotation.from_matrix(hypothesis.fixed(got))
    try:
        corrected = Entry.of(rotation, got.form)
    except OrientvizError:  # a half turn has no Gibbs vector
        corrected = Entry.of(rotation, FORMS["quat:wxyz"])
    text = " ".join(map(sentence, [*sentences, *hypothesis.frames.sentences]))
    restated = None
    with suppress(OrientvizError):
        restated = Entry.of(rotation, expected.form) if expected.form != got.form else None
    residual = hypothesis.residual(got, expected)
    return Explanation(hypothesis.causes, residual, text, corrected, restated)


def _test_advice(hypotheses: list[Hypothesis], got: Entry, expected: Entry) -> str:
    probe = telling_probe(hypotheses, got, expected)
    if probe is None:
        return "They come to the same thing for every rotation, so any of the fixes will do."
    target = Entry.of(FORMS["euler:zyx:body"].read(probe), expected.form)
    numbers = " ".join(fixed(value, 6).rstrip("0").rstrip(".") for value in target.values)
    return (
        "To tell them apart, try again with yaw {}°, pitch {}°, roll {}°".format(*probe)
        + f", which in {expected.form.name} is {numbers}."
    )


def _differences(got: Rotation, expected: Rotation) -> tuple[str, ...]:
    lines = []
    for side, formula, turn in (
        ("world", "expected = D · got", expected @ got.inverse()),
        ("body", "expected = got · D", got.inverse() @ expected),
    ):
        axis, angle = turn.as_axis_angle(degrees=True)
        direction = ", ".join(fixed(value, 3) for value in axis)
        lines.append(
            f"On the {side} side ({formula}), D turns {degrees_text(angle)} about ({direction})."
        )
    return tuple(lines)
