"""See and convert 3D orientations. Only the names in `__all__` are public."""

from orientviz.errors import OrientvizError
from orientviz.rotation import Rotation

__all__ = ["OrientvizError", "Rotation"]
