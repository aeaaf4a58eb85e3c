"""The path view, judged by where things fall in the laid-out picture."""

import itertools
from dataclasses import replace

import numpy as np
import pytest
from support.paths import flight, helix, seen_by

from orientviz.document.camera import Camera
from orientviz.document.modes.log.edits import at_position, loaded, showing_log
from orientviz.document.modes.log.opening import with_log
from orientviz.document.modes.log.state import PATH_CAMERAS, TrackRef, log_in
from orientviz.document.state import Document
from orientviz.render.lettering import measure
from orientviz.scene.layout.fitting import lay_out
from orientviz.scene.modes import build_scene
from orientviz.scene.palette import LIGHT
from orientviz.scene.text import plain
from orientviz.tracks.source import Options

pytestmark = pytest.mark.usefixtures("qapp")


def laid_out(document):
    return lay_out(build_scene(document, LIGHT), 800, 600, measure).stages[0]


def captions(document):
    return [plain(caption.text) for caption in build_scene(document, LIGHT).stages[0].below]


def drawn(placed, **style):
    lines = [a for a in placed.stage.lines if all(getattr(a, k) == v for k, v in style.items())]
    return [placed.projection.project(line.points)[:, :2] for line in lines]


def vehicle(placed):
    (solid,) = (solid for solid in placed.stage.solids if solid.name == "vehicle")
    return solid


@pytest.mark.parametrize("axes", ["ned/frd", "enu/flu", "rdf/rdf", "rub/rub", "ruf/ruf"])
def test_the_top_view_is_a_map_in_any_axes(tmp_path, axes):
    placed = laid_out(seen_by(flight(tmp_path, *helix(), axes), "top", 150))
    (flown,) = drawn(placed, colour=LIGHT.accent)
    (to_come,) = drawn(placed, dashed=True)
    right, down = flown[-1] - flown[0]
    assert right > 100
    assert down == pytest.approx(-right), "as far north as east"
    middle, nose = placed.projection.project(
        vehicle(placed).place(np.array([(0, 0, 0), (1, 0, 0)]))
    )
    assert middle[:2] == pytest.approx(flown[-1]) == to_come[-1]
    assert nose[0] - middle[0] > 20
    assert nose[1] == pytest.approx(middle[1]), "heading east"


@pytest.mark.parametrize(
    ("radius", "note", "square"),
    [
        (0.25, "0.062 m above the start; grid of 5 cm squares", 0.05),
        (100, "25.0 m above the start; grid of 20 m squares", 20),
        (25_000, "6,250 m above the start; grid of 5 km squares", 5000),
    ],
)
def test_the_grid_has_the_spacing_that_it_states(tmp_path, radius, note, square):
    document = seen_by(flight(tmp_path, *helix(radius)), "top", 300)
    assert captions(document) == ["t = 30.00 s", note]
    placed = laid_out(document)
    (flown,) = drawn(placed, colour=LIGHT.accent)
    upright = sorted(a[0, 0] for a in drawn(placed, backdrop=True) if np.ptp(a[:, 0]) < 1e-6)
    metre = (flown[-1, 0] - flown[0, 0]) / (2 * radius)
    assert np.diff(upright) == pytest.approx(square * metre)


@pytest.mark.parametrize("axes", ["ned/frd", "rdf/rdf", "ruf/ruf"])
@pytest.mark.parametrize("roll", [25, -60, 170])
def test_the_horizon_rolls_on_board_and_stays_level_in_a_chase(tmp_path, axes, roll):
    seconds, places, angles = helix()
    angles[:, 1:] = 0, roll
    document = flight(tmp_path, seconds, places, angles, axes)
    (horizon,) = drawn(laid_out(seen_by(document, "chase", 150)), colour=LIGHT.muted, width=1.3)
    assert horizon[0, 1] == pytest.approx(horizon[1, 1])
    onboard = laid_out(seen_by(document, "onboard", 150))
    ((start, end),) = drawn(onboard, colour=LIGHT.muted)
    # Banked to the right, the ground comes round from below to the right.
    earthward = np.sin(np.radians(roll)), np.cos(np.radians(roll))
    assert (end - start) @ earthward == pytest.approx(0, abs=1e-3)
    assert (start - onboard.projection.centre) @ earthward == pytest.approx(0, abs=1e-3)
    (ground,) = onboard.stage.sectors
    depths = (onboard.projection.project(ground.rim)[:, :2] - start) @ earthward
    assert depths.min() > -0.01
    assert depths.max() > 50


