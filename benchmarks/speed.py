"""Every speed target, each beside its baseline.

Run with `.venv/bin/python benchmarks/speed.py`, under `xvfb-run -a` if there is no display.
"""

import arrays
import frames
import launch
import logs

for benchmark in (launch, arrays, frames, logs):
    benchmark.main()
