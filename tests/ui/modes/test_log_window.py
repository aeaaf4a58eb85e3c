import threading
from contextlib import suppress
from dataclasses import replace
from xml.etree import ElementTree

import numpy as np
import pytest
import trimesh
from support.driving import Key, choose, click, command, drag, drawn, pick, pixels, press, shown
from support.made.logs import FLIGHT, TIME, table, write_track
from support.oracle import angles_of, from_angles, gap, wxyz

from orientviz.assets import resource
from orientviz.document.files.scene_file import open_scene
from orientviz.document.modes.log.state import log_in, moment_in
from orientviz.scene.objects.vehicles import vehicle_mesh
from orientviz.tracks.source import Cancelled
from orientviz.ui.modes.log.horizon import Horizon
from orientviz.ui.modes.log.import_dialog import ImportDialog

SAMPLE = resource("simulated-flight.csv")


@pytest.fixture
def flight(tmp_path):
    return write_track(
        tmp_path / "<b>flight.csv", TIME, FLIGHT, "# Coordinate system: NED\ntime (s),qw,qx,qy,qz"
    )


def assert_at(window, index):
    window.docks.folding.unfold()
    assert shown(window.docks.euler) == pytest.approx(angles_of(FLIGHT[index]), abs=6e-4)
    assert shown(window.docks.matrix) == pytest.approx(FLIGHT[index].as_matrix().ravel(), abs=6e-4)


def test_the_panels_and_the_horizon_follow_the_keys(window, opened, flight):
    controls = opened(flight)
    assert_at(window, 0)
    assert "<b>flight.csv" in controls.file_bar.reading.text()
    assert controls.file_bar.reading.textFormat().name == "PlainText"
    for key in (Key.Key_End, Key.Key_Comma, Key.Key_Comma, Key.Key_Period):
        press(key)
    assert_at(window, -2)
    assert (controls.horizon.pitch, controls.horizon.bank) == pytest.approx(
        angles_of(FLIGHT[-2])[1:], abs=1e-5
    )
    assert not window.isWindowModified()


def test_playing_keeps_time_and_stops_or_loops(window, opened, flight, qtbot):
    transport, seen = opened(flight).transport, []
    window.model.changed.connect(lambda: seen.append(moment_in(window.model.document).position))
    choose(transport.speed, "50×")
    press(Key.Key_Space)
    qtbot.waitUntil(lambda: not transport.playing)
    assert_at(window, -1)
    assert seen == sorted(seen)
    click(transport.loop)
    click(transport.play)
    qtbot.waitUntil(lambda: np.count_nonzero(np.diff(seen) < 0) > 2)
    assert transport.playing


def test_the_cursor_is_shared_and_can_be_dragged(window, opened, flight, qtbot):
    controls = opened(flight)
    plots = controls.plots
    controls.transport.go_to_clock(2)
    qtbot.wait(50)

    def spot(seconds):
        return plots.canvas.x_of(seconds), 60

    drag(plots.canvas, [spot(2), spot(3), spot(4), spot(5)], each=lambda: qtbot.wait(20))
    purple = np.abs(pixels(plots.grab().toImage())[..., :3] - (0xA0, 0x32, 0x9A)).max(axis=2) < 3
    rows, columns = np.nonzero(purple)
    assert columns == pytest.approx(spot(5)[0], abs=3)
    assert np.ptp(rows) > 0.6 * plots.height()  # through every plot
    assert moment_in(window.model.document).position == pytest.approx(250, abs=3)
    assert drawn(controls, "Pitch") == pytest.approx(angles_of(FLIGHT)[:, 1], abs=1e-4)


def test_a_finding_goes_to_its_moment_and_a_ghost_shows_its_error(window, opened, qtbot):
    controls = opened(SAMPLE)
    row = next(
        r
        for r in range(controls.findings.count())
        if "Sudden jump" in controls.findings.item(r).text()
    )
    pick(controls.findings, row)
    qtbot.waitUntil(lambda: not window.logs.background.busy)
    assert moment_in(window.model.document).caption == "t = 30.000 s"
    for name in ("q", "setpoint q"):
        choose(controls.track_bar.ghost, name)
        qtbot.waitUntil(lambda: not window.logs.background.busy)
        worst = np.nanmax(drawn(controls, "Error", "total"))
        assert worst == pytest.approx(0 if name == "q" else 25, abs=1.5)
    assert window.viewport.picture().stages[0].stage.ghosts
    command(window, "Undo")
    assert moment_in(window.model.document).caption == "t = 30.000 s"


