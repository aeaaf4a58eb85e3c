"""What a report says and shows."""

from collections import Counter
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import NamedTuple

from orientviz.document.figure import Figure, Size
from orientviz.document.modes.log.cursor import when
from orientviz.document.modes.log.edits import at_position, loaded, showing_log, with_view
from orientviz.document.modes.log.evidence import showing_finding
from orientviz.document.modes.log.path.route import has_path
from orientviz.document.modes.log.plots.keys import opening_plots
from orientviz.document.modes.log.report import whereabouts
from orientviz.document.modes.log.state import LogView, comparison_in, log_data, log_in
from orientviz.document.state import Document
from orientviz.errors import OrientvizError, sentence
from orientviz.tracks.comparison.alignment import AxisError, Error
from orientviz.tracks.findings.finding import SERIOUS, Finding
from orientviz.tracks.loaded import LoadedLog, Second
from orientviz.tracks.recording.clocked import without_repeats
from orientviz.tracks.recording.contents import MESSAGE

MOST_PICTURED, MOST_OF_A_KIND, MOST_EVENTS = 12, 2, 200
_VIEW = Figure(Size(300, 280, "px"), font_points=10)
_PATH = Figure(Size(720, 250, "px"), font_points=10)
_PLOTS = Figure(Size(720, None, "px"), font_points=9, plots=True)


class Exhibit(NamedTuple):
    finding: Finding
    moment: str
    text: str
    view: Document | None  # None where it is only listed
    plots: Document | None


class Table(NamedTuple):
    headings: tuple[str, ...]
    rows: list[tuple[str, ...]]


class Compared(NamedTuple):
    title: str
    paragraphs: list[str]
    errors: Table
    plots: Document


@dataclass(frozen=True)
class Report:
    name: str  # of the file, without its folder
    vehicle: str | None
    story: str
    path: Document | None
    plots: Document
    exhibits: list[Exhibit]
    compared: Compared | None
    events: Table
    events_left_out: int
    reading: list[tuple[str, str]]


def report_of(document: Document, *, coordinates: bool = False) -> Report:
    log = log_in(document)
    if log is None or (data := log.data) is None:
        raise OrientvizError("there is no log to report on: open one first")
    flight, samples = data.flight, data.review.samples
    fixes = whereabouts.coordinates(flight) if coordinates else None
    plain, pictured = _plainly_shown(document, log), _pictured(data.review.findings)

    def private(text: str, withheld: Callable[[str], str] = whereabouts.withheld_in_quotes) -> str:
        return _without_folders(log, text if coordinates else withheld(text))

    def exhibit(finding: Finding) -> Exhibit:
        moment, text = when(flight, finding.sample).removeprefix("t = "), private(finding.text)
        clock = data.timeline.clock_at(finding.sample)
        moment += f", at {whereabouts.place_at(fixes, clock)}" if fixes else ""
        if finding not in pictured:
            return Exhibit(finding, moment, text, None, None)
        shown = _marking_only(showing_finding(plain, finding), finding)
        return Exhibit(
            finding, moment, text, replace(shown, figure=_VIEW), replace(shown, figure=_PLOTS)
        )

    start, end = (data.timeline.clock_at(each) for each in (samples[0], samples[-1]))
    cut = start < end and len(samples) <= data.timeline.last
    findings = data.review.findings
    focus = findings[0].sample if findings and not findings[0].harmless else samples[-1]
    path = (
        at_position(with_view(plain, path="overview"), focus) if has_path(data.timeline) else None
    )
    events, left_out = _events(
        data, (start, end) if cut else None, lambda text: private(text, whereabouts.withheld)
    )
    reading = [(title, private(text)) for title, text in _reading(data)]
    return Report(
        Path(log.main.path).name,
        flight.vehicle,
        private(" ".join(data.review.story)),
        path and replace(path, figure=_PATH),
        replace(plain.viewed(span=(start, end) if cut else None), figure=_PLOTS),
        list(map(exhibit, findings)),
        _compared(document, private),
        events,
        left_out,
        reading + ([("First fix", whereabouts.place_at(fixes, start))] if fixes else []),
    )


