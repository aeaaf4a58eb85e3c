"""A comparison's error at each moment, as CSV."""

from collections.abc import Iterator

import numpy as np

from orientviz.rotation.arrays import Floats
from orientviz.tracks.comparison.clocks import ROWS
from orientviz.tracks.comparison.result import Comparison
from orientviz.tracks.export import number_rows

_CHUNK = 1 << 18


def error_blocks(comparison: Comparison) -> Iterator[bytes]:
    """A row for each sample of the sparser track that counts before the fit or after it.

    A delay may move the sample on the first track's clock, so each stage has its own time.
    """
    time = "sample" if comparison.clock.basis == ROWS else "time"
    stages = {"before": comparison.plain} | ({"after": comparison.fit} if comparison.fit else {})
    titles = [time, *_titles("before")]
    titles += [f"{time}_after", *_titles("after"), "left_out_of_fit"] * bool(comparison.fit)
    yield (",".join(titles) + "\n").encode()
    clocks, edges = [each.times for each in stages.values()], np.ravel(comparison.left_out)
    for at in range(0, len(clocks[0]), _CHUNK):
        columns: list[Floats] = []
        for stage, clock in zip(stages.values(), clocks, strict=True):
            turns = stage.turns_at(times := clock[at : at + _CHUNK])
            columns += [times, np.linalg.norm(turns, axis=1), *turns.T]
        known = np.isfinite(columns[1::5]).any(axis=0)
        if comparison.fit:
            inside = (edges.searchsorted(times) | edges.searchsorted(times, "right")) % 2
            columns.append(np.where(np.isfinite(columns[6]), inside, np.nan))
        yield number_rows([each[known].round(9) + 0.0 for each in columns])


def _titles(stage: str) -> list[str]:
    return [f"{stage}_{part}deg" for part in ("", "x_", "y_", "z_")]
