"""Frames mode: a tree of frames, and for Earth frames the globe beside a close view."""

from functools import cache, lru_cache

import numpy as np

from orientviz.document.modes.frames.state import MAX_FRAMES, FrameSet, Place
from orientviz.document.state import Document
from orientviz.frames import earth
from orientviz.frames.tree import Tree
from orientviz.notation.numbers import true_minus
from orientviz.rotation.arrays import Floats
from orientviz.rotation.turns import IDENTITY
from orientviz.scene.marks.axis_names import user_text
from orientviz.scene.marks.sketch import Sketch, Style, circle
from orientviz.scene.modes.frames import words as frame_words
from orientviz.scene.modes.frames.globe import globe_stage
from orientviz.scene.modes.frames.marks import draw_origin, draw_triad
from orientviz.scene.objects.mesh import Mesh, basis_along, box, merged, revolved
from orientviz.scene.objects.parts import DARK, GLASS
from orientviz.scene.objects.vehicles import vehicle_mesh
from orientviz.scene.primitives import Caption, Line, Solid, Stage
from orientviz.scene.text import Text, maths, words

_ROOT_ARM, _ARM = 0.8, 0.5


@cache
def _camera() -> Mesh:
    lens = revolved([(0.1, 0.09), (0.26, 0.09), (0.26, 0.12), (0.32, 0.12)], GLASS, 12)
    return merged(
        box((0, 0, 0), (0.28, 0.32, 0.24), DARK), lens.placed(basis=basis_along((1, 0, 0)))
    )


@lru_cache(maxsize=MAX_FRAMES)
def _rod(length: float) -> Mesh:
    return revolved([(0, 0.028), (length, 0.028)], sides=12)


def stages(document: Document, style: Style) -> list[Stage]:
    frames = FrameSet.of(document)
    tree = frames.tree(document.orientation.entry)
    if not frames.earth:
        sketch = Sketch(document, style, "frames")
        _subtree(sketch, tree, 0, IDENTITY)
        sketch.caption(sketch.stage.below, frame_words.product(document))
        sketch.caption(sketch.stage.below, frame_words.position(document), size=0.9)
        return [sketch.stage]
    result = [globe_stage(Sketch(document, style, "globe"), tree)]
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
    height = true_minus(f"{place.height:z,.0f}")
    return words(f"latitude {latitude}, longitude {longitude}, height {height} m")


def _subtree(sketch: Sketch, tree: Tree, top: int, to_view: Floats) -> None:
    """The frames that hang from `top`, scaled to fit."""
    document, frames = sketch.document, FrameSet.of(sketch.document)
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
        draw_triad(sketch, at, origin, basis, arm, lettered)
        draw_origin(sketch, at, origin, -basis.sum(axis=1))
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
        rod = _rod(round(length, 3))
        sketch.stage.solids.append(
            Solid(rod, basis_along(end - start), start, sketch.palette.metal)
        )
    elif length > 1e-6:
        sketch.line(start, end, sketch.palette.muted, 1.2, dashed=True)
