"""How a log ends, if not with the vehicle upright on the ground."""

from collections.abc import Iterator

import numpy as np

from orientviz.tracks.findings.finding import HARMLESS, NOTABLE, SERIOUS, Finding
from orientviz.tracks.findings.in_flight.motion import Motion

INVERTED, AIRBORNE = "ends-inverted", "ends-airborne"
_INVERTED_DEGREES, _UPRIGHT_DEGREES = 120.0, 60.0
_LAST_SECONDS = 0.5
# Metres above the start: where the vehicle says that it is flying, and where only height shows it.
_CLEAR_OF_GROUND, _WELL_UP = 2.0, 10.0
_FREE_BODIES = ("satellite", "camera", "sensor board", "rocket")  # which have no wrong way up


def inverted(motion: Motion) -> Iterator[Finding]:
    flight, timeline = motion.flight, motion.timeline
    if flight.vehicle in _FREE_BODIES:
        return
    last_moments = np.linspace(timeline.end - _LAST_SECONDS, timeline.end, 11)
    final = motion.tilt_of(motion.rotation_at(last_moments))
    if min(final[-1], np.median(final)) < _INVERTED_DEGREES:
        return
    tilts = motion.tilt_of(motion.rotation)
    # One that starts so is more likely mounted so.
    if np.median(tilts[: max(len(tilts) // 10, 1)]) > _UPRIGHT_DEGREES:
        return
    since = float(motion.clock[min(np.flatnonzero(tilts < 90)[-1] + 1, len(tilts) - 1)])
    text = f"Ends upside down, {final[-1]:.0f}° from upright"
    text += f", after {timeline.end - since:.1f} s that way up" * flight.timed
    before = np.linspace(since - 3, since, 30)
    severity = SERIOUS if flight.vehicle else NOTABLE
    if (armed := flight.armed(before)) is not None and (~armed & motion.parked(before)).all():
        severity, text = HARMLESS, "Harmless: it is turned upside down while disarmed"
    yield motion.finding(
        INVERTED,
        severity,
        text,
        at=timeline.end,
        span=(since, timeline.end),
        plots=("euler", "tilt"),
        clause="it was upside down",
    )


def airborne(motion: Motion, earlier: list[Finding]) -> Iterator[Finding]:
    flight, timeline = motion.flight, motion.timeline
    end, height = np.array([timeline.end]), motion.height_at(timeline.end)
    if not (flight.timed and flight.traits and flight.traits.flies) or height is None:
        return
    aloft, armed = flight.aloft(end), flight.armed(end)
    if any(each is not None and not each[0] for each in (aloft, armed)):
        return
    struck = any(
        each.kind == "impact" and timeline.clock[each.sample] > timeline.end - 10
        for each in earlier
    )
    if struck or height < (_WELL_UP if aloft is None else _CLEAR_OF_GROUND) or _is_at_rest(motion):
        return
    climb = height - (motion.height_at(max(timeline.end - 1, 0)) or 0.0)
    text = f"Ends in the air, {height:.0f} m above its start"
    if abs(climb) > 1:
        text += f", {'climbing' if climb > 0 else 'coming down'} at {abs(climb):.1f} m/s"
    yield motion.finding(
        AIRBORNE,
        SERIOUS if flight.recording.contents.on_board else NOTABLE,
        text + ", still armed" * (armed is not None),
        at=timeline.end,
        span=(timeline.end - 10, timeline.end),
        plots=("euler", "height", "motors"),
        clause="it was still in the air",
    )


def _is_at_rest(motion: Motion) -> bool:
    """As on a roof or a hill. Nothing that flies holds so still, except in a simulator."""
    end, height = motion.timeline.end, motion.flight.height
    last = motion.rotation_at(np.linspace(end - 3, end, 30))
    assert height
    level = np.ptp(height.between(end - 3, end).values) < 0.5
    driven = motion.flight.motors and motion.under_way(np.array([end]))[0]
    return bool(level and not driven and last.angle_to(last[-1], degrees=True).max() < 0.3)
