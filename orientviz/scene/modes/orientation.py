"""Orientation mode: the two frames, and on request the rotation axis or the Euler arcs."""

import numpy as np

from orientviz.document.state import Document
from orientviz.notation import families
from orientviz.notation.angle_names import angle_names
from orientviz.notation.forms import FORMS
from orientviz.rotation.turns import IDENTITY, euler_steps
from orientviz.scene import euler_marks
from orientviz.scene.marks import ARC_RADIUS, OBJECT_LENGTH, REFERENCE_LENGTH, Sketch
from orientviz.scene.mesh import unit_rows
from orientviz.scene.palette import Palette
from orientviz.scene.primitives import Stage
from orientviz.scene.text import maths, words


def stages(document: Document, palette: Palette) -> list[Stage]:
    sketch = Sketch(document, palette)
    frame = document.orientation.rotation.as_matrix()
    sketch.object(frame)
    sketch.reference_frame()
    sketch.horizon()
    if document.show_arcs:
        _euler_arcs(sketch)
    if document.show_axis:
        _rotation_axis(sketch)
    sketch.drag_rings(frame)
    return [sketch.stage]


def _euler_arcs(sketch: Sketch) -> None:
    """Space-fixed angles are drawn as their body-fixed twins, which the end state can show."""
    orientation = sketch.document.orientation.in_convention(
        sketch.document.orientation.convention.as_body
    )
    convention = orientation.convention
    steps = euler_steps(convention, orientation.angles)
    euler_marks.draw_arcs(sketch, convention, steps, angle_names(convention, sketch.document.axes))
    _, middle, last = convention.indices
    heading = steps[0].after[:, last]
    if not euler_marks.is_hidden(heading, last, [IDENTITY, steps[-1].after]):
        euler_marks.draw_ghost_axis(sketch, heading, last, 1)
    nodes, colour = (OBJECT_LENGTH + 0.14) * steps[1].axis, sketch.palette.muted
    sketch.line(-nodes, nodes, colour, 1.3, dashed=True)
    sketch.label(maths("xyz"[middle] + "′") + words(", line of nodes"), nodes, colour, size=0.9)


def _rotation_axis(sketch: Sketch) -> None:
    orientation = sketch.document.orientation
    *direction, degrees = orientation.numbers(FORMS["axis-angle"])
    typed = orientation.entry.form.family is families.AXIS_ANGLE
    if not any(direction) or (degrees == 0 and not typed):
        return
    axis, colour = unit_rows(np.array(direction) / max(map(abs, direction))), sketch.palette.accent
    tip = REFERENCE_LENGTH * axis
    sketch.thin_arrow(tip, colour, tail=-OBJECT_LENGTH * axis, width=2.4)
    sketch.label(maths("n"), tip, colour, size=1.2, bold=True)
    # The arc runs from a reference axis to the object axis that it becomes.
    start = IDENTITY[int(np.argmin(np.abs(axis).round(6)))]
    radius = ARC_RADIUS + 0.08 * sketch.document.show_arcs
    # θ is taken when the Euler arcs are drawn too.
    text = sketch.angle_name("Θ" if sketch.document.show_arcs else "θ", degrees)
    sketch.angle(axis, radius * start, degrees, colour, text)
