"""From rates to attitudes."""

import math

import numpy as np

from orientviz.rotation.arrays import Floats
from orientviz.rotation.value import Rotation


def accumulated(turns: Floats) -> Rotation:
    """The running product of body-fixed rotation vectors (n, 3), each one exact.

    Rows of √n steps advance together, and are then joined, so that no loop runs n times.
    """
    width = math.isqrt(len(turns)) + 1
    padded = np.zeros((width * width, 3))
    padded[: len(turns)] = turns
    steps = Rotation.from_rotation_vector(padded.reshape(width, width, 3).swapaxes(0, 1))
    wxyz, running = np.empty((width, width, 4)), Rotation.identity()
    for column, step in enumerate(steps):
        running = running @ step
        wxyz[:, column] = running.as_quaternion(order="wxyz")
    start = Rotation.identity()
    for row in wxyz:
        joined = start @ Rotation.from_quaternion(row, order="wxyz")
        row[:], start = joined.as_quaternion(order="wxyz"), joined[-1]
    return Rotation.from_quaternion(wxyz.reshape(-1, 4)[: len(turns)], order="wxyz")
