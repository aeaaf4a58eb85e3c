"""The public `Rotation` type."""

from collections.abc import Iterable, Iterator
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from orientviz.errors import OrientvizError
from orientviz.rotation import axis_angle, euler, matrix, quaternion, rodrigues
from orientviz.rotation.arrays import BLOCK, Floats, blockwise, unit_and_length
from orientviz.rotation.checks import components_of, refuse_where, require_matching


class Rotation:
    """One rotation, or an array of them. Immutable.

    Its matrix takes object coordinates to reference coordinates, and positive angles follow the
    right-hand rule. Angles are in radians unless `degrees=True`. Every method takes and gives
    arrays with any leading shape, and broadcasts as numpy does.
    """

    __slots__ = ("_wxyz",)
    __array_ufunc__ = None  # so that `array @ rotation` fails plainly
    _wxyz: Floats

    def __init__(self, *_args: object, **_keywords: object) -> None:
        raise TypeError("make a Rotation with from_euler, from_quaternion, from_matrix or the like")

    @classmethod
    def _of(cls, wxyz: Floats) -> "Rotation":
        rotation = object.__new__(cls)
        wxyz.flags.writeable = False
        object.__setattr__(rotation, "_wxyz", wxyz)
        return rotation

    def __setattr__(self, name: str, value: object) -> None:
        raise AttributeError("a Rotation is immutable")

    def __delattr__(self, name: str) -> None:
        raise AttributeError("a Rotation is immutable")

    def __reduce__(self) -> tuple[Any, ...]:
        return self._of, (self._wxyz,)

    @classmethod
    def identity(cls) -> "Rotation":
        """No turn at all."""
        return cls._of(np.array([1.0, 0.0, 0.0, 0.0]))

    @classmethod
    def random(
        cls, n: int | None = None, *, rng: "np.random.Generator | int | None" = None
    ) -> "Rotation":
        """One uniformly random rotation, or `n` of them. `rng` is a generator or a seed."""
        if n is not None and (not isinstance(n, int | np.integer) or n < 0):
            raise OrientvizError(f"n must be a whole number, 0 or more; got {n!r}")
        try:
            generator = np.random.default_rng(rng)
        except (TypeError, ValueError):
            raise OrientvizError(f"rng must be a generator or a seed, got {rng!r}") from None
        normal = generator.standard_normal((4,) if n is None else (n, 4))
        return cls.from_quaternion(normal, order="wxyz")

    @classmethod
    def from_quaternion(cls, q: ArrayLike, *, order: str) -> "Rotation":
        """From Hamilton quaternions (..., 4) of any non-zero length, "wxyz" or "xyzw"."""
        slots = [quaternion.checked_order(order).index(letter) for letter in "wxyz"]
        if (unit := quaternion.normalised_many(q, slots)) is not None:
            return cls._of(unit)
        given = components_of(q, "quaternion", 4)
        unit = blockwise(lambda c: quaternion.normalised([c[s] for s in slots]), given, width=4)
        refuse_where(~unit.any(axis=0), "quaternion", "is zero, which is no rotation at all")
        return cls._of(unit)

    def as_quaternion(self, *, order: str) -> Floats:
        """Unit quaternions (..., 4). The sign is kept as it was given or computed."""
        slots = ["wxyz".index(letter) for letter in quaternion.checked_order(order)]
        return blockwise(lambda q: [q[s] + 0.0 for s in slots], self._wxyz, width=4, last=True)

    @classmethod
    def from_matrix(cls, m: ArrayLike) -> "Rotation":
        """From matrices (..., 3, 3). Within 0.02 of orthonormal they are repaired as rounded."""
        return cls._of(matrix.to_quaternion(components_of(m, "matrix", 3, 3), nearest=False))

    @classmethod
    def nearest(cls, m: ArrayLike) -> "Rotation":
        """The rotation nearest to each matrix (..., 3, 3) of positive determinant."""
        return cls._of(matrix.to_quaternion(components_of(m, "matrix", 3, 3), nearest=True))

    def as_matrix(self) -> Floats:
        """Matrices (..., 3, 3) whose columns are the object's axes in reference coordinates."""
        if self._wxyz[0].size > BLOCK:
            return matrix.from_many(self._wxyz.reshape(4, -1)).reshape(*self.shape, 3, 3)
        flat = blockwise(matrix.from_quaternion, self._wxyz, width=9, last=True)
        flat += 0.0  # no negative zeros
        return flat.reshape(*self.shape, 3, 3)

    @classmethod
    def from_axis_angle(
        cls, axis: ArrayLike, angle: ArrayLike, *, degrees: bool = False
    ) -> "Rotation":
        """From axes (..., 3) of any length and angles (...). A zero axis needs a zero angle."""
        axes, angles = components_of(axis, "axis", 3), components_of(angle, "angle")
        require_matching("axis and angle", axes, angles)
        refuse_where(
            ~axes.any(axis=0) & (angles[0] != 0),
            "axis",
            "is zero but its angle is not: there is no direction to turn about",
        )
        kernel = partial(axis_angle.to_quaternion, degrees=degrees)
        return cls._of(blockwise(kernel, axes, angles, width=4))

    def as_axis_angle(self, *, degrees: bool = False) -> tuple[Floats, Any]:
        """Unit axes (..., 3) and angles (...) in [0, π]. With no turn, the axis given is x."""
        kernel = partial(axis_angle.from_quaternion, degrees=degrees)
        both = blockwise(kernel, self._wxyz, width=4, last=True)
        return both[..., :3].copy(), both[..., 3].copy()[()]

    @classmethod
    def from_rotation_vector(cls, vector: ArrayLike, *, degrees: bool = False) -> "Rotation":
        """From vectors (..., 3) along the axis, as long as the angle."""
        given = components_of(vector, "rotation vector", 3)
        if given.size and np.abs(given).max() > 1e307:
            refuse_where(np.isinf(unit_and_length(given)[1]), "rotation vector", "is too long")
        kernel = partial(axis_angle.vector_to_quaternion, degrees=degrees)
        return cls._of(blockwise(kernel, given, width=4))

    def as_rotation_vector(self, *, degrees: bool = False) -> Floats:
        """Vectors (..., 3) no longer than π."""
        kernel = partial(axis_angle.vector_from_quaternion, degrees=degrees)
        return blockwise(kernel, self._wxyz, width=3, last=True)

    @classmethod
    def from_gibbs(cls, vector: ArrayLike) -> "Rotation":
        """From Gibbs vectors (..., 3), n tan(θ/2)."""
        given = components_of(vector, "Gibbs vector", 3)
        return cls._of(blockwise(rodrigues.gibbs_to_quaternion, given, width=4))

    def as_gibbs(self) -> Floats:
        """Gibbs vectors (..., 3). A half turn has none, and raises."""
        refuse_where(
            np.abs(self._wxyz[0]) < rodrigues.HALF_TURN_SCALAR,
            "rotation",
            "is a half turn (180°), where the Gibbs vector is undefined: use mrp or rotvec",
        )
        return blockwise(rodrigues.gibbs_from_quaternion, self._wxyz, width=3, last=True)

    @classmethod
    def from_mrp(cls, vector: ArrayLike) -> "Rotation":
        """From modified Rodrigues parameters (..., 3), n tan(θ/4), or their shadow set."""
        given = components_of(vector, "modified Rodrigues vector", 3)
        return cls._of(blockwise(rodrigues.mrp_to_quaternion, given, width=4))

    def as_mrp(self) -> Floats:
        """Modified Rodrigues parameters (..., 3), no longer than 1."""
        return blockwise(rodrigues.mrp_from_quaternion, self._wxyz, width=3, last=True)

    @classmethod
    def from_euler(
        cls, angles: ArrayLike, *, axes: str, fixed: str, degrees: bool = False
    ) -> "Rotation":
        """From angles (..., 3) in the order the turns are made, about "body" or "space" axes."""
        convention = euler.Convention.named(axes, fixed)
        kernel = partial(euler.to_quaternion, convention=convention, degrees=degrees)
        return cls._of(blockwise(kernel, components_of(angles, "Euler triple", 3), width=4))

    def as_euler(
        self, *, axes: str, fixed: str, degrees: bool = False, second: bool = False
    ) -> Floats:
        """Angles (..., 3) in the order the turns are made.

        The outer two lie in (−π, π]. The middle one lies in [−π/2, π/2], or in [0, π] when the
        first and last axis are the same; `second=True` gives the solution outside that range.
        At gimbal lock the first solution has a third angle of 0.
        """
        convention = euler.Convention.named(axes, fixed)
        kernel = partial(
            euler.from_quaternion, convention=convention, degrees=degrees, second=second
        )
        return blockwise(kernel, self._wxyz, width=3, last=True)

    def lock_distance(self, *, axes: str, fixed: str, degrees: bool = False) -> Any:
        """How far the middle Euler angle is from gimbal lock, (...) in [0, π/2]."""
        kernel = partial(euler.lock_distance, convention=euler.Convention.named(axes, fixed))
        distance = blockwise(kernel, self._wxyz, width=1)[0]
        return np.degrees(distance) if degrees else distance

    @classmethod
    def between(cls, u: ArrayLike, v: ArrayLike) -> "Rotation":
        """The smallest rotation that takes the direction of u onto that of v, both (..., 3)."""
        start, end = components_of(u, "vector u", 3), components_of(v, "vector v", 3)
        require_matching("u and v", start, end)
        for name, vector in (("vector u", start), ("vector v", end)):
            refuse_where(~vector.any(axis=0), name, "is zero, so it has no direction")
        return cls._of(blockwise(quaternion.taking_onto, start, end, width=4))

    def __matmul__(self, other: "Rotation") -> "Rotation":
        """`a @ b` is b first, then a, as with matrices."""
        if not isinstance(other, Rotation):
            raise TypeError("@ joins two rotations; to turn points, use apply(points)")
        return self._of(blockwise(quaternion.product, self._wxyz, self._paired(other), width=4))

    def inverse(self) -> "Rotation":
        """The rotation that undoes this one."""
        return self._of(blockwise(quaternion.conjugate, self._wxyz, width=4))

    def apply(self, points: ArrayLike) -> Floats:
        """Turn points (..., 3); equally, take them from object to reference coordinates."""
        given = components_of(points, "point", 3)
        require_matching("rotations and points", self._wxyz, given)
        return blockwise(matrix.turn_points, self._wxyz, given, width=3, last=True)

    def angle_to(self, other: "Rotation", *, degrees: bool = False) -> Any:
        """The angle (...) in [0, π] of the turn from this rotation to the other."""
        angle = blockwise(quaternion.angle_between, self._wxyz, self._paired(other), width=1)[0]
        return np.degrees(angle) if degrees else angle

    def slerp(self, other: "Rotation", t: ArrayLike) -> "Rotation":
        """Turn steadily, the short way, from this rotation (t = 0) to the other (t = 1)."""
        end, fraction = self._paired(other), components_of(t, "t")
        require_matching("rotations and t", self._wxyz, end, fraction)
        return self._of(blockwise(axis_angle.slerp, self._wxyz, end, fraction, width=4))

    def _paired(self, other: "Rotation") -> Floats:
        if not isinstance(other, Rotation):
            raise OrientvizError(f"expected a Rotation, got {type(other).__name__}")
        require_matching("the rotations", self._wxyz, other._wxyz)
        return other._wxyz

    @property
    def shape(self) -> tuple[int, ...]:
        """() for one rotation, (N,) for N of them."""
        return self._wxyz.shape[1:]

    def __bool__(self) -> bool:
        return True

    def __len__(self) -> int:
        if not self.shape:
            raise TypeError("a single Rotation has no length")
        return self.shape[0]

    def __getitem__(self, index: Any) -> "Rotation":
        if not self.shape:
            raise TypeError("a single Rotation cannot be indexed")
        if type(index) in (int, slice):
            return self._of(self._wxyz[:, index].copy())
        return self._of(np.array([component[index] for component in self._wxyz]))

    def __iter__(self) -> Iterator["Rotation"]:
        return (self[index] for index in range(len(self)))

    def __repr__(self) -> str:
        text = np.array2string(
            self.as_quaternion(order="wxyz"), 120, separator=", ", formatter={"float_kind": str}
        )
        return f'Rotation.from_quaternion({text}, order="wxyz")'


def concatenated(count: int, parts: Iterable[Rotation]) -> Rotation:
    """Rows of rotations, `count` in all, as one."""
    wxyz, start = np.empty((4, count)), 0
    for part in parts:
        wxyz[:, start : start + len(part)] = part._wxyz
        start += len(part)
    return Rotation._of(wxyz)
