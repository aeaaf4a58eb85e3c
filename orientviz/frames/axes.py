"""Where x, y and z point, in the world and on the body: `ned/frd`, `enu/flu` and so on."""

import math
from dataclasses import dataclass
from functools import cache

import numpy as np

from orientviz.errors import OrientvizError, quoted
from orientviz.rotation import Rotation
from orientviz.rotation.arrays import Floats, cross

# Each letter's word, and its direction in north-west-up, which is also forward-left-up.
_LETTERS = {
    "n": ("north", (1, 0, 0)), "s": ("south", (-1, 0, 0)),
    "w": ("west", (0, 1, 0)), "e": ("east", (0, -1, 0)),
    "f": ("forward", (1, 0, 0)), "b": ("back", (-1, 0, 0)),
    "l": ("left", (0, 1, 0)), "r": ("right", (0, -1, 0)),
    "u": ("up", (0, 0, 1)), "d": ("down", (0, 0, -1)),
}  # fmt: skip


@cache
def _basis(letters: str) -> Floats:
    basis = np.array([_LETTERS[letter][1] for letter in letters], dtype=float).T
    basis.flags.writeable = False
    return basis


@dataclass(frozen=True)
class Axes:
    world: str
    body: str

    @classmethod
    def named(cls, name: str) -> "Axes":
        parts = name.strip().lower().split("/")
        if len(parts) != 2 or any(len(p) != 3 or set(p) - _LETTERS.keys() for p in parts):
            raise OrientvizError(
                f"axes {quoted(name)} must be world/body, three letters each from n e s w u d "
                "or f r b l u d, such as ned/frd"
            )
        world, body = (round(np.linalg.det(_basis(part))) for part in parts)
        if 0 in (world, body):
            raise OrientvizError(f"axes {quoted(name)} put two axes along the same line")
        if world != body:
            raise OrientvizError(
                f"axes {quoted(name)} differ in handedness: world and body must both be "
                "right-handed or both left-handed"
            )
        return cls(*parts)

    @property
    def name(self) -> str:
        return f"{self.world}/{self.body}"

    @property
    def world_basis(self) -> Floats:
        """Takes reference coordinates to north-west-up."""
        return _basis(self.world)

    @property
    def body_basis(self) -> Floats:
        """Takes object coordinates to forward-left-up."""
        return _basis(self.body)

    @property
    def up(self) -> Floats:
        """Up, in reference coordinates."""
        return np.array(self.world_basis[2])

    @property
    def rest_heading(self) -> Floats:
        """The level direction, in reference coordinates, that the unturned object faces."""
        nose = self.body_basis[0]
        return np.array(self.world_basis[0] if nose @ self.up else nose)

    @property
    def rest_azimuth(self) -> float:
        """That heading in radians, from north towards west."""
        north, west, _ = self.world_basis @ self.rest_heading
        return math.atan2(west, north)

    @property
    def world_words(self) -> tuple[str, ...]:
        return tuple(_LETTERS[letter][0] for letter in self.world)

    @property
    def body_words(self) -> tuple[str, ...]:
        return tuple(_LETTERS[letter][0] for letter in self.body)

    @property
    def geographic(self) -> bool:
        return bool(set(self.world) & set("nesw"))

    @property
    def right_handed(self) -> bool:
        x, y, z = (_LETTERS[letter][1] for letter in self.world)
        return tuple(cross(x, y)) == z

    def changes_to(self, other: "Axes") -> tuple[Floats, Floats]:
        """What takes world coordinates, and body coordinates, in these axes to the other's."""
        return other.world_basis.T @ self.world_basis, other.body_basis.T @ self.body_basis

    def reexpressed(self, rotation: Rotation, other: "Axes") -> Rotation:
        """The same physical attitude in the other axes."""
        if other == self:
            return rotation
        world, body = self.changes_to(other)
        return Rotation.from_matrix(world @ rotation.as_matrix() @ body.T)

    def motion_about(self, index: int) -> str:
        """What a turn about this body axis is called."""
        return ("roll", "pitch", "yaw")[[*map(abs, _LETTERS[self.body[index]][1])].index(1)]


NED_FRD = Axes("ned", "frd")
COMMON_AXES = {
    "NED / FRD": NED_FRD,
    "ENU / FLU": Axes("enu", "flu"),
    "z up": Axes("flu", "flu"),
    "y up": Axes("rub", "rub"),
    "y up, left-handed": Axes("ruf", "ruf"),
    "z up, left-handed": Axes("fru", "fru"),
    "Camera (RDF)": Axes("rdf", "rdf"),
}
