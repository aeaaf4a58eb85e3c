"""A motor that is asked for all that it has, while others have plenty to spare."""

from collections.abc import Iterator

import numpy as np

from orientviz.tracks.findings.finding import NOTABLE, Finding
from orientviz.tracks.findings.in_flight.motion import Motion, runs

KIND = "motor-limit"
_FULL, _SPARE, _LEAST_SECONDS = 0.97, 0.25, 1.5  # shares of a motor's range, and how long


def saturations(motion: Motion, losses: list[Finding]) -> Iterator[Finding]:
    """The longest for each motor that begins while there is still control."""
    flight, clock = motion.flight, motion.clock
    if not (flight.timed and flight.traits and flight.traits.hovers and flight.motors[1:]):
        return
    shares = np.array([trace.at(clock) for _, trace in flight.motors])
    uneven = (shares.min(axis=0) < 1 - _SPARE) & motion.under_way(clock) & ~motion.unseen(clock)
    lost = [motion.timeline.clock[[each.first, each.last]] for each in losses]
    for (motor, _), share in zip(flight.motors, shares, strict=True):
        found = runs(uneven & (share > _FULL), _LEAST_SECONDS / motion.step, 0.25 / motion.step)
        spans = [(float(clock[first]), float(clock[last])) for first, last in found]
        spans = [each for each in spans if not any(a - 0.5 < each[0] < b + 5 for a, b in lost)]
        if spans:
            start, end = max(spans, key=lambda each: each[1] - each[0])
            how = f"at its upper limit for {end - start:.1f} s"
            yield motion.finding(
                KIND,
                NOTABLE,
                f"{motor.name.capitalize()} {how}, while another has thrust to spare",
                at=start,
                span=(start, end),
                plots=("euler", "motors", "height"),
                clause=f"{motor.name} went to its upper limit",
                count=len(spans),
            )
