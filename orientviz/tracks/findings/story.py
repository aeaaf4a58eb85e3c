"""A flight in a few plain sentences. Its times are on the log's clock."""

import numpy as np

from orientviz.tracks.findings.finding import NOTABLE, SERIOUS, Finding, clause_of
from orientviz.tracks.findings.in_flight.alarms import errors_under_way, is_grave
from orientviz.tracks.findings.in_flight.endings import AIRBORNE, INVERTED
from orientviz.tracks.findings.in_flight.motion import Motion
from orientviz.tracks.recording.contents import DISARMED, LANDING, TAKEOFF

_MOST_MODES, _MOST_TOLD = 5, 4
_HIGH_METRES = 6.0  # lower, the error of an estimate matters too much
_SUBJECTS = {
    "impact": "an impact",
    "oscillation": "oscillation",
    "estimators-disagree": "estimates that disagree",
    "estimator-reset": "estimator resets",
    "gyro": "the gyroscope",
    "jump": "jumps",
    "frozen": "frozen values",
    "norm-drift": "norm drift",
    "gimbal-lock": "gimbal lock",
    "gap": "gaps",
    "time-backwards": "the clock",
    "time-repeated": "the clock",
}
_LEAST_METRES, _LEAST_FLIGHT_SECONDS = 1.0, 5.0


def told(motion: Motion, findings: list[Finding]) -> list[str]:
    serious = sorted((f for f in findings if f.severity == SERIOUS), key=lambda f: f.sample)
    endings = [f for f in findings if f.kind in (INVERTED, AIRBORNE) and not f.harmless]
    during = [each for each in serious if each not in endings]
    sentences = [_opening(motion)]
    sentences += [_moment(motion, each) for each in during[:_MOST_TOLD]]
    if more := len(during[_MOST_TOLD:]):
        sentences.append(
            f"{more} more serious {'finding follows' if more == 1 else 'findings follow'}."
        )
    if endings:
        sentences.append(f"When the log ended, {_listed([clause_of(each) for each in endings])}.")
    elif not serious:
        sentences += _calm_ending(motion)
    sentences += _errors(motion, during)
    if not serious:
        sentences += _verdict(motion, findings)
    if (count := motion.flight.file.recordings) > 1:
        sentences.append(
            f"This is one of {count} recordings in the file; the others are further tracks."
        )
    return sentences


def _verdict(motion: Motion, findings: list[Finding]) -> list[str]:
    flight, sentences = motion.flight, ["Nothing serious stands out."]
    notable = [each.kind for each in findings if each.severity == NOTABLE]
    if subjects := [subject for kind, subject in _SUBJECTS.items() if kind in notable]:
        sentences.append(f"Worth a look: {_listed(list(dict.fromkeys(subjects)))}.")
    traits = flight.traits
    if traits and traits.flies and not (traits.hovers and motion.turned):
        commanded = motion.commanded(motion.clock)[motion.under_way(motion.clock)]
        if 2 * np.count_nonzero(commanded) < len(commanded):
            extent = "for most of the flight " * bool(commanded.any())
            sentences.append(f"There is no setpoint {extent}to judge its control by.")
    return sentences


def _opening(motion: Motion) -> str:
    flight, timeline = motion.flight, motion.timeline
    length = _duration(timeline.end) if flight.timed else f"{len(timeline.track):,} samples"
    vehicle = flight.vehicle
    text = (
        f"{'An' if vehicle[0] in 'aeiou' else 'A'} {vehicle} logged {length}"
        if vehicle
        else f"The track has {length}"
    )
    if modes := list(dict.fromkeys(each.name for each in flight.modes)):
        rest = len(modes[_MOST_MODES:])
        text += f", in {_listed(modes[:_MOST_MODES] + [f'{rest} more'] * bool(rest))}"
    armed = flight.armed(motion.clock)
    if armed is not None and not armed.any():
        return f"{text}, and was never armed."
    if flight.traits and flight.traits.flies and flight.height:
        highest = float(flight.height.values.max())
        text += f", and reached {highest:.0f} m above its start" * (highest >= _LEAST_METRES)
    return f"{text}."


def _moment(motion: Motion, finding: Finding) -> str:
    flight, clock = motion.flight, float(motion.timeline.clock[finding.sample])
    mode, height = flight.mode_at(clock), motion.height_at(clock)
    place = [f"in {mode}"] * bool(mode)
    place += [f"{height:.0f} m up"] if height is not None and height >= _HIGH_METRES else []
    where = f", {' and '.join(place)}," * bool(place)
    return f"At {flight.start + clock:z.1f} s{where} {clause_of(finding)}."


def _calm_ending(motion: Motion) -> list[str]:
    flight = motion.flight
    changes = [each for each in flight.events if each.kind in (TAKEOFF, LANDING)]
    if not changes or changes[-1].kind != LANDING or changes[-1].time_s < _LEAST_FLIGHT_SECONDS:
        return []
    landed = changes[-1].time_s
    disarmed = any(each.text == DISARMED and each.time_s > landed - 1 for each in flight.events)
    return [f"It landed at {flight.start + landed:z.0f} s{' and was disarmed' * disarmed}."]


def _errors(motion: Motion, serious: list[Finding]) -> list[str]:
    """The last before the trouble began, and any later report of a crash."""
    errors = errors_under_way(motion)
    trouble = motion.timeline.clock[serious[0].sample] if serious else np.inf
    quoted = [each for each in errors if each.time_s <= trouble][-1:]
    quoted += [each for each in errors if each.time_s > trouble and is_grave(each)][:1]
    told = " ".join(map(clause_of, serious))
    quoted = [each for each in quoted or errors[:1] if each.text not in told]
    parts = [
        f"“{each.text.rstrip('.')}”"
        + f" at {motion.flight.start + each.time_s:z.1f} s" * motion.flight.timed
        for each in quoted
    ]
    if more := len(errors) - len(quoted):
        parts.append(f"{more:,} other {'error' if more == 1 else 'errors'}")
    return [f"It logged {_listed(parts)}."] * bool(quoted)


def _duration(seconds: float) -> str:
    if seconds < 600:
        return f"{seconds:.0f} s" if seconds >= 10 else f"{seconds:.2g} s"
    return f"{seconds / 60:.0f} min" if seconds < 10_800 else f"{seconds / 3600:,.1f} h"


def _listed(parts: list[str]) -> str:
    return " and ".join(filter(None, [", ".join(parts[:-1]), parts[-1]])) if parts else ""
