"""Slow work off the interface thread, with progress and cancel."""

import gc
import threading
from collections.abc import Callable
from functools import partial
from typing import Any, TypeVar

from PySide6.QtCore import QObject, Qt, QTimer
from PySide6.QtWidgets import QProgressDialog, QWidget

from orientviz.errors import OrientvizError
from orientviz.tracks.source import Cancelled, Progress
from orientviz.ui import messages
from orientviz.ui.widgets.controls import plain_label

T = TypeVar("T")
_SHOW_AFTER_MILLISECONDS = 300


class _Job:
    def __init__(
        self,
        work: Callable[[Progress], Any],
        done: Callable[[Any], object],
        failed: Callable[[OrientvizError], object],
    ) -> None:
        self.done, self.failed = done, failed
        self.share, self.cancelled = 0.0, False
        self.result: Any = None
        self.error: BaseException | None = None
        self.thread = threading.Thread(target=self._run, args=[work], daemon=True)

    def _report(self, share: float) -> None:
        if self.cancelled:
            raise Cancelled
        self.share = share

    def _run(self, work: Callable[[Progress], Any]) -> None:
        try:
            self.result = work(self._report)
        except BaseException as error:
            self.error = error
        finally:
            gc.unfreeze()


class Background(QObject):
    """One job at a time. A job touches no widget: this polls it, and calls back from here."""

    def __init__(self, window: QWidget) -> None:
        super().__init__(window)
        self._window = window
        self._job: _Job | None = None
        self._stopping: list[_Job] = []
        self._poll = QTimer(self, interval=15)
        self._poll.timeout.connect(self._check)

    @property
    def busy(self) -> bool:
        return self._job is not None

    def run(
        self,
        text: str,
        work: Callable[[Progress], T],
        done: Callable[[T], object],
        failed: Callable[[OrientvizError], object] | None = None,
    ) -> None:
        self.cancel()
        self.dialog = QProgressDialog("", "Cancel", 0, 101, self._window)
        self.dialog.setLabel(plain_label(f"{text}…"))
        self.dialog.setWindowTitle("orientviz")
        self.dialog.setWindowModality(Qt.WindowModality.WindowModal)
        self.dialog.setMinimumDuration(_SHOW_AFTER_MILLISECONDS)
        self.dialog.setValue(0)
        self.dialog.canceled.connect(self.cancel)
        self._job = _Job(work, done, failed or partial(messages.warn, self._window, text))
        # The collector runs on whichever thread allocates, and Qt objects must die on this one.
        # Freezing also puts off its next full pass, so without this one garbage would pile up.
        gc.collect()
        gc.freeze()
        self._job.thread.start()
        self._poll.start()

    def cancel(self) -> None:
        if job := self._finish():
            job.cancelled = True
            self._stopping = [each for each in (*self._stopping, job) if each.thread.is_alive()]

    def shut_down(self) -> None:
        """A thread still inside a library when Python exits could crash it."""
        self.cancel()
        for job in self._stopping:
            job.thread.join(10)

    def _finish(self) -> _Job | None:
        job, self._job = self._job, None
        if job:
            self._poll.stop()
            self.dialog.reset()
            self.dialog.deleteLater()
        return job

    def _check(self) -> None:
        job = self._job
        if job is None:
            return
        if job.thread.is_alive():
            self.dialog.setValue(int(100 * job.share))
            return
        self._finish()
        if isinstance(job.error, OrientvizError):
            job.failed(job.error)
        elif job.error:
            raise job.error
        else:
            job.done(job.result)
