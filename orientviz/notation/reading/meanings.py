"""What a group of numbers may mean, going by its names and the words round it."""

import math
import re
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace

from orientviz.errors import OrientvizError
from orientviz.notation import families
from orientviz.notation.expression import UNITS
from orientviz.notation.forms import FORMS, Form, euler_form, form_named
from orientviz.notation.reading.candidates import Candidate
from orientviz.notation.reading.groups import Group, words_of
from orientviz.notation.reading.matrices import matrix_in
from orientviz.notation.reading.modifiers import modified, refuse_direction_words
from orientviz.notation.reading.scanning import Number
from orientviz.notation.reading.topics import topic
from orientviz.rotation.euler import SEQUENCES, TAIT_BRYAN, Convention


@dataclass(frozen=True)
class Meaning:
    """One candidate if the text explains itself, and otherwise each that is plausible."""

    group: Group
    candidates: list[Candidate]
    doubt: str = ""
    labelled: bool = True


# Names that settle the form. A form with no unit here takes it from the text.
_BY_NAMES = [
    ("w p r", "fanuc:wpr:deg"),
    ("qw qx qy qz", "quat:wxyz"),
    ("q0 q1 q2 q3", "quat:wxyz"),
    ("w x y z", "quat:wxyz"),
    ("a b c", "kuka:abc:deg"),
    ("phi1 phi phi2", "bunge:euler"),
    ("yaw pitch roll", "euler:zyx:body"),
    ("y p r", "euler:zyx:body"),
]
# What comes before so many numbers, and the form that it implies. The first match counts.
_BY_HEADING = [
    (4, r"(?i:wxyz|scalar.first)", "quat:wxyz"),
    (4, r"(?i:xyzw|scalar.last)|coeffs|Quaternion[df].*Vector4", "quat:xyzw"),
    (4, r"Quaternion[df]\b|Eigen::Quaternion|QQuaternion|glm::d?quat|\bQuat[fd]\b", "quat:wxyz"),
    (4, r"\btf2?::Quaternion|Rotation: in Quaternion", "ros:quat"),
    (4, r"THREE\.Quaternion|new Quaternion|btQuaternion|FQuat|\b(?:from|as)_quat\(", "quat:xyzw"),
    (4, r"mathutils\.Quaternion|rotation_quaternion|\bQuaternion\(\($", "blender:quat"),
    (4, r"\bquat=[\"']$", "mujoco:quat"),
    (4, r"\b(?:quaternion|quat2\w+)\(\[?$", "quat:wxyz"),
    (4, r"axang2", "axis-angle:rad"),
    (3, r"\brpy=[\"']$|setRPY|quaternion_from_euler|Rotation(?:::|\.)RPY", "ros:rpy:rad"),
    (3, r"Quaternion\.Euler|[eE]ulerAngles\W*(?:new Vector3\W*)$", "unity:euler:deg"),
    (3, r"rotation_euler", "blender:euler:rad"),
    (3, r"rotation_degrees", "godot:euler:deg"),
    (3, r"setEulerYPR", "euler:zyx:body:rad"),
    (3, r"FRotator", "unreal:rotator:deg"),
    (3, r"(?i:\brpy\b|_rpy\b)", "ros:rpy"),
    (3, r"(?i:\bypr\b)", "euler:zyx:body"),
    (3, r"(?i:rvec|(?:from|as)_rotvec)|Rodrigues\(", "rotvec:rad"),
    (3, r"(?i:rotvec|rotation.vector)", "rotvec"),
    (3, r"(?i:\bmrp\b|from_mrp|modified rodrigues)", "mrp"),
    (3, r"(?i:gibbs)", "gibbs"),
    (6, r"<pose\b", "ros:rpy:rad"),
    (6, r"\bp\[$", "ur:rotvec:rad"),
]
_PLAUSIBLE = {
    3: "euler:zyx:body ros:rpy euler:xyz:body euler:zxz:body rotvec",
    4: "quat:wxyz quat:xyzw axis-angle",
}
_ROS_WORDS = re.compile(r"frame_id|geometry_msgs|orientation_covariance")


