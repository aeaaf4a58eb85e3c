"""All that is found in a flight, ranked, under a few sentences that tell it."""

from dataclasses import dataclass, replace

import numpy as np

from orientviz.errors import OrientvizError
from orientviz.tracks.findings.finding import HARMLESS, SERIOUS, SEVERITIES, Finding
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
            f"the span holds no sample: the track runs from 0 to {timeline.end:g} {unit}"
        )
    with np.errstate(all="ignore"):  # a damaged log may hold any number
        # A crash is judged on the whole log, so that its aftermath is not taken for a new fault.
        whole = motion if span == WHOLE else Motion(flight)
        every = _of_flight(whole, motion)
        findings = [each for each in every if each.sample in samples]
        findings += alarms.alarms(motion, every)
        lost = [each for each in every if each.kind == control.KIND]
        of_samples, gyro = _of_samples(motion, samples, lost, progress)
    findings += of_samples
    if flight.timed:
        time = timeline.track.time
        findings = [replace(each, time_s=float(time[each.sample])) for each in findings]
    findings.sort(key=lambda each: (SEVERITIES.index(each.severity), each.sample))
    story = told(motion, findings)
    if count := sum(each.severity == SERIOUS and each.sample not in samples for each in every):
        story.append(
            f"{count} serious {'finding lies' if count == 1 else 'findings lie'} outside this span."
        )
    return Review(story, findings, gyro, samples)


def _of_flight(motion: Motion, span: Motion) -> list[Finding]:
    lost = list(control.losses(motion))
    struck = list(impacts.impacts(motion, lost))
    return [
        *struck,
        *control.after_impacts(motion, lost, struck),
        *motors.saturations(motion, lost),
        *endings.inverted(motion),
        *endings.airborne(motion, struck),
        *oscillation.oscillations(span, lost),
        *estimators.disagreements(span),
    ]


def _of_samples(
    motion: Motion, samples: range, lost: list[Finding], progress: Progress
) -> tuple[list[Finding], GyroCheck | None]:
    whole, skipped = motion.timeline, samples.start
    cut = len(samples) <= whole.last
    part = Timeline(part_of(whole.track, skipped, samples.stop)) if cut else whole
    start = whole.clock[skipped]
    # In a tumble a gyroscope saturates, and the attitude turns too far between samples.
    during = (each for each in lost if each.last >= skipped)
    until = min((whole.clock[each.first] - start for each in during), default=np.inf)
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
