"""The log's plots: their lines and scales, which the window draws too, and their figure."""

from typing import TYPE_CHECKING

from orientviz.document.state import Document
from orientviz.scene.layout.labels import Measure
from orientviz.scene.modes.log.plots.scales import ticks

if TYPE_CHECKING:
    from orientviz.scene.flattening.shapes import Drawing

__all__ = ["plots_drawing", "ticks"]


def plots_drawing(document: Document, measure: Measure) -> "Drawing":
    from orientviz.scene.modes.log.plots import sheet  # not needed to reach the first frame

    return sheet.plots_drawing(document, measure)
