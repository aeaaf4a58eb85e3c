"""A track, or channels, as CSV."""

from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from orientviz.errors import OrientvizError, blanked
from orientviz.files import replacing
from orientviz.notation.forms import Form
from orientviz.rotation.arrays import Floats
from orientviz.tracks.log_file import LogFile
from orientviz.tracks.recording.clocked import Channel, without_unit
from orientviz.tracks.source import Progress, unwatched
from orientviz.tracks.timeline import Timeline
from orientviz.tracks.track import Stamps, Track

# What the time column counts from: the track's first sample, the log's, or the file's own zero.
CLOCKS = ("track", "log", "file")
_CHUNK = 1 << 18
_SECOND = 10**9


def csv_header(form: Form, axes: str, channels: Sequence[Channel] = ()) -> str:
    labels = [
        f"{label}{form.labels[:at].count(label) + 1}" if form.labels.count(label) > 1 else label
        for at, label in enumerate(form.labels)
    ]
    return _header([f"{label} in {axes} ({form.name})" for label in labels], channels)


def _header(own: list[str], channels: Sequence[Channel]) -> str:
    titles = (f"{without_unit(c.name)} ({c.unit})" if c.unit else c.name for c in channels)
    return ",".join(["time", *own, *map(_as_text_cell, titles)]) + "\n"


def _as_text_cell(text: str) -> str:
    """A spreadsheet would run a name from a file that starts like a formula."""
    text = blanked(text).strip()
    text = "'" * text.startswith(tuple("=+-@")) + text
    return '"{}"'.format(text.replace('"', '""')) if set(text) & set(',;"') else text


def csv_blocks(
    track: Track,
    form: Form,
    first: int = 0,
    stop: int | None = None,
    progress: Progress = unwatched,
    *,
    clock: str = "track",
    start: float = 0.0,
    channels: Sequence[Channel] = (),
) -> Iterator[bytes]:
    """A row for each sample, with the last value that each channel logged up to then.

    `start` is the track's, on the log's clock.
    """
    _check_clock(track, clock)
    yield csv_header(form, track.axes, channels).encode()
    stop = len(track) if stop is None else stop
    timeline = Timeline(track) if channels else None
    held = [_in_order(timeline, each, start) for each in channels if timeline]
    for at in range(first, stop, _CHUNK):
        progress((at - first) / (stop - first))
        span = slice(at, min(at + _CHUNK, stop))
        columns = list(form.write(track.rotation[span]).T)
        if timeline:
            now = _nanoseconds(timeline.clock[span])
            columns += [np.append(np.nan, v)[t.searchsorted(now, "right")] for t, v in held]
        yield _rows(_times(track, track.time[span], clock, start), columns)


def channel_blocks(
    file: LogFile,
    track: Track,
    names: Sequence[str],
    first_s: float = -np.inf,
    last_s: float = np.inf,
    clock: str = "track",
) -> Iterator[bytes]:
    """Every sample of each, in a row for each time. The bounds count from the track's first."""
    _check_clock(track, clock)
    channels = [file.channel(track, name) for name in names]
    start, timeline = file.recording(track).start_of(track) or 0.0, Timeline(track)
    yield _header([], channels).encode()
    placed = [_in_order(timeline, each, start) for each in channels]
    times, rows = _merged([each for each, _ in placed])
    first = int(np.count_nonzero(times < first_s * _SECOND))
    stop = int(np.count_nonzero(times <= last_s * _SECOND))
    for at in range(first, stop, _CHUNK):
        end, columns = min(at + _CHUNK, stop), []
        for own, (_, values) in zip(rows, placed, strict=True):
            inside = slice(*own.searchsorted([at, end]))
            columns.append(np.full(end - at, np.nan))
            columns[-1][own[inside] - at] = values[inside]
        seconds = timeline.as_logged(times[at:end] / _SECOND)
        yield _rows(_times(track, seconds, clock, start), columns)


def _check_clock(track: Track, clock: str) -> None:
    if clock != "track" and track.stamps_ns is None:
        raise OrientvizError("this track has no time, so it has no stamps to keep")


def _nanoseconds(seconds: Floats) -> Stamps:
    return np.rint(np.clip(seconds, -4e9, 4e9) * _SECOND).astype(np.int64)


def _in_order(timeline: Timeline, channel: Channel, start: float) -> tuple[Stamps, Floats]:
    """In whole nanoseconds, so that samples with one stamp meet whatever the rounding."""
    times = _nanoseconds(timeline.placed(channel.time - start))
    order = np.argsort(times, kind="stable")
    return times[order], channel.values[order]


def _merged(clocks: list[Stamps]) -> tuple[Stamps, list[np.ndarray]]:
    """The time of each row, and each sample's row. A time that one repeats gets more rows."""
    distinct = np.unique(np.concatenate(clocks))
    places = [distinct.searchsorted(each) for each in clocks]
    counts = np.max([np.bincount(each, minlength=len(distinct)) for each in places], axis=0)
    starts = np.cumsum(counts) - counts
    rows = [starts[each] + np.arange(len(each)) - each.searchsorted(each) for each in places]
    return np.repeat(distinct, counts), rows


def _times(track: Track, seconds: Floats, clock: str, start: float) -> Any:
    import pyarrow as pa

    if clock == "track":
        return _array(seconds, pa.float64())
    from pyarrow import compute

    # As text, since a float cannot hold a date to the nanosecond.
    assert track.stamps_ns is not None
    stamps = _nanoseconds(seconds) + (
        track.stamps_ns[0] if clock == "file" else round(start * _SECOND)
    )
    whole, part = (
        _array(each, pa.int64()).cast(pa.string()) for each in divmod(abs(stamps), _SECOND)
    )
    text = compute.binary_join_element_wise(whole, compute.utf8_lpad(part, 9, "0"), ".")
    return compute.if_else(stamps < 0, compute.binary_join_element_wise("-", text, ""), text)


def _array(values: np.ndarray, kind: Any) -> Any:
    """NaN becomes an empty cell. `pyarrow.array` would load pandas, if it is there."""
    import pyarrow as pa

    known = np.packbits(~np.isnan(values), bitorder="little")
    buffers = [pa.py_buffer(known), pa.py_buffer(np.ascontiguousarray(values))]
    return pa.Array.from_buffers(kind, len(values), buffers)


def _rows(times: Any, columns: list[Floats]) -> bytes:
    import pyarrow as pa
    from pyarrow import csv

    arrays, sink = (
        [times, *(_array(each, pa.float64()) for each in columns)],
        pa.BufferOutputStream(),
    )
    options = csv.WriteOptions(include_header=False, quoting_style="none")
    csv.write_csv(pa.table(arrays, list(map(str, range(len(arrays))))), sink, options)
    return bytes(sink.getvalue().to_pybytes())


def number_rows(columns: list[Floats]) -> bytes:
    import pyarrow as pa

    return _rows(_array(columns[0], pa.float64()), columns[1:])


def check_is_no_log(path: Path, logs: Iterable[Path]) -> None:
    if path.exists() and any(log.exists() and path.samefile(log) for log in logs):
        raise OrientvizError(f"{path} is the log itself, which would be lost")


def write_csv(path: Path, logs: Iterable[Path], blocks: Iterable[bytes]) -> None:
    check_is_no_log(path, logs)
    with replacing(path) as scratch, scratch.open("wb") as file:
        file.writelines(blocks)
