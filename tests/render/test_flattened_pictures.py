"""The vector pictures against OpenGL's depth buffer, through an SVG renderer that is not Qt's."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.ndimage import maximum_filter, minimum_filter
from support.pictures import pair, wrong_pixels

from orientviz.document.camera import STANDARD_VIEWS, Camera
from orientviz.document.figure import Size
from orientviz.document.modes.orientation import OrientationSection
from orientviz.document.modes.sequence import SequenceSection
from orientviz.document.state import VEHICLES, Document
from orientviz.frames.axes import Axes
from orientviz.render.opengl.context import GLSurface

BASE = OrientationSection.changed(Document(), show_arcs=True).with_figure(
    size=Size(700, None, "px"), hidden=frozenset({"labels", "titles"})
)


def turned(document, *angles):
    return document.oriented(document.orientation.with_angles(angles))


SCENES = {
    "orientation": OrientationSection.changed(BASE, show_axis=True),
    "sequence": BASE.viewed(mode="sequence", progress=2.5),
    "compare": SequenceSection.changed(BASE, compare=True).viewed(mode="sequence"),
    "gimbal": BASE.viewed(mode="gimbal"),
    "lock": turned(BASE, 35, 90, 25).viewed(mode="gimbal"),
    "past a whole turn": turned(BASE, 400, -100, 200),
    "ghost": replace(BASE, ghost=turned(BASE, -20, 0, 60).orientation.entry),
    "left-handed": replace(BASE, axes=Axes.named("ruf/ruf")),
    **{name: replace(turned(BASE, 140, -30, 100), vehicle=name) for name in VEHICLES},
    **{
        f"square on, {name}": turned(BASE, 0, 0, 0).viewed(
            mode="gimbal", camera=Camera(*view, 1, False)
        )
        for name, view in STANDARD_VIEWS.items()
    },
}


@pytest.fixture(scope="module")
def surface(qapp):
    return GLSurface()


@pytest.mark.parametrize("name", SCENES)
def test_the_svg_matches_opengl(surface, name):
    drawn, vector = pair(surface, SCENES[name])
    assert (drawn < 200).any(axis=2).mean() > 0.015
    assert wrong_pixels(drawn, vector) <= 12
    assert wrong_pixels(vector, drawn) <= 12


def test_sorting_alone_would_fail_that_comparison(surface):
    assert wrong_pixels(*pair(surface, SCENES["block"], rough=True)) > 200


@pytest.mark.parametrize("name", ["aircraft", "block", "gimbal"])
def test_no_seam_shows_where_opengl_is_smooth(surface, name):
    drawn, vector = pair(surface, SCENES[name])
    spread = maximum_filter(drawn, (5, 5, 1)) - minimum_filter(drawn, (5, 5, 1))
    smooth = (spread.max(axis=2) < 10) & (drawn.min(axis=2) < 200)
    assert smooth.sum() > 3000
    assert (np.abs(drawn - vector).max(axis=2)[smooth] > 10).sum() <= 3
