"""Reading a long ArduPilot .bin, beside pymavlink reading only its ATT.

Run with `.venv/bin/python benchmarks/dataflash.py [--megabytes 200] [--no-baseline] [FILE]`. Each
reader has a process of its own, and its imports are not timed. It needs Linux to report memory.
"""

import argparse
import json
import struct
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np

# Each message's rate in Hz, letters and columns after TimeUS: a copter logging at full speed.
ANGLES, RATES = "DesRoll,Roll,DesPitch,Pitch,DesYaw,Yaw", "RDes,R,ROut,PDes,P,POut,YDes,Y,YOut"
MESSAGES = {
    "ATT": (200, "ccccCC", ANGLES),
    "RATE": (200, "f" * 9, RATES),
    "IMU": (400, "Bffffff", "I,GyrX,GyrY,GyrZ,AccX,AccY,AccZ"),
    **{f"PID{axis}": (200, "f" * 7, "Tar,Act,Err,P,I,D,FF") for axis in "RPYA"},
    "XKF1": (50, "BccCffffff", "C,Roll,Pitch,Yaw,VN,VE,VD,PN,PE,PD"),
    "XKQ": (50, "Bffff", "C,Q1,Q2,Q3,Q4"),
    "AHR2": (25, "ccC", "Roll,Pitch,Yaw"),
    "POS": (25, "LLff", "Lat,Lng,Alt,RelHomeAlt"),
    "RCOU": (25, "H" * 14, ",".join(f"C{n}" for n in range(1, 15))),
    "BARO": (20, "Bff", "I,Alt,Press"),
    "MAG": (20, "Bhhh", "I,MagX,MagY,MagZ"),
    "GPS": (5, "BLLe", "Status,Lat,Lng,Alt"),
    "MODE": (1, "M", "Mode"),
}
TYPES = {"c": "<i2", "C": "<u2", "L": "<i4", "e": "<i4", "M": "u1", "Q": "<u8"}

TIMED = """
import json, sys, time
{}
start = time.process_time()
{}
seconds = time.process_time() - start
peak = next(int(line.split()[1]) for line in open("/proc/self/status") if "VmHWM" in line)
print(json.dumps([seconds, peak * 1024, count]))
"""
OURS = TIMED.format(
    "from pathlib import Path; import orientviz.tracks.readers.dataflash\n"
    "from orientviz.tracks.log_file import LogFile; from orientviz.tracks.source import Options",
    "file = LogFile(Path(sys.argv[1]), Options()); track = file.track(); count = len(track)\n"
    "recording = file.recording(track); assert recording.events and recording.contents.channels",
)
BASELINE = TIMED.format(
    "from pymavlink import DFReader",
    "log, rows = DFReader.DFReader_binary(sys.argv[1]), []\n"
    "while m := log.recv_match(type='ATT'): rows.append((m.Roll, m.Pitch, m.Yaw))\n"
    "count = len(rows)",
)


def one_second() -> tuple[bytes, np.ndarray, np.ndarray]:
    """The formats; a second of records; and where in it each stamp lies."""
    rng, formats, records = np.random.default_rng(0), b"", []
    for number, (name, (rate, letters, columns)) in enumerate(MESSAGES.items(), 1):
        layout = np.dtype([("", TYPES.get(each, each)) for each in f"Q{letters}"])
        texts = (each.encode() for each in (name, f"Q{letters}", f"TimeUS,{columns}"))
        formats += struct.pack(
            "<3sBB4s16s64s", b"\xa3\x95\x80", number, 3 + layout.itemsize, *texts
        )
        for row in range(rate):
            cells = [
                row % 2 if each in "BM" else rng.uniform(0.4, 0.6) * (1 if each == "f" else 2000)
                for each in letters
            ]
            stamp = row * 10**6 // rate
            records.append(
                (stamp, bytes([0xA3, 0x95, number]) + np.array((stamp, *cells), layout).tobytes())
            )
    ordered = [record for _, record in sorted(records)]
    starts = np.cumsum([0, *map(len, ordered[:-1])])
    return formats, np.frombuffer(b"".join(ordered), np.uint8), starts[:, None] + np.arange(3, 11)


def write_flight(path: Path, megabytes: float) -> Path:
    formats, second, stamp_bytes = one_second()
    stamps, block = second[stamp_bytes].view("<u8"), second.copy()
    with path.open("wb") as file:
        file.write(formats)
        for elapsed in range(1, 1 + round(megabytes * 1e6 / len(second))):
            block[stamp_bytes] = (stamps + elapsed * 10**6).view(np.uint8)
            file.write(block)
    return path


def measured(program: str, path: Path) -> tuple[float, int, int]:
    """Seconds of processor time, peak bytes of the whole process, and rows of ATT."""
    output = subprocess.check_output([sys.executable, "-c", program, path], text=True)
    return tuple(json.loads(output.splitlines()[-1]))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("file", nargs="?", type=Path, help="a log to read, and not a made-up one")
    parser.add_argument("--megabytes", type=float, default=200, help="of the made-up log")
    parser.add_argument("--no-baseline", action="store_true", help="leave pymavlink out")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        path = options.file or write_flight(Path(folder, "flight.bin"), options.megabytes)
        size = path.stat().st_size
        seconds, peak, count = sorted(measured(OURS, path) for _ in range(3))[1]
        print(f"{size / 1e6:.0f} MB, {count:,} rows of ATT")
        print(f"track, channel names and events  {seconds:.2f} s")
        print(f"peak memory  {peak / 1e6:.0f} MB  {peak / size:.2f}× the file", flush=True)
        if not options.no_baseline:
            base, _, expected = measured(BASELINE, path)
            print(f"pymavlink, {expected:,} rows of ATT  {base:.2f} s  {seconds / base:.3f}×")


if __name__ == "__main__":
    main()
