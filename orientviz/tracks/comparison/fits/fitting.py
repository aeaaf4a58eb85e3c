"""Fitting other(t + offset) = W · first(t) · M to two readings."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from orientviz.frames.axes import Axes
from orientviz.rotation import Rotation
from orientviz.rotation.arrays import Floats
from orientviz.tracks.comparison.interpretations import Reading
from orientviz.tracks.timeline import Timeline

LEAST_PAIRS = _BLOCKS = 8
WORLD, MOUNTING, DELAY, DRIFT, BIAS = "world", "mounting", "delay", "drift", "bias"
_UNKNOWNS = (*[WORLD] * 3, *[MOUNTING] * 3, DELAY, DRIFT)


def is_sparser(a: Timeline, b: Timeline) -> bool:
    return a.step > 1.01 * b.step


def shared_times(first: Reading, other: Reading, offset: float, most: int) -> Floats:
    """On the first's clock: samples of the sparser track, where both count."""
    a, b = first.timeline, other.timeline
    clock, shift = (a.clock, 0.0) if is_sparser(a, b) else (b.clock, offset)
    start = np.searchsorted(clock, max(first.bounds[0], other.bounds[0] - offset) + shift)
    stop = np.searchsorted(clock, min(first.bounds[1], other.bounds[1] - offset) + shift, "right")
    if stop <= start:
        return clock[:0]
    times = (
        clock[np.linspace(start, stop - 1, min(most, int(stop - start))).round().astype(int)]
        - shift
    )
    return np.asarray(times[first.has(times) & other.has(times + offset)])


@dataclass(frozen=True, eq=False)
class Fit:
    """`world` holds at the middle of the overlap, and turns about the vertical by `drift` rad/s."""

    first: Reading
    other: Reading
    offset: float
    world: Rotation
    mounting: Rotation
    times: Floats
    drift: float = 0.0
    most: int = 1000  # pairs of samples to use
    free: tuple[str, ...] = (WORLD, MOUNTING, DELAY, DRIFT)
    plain: bool = False  # every pair counts alike, however far off

    @property
    def step(self) -> float:
        return max(self.first.timeline.step, self.other.timeline.step)

    @property
    def at_first(self) -> bool:
        return is_sparser(self.first.timeline, self.other.timeline)

    @cached_property
    def up(self) -> Floats:
        return Axes.named(self.other.timeline.track.axes).up

    @cached_property
    def samples(self) -> tuple[Rotation, Rotation]:
        return self.first.at(self.times), self.other.at(self.times + self.offset)

    @cached_property
    def misfit(self) -> float:
        """The error as a share of the motion, so that reading both as still explains nothing."""
        return self.error / max(min(spreads(each)[1] for each in self.samples), 1e-9)

    @cached_property
    def _elapsed(self) -> Floats:
        return np.asarray(self.times - (self.times[0] + self.times[-1]) / 2)

    @cached_property
    def _model(self) -> Rotation:
        drifted = Rotation.from_axis_angle(self.up, self.drift * self._elapsed)
        return drifted @ self.world @ self.samples[0] @ self.mounting

    @cached_property
    def residuals(self) -> Floats:
        return (self._model.inverse() @ self.samples[1]).as_rotation_vector()

    @cached_property
    def error(self) -> float:
        """In radians, and unless `plain` without the worst 2%, lest a spike choose the answer."""
        squares = np.sort((self.residuals**2).sum(axis=1))
        spared = 0 if self.plain else len(squares) // 50
        return float(np.sqrt(squares[: len(squares) - spared].mean()))

    @cached_property
    def _slopes(self) -> Floats:
        """How each residual falls with the world turn, mounting, offset and drift."""
        back = self._model.inverse().as_matrix()
        span = self.step
        turn = self.first.at(self.times - span).inverse() @ self.first.at(self.times + span)
        rates = self.mounting.inverse().apply(turn.as_rotation_vector()) / (2 * span)
        columns = -rates[:, :, None], (back @ self.up * self._elapsed[:, None])[:, :, None]
        slopes = np.concatenate([back, np.broadcast_to(np.eye(3), back.shape), *columns], axis=2)
        return np.asarray(slopes * [each in self.free for each in _UNKNOWNS])

    @cached_property
    def _weighted(self) -> tuple[Floats, Floats]:
        sizes = np.linalg.norm(self.residuals, axis=1)
        weights = 1 / np.hypot(1, sizes / (np.inf if self.plain else 3 * np.median(sizes) + 1e-12))
        return (self._slopes * weights[:, None, None]).reshape(-1, 8), (
            self.residuals * weights[:, None]
        ).ravel()

    def refined(self) -> "Fit":
        """Gauss–Newton, for as long as it helps."""
        best = self
        for _ in range(20):
            step = np.linalg.lstsq(*best._weighted, rcond=1e-9)[0]
            # Noise in the rates makes the step in time too short, so longer ones are tried.
            tries = filter(None, (best._moved(step * scale) for scale in (1, 3)))
            moved = min(tries, key=lambda fit: fit.error, default=best)
            if moved.error >= best.error * (1 - 1e-5):
                break
            best = moved
        return best

    def _moved(self, step: Floats) -> "Fit | None":
        offset = self.offset + float(step[6])
        times = shared_times(self.first, self.other, offset, self.most)
        if len(times) < LEAST_PAIRS or np.ptp(times) < 0.8 * np.ptp(self.times):
            return None
        turn, mount = (Rotation.from_rotation_vector(step[at : at + 3]) for at in (0, 3))
        drift = self.drift + float(step[7])
        world, mounting = turn @ self.world, self.mounting @ mount
        return replace(
            self, offset=offset, world=world, mounting=mounting, times=times, drift=drift
        )

    @cached_property
    def doubts(self) -> Floats:
        """One standard deviation of each of the eight.

        Real errors wander, so this also asks how far the answer moves without each eighth of it.
        """
        slopes, residuals = self._weighted
        scale = np.linalg.norm(slopes, axis=0) + 1e-30
        blocks = list(
            zip(
                np.array_split(slopes / scale, _BLOCKS),
                np.array_split(residuals, _BLOCKS),
                strict=True,
            )
        )
        normals, pulls = (
            np.array([a.T @ a for a, _ in blocks]),
            np.array([a.T @ b for a, b in blocks]),
        )
        whole = normals.sum(axis=0) + 1e-13 * np.eye(8)
        moves = np.linalg.solve(whole - normals, (pulls.sum(axis=0) - pulls)[:, :, None])[:, :, 0]
        white = np.mean(residuals**2) * np.abs(np.diag(np.linalg.inv(whole)))
        return np.asarray(np.sqrt(np.maximum((_BLOCKS - 1) * moves.var(axis=0), white)) / scale)

    @cached_property
    def angle_doubt(self) -> float:
        """In degrees: what the mounting and the world frame may well be out by."""
        return float(np.degrees(3 * np.linalg.norm(self.doubts[3:6])))


