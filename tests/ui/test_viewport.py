"""These read what OpenGL really drew."""

from dataclasses import replace

import numpy as np
import pytest
from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtGui import QWheelEvent
from PySide6.QtWidgets import QApplication
from support.driving import (
    Key,
    Modifier,
    choose,
    click,
    command,
    drag,
    on_screen,
    pixels,
    press,
    shown,
    type_cells,
)
from support.oracle import Reference, from_angles, gap

from orientviz.document.state import VEHICLES, Document
from orientviz.ui.modes.sequence import controls as sequence

OPENING = from_angles([35, 20, 25])
VERMILLION, GREEN, BLUE = (0xD5, 0x5E, 0x00), (0x00, 0x9E, 0x73), (0x00, 0x72, 0xB2)
PLUM, YELLOW = (0x9C, 0x2F, 0x6E), (0xFF, 0xD2, 0x3A)


def frame(window):
    return pixels(window.viewport.grab().toImage())[..., :3]


def offset_of(image, colour):
    """Right and down from the middle of the picture to where this colour is, however it is lit."""
    lengths = np.linalg.norm(image, axis=2) + 1e-9
    rows, columns = np.nonzero(image @ colour / (lengths * np.linalg.norm(colour)) > 0.9995)
    assert len(rows) > 30
    return np.median(columns) - image.shape[1] / 2, np.median(rows) - image.shape[0] / 2


def bearing(image, colour):
    right, down = offset_of(image, colour)
    return np.degrees(np.arctan2(right, -down))


def test_after_a_quarter_yaw_the_object_x_arrow_lies_along_reference_y(open_window):
    window = open_window(replace(Document(), vehicle="none"))
    command(window, "Reset")
    along_y = bearing(frame(window), GREEN)
    type_cells(window.docks.euler.fields[0], [90])
    assert bearing(frame(window), VERMILLION) == pytest.approx(along_y, abs=1.5)


@pytest.mark.parametrize(("axes", "clockwise"), [("NED / FRD", 30), ("ENU / FLU", -30)])
def test_from_above_positive_yaw_turns_the_right_way(window, axes, clockwise):
    choose(window.choices.axes, axes)
    command(window, "Top")
    type_cells(window.docks.euler.fields[0], [30, 0, 0])
    image = frame(window)
    assert bearing(image, VERMILLION) == pytest.approx(clockwise, abs=2)
    assert offset_of(image, PLUM)[0] < 0 < offset_of(image, YELLOW)[0]


def test_positive_roll_drops_the_right_wing_and_positive_pitch_lifts_the_nose(window):
    command(window, "Back")
    type_cells(window.docks.euler.fields[0], [0, 0, 30])
    assert bearing(frame(window), YELLOW) == pytest.approx(120, abs=4)
    assert bearing(frame(window), BLUE) == pytest.approx(-150, abs=2)
    command(window, "Right")
    type_cells(window.docks.euler.fields[0], [0, 30, 0])
    assert bearing(frame(window), VERMILLION) == pytest.approx(60, abs=2)


def test_each_object_and_overlay_changes_the_picture(window):
    pictures = []
    for name in VEHICLES:
        choose(window.choices.vehicle, name.replace("-", " ").capitalize())
        pictures.append(frame(window))
    controls = window.workspace.controls["orientation"]
    for box in (controls.arcs, controls.axis):
        click(box)
        pictures.append(frame(window))
    command(window, "Orthographic")
    pictures.append(frame(window))
    assert (np.abs(np.diff(pictures, axis=0)).max(axis=3) > 25).sum(axis=(1, 2)).min() > 1000


def test_labels_are_on_screen_and_in_the_copied_view(window):
    command(window, "Copy view")
    copied = pixels(QApplication.clipboard().image())[..., :3]
    texts = window.viewport.picture().stages[0].texts
    assert len(texts) == 6
    for image in (frame(window), copied):
        scale = image.shape[1] / window.viewport.width()
        for text in texts:
            left, top, width, height = (round(scale * edge) for edge in text.box)
            patch = image[top : top + height, left : left + width]
            assert (np.abs(patch - 255 * np.array(text.colour)).max(axis=2) < 25).sum() > 8


def test_dragging_the_background_orbits_and_the_wheel_zooms(window):
    before = window.model.document.view.camera
    drag(window.viewport, [(20, 20), (70, 45)])
    spot = QPointF(20, 20)
    wheel = QWheelEvent(
        spot, spot, QPoint(), QPoint(0, 120), Qt.MouseButton.NoButton, Modifier.NoModifier,
        Qt.ScrollPhase.NoScrollPhase, False,
    )  # fmt: skip
    QApplication.sendEvent(window.viewport, wheel)
    after = window.model.document.view.camera
    assert after.azimuth < before.azimuth
    assert after.elevation > before.elevation
    assert after.zoom > 1
    assert not window.model.history.canUndo()