def meaning_of(group: Group, text: str) -> Meaning | None:
    if topic(group) == "rate":
        return None
    readers: tuple[Callable[[Group], Meaning | None], ...] = (
        _matrix, _by_names, _euler_call, _by_heading, _by_count,
    )  # fmt: skip
    meaning = next(filter(None, (reader(group) for reader in readers)), None)
    if meaning:
        meaning = replace(
            meaning, candidates=[modified(each, group) for each in meaning.candidates]
        )
        if group.names and meaning.candidates[0].form.family.angles:
            refuse_direction_words(group)
    if meaning and meaning.labelled and len(meaning.candidates) == 1 and _ROS_WORDS.search(text):
        (only,) = meaning.candidates
        if only.form == FORMS["quat:wxyz"]:
            as_ros = replace(
                only, form=FORMS["ros:quat"], numbers=only.numbers[1:] + only.numbers[:1]
            )
            return replace(meaning, candidates=[as_ros])
    return meaning


def stated_unit(group: Group, numbers: list[Number]) -> bool | None:
    """True for degrees, False for radians, and None if the text does not say."""
    if re.search(r"radians\((?:[\w.]+\()?\[ ?$", group.head) or re.match(
        r"\]\)?, ?True\)", group.tail
    ):
        return True
    if found := re.search(r"degrees\W{1,3}(true|false)", group.head + group.tail, re.IGNORECASE):
        return found[1].lower() == "true"
    with suppress(OrientvizError):
        quantities = [number.quantity for number in numbers]
        if stated := [q.degrees for q in quantities if q.stated]:
            return stated[-1]
        if any(q.implies_radians for q in quantities):
            return False
    line = group.head.rstrip().rpartition("\n")[2]
    after = words_of(group.tail.partition("\n")[0].replace("°", " deg "))
    words = [*words_of(line.replace("°", " deg ")), *[w for w in after if w != "in"][:1]]
    words = words[::-1]  # the nearest counts
    return next((UNITS[word] for word in words if word in UNITS), None)


def in_forms(group: Group, numbers: list[Number], names: list[str], doubt: str = "") -> Meaning:
    """A form named without a unit gets the text's, or else stands twice."""
    candidates = []
    for name in names:
        form = form_named(name)
        angles = [number for at, number in enumerate(numbers) if form.is_angle(at)]
        unit = stated_unit(group, angles)
        if unit is None and name.endswith((":deg", ":rad")):
            unit = form.degrees
        units = [unit] if unit is not None else [True, False] if angles else [True]
        candidates += [Candidate(form.in_unit(each), numbers) for each in units]
    return Meaning(group, candidates, doubt or "the angles have no unit")


def _matrix(group: Group) -> Meaning | None:
    candidate = matrix_in(group)
    if candidate is None:
        return None
    both = [candidate, replace(candidate, form=FORMS["dcm"])]
    return Meaning(
        group, both[: 1 + group.maybe_columns], "x, y and z may be its rows or its columns"
    )


