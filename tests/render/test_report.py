import re
from html.parser import HTMLParser

import numpy as np
import pytest
from support.made.ardupilot_flights import crashed
from support.made.logs import wandering, write_track
from support.oracle import Reference

from orientviz.document.modes.log.report.whereabouts import withheld, withheld_in_quotes

HOSTILE = "</td><script>alert(1)</script><img src=x> & home 47.397742 8.545594"


class Parsed(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.tags, self.attributes, self.texts = [], [], []
        self.feed(path.read_text("utf-8"))
        self.text = "\n".join(self.texts)

    def handle_starttag(self, tag, attributes):
        self.tags.append(tag)
        self.attributes += attributes

    def handle_data(self, data):
        self.texts.append(data)


@pytest.fixture
def drive(tmp_path):
    path = tmp_path / "a&b <i>.csv"
    rows = (
        f"{n / 10},{n},2,3,{47.397742 + n * 1e-5:.6f},8.545594,{HOSTILE * (n == 5)}"
        for n in range(30)
    )
    header = "time (s),yaw (deg),pitch (deg),roll (deg),latitude,longitude,message"
    path.write_text("\n".join([header, *rows]))
    return path


def test_each_finding_of_a_crash_has_its_picture_and_plots(cli, qapp, tmp_path):
    log, out = crashed().write(tmp_path / "crash.log"), tmp_path / "out.html"
    assert cli("log", log, "--report", out, "--end", 31.5)[0] == 0
    page = Parsed(out)
    assert re.search(
        r"it lost control.*Serious, at 30\.\d+ s.*Motors.*ArduPilot text log", page.text, re.S
    )
    kinds = [value for name, value in page.attributes if name == "class"]
    assert [each for each in kinds if each in ("plots", "view")] == ["plots", "view", "plots"]
    assert "Impact" not in page.text and page.tags.count("svg") == 3


def test_a_report_stands_alone_and_gives_nothing_away(cli, qapp, drive, tmp_path):
    out = tmp_path / "out.html"
    assert cli("log", drive, tmp_path / "gone.ulg", "--report", out)[0] == 2
    page, source = Parsed(out), out.read_text("utf-8")
    assert not {"script", "img", "link", "i", "metadata"} & set(page.tags)
    assert [value for name, value in page.attributes if name in ("href", "src")] == ["#log-1"]
    assert not re.search(r"https?:|url\(|@import|47\.39|8\.545", source)
    assert str(tmp_path) not in source and tmp_path.name not in source
    for text in (drive.name, "gone.ulg\nNot read", HOSTILE.partition(" home")[0]):
        assert text in page.text


def test_a_comparison_gives_its_errors_and_both_readings(cli, qapp, tmp_path):
    time = np.arange(300) / 20
    truth = wandering(time)
    write_track(tmp_path / "truth.csv", time, truth)
    write_track(tmp_path / "slam.csv", time, Reference.from_euler("z", 7, degrees=True) * truth)
    arguments = tmp_path / "truth.csv", tmp_path / "slam.csv", "--align", "world"
    assert cli("compare", *arguments, "--report", tmp_path / "out.html")[0] == 0
    text = Parsed(tmp_path / "out.html").text
    assert "With nothing fitted\n7.000\n7.000\n7.000" in text and "After the fit\n0.000" in text
    assert re.search(r"truth.csv against slam.csv.*Other track\nq of slam.csv", text, re.S)
    assert tmp_path.name not in text


def test_coordinates_are_given_when_asked_for(cli, qapp, drive, tmp_path):
    cli("log", drive, "--report", tmp_path / "out.html", "--coordinates")
    assert "First fix\n47.397742° N, 8.545594° E" in Parsed(tmp_path / "out.html").text


@pytest.mark.parametrize(
    "place", ["-35.3632621", "149,16523", "4807.0381", "-353632621", "85455940"]
)
def test_a_coordinate_is_known_in_each_usual_form(place):
    assert withheld(f"v4.5.1 at 12.345 s: {place}, 3 m") == "v4.5.1 at 12.345 s: [left out], 3 m"


def test_our_own_measurements_are_not_taken_for_coordinates():
    told = withheld_in_quotes("Gap of 0.0482 s. It logged “Crash at 47.3977”.")
    assert told == "Gap of 0.0482 s. It logged “Crash at [left out]”."


def test_the_window_asks_before_it_gives_a_place(window, qtbot, dialogs, drive, tmp_path):
    window.files.open(drive)
    qtbot.waitUntil(lambda: window.model.document.view.mode == "log")
    dialogs.path = tmp_path / "out.html"
    window.export()
    window.export_dialog.report_button.click()
    assert "latitude and longitude" in dialogs.said[-1]
    text = Parsed(dialogs.path).text
    assert drive.name in text and "47.39" not in text
