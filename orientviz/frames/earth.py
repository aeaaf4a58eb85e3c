"""WGS 84, and the frames that stand on it. Angles are in degrees and lengths in metres."""

import math

import numpy as np

from orientviz.errors import OrientvizError
from orientviz.rotation import Rotation
from orientviz.rotation.arrays import Floats

A, B = 6378137.0, 6356752.314245
KINDS = {"ned": "NED", "enu": "ENU", "satellite": "Satellite"}
# Nearer the centre than this, a point has several latitudes.
LEAST_RADIUS = 100_000.0


def ecef(latitude: float, longitude: float, height: float) -> Floats:
    lat, lon = math.radians(latitude), math.radians(longitude)
    normal = A * A / math.hypot(A * math.cos(lat), B * math.sin(lat))
    across = 0.0 if abs(latitude) == 90 else (normal + height) * math.cos(lat)
    up = (normal * B * B / (A * A) + height) * math.sin(lat)
    return np.array([across * math.cos(lon), across * math.sin(lon), up])


def geodetic(x: float, y: float, z: float, longitude: float = 0.0) -> tuple[float, float, float]:
    """By Bowring's iteration. On the polar axis, `longitude` is kept."""
    across = math.hypot(x, y)
    if math.hypot(across, z) < LEAST_RADIUS:
        raise OrientvizError("within 100 km of the Earth's centre a point has no single latitude")
    reduced = math.atan2(A * z, B * across)
    for _ in range(12):
        lat = math.atan2(
            z + (A * A - B * B) / B * math.sin(reduced) ** 3,
            across - (A * A - B * B) / A * math.cos(reduced) ** 3,
        )
        reduced = math.atan2(B * math.sin(lat), A * math.cos(lat))
    cosine, sine = math.cos(lat), math.sin(lat)
    height = across * cosine + z * sine - math.hypot(A * cosine, B * sine)
    return math.degrees(lat), math.degrees(math.atan2(y, x)) if across else longitude, height


def orientation(kind: str, latitude: float, longitude: float, polarisation: float = 0) -> Rotation:
    """In ECEF. A satellite frame's azimuth is the longitude, and its elevation the latitude."""
    axes, angles = {
        "ned": ("zyx", (longitude, -latitude - 90, 0)),
        "enu": ("zyz", (longitude, 90 - latitude, 90)),
        "satellite": ("zyx", (longitude, -latitude, polarisation)),
    }[kind]
    return Rotation.from_euler(angles, axes=axes, fixed="body", degrees=True)
