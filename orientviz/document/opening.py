"""Opening any file that orientviz knows: a scene, a log or a mesh."""

from dataclasses import replace
from pathlib import Path

from orientviz.document import own_mesh
from orientviz.document.log_view import LogView, TrackRef
from orientviz.document.logs import at_position, loaded, showing_log
from orientviz.document.state import Document
from orientviz.tracks.source import Options, Progress, unwatched

_SCENE_SUFFIXES = (".orientviz", ".svg", ".png", ".pdf", ".json", ".toml")


def kind_of(path: Path) -> str:
    """One of "scene", "mesh" and "log"."""
    suffix = path.suffix.lower()
    return (
        "scene" if suffix in _SCENE_SUFFIXES else "mesh" if suffix in own_mesh.SUFFIXES else "log"
    )


def with_log(
    document: Document, path: Path, options: Options, progress: Progress = unwatched
) -> Document:
    """Keeps the choice of plots, and what has been read of this file."""
    ref = TrackRef(str(path.absolute()), options)
    old = document.log
    same = old is not None and old.main.path == ref.path
    view = (
        replace(
            old,
            main=ref,
            second=old.second if same else None,
            compared=old.compared if same else None,
        )
        if old
        else LogView(ref)
    )
    return showing_log(document, loaded(view, progress))


def with_its_log(document: Document, progress: Progress = unwatched) -> Document:
    """A scene just opened, with the log that it names read again."""
    assert document.log
    document = replace(document, log=loaded(document.log, progress))
    return (
        at_position(document, document.moment.position) if document.view.mode == "log" else document
    )


def with_mesh(document: Document, path: Path) -> Document:
    return replace(document, vehicle="own", own_mesh=own_mesh.read_mesh(path))
