"""Where the picture is seen from."""

from dataclasses import dataclass, replace

from orientviz.document.orientation import wrap_signed

ZOOM_RANGE = (0.3, 6.0)


@dataclass(frozen=True)
class Camera:
    """Azimuth 0° faces the nose of the unturned object, and 90° its left side."""

    azimuth: float = -73.0
    elevation: float = 34.0
    zoom: float = 1.0
    perspective: bool = True

    def orbited(self, azimuth: float, elevation: float) -> "Camera":
        return replace(
            self,
            azimuth=wrap_signed(self.azimuth + azimuth),
            elevation=min(max(self.elevation + elevation, -90.0), 90.0),
        )

    def zoomed(self, factor: float) -> "Camera":
        return replace(self, zoom=min(max(self.zoom * factor, ZOOM_RANGE[0]), ZOOM_RANGE[1]))

    def standard(self, name: str) -> "Camera":
        return Camera(*STANDARD_VIEWS[name], perspective=self.perspective)


STANDARD_VIEWS = {
    "Home": (Camera.azimuth, Camera.elevation),
    "Front": (0.0, 0.0),
    "Back": (180.0, 0.0),
    "Left": (90.0, 0.0),
    "Right": (-90.0, 0.0),
    "Top": (180.0, 90.0),
    "Bottom": (0.0, -90.0),
}
