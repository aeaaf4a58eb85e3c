"""The spectrum of a track's body rates, by Welch's method."""

from typing import NamedTuple

import numpy as np

from orientviz.rotation.arrays import Floats
from orientviz.tracks.timeline import Timeline

_SHORTEST, _LONGEST = 16, 1024  # steps in a segment
_MOST_SEGMENTS = 400
_PROMINENCE = 2.5  # times the amplitude round it, with many segments
_LEAST_PEAK, _LEAST_SHARE = 0.01, 0.05  # in °/s, and of the highest amplitude


class Spectrum(NamedTuple):
    """A steady oscillation of 10°/s reads 10 at its frequency, or up to 15% less between two."""

    frequencies: Floats  # without zero
    amplitudes: Floats  # (3, count) in °/s
    segments: int
    complete: bool  # False if the span is so long that only stretches spread over it were used

    def peak(self, axis: int) -> tuple[float, float] | None:
        """The frequency and height of the highest peak that stands clear of what is round it."""
        row = self.amplitudes[axis]
        # With few segments to average, noise alone makes taller peaks.
        needed = _PROMINENCE * (1 + 1 / self.segments)
        least = max(_LEAST_PEAK, _LEAST_SHARE * row.max())
        tops = 1 + np.flatnonzero((row[1:-1] > row[:-2]) & (row[1:-1] >= row[2:]))
        for top in tops[np.argsort(-row[tops])][:20].tolist():
            reach = max(top // 2, 6)
            sides = row[max(top - reach, 0) : top - 1], row[top + 2 : top + reach + 1]
            if top < 2 or not len(sides[1]) or row[top] < least:
                continue
            if row[top] > needed * max(np.median(each) for each in sides):
                low, middle, high = np.log(row[top - 1 : top + 2] + 1e-300)
                shift = 0.5 * (low - high) / (low - 2 * middle + high)
                return float(self.frequencies[top] + shift * self.frequencies[0]), float(row[top])
        return None

    def hump(self, axis: int) -> float | None:
        """Where the amplitude is highest, if it falls to under half of that on both sides."""
        row = self.amplitudes[axis]
        top = int(row.argmax())
        ends = max(row[:2].mean(), row[-len(row) // 4 :].mean())
        return float(self.frequencies[top]) if row[top] > max(2 * ends, _LEAST_PEAK) else None


def spectrum(timeline: Timeline, start: float, end: float) -> Spectrum | None:
    """None if no stretch between gaps is long enough.

    The attitude is taken at even steps before it is differenced, so uneven stamps add no peaks.
    """
    first, stop = timeline.samples_between(start, end)
    breaks = timeline.breaks[(first <= timeline.breaks) & (timeline.breaks < stop - 1)]
    firsts, lasts = np.append(first, breaks + 1), np.append(breaks, stop - 1)
    counts = lasts - firsts
    if counts.max() < _SHORTEST:
        return None
    begins, lengths = timeline.clock[firsts], timeline.clock[lasts] - timeline.clock[firsts]
    if (step := float(lengths.sum() / counts.sum())) <= 0:
        return None
    steps = np.floor(lengths / step + 1e-6).astype(int)
    # Half of the time lies in stretches at least this long.
    ordered = np.sort(steps)
    usual = ordered[np.searchsorted(np.cumsum(ordered), steps.sum() / 2)]
    wanted = np.clip(min(usual, max(steps.sum() // 4, 128)), _SHORTEST, _LONGEST)
    size = 1 << int(wanted).bit_length() - 1
    starts = [
        begin + step * np.linspace(0, count - size, -(-2 * (count - size) // size) + 1).round()
        for begin, count in zip(begins, steps, strict=True)
        if count >= size
    ]
    if not starts:
        return None
    every = np.concatenate(starts)
    used = every[np.linspace(0, len(every) - 1, min(len(every), _MOST_SEGMENTS)).astype(int)]
    attitudes = timeline.rotation_at(
        timeline.position_at(used[:, None] + step * np.arange(size + 1)).round(6)
    )
    turns = attitudes[:, :-1].inverse() @ attitudes[:, 1:]
    rates = turns.as_rotation_vector(degrees=True) / step
    window = np.hanning(size + 1)[:-1, None]
    waves = np.fft.rfft((rates - rates.mean(axis=1, keepdims=True)) * window, axis=1)
    amplitudes = 2 * np.sqrt((np.abs(waves) ** 2).mean(axis=0)) / window.sum()
    frequencies = np.arange(size // 2 + 1) / (size * step)
    return Spectrum(frequencies[1:-1], amplitudes[1:-1].T, len(used), len(used) == len(every))
