"""The mistakes that people make: in reading numbers, and in the frames they refer to."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import cache
from itertools import permutations, product

import numpy as np

from orientviz.frames.axes import Axes
from orientviz.frames.changes import axis_change_text, cube_rotations, known_changes
from orientviz.notation import families
from orientviz.notation.angle_names import convention_title
from orientviz.notation.forms import FORMS, Form, euler_form
from orientviz.rotation.arrays import Floats
from orientviz.rotation.euler import SEQUENCES, Convention
from orientviz.rotation.turns import IDENTITY

CAUSES = (
    "quaternion-order", "inverse", "body-vs-space", "axis-sequence", "angle-order",
    "angle-units", "angle-sign", "world-axes", "body-axes", "handedness",
)  # fmt: skip
_ORDINALS = ("first", "second", "third")


@dataclass(frozen=True)
class Misreading:
    """The numbers are really in `form`. With `via`, they are those of a step that was not shown."""

    form: Form
    causes: tuple[str, ...] = ()
    truths: tuple[str, ...] = ()  # each completes "the numbers ..."
    via: Form | None = None


def misreadings(form: Form, *, hidden_angles: bool) -> list[Misreading]:
    """No mistake, then each one and each pair that can be made with numbers in this form."""
    plain = Misreading(form)
    singles = list(_one_more(plain))
    result = [plain, *singles, *(pair for single in singles for pair in _one_more(single))]
    hidden = [FORMS["quat:wxyz"], FORMS["quat:xyzw"]]
    if hidden_angles:
        hidden += [euler_form(Convention("zyx", "body"), degrees) for degrees in (True, False)]
    for via in hidden:
        if (via.family, via.listing) != (form.family, form.listing):
            result += _one_more(Misreading(via, via=via))
    return result


def _one_more(so_far: Misreading) -> Iterator[Misreading]:
    after = CAUSES.index(so_far.causes[-1]) if so_far.causes else -1
    for cause, form, truth in _variants(so_far.form):
        if CAUSES.index(cause) > after:
            yield Misreading(form, (*so_far.causes, cause), (*so_far.truths, truth), so_far.via)


def _variants(form: Form) -> Iterator[tuple[str, Form, str]]:
    if form.family is families.QUATERNION:
        other = FORMS["quat:xyzw" if form.listing[0] == 0 else "quat:wxyz"]
        truth = f"are in the order {' '.join(other.labels)}, not {' '.join(form.labels)}"
        yield "quaternion-order", replace(form, listing=other.listing), truth
    if convention := form.convention:
        other_kind = Convention(convention.axes, convention.twin.fixed)
        truth = f"are {other_kind.fixed}-fixed angles, not {convention.fixed}-fixed"
        yield "body-vs-space", replace(form, convention=other_kind), truth
        for axes in SEQUENCES:
            if axes != convention.axes:
                sequence = Convention(axes, convention.fixed)
                truth = f"are {convention_title(sequence)}, not {'-'.join(convention.axes)}"
                yield "axis-sequence", replace(form, convention=sequence), truth
        for order in sorted(permutations(range(3)), reverse=True)[:-1]:
            listing, signs = (
                tuple(values[at] for at in order) for values in (form.listing, form.signs)
            )
            letters = " ".join(convention.axes[turn] for turn in listing)
            places = ", ".join(_ORDINALS[turn] for turn in listing)
            truth = f"are listed as the {places} turn (about {letters})"
            yield "angle-order", replace(form, listing=listing, signs=signs), truth
    if form.family.angles:
        really, not_ = ("radians", "degrees") if form.degrees else ("degrees", "radians")
        yield "angle-units", form.in_unit(not form.degrees), f"are in {really}, not {not_}"
    if convention:
        for flips in sorted(product((1, -1), repeat=3), key=lambda flips: flips.count(-1))[1:]:
            names = (
                f"{place} ({label})" for place, label in zip(_ORDINALS, form.labels, strict=True)
            )
            which = " and ".join(name for name, flip in zip(names, flips, strict=True) if flip < 0)
            signs = tuple(sign * flip for sign, flip in zip(form.signs, flips, strict=True))
            which = "every" if flips == (-1, -1, -1) else f"the {which}"
            yield (
                "angle-sign",
                replace(form, signs=signs),
                f"have the opposite sign in {which} angle",
            )


@dataclass(frozen=True, eq=False)
class Reframing:
    """The fix is R → world · R · body, after inverting R if `inverse`."""

    causes: tuple[str, ...] = ()
    sentences: tuple[str, ...] = ()
    world: Floats = field(default_factory=lambda: IDENTITY)
    body: Floats = field(default_factory=lambda: IDENTITY)
    inverse: bool = False
    known: bool = False

    @property
    def is_system_change(self) -> bool:
        return len(self.causes) > len(self.sentences)

    def fixed(self, matrix: Floats) -> Floats:
        return np.asarray(self.world @ (matrix.T if self.inverse else matrix) @ self.body)

    def broken(self, matrix: Floats) -> Floats:
        turned = self.world.T @ matrix @ self.body.T
        return np.asarray(turned.T if self.inverse else turned)

    def then(self, other: "Reframing") -> "Reframing":
        return Reframing(
            self.causes + other.causes,
            self.sentences + other.sentences,
            other.world @ self.world,
            self.body @ other.body,
            self.inverse,
            self.known and other.known,
        )


_INVERSE = Reframing(
    ("inverse",),
    (
        "What you got is the inverse (reference to object, or passive for active): "
        "transpose the matrix or conjugate the quaternion.",
    ),
    inverse=True,
    known=True,
)
_WHOLE_SYSTEMS = {
    "enu/flu": "ENU/FLU (ROS)",
    "ned/frd": "NED/FRD (PX4, ArduPilot)",
    "flu/flu": "x-forward z-up axes",
    "rub/rub": "y-up axes (OpenGL, three.js)",
    "rdf/rdf": "optical axes (OpenCV)",
    "rfu/rfu": "y-forward z-up axes",
}
_MIRRORS = {"ruf": "Unity's", "fru": "Unreal's"}


@cache
def reframings() -> list[Reframing]:
    """No change, then each one, then each pair. Going to another system's axes counts as one."""
    worlds, bodies = (
        [_one_side(side, turn) for turn in cube_rotations()] for side in ("world", "body")
    )
    mirrors, systems = list(_mirrors()), list(_system_changes())
    pairs = [
        *(_INVERSE.then(other) for other in worlds + bodies + mirrors + systems),
        *(world.then(body) for world in worlds for body in bodies),
        *(other.then(mirror) for other in worlds + bodies for mirror in mirrors),
    ]
    return [Reframing(known=True), _INVERSE, *worlds, *bodies, *mirrors, *systems, *pairs]


