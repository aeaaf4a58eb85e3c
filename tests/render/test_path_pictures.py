"""The path view and the ghost, as OpenGL and the vector formats draw them."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.ndimage import binary_erosion
from support.driving import pixels
from support.paths import flight, helix, seen_by
from support.pictures import pair, wrong_pixels

from orientviz.document.figure import Size
from orientviz.document.files.scene_file import scene_in
from orientviz.document.modes.log.state import PATH_CAMERAS
from orientviz.document.state import Document
from orientviz.render.figure import figure_bytes
from orientviz.render.lettering import measure
from orientviz.render.opengl.context import GLSurface
from orientviz.render.surface import picture_image
from orientviz.scene.layout.fitting import lay_out
from orientviz.scene.modes import build_scene
from orientviz.scene.palette import LIGHT


def turned(*angles):
    return Document().orientation.with_angles(angles)


@pytest.fixture(scope="module")
def surface(qapp):
    return GLSurface()


@pytest.fixture(scope="module")
def document(tmp_path_factory):
    document = replace(flight(tmp_path_factory.mktemp("path"), *helix()), vehicle="block")
    # An odd width: resvg rounds the cover of an upright line that lies between two pixels.
    return document.with_figure(size=Size(701, None, "px"))


@pytest.mark.parametrize("camera", PATH_CAMERAS)
def test_the_svg_matches_opengl(surface, document, camera):
    drawn, vector = pair(surface, seen_by(document, camera, 200))
    assert (drawn < 235).any(axis=2).mean() > 0.015
    assert wrong_pixels(drawn, vector) <= 12
    assert wrong_pixels(vector, drawn) <= 12


@pytest.mark.parametrize("camera", PATH_CAMERAS)
def test_a_figure_is_drawn_again_without_its_log(qapp, document, camera):
    svg = figure_bytes(seen_by(document, camera, 200), "svg")
    assert b"squares" in svg
    assert figure_bytes(scene_in(svg), "svg") == svg


@pytest.mark.parametrize("name", ["aircraft", "quadcopter", "sensor-board"])
@pytest.mark.parametrize("degrees", [0, 0.3, 3])
def test_a_ghost_that_nearly_agrees_leaves_the_object_untinted(surface, name, degrees):
    def image(document):
        picture = lay_out(build_scene(document, LIGHT), 500, 500, measure)
        picture.stages[0].stage.lines.clear()
        solids = picture.stages[0].stage.solids
        solids[:] = [solid for solid in solids if solid.name == "vehicle"]
        bare = [replace(placed, _place_texts=list) for placed in picture.stages]
        return pixels(picture_image(surface, replace(picture, stages=bare), 1))[..., :3]

    document = Document(turned(30, 10, 20), vehicle=name)
    alone = image(document)
    both = image(replace(document, ghost=turned(30, 10 + degrees, 20 - degrees).entry))
    on_object = binary_erosion((alone < 250).any(axis=2), iterations=2)
    changed = np.abs(both - alone).max(axis=2) > 6
    assert changed[on_object].mean() < 0.03
    assert changed.any() or degrees < 1
