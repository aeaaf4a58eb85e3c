"""A drawing as SVG. Written here since QSvgGenerator has no subscripts and carries no metadata."""

from xml.etree.ElementTree import Element, SubElement, tostring

import numpy as np

from orientviz.document.files.scene_file import scene_element
from orientviz.document.state import Document
from orientviz.render.lettering import FAMILIES, set_runs
from orientviz.rotation.arrays import Floats
from orientviz.scene.flattening.polygons import GRID
from orientviz.scene.flattening.shapes import Drawing, Fill, Stroke
from orientviz.scene.layout.labels import PlacedText
from orientviz.scene.palette import hex_code


def svg_bytes(drawing: Drawing, document: Document) -> bytes:
    size = document.figure.size
    width, height = _number(drawing.width), _number(drawing.height)
    unit = "" if size.unit == "px" else size.unit
    root = Element(
        "svg",
        xmlns="http://www.w3.org/2000/svg",
        width=f"{drawing.width / size.pixels_per_unit:.6g}{unit}",
        height=f"{drawing.height / size.pixels_per_unit:.6g}{unit}",
        viewBox=f"0 0 {width} {height}",
    )
    SubElement(root, "metadata").append(scene_element(document))
    if not document.figure.transparent:
        SubElement(root, "rect", width=width, height=height, fill="#ffffff")
    root.extend(drawn(drawing))
    for element in root.iter():
        if element.tag in ("svg", "g"):
            element.text = "\n"
        if element.tag in ("metadata", "rect", "g", "path", "text"):
            element.tail = "\n"
    return bytes(tostring(root, encoding="utf-8", xml_declaration=True)) + b"\n"


def drawn(drawing: Drawing) -> list[Element]:
    """A group for each panel, and one for the lettering."""
    groups = []
    for panel in drawing.panels:
        # Paths are in whole hundredths, which keeps the file small.
        groups.append(Element("g", {"transform": f"scale({1 / GRID})", "stroke-linejoin": "round"}))
        for shape in panel.shapes:
            style = _filled(shape) if isinstance(shape, Fill) else _stroked(shape)
            SubElement(groups[-1], "path", style)
    families = ", ".join(f"'{family}'" for family in FAMILIES)
    lettering = Element("g", {"font-family": f"{families}, serif", "xml:space": "preserve"})
    for text in drawing.texts:
        _add_text(lettering, text)
    return [*groups, lettering]


def _number(value: float) -> str:
    return f"{value:z.2f}".rstrip("0").rstrip(".")


def _path(points: Floats) -> str:
    grid = np.rint(points * GRID).astype(int)
    x, y = grid[0].tolist()
    steps = " ".join(map(str, (grid[1:] - grid[:-1]).ravel().tolist()))
    return f"M{x} {y}l{steps}".replace(" -", "-")


def _filled(fill: Fill) -> dict[str, str]:
    opacity = {"fill-opacity": _number(fill.opacity)} if fill.opacity < 1 else {}
    outline = "".join(_path(loop) + "z" for loop in fill.loops)
    return {"fill": hex_code(fill.colour), **opacity, "d": outline}


def _stroked(stroke: Stroke) -> dict[str, str]:
    style = {"fill": "none", "stroke": hex_code(stroke.colour)}
    style["stroke-width"] = _number(stroke.width * GRID)
    if stroke.opacity < 1:
        style["stroke-opacity"] = _number(stroke.opacity)
    if stroke.dashes:
        style["stroke-dasharray"] = " ".join(_number(length * GRID) for length in stroke.dashes)
        style["stroke-dashoffset"] = _number(stroke.phase * GRID)
    return style | {"d": _path(stroke.points)}


def _add_text(parent: Element, text: PlacedText) -> None:
    """Runs flow from one middle point, so a label stays whole in any font and can be edited."""
    runs = list(set_runs(text.text, text.size, text.bold))
    baseline = runs[0][2]
    element = SubElement(
        parent,
        "text",
        {
            "x": _number(text.box.left + text.box.width / 2),
            "y": _number(text.box.top + baseline),
            "text-anchor": "middle",
            "font-size": _number(text.size),
            "fill": hex_code(text.colour),
        }
        | ({"font-weight": "bold"} if text.bold else {}),
    )
    for run, _, level, size in runs:
        span = SubElement(element, "tspan", {"font-style": "italic"} if run.italic else {})
        span.text = run.text
        if run.script:
            span.set("font-size", _number(size))
        if level != baseline:
            span.set("dy", _number(level - baseline))
        baseline = level
