"""Reading a log file into the document."""

from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

from orientviz.document.modes.log.edits import at_cursor, loaded, showing_log
from orientviz.document.modes.log.plots.keys import (
    channels_in,
    is_available,
    opening_plots,
    toggled,
    without,
)
from orientviz.document.modes.log.state import (
    CHANNEL,
    MOST_PLOTS,
    LogSection,
    LogView,
    TrackRef,
    log_in,
)
from orientviz.document.state import Document
from orientviz.errors import OrientvizError
from orientviz.tracks.loaded import LoadedLog
from orientviz.tracks.source import Options, Progress, unwatched


def with_log(
    document: Document, path: Path, options: Options, progress: Progress = unwatched
) -> Document:
    """Keeps what has been read of this file and its choice of plots; of another's, its channels."""
    ref = TrackRef(str(path.absolute()), options)
    old = log_in(document)
    if old and old.before_finding:
        old = replace(old, **old.before_finding._asdict(), before_finding=None)
    view = LogView(ref)
    if old:
        view = replace(old, main=ref, second=None, compared=None, compared_span=None)
    view = loaded(view, progress)
    assert view.data
    setpoint = _setpoint_of(view)
    if old and old.main.path == ref.path and old.second and _outlasts(old, view, setpoint):
        view = replace(view, second=old.second, compared=old.compared, data=_both(old, view))
        view = loaded(replace(view, compared_span=_same_span(old, view)), progress)
    elif setpoint:
        with suppress(OrientvizError):  # a setpoint that cannot be read must not cost the attitude
            view = loaded(replace(view, second=setpoint), progress)
    assert view.data
    own_choice = old is not None and old.data and old.plots != opening_plots(old.data)
    kept = tuple(key for key in view.plots if own_choice and is_available(view.data, key))
    if old and old.main.path != ref.path:  # another log has another story to tell
        channels = (CHANNEL + name for name in channels_in(kept))
        kept = (*opening_plots(view.data), *channels)[:MOST_PLOTS]
    return showing_log(document, replace(view, plots=kept or opening_plots(view.data)))


def with_second(
    document: Document,
    second: TrackRef | None,
    compared: str | None = None,
    progress: Progress = unwatched,
    **fit: Any,
) -> Document:
    """Beside the open log's track, with the plot of their error. `fit` is of `LogView`'s fields."""
    log = log_in(document)
    assert log
    plots = without(log.plots, "error")
    plots = toggled(plots, "error") if second else plots
    view = replace(log, second=second, compared=compared, plots=plots, before_finding=None, **fit)
    return showing_log(document, loaded(view, progress))


def _setpoint_of(view: LogView) -> TrackRef | None:
    assert view.data
    name = view.data.flight.setpoint_name
    return view.main.for_track(name) if name else None


def _outlasts(old: LogView, new: LogView, setpoint: TrackRef | None) -> bool:
    """Whether the ghost stays when the track changes. A comparison's always does."""
    if old.compared:
        return True
    was_setpoint = old.data is not None and old.second == _setpoint_of(old)
    return not (setpoint or was_setpoint or old.second == new.main)


def _same_span(old: LogView, new: LogView) -> tuple[float, float] | None:
    """The span that was compared, on the clock of another track of the same file."""
    if not (old.compared_span and old.data and new.data):
        return None
    shift = old.data.flight.start - new.data.flight.start
    start, end = (min(max(each + shift, 0.0), new.data.timeline.end) for each in old.compared_span)
    return (start, end) if start < end else None


def _both(old: LogView, new: LogView) -> LoadedLog:
    """The new track beside the old second one, which then need not be read again."""
    assert new.data
    second = old.data.second if old.data else None
    return new.data.beside(second and replace(second, comparison=None))


def with_its_log(document: Document, progress: Progress = unwatched) -> Document:
    """A scene just opened, with the log that it names read again."""
    log = log_in(document)
    assert log
    document = LogSection.changed(document, log=loaded(log, progress))
    return at_cursor(document) if document.view.mode == "log" else document
