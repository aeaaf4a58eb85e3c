"""Lit solids as flat bands of colour, fine enough to look smooth."""

from dataclasses import dataclass, replace

import numpy as np

from orientviz.rotation.arrays import Floats
from orientviz.scene.flattening.polygons import Indices, clipped, outlines, signed_areas
from orientviz.scene.flattening.shapes import Fill
from orientviz.scene.flattening.visibility import Occluders
from orientviz.scene.layout.projection import Projection
from orientviz.scene.palette import AMBIENT, FILL, KEY, KEY_DIRECTION, Colour
from orientviz.scene.primitives import Solid

_BAND = 0.025  # of light
_TUCK = 2.2  # each band reaches this many bands up, under the next, so that no seam shows
_BANDS = 64


@dataclass(frozen=True, eq=False)
class Faces:
    """The triangles that face the viewer, in patches of one colour, numbered from far to near."""

    corners: Floats  # x, y, depth and light
    patches: Indices
    colours: Floats  # of each patch


def front_faces(solids: list[Solid], projection: Projection) -> Faces:
    corners, keys = [np.empty((0, 3, 4))], [np.empty((0, 4))]
    for number, solid in enumerate(solids):
        mesh, to_view = solid.mesh, projection.basis @ solid.basis
        volume = np.linalg.det(to_view)
        normals = mesh.normals @ (to_view.T / np.cbrt(abs(volume)))
        light = AMBIENT + KEY * (normals @ KEY_DIRECTION).clip(0) + FILL * normals[..., 2].clip(0)
        seen = np.dstack([projection.project(solid.place(mesh.triangles)), light])
        if volume > 0:  # y runs downward, which turns the winding round
            seen = seen[:, ::-1]
        front = signed_areas(seen) > 1e-6
        colours = np.broadcast_to(solid.colour or mesh.colours, mesh.colours.shape)[front]
        corners.append(seen[front])
        keys.append(np.column_stack([np.full(len(colours), number), colours]))
    faces, key = np.concatenate(corners), np.concatenate(keys)
    codes = np.rint(key * (1, 255, 255, 255)) @ (2**24, 2**16, 2**8, 1)
    _, firsts, patches = np.unique(codes, return_index=True, return_inverse=True)
    depths = np.bincount(patches, faces[:, :, 2].mean(axis=1)) / np.bincount(patches)
    order = np.argsort(-depths, kind="stable")
    return Faces(faces, np.argsort(order)[patches], key[firsts[order], 1:])


def shaded(faces: Faces, occluders: Occluders) -> list[Fill]:
    if not len(faces.corners):
        return []
    # Whole patches go underneath. Where two cut edges meet, they show through, not the paper.
    areas = signed_areas(faces.corners)
    light = np.bincount(faces.patches, areas * faces.corners[..., 3].mean(axis=1))
    mean = light / np.bincount(faces.patches, areas)
    fills = [
        Fill(loops, _lit(faces.colours[patch], mean[patch]))
        for patch, loops in sorted(outlines(faces.corners, faces.patches).items())
    ]
    triangles, source = occluders.cut_to_fit(faces.patches)
    return fills + _bands(triangles, faces.patches[source], faces.colours, _BAND, _TUCK)


def see_through(ghosts: Faces, solids: Faces, opacity: float) -> list[Fill]:
    """Bands that do not overlap, and so are fewer, on what is seen of the ghosts."""
    if not len(ghosts.corners):
        return []
    count = len(solids.corners)
    both = np.concatenate([solids.corners, ghosts.corners])
    triangles, source = Occluders(both).cut_to_fit((np.arange(len(both)) >= count).astype(np.intp))
    own = source >= count
    fills = _bands(
        triangles[own], ghosts.patches[source[own] - count], ghosts.colours, 3 * _BAND, 1
    )
    return [replace(fill, opacity=opacity) for fill in fills]


def _bands(
    triangles: Floats, patches: Indices, colours: Floats, step: float, reach: float
) -> list[Fill]:
    levels = (triangles[..., 3] / step).clip(reach, _BANDS - 1)
    lowest = np.floor(levels.min(axis=1) - reach).astype(int) + 1
    counts = levels.max(axis=1).astype(int) - lowest + 1
    piece = np.repeat(np.arange(len(triangles)), counts)
    band = lowest[piece] + np.arange(len(piece)) - np.repeat(np.cumsum(counts) - counts, counts)
    pieces = np.dstack([triangles[piece, :, :2], levels[piece] - band[:, None]])
    pieces = clipped(pieces, pieces[..., 2])
    pieces = clipped(pieces, reach - pieces[..., 2])
    return [
        Fill(loops, _lit(colours[owner // _BANDS], (owner % _BANDS + 0.5) * step))
        for owner, loops in sorted(outlines(pieces, patches[piece] * _BANDS + band).items())
    ]


def depth_sorted(faces: Faces) -> list[Fill]:
    """Quick and rough, for a picture that is moving."""
    depth, light = faces.corners[..., 2:].mean(axis=1).T
    colours = (faces.colours[faces.patches] * light[:, None]).clip(0, 1).tolist()
    return [Fill([faces.corners[i, :, :2]], tuple(colours[i])) for i in np.argsort(-depth).tolist()]


def _lit(colour: Floats, light: float) -> Colour:
    red, green, blue = (min(channel * float(light), 1.0) for channel in colour.tolist())
    return red, green, blue
