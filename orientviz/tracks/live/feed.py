"""A live source with a bounded history, which can be zeroed and recorded."""

import math
import time
from pathlib import Path

import numpy as np

from orientviz.notation.forms import Form
from orientviz.notation.presets import SYSTEMS
from orientviz.rotation import Rotation
from orientviz.rotation.arrays import Floats
from orientviz.tracks.live.decoding import Decoder
from orientviz.tracks.live.history import Clock, History
from orientviz.tracks.live.links import open_link
from orientviz.tracks.live.recorder import Recorder
from orientviz.tracks.live.text import Batch
from orientviz.tracks.timeline import Timeline
from orientviz.tracks.track import Track

STALE_SECONDS = 1.0
_VEHICLE_AXES = "ned/frd"


class Feed:
    def __init__(
        self,
        source: str,
        form: Form | None,
        *,
        axes: str | None = None,
        rate: float | None = None,
        seconds: float | None = None,
    ) -> None:
        self.link = open_link(source)
        self.decoder = Decoder(form, rate, whole_lines=self.link.whole_lines)
        self.given_form, self.given_axes, self.given_rate = form, axes, rate
        self.seconds = seconds
        self.count = 0
        self.ended = False
        self.by_arrival = False  # the samples have no time of their own
        self.zero: Rotation | None = None
        self.recorder: Recorder | None = None
        self.recording_failed = ""
        self._history, self._clock = History(), Clock()
        self._started = time.monotonic()
        self._polled = self._heard = 0.0

    @property
    def elapsed(self) -> float:
        return time.monotonic() - self._started

    @property
    def time_is_up(self) -> bool:
        return self.elapsed >= (self.seconds or math.inf)

    @property
    def axes(self) -> str:
        """MAVLink's, those given, or those of the lines. Failing all, the guess for a table."""
        if self.decoder.is_mavlink:
            return _VEHICLE_AXES
        form = self.given_form
        system = SYSTEMS.get((form and form.system) or "")
        return (
            self.given_axes
            or (system.axes if system and system.has_own_axes else self.decoder.text.axes)
            or ("flu/flu" if form and not form.convention else _VEHICLE_AXES)
        )

    def poll(self) -> bool:
        """Whether anything new has come."""
        if self.ended:
            return False
        count, now = self.count, self.elapsed
        self._take(self.decoder.decode(self.link.poll(), now), now)
        self._polled = now
        if self.link.ended:
            self.finish(whole=True)
        return self.count != count

    def finish(self, *, whole: bool = False) -> None:
        """Ends the source, with what was held back. The history stays."""
        if not self.ended:
            self.ended = True
            for batch in self.decoder.finish(now := self.elapsed, whole=whole):
                self._take(batch, now)
            self.link.close()

    def _take(self, batch: Batch, now: float) -> None:
        if not len(batch.wxyz):
            return
        self.by_arrival = batch.times is None
        if batch.times is None:
            times = self._clock.by_arrival(len(batch.wxyz), self._polled, now)
        else:
            times = self._clock.by_sender(batch.times, now)
        rows = np.column_stack([times, batch.wxyz])
        self._history.add(rows)
        self.count, self._heard = self.count + len(rows), now
        self._write(rows)

    def _zeroed(self, wxyz: Floats) -> Rotation:
        rotation = Rotation.from_quaternion(wxyz, order="wxyz")
        return self.zero.inverse() @ rotation if self.zero is not None else rotation

    @property
    def newest(self) -> Rotation:
        return self._zeroed(self._history.rows[-1, 1:])

    def set_zero(self, on: bool) -> None:
        self.zero = None
        self.zero = self.newest if on and self.count else None

    def timeline(self, axes: str) -> Timeline:
        rows = self._history.rows
        stamps = np.rint(rows[:, 0] * 1e9).astype(np.int64)
        return Timeline(Track("live", self._zeroed(rows[:, 1:]), stamps, "quat:wxyz", axes))

    @property
    def silence(self) -> float:
        return self.elapsed - self._heard

    @property
    def rate(self) -> float:
        return self._history.rate

    @property
    def stale(self) -> bool:
        return self.silence > max(STALE_SECONDS, 3 / (self.rate or 3))

    @property
    def recording(self) -> bool:
        return self.recorder is not None

    def record(self, path: Path | None, axes: str | None = None) -> Recorder:
        """As received, not zeroed."""
        self.stop_recording()
        self.recorder, self.recording_failed = Recorder(path, axes), ""
        return self.recorder

    def _write(self, rows: Floats) -> None:
        if self.recorder is None:
            return
        try:
            self.recorder.write(rows, self.axes)
        except BrokenPipeError:
            raise
        except OSError as error:
            self.recording_failed = f"recording stopped: {error.strerror or error}"
            self.stop_recording()

    def stop_recording(self) -> None:
        if self.recorder is not None:
            self.recorder.close()
        self.recorder = None

    def close(self) -> None:
        self.finish()
        self.stop_recording()
