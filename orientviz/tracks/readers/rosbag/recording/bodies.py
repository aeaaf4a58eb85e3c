"""What a bag plainly shows of the things whose attitudes it holds."""

import re

import numpy as np

from orientviz.tracks.readers.rosbag.kinds import IMU, ODOMETRY, POSITION, QUATERNION
from orientviz.tracks.readers.rosbag.recording.autopilots import namespace_of
from orientviz.tracks.readers.rosbag.recording.topics import TopicTable
from orientviz.tracks.readers.rosbag.streams import Stream

_BASE = re.compile(r"(^|/)base_(link|footprint)$")
_CAMERA = re.compile(r"(?i)optical(?!_?flow)|camera|(^|[_/])cam\d*($|_)")
_WORLD = re.compile(r"(^|/)(world|map|odom|earth|utm)(_[a-z]+)?$")
_FLAT = 1e-6
# All that the driver of a sensor board and its filter publish.
_OF_A_BOARD = re.compile(
    r"sensor_msgs/msg/(Imu|MagneticField|Temperature|FluidPressure|TimeReference)"
    r"|geometry_msgs/msg/(Vector3|Quaternion)(Stamped)?|tf2?(_msgs)?/.*"
    r"|(std_msgs|diagnostic_msgs|rosgraph_msgs|rcl_interfaces|rosbag2_interfaces)/.*"
)


def bodies(tracks: list[Stream]) -> dict[str, str | None]:
    """Cameras, and the parts of a robot, such as its wheels."""
    found: dict[str, str | None] = {}
    for track in tracks:
        if _CAMERA.search(track.body.rpartition("/")[2]):
            found[track.name] = "camera"
        elif track.kind.is_tree and not _BASE.search(track.body) and track is not tracks[0]:
            found[track.name] = None
    return found


def vehicle(streams: list[Stream], tables: list[TopicTable], kinds: set[str]) -> str | None:
    """`kinds` are the types of all the bag's topics."""
    if any(namespace_of(each.topic) or each.kind.is_px4 for each in streams):
        return None
    based = [each for each in streams if _BASE.search(each.body)]
    has_base = bool(based) or any(_BASE.search(each.world) for each in streams)
    # A drone's footprint is planar too, but its body does not stay fixed to it.
    stands = any(_BASE.search(each.world) and "tf_static" in each.topic for each in based)
    driven = [
        each for each in based if stands or each.body.endswith("link") or not each.kind.is_tree
    ]
    if any(map(_is_planar, driven)) or (has_base and any(map(_drives, tables))):
        return "rover"
    sensors = {each.body for each in streams if each.kind_name == IMU}
    if len(sensors) == 1 and any(map(_CAMERA.search, sensors)) and not has_base:
        return "camera"
    is_lone = len(sensors) == 1 and not has_base and all(map(_OF_A_BOARD.fullmatch, kinds))
    return "sensor board" if is_lone else None


def _is_planar(stream: Stream) -> bool:
    """It moves through the world, and neither tilts nor climbs."""
    quaternions, positions = stream.rows(QUATERNION), stream.rows(POSITION)
    is_link = stream.kind.is_tree and _WORLD.search(stream.world)
    if quaternions is None or not (stream.kind_name == ODOMETRY or is_link):
        return False
    moves = np.ptp(quaternions[:, 2]) > _FLAT or (
        positions is not None and np.ptp(positions[:, 0]) > _FLAT
    )
    climbs = positions is not None and np.ptp(positions[:, 2]) > _FLAT
    return bool(moves and not climbs and np.abs(quaternions[:, :2]).max() < _FLAT)


def _drives(table: TopicTable) -> bool:
    """It commands a speed along the ground, and never one upward."""
    if not table.name.endswith("cmd_vel"):
        return False
    prefix = "twist." * ("twist.linear.x" in table)
    forward, upward = (table.samples(f"{prefix}linear.{axis}")[1] for axis in "xz")
    return bool(forward.any() and not upward.any())
