"""Array plumbing shared by the representations.

Inside this package the component comes first: a quaternion array is (4, ...) and a matrix array
(9, ...). Each component is then contiguous, and one formula serves one rotation or a million.
"""

import math
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Components = Sequence[Any] | Floats

BLOCK = 8192  # a kernel's temporaries then stay in the cache


def blockwise(
    kernel: Callable[..., Components], *inputs: Floats, width: int, last: bool = False
) -> Floats:
    """Run `kernel` over broadcast inputs. The result is (width, ...), or (..., width) if `last`."""
    if all(array.ndim == 1 for array in inputs):  # one rotation: every frame's case
        return np.array(kernel(*inputs), dtype=float)
    shapes = {array.shape[1:] for array in inputs} - {()}
    shape = shapes.pop() if len(shapes) == 1 else np.broadcast_shapes(*shapes)
    count = math.prod(shape)
    result = np.empty((*shape, width) if last else (width, *shape))
    if count <= BLOCK:
        for index, component in enumerate(kernel(*inputs)):
            result[(..., index) if last else index] = component
        return result
    rows = result.reshape(count, width).T if last else result.reshape(width, count)
    flat = [_flattened(array, shape) for array in inputs]
    for start in range(0, count, BLOCK):
        block = slice(start, start + BLOCK)
        for index, component in enumerate(kernel(*(array[:, block] for array in flat))):
            rows[index, block] = component
    return result


def _flattened(array: Floats, shape: tuple[int, ...]) -> Floats:
    padded = array.reshape(len(array), *[1] * (len(shape) + 1 - array.ndim), *array.shape[1:])
    return np.broadcast_to(padded, (len(array), *shape)).reshape(len(array), -1)


def unit_and_length(components: Components) -> tuple[list[Any], Any]:
    """A vector's direction and length, free of overflow and underflow. Zero gives zeros."""
    if all(isinstance(c, float) for c in components):  # one vector: every frame's case
        total = sum(float(c) * float(c) for c in components)
        if 1e-280 < total < 1e280:
            length = np.sqrt(total)
            return [c / length for c in components], length
    with np.errstate(over="ignore", under="ignore"):
        squared: Any = sum(c * c for c in components)
        if ((squared > 1e-280) & (squared < 1e280)).all():
            length = np.sqrt(squared)
            return [c / length for c in components], length
        exponent = np.frexp(np.max(np.abs(np.broadcast_arrays(*components)), axis=0))[1]
        scaled = [np.ldexp(c, -exponent) for c in components]
        length = np.sqrt(sum(c * c for c in scaled))
        divisor = np.where(length == 0, 1.0, length)
        return [c / divisor for c in scaled], np.ldexp(length, exponent)


def cross(a: Components, b: Components) -> list[Any]:
    return [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]]


def half_sin_cos(angle: Any, degrees: bool) -> tuple[Any, Any]:
    """Sine and cosine of half the angle. In degrees, right angles give exact zeros and ties."""
    half = 0.5 * angle
    if not degrees:
        return np.sin(half), np.cos(half)
    half = np.fmod(half, 360.0)
    quarters = np.rint(half / 90.0)
    rest = half - 90.0 * quarters
    sine, cosine = np.sin(np.radians(rest)), np.cos(np.radians(rest))
    sine = np.where(np.abs(rest) == 45.0, np.copysign(cosine, rest), sine)
    quadrant = quarters.astype(np.int64)
    odd, sign = (quadrant & 1) == 1, 1 - (quadrant & 2)
    return sign * np.where(odd, cosine, sine), sign * np.where(odd, -sine, cosine)
