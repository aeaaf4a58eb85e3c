"""All that is found in a flight, ranked, under a few sentences that tell it."""

from dataclasses import dataclass, replace

import numpy as np

from orientviz.errors import OrientvizError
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
from orientviz.tracks.findings.in_flight.motion import WHOLE, Motion
from orientviz.tracks.findings.search import find
from orientviz.tracks.findings.story import told
from orientviz.tracks.flight import Flight
from orientviz.tracks.source import Progress, unwatched
from orientviz.tracks.timeline import Timeline
from orientviz.tracks.track import part_of


@dataclass(frozen=True)
class Review:
    story: list[str]
    findings: list[Finding]  # the most severe first, and then in order of time
    gyro: GyroCheck | None
    samples: range  # those that it is of


def review(
    flight: Flight, progress: Progress = unwatched, span: tuple[float, float] = WHOLE
) -> Review:
    """Of what begins within `span`, which is on the timeline's clock."""
    timeline, motion = flight.timeline, Motion(flight, span)
    if not (samples := range(*timeline.samples_between(*span))):
        unit = "s" if flight.timed else "samples"
        raise OrientvizError(
            f"the track has no sample from {span[0]:g} to {span[1]:g} {unit}: "
            f"it runs from 0 to {timeline.end:g}"
        )
    with np.errstate(all="ignore"):  # a damaged log may hold any number
        findings = [each for each in _of_flight(motion) if each.sample in samples]
        findings += alarms.alarms(motion, findings)
        lost = [each for each in findings if each.kind == control.KIND]
        of_samples, gyro = _of_samples(motion, samples, lost, progress)
    findings += of_samples
    if flight.timed:
        time = timeline.track.time
        findings = [replace(each, time_s=float(time[each.sample])) for each in findings]
    findings.sort(key=lambda each: (SEVERITIES.index(each.severity), each.sample))
    return Review(told(motion, findings), findings, gyro, samples)


def _of_flight(motion: Motion) -> list[Finding]:
    lost = list(control.losses(motion))
    struck = list(impacts.impacts(motion, lost))
    return [
        *struck,
        *control.after_impacts(motion, lost, struck),
        *motors.saturations(motion, lost),
        *endings.inverted(motion),
        *endings.airborne(motion, struck),
        *oscillation.oscillations(motion, lost),
        *estimators.disagreements(motion),
    ]


def _of_samples(
    motion: Motion, samples: range, lost: list[Finding], progress: Progress
) -> tuple[list[Finding], GyroCheck | None]:
    whole, skipped = motion.timeline, samples.start
    cut = len(samples) <= whole.last
    part = Timeline(part_of(whole.track, skipped, samples.stop)) if cut else whole
    start = whole.clock[skipped]
    # In a tumble a gyroscope saturates, and the attitude turns too far between samples.
    until = min((whole.clock[each.first] - start for each in lost), default=np.inf)
    gyro = motion.flight.file.gyro_check(part, progress, until)
    found = (
        replace(f, sample=f.sample + skipped, first=f.first + skipped, last=f.last + skipped)
        for f in find(part, gyro, lambda clock: motion.parked(clock + start))
    )
    return [_amid(lost, each) for each in found], gyro


def _amid(lost: list[Finding], finding: Finding) -> Finding:
    """A vehicle that tumbles passes through every attitude."""
    tumbling = any(each.first - 5 <= finding.sample <= each.last + 5 for each in lost)
    if finding.kind != "gimbal-lock" or finding.harmless or not tumbling:
        return finding
    return replace(finding, severity=HARMLESS, text="Harmless: it passes gimbal lock as it tumbles")
