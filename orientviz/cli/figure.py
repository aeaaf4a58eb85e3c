"""`orientviz figure`."""

import argparse
import sys
from dataclasses import replace
from pathlib import Path
from typing import Any

from orientviz.cli.arguments import new_parser, print_notes
from orientviz.cli.figure_log import add_log_figure_options, with_log_options
from orientviz.cli.starting import add_starting_options, opened_document, with_options
from orientviz.document.camera import STANDARD_VIEWS, Camera
from orientviz.document.figure import ANIMATIONS, ELEMENTS, Size
from orientviz.document.files.scene_file import SUFFIX
from orientviz.document.files.scene_json import scene_text
from orientviz.document.labelling import FrameNames
from orientviz.document.modes.log.opening import with_its_log
from orientviz.document.modes.log.state import log_data, log_in
from orientviz.document.modes.orientation import OrientationSection
from orientviz.document.modes.sequence import SequenceSection, turn_count
from orientviz.document.state import VEHICLES, Document
from orientviz.errors import OrientvizError, quoted
from orientviz.files import write_file
from orientviz.ui.shell.preflight import QT_LIBRARIES, check_libraries

_SCENE = SUFFIX.lstrip(".")
FORMATS = ("svg", "pdf", "tex", "png", "gif", "mp4", _SCENE)
_OVERLAYS = {"euler-arcs": "show_arcs", "rotation-axis": "show_axis"}


def parser() -> argparse.ArgumentParser:
    result = new_parser(
        "figure",
        "Draw a figure or an animation, with no display. Options override what FILE holds.",
        "examples:\n"
        "  orientviz figure --show euler-arcs --size single-column -o angles.pdf\n"
        "  orientviz figure --set '40 90 25' --from euler:zyx:body --mode gimbal -o lock.svg\n"
        "  orientviz figure --mode sequence --size 800 -o turns.gif",
    )
    add_starting_options(result)
    add, switch = result.add_argument, argparse.BooleanOptionalAction
    add("-o", dest="output", metavar="OUT", required=True, help=f".{', .'.join(FORMATS)}, or -")
    add("--format", choices=FORMATS, help="in place of OUT's suffix; svg for standard output")
    add = result.add_argument_group("content").add_argument
    add("--object", choices=VEHICLES)
    add("--view", metavar="VIEW", help=f"{', '.join(STANDARD_VIEWS).lower()}, or AZIMUTH,ELEVATION")
    add("--perspective", action=switch)
    add(
        "--show",
        metavar="A,B",
        action="append",
        default=[],
        help=", ".join([*_OVERLAYS, *ELEMENTS]),
    )
    add("--hide", metavar="A,B", action="append", default=[], help="the same names")
    add("--compare", action=switch, help="a sequence in three conventions")
    add("--strip", action=switch, help="a sequence as panels (a) to (d)")
    add("--turns", type=float, metavar="N", help="how many turns of a sequence are made")
    add("--caption", action=switch, help="the numbers and their convention")
    for frame in ("reference", "object"):
        add(f"--{frame}-labels", metavar="X,Y,Z", help=f"names for the {frame} axes")
        add(f"--{frame}-name", metavar="NAME", help=f"a name for the {frame} frame")
    add_log_figure_options(result)
    add = result.add_argument_group("style").add_argument
    add("--size", metavar="WxH", help="1200x800, 85x60mm, 3.5in, single-column or double-column")
    add("--dpi", type=float, help="300, or 96 for a size in pixels")
    add("--font-size", dest="font_points", type=float, metavar="PT", help="at the final size")
    add("--line-weight", type=float, metavar="K", help="1 is normal")
    add("--greyscale", action=switch)
    add("--transparent", action=switch)
    add = result.add_argument_group("animation").add_argument
    add("--animate", dest="animation", choices=ANIMATIONS, help="with a .png, numbered frames")
    add("--fps", type=float)
    add("--seconds", type=float)
    return result


def run(arguments: argparse.Namespace) -> int:
    path = None if arguments.output == "-" else Path(arguments.output)
    suffix = arguments.format or (path.suffix[1:].lower() if path else "svg")
    if suffix not in FORMATS:
        raise OrientvizError(f"cannot tell the format of {path}: end it in .{', .'.join(FORMATS)}")
    document = opened_document(arguments)
    moving = arguments.animation or suffix in ("gif", "mp4")
    of_log = arguments.plots or arguments.path or arguments.at is not None
    needs_samples = moving or of_log or document.figure.plots
    if log_in(document) and log_data(document) is None and needs_samples:
        document = with_its_log(document)
    document, notes = with_options(with_log_options(document, arguments), arguments)
    document = _styled(_with_content(document, arguments), arguments)
    print_notes(notes)
    if suffix == _SCENE:
        content = scene_text(document, folder=(path or Path("-")).absolute().parent).encode()
    else:
        check_libraries(QT_LIBRARIES)
        from orientviz.render.figure import figure_bytes
        from orientviz.render.headless import start_without_display

        start_without_display()
        if moving:
            return _animate(document, suffix, path)
        content = figure_bytes(document, suffix)
    if path:
        write_file(path, content)
    else:
        sys.stdout.buffer.write(content)
    return 0


