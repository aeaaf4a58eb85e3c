import numpy as np
import pytest
from PySide6.QtCore import QPoint, QSize
from PySide6.QtGui import QTextDocumentFragment
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QAbstractButton, QAbstractSlider, QApplication, QComboBox, QTabBar
from support.driving import Key, Modifier, click, command, drag, drawn, pick, pixels, press
from support.made import flights
from support.made.logs import FLIGHT, TIME, table
from support.oracle import wxyz

from orientviz.document.modes.log.state import log_in, moment_in
from orientviz.tracks.findings.finding import Finding, Proof
from orientviz.ui.shell.window import opening_size


@pytest.fixture
def controls(opened, tmp_path, monkeypatch):
    return opened(flights.write_flight(tmp_path, monkeypatch))


@pytest.fixture
def settle(window, qtbot):
    return lambda: qtbot.waitUntil(lambda: not window.logs.background.busy, timeout=20_000)


def titles(controls):
    return [row.plot.title for row in controls.plots.canvas.rows]


def panels(window):
    return [each.isVisible() for each in window.docks.widgets]


def test_the_panels_fold_only_beside_a_log_and_their_layout_is_kept(
    window, opened, open_window, tmp_path, monkeypatch, qtbot
):
    window.docks.widgets[3].close()
    usual, width = [True, True, True, False], window.docks.euler.width()
    controls = opened(flights.write_flight(tmp_path, monkeypatch))
    assert not any(panels(window))
    assert controls.readout.numbers[1] == "5.00°"
    assert "body-fixed z-y′-x″" in controls.readout.convention
    view = window.viewport.size()
    command(window, "Presentation")
    qtbot.waitUntil(lambda: window.viewport.height() > 1.3 * view.height())
    for name in ("Presentation", "Orientation"):
        command(window, name)
    assert panels(window) == usual
    qtbot.waitUntil(lambda: window.docks.euler.width() == width)
    assert window.viewport.width() == window.workspace.width()
    command(window, "Log")
    click(window.docks.folding.button)
    assert panels(window) == usual
    click(window.docks.folding.button)
    window.close()
    assert panels(open_window()) == usual


def test_it_fits_a_small_laptop_and_the_keyboard_reaches_it(window, controls, qtbot):
    for folded in (True, False):
        window.resize(1366, 690)
        qtbot.wait(60)
        assert window.size() == QSize(1366, 690)
        if folded:
            assert window.viewport.width() > 500
            assert all(row.area.height() > 55 for row in controls.plots.canvas.rows)
        found = [
            each
            for kind in (QAbstractButton, QAbstractSlider, QComboBox)
            for each in window.workspace.findChildren(kind)
            if each.isVisible() and not isinstance(each.parent(), QTabBar)
        ]
        for each in found:
            assert each.toolTip(), each
            assert each.accessibleName(), each
            assert each.visibleRegion().boundingRect() == each.rect(), each.accessibleName()
        if folded:
            reached = {press(Key.Key_Tab) or QApplication.focusWidget() for _ in range(50)}
            wanted = {each for each in found if each.isEnabled() and each.focusPolicy().value & 1}
            assert wanted | {window.viewport, controls.plots.scroller, controls.findings} <= reached
            click(window.docks.folding.button)


def test_no_stale_sign_or_digit_is_left_on_the_screen(window, opened, tmp_path, qtbot):
    signs = np.where(np.arange(len(TIME)) % 2, -1, 1)[:, None]
    path = tmp_path / "a.csv"
    path.write_text(table("time,qw,qx,qy,qz", [TIME, *(signs * wxyz(FLIGHT)).T]))
    controls = opened(path)
    for sample in (100, 251, 30):
        with qtbot.waitSignal(window.viewport.painted):
            controls.transport.go_to(sample)
        qtbot.wait(30)
        QApplication.sync()
        screen = pixels(window.screen().grabWindow(window.winId()).toImage())
        for part in (controls.readout, controls.plots.canvas, controls.transport.slider):
            corner, fresh = part.mapTo(window, QPoint()), pixels(part.grab().toImage())
            seen = screen[corner.y() :, corner.x() :][: part.height(), : part.width()]
            assert np.abs(seen - fresh)[..., :3].max() <= 8, part


