"""Logs whose paths and attitudes are known, written as TUM trajectories."""

from dataclasses import replace

import numpy as np

from orientviz.document.modes.log.edits import at_position
from orientviz.document.modes.log.opening import with_log
from orientviz.document.modes.log.state import LogSection, log_in
from orientviz.document.state import Document
from orientviz.frames.axes import Axes
from orientviz.tracks.source import Options
from support.oracle import Reference


def flight(folder, seconds, places, yaw_pitch_roll, axes="ned/frd"):
    """Places are north, east and down, and angles in degrees, whatever axes the file is in."""
    world, body = Axes.named("ned/frd").changes_to(Axes.named(axes))
    matrices = Reference.from_euler("ZYX", yaw_pitch_roll, degrees=True).as_matrix()
    xyzw = Reference.from_matrix(world @ matrices @ body.T).as_quat()
    order = np.abs(world).argmax(axis=1)  # by index, so that a NaN stays in its own column
    rows = np.column_stack([seconds, np.asarray(places)[:, order] * world.sum(axis=1), xyzw])
    np.savetxt(file := folder / "poses.txt", rows, "%.9f", header="timestamp tx ty tz qx qy qz qw")
    return with_log(Document(), file, Options(axes=axes))


def helix(radius=100.0, count=600):
    """A right turn from due north, climbing by half its radius. Sample 150 heads east."""
    turn = np.arange(count) * 2 * np.pi / count
    places = radius * np.column_stack([np.sin(turn), 1 - np.cos(turn), -turn / (4 * np.pi)])
    angles = np.column_stack([np.degrees(turn), np.full(count, 5), np.full(count, 25)])
    return np.arange(count) * 60 / count, places, angles


def seen_by(document, camera, position):
    document = LogSection.changed(document, log=replace(log_in(document), path=camera))
    return at_position(document, position)
