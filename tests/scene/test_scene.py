import itertools
from dataclasses import replace

import numpy as np
import pytest
import shapely
from scipy.spatial import KDTree
from support.oracle import ALL_CONVENTIONS, Reference, from_angles

from orientviz import OrientvizError
from orientviz.document.camera import STANDARD_VIEWS, Camera
from orientviz.document.modes import MODES
from orientviz.document.modes.frames.edits import example
from orientviz.document.modes.orientation import OrientationSection, Vector, Vectors
from orientviz.document.modes.sequence import SequenceSection
from orientviz.document.orientation import Orientation
from orientviz.document.state import VEHICLES, Document
from orientviz.document.systems import reexpressed
from orientviz.frames.axes import COMMON_AXES, Axes
from orientviz.render.lettering import measure
from orientviz.rotation.euler import Convention
from orientviz.scene.layout.fitting import lay_out
from orientviz.scene.modes import build_scene
from orientviz.scene.objects.vehicles import built_in_mesh
from orientviz.scene.palette import LIGHT
from orientviz.scene.text import plain

ANGLES = (50.0, 35.0, -70.0)


def document_at(angles, axes="zyx", fixed="body", **view):
    orientation = Orientation.from_angles(Convention(axes, fixed), tuple(map(float, angles)))
    return Document(orientation).viewed(**view)


def stages(document):
    return build_scene(document, LIGHT).stages


def points_of(stage, name):
    (solid,) = (solid for solid in stage.solids if solid.name == name)
    return np.unique(solid.place(solid.mesh.triangles.reshape(-1, 3)).round(12), axis=0)


def drawn_frame(stage):
    tips = [max(points_of(stage, f"object {letter}"), key=np.linalg.norm) for letter in "xyz"]
    return np.transpose(tips) / np.linalg.norm(tips[0])


def principal_directions(points):
    return np.linalg.svd(points, full_matrices=False)[2]


@pytest.mark.parametrize(("axes", "fixed"), ALL_CONVENTIONS)
def test_every_pivot_joins_its_ring_to_the_one_outside(axes, fixed):
    (stage,) = stages(document_at(ANGLES, axes, fixed, mode="gimbal"))
    end = from_angles(ANGLES, axes, fixed)
    assert drawn_frame(stage) == pytest.approx(end.as_matrix())
    holder = points_of(stage, "stand")
    for depth, index in enumerate((0, 1, 2) if fixed == "body" else (2, 1, 0)):
        # A pivot lies along the angular velocity that its angle alone gives the object.
        nudged = from_angles(np.add(ANGLES, np.eye(3)[index]), axes, fixed)
        axis = (nudged * end.inv()).as_rotvec(degrees=True)
        ring, pins = points_of(stage, f"ring {depth}"), points_of(stage, f"pins {depth}")
        assert abs(principal_directions(pins)[0] @ axis) == pytest.approx(1)
        assert stage.grips[depth].axis == pytest.approx(axis)
        assert stage.grips[depth].angle_index == index
        reach, ring_radii = np.abs(pins @ axis), np.linalg.norm(ring, axis=1)
        assert reach.min() == pytest.approx(ring_radii.max(), abs=0.01)
        assert principal_directions(ring)[2] @ axis == pytest.approx(0, abs=1e-9)
        if depth:
            assert principal_directions(holder)[2] @ axis == pytest.approx(0, abs=1e-9)
        assert np.linalg.norm(holder, axis=1).min() > ring_radii.max()
        touching = np.linalg.norm(holder[:, None] - reach.max() * np.array([axis, -axis]), axis=2)
        assert touching.min() < 0.13
        holder = ring
    assert np.linalg.norm(points_of(stage, "vehicle"), axis=1).max() < ring_radii.min()
    in_object = np.abs(end.inv().apply(principal_directions(ring)[2]))
    assert in_object.max() == pytest.approx(1), "the inner ring is rigid with the object"


def test_lock_is_stated_and_the_lost_axis_is_across_all_pivots():
    (stage,) = stages(document_at((50, 90, 20), mode="gimbal"))
    assert plain(stage.below[0].text) == "Gimbal lock: only ψ − φ = 30° is fixed"
    (lost,) = (label.anchor for label in stage.labels if plain(label.text) == "lost axis")
    assert [grip.axis @ lost for grip in stage.grips] == pytest.approx([0, 0, 0])
    near, far = (
        {plain(a.text) for a in stages(document_at((0, pitch, 0), mode="gimbal"))[0].labels}
        for pitch in (80, 60)
    )
    assert {"yaw axis", "roll axis", "axis being lost"} <= near - far


