"""The errors that a vehicle logs while it is under way."""

import re
from collections.abc import Iterator

import numpy as np

from orientviz.tracks.findings.finding import SERIOUS, Finding
from orientviz.tracks.findings.in_flight.motion import Motion
from orientviz.tracks.recording.clocked import Event
from orientviz.tracks.recording.contents import ERROR

KIND = "alarm"
_GRAVE = re.compile(
    r"(?i)^(?!.*(?:pre-?arm|preflight|crash_?dump|crash ?log))"
    r".*(?:\bcrash\b|failure detect|thrust loss|motor fail|runaway|"
    r"parachute:? (?:released|deployed))"
)
_EXPLAINED_SECONDS = 30.0


def errors_under_way(motion: Motion) -> list[Event]:
    """With those of the second after, since an autopilot may disarm and then say why."""
    errors = [each for each in motion.flight.events if each.kind == ERROR and each.time_s >= 0]
    times = np.array([each.time_s for each in errors])
    parked = (motion.parked(times) & motion.parked(times - 1)) | ~motion.within(times)
    return [each for each, idle in zip(errors, parked, strict=True) if not idle]


def is_grave(event: Event) -> bool:
    return bool(_GRAVE.match(event.text))


def alarms(motion: Motion, found: list[Finding]) -> Iterator[Finding]:
    """The first report of a crash or failure that no serious finding accounts for."""
    clock = motion.timeline.clock
    spans = [clock[[each.first, each.last]] for each in found if each.severity == SERIOUS]
    for event in filter(is_grave, errors_under_way(motion)):
        if not any(start - 2 < event.time_s < end + _EXPLAINED_SECONDS for start, end in spans):
            yield motion.finding(
                KIND,
                SERIOUS,
                f"The autopilot reports “{event.text}”",
                at=event.time_s,
                span=(event.time_s - 5, event.time_s),
                plots=("euler", "motors", "height"),
                clause=f"its autopilot reported “{event.text}”",
            )
            return
