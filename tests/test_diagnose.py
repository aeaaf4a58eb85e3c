import json

import numpy as np
import pytest
from injected import any_form, text_of, with_mistake, written
from oracle import Reference, cases, from_angles, gap

from orientviz.notation.diagnosis.mistakes import CAUSES
from orientviz.notation.diagnosis.report import diagnose
from orientviz.notation.forms import form_named
from orientviz.notation.reading.reader import read_text

TRUTH = from_angles([40, -25, 70])


def diagnosed(got, form, expected, other=None):
    texts = (each if isinstance(each, str) else text_of(each) for each in (got, expected))
    return diagnose(*map(read_text, texts, (form_named(form), form_named(other or form))))


@pytest.mark.parametrize("case", cases("diagnoses"), ids=lambda case: str(case.get("causes")))
def test_samples(cli, case):
    forms = "--from", case["from"], "--other", case["other_form"]
    report = json.loads(cli("diagnose", case["text"], case["other"], *forms, "--json")[1])
    assert report["same"] == case["same"]
    best = report["explanations"][:1]
    assert [cause for each in best for cause in each["causes"]] == case.get("causes", [])
    assert all(each["residual_deg"] < 1e-3 for each in best)


@pytest.mark.parametrize("cause", CAUSES)
def test_an_injected_mistake_is_among_the_first_three(cause, rng):
    for number, truth in enumerate(Reference.random(20, rng)):
        other = any_form(rng)
        sides = [with_mistake(cause, truth, rng), (written(truth, other), other)]
        got, expected = sides[:: -1 if number % 2 else 1]
        explanations = diagnosed(*got, *expected).explanations
        found = next(each for each in explanations[:3] if each.causes == (cause,))
        assert (
            gap(
                found.fixed.rotation,
                read_text(text_of(expected[0]), form_named(expected[1])).entry.rotation,
            )
            < 1e-4
        )


def test_unrelated_pairs_get_no_cause(rng):
    for _ in range(100):
        (a, b), forms = Reference.random(2, rng), (any_form(rng), any_form(rng))
        assert not diagnosed(
            written(a, forms[0]), forms[0], written(b, forms[1]), forms[1]
        ).explanations


def test_with_no_cause_the_difference_is_given_on_both_sides():
    turn = Reference.from_rotvec([0, 0, 17], degrees=True)
    world, _ = diagnosed(written(TRUTH, "matrix"), "matrix", written(turn * TRUTH, "matrix")).advice
    _, body = diagnosed(written(TRUTH, "matrix"), "matrix", written(TRUTH * turn, "matrix")).advice
    assert "world side" in world
    assert "body side" in body
    assert all("17.0° about (0.000, 0.000, 1.000)" in line for line in (world, body))


@pytest.mark.parametrize(
    ("got", "expected", "form", "why"),
    [
        ("0.6 0 0 0.8", "-0.6 0 0 -0.8", "quat:wxyz", "q and −q"),
        ("0.709 0.587 0.025 0.390", "0.709045 0.586849 0.02492 0.390183", "quat:wxyz", "rounding"),
        ("40 -25 70", "-140 -155 -110", "euler:zyx:body", "second Euler solution"),
        ("400 -25 70", "40 -25 -290", "euler:zyx:body", "whole turns"),
        ("50 90 20", "30 90 0", "euler:zyx:body", "gimbal lock only the difference"),
        ("0.1 0 0.2", "0.3 0 0", "bunge:euler", "gimbal lock only the sum"),
        ("0 0 1 30", "0 0 -1 -30", "axis-angle", "opposite axis"),
        ("0.5 0 0", "-2 0 0", "mrp", "shadow"),
    ],
)
def test_the_same_rotation_in_other_numbers(got, expected, form, why):
    diagnosis = diagnosed(got, form, expected)
    assert (diagnosis.same, diagnosis.explanations) == (True, ())
    assert why in diagnosis.verdict


@pytest.mark.parametrize(
    ("got", "expected", "form"),
    [
        ("30 0 0", "31 0 0", "euler:zyx:body"),
        ("0.1 0.2 0.3", "0.1 0.2 0.4", "ros:rpy"),
        ("30.000 0 0", "30.010 0 0", "euler:zyx:body"),
    ],
)
def test_a_difference_beyond_the_digits_is_a_difference(got, expected, form):
    assert not diagnosed(got, form, expected).same


def test_well_known_cases_are_named():
    assert (
        "ENU/FLU (ROS) and NED/FRD"
        in diagnosed("10 20 30", "ardupilot:rpy", "10 -20 60").explanations[0].text
    )
    optical = Reference.from_quat([-0.5, 0.5, -0.5, 0.5])
    best, *_ = diagnosed(
        written(TRUTH * optical, "matrix"), "matrix", written(TRUTH, "matrix")
    ).explanations
    assert "optical frame (RDF) to FLU" in best.text


def test_mistakes_on_both_sides_and_in_steps_not_shown():
    radians = np.radians([40, -25, 70])
    assert diagnosed(TRUTH.as_quat(), "quat:wxyz", radians, "euler:zyx:body").explanations[
        0
    ].causes == ("quaternion-order", "angle-units")
    wrong = written(from_angles([70, -25, 40]), "matrix")
    assert diagnosed(wrong, "matrix", written(TRUTH, "matrix")).explanations[0].causes == (
        "angle-order",
    )


def test_when_several_fit_the_suggested_test_tells_them_apart():
    first = diagnosed("-30 0 0", "euler:zyx:body", "30 0 0")
    assert {("inverse",), ("angle-sign",), ("handedness",)} <= {
        each.causes for each in first.explanations
    }
    probe = np.array(first.advice[0].rstrip(".").split(" is ")[1].split(), float)
    again = diagnosed(probe * [-1, 1, 1], "euler:zyx:body", probe)
    assert [each.causes for each in again.explanations] == [("angle-sign",)]


def test_the_command_names_the_text_at_fault_and_reuses_its_form(cli):
    status, _, notes = cli("diagnose", "w=1 x=0 y=0 z=0", "0 0 0 1")
    assert status == 2
    assert "OTHER" in notes
    assert "--other one of: quat:wxyz, quat:xyzw" in notes
    status, output, notes = cli("diagnose", "0 0 0 1", "0 0 0 -1", "--from", "quat:xyzw")
    assert "q and −q" in output
    assert "like TEXT" in notes


def test_a_ros_quaternion_copied_straight_into_px4():
    enu_from_ned, frd_from_flu = Reference.from_quat([[1, 1, 0, 0], [1, 0, 0, 0]])
    in_ros = (enu_from_ned * TRUTH * frd_from_flu).as_quat()
    in_px4 = TRUTH.as_quat(scalar_first=True)
    best, *_ = diagnosed(in_ros, "px4:quat", in_px4).explanations
    assert best.causes == ("quaternion-order", "world-axes", "body-axes")
    assert "ENU/FLU (ROS) and NED/FRD" in best.text
    (only,) = diagnosed(in_ros, "ros:quat", in_px4, "px4:quat").explanations
    name, _, numbers = only.fixed_lines[0].partition(": ")
    assert name == "Fixed, as px4:quat"
    assert abs(np.array(numbers.split(), float) @ in_px4) == pytest.approx(1, abs=1e-5)