def test_an_unclear_table_is_asked_about_and_the_scene_remembers(
    window, opened, dialogs, tmp_path, monkeypatch, qtbot
):
    path, previews = tmp_path / "data" / "a.csv", []
    path.parent.mkdir()
    path.write_text(table("time,q1,q2,q3,q4", [TIME, *FLIGHT.as_quat().T]))
    answers = iter(["quat:wxyz", "quat:xyzw"])

    def answer(dialog):
        choose(dialog.form, next(answers))
        previews.append(pixels(dialog.picture.pixmap().toImage()))
        return dialog.open_button.isEnabled()

    monkeypatch.setattr(ImportDialog, "exec", answer)
    click(opened(path).file_bar.reading_button)
    qtbot.waitUntil(lambda: not window.logs.background.busy)
    assert (previews[0] != previews[1]).any()
    window.workspace.controls["log"].transport.go_to(100)
    assert_at(window, 100)
    dialogs.path = tmp_path / "a.orientviz"
    command(window, "Save")
    assert '"file": "data/a.csv"' in dialogs.path.read_text()
    command(window, "New")
    opened(dialogs.path).transport.step(1)
    assert_at(window, 101)
    scene, dialogs.path = dialogs.path, path.rename(tmp_path / "moved.csv")
    controls = opened(scene)
    assert "find a.csv" in window.status.notice
    assert_at(window, 100)
    click(window.status.offer_button)
    qtbot.waitUntil(lambda: not window.logs.background.busy)
    controls.transport.step(1)
    assert_at(window, 101)


def test_loading_is_off_the_interface_thread_and_can_be_cancelled(window, qtbot):
    background, threads, results = window.logs.background, [], []

    def endless(progress):
        threads.append(threading.current_thread())
        with suppress(Cancelled):  # so it ends with a result, which must be dropped
            while True:
                progress(0.4)
                threading.Event().wait(0.005)

    background.run("Reading", endless, results.append)
    qtbot.waitUntil(lambda: background.dialog.value() == 40)
    background.dialog.canceled.emit()
    threads[0].join(5)
    qtbot.wait(50)  # a result would come by the next poll
    assert (threads[0] is threading.main_thread(), threads[0].is_alive(), results) == (
        False,
        False,
        [],
    )


def test_the_span_in_the_plots_is_exported(window, opened, flight, dialogs, tmp_path, qtbot):
    controls = opened(flight)
    controls.plots.spanned.emit(2, 4)
    dialogs.path = tmp_path / "out.csv"
    controls.file_bar.csv_button.menu().aboutToShow.emit()
    controls.file_bar.csv_button.menu().actions()[1].trigger()
    qtbot.waitUntil(lambda: not window.logs.background.busy)
    written = np.loadtxt(dialogs.path, delimiter=",", skiprows=1)
    assert written[:, 0] == pytest.approx(TIME[100:201])
    assert gap(from_angles(written[:, 1:]), FLIGHT[100:201]) < 1e-8


def test_figures_of_a_log(cli, qapp, flight, tmp_path):
    (elsewhere := tmp_path / "elsewhere").mkdir()
    view, again, plots = elsewhere / "a.svg", elsewhere / "b.svg", tmp_path / "c.svg"
    cli("figure", flight, "--at", 3, "-o", view)
    cli("figure", view, "-o", again)
    assert view.read_bytes() == again.read_bytes()
    assert str(tmp_path) not in view.read_text()
    assert gap(open_scene(view).orientation.rotation, FLIGHT[150]) < 1e-8
    assert cli("figure", flight, "--plots", "euler,tilt", "--span", "1,5", "-o", plots)[0] == 0
    texts = {"".join(each.itertext()) for each in ElementTree.parse(plots).iterfind(".//{*}text")}
    assert {"Yaw (°)", "Heading (°)", "Time (s)", "5"} <= texts
    cli(
        "figure",
        flight,
        "--animate",
        "log",
        "--size",
        90,
        "--fps",
        2,
        "--seconds",
        1,
        "-o",
        elsewhere / "f.png",
    )
    assert gap(open_scene(elsewhere / "f-0002.png").orientation.wxyz, wxyz(FLIGHT[-1])) < 1e-8


@pytest.mark.parametrize("suffix", ["stl", "obj", "glb"])
def test_the_users_own_mesh_with_its_axes(window, opened, tmp_path, suffix, cli):
    cone = trimesh.creation.cone(3, 20, sections=5000).apply_translation(
        (100, 0, 0)
    )  # its tip is +z
    cone.export(tmp_path / f"a.{suffix}")
    opened(tmp_path / f"a.{suffix}")
    choose(window.files.mesh_dialog.forward, "+z")
    document = window.model.document
    corners = vehicle_mesh(document).triangles.reshape(-1, 3)
    assert len(corners) <= 3 * 6000
    assert corners[corners[:, 0].argmax()] == pytest.approx((0.88, 0, 0), abs=0.03)
    window.files._save_to(tmp_path / "a.orientviz")
    assert replace(open_scene(tmp_path / "a.orientviz"), view=document.view) == document


def test_the_steepest_moment(window, opened, flight):
    controls = opened(flight)
    pick(controls.findings, controls.findings.count() - 1)
    assert_at(window, np.argmin(FLIGHT.as_matrix()[:, 2, 2]))


