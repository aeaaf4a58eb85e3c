"""Interpolate mode: paths between two orientations, on the sphere or in the ball, and speeds."""

import math
from functools import lru_cache

import numpy as np

from orientviz.document.camera import Camera
from orientviz.document.state import Document
from orientviz.frames.axes import Axes
from orientviz.rotation import Rotation, paths
from orientviz.rotation.arrays import Floats
from orientviz.rotation.euler import Convention
from orientviz.rotation.turns import IDENTITY
from orientviz.scene.marks import OBJECT_LENGTH, Sketch, Style, circle
from orientviz.scene.mesh import Mesh, merged, revolved
from orientviz.scene.palette import Colour, Palette, mix, rgb
from orientviz.scene.plots import ticks
from orientviz.scene.primitives import ORIGIN, Line, Solid, Stage
from orientviz.scene.projection import view_basis
from orientviz.scene.text import joined, maths, words
from orientviz.scene.vehicles import vehicle_mesh

_T = np.linspace(0, 1, 97)
_CLOUD, _NEAR_LOCK = 900, 15.0
_TO_BALL = OBJECT_LENGTH / math.pi


def _look(palette: Palette, method: str) -> tuple[Colour, float, bool]:
    """Colour, width and dashes. nlerp runs along slerp's path, so it is the thinner."""
    amber = palette.muted if palette.grey else rgb("#D49A00")
    return {
        "slerp": (palette.accent, 3.4, False),
        "slerp-long": (mix(palette.accent, palette.background, 0.3), 2.2, True),
        "nlerp": (amber, 2.0, True),
        "euler": (palette.ink, 1.8, False),
    }[method]


def _path(document: Document, method: str, t: Floats) -> Rotation:
    return paths.path(method, *document.ends, t, document.orientation.convention)


def stages(document: Document, style: Style) -> list[Stage]:
    between = document.interpolation
    shown = [name for name in paths.METHODS if name in (between.method, *between.traces)]
    routes = {name: _path(document, name, np.append(_T, document.view.phase)) for name in shown}
    samples, now = {name: each[:-1] for name, each in routes.items()}, routes[between.method][-1]
    if between.ball and between.cloud:
        return [_cloud_stage(document, style, samples, now, naive) for naive in (False, True)]
    sketch = Sketch(document, style, "ball" if between.ball else "sphere")
    (_ball if between.ball else _sphere)(sketch, samples, now)
    title = "Rotation vectors, in the ball of radius π" if between.ball else "The trace of the nose"
    sketch.caption(sketch.stage.above, words(title))
    told = maths("t") + words(f" = {document.view.phase:.2f}, by {paths.METHODS[between.method]}")
    sketch.caption(sketch.stage.below, told)
    if sketch.shows("values"):
        there = document.oriented(document.orientation.turned_to(now))
        angles = map(sketch.angle_name, there.angle_names, there.orientation.angles)
        sketch.caption(sketch.stage.below, joined(list(angles), ",  "), size=0.9)
    return [sketch.stage, *([_speed_plot(document, style, samples)] if between.speed_plot else [])]


@lru_cache(maxsize=4)
def _globe_lines(camera: Camera, axes: Axes, ink: Colour) -> list[Line]:
    normals = (*IDENTITY, view_basis(camera, axes)[2])
    return [Line(circle(normal, OBJECT_LENGTH), ink, 1.1, backdrop=True) for normal in normals]


def _draw_globe(sketch: Sketch) -> None:
    document = sketch.document
    sketch.stage.lines += _globe_lines(document.view.camera, document.axes, sketch.palette.ink)


def _name_trace(sketch: Sketch, method: str, points: Floats) -> None:
    share = {"slerp": 0.4, "nlerp": 0.72}.get(method, 0.5)
    colour = _look(sketch.palette, method)[0]
    sketch.label(
        method, words(paths.METHODS[method]), points[int(share * len(points))], colour, size=0.9
    )


def _ends(sketch: Sketch, start: Floats, end: Floats) -> None:
    for name, point in (("start", start), ("end", end)):
        sketch.dot(point, sketch.palette.ink)
        sketch.label(name, words(name), point, sketch.palette.ink, bold=True)


def _sphere(sketch: Sketch, samples: dict[str, Rotation], now: Rotation) -> None:
    document, frame = sketch.document, now.as_matrix()
    nose = OBJECT_LENGTH * document.axes.body_basis[0]
    sketch.object(frame)
    sketch.stage.handles.clear()
    sketch.reference_frame()
    _draw_globe(sketch)
    ends = [end.as_matrix() for end in document.ends]
    if sketch.shows("ghosts") and (mesh := vehicle_mesh(document)):
        for end in ends:  # small, and on the sphere, where they hide nothing
            basis = 0.3 * end @ document.axes.body_basis.T
            sketch.stage.solids.append(Solid(mesh, basis, end @ nose))
    for method, rotations in samples.items():
        points = rotations.apply(nose) * (1.012 if method == "nlerp" else 1)
        sketch.stage.lines.append(Line(points, *_look(sketch.palette, method)))
        _name_trace(sketch, method, points)
    _ends(sketch, *(end @ nose for end in ends))


