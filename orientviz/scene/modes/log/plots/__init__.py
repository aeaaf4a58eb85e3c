"""The log's plots: their lines and scales, which the window draws too, and their figure."""

from orientviz.scene.modes.log.plots.scales import ticks
from orientviz.scene.modes.log.plots.sheet import plots_drawing

__all__ = ["plots_drawing", "ticks"]
