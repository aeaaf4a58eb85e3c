"""Frames mode: a tree of frames, and for Earth frames the globe beside a close view."""

from functools import cache

import numpy as np

from orientviz.document.frame_set import Place
from orientviz.document.state import Document
from orientviz.frames import earth
from orientviz.frames.tree import Tree
from orientviz.rotation.arrays import Floats
from orientviz.rotation.turns import IDENTITY, turn_matrix
from orientviz.scene import frame_words
from orientviz.scene.marks import Sketch, Style, circle
from orientviz.scene.mesh import Mesh, basis_along, box, merged, revolved
from orientviz.scene.naming import user_text
from orientviz.scene.palette import mix, rgb
from orientviz.scene.primitives import Caption, Line, Solid, Stage
from orientviz.scene.projection import view_basis
from orientviz.scene.text import Text, maths, words
from orientviz.scene.vehicles import DARK, GLASS, vehicle_mesh

_ROOT_ARM, _ARM, _GLOBE = 0.8, 0.5, 1.05
_EARTH_AXES = {"ned": "NED", "enu": "ENU"}


@cache
def _camera() -> Mesh:
    lens = revolved([(0.1, 0.09), (0.26, 0.09), (0.26, 0.12), (0.32, 0.12)], GLASS, 12)
    return merged(
        box((0, 0, 0), (0.28, 0.32, 0.24), DARK), lens.placed(basis=basis_along((1, 0, 0)))
    )


@cache
def _rod() -> Mesh:
    return revolved([(0, 1), (1, 1)], sides=12)


@cache
def _globe() -> Mesh:
    latitudes = np.radians(np.arange(-90, 91, 7.5))
    profile = [(earth.B / earth.A * np.sin(a), max(np.cos(a), 0.0)) for a in latitudes]
    return revolved(profile, sides=48)


def stages(document: Document, style: Style) -> list[Stage]:
    frames = document.frames
    tree = frames.tree(document.orientation.entry)
    if not frames.earth:
        sketch = Sketch(document, style, "frames")
        _subtree(sketch, tree, 0, IDENTITY)
        sketch.caption(sketch.stage.below, frame_words.product(document))
        sketch.caption(sketch.stage.below, frame_words.position(document), size=0.9)
        return [sketch.stage]
    result = [_globe_stage(Sketch(document, style, "globe"), tree)]
    top = (*tree.lineage(frames.selected), 0)[1]
    if place := frames.items[top].place:
        sketch = Sketch(document, style, "local")
        level = earth.orientation("ned", place.latitude, place.longitude).inverse()
        to_north_west_up = np.diag([1.0, -1, -1]) @ (level @ place.pose.rotation).as_matrix()
        _subtree(sketch, tree, top, document.axes.world_basis.T @ to_north_west_up)
        sketch.caption(sketch.stage.above, words("Close to ") + user_text(frames.items[top].name))
        sketch.caption(sketch.stage.below, _place_text(document, place), size=0.9)
        if abs(place.latitude) == 90:
            note = "At a pole north and east are undefined: the longitude decides them"
            sketch.caption(sketch.stage.below, words(note), style.palette.accent, 0.9)
        result.append(sketch.stage)
    result[0].below += [] if "titles" in style.hidden else _readings(document, style)
    return result


def _readings(document: Document, style: Style) -> list[Caption]:
    lines = frame_words.product(document), frame_words.position(document)
    return [Caption(line, style.palette.ink, 0.85) for line in lines]


def _place_text(document: Document, place: Place) -> Text:
    latitude, longitude = map(document.angle_text, (place.latitude, place.longitude))
    height = f"{place.height:,.0f}".replace("-", "−")
    return words(f"latitude {latitude}, longitude {longitude}, height {height} m")


def _triad(
    sketch: Sketch, at: int, origin: Floats, basis: Floats, arm: float, lettered: bool
) -> None:
    frames, palette = sketch.document.frames, sketch.palette
    frame, chosen = frames.items[at], at == frames.selected
    letters = _EARTH_AXES.get(frame.place.kind if frame.place else "", "xyz")
    for index, direction in enumerate(basis.T):
        tip = origin + arm * direction
        colour = (
            palette.axes[index]
            if chosen
            else mix(palette.axes[index], palette.reference(index), 0.6)
        )
        sketch.thin_arrow(tip, colour, tail=origin, width=3.2 if chosen else 1.6)
        if lettered:
            key, text = f"axis {index + 1} of {frame.name}", maths(letters[index])
            sketch.label(key, text, tip, colour, outward=direction, size=0.9, bold=chosen)


def _name(sketch: Sketch, at: int, origin: Floats, outward: Floats) -> None:
    frames = sketch.document.frames
    name, chosen = frames.items[at].name, at == frames.selected
    sketch.dot(origin, sketch.palette.ink, 0.7)
    sketch.label(
        f"frame {name}", words(name), origin, sketch.palette.ink, outward=outward, bold=chosen
    )


