"""One figure drawn by OpenGL and from its SVG, and where the two differ."""

import io
from dataclasses import replace

import numpy as np
import resvg_py
from PIL import Image
from scipy.ndimage import binary_erosion, maximum_filter, minimum_filter

from orientviz.render.figure import figure_picture
from orientviz.render.formats.svg import svg_bytes
from orientviz.render.surface import picture_image
from orientviz.scene.flattening.flatten import flatten
from support.driving import pixels


def from_svg(drawing, document):
    png = resvg_py.svg_to_bytes(
        svg_string=svg_bytes(drawing, document).decode(), skip_system_fonts=True
    )
    return np.asarray(Image.open(io.BytesIO(png)).convert("RGB")).astype(int)


def pair(surface, document, rough=False):
    picture = figure_picture(document)
    bare = [replace(placed, _place_texts=list) for placed in picture.stages]
    picture = replace(picture, height=round(picture.height), stages=bare)
    return pixels(picture_image(surface, picture, 1))[..., :3], from_svg(
        flatten(picture, rough=rough), document
    )


def wrong_pixels(expected, actual):
    """Those unlike anything within a pixel in the other picture, in patches of at least 2×2."""
    low, high = (extreme(expected, (3, 3, 1)) for extreme in (minimum_filter, maximum_filter))
    unlike = ((actual < low - 20) | (actual > high + 20)).any(axis=2)
    return binary_erosion(unlike, np.ones((2, 2))).sum()
