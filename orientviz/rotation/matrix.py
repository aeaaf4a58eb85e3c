"""Rotation matrices: converting, measuring how far one is from a rotation, and repairing."""

import math
from functools import reduce

import numpy as np

from orientviz.errors import ExplainedError
from orientviz.rotation.arrays import Components, Floats, blockwise, cross
from orientviz.rotation.checks import at_index, first_index, refuse_where

ROUNDING_LIMIT = 0.02  # of RᵀR − I; a rotation printed with two decimals stays within it
_EXACT_LIMIT = 4e-15
_SINGULAR_LIMIT = 1e-15  # of the determinant, once the largest entry is scaled to 1
_ROWS = 2800  # few enough that BLAS multiplies them on one thread
_COLUMN_PAIRS = ((0, 0), (1, 1), (2, 2), (0, 1), (0, 2), (1, 2))


def from_quaternion(q: Components) -> Components:
    w, x, y, z = q
    ww, xx, yy, zz = w * w, x * x, y * y, z * z
    wx, wy, wz, xy, xz, yz = w * x, w * y, w * z, x * y, x * z, y * z
    # Dividing by the norm makes quarter turns come out as exact zeros and ones.
    norm = (ww + xx) + (yy + zz)
    half = 0.5 * norm
    return (
        ((ww + xx) - (yy + zz)) / norm, (xy - wz) / half, (xz + wy) / half,
        (xy + wz) / half, ((ww + yy) - (xx + zz)) / norm, (yz - wx) / half,
        (xz - wy) / half, (yz + wx) / half, ((ww + zz) - (xx + yy)) / norm,
    )  # fmt: skip


# How much of each product, in the order ww wx wy wz xx xy xz yy yz zz, each entry holds.
_MIXTURE = np.array([
    [1, 0, 0, 0, 1, 0, 0, -1, 0, -1],
    [0, 0, 0, -2, 0, 2, 0, 0, 0, 0],
    [0, 0, 2, 0, 0, 0, 2, 0, 0, 0],
    [0, 0, 0, 2, 0, 2, 0, 0, 0, 0],
    [1, 0, 0, 0, -1, 0, 0, 1, 0, -1],
    [0, -2, 0, 0, 0, 0, 0, 0, 2, 0],
    [0, 0, -2, 0, 0, 0, 2, 0, 0, 0],
    [0, 2, 0, 0, 0, 0, 0, 0, 2, 0],
    [1, 0, 0, 0, -1, 0, 0, -1, 0, 1],
], dtype=float).T.copy()  # fmt: skip


def from_many(wxyz: Floats) -> Floats:
    """(n, 9) from (4, n). One matrix product per block writes the rows where they belong."""
    result, products = np.empty((wxyz.shape[1], 9)), np.empty((10, _ROWS))
    for start in range(0, len(result), _ROWS):
        q = wxyz[:, start : start + _ROWS]
        part = products[:, : q.shape[1]]
        for first, row in enumerate((0, 4, 7, 9)):
            np.multiply(q[first], q[first:], out=part[row : row + 4 - first])
        part /= (part[0] + part[4]) + (part[7] + part[9])
        np.matmul(part.T, _MIXTURE, out=result[start : start + _ROWS])
    return result


def turn_points(q: Components, points: Components) -> Components:
    m = from_quaternion(q)
    x, y, z = points
    return [m[row] * x + m[row + 1] * y + m[row + 2] * z for row in (0, 3, 6)]


def _orthonormal_to_quaternion(m: Components) -> Components:
    a, b, c, d, e, f, g, h, i = m
    wx, wy, wz, xy, xz, yz = h - f, c - g, d - b, b + d, c + g, f + h
    ww, xx, yy, zz = 1 + a + e + i, 1 + a - e - i, 1 - a + e - i, 1 - a - e + i
    # These are the entries of 4 q qᵀ. Its row with the largest diagonal is the best conditioned.
    rows = ((ww, wx, wy, wz), (wx, xx, xy, xz), (wy, xy, yy, yz), (wz, xz, yz, zz))
    x_over_w, z_over_y, late = xx > ww, zz > yy, np.maximum(yy, zz) > np.maximum(ww, xx)
    best = [
        np.where(late, np.where(z_over_y, z, y), np.where(x_over_w, x, w)) for w, x, y, z in rows
    ]
    scale = np.where(best[0] < 0, -1.0, 1.0) / np.sqrt(sum(c * c for c in best))
    return [component * scale for component in best]