def _subtree(sketch: Sketch, tree: Tree, top: int, to_view: Floats) -> None:
    """The frames that hang from `top`, scaled to fit."""
    document, frames = sketch.document, sketch.document.frames
    poses = {at: tree.pose(at, top) for at in range(len(frames.items)) if top in tree.lineage(at)}
    spots = [pose.origin for pose in poses.values()]
    if frames.point and frames.selected in poses:
        spots.append(poses[frames.selected].apply(np.array(frames.point)))
    middle = (np.min(spots, axis=0) + np.max(spots, axis=0)) / 2
    reach = np.linalg.norm(spots - middle, axis=1).max()
    placed = (spots - middle) / (reach if reach > 1e-100 else 1) @ to_view.T * 0.92
    origins = dict(zip(poses, placed, strict=False))
    if sketch.shows("horizon"):
        ring = origins[top] + circle(document.axes.up, 0.7 * _ROOT_ARM)
        sketch.stage.lines.append(Line(ring, sketch.palette.ink, 1.1, backdrop=True))
    for at, pose in poses.items():
        frame, origin, basis = frames.items[at], origins[at], to_view @ pose.rotation.as_matrix()
        lettered = at in (top, frames.selected, frames.read_in)
        arm = (
            _ROOT_ARM
            if at == top
            else 0.72
            if frame.look == "vehicle"
            else _ARM
            if lettered
            else 0.6 * _ARM
        )
        _triad(sketch, at, origin, basis, arm, lettered)
        _name(sketch, at, origin, -basis.sum(axis=1))
        if at != top:
            _link(sketch, origins[frame.parent], origin, solid=frame.look in ("link", "camera"))
        mesh = {"vehicle": vehicle_mesh(document), "camera": _camera()}.get(frame.look)
        if mesh and sketch.shows("object"):
            sketch.stage.solids.append(
                Solid(mesh, 0.56 * basis @ document.axes.body_basis.T, origin)
            )
    if len(placed) > len(poses):
        sketch.dot(placed[-1], sketch.palette.accent)
        sketch.line(origins[frames.selected], placed[-1], sketch.palette.accent, 1.2, dashed=True)
        sketch.label("point", maths("p"), placed[-1], sketch.palette.accent, bold=True)


def _link(sketch: Sketch, start: Floats, end: Floats, *, solid: bool) -> None:
    length = float(np.linalg.norm(end - start))
    if solid and length > 0.05 and sketch.shows("object"):
        rod = _rod().placed(basis=np.diag([0.028, 0.028, length]))
        sketch.stage.solids.append(
            Solid(rod, basis_along(end - start), start, sketch.palette.metal)
        )
    elif length > 1e-6:
        sketch.line(start, end, sketch.palette.muted, 1.2, dashed=True)


def _globe_stage(sketch: Sketch, tree: Tree) -> Stage:
    document, palette, frames = sketch.document, sketch.palette, sketch.document.frames
    axes, view = document.axes, document.view
    north, west, _ = axes.world_basis @ axes.rest_heading
    # The north pole is up, and at home the camera looks down on 45° east.
    spin = np.degrees(np.arctan2(west, north)) + type(view.camera).azimuth - 45
    to_view = axes.world_basis.T @ turn_matrix(IDENTITY[2], spin)
    tops = [at for at in range(1, len(frames.items)) if frames.items[at].parent == 0]
    farthest = max([1.0, *(np.linalg.norm(tree.poses[at].origin) / earth.A for at in tops)])
    radius = min(_GLOBE, 1.25 / farthest)
    sea = mix(palette.background, palette.metal if palette.grey else rgb("#8FB4D6"), 0.55)
    sketch.stage.solids.append(Solid(_globe(), radius * to_view, colour=sea))
    _graticule(sketch, radius * 1.003 / earth.A * to_view)
    for index, direction in enumerate(to_view.T):
        tip, colour = (radius + 0.45) * direction, palette.reference(index)
        sketch.thin_arrow(
            tip, colour, tail=radius * direction, width=3.2 if not frames.selected else 1.6
        )
        where = ("longitude 0°", "90° east", "north pole")[index]
        sketch.label(
            f"ECEF {index}", maths("XYZ"[index]) + words(f" ({where})"), tip, colour, size=0.85
        )
    towards = view_basis(view.camera, axes)[2]
    for at in tops:
        pose, place = tree.poses[at], frames.items[at].place
        origin = radius * 1.012 / earth.A * to_view @ pose.origin
        basis = to_view @ pose.rotation.as_matrix()
        behind = origin @ towards < 0 and np.linalg.norm(np.cross(origin, towards)) < radius
        _triad(sketch, at, origin, basis, 0.45, lettered=False)
        if place:
            foot = radius / earth.A * to_view @ earth.ecef(place.latitude, place.longitude, 0)
            sketch.line(foot, origin, palette.muted, 1.2, dashed=True)
        if not behind:
            _name(sketch, at, origin, -basis[:, :2].sum(axis=1))
            for index, letter in enumerate(_EARTH_AXES.get(place.kind if place else "", "xyz")):
                if letter != "D":  # which is under the ground
                    key, tip = (
                        f"axis {index + 1} of {frames.items[at].name}",
                        origin + 0.45 * basis[:, index],
                    )
                    sketch.label(
                        key,
                        maths(letter),
                        tip,
                        palette.axes[index],
                        outward=basis[:, index],
                        size=0.9,
                    )
    sketch.caption(sketch.stage.above, words(f"{frames.items[0].name}, on WGS 84"))
    return sketch.stage


@cache
def _graticule_lines() -> list[tuple[Floats, bool]]:
    parallels = [
        ([earth.ecef(lat, lon, 0) for lon in range(0, 361, 5)], not lat)
        for lat in range(-60, 61, 30)
    ]
    meridians = [
        ([earth.ecef(lat, lon, 0) for lat in range(-90, 91, 5)], not lon)
        for lon in range(0, 360, 30)
    ]
    return [(np.array(points), main) for points, main in parallels + meridians]


def _graticule(sketch: Sketch, to_view: Floats) -> None:
    ink, muted = sketch.palette.ink, sketch.palette.muted
    for points, main in _graticule_lines():
        sketch.stage.lines.append(
            Line(points @ to_view.T, muted if main else ink, 1.2, backdrop=not main)
        )
