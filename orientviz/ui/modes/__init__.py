"""The controls under the viewport, one set per mode."""

from collections.abc import Callable

from orientviz.ui.bound import BoundWidget
from orientviz.ui.model import Model
from orientviz.ui.modes.gimbal import GimbalControls
from orientviz.ui.modes.orientation import OrientationControls
from orientviz.ui.modes.sequence import SequenceControls

MODE_CONTROLS: dict[str, tuple[Callable[[Model], BoundWidget], str]] = {
    "orientation": (OrientationControls, "The object frame against the reference frame"),
    "sequence": (SequenceControls, "The three Euler turns, one after another"),
    "gimbal": (GimbalControls, "The Euler angles as three nested rings, and gimbal lock"),
}
