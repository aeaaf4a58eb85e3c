"""What ships with the package: its files and its version."""

from pathlib import Path


def resource(name: str) -> Path:
    """A wheel has `resources/` inside the package, and a checkout has it alongside."""
    package = Path(__file__).parent
    inside = package / "resources"
    return (inside if inside.is_dir() else package.parent / "resources") / name


def version() -> str:
    from importlib import metadata  # slow to import

    try:
        return metadata.version("orientviz")
    except metadata.PackageNotFoundError:
        return "(not installed)"
