"""Whether a group of numbers is about a rotation at all."""

import re

from orientviz.notation.reading.groups import Group, words_of

_ROTATION_WORDS = {
    "rotation", "rot", "orientation", "quaternion", "quat", "attitude", "euler", "rpy", "ypr",
    "rotvec", "rvec", "pose",
}  # fmt: skip
_RATE_WORDS = {
    "velocity", "vel", "angular", "linear", "acceleration", "accel", "acc", "gyro", "rate", "rates",
    "speed", "twist", "covariance", "cov", "inertia", "intrinsics", "distortion",
}  # fmt: skip
_PLACE_WORDS = {
    "translation", "trans", "position", "pos", "location", "loc", "tvec", "scale", "size", "shape",
}  # fmt: skip


def topic(group: Group) -> str:
    """One of "rotation", "rate" and "place", by the last word before the numbers that says."""
    if re.search(r"\bxyz ?= ?[\"']$|(?<![\w.])t ?[:=]\W*$", group.head) and len(group.numbers) == 3:
        return "place"
    for word in reversed(words_of(group.head)):
        for name, words in (
            ("rotation", _ROTATION_WORDS),
            ("rate", _RATE_WORDS),
            ("place", _PLACE_WORDS),
        ):
            if word in words:
                return name
    return ""
