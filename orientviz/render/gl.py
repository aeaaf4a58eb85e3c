"""Drawing a picture with OpenGL."""

import ctypes
from typing import Any

import numpy as np
from numpy.typing import NDArray
from OpenGL import GL
from OpenGL.raw.GL.VERSION.GL_2_0 import glVertexAttribPointer
from PySide6.QtGui import QOpenGLContext, QSurfaceFormat
from PySide6.QtOpenGL import QOpenGLFramebufferObject

from orientviz.render import gl_shaders, gl_strokes
from orientviz.rotation.arrays import Floats
from orientviz.scene.layout import Picture, PlacedStage
from orientviz.scene.mesh import Mesh
from orientviz.scene.primitives import GHOST_OPACITY, Solid

_MESHES_KEPT = 64


class GLDrawing:
    """Belongs to the context that is current when it is made, and needs it for every call."""

    def __init__(self) -> None:
        self._lit = gl_shaders.compile_program(gl_shaders.LIT)
        self._flat = gl_shaders.compile_program(gl_shaders.FLAT)
        profile = QOpenGLContext.currentContext().format().profile()
        if profile == QSurfaceFormat.OpenGLContextProfile.CoreProfile:  # has no default array
            GL.glBindVertexArray(GL.glGenVertexArrays(1))
        self._stroke_buffer = int(GL.glGenBuffers(1))
        self._mesh_buffers: dict[Mesh, int] = {}
        self.renderer: str = GL.glGetString(GL.GL_RENDERER).decode(errors="replace").lower()
        multisampling = QOpenGLFramebufferObject.hasOpenGLFramebufferBlit()
        self.samples = min(8, int(GL.glGetIntegerv(GL.GL_MAX_SAMPLES))) if multisampling else 0

    def read(self, width: int, height: int, into: Any) -> None:
        pixels = np.frombuffer(into, dtype=np.uint8)
        GL.glReadPixels(0, 0, width, height, GL.GL_RGBA, GL.GL_UNSIGNED_BYTE, pixels)

    def draw(self, picture: Picture, ratio: float) -> None:
        """Into the bound framebuffer, top row first as images are, and without the labels."""
        GL.glViewport(0, 0, *picture.device_size(ratio))
        GL.glDisable(GL.GL_SCISSOR_TEST)
        GL.glDepthMask(True)
        GL.glClearColor(*picture.scene.palette.background, 1.0)
        GL.glClear(GL.GL_COLOR_BUFFER_BIT | GL.GL_DEPTH_BUFFER_BIT)
        GL.glEnable(GL.GL_DEPTH_TEST)
        GL.glDepthFunc(GL.GL_LESS)
        GL.glEnable(GL.GL_SCISSOR_TEST)
        for location in range(3):
            GL.glEnableVertexAttribArray(location)
        width, height = picture.device_size(ratio)
        to_clip = np.diag([2 * ratio / width, 2 * ratio / height, 1.0, 1.0])
        to_clip[:2, 3] = -1
        for placed in picture.stages:
            GL.glScissor(*(round(ratio * edge) for edge in placed.box))
            GL.glDisable(GL.GL_BLEND)
            self._draw_solids(placed.stage.solids, placed, to_clip)
            self._draw_strokes(placed, to_clip, picture.line_weight, ratio)
            self._draw_ghosts(placed, to_clip)
        GL.glDisable(GL.GL_SCISSOR_TEST)
        GL.glFlush()
        if code := GL.glGetError():
            raise RuntimeError(f"OpenGL error {code:#x} while drawing")

    def _draw_ghosts(self, placed: PlacedStage, to_clip: Floats) -> None:
        """Depth first, so that only a ghost's nearest surface tints the picture."""
        if not placed.stage.ghosts:
            return
        GL.glEnable(GL.GL_BLEND)
        GL.glBlendFuncSeparate(
            GL.GL_CONSTANT_ALPHA, GL.GL_ONE_MINUS_CONSTANT_ALPHA, GL.GL_ZERO, GL.GL_ONE
        )
        for opacity, test in ((0.0, GL.GL_LESS), (GHOST_OPACITY, GL.GL_LEQUAL)):
            GL.glBlendColor(0, 0, 0, opacity)
            GL.glDepthFunc(test)
            self._draw_solids(placed.stage.ghosts, placed, to_clip)
        GL.glDepthFunc(GL.GL_LESS)

    def _draw_solids(self, solids: list[Solid], placed: PlacedStage, to_clip: Floats) -> None:
        self._lit.bind()
        clip, view, tint = (self._lit.uniformLocation(n) for n in ("to_clip", "to_view", "tint"))
        GL.glDepthMask(True)
        GL.glEnable(GL.GL_CULL_FACE)
        models = np.tile(np.eye(4), (len(solids), 1, 1))
        for model, solid in zip(models, solids, strict=True):
            model[:3, :3], model[:3, 3] = solid.basis, solid.offset
        views = placed.projection.basis @ models[:, :3, :3]
        clips = _by_columns(to_clip @ placed.projection.homogeneous() @ models)
        bound = None
        for solid, mirrored, view_matrix, clip_matrix in zip(
            solids, np.linalg.det(views) < 0, _by_columns(views), clips, strict=True
        ):
            GL.glFrontFace(GL.GL_CCW if mirrored else GL.GL_CW)  # rows run downward
            GL.glUniformMatrix4fv(clip, 1, False, clip_matrix)
            GL.glUniformMatrix3fv(view, 1, False, view_matrix)
            red, green, blue = solid.colour or (0, 0, 0)
            GL.glUniform4f(tint, red, green, blue, solid.colour is not None)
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

    def _draw_strokes(
        self, placed: PlacedStage, to_clip: Floats, weight: float, ratio: float
    ) -> None:
        vertices = np.concatenate(
            [gl_strokes.sector_vertices(placed), gl_strokes.line_vertices(placed, weight)]
        )
        if not len(vertices):
            return
        self._flat.bind()
        GL.glUniformMatrix4fv(self._flat.uniformLocation("to_clip"), 1, False, _by_columns(to_clip))
        GL.glUniform1f(self._flat.uniformLocation("ratio"), ratio)
        GL.glEnable(GL.GL_BLEND)
        GL.glBlendFuncSeparate(GL.GL_SRC_ALPHA, GL.GL_ONE_MINUS_SRC_ALPHA, GL.GL_ZERO, GL.GL_ONE)
        GL.glDepthMask(False)
        _upload(self._stroke_buffer, vertices, GL.GL_STREAM_DRAW)
        _describe_vertices(gl_strokes.VERTEX_SIZES)
        GL.glDrawArrays(GL.GL_TRIANGLES, 0, len(vertices))


def _by_columns(matrix: Floats) -> NDArray[np.float32]:
    return np.ascontiguousarray(np.swapaxes(matrix, -1, -2), dtype=np.float32)


def _upload(buffer: int, vertices: NDArray[np.float32], usage: int) -> None:
    GL.glBindBuffer(GL.GL_ARRAY_BUFFER, buffer)
    GL.glBufferData(GL.GL_ARRAY_BUFFER, vertices.nbytes, np.ascontiguousarray(vertices), usage)


def _describe_vertices(sizes: tuple[int, ...]) -> None:
    for location, size in enumerate(sizes):
        offset = ctypes.c_void_p(4 * sum(sizes[:location]))
        # The raw call: the wrapped one looks up the context, which fails under Wayland.
        glVertexAttribPointer(location, size, GL.GL_FLOAT, False, 4 * sum(sizes), offset)
