"""Choosing the few points of a long path that keep its shape."""

import math

import numpy as np
from numpy.typing import NDArray

from orientviz.rotation.arrays import Floats

Indices = NDArray[np.intp]
_ROUNDS = 40


def lengths(vectors: Floats) -> Floats:
    return np.asarray(np.sqrt(np.einsum("ij,ij->i", vectors, vectors)))


def evenly(along: Floats, count: int) -> Indices:
    """At most about `count` points, at equal distances where they lie closer than that."""
    return np.unique(along.searchsorted(np.linspace(0, along[-1], count)))


def corners(points: Floats, along: Floats, kept: Indices, tolerance: float, most: int) -> Indices:
    """Adds to `kept` the point furthest from each chord, until none is off by `tolerance`."""
    for _ in range(_ROUNDS):
        chords = np.column_stack([np.interp(along, along[kept], each) for each in points[kept].T])
        misses = lengths(points - chords)
        misses[kept] = 0
        worst = np.repeat(np.maximum.reduceat(misses, kept), np.diff(kept, append=len(points)))
        found = np.flatnonzero((misses == worst) & (misses > tolerance))
        if not len(found) or len(kept) >= most:
            break
        kept = np.union1d(kept, found[np.argsort(-misses[found])[: most - len(kept)]])
    return kept


def apart(points: Floats, distance: float, most: int) -> Indices:
    """Each is the first that is `distance` from all chosen before, which grows if too many are."""
    while True:
        chosen, free = list[int](), np.arange(len(points))
        while len(free) and len(chosen) < most:
            chosen.append(free[0])
            free = free[lengths(points[free] - points[free[0]]) >= distance]
        if not len(free):
            return np.array(chosen, dtype=np.intp)
        distance *= 1.2


def strides(points: Floats, distance: float) -> Indices:
    """Each is the next that is `distance` from the one chosen before."""
    chosen, last = [], [math.inf] * 3
    for index, point in enumerate(points.tolist()):
        if math.dist(point, last) >= distance:
            chosen.append(index)
            last = point
    return np.array(chosen, dtype=np.intp)
