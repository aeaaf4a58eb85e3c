"""`orientviz log` on many files, as a check, and over a span."""

import json
import re

import pytest
from support.made.ardupilot_flights import MadeFlight, crashed
from support.places import ROOT

from orientviz.tracks.findings.finding import KINDS


@pytest.fixture(scope="module")
def logs(tmp_path_factory):
    folder, gapped = tmp_path_factory.mktemp("logs"), MadeFlight()
    gapped.logged &= ~gapped.during(20, 21) & ~gapped.during(25, 28) & ~gapped.during(35)
    gapped.events, gapped.height = {}, 0 * gapped.height
    (folder / "notes.bin").write_bytes(b"")
    return (
        crashed().write(folder / "crash.log"),
        folder / "notes.bin",
        gapped.write(folder / "gaps.log"),
    )


def test_a_batch_goes_on_past_a_bad_file(cli, logs):
    status, output, notes = cli("log", *logs, "--json", "--fail-on", "serious")
    assert [json.loads(line)["file"] for line in output.splitlines()] == [
        str(logs[0]),
        str(logs[2]),
    ]
    assert status == 2
    assert re.search(
        r"1 of 3: crash.log\n.*fails on.*\n2 of 3.*\n.*notes.bin: it is empty\n3 of 3", notes
    )


def test_a_batch_is_a_table_with_a_row_each(cli, logs):
    _, *rows = cli("log", logs[0].parent / "*.log", logs[1])[1].splitlines()
    assert re.fullmatch(
        r".*crash.log +quadcopter +38.0 +3 +\d +loss-of-control at 30.\d s, .*", rows[0]
    )
    assert re.fullmatch(r".*gaps.log +quadcopter +35.0 +0 +2 +gap", rows[1])
    assert rows[2].endswith("not read")


@pytest.mark.parametrize(
    ("which", "options", "status"),
    [
        (0, "--fail-on serious", 1),
        (0, "--fail-on oscillation,jump", 0),
        (0, "--fail-on serious --end 29", 0),
        (2, "--fail-on serious", 0),
        (2, "--fail-on notable", 1),
        (2, "--fail-on impact,gap --to rotvec", 1),
    ],
)
def test_failing_a_check(cli, logs, which, options, status):
    assert cli("log", logs[which], *options.split())[0] == status


def test_a_span_is_summarised_on_the_tracks_own_clock(cli, logs):
    summary = json.loads(cli("log", logs[2], "--json", "--start", 10, "--end", 24)[1])
    assert (summary["samples"], summary["duration_s"], summary["events"]) == (701 - 50, 14, [])
    (gap,) = summary["findings"]
    assert (gap["text"], gap["sample"], gap["time_s"]) == ("Gap of 1.02 s", 999, 19.98)
    assert "This tells of 10 to 24 s" in summary["story"] and summary["span_s"] == [10, 24]


def test_a_span_invents_no_finding_and_hides_no_crash(cli, logs):
    before, after = (
        json.loads(cli("log", logs[0], "--json", *options)[1])
        for options in (("--end", 20), ("--start", 33))
    )
    assert before["story"].endswith("3 serious findings lie outside this span.")
    assert {each["kind"] for each in after["findings"] if not each["harmless"]} <= {
        "ends-inverted",
        "frozen",
    }


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ("--fail-on crash", "any of loss-of-control"),
        ("--start 50", "runs from 0 to 34.98 s"),
        ("--coordinates", "goes with --report"),
        ("--report a.pdf", "must end in .html"),
        ("--report nowhere/a.html", "folder does not exist"),
        ("other.log --to rotvec", "one log at a time"),
    ],
)
def test_what_cannot_be_done_is_refused(cli, logs, options, cause):
    status, output, notes = cli("log", logs[2], *options.split())
    assert (status, output) == (2, "") and cause in notes


def test_every_kind_in_the_manual_can_fail_a_check():
    manual = (ROOT / "docs" / "findings.md").read_text("utf-8")
    first_cells = " ".join(re.findall(r"^\| (`.*?) \|", manual, re.MULTILINE))
    assert set(re.findall(r"`(.*?)`", first_cells)) == set(KINDS)
