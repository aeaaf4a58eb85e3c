"""The user's own names for frames and axes, and where they have dragged labels."""

import unicodedata
from dataclasses import dataclass, field, replace

from orientviz.errors import OrientvizError, quoted

MAX_NAME_LENGTH = 60
MAX_OFFSET = 100.0  # in font sizes


@dataclass(frozen=True)
class FrameNames:
    """An empty name stands for the default."""

    frame: str = ""
    axes: tuple[str, ...] = ("", "", "")

    def __post_init__(self) -> None:
        if len(self.axes) != 3:
            raise OrientvizError(f"a frame needs three axis names, got {len(self.axes)}")
        for name in (self.frame, *self.axes):
            if len(name) > MAX_NAME_LENGTH:
                raise OrientvizError(
                    f"the name {quoted(name)} is over {MAX_NAME_LENGTH} characters"
                )
            if name != printable(name):
                raise OrientvizError(f"the name {quoted(name)} holds a control character")


@dataclass(frozen=True)
class Labelling:
    reference: FrameNames = field(default_factory=FrameNames)
    object: FrameNames = field(default_factory=FrameNames)
    # From a label's anchor to its middle, right and down, in font sizes.
    offsets: dict[str, tuple[float, float]] = field(default_factory=dict)

    def moved(self, key: str, right: float, down: float) -> "Labelling":
        right, down = (round(min(max(v, -MAX_OFFSET), MAX_OFFSET), 3) for v in (right, down))
        return replace(self, offsets=self.offsets | {key: (right, down)})


def printable(text: str) -> str:
    """Without what XML or LaTeX cannot hold."""
    unfit = ("Cc", "Cs", "Zl", "Zp")
    return "".join(
        c for c in text if unicodedata.category(c) not in unfit and c not in "\ufffe\uffff"
    )
