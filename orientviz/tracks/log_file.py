"""An opened log, which builds its tracks and recordings when they are asked for."""

import math
import weakref
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from functools import partial
from pathlib import Path

from orientviz.errors import OrientvizError, quoted
from orientviz.frames.axes import Axes
from orientviz.tracks.findings.gyro_check import GyroCheck, check_gyro
from orientviz.tracks.inertial import builders
from orientviz.tracks.readers import guarded, open_source
from orientviz.tracks.recording.clocked import Channel, Recording
from orientviz.tracks.recording.contents import Contents
from orientviz.tracks.source import Inertial, NeedsOptions, Options, Progress, first_few, unwatched
from orientviz.tracks.timeline import Timeline
from orientviz.tracks.track import NoSamples, Track


def _ignoring_progress(build: Callable[[str], Track], name: str, _progress: Progress) -> Track:
    return build(name)


class LogFile:
    """Builds each track once."""

    def __init__(self, path: Path, options: Options, progress: Progress = unwatched) -> None:
        self.path, self._axes = path, options.axes and Axes.named(options.axes).name
        self._options = replace(options, track=None)
        self._tracks: dict[str, Track] = {}
        self._inertial: Inertial | None = None
        self._recordings: dict[Callable[[], Contents], Recording] = {}
        with self._naming_the_file():
            self.source = open_source(path, options, progress)
            # An archive's loaders refer back to it, which would keep its unpacked files on disk.
            weakref.finalize(self, self.source.loaders.clear)
            self.only_inertial = not self.names and self.source.inertial is not None
            if (self.only_inertial or self.source.preview) and (raw := self.inertial(progress)):
                self._add_tracks_of(raw)
            for label, other in self.source.other_inertials.items():
                self._add_tracks_of(other.usable(), f" {label}")

    def _add_tracks_of(self, raw: Inertial, suffix: str = "") -> None:
        for name, build in builders(raw).items():
            self.source.loaders.setdefault(
                name + suffix, partial(_ignoring_progress, build, name + suffix)
            )

    @property
    def names(self) -> tuple[str, ...]:
        return tuple(self.source.loaders)

    @property
    def recordings(self) -> int:
        return len(set(map(self._contents_of, self.names)))

    def _contents_of(self, name: str) -> Callable[[], Contents]:
        return self.source.contents_by_track.get(name, self.source.contents)

    def is_for(self, path: Path, options: Options) -> bool:
        return (path, replace(options, track=None)) == (self.path, self._options)

    def track(self, name: str | None = None, progress: Progress = unwatched) -> Track:
        with self._naming_the_file():
            if name is not None:
                return self._built(self._full_name(name), progress)
            empty = []
            for each in self.names:
                try:
                    track = self._built(each, progress)
                except NoSamples as error:
                    empty.append(str(error))
                else:
                    if empty and empty[0] not in track.notes:
                        self._tracks[each] = replace(track, notes=(*empty, *track.notes))
                    return self._tracks[each]
            raise self._nothing_found(empty)

    def _nothing_found(self, empty: list[str]) -> OrientvizError:
        if empty:
            return OrientvizError("; ".join([*empty, *self.source.notes]))
        notes = self.source.notes
        cause = "no attitude was found" + f": {'; '.join(notes)}" * bool(notes)
        holds = f"It holds {first_few(self.source.holds, 25) or 'nothing readable'}"
        if self.source.preview:
            how = "To read some of them, give --columns (none for a missing angle) and --from"
            return NeedsOptions(f"{cause}. {holds}. {how}", cause)
        return OrientvizError(f"{cause}. {holds}")

    def recording(self, track: Track) -> Recording:
        """The one that `track` is part of. Only archives and blackbox logs have several."""
        contents = self._contents_of(track.name)
        if contents not in self._recordings:
            default = track
            for name in self.names:
                if self._contents_of(name) == contents:
                    with suppress(OrientvizError):
                        default = self._built(name, unwatched)
                        break
            with self._naming_the_file(), guarded():
                self._recordings[contents] = Recording(contents(), default)
        return self._recordings[contents]

    def channel(self, track: Track, name: str) -> Channel:
        recording = self.recording(track)
        name = recording.full_name(name)
        with self._naming_the_file(), guarded():
            return recording.channel(name)

    def inertial(self, progress: Progress = unwatched) -> Inertial | None:
        if self._inertial is None and self.source.inertial:
            raw = self.source.inertial(progress)
            self._inertial = replace(raw, axes=self._axes or raw.axes).usable()
        return self._inertial

    @property
    def inertial_if_read(self) -> Inertial | None:
        return self._inertial

    def rides_with_imu(self, track: Track) -> bool:
        return self.only_inertial or track.name == self.names[0]

    def gyro_check(
        self, timeline: Timeline, progress: Progress = unwatched, until: float = math.inf
    ) -> GyroCheck | None:
        """Of the main attitude only: a setpoint or another body need not follow the gyroscope."""
        if self.only_inertial or not self.rides_with_imu(timeline.track):
            return None
        inertial = self.inertial(progress)
        turned_back = timeline.track.name in self.source.turned_back
        return (
            check_gyro(timeline, inertial, turned_back=turned_back, until=until)
            if inertial
            else None
        )

    def _full_name(self, name: str) -> str:
        for spelling in (name, name.removesuffix("/0"), f"/{name}"):
            if spelling in self.names:
                return spelling
        # A table that holds several bodies has a track for each: "q left", "q right".
        for each in self.source.found:
            if each.startswith(f"{name} ") or each.endswith(f" {name}"):
                return each
        raise OrientvizError(
            f"it has no track {quoted(name)}; it has {first_few(self.names, 40) or 'none'}"
        )

    def _built(self, name: str, progress: Progress) -> Track:
        if name not in self._tracks:
            track = self.source.loaders[name](progress)
            notes = (*track.notes, *self.source.notes)
            if self._axes:
                notes = tuple(note for note in notes if not note.startswith("axes "))
            self._tracks[name] = replace(track, notes=notes, axes=self._axes or track.axes)
        return self._tracks[name]

    @contextmanager
    def _naming_the_file(self) -> Iterator[None]:
        try:
            yield
        except NeedsOptions as error:
            error.args = (f"cannot read {self.path}: {error}",)
            error.path, error.preview = self.path, error.preview or self.source.preview
            raise
        except (OrientvizError, OSError) as error:
            cause = error.strerror if isinstance(error, OSError) and error.strerror else error
            raise OrientvizError(f"cannot read {self.path}: {cause}") from None
        except MemoryError:
            raise OrientvizError(f"cannot read {self.path}: there is not enough memory") from None