def fitted(first: Reading, other: Reading, offset: float, most: int) -> Fit | None:
    """At this offset."""
    times = shared_times(first, other, offset, most)
    if len(times) < LEAST_PAIRS:
        return None
    samples = first.at(times), other.at(times + offset)
    a, b = (each.as_matrix() for each in samples)
    turns = Rotation.from_matrix(best_turns(a, b, np.ones(len(times))))
    fit = Fit(first, other, offset, turns[0], turns[1], times, most=most)
    vars(fit)["samples"] = samples  # reading them again would double the cost of a search
    return fit


def best_turns(
    a: Floats, b: Floats, weights: Floats, given: Rotation | None = None
) -> tuple[Floats, Floats]:
    """W and M in closed form, as the leading singular pair of Σ B ⊗ A. M may be `given`."""
    moments = (b.reshape(-1, 9).T * weights) @ a.reshape(-1, 9)
    coupling = moments.reshape(3, 3, 3, 3).transpose(0, 2, 3, 1).reshape(9, 9)
    if given is not None:
        mounting = given.as_matrix()
        return nearest_rotation((coupling @ mounting.ravel()).reshape(3, 3)), mounting
    leading = np.linalg.svd(coupling)[0][:, 0].reshape(3, 3)
    tries = []
    for world in (nearest_rotation(leading), nearest_rotation(-leading)):
        for _ in range(2):
            mounting = nearest_rotation((world.ravel() @ coupling).reshape(3, 3))
            world = nearest_rotation((coupling @ mounting.ravel()).reshape(3, 3))
        tries.append((float(world.ravel() @ coupling @ mounting.ravel()), world, mounting))
    return max(tries, key=lambda each: each[0])[1:]


def nearest_rotation(matrix: Floats) -> Floats:
    left, _, right = np.linalg.svd(matrix)
    return np.asarray(left * [1, 1, np.linalg.det(left @ right)] @ right)


def spreads(rotations: Rotation) -> tuple[float, float]:
    """How far, in radians, the least and the most travelled body directions stray."""
    sizes = np.linalg.svd(rotations.as_matrix().mean(axis=0), compute_uv=False)
    least, _, most = np.sqrt((1 - sizes**2).clip(0))
    return float(least), float(most)