def test_a_larger_screen_gets_a_larger_window():
    sizes = [opening_size(QSize(*each)) for each in ((1280, 720), (1440, 900), (2560, 1440))]
    assert sizes[:2] == [QSize(1280, 720), QSize(1366, 768)]
    assert 2000 < sizes[2].width() < 2400


def test_a_finding_shows_its_proof_and_is_left_with_one_click(window, controls, settle):
    usual, proof = titles(controls), Proof(("channel:BAT.Volt", "height", "error"), "att")
    window.logs.show_finding(Finding("jump", "", 1100, 1000, 1200, _proof=proof))
    settle()
    document = window.model.document
    assert (titles(controls), moment_in(document).position) == (["BAT.Volt", "Error"], 1100)
    assert (document.view.span, log_in(document).second.options.track) == ((17, 27), "att")
    assert not window.isWindowModified()
    for leave in (lambda: command(window, "Undo"), controls.track_bar.whole_button.click):
        leave()
        settle()
        document = window.model.document
        assert (titles(controls), document.view.span) == (usual, None)
        assert log_in(document).second.options.track == "target"
        window.model.history.redo()


def test_a_channel_is_found_plotted_exported_and_closed(
    window, controls, settle, dialogs, tmp_path
):
    press(Key.Key_F, Modifier.ControlModifier)
    QTest.keyClicks(QApplication.focusWidget(), "volt bat")
    assert controls.channels.table.rows == [("BAT.Volt", "V")]
    press(Key.Key_Return)
    settle()
    assert drawn(controls, "BAT.Volt") == pytest.approx(16 - flights.TIME / 20, abs=0.01)
    canvas = controls.plots.canvas
    drag(canvas, [(canvas.x_of(each), 50) for each in (10.01, 15, 20.01)])
    assert window.model.document.view.span == pytest.approx((10.01, 20.01))
    dialogs.path, menu = tmp_path / "out.csv", controls.file_bar.csv_button.menu()
    for text in ("Keep the file's own stamps", "The plotted channels, as logged"):
        menu.aboutToShow.emit()
        next(each for each in menu.actions() if each.text() == text).trigger()
    settle()
    time = flights.TIME[501:1001]
    expected = np.c_[flights.BOOT + time, 1200 + 10 * time, 16 - time / 20]
    assert np.loadtxt(dialogs.path, delimiter=",", skiprows=1) == pytest.approx(expected)
    for number in (-1, 1):
        canvas.close_buttons[number].click()
    assert titles(controls) == ["Roll", "Yaw", "Error", "Motors"]


def test_events_are_listed_and_marked_as_plain_text(window, controls):
    controls.tabs.setCurrentWidget(controls.events)
    controls.events.search.setText("error")
    pick(controls.events.table, 0)
    assert moment_in(window.model.document).caption == "t = 20.000 s"
    tip = controls.plots.ruler.strip().tip_at(controls.plots.canvas.x_of(20))
    said = QTextDocumentFragment.fromHtml(tip).toPlainText()
    assert said.splitlines() == ["20.00 s <i>Compass</i> lost", f"Mode: {flights.MARKUP}"]


def test_the_keys_work_the_plots_and_many_plots_scroll(window, controls, settle, qtbot):
    controls.transport.go_to_clock(20)
    controls.plots.scroller.setFocus()
    for key in (Key.Key_Plus, Key.Key_Right):
        press(key)
    assert window.model.document.view.span == pytest.approx((10, 29.99))
    assert moment_in(window.model.document).position == pytest.approx(1010, abs=0.1)
    press(Key.Key_0)
    assert window.model.document.view.span is None
    window.logs.show_plots(("euler", "tilt", "quaternion", "rates", "error", "spectrum", "motors"))
    settle()
    qtbot.waitUntil(controls.plots.scroller.verticalScrollBar().isVisible)
    assert min(row.area.height() for row in controls.plots.canvas.rows) > 45
