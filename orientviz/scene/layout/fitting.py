"""Fitting a scene to a picture of a given size."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property

from orientviz.scene.layout.captions import Block
from orientviz.scene.layout.cropping import cropped
from orientviz.scene.layout.labels import Measure, PlacedText, place_labels
from orientviz.scene.layout.projection import Box, Projection
from orientviz.scene.primitives import Scene, Stage


@dataclass(frozen=True)
class PlacedStage:
    stage: Stage
    box: Box
    projection: Projection
    _place_texts: Callable[[], list[PlacedText]]

    @cached_property
    def texts(self) -> list[PlacedText]:
        return self._place_texts()

    @property
    def ghost_depth(self) -> float:
        """What is added to the depth of its ghosts."""
        return self.stage.ghost_setback * self.projection.depth_scale


@dataclass(frozen=True)
class Picture:
    scene: Scene
    width: float
    height: float
    font: float
    line_weight: float
    stages: list[PlacedStage]
    notes: list[PlacedText]  # text that belongs to no one stage

    def device_size(self, ratio: float) -> tuple[int, int]:
        return max(round(self.width * ratio), 1), max(round(self.height * ratio), 1)

    def solid_corners(self) -> Iterator[tuple[float, float]]:
        """Of boxes that hold all the solids."""
        for placed in self.stages:
            if solids := placed.stage.solids + placed.stage.ghosts:
                yield from placed.projection.corners_around(max(each.reach for each in solids))


def lay_out(
    scene: Scene, width: float, height: float, measure: Measure, emphasis: float = 1.0
) -> Picture:
    """`emphasis` enlarges type and lines, for a projector."""
    count = len(scene.stages)
    columns = count if width >= height else 1
    cell_width, cell_height = width / columns, height * columns / count
    # Type and lines grow with the picture, but more slowly, so that small ones stay legible.
    growth = emphasis * (min(cell_width, cell_height) / 600) ** 0.45
    font, placed = max(20 * growth, 11), []
    captions = [
        [Block(lines, cell_width, font, measure) for lines in (stage.above, stage.below)]
        for stage in scene.stages
    ]
    for number, (stage, own) in enumerate(zip(scene.stages, captions, strict=True)):
        row, column = divmod(number, columns)
        box = Box(column * cell_width, row * cell_height, cell_width, cell_height)
        # Stages side by side leave the same room for captions, so that they line up.
        abreast = captions if columns > 1 else [own]
        above, below = (max(blocks[side].height for blocks in abreast) for side in (0, 1))
        placed.append(_place_stage(scene, stage, box, font, measure, own, above, below))
    return Picture(scene, width, height, font, max(growth * emphasis**0.5, 0.75), placed, [])


def _place_stage(
    scene: Scene,
    stage: Stage,
    box: Box,
    font: float,
    measure: Measure,
    captions: list[Block],
    above: float,
    below: float,
) -> PlacedStage:
    upper, lower = captions
    # In a tall cell the captions stay with the drawing, not at the far edges.
    height = min(box.height - above - below, 1.08 * box.width * max(scene.camera.zoom, 1))
    if stage.outlook:
        height = max(box.height - above - below, 1)
    room = Box(box.left, box.top + (box.height - height + above - below) / 2, box.width, height)
    margin = 0.35 * font
    spare = room.width * (1 - 1 / stage.breadth)
    inner = Box(
        room.left + spare / 2, room.top + margin, room.width - spare, room.height - 2 * margin
    )
    if stage.outlook:
        projection = Projection.through(stage.outlook, room)
        stage = cropped(stage, projection, room)
    else:
        projection = Projection.fitting(scene.camera, scene.axes, stage.radius, inner)

    def place_texts() -> list[PlacedText]:
        return [
            *place_labels(stage, projection, room, font, measure),
            *upper.at(box.left, room.top - above),
            *lower.at(box.left, room.bottom),
        ]

    return PlacedStage(stage, box, projection, place_texts)
