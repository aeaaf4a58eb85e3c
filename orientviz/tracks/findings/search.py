"""What in a track deserves a look, and what only looks as if it did."""

from collections.abc import Callable, Iterator
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from orientviz.frames.axes import Axes
from orientviz.notation import families
from orientviz.notation.angle_names import convention_title
from orientviz.notation.forms import form_named
from orientviz.rotation import Rotation
from orientviz.rotation.arrays import Floats
from orientviz.rotation.euler import Convention
from orientviz.tracks.findings.finding import HARMLESS, NOTABLE, Finding
from orientviz.tracks.findings.freezes import UNCHANGED_DEGREES, frozen_stretches
from orientviz.tracks.findings.gyro_check import GyroCheck
from orientviz.tracks.timeline import Timeline
from orientviz.tracks.track import RESET, VIEW_CHANGE, Rows, defects_of, marks_of

JUMP_DEGREES, JUMP_FACTOR = 5.0, 6.0
_RESET_FACTOR = 3.0  # times the unsteadiness of the motion, for a reset to stand out from it
DRIFT, LOCK_DEGREES = 2e-3, 5.0
# What autopilots do as a rule on the ground. Each lies in the step after or before its sample.
_PARKED = {
    "gap": (1, "the log pauses"),
    "frozen": (1, "the attitude stands still"),
    RESET: (-1, "the estimator resets"),
}
_MOST_RUNS = 4
_HELD_SECONDS = 0.1
_CHUNK, _STRETCH = 1 << 16, 32

Indices = NDArray[np.intp]


def convention_for(form: str, axes: Axes) -> Convention:
    """The file's own, or else turns about the vertical, a level axis and the nose.

    Those are yaw, pitch and roll, unless another axis is up in the body than in the world.
    """
    letters = {axes.motion_about(index): letter for index, letter in enumerate("xyz")}
    vertical, nose = "xyz"[int(np.abs(axes.up).argmax())], letters["roll"]
    level = letters["pitch"] if letters["pitch"] != vertical else letters["yaw"]
    return form_named(form).convention or Convention(vertical + level + nose, "body")


class _Survey:
    """One pass over a track, in chunks, so that a long one needs little more memory."""

    def __init__(self, timeline: Timeline, convention: Convention) -> None:
        rotation, count = timeline.track.rotation, len(timeline.track)
        self.steps = np.empty(count - 1, dtype=np.float32)  # degrees to the next sample
        flips, wraps, near, distances = [], [], [], []
        for start in range(0, count, _CHUNK):
            part = rotation[start : start + _CHUNK + 1]
            q = part.as_quaternion(order="wxyz")
            flipped = np.flatnonzero(np.einsum("ij,ij->i", q[:-1], q[1:]) < 0)
            chords = q[1:] - q[:-1]
            chords[flipped] = q[flipped + 1] + q[flipped]
            halves = np.sqrt(np.einsum("ij,ij->i", chords, chords)).astype(np.float32) / 2
            steps = np.degrees(4 * np.arcsin(halves))
            self.steps[start : start + len(steps)] = steps
            flips.append(start + flipped)
            rows = _near_a_limit(part, steps, convention)
            outer, distance = _outer_and_lock(part[rows], convention)
            leaps = (np.abs(np.diff(outer, axis=0)) > 300).any(axis=1) & (np.diff(rows) == 1)
            wraps.append(start + rows[:-1][leaps])
            locked = (distance < LOCK_DEGREES) & (rows < _CHUNK)
            near.append(start + rows[locked])
            distances.append(distance[locked])
        self.flips, self.wraps, self.near = map(np.concatenate, (flips, wraps, near))
        self.distances = np.concatenate(distances)


def _outer_and_lock(rotation: Rotation, convention: Convention) -> tuple[Floats, Floats]:
    """The first and last angles, and the distance from gimbal lock, in degrees."""
    angles = rotation.as_euler(axes=convention.axes, fixed=convention.fixed, degrees=True)
    return angles[:, ::2], 90 - np.abs(angles[:, 1] - 90 * convention.proper)


def _near_a_limit(part: Rotation, steps: NDArray[np.float32], convention: Convention) -> Indices:
    """The samples of each short stretch that moves enough to reach a wrap or gimbal lock."""
    outer, distance = _outer_and_lock(part[::_STRETCH], convention)
    moved = np.add.reduceat(np.append(steps, 0), np.arange(0, len(part), _STRETCH)) + 0.01
    least = distance - moved
    reach = np.abs(outer).max(axis=1) + moved / np.sin(np.radians(np.maximum(least, 1)))
    wanted = np.repeat((least < LOCK_DEGREES) | (reach > 179), _STRETCH)[: len(part)]
    wanted[1:] |= wanted[:-1].copy()  # with the sample that ends the stretch's last step
    return np.flatnonzero(wanted)


