"""The arcs and intermediate frames of Euler turns."""

import numpy as np

from orientviz.notation.angle_names import PRIMES, AngleName
from orientviz.rotation.arrays import Floats
from orientviz.rotation.euler import Convention
from orientviz.rotation.turns import IDENTITY, Step
from orientviz.scene.marks import ARC_RADIUS, OBJECT_LENGTH, Sketch
from orientviz.scene.text import maths

_SAME_DIRECTION = np.cos(np.radians(0.5))


def swept_axes(convention: Convention, steps: list[Step]) -> list[int]:
    """For each turn, the object axis whose sweep shows its angle."""
    first, middle, last = convention.indices
    if convention.body_fixed:
        return [middle, first, middle] if convention.proper else [last, last, middle]
    # About a fixed axis the object's axes sweep cones, and the flattest reads best.
    return [int(np.argmin(np.abs(step.axis @ step.before).round(6))) for step in steps]


def draw_arcs(
    sketch: Sketch,
    convention: Convention,
    steps: list[Step],
    names: tuple[AngleName, ...],
    *,
    valued_from: int = 0,
) -> None:
    swept = swept_axes(convention, steps)
    for number, step in enumerate(steps):
        text = sketch.angle_name(names[number].symbol, step.degrees)
        sketch.angle(
            step.axis,
            ARC_RADIUS * step.before[:, swept[number]],
            step.degrees,
            sketch.palette.axes[convention.indices[number]],
            text if number >= valued_from else maths(names[number].symbol),
        )


def draw_ghost_axis(sketch: Sketch, direction: Floats, index: int, primes: int) -> None:
    tip, colour = OBJECT_LENGTH * direction, sketch.palette.ghost(index)
    sketch.thin_arrow(tip, colour, width=1.3, dashed=True)
    sketch.label(maths("xyz"[index] + PRIMES[primes]), tip, colour)


def is_hidden(direction: Floats, index: int, frames: list[Floats]) -> bool:
    """Whether the same axis of one of these frames already lies along this direction."""
    return any(direction @ frame[:, index] > _SAME_DIRECTION for frame in frames)


def draw_ghost_frames(sketch: Sketch, steps: list[Step]) -> None:
    """The frames between the turns, leaving out the axes that have not moved."""
    drawn = [IDENTITY, steps[-1].after] if steps else []
    for primes, step in enumerate(steps[1:], start=1):
        for index, direction in enumerate(step.before.T):
            if not is_hidden(direction, index, drawn):
                draw_ghost_axis(sketch, direction, index, primes)
        drawn.append(step.before)
