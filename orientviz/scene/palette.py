"""Colours and lighting, shared by every renderer."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

Colour = tuple[float, float, float]


@lru_cache
def rgb(code: str) -> Colour:
    red, green, blue = bytes.fromhex(code.removeprefix("#"))
    return red / 255, green / 255, blue / 255


def hex_code(colour: Colour) -> str:
    return "#" + bytes(round(255 * min(max(channel, 0), 1)) for channel in colour).hex()


@lru_cache
def mix(colour: Colour, other: Colour, share: float) -> Colour:
    red, green, blue = (a + share * (b - a) for a, b in zip(colour, other, strict=True))
    return red, green, blue


def grey_of(colour: Colour) -> Colour:
    level = 0.299 * colour[0] + 0.587 * colour[1] + 0.114 * colour[2]
    return level, level, level


AXIS_COLOURS = (rgb("#D55E00"), rgb("#009E73"), rgb("#0072B2"))

# A face's colour is scaled by AMBIENT + KEY·max(n·KEY_DIRECTION, 0) + FILL·max(n_z, 0), with its
# normal n in view space: x to the right, y up, z towards the viewer.
AMBIENT, KEY, FILL = 0.56, 0.36, 0.18
KEY_DIRECTION = np.array([-0.36, 0.80, 0.48])


@dataclass(frozen=True)
class Palette:
    background: Colour
    ink: Colour
    accent: Colour
    metal: Colour
    axes: tuple[Colour, Colour, Colour] = AXIS_COLOURS
    grey: bool = False  # the objects' own colours go grey too

    @property
    def dark(self) -> bool:
        return sum(self.background) < 1.5

    @property
    def muted(self) -> Colour:
        return mix(self.ink, self.background, 0.38)

    def lettering(self, colour: Colour) -> Colour:
        """Thin strokes need more contrast with the background than filled shapes do."""
        if self.grey:
            return self.ink
        return mix(colour, self.ink, 0.38 if self.dark else 0.14)

    def reference(self, index: int) -> Colour:
        return mix(self.axes[index], self.muted, 0.55)

    def ghost(self, index: int) -> Colour:
        return mix(self.lettering(self.axes[index]), self.background, 0.4 if self.grey else 0.25)


LIGHT = Palette(rgb("#FFFFFF"), rgb("#1B1F24"), rgb("#A0329A"), rgb("#A9AFB8"))
DARK = Palette(rgb("#1C1F24"), rgb("#EEF1F5"), rgb("#E58FDC"), rgb("#7C838E"))
# The three axis colours are about equally light, so print needs greys of its own.
GREYSCALE = Palette(
    rgb("#FFFFFF"),
    rgb("#000000"),
    rgb("#000000"),
    rgb("#D0D0D0"),
    (rgb("#303030"), rgb("#A0A0A0"), rgb("#686868")),
    grey=True,
)
