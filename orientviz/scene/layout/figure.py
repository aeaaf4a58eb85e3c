"""A scene as a figure: type at its true size, and no more paper than the drawing needs."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from orientviz.document.figure import Figure
from orientviz.errors import OrientvizError
from orientviz.scene.layout.captions import Block
from orientviz.scene.layout.cropping import cropped
from orientviz.scene.layout.fitting import Picture, PlacedStage
from orientviz.scene.layout.labels import Measure, PlacedText, place_labels
from orientviz.scene.layout.projection import Box, Projection
from orientviz.scene.primitives import Scene, Stage

_FITTING_ROUNDS = 5
_FONTS_ACROSS = 27  # a stage's width in font sizes, when the size of type is left open
_STANDARD_FONT = 20  # the type that lines of weight 1 go with


@dataclass(frozen=True)
class Page:
    """Where things go. It is fitted once for a whole animation, so that nothing jumps."""

    width: float
    height: float
    columns: int
    font: float
    line_weight: float
    scale: float
    extent: Box  # of the drawing and its labels, from the origin
    bands: tuple[float, ...]  # heights of a row's heading, upper and lower captions, and the notes


def fit_page(scenes: Sequence[Scene], figure: Figure, measure: Measure) -> Page:
    size = figure.size
    width = size.width * size.pixels_per_unit
    limit = None if size.height is None else size.height * size.pixels_per_unit
    first = scenes[0]
    columns = first.columns or len(first.stages)
    if columns == len(first.stages) and (width < 450 if limit is None else width < 1.2 * limit):
        columns = 2 if columns == 4 else 1
    rows, cell = math.ceil(len(first.stages) / columns), width / columns
    font = _font_size(figure, min(cell, math.inf if limit is None else 1.3 * limit / rows))
    margin = 0.25 * font
    bands = _band_heights(scenes, cell, width, font, measure)
    spare = math.inf if limit is None else (limit - bands[3]) / rows - sum(bands[:3])
    if limit is None and first.stages[0].outlook:
        spare = cell  # or a narrow path would make a strip many pages long
    room = np.array([cell - (0.6 * font if columns > 1 else 0), spare]) - 2 * margin
    scale, extent = _fitted(scenes, room, font, measure)
    extent = Box(extent.left - margin, extent.top - margin, *(s + 2 * margin for s in extent[2:]))
    height = limit or rows * (extent.height + sum(bands[:3])) + bands[3]
    weight = figure.line_weight * font / _STANDARD_FONT
    return Page(width, height, columns, font, weight, scale, extent, bands)


def _font_size(figure: Figure, stage_width: float) -> float:
    if figure.font_points:
        return figure.font_points * figure.units_per_inch / 72
    legible = 11 if figure.size.unit == "px" else 8 * figure.units_per_inch / 72
    return max(stage_width / _FONTS_ACROSS, min(legible, stage_width / 14))


def _band_heights(
    scenes: Sequence[Scene], cell: float, width: float, font: float, measure: Measure
) -> tuple[float, ...]:
    stages = [stage for scene in scenes for stage in scene.stages]
    bands = (
        (width, [[heading] for scene in scenes for heading in scene.headings]),
        (cell, [stage.above for stage in stages]),
        (cell, [stage.below for stage in stages]),
        (width, [scene.notes for scene in scenes]),
    )
    return tuple(
        max((Block(captions, across, font, measure).height for captions in blocks), default=0.0)
        for across, blocks in bands
    )


def _fitted(
    scenes: Sequence[Scene], room: np.ndarray, font: float, measure: Measure
) -> tuple[float, Box]:
    """Labels keep their size as the drawing grows, and may change places, so this feels its way."""
    stages = [(scene, stage) for scene in scenes for stage in scene.stages]
    drawn = np.concatenate([_outline_points(s, _projection(c, s, 1.0)) for c, s in stages])
    if not len(drawn):
        raise OrientvizError("every element is hidden, so there is nothing to draw")
    if room.min() < 2 * font:
        raise OrientvizError("the type leaves no room to draw: use a smaller font or a larger size")
    low, high = drawn.min(axis=0), drawn.max(axis=0)
    span = np.maximum(high - low, 0.5)
    largest = scale = float((room / span).min())
    tries = []
    for _ in range(_FITTING_ROUNDS):
        corners = [scale * low, scale * high]
        for scene, stage in stages:
            if stage.outlook:  # its window leaves room for its labels
                continue
            around = Box(*(scale * low - 14 * font), *(scale * (high - low) + 28 * font))
            for text in place_labels(
                stage, _projection(scene, stage, scale), around, font, measure
            ):
                corners += [text.box[:2], (text.box.right, text.box.bottom)]
        start, size = np.min(corners, axis=0), np.ptp(corners, axis=0)
        slack = float(((room - size) / span).min())
        tries.append((abs(slack), scale, start, size))
        if abs(slack) < 0.002 * scale:
            break
        scale = max(scale + slack, 0.5 * largest)
    _, scale, start, size = min(tries, key=lambda attempt: attempt[0])
    # Labels that still stick out are drawn in when they are placed for good.
    inside = np.minimum(size, room)
    start = np.clip(start + (size - inside) / 2, scale * high - inside, scale * low)
    return scale, Box(*start.tolist(), *inside.tolist())


def _projection(scene: Scene, stage: Stage, scale: float) -> Projection:
    box = Box(0, 0, 1, 1)
    fitted = (
        Projection.through(stage.outlook, box)
        if stage.outlook
        else Projection.fitting(scene.camera, scene.axes, stage.radius, box)
    )
    return replace(fitted, centre=(0.0, 0.0), scale=scale)


def _outline_points(stage: Stage, projection: Projection) -> np.ndarray:
    if stage.outlook:
        left, bottom, right, top = stage.outlook.window
        return np.outer((-0.5, 0.5), (right - left, top - bottom)) * projection.scale
    points = [
        solid.place(solid.mesh.triangles.reshape(-1, 3)) for solid in stage.solids + stage.ghosts
    ]
    points += [line.points for line in stage.lines]
    return projection.project(np.concatenate([np.empty((0, 3)), *points]))[:, :2]


def on_page(scene: Scene, page: Page, measure: Measure) -> Picture:
    heading, above, below, notes = page.bands
    cell, row_height = page.width / page.columns, page.extent.height + heading + above + below
    rows = math.ceil(len(scene.stages) / page.columns)
    first_top = (page.height - rows * row_height - notes) / 2
    placed, texts = [], []
    for row, caption in enumerate(scene.headings):
        texts += Block([caption], page.width, page.font, measure).at(
            0, first_top + row * row_height
        )
    for number, stage in enumerate(scene.stages):
        row, column = divmod(number, page.columns)
        box = Box(column * cell, first_top + row * row_height + heading, cell, row_height - heading)
        room = Box(box.left, box.top + above, cell, page.extent.height)
        centre = (
            box.left + (cell - page.extent.width) / 2 - page.extent.left,
            room.top - page.extent.top,
        )
        projection = replace(_projection(scene, stage, page.scale), centre=centre)
        if stage.outlook:
            left, bottom, right, top = (page.scale * edge for edge in stage.outlook.window)
            middle = centre[0] - (left + right) / 2, centre[1] + (top + bottom) / 2
            projection = replace(projection, centre=middle)
            stage = cropped(stage, projection, room)
        labels: list[PlacedText] = [
            *place_labels(stage, projection, room, page.font, measure),
            *Block(stage.above, cell, page.font, measure).at(box.left, box.top),
            *Block(stage.below, cell, page.font, measure).at(box.left, room.bottom),
        ]
        placed.append(PlacedStage(stage, box, projection, labels.copy))
    texts += Block(scene.notes, page.width, page.font, measure).at(0, first_top + rows * row_height)
    return Picture(scene, page.width, page.height, page.font, page.line_weight, placed, texts)