def test_nothing_is_drawn_outside_the_picture_or_behind_the_eye(tmp_path, rng):
    seconds, places, _ = helix()
    places[250:300] = np.nan
    angles = rng.uniform(-180, 180, (600, 3))
    angles[[0, 599]] = (0, 90, 0), (0, -90, 0)
    document = flight(tmp_path, seconds, places, angles)
    for camera, position, zoom in itertools.product(PATH_CAMERAS, (0, 90, 270, 599), (0.3, 1, 6)):
        placed = laid_out(seen_by(document, camera, position).viewed(camera=Camera(zoom=zoom)))
        points = [line.points for line in placed.stage.lines]
        points += [sector.rim for sector in placed.stage.sectors]
        points += [solid.place(solid.mesh.samples) for solid in placed.stage.solids]
        seen = placed.projection.project(np.concatenate(points))
        assert (seen > (-0.01, -0.01, -1)).all(), (camera, position, zoom)
        assert (seen < (800.01, 600.01, 1)).all(), (camera, position, zoom)


def test_the_drop_line_joins_the_vehicle_to_its_ground_track(tmp_path):
    placed = laid_out(seen_by(flight(tmp_path, *helix()), "overview", 300))
    (drop,) = (a.points for a in placed.stage.lines if a.colour == LIGHT.ink and not a.backdrop)
    (shadow,) = (a.points for a in placed.stage.lines if a.backdrop and len(a.points) > 2)
    assert drop[0] == pytest.approx(vehicle(placed).offset)
    assert (drop[1] - drop[0]) / np.ptp(shadow[:, 1]) == pytest.approx((0, 0, 25 / 200), abs=1e-3)
    assert shadow[:, 2] == pytest.approx(drop[1, 2])


def test_an_unknown_position_is_said_to_be(tmp_path):
    seconds, places, angles = helix()
    places[:100] = np.nan
    document = seen_by(flight(tmp_path, seconds, places, angles), "overview", 50)
    assert captions(document)[1].startswith("Position unknown;")


def test_a_height_alone_leaves_the_attitude_picture(tmp_path):
    seconds, places, angles = helix()
    document = flight(tmp_path, seconds, places * (0, 0, 1), angles)
    texts = (laid_out(seen_by(document, camera, 50)).texts for camera in ("chase", None))
    assert next(texts) == next(texts)


def test_a_reconstruction_is_not_measured_in_metres(tmp_path):
    views = (f"{n} 1 0 0 0 {n} {n % 2} {n % 3} 1 view{n}.jpg\n\n" for n in range(1, 9))
    (file := tmp_path / "images.txt").write_text(
        "# Image list with two lines of data per image:\n"
        "#   IMAGE_ID, QW, QX, QY, QZ, TX, TY, TZ, CAMERA_ID, NAME\n" + "".join(views)
    )
    note = captions(seen_by(with_log(Document(), file, Options()), "top", 3))[1]
    assert note == "1.00 units below the start; grid of 0.5-unit squares"


def test_with_no_object_the_axes_stand_in(tmp_path):
    document = replace(seen_by(flight(tmp_path, *helix()), "overview", 300), vehicle="none")
    assert set(map(tuple, vehicle(laid_out(document)).mesh.colours.tolist())) == set(LIGHT.axes)


def test_the_caption_gives_the_mode_and_names_the_setpoint(tmp_path):
    rows = [
        f"ATT, {n * 100_000}, 0, 7, 0, 0, 90, 90\nAHR2, {n * 100_000}, 5, 0, 90"
        for n in range(1, 41)
    ]
    rows.insert(20, "MODE, 2050000, Loiter, 5")
    (file := tmp_path / "flight.log").write_text(
        "FMT, 128, 89, FMT, BBnNZ, Type,Length,Name,Format,Columns\n"
        "FMT, 1, 23, ATT, QccccCC, TimeUS,DesRoll,Roll,DesPitch,Pitch,DesYaw,Yaw\n"
        "FMT, 2, 17, AHR2, QccC, TimeUS,Roll,Pitch,Yaw\n"
        "FMT, 3, 13, MODE, QMB, TimeUS,Mode,ModeNum\n" + "\n".join(rows) + "\n"
    )
    document = with_log(Document(), file, Options())

    def caption(second, position):
        view = replace(log_in(document), second=TrackRef(str(file), Options(track=second)))
        return captions(at_position(showing_log(document, loaded(view)), position))[0]

    assert caption("ATT setpoint", 30) == "t = 3.00 s,  Loiter,  7° from the setpoint"
    assert caption("AHR2", 10) == "t = 1.00 s,  2° from AHR2"
