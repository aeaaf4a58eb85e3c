"""What a live source plots."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from orientviz.document.modes.log.plots.attitude import Subject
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

    @property
    def ghost_name(self) -> str:
        return "setpoint"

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
