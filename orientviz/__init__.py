"""See and convert 3D orientations. Only the names in `__all__` are public."""

from orientviz.errors import OrientvizError
from orientviz.notation.parsing import Parsed, parse
from orientviz.rotation import Rotation
from orientviz.tracks.reading import Log, read_log
from orientviz.tracks.track import Track

__all__ = ["Log", "OrientvizError", "Parsed", "Rotation", "Track", "parse", "read_log"]
