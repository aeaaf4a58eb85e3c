"""A flight in a few plain sentences. Its times are on the log's clock."""

import numpy as np

from orientviz.tracks.findings.finding import NOTABLE, SERIOUS, Finding, clause_of
from orientviz.tracks.findings.in_flight import impacts, motors
from orientviz.tracks.findings.in_flight.alarms import errors_under_way, is_grave
from orientviz.tracks.findings.in_flight.endings import AIRBORNE, INVERTED
from orientviz.tracks.findings.in_flight.motion import WHOLE, Motion
from orientviz.tracks.recording.clocked import Event
from orientviz.tracks.recording.contents import DISARMED, LANDING, MESSAGE, MODE, TAKEOFF

_MOST_MODES, _MOST_TOLD = 5, 4
_LEAD_SECONDS = 2.0
_HIGH_METRES = 6.0  # lower, the error of an estimate matters too much
_SUBJECTS = {
    "impact": "an impact",
    "motor-limit": "a motor at its limit",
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
    trouble = float(motion.timeline.clock[during[0].sample]) if during else np.inf
    struck = [motion.timeline.clock[each.first] for each in during if each.kind == impacts.KIND]
    sentences = [_opening(motion, min(struck, default=np.inf))]
    clock, lead = motion.timeline.clock, _lead_up(motion, trouble)
    strained = [
        each
        for each in findings
        if each.kind == motors.KIND
        and clock[each.sample] < trouble < clock[each.last] + _LEAD_SECONDS
    ]
    during = [*strained[:1], *filter(clause_of, during)]
    sentences += [_moment(motion, each) for each in during[:_MOST_TOLD]]
    if lead:
        sentences.insert(1 + len(strained[:1]), _logged(motion, lead))
    if more := len(during[_MOST_TOLD:]):
        sentences.append(
            f"{more} more serious {'finding follows' if more == 1 else 'findings follow'}."
        )
    if endings:
        sentences.append(f"When the log ended, {_listed([clause_of(each) for each in endings])}.")
    elif not serious:
        sentences += _calm_ending(motion)
    sentences += _errors(motion, during, lead)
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


def _opening(motion: Motion, crash: float) -> str:
    flight, timeline = motion.flight, motion.timeline
    length = _duration(timeline.end) if flight.timed else f"{len(timeline.track):,} samples"
    vehicle = flight.vehicle
    text = (
        f"{'An' if vehicle[0] in 'aeiou' else 'A'} {vehicle} logged {length}"
        if vehicle
        else f"The track {'lasts' if flight.timed else 'has'} {length}"
    )
    start, end = max(motion.span[0], 0), min(motion.span[1], timeline.end)
    if (start, end) != (0, timeline.end):
        ends = (f"{flight.start + each:z.10g}" for each in (round(start, 3), round(end, 3)))
        text += f". This tells of {' to '.join(ends)}{' s' * flight.timed}"
    flown = (each.name for each in flight.modes if each.start <= end and start < each.end)
    if modes := list(dict.fromkeys(flown)):
        rest = len(modes[_MOST_MODES:])
        text += f", in {_listed(modes[:_MOST_MODES] + [f'{rest} more'] * bool(rest))}"
    armed = flight.armed(motion.clock)
    if armed is not None and not armed.any():
        return f"{text}, and was never armed."
    if flight.traits and flight.traits.flies and flight.height:
        # After a crash an estimate of height may go anywhere.
        highest = float(flight.height.between(start, min(crash, end)).values.max(initial=0))
        joined = "and" if motion.span == WHOLE else "when it"
        text += f", {joined} reached {highest:.0f} m above its start" * (highest >= _LEAST_METRES)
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
    changes = [
        each
        for each in flight.events
        if each.kind in (TAKEOFF, LANDING) and motion.within(each.time_s)
    ]
    if not changes or changes[-1].kind != LANDING or changes[-1].time_s < _LEAST_FLIGHT_SECONDS:
        return []
    landed = changes[-1].time_s
    disarmed = any(each.text == DISARMED and each.time_s > landed - 1 for each in flight.events)
    return [f"It landed at {flight.start + landed:z.0f} s{' and was disarmed' * disarmed}."]


def _lead_up(motion: Motion, trouble: float) -> list[Event]:
    """What changed just before the trouble began."""
    events = motion.flight.events
    recent = [each for each in events if max(trouble - _LEAD_SECONDS, 0) < each.time_s < trouble]
    return [each for each in recent if each.kind != MESSAGE][:3]


def _logged(motion: Motion, events: list[Event]) -> str:
    told = [
        f"a change to {e.text}" if e.kind == MODE else f"“{e.text.rstrip('.')}”" for e in events
    ]
    return f"At {motion.flight.start + events[0].time_s:z.1f} s it logged {_listed(told)}."


def _errors(motion: Motion, told: list[Finding], lead: list[Event]) -> list[str]:
    """The first, and the first report of a crash, of those that the story has not yet given."""
    clauses, flight = " ".join(map(clause_of, told)), motion.flight
    errors = [e for e in errors_under_way(motion) if e not in lead and e.text not in clauses]
    quoted = dict.fromkeys([*errors[:1], *[each for each in errors if is_grave(each)][:1]])
    parts = [
        f"“{each.text.rstrip('.')}”" + f" at {flight.start + each.time_s:z.1f} s" * flight.timed
        for each in quoted
    ]
    if more := len(errors) - len(quoted):
        parts.append(f"{more:,} other {'error' if more == 1 else 'errors'}")
    return [f"It {'also ' * bool(lead)}logged {_listed(parts)}."] * bool(quoted)


def _duration(seconds: float) -> str:
    if seconds < 600:
        return f"{seconds:.0f} s" if seconds >= 10 else f"{seconds:.2g} s"
    return f"{seconds / 60:.0f} min" if seconds < 10_800 else f"{seconds / 3600:,.1f} h"


def _listed(parts: list[str]) -> str:
    return " and ".join(filter(None, [", ".join(parts[:-1]), parts[-1]])) if parts else ""
