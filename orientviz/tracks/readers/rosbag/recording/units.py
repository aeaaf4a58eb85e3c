"""The units that ROS's standard messages, and MAVROS's, define for their fields."""

from rosbags.interfaces import Nodetype

from orientviz.tracks.readers.rosbag.batches import Layout
from orientviz.tracks.readers.rosbag.recording.topics import Path

_FIX = {"latitude": "°", "longitude": "°", "altitude": "m"}
# A field's unit holds for everything in it. A joint may turn or slide, so its fields have none.
_UNITS = {
    "geometry_msgs/Pose": {"position": "m"},
    "geometry_msgs/Pose2D": {"x": "m", "y": "m", "theta": "rad"},
    "geometry_msgs/PointStamped": {"point": "m"},
    "geometry_msgs/Transform": {"translation": "m"},
    "geometry_msgs/Twist": {"linear": "m/s", "angular": "rad/s"},
    "geometry_msgs/Accel": {"linear": "m/s²", "angular": "rad/s²"},
    "geometry_msgs/Wrench": {"force": "N", "torque": "N·m"},
    "geographic_msgs/GeoPoint": _FIX,
    "sensor_msgs/Imu": {"angular_velocity": "rad/s", "linear_acceleration": "m/s²"},
    "sensor_msgs/MagneticField": {"magnetic_field": "T"},
    "sensor_msgs/NavSatFix": _FIX,
    "sensor_msgs/FluidPressure": {"fluid_pressure": "Pa"},
    "sensor_msgs/Temperature": {"temperature": "°C"},
    "sensor_msgs/Illuminance": {"illuminance": "lx"},
    "sensor_msgs/Range": {"field_of_view": "rad"}
    | dict.fromkeys(("range", "min_range", "max_range"), "m"),
    "sensor_msgs/BatteryState": {"current": "A"}
    | dict.fromkeys(("voltage", "cell_voltage"), "V")
    | dict.fromkeys(("temperature", "cell_temperature"), "°C")
    | dict.fromkeys(("charge", "capacity", "design_capacity"), "Ah"),
    "ackermann_msgs/AckermannDrive": {"steering_angle": "rad", "speed": "m/s"},
    "mavros_msgs/AttitudeTarget": {"body_rate": "rad/s"},
    "mavros_msgs/PositionTarget": {"position": "m", "velocity": "m/s", "yaw": "rad"},
    "mavros_msgs/Altitude": dict.fromkeys(
        ("monotonic", "amsl", "local", "relative", "terrain", "bottom_clearance"), "m"
    ),
    "mavros_msgs/VFR_HUD": {"heading": "°", "altitude": "m"}
    | dict.fromkeys(("airspeed", "groundspeed", "climb"), "m/s"),
    "mavros_msgs/RCIn": {"channels": "µs"},
    "mavros_msgs/RCOut": {"channels": "µs"},
}


def unit_of(layout: Layout, path: Path) -> str:
    kind = layout.kind
    for field in (step for step in path if isinstance(step, str)):
        if unit := _UNITS.get(kind.replace("/msg/", "/"), {}).get(field):
            return unit
        node, detail = dict(layout.types[kind][1])[field]
        if node in (Nodetype.ARRAY, Nodetype.SEQUENCE):
            node, detail = detail[0]
        if node != Nodetype.NAME:
            break
        kind = detail
    return ""
