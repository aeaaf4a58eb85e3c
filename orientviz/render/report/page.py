"""The page: a section for each log, under a table of them if there are several."""

from collections.abc import Callable
from importlib.metadata import version
from xml.etree.ElementTree import Element, tostring

from orientviz.assets import resource
from orientviz.document.modes.log.report.contents import Compared, Exhibit, Report, Table
from orientviz.render.report.elements import add, add_figure, add_table
from orientviz.tracks.findings.finding import NOTABLE, SERIOUS, weight_of

_POLICY = "default-src 'none'; style-src 'unsafe-inline'"
_KEY = (
    "It says what the data shows, and guesses at no cause. A dotted red line is the moment of a "
    "finding. A pale vehicle is the track that is dashed in the plots."
)
_INDEX = ("File", "Vehicle", "Serious", "Notable", "What stands out")


class Page:
    def __init__(self, *, coordinates: bool) -> None:
        self._coordinates = coordinates
        self._entries: list[tuple[tuple[str, ...], Element | None]] = []

    def add(self, report: Report, drawn: Callable[[int, int], object] = lambda *_: None) -> None:
        """`drawn` is told how many of how many findings are done."""
        section = Element("article", id=f"log-{len(self._entries) + 1}")
        add(section, "h1", report.name)
        severities = [each.finding.severity for each in report.exhibits]
        add(section, "p", report.story, f"story {SERIOUS * (SERIOUS in severities)}")
        if report.compared:
            _add_comparison(section, report.compared)
        add(section, "h2", "Overview")
        add_figure(section, report.plots, "Plots of the log against time", "plots")
        if report.path:
            add_figure(section, report.path, "The vehicle on its path", "path")
        pictured = [each for each in report.exhibits if each.view]
        if report.exhibits:
            add(section, "h2", "Findings")
        for number, exhibit in enumerate(pictured):
            drawn(number, len(pictured))
            _add_exhibit(section, exhibit)
        if listed := [each for each in report.exhibits if not each.view]:
            rows: list[tuple[str, ...]] = [(each.moment, _ranked(each)) for each in listed]
            add_table(section, Table(("When", "Also found"), rows), "listed")
        _add_events(section, report)
        add(section, "h2", "How the file was read")
        add_table(section, Table((), list(report.reading)), "reading")
        first = (
            min(pictured, key=lambda each: weight_of(each.finding.severity, each.finding.kind)).text
            if pictured
            else ""
        )
        counts = (str(severities.count(each)) for each in (SERIOUS, NOTABLE))
        self._entries.append(((report.name, report.vehicle or "", *counts, first), section))

    def add_unread(self, name: str) -> None:
        self._entries.append(((name, "", "", "", "Not read"), None))

    def __bytes__(self) -> bytes:
        rows = [cells for cells, _ in self._entries]
        title = rows[0][0] if len(rows) == 1 else f"{len(rows)} logs"
        html = Element("html", lang="en")
        head, body = add(html, "head"), add(html, "body")
        add(head, "meta", charset="utf-8")
        add(head, "meta", content=_POLICY).set("http-equiv", "Content-Security-Policy")
        add(head, "meta", name="viewport", content="width=device-width, initial-scale=1")
        add(head, "title", f"Report on {title}")
        add(head, "style").text = resource("report.css").read_text("utf-8")
        if len(rows) > 1:
            add(body, "h1", title)
            for row, (cells, section) in zip(
                add_table(body, Table(_INDEX, rows), "index"), self._entries, strict=True
            ):
                if section is not None:
                    row[0].text = ""
                    add(row[0], "a", cells[0], href=f"#{section.get('id')}")
        body.extend(section for _, section in self._entries if section is not None)
        where = "" if self._coordinates else " Latitude and longitude are left out."
        add(body, "footer", f"Written by orientviz {version('orientviz')}. {_KEY}{where}")
        return f"<!DOCTYPE html>\n{tostring(html, 'unicode', method='html')}\n".encode()


def _ranked(exhibit: Exhibit) -> str:
    finding = exhibit.finding
    return f"{finding.severity.capitalize()}: " * (not finding.harmless) + exhibit.text


def _add_exhibit(parent: Element, exhibit: Exhibit) -> None:
    assert exhibit.view and exhibit.plots
    severity = exhibit.finding.severity
    section = add(parent, "section", kind=f"finding {severity}")
    top = add(section, "div", kind="top")
    words = add(top, "div")
    add(words, "h3", f"{severity.capitalize()}, at {exhibit.moment}")
    add(words, "p", f"{exhibit.text}.")
    add_figure(top, exhibit.view, "The vehicle's attitude at that moment", "view")
    add_figure(section, exhibit.plots, "The plots that show it", "plots")


def _add_comparison(parent: Element, compared: Compared) -> None:
    add(parent, "h2", compared.title)
    for paragraph in compared.paragraphs:
        add(parent, "p", paragraph)
    add_table(parent, compared.errors, "errors")
    add_figure(parent, compared.plots, "Both tracks, and the error between them", "plots")


def _add_events(parent: Element, report: Report) -> None:
    if not (report.events.rows or report.events_left_out):
        return
    add(parent, "h2", "Events")
    for row, cells in zip(
        add_table(parent, report.events, "events"), report.events.rows, strict=True
    ):
        row.set("class", cells[1])
    if report.events_left_out:
        add(parent, "p", f"{report.events_left_out:,} more are left out.", "aside")
