"""Named frames, each placed in its parent."""

from dataclasses import dataclass
from functools import reduce
from operator import matmul

import numpy as np

from orientviz.rotation import Rotation
from orientviz.rotation.arrays import Floats


@dataclass(frozen=True, eq=False)
class Pose:
    """Takes a point p in a frame to `origin + rotation p` in another."""

    rotation: Rotation
    origin: Floats

    def __matmul__(self, inner: "Pose") -> "Pose":
        return Pose(self.rotation @ inner.rotation, self.apply(inner.origin))

    def apply(self, point: Floats) -> Floats:
        return self.origin + self.rotation.apply(point)

    def inverse(self) -> "Pose":
        back = self.rotation.inverse()
        return Pose(back, -back.apply(self.origin))


@dataclass(frozen=True, eq=False)
class Tree:
    """Frame 0 is the root, and every other frame comes after its parent."""

    parents: list[int]
    poses: list[Pose]

    def lineage(self, frame: int) -> list[int]:
        """From the root down to the frame."""
        return [*self.lineage(self.parents[frame]), frame] if frame else [0]

    def route(self, frame: int, within: int) -> tuple[list[int], list[int]]:
        """The frames whose poses are inverted, then those whose are not, left to right.

        It climbs only to the nearest common ancestor, so an arm on the Earth keeps its digits.
        """
        down, up = self.lineage(frame), self.lineage(within)
        return [at for at in up[::-1] if at not in down], [at for at in down if at not in up]

    def pose(self, frame: int, within: int) -> Pose:
        inverted, plain = self.route(frame, within)
        factors = [self.poses[at].inverse() for at in inverted] + [self.poses[at] for at in plain]
        return reduce(matmul, factors) if factors else Pose(Rotation.identity(), np.zeros(3))
