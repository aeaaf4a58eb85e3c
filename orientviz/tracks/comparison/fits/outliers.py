"""Finding the stretches, such as a tumble or a glitch, that would spoil a fit for the rest."""

import math
from collections.abc import Iterable
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from orientviz.rotation import Rotation
from orientviz.rotation.arrays import Floats
from orientviz.tracks.comparison.fits.fitting import LEAST_PAIRS, Fit, best_turns, shared_times
from orientviz.tracks.comparison.interpretations import Reading
from orientviz.tracks.track import Rows

_FAR, _LEAST_FAR = 5.0, math.radians(2)  # times the typical error, and never less than this
# The same for a long stretch, and the most that is ever needed.
_WILD, _LEAST_WILD, _MOST_WILD = 25.0, math.radians(10), math.radians(30)
_SHORT = 0.05  # of the moments
_MOVING, _MOVING_SECONDS = math.radians(1), 0.25
_ROUGH, _ALL = 400, 50_000  # pairs of samples
_PARTS, _ROUNDS = 3, 4
_MOST_LEFT_OUT = 0.5
_BRIEF = 3  # samples: a tumble passes through the right attitude by chance


def _moving(fit: Fit) -> Rows:
    reach = max(_MOVING_SECONDS, fit.step)
    turns = (
        reading.at(times - reach).angle_to(reading.at(times + reach))
        for reading, times in ((fit.first, fit.times), (fit.other, fit.times + fit.offset))
    )
    return np.asarray(np.maximum(*turns) > _MOVING)


def _typical(sizes: Floats, moving: Rows) -> float:
    """At rest anything fits, so a long rest must not make the whole motion look like a glitch."""
    enough = np.count_nonzero(moving) >= LEAST_PAIRS
    return float(max(np.median(sizes), np.median(sizes[moving]) if enough else 0)) + 1e-9


def majority_fit(
    first: Reading, other: Reading, offsets: Iterable[float], mounting: Rotation | None = None
) -> Fit | None:
    """The one that suits most of the moments best.

    It starts from the whole and from each part, since one of those will be free of trouble.
    """
    found = []
    for offset in offsets:
        times = shared_times(first, other, offset, _ROUGH)
        if len(times) < LEAST_PAIRS:
            continue
        fit = Fit(first, other, offset, Rotation.identity(), Rotation.identity(), times)
        (a, b), moving = (each.as_matrix() for each in fit.samples), _moving(fit)
        part = np.arange(len(times)) * _PARTS // len(times)
        for weights in (np.ones(len(times)), *(1.0 * (part == each) for each in range(_PARTS))):
            for _ in range(_ROUNDS):
                world, mount = best_turns(a, b, weights, mounting)
                cosines = (np.einsum("nij,nij->n", world @ a @ mount, b) - 1) / 2
                sizes = np.arccos(cosines.clip(-1, 1))
                typical = _typical(sizes, moving)
                weights = (1 + (sizes / (2 * typical)) ** 2) ** -2
            found.append((typical, fit, world, mount))
    if not found:
        return None
    _, fit, world, mount = min(found, key=lambda each: each[0])
    turns = Rotation.from_matrix([world, mount])
    return replace(fit, world=turns[0], mounting=turns[1])


def _whole(fit: Fit, most: int) -> Fit:
    first, other = (replace(each, left_out=()) for each in (fit.first, fit.other))
    times = shared_times(first, other, fit.offset, most)
    return replace(fit, first=first, other=other, times=times)


def typical_error(fit: Fit) -> float:
    """In radians, with nothing left out."""
    whole = _whole(fit, _ROUGH)
    return _typical(np.linalg.norm(whole.residuals, axis=1), _moving(whole))


def _runs(flags: Rows) -> NDArray[np.intp]:
    """The start and stop of each."""
    return np.flatnonzero(np.diff(flags, prepend=False, append=False)).reshape(-1, 2)


def without_outliers(fit: Fit) -> Fit:
    """With the stretches left out in which it is far off, and all others taken back in."""
    whole = _whole(fit, _ALL)
    first, other, times = whole.first, whole.other, whole.times
    sizes = np.linalg.norm(whole.residuals, axis=1)
    typical = _typical(sizes, _moving(whole))
    limit = max(_FAR * typical, _LEAST_FAR)
    wild = max(limit, _LEAST_WILD, min(_WILD * typical, _MOST_WILD))
    # A stretch runs from where the error starts to rise until it has fallen again.
    raised, far = _runs(sizes > limit / 2), np.append(0, np.cumsum(sizes > limit))
    out, short = sizes > max(limit, _MOST_WILD), math.ceil(_SHORT * len(times))
    for start, stop in raised[far[raised[:, 1]] > far[raised[:, 0]]]:
        # An estimator's drift also ends far off, but is the very error that is to be measured.
        # So a long stretch must be wild from early on.
        if stop - start <= short or (sizes[start : start + short] > wild).any():
            out[start:stop] = True
    runs = _runs(out)
    joined = np.flatnonzero(runs[1:, 0] - runs[:-1, 1] <= _BRIEF)
    runs = np.delete(runs.ravel(), [*(2 * joined + 1), *(2 * joined + 2)]).reshape(-1, 2)
    if np.diff(runs).sum() > min(_MOST_LEFT_OUT * len(times), len(times) - 2 * LEAST_PAIRS):
        runs = runs[:0]
    borders = np.concatenate([[times[0] - fit.step], times, [times[-1] + fit.step]])
    half = np.minimum(np.diff(borders), 2 * np.median(np.diff(borders)) + fit.step) / 2
    starts, lasts = runs[:, 0], runs[:, 1] - 1
    edges = np.column_stack([times[starts] - half[starts], times[lasts] + half[lasts + 1]]).ravel()
    # On the clock of the track whose samples are used, so that a new delay does not move them.
    if fit.at_first:
        first = replace(first, left_out=edges)
    else:
        other = replace(other, left_out=edges + fit.offset)
    kept = shared_times(first, other, fit.offset, fit.most)
    return replace(fit, first=first, other=other, times=kept) if len(kept) >= LEAST_PAIRS else fit


def settled(fit: Fit, rounds: int = 2) -> Fit:
    """Refitted in turn with finding what to leave out."""
    for _ in range(rounds):
        fit = without_outliers(fit).refined()
        if not (len(fit.first.left_out) or len(fit.other.left_out)):
            break
    return fit
