"""From a laid-out picture to a drawing."""

from dataclasses import replace

import numpy as np

from orientviz.rotation.arrays import Floats
from orientviz.scene.flattening.shading import depth_sorted, front_faces, see_through, shaded
from orientviz.scene.flattening.shapes import Drawing, Fill, Panel, Stroke
from orientviz.scene.flattening.visibility import Occluders, spans_within
from orientviz.scene.layout.fitting import Picture, PlacedStage
from orientviz.scene.layout.labels import PlacedText
from orientviz.scene.palette import Colour, grey_of
from orientviz.scene.primitives import DASH, LINE_LIFT

_SHORTEST = 0.3  # picture units; a shorter glimpse of a line is a speck


def flatten(picture: Picture, *, rough: bool = False) -> Drawing:
    """If `rough`, solids are only sorted by depth, which is wrong where they pierce each other."""
    panels = [Panel(placed.box, _shapes(picture, placed, rough)) for placed in picture.stages]
    texts = [*picture.notes, *(text for placed in picture.stages for text in placed.texts)]
    if picture.scene.palette.grey:
        for panel in panels:
            panel.shapes[:] = [replace(s, colour=grey_of(s.colour)) for s in panel.shapes]
    return Drawing(picture.width, picture.height, panels, texts, picture.font)


def _shapes(picture: Picture, placed: PlacedStage, rough: bool) -> list[Fill | Stroke]:
    faces, project = front_faces(placed.stage.solids, placed.projection), placed.projection.project
    occluders, weight = Occluders(faces.corners), picture.line_weight
    shapes: list[Fill | Stroke] = [*(depth_sorted(faces) if rough else shaded(faces, occluders))]
    for sector in placed.stage.sectors:
        centre, rim = project(sector.centre), project(sector.rim)
        fan = np.stack([np.broadcast_to(centre, rim[1:].shape), rim[:-1], rim[1:]], axis=1)
        if loops := [np.vstack([centre, rim])[:, :2]] if rough else occluders.visible_part(fan):
            shapes.append(Fill(loops, sector.colour, sector.opacity))
    for line in placed.stage.lines:
        points = project(line.points) - (0, 0, 0 if line.backdrop else LINE_LIFT)
        hidden = np.concatenate([occluders.hidden_spans(points), _under_text(points, placed.texts)])
        dashes = tuple(weight * length for length in DASH) if line.dashed else ()
        shapes += [
            Stroke(
                piece,
                line.colour,
                line.width * weight,
                line.opacity,
                dashes,
                along % (sum(dashes) or 1),
            )
            for piece, along in _pieces(points[:, :2], hidden)
        ]
    ghosts = front_faces(placed.stage.ghosts, placed.projection)
    ghosts.corners[..., 2] += placed.ghost_depth
    opacity = placed.stage.ghost_opacity
    shapes += (
        [replace(fill, opacity=opacity / 2) for fill in depth_sorted(ghosts)]
        if rough
        else see_through(ghosts, faces, opacity)
    )
    for text in placed.texts:
        if occluders.reach(text.box):
            shapes.append(_plate(text, picture.scene.palette.background))
        if text.leader:
            shapes.append(Stroke(np.reshape(text.leader, (2, 2)), text.colour, 0.8 * weight, 0.7))
    return shapes


def _under_text(points: Floats, texts: list[PlacedText]) -> Floats:
    """Lines break for labels, as they do in a drawn figure."""
    boxes = np.reshape([(*t.box[:2], t.box.right, t.box.bottom) for t in texts], (-1, 4))
    left, top, right, bottom = boxes.T[:, :, None, None]
    x, y = np.stack([points[:-1, :2].T, points[1:, :2].T], axis=-1)
    limits = np.array([x - left, y - top, right - x, bottom - y]).reshape(4, -1, 2)
    return spans_within(limits, np.tile(np.arange(len(x)), len(texts)))


def _pieces(points: Floats, hidden: Floats) -> list[tuple[Floats, float]]:
    """What is left of a line, and how far along it each piece starts."""
    along = np.concatenate([[0.0], np.hypot(*np.diff(points, axis=0).T).cumsum()])
    hidden = hidden[np.argsort(hidden[:, 0], kind="stable")]
    starts = np.maximum.accumulate(np.concatenate([[0.0], hidden[:, 1]]))
    ends = np.concatenate([hidden[:, 0], [len(points) - 1]])
    pieces, knots = [], np.arange(len(points))
    for start, end in zip(starts[starts < ends], ends[starts < ends], strict=True):
        stops = np.concatenate([[start], knots[(start < knots) & (knots < end)], [end]])
        piece = np.stack([np.interp(stops, knots, values) for values in points.T], axis=1)
        begun, ended = np.interp((start, end), knots, along).tolist()
        if ended - begun > _SHORTEST:
            pieces.append((piece, begun))
    return pieces


def _plate(text: PlacedText, colour: Colour) -> Fill:
    """A pale rounded backing, for a label that has to lie over a solid."""
    box, radius = text.box, 0.3 * text.size
    turn = np.radians(np.add.outer([0, 90, 180, 270], np.linspace(0, 90, 5)))
    inset = 0.7 * radius
    left, right = box.left + inset, box.right - inset
    top, bottom = box.top + radius, box.bottom - inset
    corners = np.array([(right, bottom), (left, bottom), (left, top), (right, top)])[:, None]
    rim = corners + radius * np.stack([np.cos(turn), np.sin(turn)], axis=-1)
    return Fill([rim.reshape(-1, 2)], colour, 0.78)
