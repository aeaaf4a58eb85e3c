"""The simplest reading of two tracks under which they fit best."""

from collections.abc import Iterable
from operator import attrgetter

import numpy as np

from orientviz.frames.axes import Axes
from orientviz.rotation.arrays import Floats
from orientviz.tracks.comparison.clocks import ASSUMED, Clock
from orientviz.tracks.comparison.fits.fitting import Fit, fitted
from orientviz.tracks.comparison.interpretations import Reading
from orientviz.tracks.comparison.lags import likely_lags
from orientviz.tracks.comparison.naming import Named, named_mounting, named_world
from orientviz.tracks.source import Progress

_ROUGH, _FINE = 200, 6000  # pairs of samples
_TIE, _EXACT = 1.25, 1e-6
# Misfits under which no other offset need be tried: in any case, and on a clock known to be shared.
_CLEAR, _FAIR = 0.1, 0.3
_ORDINARY = 1.0  # an oddness under which no two mistakes are sought
_LATENCY_SECONDS = 2.0
_misfit = attrgetter("misfit")
Pair = tuple[Reading, Reading]


def names_of(fit: Fit, doubt: float = 0.0) -> tuple[Named, Named]:
    first, other = (Axes.named(each.timeline.track.axes) for each in (fit.first, fit.other))
    return named_mounting(fit.mounting, other, doubt), named_world(fit.world, first, other, doubt)


def oddness(fit: Fit) -> float:
    mistakes = len(_causes(fit))
    return mistakes + sum(name.oddness for name in names_of(fit))


def _offsets(first: Reading, other: Reading) -> list[float]:
    """Angular speed is the same whatever W and M are."""
    lengths = [each.bounds[1] - each.bounds[0] for each in (first, other)]
    step = max(first.timeline.step, other.timeline.step)
    tick = max(step, max(lengths) / 200_000, min(0.02, min(lengths) / 200))
    if min(lengths) < 4 * tick:
        return []
    lead = min(5, max(int(min(lengths) / tick) // 40, 1))

    def speeds(reading: Reading) -> Floats:
        samples = reading.at(np.arange(reading.bounds[0], reading.bounds[1] + tick / 2, tick))
        return np.asarray(samples[:-lead].angle_to(samples[lead:]))

    a, b = speeds(first), speeds(other)
    lags = likely_lags(a, b, 4).tolist()
    # A tumble in one of them outweighs all else, so try without speeds that the other never has.
    cap = 1.5 * min(np.quantile(each, 0.99) for each in (a, b))
    calm = [np.where(each > cap, np.median(np.minimum(each, cap)), each) for each in (a, b)]
    lags += [
        lag
        for lag in likely_lags(calm[0], calm[1], 2).tolist()
        if all(abs(lag - each) > 2 for each in lags)
    ]
    return [lag * tick + other.bounds[0] - first.bounds[0] for lag in lags]


def likely_offsets(first: Reading, other: Reading, clock: Clock) -> list[float]:
    """The clock's own comes first."""
    from_their_starts = [0.0] * (clock.basis == ASSUMED and clock.offset != 0)
    return [clock.offset, *_offsets(first, other), *from_their_starts]


def _rough(pairs: Iterable[Pair], offsets: Iterable[float], progress: Progress) -> list[Fit]:
    found: list[Fit] = []
    for pair in pairs:
        progress(0.5)
        found += filter(None, (fitted(*pair, offset, _ROUGH) for offset in offsets))
    return sorted(found, key=_misfit)


def _fine(fit: Fit) -> Fit:
    return (fitted(fit.first, fit.other, fit.offset, _FINE) or fit).refined()


def _causes(fit: Fit) -> tuple[str, ...]:
    return fit.first.causes + fit.other.causes


def _is_like(fit: Fit, other: Fit) -> bool:
    same = all(
        (a.mistake, a.inverse) == (b.mistake, b.inverse)
        for a, b in ((fit.first, other.first), (fit.other, other.other))
    )
    return same and abs(fit.offset - other.offset) < fit.step


def latency_reach(fit: Fit) -> float:
    """Between tracks on one clock, the longest delay that is expected."""
    return max(_LATENCY_SECONDS, 4 * fit.step)


def best_fits(start: Fit, offsets: list[float], clock: Clock, progress: Progress) -> list[Fit]:
    """Those that fit about equally well, the simplest first. They leave out what `start` does."""
    first, other = start.first, start.other

    def mistaken(count: int) -> list[Pair]:
        return [
            *((first, each) for each in other.with_mistakes(count)),
            *((each, other) for each in first.with_mistakes(count)),
        ]

    singles = mistaken(1)
    plain = _fine(start)
    rough = _rough([(first, other), *singles], [plain.offset], progress)
    if plain.misfit >= (_FAIR if clock.proven else _CLEAR):
        rough += _rough([(first, other)], offsets, progress)
        for pair in singles:
            rescaled = pair[0].causes + pair[1].causes == ("angle-units",)
            rough += _rough([pair], (_offsets(*pair) if rescaled else offsets)[:3], progress)
        rough.sort(key=_misfit)
    # Against a clock that is known to be shared, a far offset has to halve the error.
    reach = latency_reach(start) if clock.proven else np.inf
    best = min(
        [plain, *(_fine(fit) for fit in rough[:1] if not _is_like(fit, plain))],
        key=lambda fit: fit.misfit * (1 + (abs(fit.offset - clock.offset) > reach)),
    )
    if abs(best.offset - plain.offset) > plain.step or best.misfit < plain.misfit / _TIE:
        rough = _rough([(first, other), *singles], [best.offset], progress)
    else:
        rough = [fit for fit in rough if fit.offset == plain.offset]
    as_read = [fit for fit in rough if not _causes(fit)]
    ordinary = plain.misfit < min(_FAIR, _TIE * best.misfit) and oddness(plain) < _ORDINARY
    if best.misfit > 0.02 and not ordinary:
        likely = [best.offset, *offsets[1:2] * (best.misfit >= _FAIR and not clock.proven)]
        rough = sorted(rough + _rough(mistaken(2), likely, progress), key=_misfit)
    near = [fit for fit in rough if fit.misfit <= 2 * rough[0].misfit + _EXACT]
    if as_read:  # most mistakes can beat it neither by their error nor by being simpler
        usual, odd = as_read[0].misfit, oddness(as_read[0])
        near = [fit for fit in near if fit.misfit < 0.7 * usual or len(_causes(fit)) < odd]
    tried = [*as_read[:1], *(fit for fit in sorted(near, key=oddness)[:4] if _causes(fit))]
    fits = [best, *(_fine(fit) for fit in tried if not _is_like(fit, best))]
    least = min(map(_misfit, fits))
    # A mistake has to earn its place, by halving the error or by leaving less to be supposed.
    good = [
        fit for fit in fits
        if fit.misfit <= (_TIE if _causes(fit) else 2) * least + _EXACT
    ]  # fmt: skip
    return sorted(
        good, key=lambda fit: (round(oddness(fit), 1), bool(fit.first.causes), fit.misfit)
    )
