"""A track's numbers, read as they are or as if a convention had been mistaken."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from orientviz.notation.diagnosis.mistakes import Misreading, misreadings
from orientviz.notation.forms import Form, form_named
from orientviz.rotation import Rotation
from orientviz.rotation.arrays import Floats
from orientviz.tracks.timeline import Timeline
from orientviz.tracks.track import Rows, numbers_of

_INVERSE = "describe the inverse of the other's rotation (passive against active)"
_HAIR = 1e-7  # seconds: adding an offset may leave a sample just outside its own track


@dataclass(frozen=True, eq=False)
class Reading:
    timeline: Timeline
    mistake: Misreading | None = None
    inverse: bool = False
    span: tuple[float, float] | None = None  # the part that counts, on its own clock
    left_out: Floats | tuple[()] = ()  # the start and end of each stretch that does not, in order

    @property
    def bounds(self) -> tuple[float, float]:
        start, end = self.span or (0.0, self.timeline.end)
        return max(start, 0.0) - _HAIR, min(end, self.timeline.end) + _HAIR

    def has(self, clock: Floats) -> Rows:
        (start, end), timeline = self.bounds, self.timeline
        known = (start <= clock) & (clock <= end)
        if len(timeline.breaks):
            known &= ~timeline.in_gap(timeline.position_at(clock).round(6))
        if len(self.left_out):
            known &= np.searchsorted(self.left_out, clock) % 2 == 0
        return np.asarray(known)

    @property
    def causes(self) -> tuple[str, ...]:
        return (*(self.mistake.causes if self.mistake else ()), *("inverse",) * self.inverse)

    @property
    def truths(self) -> tuple[str, ...]:
        return (*(self.mistake.truths if self.mistake else ()), *(_INVERSE,) * self.inverse)

    @property
    def _form(self) -> Form:
        return form_named(self.timeline.track.form)

    def at(self, clock: Floats) -> Rotation:
        timeline = self.timeline
        position = timeline.position_at(clock)
        if self.mistake:
            index = position.astype(np.intp)
            before, after = (
                self.mistake.form.read(numbers_of(timeline.track, each))
                for each in (index, np.minimum(index + 1, timeline.last))
            )
            found = before.slerp(after, position - index)
        else:
            found = timeline.rotation_at(position)
        return found.inverse() if self.inverse else found

    def as_the_file_would_say(self, true: Rotation) -> Rotation:
        true = true.inverse() if self.inverse else true
        return self._form.read(self.mistake.form.write(true)) if self.mistake else true

    def with_mistakes(self, count: int) -> Iterator["Reading"]:
        for mistake in misreadings(self._form, hidden_angles=False):
            for inverse in (False, True):
                if mistake.via is None and len(mistake.causes) + inverse == count:
                    yield replace(
                        self, mistake=mistake if mistake.causes else None, inverse=inverse
                    )
