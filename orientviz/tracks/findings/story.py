"""A flight in a few plain sentences."""

from orientviz.tracks.findings.finding import SERIOUS, Finding
from orientviz.tracks.flight import Flight


def told(flight: Flight, findings: list[Finding]) -> list[str]:
    length = (
        f"{flight.timeline.end:.0f} s" if flight.timed else f"{flight.timeline.last + 1:,} samples"
    )
    opening = f"A log of {length}" + f" from a {flight.vehicle}" * bool(flight.vehicle) + "."
    serious = [f"{each.text}." for each in findings if each.severity == SERIOUS]
    return [opening, *(serious or ["Nothing serious stands out."])]
