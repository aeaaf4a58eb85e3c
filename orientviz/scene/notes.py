"""A figure's caption: the numbers, with their convention."""

from orientviz.document.state import Document
from orientviz.notation.angle_names import angle_names, convention_title
from orientviz.notation.numbers import angle_text, fixed
from orientviz.scene.naming import user_text
from orientviz.scene.text import Text, joined, maths, words


def caption_lines(document: Document) -> list[Text]:
    orientation, view, axes = document.orientation, document.view, document.axes
    angles = [
        words(f"{name.word} ")
        + maths(name.symbol)
        + words(f" = {angle_text(angle, view.degrees, view.digits - 2 * (not view.degrees))}")
        for name, angle in zip(
            angle_names(orientation.convention, axes), orientation.angles, strict=True
        )
    ]
    form = document.quaternion_form
    values = ", ".join(fixed(v, view.digits) for v in form.listed(orientation.wxyz))
    body = user_text(document.labelling.object.frame) or words("object")
    world = user_text(document.labelling.reference.frame) or words("reference")
    return [
        words(f"{convention_title(orientation.convention).capitalize()}: ") + joined(angles, ", "),
        words("Hamilton quaternion ")
        + maths(f"({', '.join(form.labels)})")
        + words(f" = ({values.replace('-', '−')})"),
        words("Orientation of ")
        + body
        + words(f" ({axes.body.upper()}) in ")
        + world
        + words(f" ({axes.world.upper()})"),
    ]
