"""A live source with a bounded history, which can be zeroed and recorded."""

import math
import time
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from orientviz.errors import OrientvizError
from orientviz.notation.forms import Form
from orientviz.notation.presets import SYSTEMS
from orientviz.rotation import Rotation
from orientviz.rotation.arrays import Floats
from orientviz.tracks.live.decoding import Decoded, Decoder
from orientviz.tracks.live.history import Clock, History
from orientviz.tracks.live.links import open_link
from orientviz.tracks.live.links.link import Piece
from orientviz.tracks.live.recorder import Recorder
from orientviz.tracks.timeline import Timeline
from orientviz.tracks.track import Rows, Track

if TYPE_CHECKING:
    from orientviz.tracks.live.vehicles.asking import Asking
    from orientviz.tracks.live.vehicles.senders import Sender

STALE_SECONDS = 1.0
VEHICLE_AXES = "ned/frd"


class Targets(NamedTuple):
    rotation: Rotation
    known: Rows


class Feed:
    def __init__(
        self,
        source: str,
        form: Form | None,
        *,
        axes: str | None = None,
        rate: float | None = None,
        seconds: float | None = None,
        sender: tuple[int, int] | None = None,
    ) -> None:
        self.link = open_link(source)
        self.decoder = Decoder(form, rate, whole_lines=self.link.whole_lines, sender=sender)
        self.given_form, self.given_axes, self.given_rate = form, axes, rate
        self.seconds, self._given_sender = seconds, sender
        self.count = 0
        self.ended = False
        self.by_arrival = False  # the samples have no time of their own
        self.asking: Asking | None = None  # while it is None, nothing is sent
        self.check: Callable[[], None] = lambda: None  # may refuse samples before they are kept
        self.zero: Rotation | None = None
        self.recorder: Recorder | None = None
        self.recording_failed = ""
        self._history, self._clock = History(), Clock()
        self._started = time.monotonic()
        self._polled = self._heard = 0.0
        self._quiet_since: float | None = 0.0  # None once the open link has brought anything

    @property
    def elapsed(self) -> float:
        return time.monotonic() - self._started

    @property
    def time_is_up(self) -> bool:
        return self.elapsed >= (self.seconds or math.inf)

    @property
    def known_axes(self) -> str | None:
        """MAVLink's, those given, those of the form given, or those that the lines suggest."""
        if self.decoder.vehicles:
            return VEHICLE_AXES
        system = SYSTEMS.get((self.given_form and self.given_form.system) or "")
        own = system.axes if system and system.has_own_axes else None
        return self.given_axes or own or self.decoder.text.axes

    @property
    def axes(self) -> str:
        """With nothing to go by, the same guess as for a table."""
        form = self.given_form
        return self.known_axes or ("flu/flu" if form and not form.convention else VEHICLE_AXES)

    @property
    def sender(self) -> "Sender | None":
        """Of MAVLink, the one that is followed."""
        return self.decoder.vehicles.followed if self.decoder.vehicles else None

    @property
    def is_meant_for_mavlink(self) -> bool:
        return bool(self.asking or self._given_sender)

    @property
    def has_samples(self) -> bool:
        return bool(self._history)

    @property
    def _is_committed(self) -> bool:
        """A recording holds one sender, read in one way."""
        return bool(self.recorder and self.recorder.count)

    def ask(self, rate: float | None) -> None:
        """From now on, a MAVLink vehicle is asked for its attitude."""
        from orientviz.tracks.live.vehicles.asking import Asking

        if not self.link.two_way:
            raise OrientvizError(f"no request can be sent through {self.link.name}")
        self.asking = Asking(self.link, rate)

    def choose(self, sender: tuple[int, int] | None) -> None:
        """None leaves the choice to the rule."""
        if vehicles := self.decoder.vehicles:
            vehicles.chosen = sender
            self._decode([], self.elapsed)

    def begin_afresh(self) -> None:
        """What follows is another sender's, or is read in another way."""
        self._history.clear()
        self._clock, self.zero = Clock(), None
        if self._is_committed:
            self.recording_failed = "recording stopped, so that it holds one reading only"
            self.stop_recording()

    def poll(self) -> bool:
        """Whether anything new has come."""
        if self.ended:
            return False
        count = self.count
        pieces, now = self.link.poll(), self.elapsed
        self._decode(pieces, now)
        self._polled = now
        if pieces or self.link.trouble:
            self._quiet_since = None if pieces and pieces[-1] else now
        if self.asking and self._quiet_since is not None:
            self.asking.wake(now - self._quiet_since, now)
        elif self.asking and self.sender:
            self.asking.ask(self.sender, now)
        if self.link.ended:
            self.finish(whole=True)
        return self.count != count

    def _decode(self, pieces: list[Piece | None], now: float) -> None:
        before = self.sender
        decoded = self.decoder.decode(pieces, now, stay=self._is_committed)
        if before and self.sender is not before:
            self.begin_afresh()
        self._take(decoded, now)

    def finish(self, *, whole: bool = False) -> None:
        """Ends the source, with what was held back. The history stays."""
        if not self.ended:
            self.ended, now = True, self.elapsed
            self.link.close()
            for decoded in self.decoder.finish(now, whole=whole, stay=self.has_samples):
                self._take(decoded, now)

    def _take(self, decoded: Decoded, now: float) -> None:
        wxyz, own_times, targets = decoded
        if not len(wxyz):
            return
        self.check()
        self.by_arrival = own_times is None
        if own_times is None:
            times = self._clock.by_arrival(len(wxyz), self._polled, now)
        else:
            times = self._clock.by_sender(own_times, now)
        rows = np.column_stack([times, wxyz, wxyz * np.nan if targets is None else targets])
        self._history.add(rows)
        self.count, self._heard = self.count + len(rows), now
        self._write(rows)

    def _zeroed(self, wxyz: Floats) -> Rotation:
        rotation = Rotation.from_quaternion(wxyz, order="wxyz")
        return self.zero.inverse() @ rotation if self.zero is not None else rotation

    @property
    def newest(self) -> Rotation:
        return self._zeroed(self._history.rows[-1, 1:5])

    def set_zero(self, on: bool) -> None:
        self.zero = None
        self.zero = self.newest if on and self.has_samples else None

    def timeline(self, axes: str) -> Timeline:
        rows = self._history.rows
        stamps = np.rint(rows[:, 0] * 1e9).astype(np.int64)
        return Timeline(Track("live", self._zeroed(rows[:, 1:5]), stamps, "quat:wxyz", axes))

    @property
    def start(self) -> float:
        """Of the history, in seconds since connecting."""
        return float(self._history.rows[0, 0])

    @property
    def newest_target(self) -> Rotation | None:
        wxyz = self._history.rows[-1, 5:]
        return None if np.isnan(wxyz[0]) else self._zeroed(wxyz)

    def targets(self) -> Targets | None:
        """For each sample of the timeline. None if no sample has a setpoint."""
        wxyz = self._history.rows[:, 5:]
        if not (known := ~np.isnan(wxyz[:, 0])).any():
            return None
        return Targets(self._zeroed(np.where(known[:, None], wxyz, (1, 0, 0, 0))), known)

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
            self.recorder.write(rows[:, :5], self.axes)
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
        try:
            self.finish()
        finally:
            self.stop_recording()
