"""Sequence mode: the three Euler turns one after another, alone or three ways side by side."""

from dataclasses import dataclass
from functools import cached_property

from orientviz.document.state import Document
from orientviz.notation.angle_names import AngleName, angle_names, convention_title, turn_axes
from orientviz.notation.forms import Numbers
from orientviz.rotation.arrays import Floats
from orientviz.rotation.euler import Convention
from orientviz.rotation.turns import IDENTITY, Step, degrees_between, euler_steps
from orientviz.scene import euler_marks
from orientviz.scene.marks import OBJECT_LENGTH, REFERENCE_LENGTH, Sketch
from orientviz.scene.palette import Palette
from orientviz.scene.primitives import Caption, Stage
from orientviz.scene.text import Text, joined, maths, words


@dataclass(frozen=True)
class Route:
    """One way to make three turns."""

    convention: Convention
    angles: Numbers
    names: tuple[AngleName, ...]

    @classmethod
    def of(cls, document: Document) -> "Route":
        convention = document.orientation.convention
        return cls(convention, document.orientation.angles, angle_names(convention, document.axes))

    @cached_property
    def end(self) -> Floats:
        return euler_steps(self.convention, self.angles)[-1].after

    def factor_order(self, count: int) -> list[int]:
        """The first `count` turns, left to right as they stand in the matrix product."""
        return list(range(count))[:: 1 if self.convention.body_fixed else -1]

    def product(self, count: int) -> Text:
        factors = [
            maths(f"R_{self.convention.axes[number]}({self.names[number].symbol})")
            for number in self.factor_order(count)
        ]
        return maths("R = ") + (joined(factors, " ") or maths("I"))


def stages(document: Document, palette: Palette) -> list[Stage]:
    route = Route.of(document)
    return (
        _comparison(document, palette, route)
        if document.compare
        else [_single(document, palette, route)]
    )


def _single(document: Document, palette: Palette, route: Route) -> Stage:
    sketch, steps = _draw(document, palette, route, brief=False)
    sketch.stage.above.append(Caption(_narration(document, route, steps), palette.ink))
    sketch.stage.below.append(Caption(route.product(len(steps)), palette.ink, 1.1))
    return sketch.stage


def _narration(document: Document, route: Route, steps: list[Step]) -> Text:
    title = convention_title(route.convention).capitalize()
    if not steps:
        return words(f"{title}: the frames start aligned")
    number = len(steps) - 1
    name = route.names[number]
    kind = "the carried axis" if route.convention.body_fixed and number else "the fixed axis"
    return (
        words(f"{title}, turn {number + 1} of 3: {name.word} ")
        + maths(name.symbol)
        + words(f" about {kind} ")
        + maths(turn_axes(route.convention)[number])
    )


def _comparison(document: Document, palette: Palette, route: Route) -> list[Stage]:
    axes, angles, names = route.convention.axes, route.angles, route.names
    body = Route(Convention(axes, "body"), angles, names)
    routes = {
        "Space-fixed": Route(Convention(axes, "space"), angles, names),
        "Body-fixed": body,
        "Space-fixed, reversed": Route(body.convention.twin, angles[::-1], names[::-1]),
    }
    result = []
    for title, each in routes.items():
        sketch, steps = _draw(document, palette, each, brief=True)
        order = joined([maths(axis) for axis in turn_axes(each.convention)], ", then ")
        gap = document.angle_text(degrees_between(each.end, body.end))
        verdict = f"ends {gap} from body-fixed"
        if each is body:
            verdict = "each turn carries the next axis"
        elif degrees_between(each.end, body.end) < 1e-9:
            verdict = f"ends the same: {gap} apart"
        sketch.stage.above += [
            Caption(words(title), palette.ink, bold=True),
            Caption(order, palette.ink, 0.9),
        ]
        sketch.stage.below += [
            Caption(each.product(len(steps)), palette.ink),
            Caption(words(verdict), palette.muted if each is body else palette.accent, 0.9),
        ]
        if degrees_between(each.end, route.end) > 1e-9:
            sketch.stage.handles.clear()
        result.append(sketch.stage)
    return result


def _draw(
    document: Document, palette: Palette, route: Route, *, brief: bool
) -> tuple[Sketch, list[Step]]:
    sketch = Sketch(document, palette)
    progress = document.view.progress
    steps = euler_steps(route.convention, route.angles, progress)
    sketch.object(steps[-1].after if steps else IDENTITY)
    sketch.reference_frame(brief=brief)
    sketch.horizon()
    valued_from = len(steps) - 1 if brief else 0
    euler_marks.draw_arcs(sketch, route.convention, steps, route.names, valued_from=valued_from)
    if not brief:
        euler_marks.draw_ghost_frames(sketch, steps)
    if steps:
        _highlight_axis(sketch, route.convention, steps, brief)
    if progress < 3:
        sketch.stage.handles.clear()  # the object is not where the panels say until the end
    return sketch, steps


def _highlight_axis(sketch: Sketch, convention: Convention, steps: list[Step], brief: bool) -> None:
    axis, colour = steps[-1].axis, sketch.palette.accent
    tail = -(OBJECT_LENGTH + 0.1) * axis
    sketch.line(tail, (REFERENCE_LENGTH - 0.11) * axis, colour, 3.2)
    name = maths(turn_axes(convention)[len(steps) - 1])
    sketch.label(words("axis " if brief else "turning about ") + name, tail, colour, size=0.9)