def _animate(document: Document, suffix: str, path: Path | None) -> int:
    from orientviz.render.formats.movie import MOVIE_FORMATS

    if path is None or suffix not in MOVIE_FORMATS:
        raise OrientvizError("an animation needs a file that ends in .gif, .mp4 or .png")

    def report(done: int, total: int) -> None:
        if sys.stderr.isatty():
            end = "\n" if done == total else ""
            print(f"\rframe {done} of {total} (Ctrl+C cancels)", end=end, file=sys.stderr)

    paths = MOVIE_FORMATS[suffix](document, path, report)
    if len(paths) > 1:
        print_notes([f"wrote {paths[0]} to {paths[-1]}"])
    elif document.figure.transparent:
        print_notes([f"{suffix.upper()} is drawn on white; numbered PNG frames can be transparent"])
    return 0


def _given(arguments: argparse.Namespace, *names: str) -> dict[str, Any]:
    return {name: value for name in names if (value := getattr(arguments, name)) is not None}


def _with_content(document: Document, arguments: argparse.Namespace) -> Document:
    camera = _camera(arguments.view) if arguments.view else document.view.camera
    camera = replace(camera, perspective=document.view.camera.perspective)
    document = document.viewed(camera=replace(camera, **_given(arguments, "perspective")))
    if arguments.strip or arguments.compare or arguments.turns is not None:
        if arguments.mode not in (None, "sequence"):
            raise OrientvizError("--strip, --compare and --turns go with --mode sequence")
        document = document.viewed(mode="sequence")
    if arguments.turns is not None:
        if not 0 <= arguments.turns <= turn_count(document):
            raise OrientvizError(
                f"--turns must be from 0 to {turn_count(document)}, got {arguments.turns:g}"
            )
        document = document.viewed(progress=arguments.turns)
    document = SequenceSection.changed(document, **_given(arguments, "compare"))
    labelling = document.labelling
    return replace(
        document,
        vehicle=arguments.object or document.vehicle,
        labelling=replace(
            labelling,
            reference=_names(
                labelling.reference, arguments.reference_name, arguments.reference_labels
            ),
            object=_names(labelling.object, arguments.object_name, arguments.object_labels),
        ),
    )


def _camera(text: str) -> Camera:
    if text.capitalize() in STANDARD_VIEWS:
        return Camera().standard(text.capitalize())
    try:
        azimuth, elevation = map(float, text.split(","))
        if abs(azimuth) <= 360 and abs(elevation) <= 90:
            return Camera(azimuth, elevation)
    except ValueError:
        pass
    raise OrientvizError(
        f"cannot read the view {quoted(text)}: give {', '.join(STANDARD_VIEWS).lower()}, or an "
        "azimuth within ±360 and an elevation within ±90 degrees, such as 40,25"
    )


def _names(names: FrameNames, frame: str | None, axes: str | None) -> FrameNames:
    return FrameNames(
        names.frame if frame is None else frame.strip(),
        names.axes if axes is None else tuple(name.strip() for name in axes.split(",")),
    )


def _styled(document: Document, arguments: argparse.Namespace) -> Document:
    shown, hidden = (
        {name.strip() for names in lists for name in names.split(",")}
        for lists in (arguments.show, arguments.hide)
    )
    if unknown := sorted((shown | hidden) - {*ELEMENTS, *_OVERLAYS}):
        known = ", ".join([*_OVERLAYS, *ELEMENTS])
        raise OrientvizError(f"there is no element {quoted(unknown[0])}; there are {known}")
    overlays: dict[str, Any] = {
        field: name not in hidden for name, field in _OVERLAYS.items() if name in shown | hidden
    }
    settings = (
        "dpi font_points line_weight greyscale transparent caption strip animation fps seconds"
    )
    return OrientationSection.changed(document, **overlays).with_figure(
        size=Size.named(arguments.size) if arguments.size else document.figure.size,
        hidden=(document.figure.hidden - shown | hidden) - _OVERLAYS.keys(),
        **_given(arguments, *settings.split()),
    )
