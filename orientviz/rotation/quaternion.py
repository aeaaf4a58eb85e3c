"""Hamilton quaternions, scalar first."""

import numpy as np

from orientviz.errors import OrientvizError
from orientviz.rotation.arrays import BLOCK, Components, Floats, cross, unit_and_length


def checked_order(order: str) -> str:
    if not isinstance(order, str) or order.lower() not in ("wxyz", "xyzw"):
        raise OrientvizError(f"order must be 'wxyz' or 'xyzw', got {order!r}")
    return order.lower()


def normalised(q: Components) -> Components:
    return unit_and_length(q)[0]


def normalised_many(q: object, slots: list[int]) -> Floats | None:
    """(4, n) from a long array (n, 4), in one pass. None leaves anything odd to the full checks."""
    if type(q) is not np.ndarray or q.dtype != float or q.shape[1:] != (4,) or len(q) <= BLOCK:
        return None
    result = np.empty((4, len(q)))
    for start in range(0, len(q), BLOCK):
        part = result[:, start : start + BLOCK]
        for row, slot in zip(part, slots, strict=True):
            row[:] = q[start : start + BLOCK, slot]
        with np.errstate(all="ignore"):
            squared = np.einsum("ij,ij->j", part, part)
        if not 1e-280 < squared.min() <= squared.max() < 1e280:
            return None
        part /= np.sqrt(squared, out=squared)
    return result


def product(a: Components, b: Components) -> Components:
    aw, ax, ay, az = a
    bw, bx, by, bz = b
    # Paired so that q* q has a vector part of exactly zero.
    w = aw * bw - ax * bx - ay * by - az * bz
    x = (aw * bx + ax * bw) + (ay * bz - az * by)
    y = (aw * by + ay * bw) + (az * bx - ax * bz)
    z = (aw * bz + az * bw) + (ax * by - ay * bx)
    # One Newton step towards unit length, so that long chains do not drift.
    scale = 1.5 - 0.5 * (w * w + x * x + y * y + z * z)
    return w * scale, x * scale, y * scale, z * scale


def conjugate(q: Components) -> Components:
    return q[0], -q[1], -q[2], -q[3]


def with_positive_scalar(q: Components) -> Components:
    """Of q and −q, the one whose first non-zero component is positive."""
    w, x, y, z = q
    leading = w if w.all() else np.where(w, w, np.where(x, x, np.where(y, y, z)))
    sign = 1.0 - 2.0 * (leading < 0)
    return [sign * component + 0.0 for component in q]


def angle_between(a: Components, b: Components) -> Components:
    w, *vector = product(conjugate(a), b)
    return (2 * np.arctan2(unit_and_length(vector)[1], np.abs(w)),)


def taking_onto(start: Components, end: Components) -> Components:
    """The smallest turn that takes one direction onto another."""
    u, v = unit_and_length(start)[0], unit_and_length(end)[0]
    total = [b + a for a, b in zip(u, v, strict=True)]
    gap = [b - a for a, b in zip(u, v, strict=True)]
    cosine, sine = unit_and_length(total)[1], unit_and_length(gap)[1]
    # u × v cancels badly near 0° and 180°; u × (v ∓ u) is the same vector and does not.
    shorter = [np.where(cosine < sine, t, g) for t, g in zip(total, gap, strict=True)]
    axis, size = unit_and_length(cross(u, shorter))
    opposite = (size < 2e-16) & (cosine < sine)
    helper_is_x = np.abs(u[0]) < 0.6
    across = unit_and_length(cross(u, [1.0 * helper_is_x, 1.0 * ~helper_is_x, 0.0]))[0]
    vector = [sine * np.where(opposite, p, a) for p, a in zip(across, axis, strict=True)]
    return normalised([np.where(opposite, 0.0, cosine), *vector])
