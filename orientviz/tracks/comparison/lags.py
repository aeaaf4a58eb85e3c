"""The time offsets at which two signals look alike."""

import numpy as np

from orientviz.rotation.arrays import Floats


def likely_lags(first: Floats, other: Floats, most: int) -> Floats:
    """Best first, in samples, with other[n + lag] ≈ first[n] over half of the shorter or more."""
    a, b = (np.minimum(each, np.percentile(each, 99.5)) for each in (first, other))
    a, b = a - a.mean(), b - b.mean()
    size = 1 << (len(a) + len(b)).bit_length()
    lags = np.arange(1 - len(a), len(b))
    mine, theirs = (np.fft.rfft([np.ones(len(x)), x, x * x], size) for x in (a, b))

    def summed(power_a: int, power_b: int) -> Floats:
        return np.fft.irfft(mine[power_a].conj() * theirs[power_b], size)[lags]

    count, sum_a, sum_b = np.maximum(np.rint(summed(0, 0)), 1), summed(1, 0), summed(0, 1)
    spreads = (summed(2, 0) - sum_a**2 / count).clip(0) * (summed(0, 2) - sum_b**2 / count).clip(0)
    floor = 1e-6 * (a @ a) * (b @ b) + 1e-300  # so that two quiet stretches are no match
    score = (summed(1, 1) - sum_a * sum_b / count) / np.sqrt(spreads + floor)
    score[count < min(len(a), len(b)) / 2] = -2
    inner = score[1:-1]
    peaks = 1 + np.flatnonzero((inner > score[:-2]) & (inner >= score[2:]) & (inner > 0))
    chosen: list[int] = []
    for at in peaks[np.argsort(-score[peaks])][:200].tolist():
        if all(abs(at - each) > 5 for each in chosen):
            chosen.append(at)
    return lags[chosen[:most]].astype(float)
