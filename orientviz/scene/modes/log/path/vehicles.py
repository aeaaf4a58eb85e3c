"""The vehicle on its path: at the cursor, repeated along it, and as a sight when riding on it."""

import math
from functools import lru_cache

import numpy as np

from orientviz.document.modes.log.path.passage import Passage
from orientviz.frames.axes import Axes
from orientviz.rotation import Rotation
from orientviz.rotation.arrays import Floats
from orientviz.scene.marks.sketch import Sketch, circle
from orientviz.scene.modes.log.path.cameras import Shot, seen_through
from orientviz.scene.objects.mesh import Mesh, merged, rod
from orientviz.scene.objects.parts import LEFT, RIGHT
from orientviz.scene.objects.vehicles import small_mesh, vehicle_mesh
from orientviz.scene.palette import Colour, Palette, mix
from orientviz.scene.primitives import Line, Solid

_COPY = 0.52  # of the vehicle's size
_PALENESS = (0.1, 0.4)  # of the copies that are passed, and of those to come
_NEAREST = 1.3  # a copy that perspective enlarges more would pass for the vehicle
_MOST_TRIANGLES = 16_000  # in all the copies
# The left half of the onboard sight, as left and up on the stage.
_SIGHT = np.array([(0.95, 0), (0.3, 0), (np.nan, np.nan), (0.32, 0), (0.32, -0.16)])


@lru_cache(maxsize=4)
def _triad(axes: Axes, palette: Palette) -> Mesh:
    """Stands in where there is no object."""
    arms = zip(axes.body_basis.T, palette.axes, strict=True)
    return merged(*(rod((0, 0, 0), arm, 0.06, colour, 6) for arm, colour in arms))


@lru_cache(maxsize=8)
def _paled(mesh: Mesh, background: Colour, share: float) -> Mesh:
    return Mesh(mesh.triangles, mesh.normals, mesh.colours + share * (background - mesh.colours))


def draw_vehicle(
    sketch: Sketch, shot: Shot, here: Floats, frame: Floats, ghost: Floats | None
) -> None:
    document = sketch.document
    if not shot.vehicle:
        _sight(sketch, shot, frame, ghost)
        return
    mesh = (vehicle_mesh if shot.follows else small_mesh)(document)
    mesh = mesh or _triad(document.axes, sketch.palette)
    if shot.follows:
        sketch.object(frame, shot.vehicle)
        sketch.stage.handles.clear()
    elif sketch.shows("object"):
        basis = shot.vehicle * frame @ document.axes.body_basis.T
        sketch.stage.solids.append(Solid(mesh, basis, here, name="vehicle"))
        ring = here + circle(shot.outlook.basis[2], 1.05 * shot.vehicle)
        sketch.stage.lines.append(Line(ring, sketch.palette.muted, 1.1))
    if ghost is not None and sketch.shows("object"):
        sketch.ghost_body(mesh, ghost, frame, shot.vehicle, here)


def _sight(sketch: Sketch, shot: Shot, frame: Floats, ghost: Floats | None) -> None:
    """Wings that are fixed to the vehicle, and dashed ones where the ghost has its own."""
    body, palette, eye = sketch.document.axes.body_basis, sketch.palette, shot.outlook.eye
    if not sketch.shows("object"):
        return
    for side, colour in ((1, mix(LEFT, palette.ink, 0.2)), (-1, mix(RIGHT, palette.ink, 0.15))):
        wing = np.column_stack([np.full(len(_SIGHT), eye), _SIGHT * (side, 1)]) @ body
        seat = eye * shot.outlook.basis[2]
        if ghost is not None:
            sketch.stage.lines.append(Line(seat + wing @ ghost.T, palette.ink, 1.8, dashed=True))
        sketch.stage.lines.append(Line(seat + wing @ frame.T, colour, 4.0))
    sketch.dot(np.zeros(3), palette.ink)


def draw_copies(sketch: Sketch, shot: Shot, passage: Passage, here: Floats) -> Floats:
    """Those that cover neither the vehicle nor one another. Returns their places."""
    document, palette = sketch.document, sketch.palette
    if not (shot.vehicle and len(passage.copies) and sketch.shows("ghosts")):
        return np.empty((0, 3))
    mesh = small_mesh(document) or _triad(document.axes, palette)
    places, size = shot.staged(passage.copies[:, :3]), _COPY * shot.vehicle
    attitudes = Rotation.from_quaternion(passage.copies[:, 3:], order="wxyz")
    bases = attitudes.as_matrix() @ (size * document.axes.body_basis.T)
    seen = seen_through(shot.outlook.basis, shot.outlook.eye, np.vstack([here, places]))
    vehicle, *copies = seen.T.tolist()
    stride = math.ceil(len(copies) * len(mesh.triangles) / _MOST_TRIANGLES)
    taken: list[list[float]] = []
    shown = []
    for number, copy in list(enumerate(copies))[::stride]:
        if copy[2] > _NEAREST or any(
            _apart(copy, other) < size * (copy[2] + other[2]) for other in taken
        ):
            continue
        # It keeps its room while the vehicle hides it, so that no other takes its place.
        taken.append(copy)
        if _apart(copy, vehicle) > 0.8 * (shot.vehicle * vehicle[2] + size * copy[2]):
            paled = _paled(mesh, palette.background, _PALENESS[number >= passage.copies_passed])
            sketch.stage.solids.append(Solid(paled, bases[number], places[number], minor=True))
            shown.append(number)
    return np.asarray(places[shown])


def _apart(one: list[float], other: list[float]) -> float:
    return math.hypot(one[0] - other[0], one[1] - other[1])
