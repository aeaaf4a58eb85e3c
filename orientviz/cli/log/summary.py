"""What `orientviz log` says of a log, as JSON or as text."""

import textwrap
from collections import Counter
from dataclasses import asdict
from typing import Any

import numpy as np

from orientviz.tracks.findings.finding import HARMLESS
from orientviz.tracks.findings.review import Review
from orientviz.tracks.flight import Flight
from orientviz.tracks.recording.clocked import Event, without_repeats
from orientviz.tracks.recording.contents import ERROR, MESSAGE, MODE
from orientviz.tracks.source import first_few

_WIDTH, _MOST_EVENTS = 100, 30


def summary_of(flight: Flight, review: Review, span: tuple[float, float]) -> dict[str, Any]:
    track, recording = flight.timeline.track, flight.recording
    times = track.time[review.samples.start : review.samples.stop]
    events = (e for e in recording.events if span[0] <= e.time_s - flight.start <= span[1])
    return {
        "file": str(flight.file.path),
        "format": flight.file.source.format,
        "vehicle": flight.vehicle,
        "tracks": flight.file.names,
        "track": track.name,
        "form": track.form,
        "axes": track.axes,
        "samples": len(times),
        "skipped": track.skipped,
        "start_s": recording.start_of(track),
        "duration_s": float(np.ptp(times)) if flight.timed else None,
        "span_s": [float(times[0]), float(times[-1])],
        "notes": track.notes,
        "story": " ".join(review.story),
        "gyro_check": review.gyro and vars(review.gyro),
        "findings": [
            {
                "kind": each.kind,
                "severity": each.severity,
                "text": each.text,
                "harmless": each.harmless,
                "count": each.count,
                "sample": each.sample,
                "time_s": each.time_s,
            }
            for each in review.findings
        ],
        "events": [asdict(each) for each in events],
        "channels": list(recording.contents.channels),
    }


def as_text(summary: dict[str, Any]) -> str:
    """Every time in it is on the log's clock."""
    duration, start = summary["duration_s"], summary["start_s"] or 0.0
    form, axes = summary["form"], summary["axes"]
    span = "with no time" if duration is None else f"over {duration:.3f} s"
    span += f", in a track that starts at {start:.3f} s" * bool(start)
    lines = [
        *textwrap.wrap(summary["story"], _WIDTH),
        "",
        f"format    {summary['format']}",
        f"tracks    {first_few(summary['tracks'], 100)}",
        f"track     {first_few([summary['track']])}, as {form} in {axes} axes",
        f"samples   {summary['samples']:,} {span}; {summary['skipped']:,} rows skipped",
    ]
    if channels := summary["channels"]:
        lines.append(f"channels  {_channels(channels)}")
    if (gyro := summary["gyro_check"]) and gyro["verdict"] in ("agree", "cannot-tell"):
        lines.append(f"gyro      {gyro['text']}")
    lines += _events(summary["events"], timed=duration is not None)
    lines.append("findings" + ("" if summary["findings"] else "  none"))
    for each in summary["findings"]:
        when = f"#{each['sample']}" if duration is None else f"{start + each['time_s']:z.3f} s"
        rank = f"{each['severity'].capitalize()}: " * (each["severity"] != HARMLESS)
        lines.append(f"{when:>12}  {rank}{each['text']}")
    return "\n".join(lines)


def _channels(names: list[str]) -> str:
    groups = Counter(name.partition(".")[0] for name in names)
    return f"{len(names):,}: {first_few(names if len(names) <= 12 else groups)}"


def _events(events: list[dict[str, Any]], *, timed: bool) -> list[str]:
    told = without_repeats(Event(**each) for each in events if each["kind"] != MESSAGE)
    whole = len(told) <= _MOST_EVENTS and all(each["kind"] != MESSAGE for each in events)
    lines = ["events" + f"    --json has all {len(events):,}" * (not whole)] * bool(events)
    for each in told[:_MOST_EVENTS]:
        when = f"{each.time_s:z.3f} s" if timed else f"#{each.time_s:.0f}"
        kind = f"{each.kind.capitalize()}: " * (each.kind in (MODE, ERROR))
        lines.append(f"{when:>12}  {kind}{each.text}")
    return lines + [
        f"{'…':>12}  and {more:,} more" for more in [len(told) - _MOST_EVENTS] if more > 0
    ]