def _ball(sketch: Sketch, samples: dict[str, Rotation], now: Rotation, named: bool = True) -> None:
    palette = sketch.palette
    sketch.reference_frame(brief=True)
    _draw_globe(sketch)
    for method, rotations in samples.items():
        points, look = _TO_BALL * rotations.as_rotation_vector(), _look(palette, method)
        leaps = np.flatnonzero(np.linalg.norm(np.diff(points, axis=0), axis=1) > OBJECT_LENGTH)
        sketch.stage.lines += [
            Line(run, *look) for run in np.split(points, leaps + 1) if len(run) > 1
        ]
        for at in leaps[:2]:  # out through the surface, and in at the opposite point
            sketch.stage.lines.append(Line(points[at : at + 2], palette.ink, 1.1, True, True))
            for side, point in enumerate(points[at : at + 2]):
                sketch.dot(point, look[0], 0.7)
                text = words("same rotation") * named
                sketch.label(f"{method} {at == leaps[0]} {side}", text, point, look[0], size=0.8)
        if named:
            _name_trace(sketch, method, points)
    _ends(sketch, *(_TO_BALL * end.as_rotation_vector() for end in sketch.document.ends))
    here = _TO_BALL * now.as_rotation_vector()
    sketch.dot(here, _look(palette, sketch.document.interpolation.method)[0], 1.4)
    sketch.line(ORIGIN, here, palette.muted, 1.2)


@lru_cache(maxsize=4)
def _cloud(convention: Convention, naive: bool) -> tuple[Mesh, Mesh, float]:
    """The rotations far from gimbal lock, those near it, and the share that are near."""
    rotations = (
        paths.naively_random(_CLOUD, convention, 1) if naive else Rotation.random(_CLOUD, rng=1)
    )
    distance = rotations.lock_distance(axes=convention.axes, fixed=convention.fixed, degrees=True)
    points, near = _TO_BALL * rotations.as_rotation_vector(), distance < _NEAR_LOCK

    def grains(where: Floats, size: float) -> Mesh:
        grain = revolved([(-size, 0), (0, size), (size, 0)], sides=3)
        return merged(*map(grain.placed, where))

    return grains(points[~near], 0.015), grains(points[near], 0.028), float(near.mean())


def _cloud_stage(
    document: Document, style: Style, samples: dict[str, Rotation], now: Rotation, naive: bool
) -> Stage:
    sketch = Sketch(document, style, "naive" if naive else "uniform")
    _ball(sketch, samples, now, named=False)
    far, near, share = _cloud(document.orientation.convention, naive)
    for mesh, colour in ((far, style.palette.metal), (near, style.palette.accent)):
        sketch.stage.solids.append(Solid(mesh, IDENTITY, colour=colour))
    title = "Uniformly random Euler angles" if naive else "Uniformly random rotations"
    told = f"{share:.0%} of these lie within {document.angle_text(_NEAR_LOCK)} of gimbal lock"
    sketch.caption(sketch.stage.above, words(title), bold=True)
    sketch.caption(sketch.stage.below, words(told), style.palette.accent, 0.9)
    return sketch.stage


def _speed_plot(document: Document, style: Style, samples: dict[str, Rotation]) -> Stage:
    """Drawn on a plane that faces the camera, so that every renderer and animation has it."""
    sketch, palette, view = Sketch(document, style, "speed"), style.palette, document.view
    unit = 1.0 if view.degrees else math.radians(1)
    speeds = {method: unit * paths.speeds(rotations) for method, rotations in samples.items()}
    top = 1.15 * max(unit, *(float(each.max()) for each in speeds.values()))
    right, up, _ = view_basis(view.camera, document.axes) / view.camera.zoom

    corner, spans = -1.2 * right - 1.05 * up, np.array([2.7 * right, 2.2 / top * up])

    def at(t: Floats | float, speed: Floats | float) -> Floats:
        return np.asarray(corner + np.array([t, speed]).T @ spans)

    for level in ticks(0, top, 6, degrees=view.degrees):
        sketch.stage.lines.append(
            Line(at(np.array([0, 1]), np.full(2, level)), palette.ink, 1.0, backdrop=True)
        )
        sketch.label(
            f"{level:g}", words(f"{level:g}"), at(0, level), palette.ink, outward=-right, size=0.8
        )
    for t in (0.0, 0.5, 1.0):
        sketch.label(f"t {t:g}", words(f"{t:g}"), at(t, 0), palette.ink, outward=-up, size=0.8)
    sketch.stage.lines.append(
        Line(at(np.array([0, 0, 1]), np.array([top, 0, 0])), palette.ink, 1.2)
    )
    sketch.line(at(view.phase, 0), at(view.phase, top), palette.muted, 1.0, dashed=True)
    for number, (method, speed) in enumerate(speeds.items()):
        points, look = at((_T[1:] + _T[:-1]) / 2, speed), _look(palette, method)
        sketch.stage.lines.append(Line(points, *look))
        anchor = points[{"slerp": 16, "euler": 70}.get(method, 48)]
        outward = up if number else -up
        sketch.label(
            method, words(paths.METHODS[method]), anchor, look[0], outward=outward, size=0.9
        )
    per = "degrees" if view.degrees else "radians"
    sketch.caption(sketch.stage.above, words(f"Angular speed, in {per} per unit of ") + maths("t"))
    sketch.label("t", maths("t"), at(1, 0), palette.ink, outward=right)
    return sketch.stage
