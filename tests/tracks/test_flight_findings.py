"""Made-up flights, each with one thing done to it at a known time."""

import json
import re
from pathlib import Path

import numpy as np
import pytest
from support.made.ardupilot_flights import (
    ARMED,
    DISARMED,
    LANDED,
    PITCH,
    ROLL,
    YAW,
    MadeFlight,
    crashed,
)
from support.made.logs import write_track
from support.oracle import from_angles, ours
from support.places import SHARED

from orientviz import read_log
from orientviz.document.modes.log.opening import with_log
from orientviz.document.modes.log.plots import plots_of
from orientviz.document.state import Document
from orientviz.tracks.source import Options

LISTING = SHARED / "cases" / "flights.json"
CASES = json.loads(LISTING.read_text("utf-8")) if LISTING.exists() else []


@pytest.fixture
def found(tmp_path):
    """The findings that are not harmless, by kind."""

    def of(flight):
        findings = read_log(flight.write(tmp_path / "flight.log")).findings
        return {each.kind: each for each in findings[::-1] if not each.harmless}

    return of


def test_a_healthy_flight_is_told_and_has_nothing_to_look_at(cli, tmp_path):
    summary = json.loads(cli("log", MadeFlight().write(tmp_path / "a.log"), "--json")[1])
    assert [each for each in summary["findings"] if each["severity"] != "harmless"] == []
    assert summary["story"] == (
        "A quadcopter logged 60 s, in Loiter, and reached 20 m above its start. "
        "It landed at 55 s and was disarmed. Nothing serious stands out."
    )


@pytest.mark.parametrize(("axis", "name"), [(ROLL, "roll"), (PITCH, "pitch")])
def test_a_crash_gives_its_time_axis_motor_impact_and_ending(found, axis, name):
    findings = found(crashed(axis))
    lost, impact = findings["loss-of-control"], findings["impact"]
    assert 30 < lost.time_s < 30.6
    assert f"first in {name}, with motor 3 at its upper limit:" in lost.text
    assert impact.time_s == pytest.approx(32, abs=0.05) and "12 g" in impact.text
    serious = {kind for kind, each in findings.items() if each.severity == "serious"}
    assert "gimbal-lock" not in findings
    assert serious == {"loss-of-control", "impact", "ends-inverted"}


def test_a_crash_is_told_in_order_and_ranked_first(cli, tmp_path):
    flight = crashed()
    flight.logged &= ~flight.during(10, 11)
    flight.errors = {20: (6, 1), 34: (12, 1)}
    summary = json.loads(cli("log", flight.write(tmp_path / "a.log"), "--json")[1])
    assert re.search(
        r"At 30\.\d s, in Loiter and \d+ m up, it lost control.*At 32\.0 s.* impact of 12 g.*"
        r"upside down.*Battery.* at 20\.0 s.*Crash.* at 34\.0 s",
        summary["story"],
    )
    ranks = [("serious", "notable", "harmless").index(f["severity"]) for f in summary["findings"]]
    assert ranks == sorted(ranks) and set(ranks) == {0, 1, 2}


def test_a_fall_that_ends_at_rest_is_an_impact_with_no_accelerometer(found):
    flight = crashed()
    flight.left_out = {"IMU"}
    flight.height = MadeFlight().height * (1 - flight.ramp(30, 32))
    impact = found(flight)["impact"]
    assert impact.time_s == pytest.approx(32, abs=0.3) and "10 m/s" in impact.text


def test_flips_that_follow_the_setpoint_are_no_loss_of_control(found):
    flight = MadeFlight(mode="Acro")
    flight.desired[:, ROLL] += 1080 * flight.ramp(20, 22)
    flight.actual[:, ROLL] += 1080 * flight.ramp(20.1, 22.1)
    flight.felt += 6 * np.exp(-(((flight.time - 23) / 0.3) ** 2))  # the pull-out
    assert not found(flight).keys() & {"loss-of-control", "impact", "oscillation"}


@pytest.mark.parametrize(("mode", "lost"), [("Manual", False), ("FBWA", True)])
def test_a_plane_is_held_to_its_setpoint_only_where_its_mode_does(found, mode, lost):
    flight = MadeFlight("Plane", mode)
    flight.actual[:, ROLL] += 360 * flight.ramp(20, 24)
    assert ("loss-of-control" in found(flight)) == lost


def test_a_plane_may_be_slow_to_reverse_its_bank(found):
    flight = MadeFlight("Plane", "FBWA")
    flight.desired[:, ROLL] = 55 * (flight.during(10, 20) * 1.0 - flight.during(20, 30))
    flight.actual[:, ROLL] = 55 * (
        flight.ramp(10, 11) - 2 * flight.ramp(20, 22) + flight.ramp(30, 31)
    )
    assert "loss-of-control" not in found(flight)


