"""The time and size of the gimbal figure, beside a process that only loads numpy and Qt.

Run with `.venv/bin/python benchmarks/figures.py`.
"""

import statistics
import subprocess
import sys
import tempfile
import time
import timeit
from functools import partial
from pathlib import Path

from orientviz.document.state import Document
from orientviz.render.figure import figure_bytes
from orientviz.render.headless import start_without_display

RUNS = 9
BASELINE = (
    "import numpy; from PySide6.QtGui import QGuiApplication;"
    "QGuiApplication(['', '-platform', 'offscreen'])"
)


def seconds(*arguments: str) -> float:
    start = time.perf_counter()
    subprocess.run([sys.executable, *arguments], check=True)
    return time.perf_counter() - start


def main() -> None:
    start_without_display()
    with tempfile.TemporaryDirectory() as folder:
        for suffix in ("svg", "pdf", "tex", "png"):
            path = Path(folder, f"gimbal.{suffix}")
            command = "-m", "orientviz", "figure", "--mode", "gimbal", "-o", str(path)
            pairs = [(seconds(*command), seconds("-c", BASELINE)) for _ in range(RUNS)]
            ours, base = map(statistics.median, zip(*pairs, strict=True))
            size = path.stat().st_size / 1000
            export = partial(figure_bytes, Document().viewed(mode="gimbal"), suffix)
            alone = statistics.median(timeit.repeat(export, number=1, repeat=RUNS))
            print(
                f"{suffix} {size:4.0f} kB  export {alone:.2f} s  command {ours:.2f} s  "
                f"baseline {base:.2f} s  {ours / base:.1f}×"
            )


if __name__ == "__main__":
    main()
