"""Pairs of rotations with a known mistake between them, made with SciPy alone."""

import numpy as np
from oracle import SEQUENCES, Reference, angles_of

CUBE = [turn for turn in Reference.create_group("O") if turn.magnitude() > 0.1]


def written(rotation, form):
    kind, *rest = form.split(":")
    if kind == "euler":
        return angles_of(rotation, *rest)
    return (
        rotation.as_matrix().ravel()
        if kind == "matrix"
        else rotation.as_quat(scalar_first=rest == ["wxyz"])
    )


def text_of(values):
    return " ".join(f"{value:.6f}" for value in values)


def any_form(rng, kind=None):
    euler = f"euler:{rng.choice(SEQUENCES)}:{rng.choice(['body', 'space'])}"
    forms = {"euler": euler, "quat": rng.choice(["quat:wxyz", "quat:xyzw"]), "matrix": "matrix"}
    return str(forms[kind or rng.choice(list(forms))])


def with_mistake(cause, truth, rng):
    """Numbers, and the form that they are wrongly said to be in."""
    if cause == "quaternion-order":
        said, real = rng.permutation(["quat:wxyz", "quat:xyzw"])
        return written(truth, real), str(said)
    if cause in ("inverse", "world-axes", "body-axes", "handedness"):
        form, turn, mirror = (
            any_form(rng),
            CUBE[rng.integers(23)],
            np.diag(rng.permutation([1, 1, -1])),
        )
        wrong = {
            "inverse": truth.inv(),
            "world-axes": turn * truth,
            "body-axes": truth * turn,
            "handedness": Reference.from_matrix(mirror @ truth.as_matrix() @ mirror),
        }[cause]
        return written(wrong, form), form
    form = any_form(rng, "euler")
    _, axes, fixed = form.split(":")
    angles = written(truth, form)
    return {
        "body-vs-space": (angles, f"euler:{axes}:{'space' if fixed == 'body' else 'body'}"),
        "axis-sequence": (
            angles,
            f"euler:{rng.choice([s for s in SEQUENCES if s != axes])}:{fixed}",
        ),
        "angle-order": (angles[::-1], form),
        "angle-units": (np.radians(angles), form)
        if rng.random() < 0.5
        else (angles, f"{form}:rad"),
        "angle-sign": (angles * rng.permutation([1, 1, -1]), form),
    }[cause]
