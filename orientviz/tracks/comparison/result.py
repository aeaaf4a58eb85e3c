"""What a comparison of two tracks holds."""

from dataclasses import dataclass

from orientviz.rotation import Rotation
from orientviz.tracks.comparison.alignment import Alignment, Error
from orientviz.tracks.comparison.clocks import Clock
from orientviz.tracks.findings.gyro_check import GyroCheck

Span = tuple[float, float]
ALIGNMENTS = {
    "none": "nothing",
    "world": "the world frame alone",
    "full": "the world frame, mounting and delay",
}


@dataclass(frozen=True, eq=False)
class Removed:
    """What was taken out between the errors before and after. None is for what was not fitted."""

    delay: float | None = None  # by which the second track lags, beyond how the clocks were matched
    world: Rotation | None = None  # like the mounting, beyond any known change of axes
    mounting: Rotation | None = None
    bias: tuple[float, ...] | None = None  # of a gyroscope, in °/s about its own x, y and z
    phrases: tuple[str, ...] = ()  # each of them in words, and any mistake in reading the numbers


@dataclass(frozen=True, eq=False)
class Comparison:
    """What the motion cannot tell is None. Times count from the first track's first sample."""

    verdict: str  # "match", "partial", "at-rest" or "no-match"; else "not-fitted" or "world-only"
    names: tuple[str, str]
    align: str  # a key of ALIGNMENTS
    span: Span | None  # as it was asked for
    clock: Clock
    before: Error
    after: Error | None  # None where the fit is withheld
    as_written: Error  # `before`, but with no known change of axes allowed for
    removed: Removed
    plain: Alignment  # which gives `before`
    fit: Alignment | None  # which gives `after`; None if nothing was fitted
    left_out: tuple[Span, ...] = ()  # of the fit, though `after` includes them
    left_out_count: int = 0
    rms_of_the_rest: float | None = None
    offset: float | None = None  # the lag, counted from each track's own first sample
    clock_offset: float | None = None  # the lag by the tracks' own stamps, if those overlap
    world: Rotation | None = None  # W and M, between the numbers as the files have them
    mounting: Rotation | None = None
    angle_doubt: float | None = None
    drift: float | None = None  # degrees a minute, about the upward axis
    causes: tuple[str, ...] = ()
    gyro: GyroCheck | None = None
    # The sentences on the plain error, on what the fit found, and on what it removed and left.
    parts: tuple[tuple[str, ...], ...] = ()

    @property
    def sentences(self) -> tuple[str, ...]:
        return tuple(each for part in self.parts for each in part)

    @property
    def paragraphs(self) -> tuple[str, ...]:
        return tuple(" ".join(part) for part in self.parts if part)
