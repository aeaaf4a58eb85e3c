"""All that is found in a flight, ranked, under a few sentences that tell it."""

from dataclasses import dataclass, replace

import numpy as np

from orientviz.tracks.findings.finding import HARMLESS, SEVERITIES, Finding
from orientviz.tracks.findings.gyro_check import GyroCheck
from orientviz.tracks.findings.in_flight import (
    alarms,
    control,
    endings,
    estimators,
    impacts,
    motors,
    oscillation,
)
from orientviz.tracks.findings.in_flight.motion import Motion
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
    motion = Motion(flight)
    with np.errstate(all="ignore"):  # a damaged log may hold any number
        lost = list(control.losses(motion))
        # In a tumble a gyroscope saturates, and the attitude turns too far between samples.
        until = min(
            (timeline.clock[f.first] for f in lost if f.kind == control.KIND), default=np.inf
        )
        gyro = flight.file.gyro_check(timeline, progress, until)
        struck = list(impacts.impacts(motion, lost))
        findings = [
            *struck,
            *control.after_impacts(motion, lost, struck),
            *motors.saturations(motion, lost),
            *endings.inverted(motion),
            *endings.airborne(motion, struck),
            *oscillation.oscillations(motion, lost),
            *estimators.disagreements(motion),
            *(_amid(lost, each) for each in find(timeline, gyro, motion.parked)),
        ]
        findings += alarms.alarms(motion, findings)
    if flight.timed:
        time = timeline.track.time
        findings = [replace(each, time_s=float(time[each.sample])) for each in findings]
    findings.sort(key=lambda each: (SEVERITIES.index(each.severity), each.sample))
    return Review(told(motion, findings), findings, gyro)


def _amid(lost: list[Finding], finding: Finding) -> Finding:
    """A vehicle that tumbles passes through every attitude."""
    tumbling = any(each.first - 5 <= finding.sample <= each.last + 5 for each in lost)
    if finding.kind != "gimbal-lock" or finding.harmless or not tumbling:
        return finding
    return replace(finding, severity=HARMLESS, text="Harmless: it passes gimbal lock as it tumbles")
