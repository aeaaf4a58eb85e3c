"""Ways to get from one orientation to another."""

import numpy as np

from orientviz.rotation.arrays import Floats
from orientviz.rotation.euler import Convention
from orientviz.rotation.value import Rotation

METHODS = {
    "slerp": "slerp",
    "slerp-long": "slerp, long way",
    "nlerp": "normalised lerp",
    "euler": "linear Euler angles",
}


def path(
    method: str, start: Rotation, end: Rotation, t: Floats, convention: Convention
) -> Rotation:
    if method == "euler":
        axes, fixed = convention.axes, convention.fixed
        a, b = (each.as_euler(axes=axes, fixed=fixed) for each in (start, end))
        return Rotation.from_euler(a + np.multiply.outer(t, b - a), axes=axes, fixed=fixed)
    axis, angle = (start.inverse() @ end).as_axis_angle()
    if method == "nlerp":
        half = angle / 2
        turned = 2 * np.arctan2(t * np.sin(half), 1 - t + t * np.cos(half))
    else:
        turned = t * (angle - 2 * np.pi * (method == "slerp-long"))
    return start @ Rotation.from_axis_angle(axis, turned)


def speeds(samples: Rotation) -> Floats:
    """In degrees per unit of t, between samples spread evenly from t = 0 to 1."""
    return np.asarray(samples[:-1].angle_to(samples[1:], degrees=True) * (len(samples) - 1))


def naively_random(count: int, convention: Convention, seed: int) -> Rotation:
    """Each Euler angle uniform over its range, which crowds the rotations near gimbal lock."""
    angles = np.random.default_rng(seed).uniform(-np.pi, np.pi, (count, 3))
    angles[:, 1] = angles[:, 1] / 2 + np.pi / 2 * convention.proper
    return Rotation.from_euler(angles, axes=convention.axes, fixed=convention.fixed)