def _column_errors(m: Components) -> Components:
    return [
        abs(m[j] * m[k] + m[j + 3] * m[k + 3] + m[j + 6] * m[k + 6] - (j == k))
        for j, k in _COLUMN_PAIRS
    ]


def _defects(m: Components) -> Components:
    with np.errstate(over="ignore", invalid="ignore"):
        determinant = sum(a * b for a, b in zip(m[0:3], cross(m[3:6], m[6:9]), strict=True))
        return determinant, reduce(np.fmax, _column_errors(m))


def defects(m: Floats) -> Floats:
    """The determinant, and the orthogonality error: the largest entry of RᵀR − I."""
    if m.ndim == 1 and np.abs(m).max() < 1e100:  # one matrix: in plain floats, for every frame
        return np.array(_defects(m.tolist()))
    return blockwise(_defects, m, width=2)


def worst_defect(m: Floats) -> str:
    """In words, what is furthest from orthonormal in one matrix."""
    with np.errstate(all="ignore"):
        rows = m.reshape(3, 3).T.ravel()
        by_columns, by_rows = (
            np.nan_to_num(_column_errors(each), nan=np.inf) for each in (m, rows)
        )
        # The simpler story: a scaled row spoils every column, and the other way round.
        wrong = [np.count_nonzero(errors > ROUNDING_LIMIT) for errors in (by_columns, by_rows)]
        name, lines, errors = (
            ("row", rows, by_rows) if 0 < wrong[1] < wrong[0] else ("column", m, by_columns)
        )
        j, k = _COLUMN_PAIRS[int(np.argmax(errors))]
        first, second = lines[j::3], lines[k::3]
        length = math.hypot(*first)
        if j == k:
            return f"{name} {j + 1} has length {length:.4g}, not 1"
        cosine = np.clip((first / length) @ (second / math.hypot(*second)), -1, 1)
    return f"{name}s {j + 1} and {k + 1} are {np.degrees(np.arccos(cosine)):.1f}° apart, not 90°"


def _suspect_entry(m: Floats) -> str:
    """The one entry whose change would make this a rotation, if there is one."""
    grid, found = m.reshape(3, 3), []
    with np.errstate(all="ignore"):
        for row, column in np.ndindex(3, 3):
            mended = grid.copy()
            mended[row, column] = cross(grid[row - 2], grid[row - 1])[column]
            if _defects(mended.ravel())[1] <= ROUNDING_LIMIT:
                value = mended[row, column]
                found.append(f"; row {row + 1}, column {column + 1} should be {value:z.3f}")
    return found[0] if len(found) == 1 else ""


def to_quaternion(m: Floats, *, nearest: bool) -> Floats:
    """Repairs rounded matrices, or with `nearest` all that keep their handedness."""
    determinant, error = defects(m)
    inexact = ~((error <= _EXACT_LIMIT) & (determinant > 0))
    if np.any(inexact):
        scaled = m / np.maximum(np.abs(m).max(axis=0), np.finfo(float).tiny)
        _refuse_unusable(m, scaled, nearest)
        left, _, right = np.linalg.svd(scaled[:, inexact].T.reshape(-1, 3, 3))
        m = m.copy()
        m[:, inexact] = (left @ right).reshape(-1, 9).T
    return blockwise(_orthonormal_to_quaternion, m, width=4)


def _refuse_unusable(m: Floats, scaled: Floats, nearest: bool) -> None:
    determinant, error = defects(m)
    volume = defects(scaled)[0]
    if np.any(bad := volume < -_SINGULAR_LIMIT):
        raise ExplainedError(
            f"matrix{at_index(bad)} is a reflection, not a rotation (determinant "
            f"{determinant[first_index(bad)]:.4g}): one axis is flipped, or two are swapped",
            "a reflection: one axis is flipped",
        )
    singular = volume <= _SINGULAR_LIMIT
    if not nearest and np.any(bad := error > ROUNDING_LIMIT + _EXACT_LIMIT):
        index = first_index(bad)
        culprit = np.moveaxis(m, 0, -1)[index]
        defect = worst_defect(culprit)
        remedy = "" if singular[index] else ". Correct it, or ask for the nearest rotation"
        raise ExplainedError(
            f"matrix{at_index(bad)} is not orthogonal: {defect}{_suspect_entry(culprit)} "
            f"(RᵀR − I reaches {error[index]:.3g}; rounding explains up to "
            f"{ROUNDING_LIMIT}){remedy}",
            defect,
        )
    refuse_where(
        singular,
        "matrix",
        "is singular, so no rotation is nearest: a column is zero, or depends on the others",
    )
