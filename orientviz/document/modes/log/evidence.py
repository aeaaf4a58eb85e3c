"""Showing a finding with the plots that prove it, and going back to the whole log."""

from dataclasses import replace

from orientviz.document.modes.log.edits import at_position, loaded, showing_log, span_within
from orientviz.document.modes.log.plots.keys import is_available
from orientviz.document.modes.log.state import LogView, Shown, log_in
from orientviz.document.state import Document
from orientviz.tracks.findings.finding import Finding, proof_of
from orientviz.tracks.source import Progress, unwatched

_ROOM = 0.35  # on each side, as a share of the finding's length
_LEAST_ROOM_SECONDS, _LEAST_ROOM_STEPS = 3.0, 15


def showing_finding(
    document: Document, finding: Finding, progress: Progress = unwatched
) -> Document:
    log, proof = log_in(document), proof_of(finding)
    assert log and log.data
    usual = log.before_finding or Shown(log.plots, log.second, log.compared)
    shown = usual
    if proof.ghost:
        shown = usual._replace(second=log.main.for_track(proof.ghost), compared=None)
    view = _as_shown(log, shown, progress)
    assert view.data
    plots = tuple(key for key in proof.plots if is_available(view.data, key))
    view = replace(view, plots=plots or usual.plots, before_finding=usual)
    timeline = log.data.timeline
    start = timeline.clock_at(min(finding.first, finding.sample))
    end = timeline.clock_at(min(max(finding.last, finding.sample), timeline.last))
    end = min(end, start + proof.seconds)
    room = max(_ROOM * (end - start), _LEAST_ROOM_SECONDS, _LEAST_ROOM_STEPS * timeline.step)
    span = span_within(timeline, max(start - room, 0.0), min(end + room, timeline.end))
    return at_position(showing_log(document, view), finding.sample).viewed(span=span)


def showing_whole_log(document: Document, progress: Progress = unwatched) -> Document:
    """With the plots and the ghost that were there before any finding."""
    log = log_in(document)
    assert log
    if log.before_finding:
        view = _as_shown(log, log.before_finding, progress)
        document = showing_log(document, replace(view, before_finding=None))
    return document.viewed(span=None)


def _as_shown(log: LogView, shown: Shown, progress: Progress) -> LogView:
    view = replace(log, **shown._asdict())
    same_ghost = (view.second, view.compared) == (log.second, log.compared)
    return view if same_ghost else loaded(view, progress)
