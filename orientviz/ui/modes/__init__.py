"""A file or folder for each mode: its controls under the viewport, and its own dialogs."""

from collections.abc import Callable
from typing import NamedTuple

from orientviz.ui.bound import BoundWidget
from orientviz.ui.model import Model
from orientviz.ui.modes.frames import FramesControls
from orientviz.ui.modes.gimbal import GimbalControls
from orientviz.ui.modes.interpolate import InterpolateControls
from orientviz.ui.modes.log.files import LogFiles
from orientviz.ui.modes.orientation.controls import OrientationControls
from orientviz.ui.modes.sequence.controls import SequenceControls


class ModeControls(NamedTuple):
    make: Callable[[Model, LogFiles], BoundWidget]
    tooltip: str  # of its tab and its menu entry
    hint: str = "Drag the object to turn it, drag the background to orbit, scroll to zoom"


def _log_controls(model: Model, files: LogFiles) -> BoundWidget:
    from orientviz.ui.modes.log.controls import LogControls  # not needed to reach the first frame

    return LogControls(model, files)


MODE_CONTROLS = {
    "orientation": ModeControls(
        lambda model, _: OrientationControls(model), "The object frame against the reference frame"
    ),
    "sequence": ModeControls(
        lambda model, _: SequenceControls(model),
        "The Euler turns, or any list of turns, one after another",
        "Space plays, comma and full stop step; drag the background to orbit",
    ),
    "gimbal": ModeControls(
        lambda model, _: GimbalControls(model),
        "The Euler angles as three nested rings, and gimbal lock",
        "Drag a ring to turn it, drag the background to orbit, scroll to zoom",
    ),
    "interpolate": ModeControls(
        lambda model, _: InterpolateControls(model),
        "Paths from one orientation to another",
        "Space plays; the panels edit one end; drag the background to orbit",
    ),
    "frames": ModeControls(
        lambda model, _: FramesControls(model),
        "A tree of frames, and frames on the Earth",
        "The panels turn the selected frame in its parent; Add has examples",
    ),
    "log": ModeControls(
        _log_controls,
        "A vehicle's log, played beside its plots",
        "Space plays; click a finding for its proof, or a plot to go there; scroll or drag to zoom",
    ),
}