def test_a_spin_is_a_loss_of_control_in_yaw(found):
    flight = MadeFlight()
    flight.actual[:, YAW] += 1440 * flight.ramp(25, 29)
    lost = found(flight)["loss-of-control"]
    assert lost.time_s == pytest.approx(25, abs=0.2) and "first in yaw" in lost.text


def test_with_no_setpoint_a_copter_must_still_not_overturn_in_loiter(found):
    flight = crashed()
    flight.has_setpoint = False
    assert 30 < found(flight)["loss-of-control"].time_s < 31
    flight.modes = {0: "Acro"}
    assert "loss-of-control" not in found(flight)


def test_growing_swings_are_lost_control_from_the_first_large_one(found):
    flight = MadeFlight()
    size = 55 * flight.ramp(20, 21) * flight.during(20, 28)
    flight.actual[:, PITCH] += size * np.sin(2 * np.pi * 0.625 * (flight.time - 20))
    findings = found(flight)
    assert 20 < findings["loss-of-control"].time_s < 21.5 and "oscillation" not in findings


def test_a_fall_counts_though_the_vehicle_thinks_that_it_has_landed(found):
    flight = crashed()
    flight.events |= {29.9: LANDED, 30: DISARMED}
    flight.motors[flight.during(29.9)], flight.felt[flight.during(29.9, 32)] = 1000, 0.1
    findings = found(flight)
    assert "every motor at its lower limit" in findings["loss-of-control"].text
    assert {findings[kind].severity for kind in ("impact", "ends-inverted")} == {"serious"}


def test_a_weak_motor_and_a_bounce_are_told_in_their_order(cli, tmp_path):
    flight = MadeFlight()
    flight.motors[flight.during(26), 1] = 1950
    flight.felt[flight.during(30, 30.04)], flight.felt[flight.during(30.6, 30.64)] = 4, 7
    flight.actual[:, PITCH] += 180 * flight.ramp(30, 30.6)
    flight.modes[29] = "Stabilize"
    flight.end_at(34)
    summary = json.loads(cli("log", flight.write(tmp_path / "a.log"), "--json")[1])
    assert re.search(
        r"At 26\.0 s.* motor 2 went to its upper limit\. At 29\.0 s it logged a change to "
        r"Stabilize\. At 30\.0 s.* impact of 7 g\. When the log ended",
        summary["story"],
    )
    (lost,) = (each for each in summary["findings"] if each["kind"] == "loss-of-control")
    assert lost["text"].startswith("Tumbles after the impact")


def test_no_lag_is_given_across_a_loss_of_control(tmp_path):
    flight = MadeFlight()
    flight.actual[:, PITCH] += 45 * flight.during(40, 42)
    document = with_log(Document(), flight.write(tmp_path / "a.log"), Options())
    (error,) = (each for each in plots_of(document) if each.key == "error")
    assert "lag 100 ms" in error.measure((10, 35)).remarks[0]
    assert "lag" not in " ".join(error.measure((10, 50)).remarks)


def test_handling_on_the_ground_is_harmless(found):
    flight = MadeFlight()
    flight.events[55.5] = flight.events.pop(57)
    flight.actual[:, ROLL] += 180 * flight.ramp(58.5, 59.2)
    flight.felt[flight.during(59.5, 59.54)] = 9
    flight.logged &= ~flight.during(1, 2)
    assert found(flight) == {}


def test_a_firm_landing_is_no_impact(found):
    flight = MadeFlight()
    flight.felt[flight.during(54.9, 54.94)] = 10
    assert found(flight) == {}


def test_an_estimate_that_turns_alone_is_not_the_vehicle_turning(found):
    flight = MadeFlight()
    flight.desired[:] = flight.actual[:] = 0
    flight.sensed = flight.actual.copy()
    flight.actual[:, ROLL] += 90 * flight.ramp(20, 24)
    findings = found(flight)
    assert "loss-of-control" not in findings
    assert "where the gyroscope shows 0°" in findings["estimators-disagree"].text


def test_a_log_that_stops_in_flight(found):
    flight = MadeFlight()
    flight.end_at(30)
    (ending,) = found(flight).values()
    assert (ending.kind, ending.severity, ending.time_s) == ("ends-airborne", "serious", 30)
    assert "20 m above" in ending.text


