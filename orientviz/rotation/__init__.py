"""The `Rotation` value and its maths, a file per representation."""

from orientviz.rotation.value import Rotation

__all__ = ["Rotation"]
