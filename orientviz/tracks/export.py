"""A track as CSV."""

from collections.abc import Iterable, Iterator
from pathlib import Path

import numpy as np

from orientviz.errors import OrientvizError
from orientviz.files import replacing
from orientviz.notation.forms import Form
from orientviz.tracks.source import Progress, unwatched
from orientviz.tracks.track import Track

_CHUNK = 1 << 18


def csv_header(form: Form, axes: str) -> str:
    """Only our own words, so no name from a file can reach a spreadsheet."""
    labels = [
        f"{label}{form.labels[:at].count(label) + 1}" if form.labels.count(label) > 1 else label
        for at, label in enumerate(form.labels)
    ]
    return ",".join(["time", *(f"{label} in {axes} ({form.name})" for label in labels)]) + "\n"


def csv_blocks(
    track: Track,
    form: Form,
    first: int = 0,
    stop: int | None = None,
    progress: Progress = unwatched,
) -> Iterator[bytes]:
    import pyarrow as pa
    from pyarrow import csv

    yield csv_header(form, track.axes).encode()
    stop = len(track) if stop is None else stop
    for start in range(first, stop, _CHUNK):
        progress((start - first) / (stop - first))
        span = slice(start, min(start + _CHUNK, stop))
        columns = np.vstack([track.time[span], form.write(track.rotation[span]).T])
        arrays = [
            pa.Array.from_buffers(pa.float64(), len(each), [None, pa.py_buffer(each)])
            for each in np.ascontiguousarray(columns)
        ]
        sink = pa.BufferOutputStream()
        csv.write_csv(
            pa.table(arrays, list(map(str, range(len(arrays))))),
            sink,
            csv.WriteOptions(include_header=False),
        )
        yield sink.getvalue().to_pybytes()


def write_csv(path: Path, log: Path, blocks: Iterable[bytes]) -> None:
    if path.exists() and log.exists() and path.samefile(log):
        raise OrientvizError(f"{path} is the log itself, which would be lost")
    with replacing(path) as scratch, scratch.open("wb") as file:
        file.writelines(blocks)