def test_a_landing_on_a_hill_is_not_in_the_air(found):
    flight = MadeFlight()
    flight.height[flight.during(15)] = 20
    assert found(flight) == {}
    flight.events = {3: ARMED}
    assert "ends-airborne" not in found(flight)


@pytest.mark.parametrize(
    ("axis", "name", "hertz", "degrees", "severity"),
    [
        (ROLL, "roll", 6.5, 1.5, "notable"),
        (PITCH, "pitch", 3, 12, "serious"),
        (YAW, "yaw", 0.8, 5, "notable"),
    ],
)
def test_an_oscillation_gives_its_axis_frequency_and_size(
    found, axis, name, hertz, degrees, severity
):
    flight = MadeFlight()
    flight.actual[:, axis] += (
        degrees * np.sin(2 * np.pi * hertz * flight.time) * flight.during(20, 40)
    )
    wobble = found(flight)["oscillation"]
    told = re.search(r"in (\w+) at ([\d.]+) Hz: ±([\d.]+)°", wobble.text)
    assert (told[1], wobble.severity) == (name, severity)
    assert (float(told[2]), float(told[3])) == pytest.approx((hertz, degrees), rel=0.08)
    assert 20 < wobble.time_s < 40


def test_a_wobble_that_is_asked_for_is_no_oscillation(found):
    flight = MadeFlight()
    for angles in (flight.desired, flight.actual):
        angles[:, ROLL] += 12 * np.sin(4 * np.pi * flight.time) * flight.during(20, 40)
    assert found(flight) == {}


def test_a_plain_table_shows_its_oscillation_too(tmp_path):
    time = np.arange(6000) / 200
    angles = np.column_stack([time, 0 * time, 5 * np.sin(2 * np.pi * 2.2 * time)])
    write_track(tmp_path / "a.csv", time, ours(from_angles(angles)))
    (wobble,) = read_log(tmp_path / "a.csv").findings
    assert wobble.text.startswith("Oscillation in roll at 2.2 Hz: ±5°")


@pytest.mark.parametrize(("axis", "part"), [(PITCH, "tilt"), (YAW, "heading")])
def test_estimators_that_stay_apart(found, axis, part):
    flight = MadeFlight()
    flight.backup = flight.actual.copy()
    flight.backup[flight.during(20, 30), axis] += 25
    flight.backup[flight.during(40, 41), axis] += 60  # too brief
    (quarrel,) = found(flight).values()
    assert quarrel.text == f"ATT and AHR2 disagree by about 25° in {part} from 20 to 30 s"
    assert (quarrel.kind, round(quarrel.time_s)) == ("estimators-disagree", 25)


def test_the_autopilots_own_report_of_a_crash_is_never_called_nothing(found):
    flight = MadeFlight()
    flight.errors = {30: (12, 1)}
    (alarm,) = found(flight).values()
    assert (alarm.kind, alarm.severity, alarm.time_s) == ("alarm", "serious", 30)


def test_a_vehicle_that_is_never_armed_loses_no_control(cli, tmp_path):
    flight = MadeFlight()
    flight.events, flight.height = {0.5: DISARMED}, 0 * flight.height
    flight.actual[:, ROLL] += 180 * flight.ramp(30, 32)
    summary = json.loads(cli("log", flight.write(tmp_path / "a.log"), "--json")[1])
    assert summary["story"].startswith("A quadcopter logged 60 s, in Loiter, and was never armed.")
    assert "serious" not in {each["severity"] for each in summary["findings"]}


@pytest.mark.parametrize("case", CASES, ids=lambda case: Path(case["file"]).name)
def test_a_public_flight(cli, case):
    summary = json.loads(cli("log", SHARED / case["file"], "--json")[1])
    findings = [each for each in summary["findings"] if not each["harmless"]]
    for wanted in case.get("findings", []):
        bounds = {key: wanted[key] for key in wanted.keys() - {"kind"}}
        assert any(
            re.fullmatch(wanted["kind"], each["kind"])
            and all(low <= each[key] <= high for key, (low, high) in bounds.items())
            for each in findings
        ), wanted
    assert not {each["kind"] for each in findings} & set(case.get("no_findings", []))
    serious = [each["sample"] for each in findings if each["severity"] == "serious"]
    assert min(serious, default=np.inf) >= case.get("calm_until_sample", 0)
    names = {
        "events": [each["text"] for each in summary["events"]],
        "channels": summary["channels"],
    }
    for key, texts in names.items():
        assert [each for each in case.get(key, []) if not re.search(each, "\n".join(texts))] == []
    if bounds := case.get("duration_s"):
        assert bounds[0] <= summary["duration_s"] <= bounds[1]
