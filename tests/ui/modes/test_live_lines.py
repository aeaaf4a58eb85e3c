import pytest
from support.driving import choose, click
from support.oracle import from_angles, gap

from orientviz import Rotation
from orientviz.tracks.live.text import TextReader
from orientviz.ui.modes.log.live.lines import LinesPanel


@pytest.fixture
def showing(qtbot):
    def show(*lines):
        reader, changes = TextReader(None, None), []
        reader.read([each.encode() for each in lines] * 30, 0)
        qtbot.addWidget(panel := LinesPanel(lambda: changes.append(reader.form)))
        panel.show()
        panel.show_reader(reader)
        return panel, reader, changes

    return show


def assert_at(batch, *angles):
    assert gap(Rotation.from_quaternion(batch.wxyz[-1], order="wxyz"), from_angles(angles)) < 1e-9


def test_a_question_is_answered_and_the_held_lines_are_read(showing):
    panel, reader, changes = showing("<b>0.1 0.2 0.3")
    assert "<b>0.1 0.2 0.3" in panel.lines.toPlainText()
    assert "--from" not in panel.told.toPlainText()
    choose(panel.form, "euler:zyx:body")
    choose(panel.unit, "degrees")
    choose(panel.roles[0], "3 of b")
    assert not panel.apply.isEnabled()  # since it is the roll as well
    choose(panel.roles[2], "1 of b")
    panel.rate.setValue(10)
    assert (changes, len(reader.read([], 1).wxyz)) == ([], 0)
    click(panel.apply)
    batch = reader.read([], 2)
    assert_at(batch, 0.3, 0.2, 0.1)
    assert (len(batch.wxyz), batch.times[-1], len(changes)) == (30, 2.9, 1)


def test_another_kind_of_line_is_followed_until_reset(showing):
    lines = ["left roll=10 pitch=20 yaw=30", "right roll=40 pitch=50 yaw=60"]
    panel, reader, _ = showing(*lines)
    assert panel.lines.toPlainText().splitlines()[-2:] == [f"▸ {lines[0]}", f"  {lines[1]}"]
    choose(panel.kind, lines[1])
    click(panel.apply)
    assert_at(reader.read([each.encode() for each in lines], 1), 60, 50, 40)
    click(panel.automatic)
    assert_at(reader.read([each.encode() for each in lines], 2), 30, 20, 10)


def test_bare_numbers_are_named_as_raw_readings(showing):
    panel, reader, _ = showing("0 0 1 0 0 90")
    choose(panel.form, "raw readings")
    choose(panel.unit, "deg/s")
    panel.rate.setValue(29)
    click(panel.apply)
    assert_at(reader.read([], 1), 90, 0, 0)
    panel.show_reader(None)
    assert not panel.apply.isEnabled()