def _by_names(group: Group) -> Meaning | None:
    for names, form in _BY_NAMES:
        numbers = group.named(*names.split())
        if numbers is None or (names == "w x y z" and topic(group) == "place"):
            continue
        meaning = in_forms(group, numbers, [form])
        if names == "q0 q1 q2 q3" and re.search(r"(?i)scalar|xyzw", group.head + group.tail):
            return in_forms(
                group, numbers, ["quat:wxyz", "quat:xyzw"], "the scalar may be q0 or q3"
            )
        if names == "yaw pitch roll" and (
            said := re.search(
                rf"\b({'|'.join(TAIT_BRYAN[1:])})\b", (group.head + " " + group.tail[:40]).lower()
            )
        ):
            by_axis = [numbers["zyx".index(letter)] for letter in said[1]]
            others = in_forms(
                group, by_axis, [f"euler:{said[1]}:{kind}" for kind in ("body", "space")]
            )
            return replace(
                others,
                candidates=others.candidates + meaning.candidates,
                doubt=f"it names both yaw, pitch, roll and the sequence {said[1]}",
            )
        listed = [name[0] for name in group.names if name in names.split()]
        if listed == ["p", "y", "r"] and len(meaning.candidates) > 1:
            as_listed = [numbers[1], numbers[0], numbers[2]]
            meaning.candidates.append(Candidate(FORMS["unreal:rotator"], as_listed))
        return meaning
    turns = ("yaw", "pitch", "roll")
    if (
        group.names
        and set(group.names) < set(turns)
        and stated_unit(group, group.numbers) is not None
    ):
        meaning = in_forms(
            group, [(group.named(n) or [Number("0")])[0] for n in turns], ["euler:zyx:body"]
        )
        note = f"{' and '.join(n for n in turns if n not in group.names)} taken as 0"
        return replace(meaning, candidates=[replace(c, notes=(note,)) for c in meaning.candidates])
    if numbers := group.named("psi", "theta", "phi"):
        doubt = "ψ, θ and φ name the angles of several sequences"
        return in_forms(group, numbers, ["euler:zyx:body", "euler:zxz:body"], doubt)
    if numbers := group.named("q1", "q2", "q3", "q4"):
        return in_forms(group, numbers, ["quat:wxyz", "quat:xyzw"], "the scalar may be q1 or q4")
    if numbers := group.named("rx", "ry", "rz"):
        doubt = "rx, ry and rz may be a rotation vector or Euler angles"
        return in_forms(group, numbers, ["rotvec", "euler:xyz:space", "euler:xyz:body"], doubt)
    return None


def _euler_call(group: Group) -> Meaning | None:
    """Three angles that come with their sequence. Each library means something else by it."""
    head, around = group.head, group.head[-80:] + " " + group.tail[:80]
    numbers = group.named("x", "y", "z") if group.names else group.numbers
    if not numbers or len(numbers) != 3 or not re.search(r"(?i)eul|angle2|trinsic|_order", around):
        return None
    found = re.search(rf"(?i)(?<![a-z])([sr]?)({'|'.join(SEQUENCES)})(?![a-z])", around)
    sequence = found[2].lower() if found else ""
    by_axis = (  # these list x, y, z whatever the order
        "body" if re.search(r"THREE\.Euler|isEuler|_order", around)
        else "space" if re.search(r"<Euler |\bEuler\(\($", head)
        else ""
    )  # fmt: skip
    if by_axis and (sequence := sequence or "xyz") in TAIT_BRYAN:
        ordered = [numbers["xyz".index(letter)] for letter in sequence]
        return in_forms(group, ordered, [f"euler:{sequence}:{by_axis}:rad"])
    if not found:
        return (
            in_forms(group, numbers, ["euler:zyx:body:rad"])
            if re.search("eul2|angle2", head)
            else None
        )
    if group.names and sequence in TAIT_BRYAN:
        numbers = [numbers["xyz".index(letter)] for letter in sequence]
    if said := re.search(r"(?i)intrinsic|extrinsic|\bbody\b|\bspace\b", around):
        kinds = ["body" if said[0].lower() in ("intrinsic", "body") else "space"]
    elif found[1]:
        kinds = ["space" if found[1] == "s" else "body"]
    elif re.search(r"(?:from|as)_euler\(", head):
        kinds = ["body" if found[2].isupper() else "space"]
    else:
        kinds = ["body"] if re.search(r"eul2|angle2", head) else ["body", "space"]
    unit = ":rad" if re.search(r"(?:from|as)_euler\(|eul2|angle2|euler_matrix", head) else ""
    forms = [euler_form(Convention(sequence, kind)).base + unit for kind in kinds]
    return in_forms(
        group, numbers, forms, "it does not say body- or space-fixed" * (len(kinds) > 1)
    )


