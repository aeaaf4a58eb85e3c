"""One entry per mode: a function from the document to its stages."""

from collections.abc import Callable

from orientviz.document.state import Document
from orientviz.scene.modes import gimbal, orientation, sequence
from orientviz.scene.palette import Palette
from orientviz.scene.primitives import Scene, Stage

_STAGES: dict[str, Callable[[Document, Palette], list[Stage]]] = {
    "orientation": orientation.stages,
    "sequence": sequence.stages,
    "gimbal": gimbal.stages,
}


def build_scene(document: Document, palette: Palette) -> Scene:
    stages = _STAGES[document.view.mode](document, palette)
    return Scene(tuple(stages), document.view.camera, document.axes, palette)
