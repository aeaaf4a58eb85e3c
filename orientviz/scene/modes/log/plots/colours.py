"""The colours of curves and of flight modes."""

from collections.abc import Iterable

from orientviz.document.modes.log.plots.plot import Plot
from orientviz.scene.palette import Colour, Palette, grey_of, mix, rgb
from orientviz.tracks.flight import Span

_HUES = ("#0072B2", "#D55E00", "#009E73", "#B8509A", "#B58900", "#2FA7D9", "#7A5230", "#6B5BD2")
_MODES = ("#56B4E9", "#E69F00", "#3DB88B", "#CC79A7", "#C9BE2B", "#8A7FE0", "#9A8468", "#7F95A8")
_ALARM = rgb("#D1242F")


def curve_colour(palette: Palette, plot: Plot, number: int) -> Colour:
    curve = plot.curves[number]
    if curve.axis is not None:
        colour = palette.axes[curve.axis]
    elif curve.hue is not None and not palette.grey:
        colour = rgb(_HUES[curve.hue % len(_HUES)])
    elif curve.hue is not None:
        colour = palette.axes[curve.hue % 3]
    else:
        return mix(palette.ink, palette.background, 0.62 if curve.faint else 0.0)
    return palette.lettering(colour) if palette.dark else colour


def mode_colours(palette: Palette, modes: Iterable[Span]) -> dict[str, Colour]:
    """In the order in which they first appear, so that a mode keeps its colour at any zoom."""
    names = dict.fromkeys(each.name for each in modes)
    colours = [rgb(_MODES[number % len(_MODES)]) for number in range(len(names))]
    return dict(zip(names, map(grey_of, colours) if palette.grey else colours, strict=True))


def alarm_colour(palette: Palette) -> Colour:
    return palette.lettering(_ALARM)
