"""All that is found in a flight, ranked, under a few sentences that tell it."""

from dataclasses import dataclass, replace

from orientviz.tracks.findings.finding import SEVERITIES, Finding
from orientviz.tracks.findings.gyro_check import GyroCheck
from orientviz.tracks.findings.search import find
from orientviz.tracks.findings.story import told
from orientviz.tracks.flight import Flight
from orientviz.tracks.source import Progress, unwatched


@dataclass(frozen=True)
class Review:
    story: list[str]
    findings: list[Finding]  # the most severe first, and then in order of time
    gyro: GyroCheck | None


def review(flight: Flight, progress: Progress = unwatched) -> Review:
    timeline = flight.timeline
    gyro = flight.file.gyro_check(timeline, progress)
    findings = find(timeline, gyro)
    if flight.timed:
        time = timeline.track.time
        findings = [replace(each, time_s=float(time[each.sample])) for each in findings]
    findings.sort(key=lambda each: (SEVERITIES.index(each.severity), each.sample))
    return Review(told(flight, findings), findings, gyro)
