"""One turn about one axis, however it is put."""

import re
from dataclasses import replace

from orientviz.notation.reading.groups import Group
from orientviz.notation.reading.meanings import Meaning, in_forms
from orientviz.notation.reading.modifiers import modified, refuse_direction_words
from orientviz.notation.reading.scanning import Number

_AXIS_AFTER = re.compile(
    r"\W*(?:(?:deg|rad)\w*\W+)?(?:[\w-]*clockwise )?"
    r"(?:about|around) (?:the )?(?P<sign>[+-]?)(?P<letter>[xyzXYZ])\b"
    r"|.{0,30}::Unit(?P<unit>[XYZ])|, ?Vector3\.(?P<word>right|up|forward)"
)
_AXIS_BEFORE = re.compile(r"(?:\b(?:R_?|rot_?)|from_euler\(\W)([xyzXYZ])(?:\W, ?)?$")
_UNITY = {"right": "x", "up": "y", "forward": "z"}
# Calls that take the angle first, and their units.
_CALLS = {r"Quaternion\.AngleAxis": ":deg", r"AngleAxis[df<]|glm::angleAxis|from_euler": ":rad"}


def axis_with_angle(first: Group, second: Group | None) -> tuple[Meaning, Group | None] | None:
    """Such as `axis: [0, 0, 1], angle: 30°` or `Rz(90°)`; and `second` if that is part of it."""
    unit = next((unit for call, unit in _CALLS.items() if re.search(call, first.head)), "")
    after, before = _AXIS_AFTER.match(first.tail), _AXIS_BEFORE.search(first.head)
    if len(first.numbers) == 1 and (found := after or before):
        letter = (
            found[1]
            if found is before
            else found["letter"] or found["unit"] or _UNITY[found["word"]]
        )
        one = "-1" if found is after and found["sign"] == "-" else "1"
        angle, second = first, None
        axis = [Number(one if each == letter.lower() else "0") for each in "xyz"]
    elif second and sorted((len(first.numbers), len(second.numbers))) == [1, 3]:
        angle, other = (first, second) if len(first.numbers) == 1 else (second, first)
        named = re.search(r"(?i)angle|theta|θ|degrees|radians", angle.head)
        said = re.search(r"(?i)axis|about|around", other.head) and (
            named or angle.numbers[0].quantity.power == 1 or "about" in other.head
        )
        if not (said or (unit and angle is first and "from_euler" not in first.head)):
            return None
        axis = other.named("x", "y", "z") or other.numbers
    else:
        return None
    refuse_direction_words(angle)
    meaning = in_forms(angle, [*axis, *angle.numbers], [f"axis-angle{unit}"])
    whole = replace(first, tail=(second or first).tail)
    return replace(
        meaning, candidates=[modified(each, whole) for each in meaning.candidates]
    ), second
