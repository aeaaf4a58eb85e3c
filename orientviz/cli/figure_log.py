"""The options of `figure` that draw a log."""

import argparse

from orientviz.document.modes.log.edits import with_view
from orientviz.document.modes.log.path.route import has_path
from orientviz.document.modes.log.plots.keys import is_available
from orientviz.document.modes.log.state import CHANNEL, PATH_CAMERAS, PLOTS, log_data, log_in
from orientviz.document.state import Document
from orientviz.errors import OrientvizError
from orientviz.tracks.loaded import LoadedLog


def add_log_figure_options(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("a log").add_argument
    add("--plots", metavar="A,B", help=f"in place of the view: {', '.join(PLOTS)}, or channels")
    add("--span", metavar="START,END", help="the seconds to plot or play")
    add("--path", choices=PATH_CAMERAS, help="draw the vehicle along its path, from this camera")


def with_log_options(document: Document, arguments: argparse.Namespace) -> Document:
    if (arguments.plots or arguments.span or arguments.path) and log_in(document) is None:
        raise OrientvizError("--plots, --span and --path need a log")
    if arguments.plots and arguments.path:
        raise OrientvizError("--plots takes the place of the view, so --path cannot go with it")
    data = log_data(document)
    if data and arguments.plots:
        keys = tuple(_plot_key(data, name.strip()) for name in arguments.plots.split(","))
        document = with_view(document, plots=keys).with_figure(plots=True)
    if data and arguments.path:
        if not has_path(data.timeline):
            raise OrientvizError("--path needs a track with a level position, and this has none")
        if arguments.path != "overview" and (arguments.view or arguments.animation == "orbit"):
            raise OrientvizError(f"--path {arguments.path} sets the camera: use --path overview")
        document = with_view(document, path=arguments.path).with_figure(plots=False)
    if arguments.span:
        try:
            start, end = map(float, arguments.span.split(","))
        except ValueError:
            start = end = 0.0
        if not 0 <= start < end < 1e12:
            raise OrientvizError("--span takes two times in seconds, such as 10,25.5")
        document = document.viewed(span=(start, end))
    return document


def _plot_key(data: LoadedLog, name: str) -> str:
    if name in PLOTS:
        if not is_available(data, name):
            lacking = (
                "a second track (--other-track or --other-file)"
                if name == "error"
                else f"a log that has its {name}"
            )
            raise OrientvizError(f"--plots {name} needs {lacking}")
        return name
    try:
        return CHANNEL + data.flight.recording.full_name(name)
    except OrientvizError as error:
        raise OrientvizError(f"--plots takes {', '.join(PLOTS)} or a channel; {error}") from None
