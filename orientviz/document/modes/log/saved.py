"""The open log to and from its part of a scene file."""

import os
from dataclasses import asdict
from pathlib import Path
from typing import Annotated, Any, Literal

import msgspec
from msgspec import Meta, field

from orientviz.document.files.schema import (
    SceneFile,
    Seconds,
    Section,
)
from orientviz.document.labelling import printable
from orientviz.document.modes.log.moment import SavedMoment, read_moment, written_moment
from orientviz.document.modes.log.state import (
    MOST_PLOTS,
    LogSection,
    LogView,
    TrackRef,
    log_in,
    moment_in,
)
from orientviz.document.state import Document
from orientviz.errors import OrientvizError
from orientviz.tracks.source import Options


class SavedTrackRef(Section):
    file: str
    track: str | None = None
    columns: tuple[str, ...] | None = None
    form: str | None = None
    time: str | None = None
    time_unit: str | None = None
    axes: str | None = None


class SavedLog(Section):
    main: SavedTrackRef
    second: SavedTrackRef | None = None
    plots: Annotated[tuple[str, ...], Meta(max_length=MOST_PLOTS)] = ("euler", "rates")
    unwrapped: bool = False
    trail: bool = True
    arrows: bool = False
    path: Literal["overview", "chase", "onboard", "top"] | None = None
    compared: Literal["before", "after"] | None = None
    align: Literal["none", "world", "full"] = "full"
    compared_span_s: tuple[Seconds, Seconds] | None = None
    span_s: tuple[Seconds, Seconds] | None = None
    moment: SavedMoment = field(default_factory=SavedMoment)


class Keys(SceneFile):
    log: SavedLog | None = None


def write(document: Document, folder: Path | None) -> dict[str, Any]:
    """Paths are relative to `folder`. With none, as in a figure, only the file's name is given."""
    log, moment = log_in(document), moment_in(document)
    if log is None:
        return {}

    def reference(ref: TrackRef) -> dict[str, Any]:
        try:
            file = (
                Path(os.path.relpath(ref.path, folder)).as_posix()
                if folder
                else Path(ref.path).name
            )
        except ValueError:  # on another drive
            file = ref.path
        return {"file": file, **asdict(ref.options)}

    content = {
        "main": reference(log.main),
        "second": log.second and reference(log.second),
        "plots": log.plots,
        "unwrapped": log.unwrapped,
        "trail": log.trail,
        "arrows": log.arrows,
        "path": log.path,
        "compared": log.compared,
        "align": log.align,
        "compared_span_s": log.compared_span,
        "span_s": document.view.span,
        "moment": written_moment(moment),
    }
    return {"log": content}


def read(document: Document, scene: Keys, folder: Path) -> Document:
    if (log := scene.log) is None:
        return document

    def reference(ref: SavedTrackRef) -> TrackRef:
        options = msgspec.structs.asdict(ref)
        if printable(file := options.pop("file")) != file:
            raise OrientvizError("the log's file name holds a control character")
        return TrackRef(os.path.normpath(folder.absolute() / file), Options(**options))

    for key, span in (("span_s", log.span_s), ("compared_span_s", log.compared_span_s)):
        if span and not span[0] < span[1]:
            raise OrientvizError(f"log.{key} must start before it ends")
    second = reference(log.second) if log.second else None
    shown = log.plots, log.unwrapped, log.trail, log.arrows, log.path
    compared = log.compared, log.align, log.compared_span_s
    section = LogSection(
        LogView(reference(log.main), second, *shown, *compared), moment=read_moment(log.moment)
    )
    return document.with_section(section).viewed(span=log.span_s)
