"""Log mode: the vehicle at the cursor, the trail of its nose, and a second track as a ghost."""

import numpy as np

from orientviz.document.state import Document
from orientviz.scene.marks import OBJECT_LENGTH, Sketch, Style
from orientviz.scene.palette import mix
from orientviz.scene.primitives import Line, Stage
from orientviz.scene.text import maths, words

_TRAIL_SHADES = 4
_INVITATION = "Drop a log here, or choose File > Open sample"


def stages(document: Document, style: Style) -> list[Stage]:
    sketch, moment = Sketch(document, style, "log"), document.moment
    rotation = document.orientation.rotation
    frame = rotation.as_matrix()
    sketch.object(frame)
    sketch.reference_frame()
    sketch.horizon()
    if document.log is None:
        sketch.caption(sketch.stage.above, words(_INVITATION), style.palette.muted)
        return [sketch.stage]
    sketch.stage.handles.clear()  # the log turns it
    if len(moment.trail) > _TRAIL_SHADES and sketch.shows("ghosts"):
        _trail(sketch, OBJECT_LENGTH * np.array(moment.trail))
    caption = (
        maths("t") + words(moment.caption[1:])
        if moment.caption[:2] == "t "
        else words(moment.caption)
    )
    if moment.ghost and sketch.shows("ghosts"):
        sketch.ghost(moment.ghost.rotation.as_matrix(), frame, "")
        apart = float(rotation.angle_to(moment.ghost.rotation, degrees=True))
        caption += words(f",  {document.angle_text(apart)} from the ghost")
    sketch.caption(sketch.stage.below, caption)
    return [sketch.stage]


def _trail(sketch: Sketch, points: np.ndarray) -> None:
    palette, edges = sketch.palette, np.linspace(0, len(points) - 1, _TRAIL_SHADES + 1).astype(int)
    for shade in range(_TRAIL_SHADES):
        colour = mix(palette.background, palette.accent, (shade + 1) / _TRAIL_SHADES)
        piece = points[edges[shade] : edges[shade + 1] + 1]
        if np.ptp(piece, axis=0).any():
            sketch.stage.lines.append(Line(piece, colour, 2.2))
