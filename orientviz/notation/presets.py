"""How real systems write rotations."""

from typing import NamedTuple


class Preset(NamedTuple):
    """A generic form, listed another way. Negated labels start with a minus sign."""

    generic: str
    labels: str = ""  # as listed
    listing: tuple[int, ...] = ()  # for each, its place in the generic form
    radians: bool = False


_RPY = "euler:zyx:body", "roll pitch yaw", (2, 1, 0)
PRESETS = {
    "ros:quat": Preset("quat:xyzw"),
    "ros:rpy": Preset(*_RPY, radians=True),
    "px4:quat": Preset("quat:wxyz"),
    "px4:rpy": Preset(*_RPY, radians=True),
    "ardupilot:rpy": Preset(*_RPY),
    "matlab-aero:quat": Preset("quat:wxyz"),
    "matlab-aero:dcm": Preset("dcm"),
    "matlab-aero:angles": Preset("euler:zyx:body", "yaw pitch roll", radians=True),
    "opencv:rvec": Preset("rotvec", radians=True),
    "ur:rotvec": Preset("rotvec", radians=True),
    "threejs:euler": Preset("euler:xyz:body", radians=True),
    "threejs:quat": Preset("quat:xyzw"),
    "blender:euler": Preset("euler:xyz:space", radians=True),
    "blender:quat": Preset("quat:wxyz"),
    "mujoco:quat": Preset("quat:wxyz"),
    "abb:quat": Preset("quat:wxyz"),
    "unity:quat": Preset("quat:xyzw"),
    "unity:euler": Preset("euler:yxz:body", "x y z", (1, 0, 2)),
    "godot:quat": Preset("quat:xyzw"),
    "godot:euler": Preset("euler:yxz:body", "x y z", (1, 0, 2), radians=True),
    "unreal:rotator": Preset("euler:zyx:body", "-pitch yaw -roll", (1, 0, 2)),
    "kuka:abc": Preset("euler:zyx:body", "A B C"),
    "fanuc:wpr": Preset("euler:xyz:space", "W P R"),
    "bunge:euler": Preset("euler:zxz:body", "φ₁ Φ φ₂", radians=True),
}


class System(NamedTuple):
    title: str
    axes: str
    has_own_axes: bool = True  # otherwise plain z up is only a way to draw it
    generic: tuple[str, ...] = ()  # its other forms, for which it has no preset


SYSTEMS = {
    "ros": System("ROS", "enu/flu"),
    "px4": System("PX4", "ned/frd"),
    "ardupilot": System("ArduPilot", "ned/frd", generic=("quat:wxyz",)),
    "matlab-aero": System("MATLAB Aerospace", "ned/frd", has_own_axes=False),
    "unity": System("Unity", "ruf/ruf"),
    "unreal": System("Unreal", "fru/fru", generic=("quat:xyzw",)),
    "godot": System("Godot", "rub/rub"),
    "threejs": System("three.js", "rub/rub"),
    "blender": System("Blender", "flu/flu", has_own_axes=False),
    "mujoco": System("MuJoCo", "flu/flu", has_own_axes=False),
    "opencv": System("OpenCV", "rdf/rdf"),
    "kuka": System("KUKA", "flu/flu", has_own_axes=False),
    "fanuc": System("FANUC", "flu/flu", has_own_axes=False),
    "abb": System("ABB", "flu/flu", has_own_axes=False),
    "ur": System("Universal Robots", "flu/flu", has_own_axes=False),
    "bunge": System("Bunge (crystals)", "flu/flu", has_own_axes=False, generic=("dcm",)),
}
