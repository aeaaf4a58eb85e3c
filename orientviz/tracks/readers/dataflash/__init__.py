"""DataFlash logs, binary or text: ArduPilot's, and those of PX4's sdlog2, which share the framing.

`binary` and `text` find the records; `ardupilot` and `sdlog2` know what they mean.
"""

from pathlib import Path

import numpy as np

from orientviz.tracks.readers.dataflash import ardupilot, binary, sdlog2, text
from orientviz.tracks.source import Progress, Source, first_few


@np.errstate(all="ignore")
def read(path: Path, progress: Progress) -> Source:
    with path.open("rb") as file:
        is_binary = b"\xa3\x95\x80" in file.read(4096)
    records = (
        binary.read_records(np.fromfile(path, np.uint8), progress)
        if is_binary
        else text.read_records(path, progress)
    )
    writer, add = (
        ("PX4 sdlog2", sdlog2.add) if sdlog2.wrote(records) else ("ArduPilot", ardupilot.add)
    )
    source = Source(
        f"{writer} {'binary' if is_binary else 'text'} log",
        notes=records.notes,
        holds=sorted(records.kinds),
    )
    if lost := [n for n, kind in records.kinds.items() if n != "FMT" and not kind.format.columns]:
        source.notes.append(f"messages left out, as their format is damaged: {first_few(lost)}")
    if records.redefined:
        names = first_few(sorted(records.redefined))
        source.notes.append(f"only the commonest of several layouts was read for {names}")
    add(source, records)
    return source