def find(
    timeline: Timeline,
    gyro: GyroCheck | None = None,
    parked: Callable[[Floats], Rows] | None = None,
) -> list[Finding]:
    """In order of time, with the harmless ones last. `parked` tells when nothing is at stake."""
    track = timeline.track
    convention = convention_for(track.form, Axes.named(track.axes))
    survey, time = _Survey(timeline, convention), track.time
    unit = "samples" if track.stamps_ns is None else "s"

    def runs(
        kind: str, at: Indices, sizes: Floats, text: Callable[[float], str], counted: bool = True
    ) -> Iterator[Finding]:
        if parked and kind in _PARKED and len(at):
            side, told = _PARKED[kind]
            idle = parked(
                (timeline.clock[at] + timeline.clock[np.clip(at + side, 0, timeline.last)]) / 2
            )
            yield from _whole(kind, at[idle], f"Harmless: {told} while it is disarmed or landed")
            at, sizes = at[~idle], sizes[~idle]
        for run in _grouped(timeline, at):
            worst, count = run.start + int(np.argmax(sizes[run])), run.stop - run.start
            more = f", the worst of {count:,}" if counted and count > 1 else ""
            first, last = int(at[run.start]), int(at[run.stop - 1])
            yield Finding(
                kind, text(float(sizes[worst])) + more, int(at[worst]), first, last, count
            )

    jumps, gaps, back = _jumps(timeline, survey.steps), timeline.gaps, timeline.backward
    starts, ends = frozen_stretches(timeline, survey.steps)
    resets, views = marks_of(track, RESET), marks_of(track, VIEW_CHANGE)
    unseen = np.isin(resets - 1, timeline.breaks)
    sizes, clear = _reset_sizes(timeline, resets)
    clear = (clear | np.isin(resets - 1, jumps)) & ~unseen
    jumps = np.setdiff1d(jumps, np.concatenate([resets, views]) - 1)
    others = _largest_of_other_runs(resets, sizes, clear | unseen)
    slight, blurred = others[sizes[others] <= JUMP_DEGREES], others[sizes[others] > JUMP_DEGREES]
    found = [
        *runs(RESET, resets[clear], sizes[clear], "Estimator reset of about {:.0f}°".format),
        *_whole(RESET, resets[unseen], "Estimator reset during a gap", harmless=False),
        *_whole(RESET, resets[blurred], "Estimator reset, amid rough motion", harmless=False),
        *runs(
            "jump", jumps + 1, survey.steps[jumps].astype(float), "Sudden jump of {:.1f}°".format
        ),
        *runs("gap", gaps, time[gaps + 1] - time[gaps], "Gap of {:.3g} s".format),
        *runs(
            "time-backwards",
            back + 1,
            time[back] - time[back + 1],
            "Time runs back by {:.3g} s".format,
        ),
        *runs(
            "frozen", starts, time[ends] - time[starts], f"Values frozen for {{:.3g}} {unit}".format
        ),
    ]
    lock = f"of gimbal lock in {convention_title(convention)}"
    held_as_angles = form_named(track.form).convention is not None
    if held_as_angles:
        text = f"Within {{:.1f}}° {lock}"
        found += runs(
            "gimbal-lock",
            survey.near,
            -survey.distances,
            lambda size: text.format(abs(size)),
            counted=False,
        )
    if (defects := defects_of(track)) is not None:
        drifting = np.flatnonzero(defects > DRIFT)
        found += runs(
            "norm-drift",
            drifting,
            defects[drifting],
            "Norm drift: off by up to {:.2g}".format,
            counted=False,
        )
    found += _whole("time-repeated", timeline.repeated + 1, "The time repeats", harmless=False)
    found.sort(key=lambda finding: (finding.harmless, finding.sample))
    if gyro and gyro.verdict in ("mismatch", "no-match"):
        severity = HARMLESS if gyro.mended else NOTABLE
        found.insert(0, Finding("gyro", gyro.text, 0, 0, timeline.last, severity=severity))
    if len(slight):
        text = f"Harmless: the estimator resets, by {sizes[slight].max():.1f}° at most"
        found += _whole(RESET, resets[slight], text)
    if len(survey.near) and not held_as_angles:
        nearest, count = int(survey.distances.argmin()), len(survey.near)
        text = f"Harmless: within {abs(survey.distances[nearest]):.1f}° {lock}"
        text += ", but the track is not logged as angles"
        at, first, last = survey.near[[nearest, 0, -1]].tolist()
        found.append(Finding("gimbal-lock", text, at, first, last, count, HARMLESS))
    found += _whole(VIEW_CHANGE, views, "Harmless: the log changes the axes it shows the body in")
    if form_named(track.form).family is families.QUATERNION:
        found += _whole(
            "sign-flip", survey.flips + 1, "Harmless: the quaternion flips sign, and q is −q"
        )
    return found + _whole("wrap", survey.wraps + 1, "Harmless: an angle wraps at ±180°")


