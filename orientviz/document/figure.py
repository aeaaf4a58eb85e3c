"""How the document is exported as a figure."""

import re
from dataclasses import dataclass

from orientviz.errors import OrientvizError, quoted

ELEMENTS = {
    "object": "The object",
    "object-axes": "Object axes",
    "reference-axes": "Reference axes",
    "horizon": "Horizon circle",
    "angles": "Angle arcs",
    "values": "Angle values",
    "ghosts": "Ghosts",
    "labels": "Labels",
    "titles": "Titles and formulas",
}
ANIMATIONS = {
    "sequence": "The turns of the sequence",
    "axis": "One turn about the rotation axis",
    "lock": "Into gimbal lock and along it",
    "log": "The log, or the span that its plots show",
    "phase": "The interpolation, or a vector's turn",
    "orbit": "The camera going round",
}
UNITS = ("mm", "in", "px")
# The range of each number. Sizes are in the screen's pixels, 96 to the inch, or in their own.
LIMITS = {
    "side": (32, 20_000),
    "dpi": (10, 4800),
    "font_points": (3, 400),
    "line_weight": (0.2, 8),
    "fps": (1, 50),
    "seconds": (0.2, 120),
}
_SIZE = re.compile(r"([\d.]+) *(mm|cm|in|px)? *(?:[x×] *([\d.]+) *(mm|cm|in|px)?)?")


@dataclass(frozen=True)
class Size:
    width: float
    height: float | None  # None crops the figure to the drawing
    unit: str

    @classmethod
    def named(cls, text: str) -> "Size":
        name = text.strip().lower().replace(",", ".")
        if name in PRESET_SIZES:
            return PRESET_SIZES[name]
        match = _SIZE.fullmatch(name)
        try:
            if match and len({match[2], match[4]} - {None}) < 2:
                unit = match[2] or match[4] or "px"
                factor, unit = (10, "mm") if unit == "cm" else (1, unit)
                height = factor * float(match[3]) if match[3] else None
                return cls(factor * float(match[1]), height, unit)
        except ValueError:
            pass
        raise OrientvizError(
            f"cannot read the size {quoted(text)}: write it like 1200x800 (pixels), 85x60mm, "
            f"a width alone such as 3.5in, or one of {', '.join(PRESET_SIZES)}"
        )

    @property
    def pixels_per_unit(self) -> float:
        return {"mm": 96 / 25.4, "in": 96.0, "px": 1.0}[self.unit]


PRESET_SIZES = {"single-column": Size(85.0, None, "mm"), "double-column": Size(178.0, None, "mm")}


@dataclass(frozen=True)
class Figure:
    size: Size = PRESET_SIZES["single-column"]
    dpi: float | None = None  # None: 300, or 96 for a size in pixels
    font_points: float | None = None  # None: to suit the size
    line_weight: float = 1.0
    greyscale: bool = False
    transparent: bool = False
    hidden: frozenset[str] = frozenset()
    caption: bool = False
    strip: bool = False
    plots: bool = False  # in log mode, the plots in place of the view
    animation: str | None = None  # None: the one that suits the mode
    fps: float = 20.0
    seconds: float = 5.0

    def __post_init__(self) -> None:
        size = self.size
        for side in (size.width, size.height):
            low, high = (limit / size.pixels_per_unit for limit in LIMITS["side"])
            if side is not None and not low <= side <= high:
                raise OrientvizError(
                    f"a side of {side:g} {size.unit} is outside {low:.3g} to {high:.0f} {size.unit}"
                )
        for name, (low, high) in LIMITS.items():
            value = getattr(self, name, None)
            if value is not None and not low <= value <= high:
                raise OrientvizError(
                    f"{name.replace('_', ' ')} must be from {low:g} to {high:g}, got {value:g}"
                )
        if unknown := sorted(self.hidden - ELEMENTS.keys()):
            raise OrientvizError(
                f"there is no element {quoted(unknown[0])}; there are {', '.join(ELEMENTS)}"
            )

    @property
    def resolution(self) -> float:
        return self.dpi or (96.0 if self.size.unit == "px" else 300.0)

    @property
    def units_per_inch(self) -> float:
        """A picture unit is a pixel of a size given in pixels, and otherwise 1/96 inch."""
        return self.resolution if self.size.unit == "px" else 96.0

    @property
    def pixels_per_picture_unit(self) -> float:
        return self.resolution / self.units_per_inch
