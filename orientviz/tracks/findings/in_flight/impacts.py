"""A blow that the accelerometer feels, or a fall that ends at rest."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from orientviz.tracks.findings.finding import NOTABLE, SERIOUS, Finding
from orientviz.tracks.findings.in_flight.motion import Motion, runs
from orientviz.tracks.flight import Trace

KIND = "impact"
_LEAST_G, _ABOVE_USUAL = 4.0, 2.0  # the second is a factor, over the shaking that came before
_ALONE_G = 8.0  # in mid-flight, with no upset. A small vehicle feels more in a firm landing.
_BOUNCE_SECONDS = 1.0
_RISE_SECONDS = 0.06  # a pull-up or a burst of thrust builds more slowly
_FALL_SPEED, _FASTEST_FALL = 4.5, 100.0  # m/s; beyond the second, the estimate has diverged
_NEAR_GROUND = 5.0  # metres above the start
_UPSET_DEGREES = 60.0
_APART_SECONDS, _MOST = 3.0, 8


class _Blow(NamedTuple):
    clock: float
    peak: float | None  # in g


def impacts(motion: Motion, losses: list[Finding]) -> Iterator[Finding]:
    flight, timeline = motion.flight, motion.timeline
    if not (flight.timed and flight.traits and flight.traits.flies):
        return
    blows = list(_felt(motion))
    blows += [
        each
        for each in _falls(motion)
        if all(abs(each.clock - other.clock) > _APART_SECONDS for other in blows)
    ]
    for clock, peak in blows:
        if not motion.under_way(np.linspace(clock - 3, clock, 30)).any():
            continue
        fall = _fall_speed(motion, clock) if _stops_falling(motion, clock) else 0.0
        tilts = motion.tilt_of(motion.rotation_at(clock + np.array([-1, -0.15, 1, 2, 3])))
        out_of_control = any(
            timeline.clock[each.first] - 1 < clock < timeline.clock[each.last] + 2
            for each in losses
        )
        upset = out_of_control or tilts[0] < _UPSET_DEGREES < tilts[2:].min()
        serious = upset or fall >= _FALL_SPEED
        lands = motion.parked(np.linspace(clock, clock + 5, 11)).any() or clock > timeline.end - 5
        if not serious and (fall < _FALL_SPEED / 2 if lands else (peak or 0) < _ALONE_G):
            continue
        how = f" of {peak:.0f} g" if peak else ""
        how += f", coming down at {fall:.0f} m/s" * (fall >= 2)
        if peak and tilts[1] > _UPSET_DEGREES:
            verb = "followed its setpoint" if _is_as_told(motion, clock - 0.15) else "tilted"
            how += f", having {verb} past {10 * (tilts[1] // 10):.0f}°"
        fell = f"it fell at {fall:.0f} m/s and came to rest"
        yield motion.finding(
            KIND,
            SERIOUS if serious else NOTABLE,
            f"Impact{how}" + ", and then at rest" * (not peak),
            at=clock,
            span=(clock - 2, clock + 1),
            plots=("euler", "acceleration", "height"),
            clause=f"it took an impact{how}" if peak else fell,
        )


def _is_as_told(motion: Motion, clock: float) -> bool:
    now, setpoint = np.array([clock]), motion.flight.setpoint
    if not (setpoint and motion.commanded(now)[0]):
        return False
    return bool(motion.tilts_apart(motion.rotation_at(now), setpoint.rotation_at(now))[0] < 20)


def _felt(motion: Motion) -> Iterator[_Blow]:
    if (felt := motion.flight.acceleration) is None:
        return
    strong = np.flatnonzero(felt.values > _LEAST_G)
    groups = np.split(strong, np.flatnonzero(np.diff(felt.clock[strong]) > 0.25) + 1)
    peaks = [(int(each[felt.values[each].argmax()]), each[0]) for each in groups if len(each)]
    kept: list[float] = []
    for at, first in sorted(peaks, key=lambda each: -felt.values[each[0]])[: 50 * _MOST]:
        clock, peak = float(felt.clock[at]), float(felt.values[at])
        before = felt.at(felt.clock[first] - np.linspace(2, 0.1, 200))
        stands_out = peak > _ABOVE_USUAL * np.quantile(before, 0.75)
        alone = all(abs(clock - each) > _APART_SECONDS for each in kept)
        if stands_out and alone and _is_sudden(felt, at) and len(kept) < _MOST:
            kept.append(clock)
            yield _Blow(_first_strike(felt, at), peak)


def _first_strike(felt: Trace, at: int) -> float:
    """A vehicle that bounces may hit hardest the second time."""
    start = int(felt.clock.searchsorted(felt.clock[at] - _BOUNCE_SECONDS))
    usual = np.quantile(felt.at(felt.clock[start] - np.linspace(2, 0, 200)), 0.95)
    strong = felt.values[start : at + 1] > max(0.7 * _LEAST_G, _ABOVE_USUAL * usual)
    sudden = (each for each in (start + np.flatnonzero(strong)).tolist() if _is_sudden(felt, each))
    return float(felt.clock[next(sudden, at)])


def _is_sudden(felt: Trace, at: int) -> bool:
    since = min(int(felt.clock.searchsorted(felt.clock[at] - _RISE_SECONDS)), at - 1)
    return bool(felt.values[max(since, 0) : at + 1].min() < felt.values[at] / 2)


def _falls(motion: Motion) -> Iterator[_Blow]:
    """For logs that sample the accelerometer too slowly to catch a blow, or not at all."""
    if (height := motion.flight.height) is None:
        return
    clock = motion.clock
    # Three spans, so that a step in the height is not taken for a fall.
    drops = -np.diff([height.at(clock - back) for back in (1.5, 1.0, 0.5, 0.0)], axis=0)
    falling = (drops.min(axis=0) > 0.5 * _FALL_SPEED) & (drops.max(axis=0) < 0.5 * _FASTEST_FALL)
    for first, last in runs(falling, 1, _APART_SECONDS / motion.step):
        # A filtered height slows down gently, after the vehicle has stopped.
        recent = np.arange(max(first, last - round(2 / motion.step)), last + 1)
        end = float(clock[recent[drops[-1, recent] >= 0.7 * drops[-1, recent].max()][-1]])
        after = np.linspace(end + 1.5, min(end + 3, motion.timeline.end), 8)
        if after[-1] < after[0] + 0.5 or motion.unseen(np.linspace(end - 1.5, after[-1], 40)).any():
            continue
        down = height.at(after[0]) < _NEAR_GROUND or not motion.under_way(after).all()
        if down and _stops_falling(motion, end) and _is_still(motion, after):
            yield _Blow(end - 0.25, None)


def _is_still(motion: Motion, clock: np.ndarray) -> bool:
    """Loosely, since estimates drift for a while after a crash."""
    seconds, rotation = clock[-1] - clock[0], motion.rotation_at(clock)
    position = motion.timeline.track.position
    assert position is not None
    moved = position[motion.sample_at(clock[-1])] - position[motion.sample_at(clock[0])]
    turned = rotation.angle_to(rotation[0], degrees=True).max()
    traits = motion.flight.traits
    flies_on = not (traits and traits.hovers) and np.linalg.norm(np.nan_to_num(moved)) > 4 * seconds
    return bool(turned < 10 * seconds and not flies_on)


def _fall_speed(motion: Motion, clock: float) -> float:
    """The fastest in the second before."""
    if (height := motion.flight.height) is None:
        return 0.0
    ends = np.linspace(clock - 0.5, clock, 6)
    speed = float((height.at(ends - 0.5) - height.at(ends)).max() / 0.5)
    return speed if speed < _FASTEST_FALL else 0.0


def _stops_falling(motion: Motion, clock: float) -> bool:
    """If not, the height is that of an estimate that has lost its way."""
    if (height := motion.flight.height) is None:
        return False
    fall, (now, soon, later) = (
        _fall_speed(motion, clock),
        height.at(clock + np.array([0, 1.5, 2.5])),
    )
    return bool(abs(soon - later) < fall / 3 and abs(now - soon) < 1.5 * fall and soon < now + 3)