def _whole(kind: str, at: Indices, text: str, harmless: bool = True) -> list[Finding]:
    times = f" ({len(at):,} times)" if len(at) > 1 else ""
    severity = HARMLESS if harmless else NOTABLE
    return (
        [Finding(kind, text + times, int(at[0]), int(at[0]), int(at[-1]), len(at), severity)]
        if len(at)
        else []
    )


def _grouped(timeline: Timeline, at: Indices) -> list[slice]:
    """Runs of events, parted at the longest pauses between them."""
    if not len(at):
        return []
    pauses = np.diff(timeline.clock[at])
    parting = np.flatnonzero(
        (pauses > max(10 * timeline.step, timeline.end / 200)) & (np.diff(at) > 1)
    )
    parting = (
        np.sort(parting[np.argsort(-pauses[parting], kind="stable")[: 2 * _MOST_RUNS - 1]]) + 1
    )
    edges = [0, *parting.tolist(), len(at)]
    return [slice(start, stop) for start, stop in pairwise(edges)]


def _jumps(timeline: Timeline, steps: NDArray[np.float32]) -> Indices:
    """Large steps that are much faster than the motion round them."""
    large = np.setdiff1d(np.flatnonzero(steps > JUMP_DEGREES), timeline.breaks, assume_unique=True)
    if not len(large):
        return large
    # An attitude that is logged faster than it is updated repeats, so neighbours are its changes.
    changes, clock, jumps = np.flatnonzero(steps > UNCHANGED_DEGREES), timeline.clock, []
    for chunk in np.array_split(large, len(large) // 100_000 + 1):
        places = np.searchsorted(changes, chunk)[:, None] + np.arange(-5, 6)
        window = changes[np.clip(places, 0, len(changes) - 1)]
        near = np.abs(window - chunk[:, None]) <= 5
        if timeline.track.stamps_ns is not None:
            near |= np.abs(clock[window] - clock[chunk, None]) < _HELD_SECONDS
        near &= (places >= 0) & (places < len(changes))
        rates = near * steps[window] / np.maximum(clock[window + 1] - clock[window], timeline.step)
        # The third fastest of the others, so that a spike's own way back does not excuse it.
        usual = np.sort(np.where(window == chunk[:, None], 0, rates), axis=1)[:, -3]
        jumps.append(chunk[rates[:, 5] > JUMP_FACTOR * usual])
    return np.concatenate(jumps)


def _reset_sizes(timeline: Timeline, at: Indices) -> tuple[Floats, Rows]:
    """Degrees by which each step departs from the motion round it, and whether that is plain."""
    rotation, sizes, unsteadiness = timeline.track.rotation, np.zeros(len(at)), np.zeros(len(at))
    for start in range(0, len(at), _CHUNK // 8):
        part = slice(start, start + _CHUNK // 8)
        after = np.clip(at[part] + np.arange(-2, 3)[:, None], 1, timeline.last)
        turns = rotation[after.ravel() - 1].inverse() @ rotation[after.ravel()]
        steps = turns.as_rotation_vector(degrees=True).reshape(*after.shape, 3)
        spans = np.maximum(timeline.clock[after] - timeline.clock[after - 1], timeline.step)
        # What each neighbouring step would have covered in the time of this one.
        others = np.where(after == at[part], 0, spans[2] / spans)[..., None] * steps
        others = np.delete(others, 2, axis=0)
        usual = np.median(others, axis=0)
        sizes[part] = np.minimum(np.linalg.norm(steps[2] - usual, axis=1), 180)
        unsteadiness[part] = np.median(np.linalg.norm(others - usual, axis=2), axis=0)
    return sizes, sizes > np.maximum(JUMP_DEGREES, _RESET_FACTOR * unsteadiness)


def _largest_of_other_runs(at: Indices, sizes: Floats, reported: Rows) -> Indices:
    """The place in `at` of the largest step of each run of marks that has none `reported`."""
    run = np.cumsum(np.diff(at, prepend=-2) > 1)
    order = np.lexsort((-sizes, run))
    largest = order[np.diff(run[order], prepend=0) > 0]
    return np.asarray(largest[~np.isin(run[largest], run[reported])])
