"""Drawing a picture with OpenGL."""

import ctypes

import numpy as np
from numpy.typing import NDArray
from OpenGL import GL
from OpenGL.raw.GL.VERSION.GL_2_0 import glVertexAttribPointer
from PySide6.QtCore import QSize
from PySide6.QtGui import QImage
from PySide6.QtOpenGL import (
    QOpenGLFramebufferObject,
    QOpenGLFramebufferObjectFormat,
    QOpenGLVertexArrayObject,
)

from orientviz.render import gl_shaders, gl_strokes
from orientviz.rotation.arrays import Floats
from orientviz.scene.layout import Picture, PlacedStage
from orientviz.scene.mesh import Mesh

_SOFTWARE_RENDERERS = ("llvmpipe", "softpipe", "swiftshader", "software", "basic render")
_MESHES_KEPT = 64


class GLRenderer:
    """Belongs to the context that is current when it is made, and needs it for every call."""

    def __init__(self) -> None:
        self._lit = gl_shaders.compile_program(gl_shaders.LIT)
        self._flat = gl_shaders.compile_program(gl_shaders.FLAT)
        self._vertex_array = QOpenGLVertexArrayObject()
        self._vertex_array.create()
        self._stroke_buffer = int(GL.glGenBuffers(1))
        self._mesh_buffers: dict[Mesh, int] = {}
        self._multisampled: QOpenGLFramebufferObject | None = None
        name = GL.glGetString(GL.GL_RENDERER).decode(errors="replace").lower()
        self.is_software = any(word in name for word in _SOFTWARE_RENDERERS)

    def release(self) -> None:
        buffers = [self._stroke_buffer, *self._mesh_buffers.values()]
        GL.glDeleteBuffers(len(buffers), buffers)
        self._vertex_array.destroy()
        self._multisampled = None

    def draw(self, picture: Picture, target: int, size: QSize, *, smooth: bool) -> None:
        """Into the framebuffer `target`, of `size` device pixels."""
        if not (smooth and QOpenGLFramebufferObject.hasOpenGLFramebufferBlit()):
            self._draw(picture, size)
            return
        if self._multisampled is None or self._multisampled.size() != size:
            self._multisampled = _framebuffer(
                size, samples=min(8, int(GL.glGetIntegerv(GL.GL_MAX_SAMPLES)))
            )
        self._multisampled.bind()
        self._draw(picture, size)
        GL.glBindFramebuffer(GL.GL_DRAW_FRAMEBUFFER, target)
        whole = (0, 0, size.width(), size.height())
        GL.glBlitFramebuffer(*whole, *whole, GL.GL_COLOR_BUFFER_BIT, GL.GL_NEAREST)
        GL.glBindFramebuffer(GL.GL_FRAMEBUFFER, target)

    def image(self, picture: Picture, ratio: float) -> QImage:
        size = QSize(round(picture.width * ratio), round(picture.height * ratio))
        target = _framebuffer(size, samples=0)
        target.bind()
        self.draw(picture, target.handle(), size, smooth=True)
        image = target.toImage().convertToFormat(QImage.Format.Format_RGB32)
        target.release()
        return image

    def _draw(self, picture: Picture, size: QSize) -> None:
        ratio = size.width() / picture.width
        GL.glViewport(0, 0, size.width(), size.height())
        GL.glDisable(GL.GL_SCISSOR_TEST)
        GL.glDepthMask(True)
        GL.glClearColor(*picture.scene.palette.background, 1.0)
        GL.glClear(GL.GL_COLOR_BUFFER_BIT | GL.GL_DEPTH_BUFFER_BIT)
        GL.glEnable(GL.GL_DEPTH_TEST)
        GL.glDepthFunc(GL.GL_LESS)
        GL.glEnable(GL.GL_SCISSOR_TEST)
        self._vertex_array.bind()
        for location in range(3):
            GL.glEnableVertexAttribArray(location)
        to_clip = np.diag([2 / picture.width, -2 / picture.height, 1.0, 1.0])
        to_clip[:2, 3] = -1, 1
        for placed in picture.stages:
            left, _, width, height = (round(ratio * edge) for edge in placed.box)
            GL.glScissor(left, size.height() - round(ratio * placed.box.bottom), width, height)
            self._draw_solids(placed, to_clip)
            self._draw_strokes(placed, to_clip, picture.line_weight, ratio)
        # QPainter draws next, and assumes the default state.
        for location in range(3):
            GL.glDisableVertexAttribArray(location)
        self._vertex_array.release()
        GL.glBindBuffer(GL.GL_ARRAY_BUFFER, 0)
        GL.glDepthMask(True)
        GL.glDisable(GL.GL_DEPTH_TEST)
        GL.glDisable(GL.GL_SCISSOR_TEST)

    def _draw_solids(self, placed: PlacedStage, to_clip: Floats) -> None:
        self._lit.bind()
        clip, view, tint = (self._lit.uniformLocation(n) for n in ("to_clip", "to_view", "tint"))
        GL.glDisable(GL.GL_BLEND)
        GL.glDepthMask(True)
        GL.glEnable(GL.GL_CULL_FACE)
        world_to_clip, model = to_clip @ placed.projection.homogeneous(), np.eye(4)
        for solid in placed.stage.solids:
            model[:3, :3], model[:3, 3] = solid.basis, solid.offset
            to_view = placed.projection.basis @ solid.basis
            GL.glFrontFace(GL.GL_CCW if np.linalg.det(to_view) > 0 else GL.GL_CW)
            GL.glUniformMatrix4fv(clip, 1, False, _by_columns(world_to_clip @ model))
            GL.glUniformMatrix3fv(view, 1, False, _by_columns(to_view))
            red, green, blue = solid.colour or (0, 0, 0)
            GL.glUniform4f(tint, red, green, blue, solid.colour is not None)
            self._bind_mesh(solid.mesh)
            GL.glDrawArrays(GL.GL_TRIANGLES, 0, 3 * len(solid.mesh.triangles))
        GL.glFrontFace(GL.GL_CCW)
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


def _framebuffer(size: QSize, samples: int) -> QOpenGLFramebufferObject:
    layout = QOpenGLFramebufferObjectFormat()
    layout.setAttachment(QOpenGLFramebufferObject.Attachment.CombinedDepthStencil)
    layout.setSamples(samples)
    return QOpenGLFramebufferObject(size, layout)


def _by_columns(matrix: Floats) -> NDArray[np.float32]:
    return np.ascontiguousarray(matrix.T, dtype=np.float32)


def _upload(buffer: int, vertices: NDArray[np.float32], usage: int) -> None:
    GL.glBindBuffer(GL.GL_ARRAY_BUFFER, buffer)
    GL.glBufferData(GL.GL_ARRAY_BUFFER, vertices.nbytes, np.ascontiguousarray(vertices), usage)


def _describe_vertices(sizes: tuple[int, ...]) -> None:
    for location, size in enumerate(sizes):
        offset = ctypes.c_void_p(4 * sum(sizes[:location]))
        # The raw call: the wrapped one looks up the context, which fails under Wayland.
        glVertexAttribPointer(location, size, GL.GL_FLOAT, False, 4 * sum(sizes), offset)
