"""One source from several: the members of an archive, or the tables of one file."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from enum import IntEnum
from functools import partial

from orientviz.errors import OrientvizError
from orientviz.frames.axes import Axes
from orientviz.tracks.inertial import builders
from orientviz.tracks.readers import has_table_options
from orientviz.tracks.readers.containers.contents import Neighbour, Span, span_of, within_the_whole
from orientviz.tracks.recording.contents import Contents
from orientviz.tracks.source import NeedsOptions, Options, Progress, Source, first_few
from orientviz.tracks.track import NoSamples, Track

MAX_PARTS = 200
_FEWEST_SAMPLES = 3  # fewer is a calibration or a starting pose
_MOST_TOLD = 5
_ASIDE = re.compile(r"(?i)set_?point|target|desired|command|goal|uncalib|calibration|gimbal|meta/")
_LIKELIEST = (r"(?i)vehicle_attitude", r"(?i)quat", r"(?i)attitude|orientation|pose|\batt\b")

Loader = Callable[[Progress], Track]


@dataclass(frozen=True)
class Part:
    name: str
    size: int
    open: Callable[[Options], Source]


class _Holds(IntEnum):
    """Best first."""

    ATTITUDE = 0
    QUESTION = 1
    RAW_READINGS = 2
    ONE_POSE = 3
    NOTHING = 4


@dataclass
class _Opened:
    part: Part
    holds: _Holds = _Holds.NOTHING
    source: Source | None = None
    loaders: dict[str, Loader] = field(default_factory=dict)
    derived: dict[str, Loader] = field(default_factory=dict)  # those of them from raw readings
    error: OrientvizError | None = None
    span: Span | None = None  # of its first track

    @property
    def rank(self) -> tuple[object, ...]:
        """A setpoint that reads does not go before an attitude that needs a question."""
        name = self.part.name
        aside = bool(_ASIDE.search(name))
        likely = [not re.search(pattern, name) for pattern in _LIKELIEST]
        derived = self.holds is _Holds.RAW_READINGS and "gyroscope" not in self.loaders
        tier = max(self.holds, _Holds.QUESTION)
        return tier, derived, aside, all(likely), self.holds, likely, -self.part.size


def joined(
    format: str,
    parts: Sequence[Part],
    options: Options,
    progress: Progress,
    *,
    one_file: bool = False,
) -> Source:
    """The one part that holds an attitude as it is, or every part's tracks under its name."""
    if len(parts) > MAX_PARTS:
        raise OrientvizError(f"it holds {len(parts):,} logs or tables; the limit is {MAX_PARTS}")
    if len(parts) == 1:
        return parts[0].open(options)
    # Which part the options are meant for shows only from how the parts read without them.
    opened = sorted(
        (_opened(part, Options(axes=options.axes), progress) for part in parts),
        key=lambda each: each.rank,
    )
    if has_table_options(options):
        opened = _with_options(opened, options, progress)
    useful = [each for each in opened if each.loaders]
    notes = _about_the_rest(opened)
    if not useful:
        return _without_attitude(format, opened)
    first, neighbours = useful[0], _neighbours(opened, one_file=one_file)
    by_name = first.holds is _Holds.QUESTION or _is_of(options.track, first.part)
    if len(useful) == 1 and first.source and not by_name:
        first.source.notes += [f"{first_few([first.part.name])} was opened", *notes]
        _hand_over(first.source, first, {name: name for name in first.loaders}, neighbours)
        first.source.contents = first.source.contents_by_track[next(iter(first.loaders))]
        return first.source
    source = Source(format, notes=notes, holds=[each.part.name for each in opened])
    source.asks = first.holds is _Holds.QUESTION
    if first.source and first.source.loaders:
        source.inertial = first.source.inertial
    for derived in (False, True):
        for each in useful:
            others = first_few(other.part.name for other in useful if other is not each)
            _offer(source, each, options, others, derived=derived)
    for each in useful:
        _hand_over(source, each, _outer_names(each, options), neighbours)
    if first.holds is _Holds.RAW_READINGS:  # which go before a single pose
        source.rank(lambda name: not _is_of(name, first.part))
    return source


def _outer_names(each: _Opened, options: Options) -> dict[str, str]:
    names = {inner: f"{each.part.name}: {inner}" for inner in each.loaders}
    if _names_only_the_part(options, each):
        names[next(iter(names))] = str(options.track)
    return names


def _neighbours(opened: list[_Opened], *, one_file: bool) -> list[Neighbour]:
    """Two attitudes in one file may be two trials, each timed from its own start."""
    return [
        Neighbour(each.part.name, own.contents, one_file and each.holds >= _Holds.RAW_READINGS)
        for each in opened
        if (own := each.source) and own.preview and not own.contents_by_track
    ]


def _hand_over(
    source: Source, each: _Opened, names: dict[str, str], neighbours: list[Neighbour]
) -> None:
    """Tracks that shared a recording in the part share one in the whole."""
    if each.source is None:
        return
    others = [other for other in neighbours if other.name != each.part.name]
    wrapped: dict[Callable[[], Contents], Callable[[], Contents]] = {}
    for inner, name in names.items():
        read = each.source.contents_by_track.get(inner, each.source.contents)
        whole = partial(within_the_whole, read, names, each.span, others)
        source.contents_by_track[name] = wrapped.setdefault(read, whole)


def _offer(source: Source, each: _Opened, options: Options, others: str, *, derived: bool) -> None:
    for inner, name in _outer_names(each, options).items():
        if derived == (inner in each.derived):
            source.loaders[name] = partial(_load, source, name, each, inner, others)
            if each.source and inner in each.source.turned_back:
                source.turned_back.add(name)


