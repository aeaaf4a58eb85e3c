"""What a live source plots."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np

from orientviz.document.modes.log.plots.attitude import Subject
from orientviz.document.modes.log.plots.plot import Curve
from orientviz.rotation import Rotation
from orientviz.rotation.arrays import Floats
from orientviz.tracks import signals
from orientviz.tracks.signals import Series

if TYPE_CHECKING:
    from orientviz.tracks.live.feed import Targets


@dataclass(frozen=True)
class LiveSubject(Subject):
    """Its ghost is the vehicle's setpoint."""

    targets: "Targets | None" = None

    def with_ghost(self, own: Curve, ghost: Series | None, row: int) -> tuple[Curve, ...]:
        if ghost is None:
            return (own,)
        return own, replace(own, name="setpoint", series=ghost.row(row), axis=None, dashed=True)

    def ghost_angles(
        self, key: Hashable, count: int, compute: Callable[[Rotation], Floats]
    ) -> Series | None:
        if self.targets is None:
            return None
        rotation, known = self.targets
        values = signals.unwound(
            signals.in_chunks(len(known), count, lambda span: compute(rotation[span]))
        )
        values[:, ~known] = np.nan
        return Series.of(self.timeline, values)
