"""A live source with a bounded history, which can be zeroed and recorded."""

import time
from contextlib import suppress
from pathlib import Path
from typing import TextIO

import numpy as np

from orientviz.errors import OrientvizError
from orientviz.notation.forms import FORMS, Form
from orientviz.rotation import Rotation
from orientviz.rotation.arrays import Floats
from orientviz.tracks.export import csv_header
from orientviz.tracks.live.decoding import Decoder
from orientviz.tracks.live.links import open_link
from orientviz.tracks.timeline import Timeline
from orientviz.tracks.track import Track

HISTORY_SECONDS, HISTORY_SAMPLES = 30.0, 30_000
STALE_SECONDS = 1.0
_CLOCK_SLIP = 2.0  # seconds by which a sender's clock may stray before it is set again


class Feed:
    def __init__(self, source: str, form: Form | None) -> None:
        self.link = open_link(source)
        self.decoder = Decoder(form, whole_lines=self.link.whole_lines)
        self.count = 0
        self.zero: Rotation | None = None
        self.recording_failed = ""
        self._rows = np.empty((2 * HISTORY_SAMPLES, 5))  # time, then the quaternion
        self._stop = 0
        self._started = self._polled = self._heard = time.monotonic()
        self._shift = 0.0
        self._file: TextIO | None = None
        self._recorded_from: float | None = None

    def poll(self) -> bool:
        """Whether anything new has come."""
        quaternions, own_times = self.decoder.decode(self.link.poll())
        since, self._polled = self._polled, time.monotonic()
        if not len(quaternions):
            return False
        self._heard = self._polled
        times = self._times(own_times, since - self._started, self._polled - self._started)
        rows = np.column_stack([times, quaternions])
        self._write(rows)
        self.count += len(rows)
        rows = rows[-HISTORY_SAMPLES:]
        if self._stop + len(rows) > len(self._rows):
            self._rows[:HISTORY_SAMPLES] = self._rows[self._stop - HISTORY_SAMPLES : self._stop]
            self._stop = HISTORY_SAMPLES
        self._rows[self._stop : self._stop + len(rows)] = rows
        self._stop += len(rows)
        return True

    def _times(self, own: list[float | None], since: float, now: float) -> Floats:
        """The sender's own, if it has a clock, or else spread over the time since the last poll."""
        last = self._rows[self._stop - 1, 0] if self._stop else 0.0
        if own[-1] is None or not any(own):
            return np.linspace(max(since, last), max(now, last), len(own) + 1)[1:]
        times = np.array(own, dtype=float)
        if not self._stop or abs(times[-1] + self._shift - now) > _CLOCK_SLIP:
            self._shift = max(now, last) - (times[-1] if self._stop else times[0])
        return np.maximum.accumulate(np.maximum(times + self._shift, last))

    @property
    def _history(self) -> Floats:
        rows = self._rows[max(self._stop - HISTORY_SAMPLES, 0) : self._stop]
        return rows[np.searchsorted(rows[:, 0], rows[-1, 0] - HISTORY_SECONDS) :]

    def _zeroed(self, wxyz: Floats) -> Rotation:
        rotation = Rotation.from_quaternion(wxyz, order="wxyz")
        return self.zero.inverse() @ rotation if self.zero is not None else rotation

    @property
    def newest(self) -> Rotation:
        return self._zeroed(self._rows[self._stop - 1, 1:])

    def set_zero(self, on: bool) -> None:
        self.zero = None
        self.zero = self.newest if on and self.count else None

    def timeline(self, axes: str) -> Timeline:
        rows = self._history
        stamps = np.rint(rows[:, 0] * 1e9).astype(np.int64)
        return Timeline(Track("live", self._zeroed(rows[:, 1:]), stamps, "quat:wxyz", axes))

    @property
    def silence(self) -> float:
        return time.monotonic() - self._heard

    @property
    def rate(self) -> float:
        """Samples a second, over the last two seconds or the last three samples."""
        times = self._history[:, 0] if self.count > 2 else np.zeros(1)
        recent = times[min(np.searchsorted(times, times[-1] - 2), max(len(times) - 3, 0)) :]
        return float((len(recent) - 1) / np.ptp(recent)) if np.ptp(recent) else 0.0

    @property
    def stale(self) -> bool:
        return self.silence > max(STALE_SECONDS, 3 / (self.rate or 3))

    @property
    def recording(self) -> bool:
        return self._file is not None

    def record(self, path: Path, axes: str) -> None:
        """As received, not zeroed. Written as it comes, so that a crash loses nothing."""
        self.stop_recording()
        try:
            self._file = path.open("w", encoding="ascii", newline="")
        except OSError as error:
            raise OrientvizError(f"cannot write {path}: {error.strerror or error}") from None
        self._recorded_from, self.recording_failed = None, ""
        self._file.write(csv_header(FORMS["quat:wxyz"], axes))

    def _write(self, rows: Floats) -> None:
        if self._file is None:
            return
        if self._recorded_from is None:
            self._recorded_from = float(rows[0, 0])
        try:
            self._file.writelines(
                f"{at - self._recorded_from:.6f},{w!r},{x!r},{y!r},{z!r}\n"
                for at, w, x, y, z in rows.tolist()
            )
            self._file.flush()
        except OSError as error:
            self.recording_failed = f"recording stopped: {error.strerror or error}"
            self.stop_recording()

    def stop_recording(self) -> None:
        if self._file is not None:
            with suppress(OSError):
                self._file.close()
        self._file = None

    def close(self) -> None:
        self.stop_recording()
        self.link.close()