def _one_side(side: str, change: Floats) -> Reframing:
    known = known_changes(side, change)
    sentence = (
        f"The {side} axes differ{f', as from {known}' if known else ''}. With P taking {side} "
        f"coordinates {axis_change_text(change)}, replace the object-to-reference matrix R by "
        f"{'P R' if side == 'world' else 'R Pᵀ'}."
    )
    world, body = (change, IDENTITY) if side == "world" else (IDENTITY, change.T)
    return Reframing((f"{side}-axes",), (sentence,), world, body, known=bool(known))


def _system_changes() -> Iterator[Reframing]:
    for old, new in permutations(_WHOLE_SYSTEMS, 2):
        world, body = Axes.named(old).changes_to(Axes.named(new))
        if not ((world == IDENTITY).all() or (body == IDENTITY).all()):
            sentence = (
                f"It is the same attitude in {_WHOLE_SYSTEMS[old]} and {_WHOLE_SYSTEMS[new]}: "
                f"re-express it from {old} to {new} axes."
            )
            yield Reframing(("world-axes", "body-axes"), (sentence,), world, body.T, known=True)


def _mirrors() -> Iterator[Reframing]:
    changes = [(np.diag(1.0 - 2 * axis), "") for axis in IDENTITY]
    changes += [(IDENTITY[list(order)], "") for order in ((0, 2, 1), (1, 0, 2), (2, 1, 0))]
    for (left, owner), right in product(_MIRRORS.items(), ("flu", "frd", "rub", "rdf")):
        change, _ = Axes(left, left).changes_to(Axes(right, right))
        changes += [
            (each, f" (such as {owner} against {right.upper()})") for each in (change, change.T)
        ]
    seen: list[Floats] = []
    for change, example in changes:
        # A mirror and its negative act alike on rotations.
        if not any(abs((change * other).sum()) == 3 for other in seen):
            seen.append(change)
            sentence = (
                f"One uses left-handed axes{example}. With P taking both world and body "
                f"coordinates {axis_change_text(change)}, replace the matrix R by P R Pᵀ."
            )
            yield Reframing(("handedness",), (sentence,), change, change.T, known=True)
