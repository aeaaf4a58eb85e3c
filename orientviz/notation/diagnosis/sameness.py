"""Why the numbers of one rotation can differ."""

import math

import numpy as np

from orientviz.notation import families
from orientviz.notation.entry import Entry
from orientviz.rotation.euler import lock_sign


def why_numbers_differ(got: Entry, expected: Entry, allowance: float) -> list[str]:
    """For two entries that agree within `allowance` radians."""
    form = got.form.in_unit(True)
    a, b = (form.restate(entry.values, entry.form) for entry in (got, expected))
    if a is None or b is None:
        return [f"they are written in different forms, {got.form.name} and {expected.form.name}"]
    reasons = []
    if (got.form.listing, got.form.convention) != (expected.form.listing, expected.form.convention):
        reasons.append(f"{got.form.base} and {expected.form.base} list them in different orders")
    if got.form.family.angles and got.form.degrees != expected.form.degrees:
        reasons.append("one is in degrees and the other in radians")
    first, second, slack = form.standard(a), form.standard(b), 3 * math.degrees(allowance)
    family = form.family
    if family.normalised:
        part = list(family.normalised)
        lengths = [family.length_of(values) for values in (first, second)]
        if abs(lengths[0] - lengths[1]) > 0.03 * max(lengths):
            reasons.append(f"the length of the {family.name} does not matter")
        opposed = bool(first[part] @ second[part] < 0)
        if family is families.QUATERNION and opposed:
            reasons.append("q and −q are the same rotation")
        if family is families.AXIS_ANGLE:
            reasons += _axis_angle_reasons(first[3], second[3], opposed, slack)
    elif form.convention:
        reasons += _euler_reasons(got, first, second, slack)
    elif family is families.ROTATION_VECTOR and np.abs(first - second).max() > 90:
        reasons.append("their lengths differ by whole turns, or go opposite ways round")
    elif family is families.MRP and np.abs(first - second).max() > 0.5:
        reasons.append("one is the shadow set of the other")
    return reasons or (
        ["the digits differ only by rounding"] if got.values != expected.values else []
    )


def _axis_angle_reasons(first: float, second: float, opposed: bool, slack: float) -> list[str]:
    reasons = ["the opposite angle about the opposite axis is the same turn"] if opposed else []
    if abs(math.remainder(first, 360)) < slack:
        reasons = ["with no turn, the axis does not matter"]
    if abs(first - (-second if opposed else second)) > 180:
        reasons.append("the angles differ by whole turns")
    return reasons


def _euler_reasons(got: Entry, first: np.ndarray, second: np.ndarray, slack: float) -> list[str]:
    convention = got.form.convention
    assert convention
    within = np.abs((first - second + 180) % 360 - 180)
    from_lock = abs(math.remainder(first[1] - (0 if convention.proper else 90), 180))
    if within.max() < max(slack, 1e-6):
        return ["the angles differ by whole turns"] if np.abs(first - second).max() > 180 else []
    if from_lock > slack and min(within[0], within[2]) > 170:
        return ["one is the second Euler solution: the outer angles are a half turn away"]
    if from_lock < 15:
        what = "sum" if lock_sign(convention, first[1]) > 0 else "difference"
        where = "at" if from_lock <= slack else "near"
        return [f"{where} gimbal lock only the {what} of the outer angles counts"]
    return []