@pytest.mark.parametrize(("axes", "fixed"), ALL_CONVENTIONS)
@pytest.mark.parametrize("progress", [0, 0.4, 1, 1.5, 2.9, 3])
def test_sequences_pass_through_the_partial_turns(axes, fixed, progress):
    done = np.clip(progress - np.arange(3), 0, 1)
    document = document_at(ANGLES, axes, fixed, mode="sequence", progress=progress)
    expected = [
        from_angles(done * ANGLES, axes, fixed),
        from_angles(done * ANGLES, axes, "space"),
        from_angles(done * ANGLES, axes, "body"),
        from_angles(done * ANGLES[::-1], axes[::-1], "space"),
    ]
    drawn = stages(document) + stages(SequenceSection.changed(document, compare=True))
    for stage, rotation in zip(drawn, expected, strict=True):
        assert drawn_frame(stage) == pytest.approx(rotation.as_matrix(), abs=1e-9)


@pytest.mark.parametrize(
    ("fixed", "product"), [("body", "R = Rz(ψ) Ry(θ)"), ("space", "R = Ry(θ) Rz(ψ)")]
)
def test_the_product_grows_on_the_correct_side(fixed, product):
    (stage,) = stages(document_at(ANGLES, "zyx", fixed, mode="sequence", progress=1.5))
    assert plain(stage.below[0].text) == product


def test_comparison_gives_the_angle_between_the_end_states():
    space, _, reversed_space = stages(
        SequenceSection.changed(document_at(ANGLES, mode="sequence"), compare=True)
    )
    apart = np.degrees((from_angles(ANGLES, fixed="space").inv() * from_angles(ANGLES)).magnitude())
    assert f"{apart:.1f}°" in plain(space.below[1].text)
    assert " 0° apart" in plain(reversed_space.below[1].text)


def test_ghosts_are_the_intermediate_frames():
    (stage,) = stages(document_at(ANGLES, mode="sequence"))
    tips = {
        plain(label.text): label.anchor / np.linalg.norm(label.anchor) for label in stage.labels
    }
    assert tips["x′"] == pytest.approx(from_angles([50, 0, 0]).apply([1, 0, 0]))
    assert tips["z″"] == pytest.approx(from_angles([50, 35, 0]).apply([0, 0, 1]))


@pytest.mark.parametrize(("axes", "fixed"), ALL_CONVENTIONS)
def test_arcs_sweep_the_turns_that_make_the_rotation(axes, fixed):
    document = OrientationSection.changed(
        document_at(ANGLES, axes, fixed), show_arcs=True, show_axis=True
    )
    sweeps = []
    for sector in stages(document)[0].sectors:
        start, end = sector.rim[[0, -1]] - sector.centre
        sweeps.append(Reference.align_vectors([end], [start])[0])
    expected = from_angles(ANGLES, axes, fixed).as_matrix()
    assert (sweeps[2] * sweeps[1] * sweeps[0]).as_matrix() == pytest.approx(expected)
    assert sweeps[3].as_matrix() == pytest.approx(expected)


@pytest.mark.parametrize(
    ("name", "nose", "up"),
    [
        ("NED / FRD", (1, 0, 0), (0, 0, -1)),
        ("ENU / FLU", (1, 0, 0), (0, 0, 1)),
        ("z up", (1, 0, 0), (0, 0, 1)),
        ("y up", (0, 0, -1), (0, 1, 0)),
    ],
)
def test_up_is_drawn_up_and_the_nose_points_forward(qapp, name, nose, up):
    document = replace(document_at((0, 0, 0)), axes=COMMON_AXES[name])
    (placed,) = lay_out(build_scene(document, LIGHT), 600, 600, measure).stages
    foot, head = placed.projection.project(np.array([(0.0, 0, 0), up]))
    assert head[0] == pytest.approx(foot[0])
    assert head[1] < foot[1]
    assert np.linalg.det(placed.projection.basis) == pytest.approx(1), "not a mirror image"
    aircraft = points_of(placed.stage, "vehicle")
    fin_top = aircraft[np.argmax(aircraft @ up)]
    assert fin_top @ up > 0.35
    assert fin_top @ nose < -0.6


