"""The worst round-trip error of each form, beside SciPy's on the same rotations.

Run with `.venv/bin/python benchmarks/accuracy.py`.
"""

import warnings

import numpy as np
from scipy.spatial.transform import Rotation as Reference

from orientviz import Rotation
from orientviz.rotation.arrays import Floats
from orientviz.rotation.euler import CONVENTIONS

OFFSETS = np.array([0, *(sign * 10.0**-power for power in range(1, 19) for sign in (1, -1))])
RNG = np.random.default_rng(0)


def worst(before: Floats, after: Floats) -> float:
    p, q = (v.astype(np.longdouble) for v in (before, after))
    p, q = (v / np.sqrt((v * v).sum(axis=1, keepdims=True)) for v in (p, q))
    return float(2 * np.sqrt(np.minimum(((p - q) ** 2).sum(1), ((p + q) ** 2).sum(1))).max())


def errors(reference: Reference, form: str, axes: str = "", fixed: str = "") -> tuple[float, float]:
    q = reference.as_quat()
    options = {"axes": axes, "fixed": fixed} if axes else {}
    sequence = [axes.upper() if fixed == "body" else axes] if axes else []
    theirs = form.replace("rotation_vector", "rotvec")
    numbers = getattr(Rotation.from_quaternion(q, order="xyzw"), f"as_{form}")(**options)
    ours = getattr(Rotation, f"from_{form}")(numbers, **options).as_quaternion(order="xyzw")
    numbers = getattr(reference, f"as_{theirs}")(*sequence)
    return worst(q, ours), worst(
        q, getattr(Reference, f"from_{theirs}")(*sequence, numbers).as_quat()
    )


def main() -> None:
    warnings.simplefilter("ignore")  # SciPy warns at gimbal lock
    axes = Reference.random(2000, RNG).apply([1, 0, 0])
    angles = np.concatenate([OFFSETS, np.pi + OFFSETS])
    edges = Reference.from_rotvec((angles[:, None, None] * axes).reshape(-1, 3))
    general = Reference.concatenate([edges, Reference.random(200_000, RNG)])
    results = {form: [errors(general, form)] for form in ("matrix", "rotation_vector", "mrp")}
    for each in CONVENTIONS:
        triples = RNG.uniform(-np.pi, np.pi, (1000, len(angles), 3))
        triples[..., 1] = angles - (0 if each.proper else np.pi / 2)
        sequence = each.axes.upper() if each.body_fixed else each.axes
        both = Reference.concatenate(
            [general, Reference.from_euler(sequence, triples.reshape(-1, 3))]
        )
        results.setdefault("euler", []).append(errors(both, "euler", each.axes, each.fixed))
    for form, pairs in results.items():
        ours, theirs = np.max(pairs, axis=0)
        print(f"{form:16}{ours:9.1e} rad   SciPy {theirs:.1e} rad")


if __name__ == "__main__":
    main()
