"""The objects by name, in forward-left-up coordinates and within a radius of 0.95."""

from collections.abc import Callable
from functools import cache, lru_cache, partial

import numpy as np

from orientviz.document.own_mesh import OwnMesh
from orientviz.document.state import Document
from orientviz.scene.objects import aerospace, devices, rotorcraft, surface_craft
from orientviz.scene.objects.mesh import Mesh, indexed
from orientviz.scene.objects.parts import LEFT, RIGHT, SHELL, dark_below

_ROTORS = {"tricopter": 3, "quadcopter": 4, "hexacopter": 6, "octocopter": 8}
_BUILDERS: dict[str, Callable[[], Mesh] | None] = {
    "aircraft": aerospace.aircraft,
    "helicopter": rotorcraft.helicopter,
    **{name: partial(rotorcraft.multicopter, rotors) for name, rotors in _ROTORS.items()},
    "rocket": aerospace.rocket,
    "satellite": aerospace.satellite,
    "rover": surface_craft.rover,
    "boat": surface_craft.boat,
    "camera": devices.camera,
    "sensor-board": devices.sensor_board,
    "block": devices.block,
    "none": None,
}
_SMALL_BUILDERS = {
    name: partial(rotorcraft.small_multicopter, rotors) for name, rotors in _ROTORS.items()
}


@cache
def built_in_mesh(name: str) -> Mesh | None:
    build = _BUILDERS[name]
    return build() if build else None


@lru_cache(maxsize=4)
def _own(source: OwnMesh) -> Mesh:
    points, faces = source.arrays()
    mesh = dark_below(indexed(0.92 * points, faces, SHELL), 0.5)
    side = mesh.centres[:, 1] / np.abs(mesh.triangles[..., 1]).max(initial=1e-9)
    return mesh.painted(LEFT, side > 0.72).painted(RIGHT, side < -0.72)


def vehicle_mesh(document: Document) -> Mesh | None:
    if document.vehicle == "own" and document.own_mesh:
        return _own(document.own_mesh)
    return built_in_mesh(document.vehicle)


@cache
def _small(name: str) -> Mesh:
    return _SMALL_BUILDERS[name]()


def small_mesh(document: Document) -> Mesh | None:
    """For drawing many times, each a few pixels across."""
    name = document.vehicle
    return _small(name) if name in _SMALL_BUILDERS else vehicle_mesh(document)