def _by_heading(group: Group) -> Meaning | None:
    numbers = group.numbers
    if group.names or (topic(group) == "place" and len(numbers) != 6):
        return None
    if len(numbers) == 4 and (
        said := re.search(r"(?i)(?<!not )\b(wxyz|xyzw)\b|scalar_first\W+true", group.tail[:40])
    ):
        return in_forms(group, numbers, [f"quat:{(said[1] or 'wxyz').lower()}"])
    for count, pattern, name in _BY_HEADING:
        if len(numbers) == count and re.search(pattern, group.head):
            return _noting_translation(in_forms(group, numbers[-form_named(name).size :], [name]))
    return None


def _by_count(group: Group) -> Meaning | None:
    numbers = (
        (group.named("x", "y", "z") if topic(group) else None) if group.names else group.numbers
    )
    if not numbers or topic(group) == "place":
        return None
    size = {3: 3, 4: 4, 6: 3, 7: 4, 8: 4}.get(len(numbers))
    lengths = [len(row) for row in group.rows]
    if size is None or (len(numbers) > 4 and lengths not in ([6], [7], [8], [3, 4])):
        return None
    last = numbers[-size:]
    names = _PLAUSIBLE[size].split()
    if group.names:
        names = ["euler:xyz:space", "euler:xyz:body", "unity:euler", "rotvec"]
    elif size == 4:
        is_unit = abs(sum(number.quantity.value**2 for number in last) - 1) < 0.04
        if len(numbers) > 4 and not is_unit:
            return None
        if any(number.quantity.stated for number in last):
            names = ["axis-angle"]
        elif is_unit or re.search("(?i)quat", group.head):
            names.remove("axis-angle")
    meaning = in_forms(group, last, names, f"{size} bare numbers do not say what they are")
    if len(numbers) == 4 and re.search(r"(?i)axis.?angle|angle.?axis|glRotate", group.head):
        either = (in_forms(group, order, ["axis-angle"]) for order in (last, last[1:] + last[:1]))
        return Meaning(
            group,
            [c for each in either for c in each.candidates],
            "its angle may come first or last",
        )
    if size == 3:  # the likelier unit first
        in_degrees = any(abs(number.quantity.value) > math.tau for number in last)
        meaning.candidates.sort(key=lambda candidate: candidate.form.degrees != in_degrees)
    return _noting_translation(replace(meaning, labelled=False))


def _noting_translation(meaning: Meaning) -> Meaning:
    spare = len(meaning.group.numbers) - len(meaning.candidates[0].numbers)
    notes = (f"the first {spare} numbers were set aside as a position",) if spare > 0 else ()
    return replace(meaning, candidates=[replace(c, notes=notes) for c in meaning.candidates])


def in_given_form(meaning: Meaning | None, group: Group, form: Form) -> Candidate | None:
    """The group's numbers for a form that the user named. Its own names still set their order."""
    if form.family is families.MATRIX:
        return matrix_in(group, form)
    candidates = meaning.candidates if meaning else []
    for candidate in candidates:
        if candidate.form.base == form.base:
            return replace(candidate, form=form)
    alike = [c for c in candidates if c.form.family is form.family]
    if alike and (group.names or len(group.numbers) != form.size):
        own, numbers = alike[0].form, alike[0].numbers
        places = form.restate(
            range(form.size), replace(own, degrees=form.degrees, inverse=form.inverse)
        )
        if places and group.names:
            return Candidate(form, [numbers[abs(round(place))] for place in places])
        if not group.names:
            return replace(alike[0], form=form)
    by_label = group.named(*form.labels) if len(set(form.labels)) == form.size else None
    numbers = by_label or group.numbers
    return Candidate(form, numbers) if len(numbers) == form.size else None
