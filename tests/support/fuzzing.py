"""Reads seeded, damaged copies of a sample of every format, under caps on time and memory.

In `tests`, `python -m support.fuzzing TRIES [FIRST_SEED] [NAME]` prints each try before making it,
so the last line names the one that hung or failed. It needs a Unix, for the memory in use.
"""

import faulthandler
import resource
import sys
import tempfile
import time
import warnings
import zlib
from collections import Counter
from contextlib import suppress
from pathlib import Path

import numpy as np

from orientviz import OrientvizError
from orientviz.tracks.findings.review import review
from orientviz.tracks.flight import Flight
from orientviz.tracks.log_file import LogFile
from orientviz.tracks.source import Options
from orientviz.tracks.timeline import Timeline
from support.made import autopilots as made_autopilots
from support.made import bags as made_bags
from support.made import blackbox as made_blackbox
from support.made import containers as made_containers
from support.made import nmea as made_nmea
from support.made import space as made_space
from support.made import tables as made_tables

SECONDS, MEGABYTES = 30, 1500
_MAKERS = (
    made_autopilots,
    made_bags,
    made_blackbox,
    made_containers,
    made_nmea,
    made_space,
    made_tables,
)
SAMPLES = {name: make for module in _MAKERS for name, make in module.SAMPLES.items()}
_SCRAPS = (
    b"\xff" * 8, b"\xff\xff\xff\x7f", b"\0" * 64, b"9" * 40, b"1e999", b"1e300", b"nan", b"-", b'"',
    b"\n", b",", b"[" * 40, b"<a>", b"\xe2\x88",
)  # fmt: skip


def damaged(content, rng):
    data = bytearray(content)
    for _ in range(rng.integers(1, 6)):
        # Half of the damage goes to the start, where formats keep their definitions.
        at = int(rng.integers(min(len(data), 600) if rng.random() < 0.5 else len(data)))
        length, scrap = int(rng.integers(1, 300)), _SCRAPS[rng.integers(len(_SCRAPS))]
        match rng.integers(7):
            case 0:
                data[at] ^= 1 << int(rng.integers(8))
            case 1:
                data[at : at + 4] = rng.bytes(4)
            case 2:
                data[at : at + len(scrap)] = scrap
            case 3:
                data[at:at] = scrap
            case 4:
                data[at:at] = data[at : at + length] * int(rng.integers(1, 20))
            case 5:
                del data[at + 1 : at + length]
            case _:
                del data[int(rng.integers(1, len(data) + 1)) :]
    return bytes(data)


def outcome(path):
    """Everything that the window would do with the file. Only our own error may come out."""
    try:
        file = LogFile(path, Options())
        flight = Flight(file, Timeline(file.track()))
        review(flight)
        for name in list(flight.recording.contents.channels)[:50]:
            flight.trace(name)
    except OrientvizError:
        return "refused"
    for name in file.names[:6]:
        with suppress(OrientvizError):
            assert np.isfinite(file.track(name).rotation.as_quaternion(order="wxyz")).all()
    return "read"


def megabytes():
    unit = 1e6 if sys.platform == "darwin" else 1e3
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / unit


def fuzz(tries, first_seed=0, only=""):
    warnings.simplefilter("error")
    counts, slowest = Counter(), 0.0
    for name in (name for name in SAMPLES if only in name):
        with tempfile.TemporaryDirectory() as folder:
            path = SAMPLES[name](Path(folder))
            assert outcome(path) == "read", f"{name} is not read when whole"
            files = {
                each: each.read_bytes()
                for each in sorted(Path(folder).rglob("*"))
                if each.is_file()
            }
            for seed in range(first_seed, first_seed + tries):
                print(f"{name}, seed {seed}", flush=True)
                rng = np.random.default_rng([zlib.crc32(name.encode()), seed])
                victim = list(files)[rng.integers(len(files))]
                victim.write_bytes(damaged(files[victim] or b" ", rng))
                faulthandler.dump_traceback_later(SECONDS, exit=True, file=sys.__stderr__)
                start = time.perf_counter()
                counts[outcome(path)] += 1
                slowest = max(slowest, time.perf_counter() - start)
                faulthandler.cancel_dump_traceback_later()
                assert megabytes() < MEGABYTES, f"{megabytes():.0f} MB"
                victim.write_bytes(files[victim])
    print(
        f"{counts['read']} read and {counts['refused']} refused; the slowest took {slowest:.1f} s, "
        f"and the peak was {megabytes():.0f} MB"
    )


if __name__ == "__main__":
    fuzz(*map(int, sys.argv[1:3]), *sys.argv[3:])
