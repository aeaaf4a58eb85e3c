"""The user's own vehicle, small enough to travel inside a scene."""

import base64
import binascii
import io
import json
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from orientviz.errors import OrientvizError, quoted
from orientviz.files import open_text
from orientviz.rotation.arrays import Floats

SUFFIXES = (".stl", ".obj", ".glb", ".gltf")
DIRECTIONS = ("+x", "-x", "+y", "-y", "+z", "-z")
MAX_TRIANGLES = 6000
_MAX_FILE_BYTES = 300_000_000
_FULL_SCALE = 32767


@dataclass(frozen=True)
class OwnMesh:
    """Little-endian 16-bit corners within the unit ball, and faces, each in base 64."""

    vertices: str
    faces: str
    forward: str = "+x"
    up: str = "+z"

    def __post_init__(self) -> None:
        if {self.forward, self.up} - set(DIRECTIONS) or self.forward[1] == self.up[1]:
            raise OrientvizError(
                f"forward and up must be two different axes from {' '.join(DIRECTIONS)}"
            )
        try:
            points, faces = self.arrays()
        except (ValueError, binascii.Error):
            raise OrientvizError("the mesh's numbers are damaged") from None
        if not 0 < len(faces) <= 2 * MAX_TRIANGLES or faces.max() >= len(points):
            raise OrientvizError("the mesh's faces are damaged")

    def arrays(self) -> tuple[Floats, np.ndarray]:
        """Corners in forward-left-up coordinates, and the faces' indices."""
        points, faces = (
            np.frombuffer(base64.b64decode(text, validate=True), kind).reshape(-1, 3)
            for text, kind in ((self.vertices, "<i2"), (self.faces, "<u2"))
        )
        forward, up = (
            np.eye(3)["xyz".index(d[1])] * int(d[0] + "1") for d in (self.forward, self.up)
        )
        return points / _FULL_SCALE @ np.array(
            [forward, np.cross(up, forward), up]
        ).T, faces.astype(int)


def read_mesh(path: Path) -> OwnMesh:
    """Centred, scaled and simplified. glTF says which way is up; for the others z is a guess."""
    import trimesh

    try:
        if path.stat().st_size > _MAX_FILE_BYTES:
            raise OrientvizError(f"it is over the limit of {_MAX_FILE_BYTES // 10**6} MB")
        found = trimesh.load(
            io.BytesIO(_content(path)),
            path.suffix[1:].lower(),
            trimesh.resolvers.FilePathResolver(path),
            force="mesh",
            skip_materials=True,
        )
        mesh = trimesh.Trimesh(found.vertices, found.faces)  # joins corners that a texture split
    except OSError as error:
        cause = error.strerror or f"it needs {quoted(str(error))} beside it"
        raise OrientvizError(f"cannot open {path}: {cause}") from None
    except Exception as error:  # trimesh fails on damage in many ways
        raise OrientvizError(f"cannot open {path} as a mesh: {str(error)[:200]}") from None
    if not len(mesh.faces) or not mesh.area > 0:
        raise OrientvizError(f"cannot open {path}: it holds no triangles")
    closed = mesh.is_watertight and mesh.is_winding_consistent and mesh.volume > 0
    points = mesh.vertices - mesh.bounds.mean(axis=0)
    points, faces = _simplified(
        points / np.linalg.norm(points, axis=1).max(), np.asarray(mesh.faces)
    )
    if not closed:  # which side is outside cannot be told, so both are drawn
        faces = np.concatenate([faces, faces[:, ::-1]])
    packed = (np.rint(points.clip(-1, 1) * _FULL_SCALE).astype("<i2"), faces.astype("<u2"))
    directions = ("+z", "+y") if path.suffix.lower() in (".glb", ".gltf") else ("+x", "+z")
    vertices, indices = (base64.b64encode(each.tobytes()).decode() for each in packed)
    return OwnMesh(vertices, indices, *directions)


def _content(path: Path) -> bytes:
    """Text is made plain UTF-8, which is all that trimesh reads unaided."""
    content, suffix = path.read_bytes(), path.suffix.lower()
    binary_size = 84 + 50 * int.from_bytes(content[80:84], "little")
    if suffix == ".glb" or (suffix == ".stl" and len(content) == binary_size):
        return content
    with open_text(path) as file:
        text = file.read()
    if suffix == ".stl" and "facet" not in text[:2000].lower() and len(content) > 84:
        raise OrientvizError("it is not as long as its header says, so it is cut off or damaged")
    if suffix == ".gltf":
        json.loads(text)  # whose error says where, and trimesh's does not
    return text.encode()


def _simplified(points: Floats, faces: np.ndarray) -> tuple[Floats, np.ndarray]:
    if len(faces) > MAX_TRIANGLES:
        import fast_simplification

        points, faces = fast_simplification.simplify(points, faces, target_count=MAX_TRIANGLES)
    if len(faces) > MAX_TRIANGLES:  # many loose parts, of which the smallest go
        corners = points[faces]
        areas = np.linalg.norm(
            np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0]), axis=1
        )
        faces = faces[np.argsort(-areas)[:MAX_TRIANGLES]]
    used, renumbered = np.unique(faces, return_inverse=True)
    return points[used], renumbered.reshape(-1, 3)
