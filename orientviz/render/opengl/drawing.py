"""Drawing a picture with OpenGL."""

import ctypes
from collections.abc import Sequence
from functools import cache
from typing import Any

import numpy as np
from numpy.typing import NDArray
from OpenGL import GL
from OpenGL.raw.GL.VERSION.GL_2_0 import glVertexAttribPointer
from PySide6.QtGui import QOpenGLContext, QSurfaceFormat
from PySide6.QtOpenGL import QOpenGLFramebufferObject

from orientviz.render.opengl import shaders as gl_shaders
from orientviz.render.opengl.strokes import VERTEX_SIZES, Strokes
from orientviz.scene.layout.fitting import Picture, PlacedStage
from orientviz.scene.layout.projection import Projection
from orientviz.scene.objects.mesh import Mesh
from orientviz.scene.primitives import Solid

_MESHES_KEPT = 64


class GLDrawing:
    """Belongs to the context that is current when it is made, and needs it for every call."""

    def __init__(self) -> None:
        self._lit = gl_shaders.compile_program(gl_shaders.LIT)
        self._flat = gl_shaders.compile_program(gl_shaders.FLAT)
        self._stage, self._solid = map(self._lit.uniformLocation, ("stage", "solid"))
        self._extent, self._ratio = map(self._flat.uniformLocation, ("extent", "ratio"))
        profile = QOpenGLContext.currentContext().format().profile()
        if profile == QSurfaceFormat.OpenGLContextProfile.CoreProfile:  # has no default array
            GL.glBindVertexArray(GL.glGenVertexArrays(1))
        for location in range(3):
            GL.glEnableVertexAttribArray(location)
        GL.glEnable(GL.GL_DEPTH_TEST)
        self._stroke_buffer = int(GL.glGenBuffers(1))
        self._mesh_buffers: dict[Mesh, int] = {}
        self.renderer: str = GL.glGetString(GL.GL_RENDERER).decode(errors="replace").lower()
        multisampling = QOpenGLFramebufferObject.hasOpenGLFramebufferBlit()
        self.samples = min(8, int(GL.glGetIntegerv(GL.GL_MAX_SAMPLES))) if multisampling else 0

    def read(self, width: int, height: int, into: Any) -> None:
        pixels = np.frombuffer(into, dtype=np.uint8)
        GL.glReadPixels(0, 0, width, height, GL.GL_RGBA, GL.GL_UNSIGNED_BYTE, pixels)

    def draw(
        self, picture: Picture, strokes: Strokes, ratio: float, corner: tuple[int, int]
    ) -> None:
        """From `corner` on, into the bound framebuffer: top row first, and without the labels."""
        (width, height), (left, top) = picture.device_size(ratio), corner
        extent = width / ratio, height / ratio
        _upload(self._stroke_buffer, strokes.vertices, GL.GL_STREAM_DRAW)
        self._flat.bind()
        GL.glUniform2f(self._extent, *extent)
        GL.glUniform1f(self._ratio, ratio)
        GL.glViewport(-left, -top, width, height)
        GL.glDepthMask(True)
        GL.glClearColor(*picture.scene.palette.background[::-1], 1.0)
        GL.glClear(GL.GL_COLOR_BUFFER_BIT | GL.GL_DEPTH_BUFFER_BIT)
        GL.glEnable(GL.GL_SCISSOR_TEST)
        first = 0
        for placed, count in zip(picture.stages, strokes.counts, strict=True):
            x, y, across, down = (round(ratio * edge) for edge in placed.box)
            GL.glScissor(x - left, y - top, across, down)
            rows = _stage_rows(placed.projection, *extent)
            GL.glDisable(GL.GL_BLEND)
            self._draw_solids(placed.stage.solids, rows)
            GL.glEnable(GL.GL_BLEND)
            self._draw_strokes(first, count)
            self._draw_ghosts(placed, rows)
            first += count
        GL.glDisable(GL.GL_SCISSOR_TEST)
        GL.glFlush()
        if code := GL.glGetError():
            raise RuntimeError(f"OpenGL error {code:#x} while drawing")

    def _draw_ghosts(self, placed: PlacedStage, stage_rows: list[float]) -> None:
        """Depth first, so that only a ghost's nearest surface tints the picture."""
        if not (ghosts := placed.stage.ghosts):
            return
        depth, divisor = stage_rows[8:12], stage_rows[12:16]
        behind = [own + placed.ghost_depth * w for own, w in zip(depth, divisor, strict=True)]
        stage_rows = [*stage_rows[:8], *behind, *stage_rows[12:]]
        GL.glBlendFuncSeparate(
            GL.GL_CONSTANT_ALPHA, GL.GL_ONE_MINUS_CONSTANT_ALPHA, GL.GL_ZERO, GL.GL_ONE
        )
        for opacity, test in ((0.0, GL.GL_LESS), (placed.stage.ghost_opacity, GL.GL_LEQUAL)):
            GL.glBlendColor(0, 0, 0, opacity)
            GL.glDepthFunc(test)
            self._draw_solids(ghosts, stage_rows)
        GL.glDepthFunc(GL.GL_LESS)

    def _draw_solids(self, solids: list[Solid], stage_rows: list[float]) -> None:
        """In plain floats: for so few numbers, arrays cost more than they save."""
        if not solids:
            return
        self._lit.bind()
        self._lit.setUniformValueArray(self._stage, stage_rows, 7, 4)
        GL.glDepthMask(True)
        GL.glEnable(GL.GL_CULL_FACE)
        view_mirrored, bound, front = _is_mirror(stage_rows[16:]), None, None
        for solid in sorted(solids, key=lambda each: len(each.mesh.triangles)):  # fewer binds
            (top, middle, bottom), (x, y, z) = solid.basis.tolist(), solid.offset.tolist()
            tint = (*solid.colour, 1.0) if solid.colour else (0.0,) * 4
            rows = [*top, x, *middle, y, *bottom, z, *tint]
            self._lit.setUniformValueArray(self._solid, rows, 4, 4)
            if (mirrored := _is_mirror(rows) != view_mirrored) != front:
                front = mirrored
                GL.glFrontFace(GL.GL_CCW if mirrored else GL.GL_CW)  # rows run downward
            if solid.mesh is not bound:
                self._bind_mesh(bound := solid.mesh)
            GL.glDrawArrays(GL.GL_TRIANGLES, 0, 3 * len(solid.mesh.triangles))
        GL.glDisable(GL.GL_CULL_FACE)

    def _bind_mesh(self, mesh: Mesh) -> None:
        buffer = self._mesh_buffers.pop(mesh, 0)
        if buffer:
            GL.glBindBuffer(GL.GL_ARRAY_BUFFER, buffer)
        else:
            buffer = int(GL.glGenBuffers(1))
            colours = np.repeat(mesh.colours[:, None], 3, axis=1)
            vertices = np.concatenate([mesh.triangles, colours, mesh.normals], axis=2)
            _upload(buffer, vertices.astype(np.float32), GL.GL_STATIC_DRAW)
        self._mesh_buffers[mesh] = buffer  # last in the dict is most recently used
        if len(self._mesh_buffers) > _MESHES_KEPT:
            GL.glDeleteBuffers(1, [self._mesh_buffers.pop(next(iter(self._mesh_buffers)))])
        _describe_vertices((3, 3, 3))

    def _draw_strokes(self, first: int, count: int) -> None:
        self._flat.bind()
        GL.glBlendFuncSeparate(GL.GL_SRC_ALPHA, GL.GL_ONE_MINUS_SRC_ALPHA, GL.GL_ZERO, GL.GL_ONE)
        GL.glDepthMask(False)
        GL.glBindBuffer(GL.GL_ARRAY_BUFFER, self._stroke_buffer)
        _describe_vertices(VERTEX_SIZES)
        GL.glDrawArrays(GL.GL_TRIANGLE_STRIP, first, count)


