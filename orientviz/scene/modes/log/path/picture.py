"""The path itself, its shadow on the grid, and the words that say how to read them."""

import math

import numpy as np

from orientviz.document.modes.log.path.passage import Passage
from orientviz.document.modes.log.path.thinning import lengths
from orientviz.rotation.arrays import Floats
from orientviz.scene.marks.sketch import Sketch
from orientviz.scene.modes.log.path.cameras import CAMERAS, Shot
from orientviz.scene.modes.log.path.grids import length_text
from orientviz.scene.modes.log.path.ground import draw_ground
from orientviz.scene.modes.log.path.vehicles import draw_copies, draw_vehicle
from orientviz.scene.palette import mix
from orientviz.scene.primitives import Line
from orientviz.scene.text import words

_NEAR = 32.0  # in vehicle sizes: how much of the path a camera that follows draws boldly
_LEVEL = 0.02  # on the stage: a path that is never higher than this has no shadow to show


def draw_path(
    sketch: Sketch, passage: Passage, camera: str, frame: Floats, ghost: Floats | None
) -> None:
    shot = CAMERAS[camera](sketch.document, passage, frame)
    sketch.stage.outlook, palette = shot.outlook, sketch.palette
    points, here = shot.staged(passage.points), shot.staged(np.array(passage.here))
    draw_ground(sketch, shot)
    copies = draw_copies(sketch, shot, passage, here)
    joint = [here] * passage.located
    flown = np.vstack([points[: passage.passed], *joint])
    # From the far end, so that the dashes stand still as the vehicle moves.
    to_come = np.vstack([points[passage.passed :][::-1], *joint])
    paler = mix(palette.accent, palette.muted, 0.5)
    lines = []
    if shot.follows:  # from close by, its other laps would be a tangle
        reach = _NEAR * passage.vehicle_size * shot.scale
        (early, flown), (late, to_come) = _cut(flown, reach), _cut(to_come, reach)
        lines = [Line(each, palette.accent, 1.6, backdrop=True) for each in (early, late)]
        points = np.vstack([flown, to_come[::-1]]) if passage.located else points
    if shot.follows or shot.outlook.orbits:
        _heights(sketch, shot, points, copies, here if passage.located else None)
    lines += [Line(to_come, paler, 1.3, dashed=True), Line(flown, palette.accent, 2.4)]
    sketch.stage.lines += [line for line in lines if len(line.points) > 1]
    draw_vehicle(sketch, shot, here, frame, ghost)
    if not shot.follows:
        start = shot.staged(np.zeros(3))
        sketch.dot(start, palette.ink)
        sketch.label("start", words("start"), start, palette.ink, size=0.85)
    if note := _note(sketch, shot, passage):
        sketch.caption(sketch.stage.below, words(note), palette.muted, 0.85)


def _cut(points: Floats, length: float) -> tuple[Floats, Floats]:
    """In two, this far back along it from its last point."""
    steps = np.nan_to_num(lengths(np.diff(points, axis=0)))
    left = steps[::-1].cumsum()[::-1]
    if not (beyond := np.count_nonzero(left > length)):
        return points[:0], points
    share = (left[beyond - 1] - length) / steps[beyond - 1]
    cut = points[beyond - 1] + share * (points[beyond] - points[beyond - 1])
    return np.vstack([points[:beyond], cut]), np.vstack([cut, points[beyond:]])


def _heights(
    sketch: Sketch, shot: Shot, points: Floats, copies: Floats, here: Floats | None
) -> None:
    """The track on the ground, and lines down to it."""
    up, palette = sketch.document.axes.up, sketch.palette
    floor = float(shot.staged(shot.grid.floor * up) @ up)

    def below(places: Floats) -> Floats:
        return np.asarray(places + np.multiply.outer(floor - places @ up, up))

    if np.nanmax(points @ up) - floor < _LEVEL:
        return
    sketch.stage.lines.append(Line(below(points), palette.ink, 2.6, backdrop=True))
    if len(copies):
        stems = np.stack([copies, below(copies), np.full_like(copies, np.nan)], axis=1)
        colour = mix(palette.muted, palette.background, 0.45)
        sketch.stage.lines.append(Line(stems.reshape(-1, 3), colour, 0.9))
    if here is not None and shot.vehicle:
        # From close by it is muted, or it would pass for one of the vehicle's axes.
        colour, width = (palette.muted, 1.0) if shot.follows else (palette.ink, 1.4)
        sketch.line(here, below(here), colour, width)
        sketch.dot(below(here), palette.ink, 0.8)


def _note(sketch: Sketch, shot: Shot, passage: Passage) -> str:
    parts, unit = [], "m" if passage.in_metres else "units"
    if not passage.located:
        parts.append("position unknown")
    elif passage.has_height and sketch.shows("values"):
        height = float(passage.here @ sketch.document.axes.up)
        digits = min(max(-math.floor(math.log10(passage.vehicle_size / 5)), 0), 6)
        side = "below" if round(height, digits) < 0 else "above"
        parts.append(f"{abs(height):,.{digits}f} {unit} {side} the start")
    if sketch.shows("horizon"):
        spacing = shot.grid.spacing
        side = length_text(spacing) if passage.in_metres else f"{spacing:g}-unit"
        parts.append(f"grid of {side} squares")
    note = "; ".join(parts)
    return note[:1].upper() + note[1:]
