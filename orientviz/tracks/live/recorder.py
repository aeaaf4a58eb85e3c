"""Writing samples as they come, so that a crash loses nothing."""

import sys
from contextlib import suppress
from pathlib import Path

from orientviz.errors import OrientvizError
from orientviz.notation.forms import FORMS
from orientviz.rotation.arrays import Floats
from orientviz.tracks.export import csv_header


class Recorder:
    def __init__(self, path: Path | None, axes: str | None) -> None:
        """With no `path`, to standard output. With no `axes`, in those of the first samples."""
        self.path, self.axes, self.count, self.seconds = path, axes, 0, 0.0
        self._start = 0.0
        try:
            self._file = path.open("w", encoding="ascii", newline="") if path else sys.stdout
        except OSError as error:
            raise OrientvizError(f"cannot write {path}: {error.strerror or error}") from None

    def write(self, rows: Floats, axes: str) -> None:
        """Rows of a time and a quaternion."""
        if not self.count:
            self._start, self.axes = float(rows[0, 0]), self.axes or axes
            self._file.write(csv_header(FORMS["quat:wxyz"], self.axes))
        self._file.writelines(
            f"{at - self._start:.6f},{w!r},{x!r},{y!r},{z!r}\n" for at, w, x, y, z in rows.tolist()
        )
        self._file.flush()
        self.count, self.seconds = self.count + len(rows), float(rows[-1, 0]) - self._start

    def close(self) -> None:
        """A file that got no sample is removed."""
        if self.path:
            with suppress(OSError):
                self._file.close()
            if not self.count and self.path.is_file() and not self.path.is_symlink():
                with suppress(OSError):
                    self.path.unlink()
