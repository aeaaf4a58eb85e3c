"""How often `diagnose` finds an injected mistake or invents one, and what it costs.

Run with `.venv/bin/python benchmarks/diagnosis.py`.
"""

import sys
import time
from pathlib import Path

import numpy as np
from scipy.spatial.transform import Rotation as Reference

from orientviz.notation.diagnosis.mistakes import CAUSES
from orientviz.notation.diagnosis.report import diagnose
from orientviz.notation.forms import form_named
from orientviz.notation.reading.reader import read_text

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))
from injected import any_form, text_of, with_mistake, written

PAIRS = 1000


def main() -> None:
    rng, times = np.random.default_rng(0), []

    def causes(*sides: tuple[np.ndarray, str]) -> list[tuple[str, ...]]:
        start = time.perf_counter()
        readings = [read_text(text_of(values), form_named(form)) for values, form in sides]
        read = time.perf_counter()
        explanations = diagnose(*readings).explanations
        times.append((read - start, time.perf_counter() - read))
        return [each.causes for each in explanations]

    def plainly(rotation: Reference) -> tuple[np.ndarray, str]:
        form = any_form(rng)
        return written(rotation, form), form

    invented = sum(bool(causes(*map(plainly, Reference.random(2, rng)))) for _ in range(PAIRS))
    first = among_three = 0
    for number, truth in enumerate(Reference.random(PAIRS, rng)):
        cause = CAUSES[number % len(CAUSES)]
        found = causes(with_mistake(cause, truth, rng), plainly(truth))
        first += found[:1] == [(cause,)]
        among_three += (cause,) in found[:3]
    reading, searching = np.transpose(times)
    print(f"unrelated pairs given a cause: {invented} of {PAIRS}")
    print(f"injected mistake first: {first}, among the first three: {among_three}, of {PAIRS}")
    print(
        f"search: median {1000 * np.median(searching):.0f} ms, "
        f"worst {1000 * searching.max():.0f} ms;"
        f" {np.median(searching) / np.median(reading):.0f}× the time to read the two texts"
    )


if __name__ == "__main__":
    main()