def _pictured(findings: list[Finding]) -> list[Finding]:
    """A page for each of eight gaps would tell no more than two do."""
    kept, seen = [], Counter[str]()
    for each in findings:
        seen[each.kind] += 1
        if each.severity == SERIOUS or (not each.harmless and seen[each.kind] <= MOST_OF_A_KIND):
            kept.append(each)
    return kept[:MOST_PICTURED]


def _without_folders(log: LogView, text: str) -> str:
    for ref in filter(None, (log.main, log.second)):
        folder = Path(ref.path).absolute().parent
        text = text if folder == folder.parent else text.replace(str(folder), "…")
    return text


def _plainly_shown(document: Document, log: LogView) -> Document:
    """As it opens, whatever has been chosen since: a plotted channel may be a latitude."""
    assert log.data
    view = loaded(LogView(log.main, trail=False, data=log.data))
    if name := log.data.flight.setpoint_name:
        with suppress(OrientvizError):
            view = loaded(replace(view, second=log.main.for_track(name)))
    assert view.data
    view = replace(view, plots=opening_plots(view.data))
    return showing_log(document.viewed(span=None), view)


def _marking_only(document: Document, finding: Finding) -> Document:
    """Plots draw a line at each serious finding."""
    data = log_data(document)
    assert data
    review = replace(data.review, findings=[replace(finding, severity=SERIOUS)])
    return with_view(document, data=replace(data, review=review))


def _compared(document: Document, private: Callable[[str], str]) -> Compared | None:
    """Shown as the document has it: before or after the fit."""
    log, comparison = log_in(document), comparison_in(document)
    if not (log and log.data and comparison):
        return None
    start, rows = log.data.flight.start, list[tuple[str, ...]]()
    stages = {
        "With nothing fitted": comparison.before,
        "After the fit": comparison.fit and comparison.after,
    }

    def row(name: str, error: Error | AxisError) -> tuple[str, ...]:
        sizes = (f"{each:.3f}" for each in (error.rms, error.median, error.max))
        return name, *sizes, f"{start + error.max_at:z.2f}"

    for stage, error in stages.items():
        if error:
            names = (f"about the body's {letter}" for letter in "xyz")
            rows += [row(stage, error), *map(row, names, error.axes)]
    moment = "At (s)" if log.data.flight.timed else "At sample"
    errors = Table(("Error (°)", "RMS", "Median", "Maximum", moment), rows)
    shown = with_view(document.viewed(span=comparison.span), plots=("euler", "error"))
    title = "{} against {}".format(*comparison.names)
    return Compared(
        title, list(map(private, comparison.paragraphs)), errors, replace(shown, figure=_PLOTS)
    )


def _events(
    data: LoadedLog, span: tuple[float, float] | None, private: Callable[[str], str]
) -> tuple[Table, int]:
    """Where there are too many, messages give way first. Also how many are left out."""
    flight = data.flight
    every = without_repeats(e for e in flight.events if not span or span[0] <= e.time_s <= span[1])
    kept = [each for each in every if len(every) <= MOST_EVENTS or each.kind != MESSAGE]
    rows: list[tuple[str, ...]] = [
        (f"{flight.start + each.time_s:z.{2 * flight.timed}f}", each.kind, private(each.text))
        for each in kept[:MOST_EVENTS]
    ]
    return Table(("Time (s)" if flight.timed else "Sample", "Kind", "Text"), rows), len(
        every
    ) - len(rows)


def _reading(data: LoadedLog) -> list[tuple[str, str]]:
    track, gyro = data.timeline.track, data.review.gyro
    return [
        ("Format", data.file.source.format),
        ("Track", f"{track.name}, of {len(data.file.names)}"),
        ("Read as", f"{track.form}, in {track.axes} axes"),
        ("Samples", f"{len(track):,}, with {track.skipped:,} rows skipped"),
        *([("Gyroscope", gyro.text)] if gyro else []),
        *(("Note", sentence(each)) for each in track.notes),
        *(_reading_of_other(data.second) if data.second and data.second.comparison else []),
    ]


def _reading_of_other(second: Second) -> list[tuple[str, str]]:
    track, file = second.timeline.track, second.file
    told = f"{track.name} of {file.path.name} ({file.source.format})"
    told += f", as {track.form} in {track.axes} axes"
    return [("Other track", told), *(("Its note", sentence(each)) for each in track.notes)]
