"""One thing that a log shows."""

import math
from dataclasses import dataclass, field
from typing import NamedTuple

SERIOUS, NOTABLE, HARMLESS = SEVERITIES = ("serious", "notable", "harmless")
ALWAYS_HARMLESS = ("view-change", "sign-flip", "wrap")
KINDS = (
    *("loss-of-control", "impact", "ends-inverted", "ends-airborne", "oscillation", "motor-limit"),
    *("estimators-disagree", "estimator-reset", "alarm", "gyro", "jump", "gap", "frozen"),
    *("time-backwards", "time-repeated", "norm-drift", "gimbal-lock", *ALWAYS_HARMLESS),
)


class Proof(NamedTuple):
    """What to show for a finding: plots by name, and the track that it is measured against."""

    plots: tuple[str, ...] = ()
    ghost: str | None = None
    seconds: float = math.inf  # how much of its span to show, from the start


@dataclass(frozen=True)
class Finding:
    """Its `kind` and `severity`, and the evidence in `text`.

    `sample` is the track's sample at which to look, and `time_s` that sample's time from the
    track's first, or None with no time in the file. It was seen `count` times, from sample `first`
    to sample `last`.
    """

    kind: str
    text: str
    sample: int
    first: int
    last: int
    count: int = 1
    severity: str = NOTABLE
    time_s: float | None = None
    _proof: Proof = field(default=Proof(), repr=False)
    _clause: str = field(default="", repr=False)

    @property
    def harmless(self) -> bool:
        return self.severity == HARMLESS


def weight_of(severity: str, kind: str) -> tuple[int, int]:
    """For choosing one to name: serious ones as they came, and others in the order of `KINDS`."""
    return SEVERITIES.index(severity), 0 if severity == SERIOUS else KINDS.index(kind)


def proof_of(finding: Finding) -> Proof:
    return finding._proof


def clause_of(finding: Finding) -> str:
    """As the story tells it: "it lost control"."""
    return finding._clause
