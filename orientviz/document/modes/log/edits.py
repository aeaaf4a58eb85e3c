"""Loading a log into the document, and moving its cursor."""

from dataclasses import replace
from pathlib import Path
from typing import Any

from orientviz.document.modes.log.cursor import moment_at
from orientviz.document.modes.log.moment import Moment
from orientviz.document.modes.log.plots import plots_of
from orientviz.document.modes.log.state import (
    LogSection,
    LogView,
    TrackRef,
    log_data,
    log_in,
    moment_in,
)
from orientviz.document.state import Document
from orientviz.errors import OrientvizError
from orientviz.frames.axes import Axes
from orientviz.notation.entry import Entry
from orientviz.notation.forms import FORMS
from orientviz.tracks.findings.review import review
from orientviz.tracks.findings.search import convention_for
from orientviz.tracks.flight import Flight
from orientviz.tracks.loaded import LoadedLog, Second
from orientviz.tracks.log_file import LogFile
from orientviz.tracks.source import Progress, unwatched
from orientviz.tracks.timeline import Timeline

_CLOSEST_ZOOM = 4  # samples


def loaded(view: LogView, progress: Progress = unwatched) -> LogView:
    """With its files read. What `view.data` already holds is not read again."""
    old = view.data
    held = [each for each in (old, old and old.second) if each]
    files, timelines = [each.file for each in held], [each.timeline for each in held]

    def timeline_of(ref: TrackRef) -> tuple[LogFile, Timeline]:
        file = next((each for each in files if each.is_for(Path(ref.path), ref.options)), None)
        files.append(file := file or LogFile(Path(ref.path), ref.options, progress))
        track = file.track(ref.options.track, progress)
        known = next((each for each in timelines if each.track is track), None)
        return file, known or Timeline(track)

    file, timeline = timeline_of(view.main)
    kept = old if old and old.timeline is timeline else None
    if not (data := kept):
        data = LoadedLog(flight := Flight(file, timeline), review(flight, progress))
    second = Second.beside(data.flight, *timeline_of(view.second)) if view.second else None
    if second and view.compared:
        before = kept and kept.second
        known = before.comparison if before and before.timeline is second.timeline else None
        if known and (known.align, known.span) != (view.align, view.compared_span):
            known = None
        comparison = known or second.comparison_with(
            data.flight, view.align, view.compared_span, progress
        )
        second = second.compared(comparison, aligned=view.compared == "after")
    return replace(view, main=view.main.for_track(timeline.track.name), data=data.beside(second))


def showing_log(document: Document, view: LogView) -> Document:
    """A track that is new to the document brings its axes, its Euler convention and its object."""
    data, before = view.data, log_in(document)
    assert data
    position = moment_in(document).position
    if before is None or before.main != view.main:
        track, traits = data.timeline.track, data.flight.traits
        axes = Axes.named(track.axes)
        orientation = document.orientation.in_convention(convention_for(track.form, axes))
        document = replace(document, axes=axes, orientation=orientation, ghost=None)
        if traits and document.vehicle != "own":
            document = replace(document, vehicle=traits.drawn_as)
        view = replace(view, arrows=view.arrows or data.file.only_inertial)
        if before and before.data and before.main.path == view.main.path:
            document, position = _at_same_moment(document, before.data, data)
        else:
            position = 0.0
    document = at_position(LogSection.changed(document, log=view, live=False), position).viewed(
        mode="log"
    )
    plots_of(document)  # the first drawing of a long log is then no work for the window
    return document


def _at_same_moment(document: Document, old: LoadedLog, new: LoadedLog) -> tuple[Document, float]:
    """The span and the cursor's position on another track of the same file."""
    shift, span = old.flight.start - new.flight.start, document.view.span
    clock = old.timeline.clock_at(moment_in(document).position) + shift
    if span and span[0] + shift < new.timeline.end and span[1] + shift > 0:
        span = span_within(new.timeline, span[0] + shift, span[1] + shift)
    else:
        span = None
    return document.viewed(span=span), float(new.timeline.position_at(clock)) if clock else 0.0


def span_within(timeline: Timeline, start: float, end: float) -> tuple[float, float] | None:
    """Moved onto the track, and no narrower than a few samples. None if that is all of it."""
    width = min(max(end - start, _CLOSEST_ZOOM * timeline.step), timeline.end)
    start = min(max(start, 0.0), timeline.end - width)
    return (start, start + width) if width < timeline.end else None


def with_view(document: Document, **changes: Any) -> Document:
    """With fields of its `LogView` changed, other than those that name tracks."""
    log = log_in(document)
    assert log
    return at_cursor(LogSection.changed(document, log=replace(log, **changes)))


def at_position(document: Document, position: float) -> Document:
    """The panels show the log's own numbers here, sign flips and wraps included."""
    view = log_in(document)
    if view is None or view.data is None:
        return document
    position = min(max(position, 0.0), float(view.data.timeline.last))
    rotation, moment = moment_at(document, view, position)
    orientation = document.orientation.entered(Entry.of(rotation, FORMS["quat:wxyz"]))
    return LogSection.changed(document.oriented(orientation), moment=moment)


def marked_if_edited(before: Document, after: Document) -> Document:
    """An attitude set by hand must not pass for the log's, under its time and beside its ghost."""
    was, now = LogSection.of(before), LogSection.of(after)
    if not (now.has_source and now.log is was.log and now.moment is was.moment):
        return after
    if after.orientation.rotation.angle_to(before.orientation.rotation) < 1e-12:
        return after
    moment = Moment(now.moment.position, "edited: this is not a reading")
    return LogSection.changed(after, moment=moment)


def at_cursor(document: Document) -> Document:
    return at_position(document, moment_in(document).position)


def playing(document: Document, time: float) -> Document:
    if (data := log_data(document)) is None:
        raise OrientvizError("there is no log to play")
    timeline = data.timeline
    start, end = document.view.span or (0.0, timeline.end)
    position = float(timeline.position_at(start + time * (end - start)))
    return at_position(document, position).viewed(mode="log")


def without_playback(document: Document, kept: Document) -> Document:
    """With what a log's cursor or a live source has changed put back as it is in `kept`."""
    section = LogSection.of(document)
    if section.live:
        document = replace(document, axes=kept.axes, vehicle=kept.vehicle)
        document = document.with_section(LogSection.of(kept))
    log, was = section.log, log_in(kept)
    if log is not was and log and was and log.main == was.main and log.compared == was.compared:
        # Choosing plots, or a ghost from the same file, is only looking around.
        own_ghost = all(not ref or ref.path == log.main.path for ref in (log.second, was.second))
        looks = "plots", "path", "second", "data", "before_finding"
        if own_ghost and replace(log, **{name: getattr(was, name) for name in looks}) == was:
            document = LogSection.changed(document, log=was)
    if section.has_source:
        document = LogSection.changed(document.oriented(kept.orientation), moment=moment_in(kept))
    return document


def without_log(document: Document) -> Document:
    return LogSection.changed(document, log=None, moment=Moment()).viewed(span=None)