def _opened(part: Part, options: Options, progress: Progress) -> _Opened:
    result = _Opened(part)
    try:
        source = result.source = part.open(replace(options, track=None))
        result.derived = _from_raw_readings(source, options, progress)
        result.loaders = source.loaders | result.derived
        if result.loaders:
            name, track = _first_track(result.loaders, progress)
            result.span = span_of(track.stamps_ns)
            logged = _Holds.ATTITUDE if len(track) >= _FEWEST_SAMPLES else _Holds.ONE_POSE
            result.holds = _Holds.RAW_READINGS if name in result.derived else logged
    except NeedsOptions as error:
        result.holds, result.error = _Holds.QUESTION, error
        result.loaders = result.loaders or {"columns": partial(_raise, error)}
    except OrientvizError as error:
        result.error, result.loaders = error, {}
    return result


def _from_raw_readings(source: Source, options: Options, progress: Progress) -> dict[str, Loader]:
    """The tracks that this part would gain if it were opened alone."""
    readings = {f" {label}": raw for label, raw in source.other_inertials.items()}
    if source.inertial and (source.preview or not source.loaders):
        readings = {"": source.inertial(progress), **readings}
    axes = options.axes and Axes.named(options.axes).name
    return {
        name + suffix: partial(_derived, build, name)
        for suffix, raw in readings.items()
        for name, build in builders(replace(raw, axes=axes or raw.axes).usable()).items()
        if name + suffix not in source.loaders
    }


def _first_track(loaders: dict[str, Loader], progress: Progress) -> tuple[str, Track]:
    empty = []
    for name, load in loaders.items():
        try:
            track = load(progress)
        except NoSamples as error:
            empty.append(error)
        else:
            loaders[name] = partial(_kept, track)
            return name, track
    raise empty[0]


def _kept(track: Track, _progress: Progress) -> Track:
    return track


def _derived(build: Callable[[str], Track], name: str, _progress: Progress) -> Track:
    return build(name)


def _raise(error: OrientvizError, _progress: Progress) -> Track:
    raise error


def _is_of(track: str | None, part: Part) -> bool:
    return f"{track}: ".startswith(f"{part.name}: ")


def _names_only_the_part(options: Options, each: _Opened) -> bool:
    """Chosen columns may give the track another name than it had when they were asked for."""
    inner = (options.track or "").removeprefix(f"{each.part.name}: ")
    stale = bool(options.columns) and inner not in each.loaders
    return _is_of(options.track, each.part) and (options.track == each.part.name or stale)


def _with_options(opened: list[_Opened], options: Options, progress: Progress) -> list[_Opened]:
    """They are for the part that the track names, or else for the best part that they fit."""
    named = [each for each in opened if _is_of(options.track, each.part)]
    errors = []
    for each in named or opened:
        again = _opened(each.part, options, progress)
        if again.loaders:
            return [again, *(other for other in opened if other is not each)]
        errors.append(f"{first_few([each.part.name])}: {again.error or 'no attitude was found'}")
    raise OrientvizError("; ".join(errors[:2]))


def _about_the_rest(opened: list[_Opened]) -> list[str]:
    notes = [
        f"{first_few([each.part.name])} may hold an attitude, but needs options ({each.error})"
        if isinstance(each.error, NeedsOptions)
        else f"{first_few([each.part.name])} was not read ({each.error})"
        for each in opened[1:]
        if each.error and not isinstance(each.error, NoSamples)
    ]
    if notes[_MOST_TOLD:]:
        notes[_MOST_TOLD:] = [f"{len(notes) - _MOST_TOLD} more were not read, or need options"]
    rest = [
        each.part.name
        for each in opened
        if not each.loaders and (not each.error or isinstance(each.error, NoSamples))
    ]
    return notes + [f"no attitude was found in {first_few(rest)}"] * bool(rest)


def _without_attitude(format: str, opened: list[_Opened]) -> Source:
    if all(each.source and not each.error for each in opened):
        holds = [
            f"{each.part.name}: {name}"
            for each in opened
            for name in (each.source.holds[:4] if each.source else ())
        ]
        notes = [
            f"{first_few([each.part.name])}: {note}"
            for each in opened
            for note in (each.source.notes if each.source else ())
        ]
        return Source(format, notes=notes[:_MOST_TOLD], holds=holds)
    causes = [f"{first_few([each.part.name])}: {each.error}" for each in opened if each.error]
    names = first_few(each.part.name for each in opened)
    raise OrientvizError(f"no attitude was found in {names} ({'; '.join(causes[:_MOST_TOLD])})")


def _load(
    whole: Source, name: str, each: _Opened, inner: str, others: str, progress: Progress
) -> Track:
    part, own = first_few([each.part.name]), each.source or Source("")
    whole.preview = own.preview  # a question, or a change of reading, is about this part
    try:
        track = each.loaders[inner](progress)
    except NeedsOptions as error:
        whole.preview = error.preview or own.preview
        rest = f". With --track, {others} can be opened instead" * bool(others)
        guess, *choices = (replace(one, track=name) for one in (error.guess, *error.choices))
        message = f"{part}: {error}{rest}"
        raise NeedsOptions(message, error.doubt, guess, whole.preview, tuple(choices)) from None
    whole.found[name] = replace(own.found.get(inner, Options()), track=name)
    about = f"{part} was opened" + f"; there are also tracks from {others}" * bool(others)
    return replace(track, name=name, notes=(*track.notes, *own.notes, about))
