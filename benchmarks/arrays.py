"""A million rotations, beside SciPy. Conversions run from array to array, checks included.

Run with `.venv/bin/python benchmarks/arrays.py`.
"""

import statistics
import timeit

from scipy.spatial.transform import Rotation as Reference

from orientviz import Rotation


def main() -> None:
    theirs = Reference.random(10**6, rng=1)
    q, angles, matrices = theirs.as_quat(), theirs.as_euler("ZYX"), theirs.as_matrix()
    zyx, xyzw = {"axes": "zyx", "fixed": "body"}, {"order": "xyzw"}
    ours = Rotation.from_quaternion(q, **xyzw)
    cases = {
        "quaternion to Euler": (
            lambda: Rotation.from_quaternion(q, **xyzw).as_euler(**zyx),
            lambda: Reference.from_quat(q).as_euler("ZYX"),
        ),
        "Euler to quaternion": (
            lambda: Rotation.from_euler(angles, **zyx).as_quaternion(**xyzw),
            lambda: Reference.from_euler("ZYX", angles).as_quat(),
        ),
        "quaternion to matrix": (
            lambda: Rotation.from_quaternion(q, **xyzw).as_matrix(),
            lambda: Reference.from_quat(q).as_matrix(),
        ),
        "matrix to quaternion": (
            lambda: Rotation.from_matrix(matrices).as_quaternion(**xyzw),
            lambda: Reference.from_matrix(matrices).as_quat(),
        ),
        "compose": (lambda: ours @ ours, lambda: theirs * theirs),
    }
    gains = []
    for name, pair in cases.items():
        rounds = [[timeit.timeit(each, number=1) for each in pair] for _ in range(5)]
        own, base = map(min, zip(*rounds, strict=True))
        gains.append(base / own)
        print(
            f"{name:24}{1000 * own:5.0f} ms  SciPy {1000 * base:5.0f} ms  {gains[-1]:5.1f}× faster"
        )
    print(f"geometric mean {statistics.geometric_mean(gains):.1f}× faster")


if __name__ == "__main__":
    main()
