"""Log mode: the vehicle at the cursor, the trail of its nose, and a second track as a ghost."""

import math
from itertools import pairwise

import numpy as np

from orientviz.document.modes.log.moment import Moment
from orientviz.document.modes.log.state import log_in, moment_in
from orientviz.document.state import Document
from orientviz.rotation import Rotation
from orientviz.scene.marks.sketch import OBJECT_LENGTH, Sketch, Style
from orientviz.scene.palette import mix
from orientviz.scene.primitives import Line, Stage
from orientviz.scene.text import Text, maths, words

_TRAIL_SHADES, _LEAST_RATE = 4, math.radians(0.5)
_NAMED_TRAIL = 0.4  # a shorter one would crowd the nose's own label
_INVITATION = "Drop a log here, or choose File > Open sample"


def stages(document: Document, style: Style) -> list[Stage]:
    log, moment = log_in(document), moment_in(document)
    camera = log.path if log and moment.path else None
    sketch = Sketch(document, style, f"log, {camera}" if camera else "log")
    frame = document.orientation.rotation.as_matrix()
    ghost = moment.ghost.rotation if moment.ghost and sketch.shows("ghosts") else None
    ghost_frame = ghost.as_matrix() if ghost else None
    if log or moment.caption:
        sketch.caption(sketch.stage.below, _caption(document, moment, ghost))
    if camera and moment.path:
        # Imported here so that the window opens no later for it.
        from orientviz.scene.modes.log.path.picture import draw_path

        draw_path(sketch, moment.path, camera, frame, ghost_frame)
        if camera == "chase":
            _arrows(sketch, frame)
        return [sketch.stage]
    sketch.object(frame)
    sketch.reference_frame()
    sketch.horizon()
    if log is None and not moment.caption:
        sketch.caption(sketch.stage.above, words(_INVITATION), style.palette.muted)
        return [sketch.stage]
    sketch.stage.handles.clear()  # the log turns it
    if len(moment.trail) > 1 and sketch.shows("ghosts"):
        _trail(sketch, OBJECT_LENGTH * np.array(moment.trail), moment.trail_gaps)
    _arrows(sketch, frame)
    if ghost_frame is not None:
        sketch.ghost(ghost_frame, frame, "")
    return [sketch.stage]


def _caption(document: Document, moment: Moment, ghost: Rotation | None) -> Text:
    parts = [moment.caption, moment.flight_mode]
    if ghost:
        apart = float(document.orientation.rotation.angle_to(ghost, degrees=True))
        name = moment.ghost_track or f"the {moment.ghost_name}"
        parts.append(f"{document.angle_text(apart)} from {name}")
    text = ",  ".join(filter(None, parts))
    return maths("t") + words(text[1:]) if text[:2] == "t " else words(text)


def _arrows(sketch: Sketch, frame: np.ndarray) -> None:
    document, palette = sketch.document, sketch.palette
    rate, gravity = moment_in(document).rate, moment_in(document).gravity
    if rate and (speed := math.hypot(*rate)) > _LEAST_RATE:
        length = 0.9 + 0.6 * math.tanh(speed)  # clear of the object, and in view
        tip = frame @ rate / speed * length
        value = words(f" = {document.angle_text(math.degrees(speed), 0)}/s") * sketch.shows(
            "values"
        )
        sketch.thin_arrow(tip, palette.accent, width=3.0)
        sketch.label("angular velocity", maths("ω") + value, tip, palette.accent, bold=True)
    if gravity and (size := math.hypot(*gravity)) > 1e-9:
        tip = frame @ gravity / size * 1.1
        sketch.thin_arrow(tip, palette.ink, width=3.0)
        sketch.label("gravity", maths("g") + words(", measured"), tip, palette.ink, bold=True)


def _trail(sketch: Sketch, points: np.ndarray, gaps: tuple[int, ...]) -> None:
    palette = sketch.palette
    edges = [shade * (len(points) - 1) // _TRAIL_SHADES for shade in range(_TRAIL_SHADES + 1)]
    for shade in range(_TRAIL_SHADES):
        colour = mix(palette.background, palette.accent, (shade + 1) / _TRAIL_SHADES)
        first, last = edges[shade : shade + 2]
        cuts = sorted({gap + 1 for gap in gaps if first <= gap < last})
        for start, stop in pairwise([first, *cuts, last + 1]):
            if ((piece := points[start:stop]) != piece[0]).any():
                sketch.stage.lines.append(Line(piece, colour, 2.2))
    if math.dist(points[0], points[-1]) > _NAMED_TRAIL:
        sketch.label("trail", words("trail of the nose"), points[0], palette.accent, size=0.8)
