"""What gives a path its bearings: the grid, the horizon and the level axes."""

import math

import numpy as np

from orientviz.rotation.arrays import Floats
from orientviz.rotation.turns import IDENTITY
from orientviz.scene.marks.axis_names import reference_name
from orientviz.scene.marks.sketch import Sketch
from orientviz.scene.modes.log.path.cameras import Shot
from orientviz.scene.palette import mix
from orientviz.scene.primitives import Line, Sector

_FAR, _WIDE = 300.0, 40.0  # the backdrop's distance on the stage, and its half width in those
_COMPASS_ARM = 0.125  # of the window's shorter side


def draw_ground(sketch: Sketch, shot: Shot) -> None:
    palette = sketch.palette
    if sketch.shows("horizon"):
        if shot.follows:
            _horizon(sketch, shot)
        faint = mix(palette.ink, palette.background, 0.5)
        for lines, ink in ((shot.grid.lines, palette.ink), (shot.grid.fringe, faint)):
            if len(lines):
                sketch.stage.lines.append(Line(shot.staged(lines), ink, 1.1, backdrop=True))
    if sketch.shows("reference-axes"):
        _compass(sketch, shot)


def _horizon(sketch: Sketch, shot: Shot) -> None:
    """At the eye's level, on a far backdrop that faces it."""
    basis, palette = shot.outlook.basis, sketch.palette
    across, upward, towards = (basis @ sketch.document.axes.up).tolist()
    slope = math.hypot(across, upward)
    skyward = np.array([across, upward]) @ basis[:2] / slope if slope > 1e-9 else basis[1]
    along = np.cross(skyward, basis[2])
    level = min(max(towards / max(slope, 1e-9), -_WIDE / 2), _WIDE / 2)
    outline = np.array([(-_WIDE, level), (_WIDE, level), (_WIDE, -_WIDE), (-_WIDE, -_WIDE)])
    corners = (shot.outlook.eye - _FAR) * basis[2] + _FAR * outline @ [along, skyward]
    if not shot.vehicle:  # a camera that rolls needs the tint to tell the ground from the sky
        sketch.stage.sectors.append(Sector(corners[0], corners[1:], palette.ink, 0.06))
    sketch.stage.lines.append(Line(corners[:2], palette.muted, 1.3))


def _compass(sketch: Sketch, shot: Shot) -> None:
    """In the grid's near corner, or where that is out of view, in a corner of the picture."""
    document, (left, bottom, right, top) = sketch.document, shot.outlook.window
    arm, basis = _COMPASS_ARM * min(right - left, top - bottom), shot.outlook.basis
    origin: Floats = (left + 1.45 * arm, bottom + 1.45 * arm) @ basis[:2]
    if shot.whole:
        corners, square = shot.staged(shot.grid.corners), shot.grid.spacing * shot.scale
        arm = square * math.ceil(1.2 * arm / square)
        origin = corners[np.argmin(corners @ (0.5 * basis[0] + basis[1]))]
        origin = origin - arm * (origin > corners.min(axis=0))
    for index in np.flatnonzero(document.axes.up == 0).tolist():
        axis, colour = IDENTITY[index], sketch.palette.reference(index)
        tip, name = origin + arm * axis, reference_name(document, index)
        sketch.thin_arrow(tip, colour, tail=origin)
        sketch.label(f"reference {'xyz'[index]}", name, tip, colour, outward=axis, size=0.85)
