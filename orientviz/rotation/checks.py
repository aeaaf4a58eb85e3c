"""Refusing input that is not numbers of the right shape."""

import math

import numpy as np
from numpy.typing import ArrayLike

from orientviz.errors import OrientvizError
from orientviz.rotation.arrays import Floats


def components_of(value: ArrayLike, name: str, *tail: int) -> Floats:
    """Finite numbers of shape (..., *tail), with the tail flattened and moved to the front."""
    array = _real_array(value, name)
    lead = array.shape[: max(array.ndim - len(tail), 0)]
    if array.shape[len(lead) :] != tail:
        sizes = ", ".join(map(str, tail))
        hint = " (is it transposed?)" if tail and array.shape[: len(tail)] == tail else ""
        raise OrientvizError(
            f"{name} has the wrong shape: expected {tail} or (N, {sizes}), got {array.shape}{hint}"
        )
    flat = array.reshape(*lead, math.prod(tail))
    if not np.isfinite(flat).all():
        bad = ~np.isfinite(flat).all(axis=-1)
        found = "NaN" if np.isnan(flat[first_index(bad)]).any() else "infinity"
        raise OrientvizError(f"{name}{at_index(bad)} is not finite: it holds {found}")
    return flat.transpose(-1, *range(len(lead)))


def _real_array(value: ArrayLike, name: str) -> Floats:
    if hasattr(value, "mask") and np.ma.is_masked(value):
        raise OrientvizError(f"{name} has masked entries: fill or drop them first")
    try:
        array = np.asarray(value)
    except ValueError:
        raise OrientvizError(f"{name} has the wrong shape: its rows differ in length") from None
    try:
        if array.dtype.kind in "biufO" and value is not None:
            return array.astype(np.float64, copy=False)
    except (TypeError, ValueError, OverflowError):
        pass
    raise OrientvizError(f"{name} must be real numbers, got {type(value).__name__} ({array.dtype})")


def first_index(bad: ArrayLike) -> tuple[int, ...]:
    return tuple(int(i) for i in np.unravel_index(np.argmax(bad), np.shape(bad)))


def at_index(bad: ArrayLike) -> str:
    """' at index 3' for the first true entry of an array, and nothing for a single value."""
    index = first_index(bad)
    return f" at index {index[0] if len(index) == 1 else index}" if index else ""


def refuse_where(bad: ArrayLike, name: str, problem: str) -> None:
    if np.any(bad):
        raise OrientvizError(f"{name}{at_index(bad)} {problem}")


def require_matching(names: str, *arrays: Floats) -> None:
    shapes = [array.shape[1:] for array in arrays]
    if len(set(shapes) - {()}) < 2:
        return
    try:
        np.broadcast_shapes(*shapes)
    except ValueError:
        raise OrientvizError(
            f"{names} do not match in shape: {' against '.join(map(str, shapes))}. "
            "Give one of either, or equally many of each"
        ) from None