@pytest.mark.parametrize("name", [name for name in VEHICLES if name != "none"])
def test_no_turn_of_a_cube_maps_an_object_onto_itself(name):
    mesh = built_in_mesh(name)
    assert np.linalg.norm(mesh.triangles, axis=2).max() < 0.95
    assert np.linalg.det(mesh.triangles).sum() > 0, "faces point outward"
    for turn in Reference.create_group("O"):
        if turn.magnitude():
            distances, _ = KDTree(mesh.samples).query(turn.apply(mesh.samples))
            assert distances.max() > 0.12


@pytest.mark.parametrize("mode", MODES)
def test_labels_stay_in_view_and_apart(qapp, mode, rng):
    cameras = [Camera(*view) for view in STANDARD_VIEWS.values()]
    attitudes = [(0, 0, 0), (0, 90, 0), (90, 0, 180), *rng.uniform(-180, 180, (9, 3))]
    for camera, angles in itertools.product(cameras, attitudes):
        document = document_at(angles, mode=mode, camera=camera)
        scene = build_scene(
            OrientationSection.changed(document, show_arcs=True, show_axis=True), LIGHT
        )
        placed = lay_out(scene, 720, 480, measure).stages[0]
        assert {plain(a.text) for a in placed.stage.labels} <= {plain(t.text) for t in placed.texts}
        boxes = [text.box for text in placed.texts]
        assert all(0 <= b.left < b.right <= 720 and 0 <= b.top < b.bottom <= 480 for b in boxes)
        for a, b in itertools.combinations(boxes, 2):
            assert a.right <= b.left or b.right <= a.left or a.bottom <= b.top or b.bottom <= a.top


def on_screen(document):
    """Where the vehicles' corners and the dots are drawn."""
    picture = lay_out(build_scene(document, LIGHT), 900, 500, measure)
    dots = (label for label in picture.stages[-1].stage.labels if "vector" in label.key)
    return np.concatenate([
        *(
            placed.projection.project(solid.place(solid.mesh.samples))
            for placed in picture.stages
            for solid in placed.stage.solids
            if solid.colour is None
        ),
        *(picture.stages[-1].projection.project(label.anchor[None]) for label in dots),
    ])  # fmt: skip


CARRIED = {
    "vectors": OrientationSection.changed(
        Document(), vectors=Vectors((Vector(), Vector("q", (1.0, -2.0, 0.5), "reference")))
    ),
    "interpolation": Document().viewed(mode="interpolate", phase=0.4),
    "camera": example(Document(), "Aircraft with a gimballed camera"),
    "earth": example(Document(), "Vehicle on the Earth"),
}


@pytest.mark.parametrize("name", CARRIED)
@pytest.mark.parametrize("axes", ["enu/flu", "rub/rub", "nwu/rdf", "ruf/ruf"])
def test_reexpressing_moves_nothing_on_screen(qapp, name, axes):
    before, axes = CARRIED[name], Axes.named(axes)
    if name == "earth" and not axes.right_handed:
        with pytest.raises(OrientvizError, match="Earth"):
            reexpressed(before, axes)
    else:
        assert on_screen(reexpressed(before, axes)) == pytest.approx(on_screen(before), abs=1e-6)


@pytest.mark.parametrize("fixed", ["body", "space"])
def test_the_axis_of_a_turn_is_named_at_its_positive_end(fixed):
    (stage,) = stages(document_at(ANGLES, "zyx", fixed, mode="sequence", progress=1.5))
    (tip,) = (label.anchor for label in stage.labels if label.key.endswith("turn axis"))
    carried = from_angles([ANGLES[0] * (fixed == "body"), 0, 0]).apply([0, 1, 0])
    assert tip / np.linalg.norm(tip) == pytest.approx(carried)


def test_leaders_seldom_run_through_labels(qapp, rng):
    struck = []
    for angles in rng.uniform(-60, 60, (40, 3)):
        scene = build_scene(OrientationSection.changed(document_at(angles), show_arcs=True), LIGHT)
        texts = lay_out(scene, 720, 480, measure).stages[0].texts
        for text in (each for each in texts if each.leader):
            line = shapely.LineString(np.reshape(text.leader, (2, 2)))
            others = (other.box for other in texts if other is not text)
            struck.append(any(line.crosses(shapely.box(*b[:2], b.right, b.bottom)) for b in others))
    assert len(struck) > 20
    assert np.mean(struck) < 0.04