def _stage_rows(projection: Projection, width: float, height: float) -> list[float]:
    across, down, depth, divisor = projection.homogeneous.tolist()
    x, y = (
        [2 * own / size - w for own, w in zip(row, divisor, strict=True)]
        for row, size in ((across, width), (down, height))
    )
    right, up, towards = projection.basis.tolist()
    return [*x, *y, *depth, *divisor, *right, 0.0, *up, 0.0, *towards, 0.0]


def _is_mirror(rows: Sequence[float]) -> bool:
    """Of the 3×3 matrix that begins three rows of four."""
    a, b, c, _, d, e, f, _, g, h, i = rows[:11]
    return a * (e * i - f * h) + b * (f * g - d * i) + c * (d * h - e * g) < 0


def _upload(buffer: int, vertices: NDArray[np.float32], usage: int) -> None:
    GL.glBindBuffer(GL.GL_ARRAY_BUFFER, buffer)
    GL.glBufferData(GL.GL_ARRAY_BUFFER, vertices.nbytes, np.ascontiguousarray(vertices), usage)


@cache
def _pointers(sizes: tuple[int, ...]) -> list[tuple[object, ...]]:
    return [
        (at, size, GL.GL_FLOAT, False, 4 * sum(sizes), ctypes.c_void_p(4 * sum(sizes[:at])))
        for at, size in enumerate(sizes)
    ]


def _describe_vertices(sizes: tuple[int, ...]) -> None:
    for arguments in _pointers(sizes):
        # The raw call: the wrapped one looks up the context, which fails under Wayland.
        glVertexAttribPointer(*arguments)
