"""The parts of a page. Text goes in only as an element's text, so none of it can be markup."""

from xml.etree.ElementTree import Element, SubElement

from orientviz.document.modes.log.report.contents import Table
from orientviz.document.state import Document
from orientviz.errors import OrientvizError, blanked, sentence
from orientviz.render.figure import figure_drawing
from orientviz.render.formats.svg import drawn


def add(parent: Element, tag: str, text: str = "", kind: str = "", **attributes: str) -> Element:
    element = SubElement(parent, tag, attributes | ({"class": kind} if kind else {}))
    element.text = blanked(text)
    return element


def add_table(parent: Element, table: Table, kind: str = "") -> list[Element]:
    """Gives its rows."""
    element = add(parent, "table", kind=kind)
    if table.headings:
        head = add(add(element, "thead"), "tr")
        for heading in table.headings:
            add(head, "th", heading, scope="col")
    body, rows = add(element, "tbody"), []
    for cells in table.rows:
        rows.append(add(body, "tr"))
        for cell in cells:
            add(rows[-1], "td", cell)
    return rows


def add_figure(parent: Element, document: Document, description: str, kind: str) -> None:
    """Without the scene that a figure carries, which names the file and holds its path."""
    figure = add(parent, "figure", kind=kind)
    try:
        drawing = figure_drawing(document)
    except OrientvizError as error:
        add(figure, "figcaption", f"No picture. {sentence(str(error))}.")
        return
    box = f"0 0 {drawing.width:.0f} {drawing.height:.0f}"
    svg = SubElement(figure, "svg", {"viewBox": box, "role": "img", "aria-label": description})
    svg.extend(drawn(drawing))
