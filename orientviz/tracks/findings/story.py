"""A flight in a few plain sentences. Its times are on the log's clock."""

import numpy as np

from orientviz.tracks.findings.finding import NOTABLE, SERIOUS, Finding, clause_of
from orientviz.tracks.findings.in_flight.alarms import errors_under_way, is_grave
from orientviz.tracks.findings.in_flight.endings import AIRBORNE, INVERTED
from orientviz.tracks.findings.in_flight.motion import Motion
from orientviz.tracks.recording.contents import DISARMED, LANDING, TAKEOFF

_MOST_MODES, _MOST_TOLD = 5, 4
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
        count = sum(each.severity == NOTABLE for each in findings)
        notable = f", but {count} {'thing is' if count == 1 else 'things are'} worth a look"
        sentences.append(f"Nothing serious stands out{notable * bool(count)}.")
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
    place += [f"{height:.0f} m up"] if height is not None and height >= 3 * _LEAST_METRES else []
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
