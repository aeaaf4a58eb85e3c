"""See and convert 3D orientations. Only the names in `__all__` are public."""

from orientviz.errors import OrientvizError
from orientviz.notation.parsing import Parsed, parse
from orientviz.rotation import Rotation

__all__ = ["OrientvizError", "Parsed", "Rotation", "parse"]