def test_a_free_drag_over_the_top_is_continuous_and_one_undo_step(window):
    command(window, "Reset")
    command(window, "Front")
    x, y, _ = on_screen(window, (0, 0, 0))
    seen = [[0, 0, 0, 1, 0, 0, 0]]
    drag(
        window.viewport,
        [(x, y - 12 * step) for step in range(70)],
        each=lambda: seen.append(shown(window.docks.euler) + shown(window.docks.quaternion)),
    )
    steps = np.diff(seen, axis=0)
    assert (steps[:, 1] > 0).all(), "dragging the nose up pitches up"
    assert seen[-1][1] > 200
    assert np.abs(steps[:, :3]).max() < 6
    assert np.abs(steps[:, 3:]).max() < 0.06
    command(window, "Undo")
    assert shown(window.docks.euler) == [0, 0, 0]


def test_a_free_drag_with_shift_snaps_the_angles(window):
    x, y, _ = on_screen(window, (0, 0, 0))
    drag(window.viewport, [(x, y), (x + 61, y + 37)], Modifier.ShiftModifier)
    assert not np.any(np.array(shown(window.docks.euler)) % 15)


def path_round(window, axis, point, degrees):
    turns = Reference.from_rotvec(np.outer(np.linspace(0, degrees, 12), axis), degrees=True)
    return on_screen(window, turns.apply(point))


@pytest.mark.parametrize("rings", ["about body axes", "about reference axes"])
@pytest.mark.parametrize(
    ("modifier", "turned"), [(Modifier.NoModifier, 50), (Modifier.ShiftModifier, 45)]
)
def test_a_ring_follows_the_pointer_about_its_own_axis(window, rings, modifier, turned):
    choose(window.workspace.controls["orientation"].rings, rings)
    base = OPENING if "body" in rings else Reference.identity()
    axis, held = base.apply([(0, 0, 1), 0.96 * np.array([-0.8, 0.6, 0])])
    drag(window.viewport, path_round(window, axis, held, 50), modifier)
    expected = Reference.from_rotvec(turned * axis, degrees=True) * OPENING
    assert np.degrees(gap(window.model.orientation.rotation, expected)) < 0.5


def test_a_ring_seen_edge_on_still_turns(window):
    command(window, "Reset")
    command(window, "Front")
    choose(window.workspace.controls["orientation"].rings, "about reference axes")
    x, y, _ = on_screen(window, (0.83, -0.48, 0))
    drag(window.viewport, [(x, y), (x + 40, y)])
    yaw, pitch, roll = shown(window.docks.euler)
    assert (pitch, roll) == (0, 0)
    assert -30 < yaw < -5, "from the front, the nose going right is a turn to its own left"


@pytest.mark.parametrize("depth", range(3))
def test_a_gimbal_ring_changes_only_its_own_angle(open_window, depth):
    window = open_window(Document().viewed(mode="gimbal"))
    grip = window.viewport.picture().stages[0].stage.grips[depth]
    others = np.vstack(
        [g.points for g in window.viewport.picture().stages[0].stage.grips if g is not grip]
    )
    clear = np.linalg.norm(
        on_screen(window, grip.points)[:, None, :2] - on_screen(window, others)[:, :2], axis=2
    ).min(axis=1)
    held = grip.points[np.argmax(clear * (np.abs(grip.points @ grip.axis) < 0.6))]
    drag(window.viewport, path_round(window, grip.axis, held, 20))
    expected = np.add([35, 20, 25], 20 * np.eye(3)[depth])
    assert shown(window.docks.euler) == pytest.approx(expected, abs=1)


def test_at_lock_the_slider_moves_the_rings_and_not_the_object(open_window):
    window = open_window(Document().viewed(mode="gimbal"))
    controls = window.workspace.controls["gimbal"]
    assert not controls.equivalents.isEnabled()
    click(controls.lock)
    assert window.status.lock.text() == "At gimbal lock"
    matrix, before = shown(window.docks.matrix), frame(window)
    drag(controls.equivalents, [(controls.equivalents.x_of(value), 10) for value in (25, 90)])
    assert shown(window.docks.euler) == [100, 90, 90]
    assert shown(window.docks.matrix) == matrix
    assert (frame(window) != before).any(axis=2).sum() > 10_000


def test_keys_turn_the_object_and_the_camera(window):
    window.viewport.setFocus()
    press(Key.Key_X)
    assert shown(window.docks.euler) == [35, 20, 40]
    press(Key.Key_Down)
    assert window.model.document.view.camera.elevation == Document().view.camera.elevation + 5


def test_play_step_and_scrub(open_window, qtbot, monkeypatch):
    monkeypatch.setattr(sequence, "TURN_MILLISECONDS", 150)
    window = open_window(Document().viewed(mode="sequence"))
    controls, seen = window.workspace.controls["sequence"], []
    window.model.changed.connect(lambda: seen.append(window.model.document.view.progress))
    click(controls.play)
    qtbot.waitUntil(lambda: seen[-1] == 3)
    assert seen == sorted(seen)
    assert {0, 1, 2} <= set(seen)
    click(controls.back)
    qtbot.waitUntil(lambda: seen[-1] == 2)
    drag(controls.scrubber, [(controls.scrubber.x_of(1.5), 10)])
    result, yaw, pitch, pending = controls.product.terms
    assert result.matrix == pytest.approx(from_angles([35, 10, 0]).as_matrix(), abs=1e-3)
    assert yaw.matrix @ pitch.matrix == pytest.approx(result.matrix)
    assert pending is None
    click(controls.compare)
    assert len(window.viewport.picture().stages) == 3
    assert shown(window.docks.euler) == [35, 20, 25]