@pytest.mark.parametrize(("pitch", "roll"), [(0, 30), (20, 0), (-20, 0), (80, 0), (-80, 0)])
def test_the_horizon_is_drawn_as_a_pilot_sees_it(qtbot, pitch, roll):
    horizon = Horizon()
    qtbot.addWidget(horizon)
    horizon.resize(204, 204)
    down = from_angles([0, pitch, roll]).inv().apply([0, 0, 1])
    horizon.show_up(down * [-1, 1, 1])  # up, in forward-left-up
    image = pixels(horizon.grab().toImage())[..., :3]
    sky, ground = (np.argwhere((image == c).all(axis=2)) for c in ((111, 168, 220), (138, 106, 72)))
    if abs(pitch) == 80:
        assert len(ground if pitch > 0 else sky) == 0
    elif pitch:
        assert np.sign(len(sky) - len(ground)) == np.sign(pitch)
        assert ground[:, 0].min() == pytest.approx(102 + 2.2 * pitch, abs=3)
    else:  # with the right wing down, the ground climbs on the right
        below, right = ground.mean(axis=0) - 102
        assert np.degrees(np.arctan2(right, below)) == pytest.approx(roll, abs=2)


def test_space_plays_unless_a_button_has_the_focus(window, opened, flight):
    transport = opened(flight).transport
    transport.loop.setFocus()
    press(Key.Key_Space)
    assert (transport.loop.isChecked(), transport.playing) == (True, False)
    window.viewport.setFocus()
    press(Key.Key_Space)
    assert transport.playing


def test_an_edited_attitude_does_not_pass_for_the_logs(window, opened, flight):
    transport = opened(flight).transport
    window.docks.folding.unfold()
    transport.go_to(100)
    timed = moment_in(window.model.document)
    choose(window.docks.euler.fixed, "space-fixed")
    assert moment_in(window.model.document) == timed  # other numbers, the same attitude
    command(window, "Invert")
    moment = moment_in(window.model.document)
    assert (moment.caption, moment.trail) == ("edited: this is not a reading", ())
    command(window, "Undo")
    assert moment_in(window.model.document) == timed
    command(window, "Invert")
    transport.step(1)
    assert moment_in(window.model.document).caption == "t = 2.020 s"
    assert gap(window.model.orientation.rotation, FLIGHT[101]) < 1e-6


def test_closing_a_log_keeps_the_attitude(window, opened, flight):
    opened(flight).transport.go_to(100)
    command(window, "Close log")
    assert (log_in(window.model.document), window.files.path) == (None, None)
    assert window.choices.reexpress.isEnabled()
    assert gap(window.model.orientation.rotation, FLIGHT[100]) < 1e-6


def test_the_dialog_offers_the_readings_that_the_data_allows(
    window, opened, dialogs, tmp_path, monkeypatch
):
    yaw, pitch, roll = np.radians(angles_of(FLIGHT)).T
    (tmp_path / "a.csv").write_text(
        table("Time,Yaw(rad),Ptch(rad),Roll(rad)", [TIME, yaw, pitch, roll])
    )
    seen = []

    def answer(dialog):
        seen.append([box.isChecked() for box in dialog.negated])
        choose(dialog.reading, dialog.reading.itemText(1))
        seen.append([box.isChecked() for box in dialog.negated])
        return True

    monkeypatch.setattr(ImportDialog, "exec", answer)
    controls = opened(tmp_path / "a.csv")
    assert seen == [[False, True, False], [False] * 3]
    controls.transport.go_to(100)
    assert_at(window, 100)
    click(controls.file_bar.notes_button)
    assert "Columns Yaw(rad), Ptch(rad), Roll(rad)." in dialogs.said[-1]


def test_a_table_with_no_attitude_opens_the_dialog_with_nothing_suggested(
    opened, tmp_path, monkeypatch
):
    (tmp_path / "a.csv").write_text(table("time,lat,lon,alt", [TIME] * 4))
    seen = []
    monkeypatch.setattr(
        ImportDialog, "exec", lambda d: seen.append((d.open_button.isEnabled(), d.options().time))
    )
    opened(tmp_path / "a.csv")
    assert seen == [(False, "time")]


def test_a_scene_whose_log_has_become_unclear_asks(
    window, opened, dialogs, tmp_path, monkeypatch, qtbot
):
    path = tmp_path / "a.csv"
    path.write_text(table("time,qw,qx,qy,qz", [TIME, *wxyz(FLIGHT).T]))
    opened(path).transport.go_to(100)
    dialogs.path = tmp_path / "a.orientviz"
    command(window, "Save")
    command(window, "New")
    path.write_text(path.read_text().replace("qw,qx,qy,qz", "q1,q2,q3,q4"))
    monkeypatch.setattr(
        ImportDialog, "exec", lambda dialog: choose(dialog.form, "quat:wxyz") or True
    )
    opened(dialogs.path).transport.step(1)
    assert_at(window, 101)
