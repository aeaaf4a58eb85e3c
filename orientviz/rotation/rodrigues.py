"""The Gibbs vector n tan(θ/2) and the modified Rodrigues parameters n tan(θ/4)."""

import numpy as np

from orientviz.rotation import quaternion
from orientviz.rotation.arrays import Components, unit_and_length

HALF_TURN_SCALAR = 1e-16  # cos(π/2) is 6e-17 in doubles, and must count as zero


def gibbs_to_quaternion(gibbs: Components) -> Components:
    return quaternion.normalised([np.ones_like(gibbs[0]), *gibbs])


def gibbs_from_quaternion(q: Components) -> Components:
    return [component / q[0] + 0.0 for component in q[1:]]


def mrp_to_quaternion(mrp: Components) -> Components:
    axis, length = unit_and_length(mrp)
    # Outside the unit ball, go through the shadow set so that nothing overflows.
    inner = np.where(length > 1, 1 / np.maximum(length, 1.0), length)
    scale = 1 / (1 + inner * inner)
    scalar = np.where(length > 1, -scale, scale) * (1 - inner) * (1 + inner)
    return scalar, *(2 * inner * scale * component for component in axis)


def mrp_from_quaternion(q: Components) -> Components:
    w, *vector = quaternion.with_positive_scalar(q)
    return [component / (1 + w) for component in vector]
