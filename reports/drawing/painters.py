"""Turns scenes into pictures, with OpenGL or without. This runs in the child of a `PaintingProcess`."""

import io
from collections.abc import Callable, Sequence
from functools import cache
from importlib import import_module
from typing import Any, NamedTuple

import numpy as np
from PIL import Image, ImageColor

from .raster import Canvas, fragments

PIXELS = 840
_LINE, _LIFT = "#1c2733", 0.004
_AMBIENT, _LIGHT = 0.6, np.array([-0.14, 0.28, 0.95])


class Scene(NamedTuple):
    """Triangles as the camera sees them: x and y run from 0 to 1 across the picture, and z towards the viewer."""

    points: np.ndarray
    normals: np.ndarray
    triangles: np.ndarray
    bands: np.ndarray
    """For each point. Its whole part chooses the colour."""
    colours: tuple[str, ...]
    lines: np.ndarray


def _palette(scene: Scene) -> np.ndarray:
    return np.array([ImageColor.getcolor(colour, "RGBA") for colour in scene.colours], dtype=np.uint8)


@cache
def _with_opengl() -> Callable[[Scene], np.ndarray]:
    """By VTK itself, since PyVista's plotter takes a second longer to load."""
    import_module("vtkmodules.vtkRenderingOpenGL2")
    from vtkmodules.util.numpy_support import numpy_to_vtk, vtk_to_numpy
    from vtkmodules.vtkCommonCore import vtkLookupTable, vtkUnsignedCharArray

    from ...geometry.vtk_data import poly_data

    vtk: Any = import_module("vtkmodules.vtkRenderingCore")
    surface = vtk.vtkPolyDataMapper(interpolate_scalars_before_mapping=True)
    wires, renderer = vtk.vtkPolyDataMapper(), vtk.vtkRenderer(background=(1, 1, 1))
    shaded = vtk.vtkProperty(ambient=_AMBIENT, diffuse=1 - _AMBIENT)
    plain = vtk.vtkProperty(color=np.divide(ImageColor.getrgb(_LINE), 255), lighting=False)
    renderer.AddActor(vtk.vtkActor(mapper=surface, property=shaded))
    renderer.AddActor(vtk.vtkActor(mapper=wires, property=plain))
    renderer.AddLight(vtk.vtkLight(position=_LIGHT, focal_point=(0, 0, 0)))
    camera = vtk.vtkCamera(position=(0.5, 0.5, 4), focal_point=(0.5, 0.5, 0), clipping_range=(0.5, 7.5))
    camera.parallel_projection, camera.parallel_scale, renderer.active_camera = True, 0.5, camera
    window = vtk.vtkRenderWindow(off_screen_rendering=True, size=(PIXELS, PIXELS), multi_samples=0)
    window.AddRenderer(renderer)

    def paint(scene: Scene) -> np.ndarray:
        mesh = poly_data(scene.points, scene.triangles)
        mesh.GetPointData().SetScalars(numpy_to_vtk(scene.bands, deep=True))
        mesh.GetPointData().SetNormals(numpy_to_vtk(scene.normals, deep=True))
        surface.SetInputData(mesh)
        wires.SetInputData(poly_data(scene.points + np.array([0, 0, _LIFT], dtype=np.float32), scene.lines))
        table: Any = vtkLookupTable()
        table.SetTable(numpy_to_vtk(_palette(scene), deep=True))
        surface.lookup_table, surface.scalar_range = table, (0, len(scene.colours))
        window.Render()
        window.GetPixelData(0, 0, PIXELS - 1, PIXELS - 1, True, pixels := vtkUnsignedCharArray(), False)
        return vtk_to_numpy(pixels).reshape(PIXELS, PIXELS, 3)[::-1]

    corners = np.eye(3, dtype=np.float32)  # compile the shaders while the analysis is still running
    paint(Scene(corners, corners, np.array([[0, 1, 2]]), corners[0], ("grey", "grey"), np.array([[0, 1]])))
    return paint


def _without_opengl(scene: Scene) -> np.ndarray:
    light = _AMBIENT + (1 - _AMBIENT) * (scene.normals @ _LIGHT).clip(0, 1)
    points, canvas = np.column_stack([scene.points * PIXELS, scene.bands, light]), Canvas(PIXELS, 3)
    for batch in fragments(points, scene.triangles, PIXELS):
        canvas.draw(*batch)
    (depth, bands, light), covered = canvas.values.T, canvas.triangles >= 0
    image = np.full((PIXELS**2, 3), 255, dtype=np.uint8)
    image[covered] = _palette(scene)[bands[covered].astype(int), :3] * light[covered, None]
    start, end = points[scene.lines.T, :3]
    for share in np.linspace(0, 1, int(np.abs(end - start).max(initial=0)) + 2):
        x, y, z = (start + share * (end - start)).T
        pixel = y.astype(int) * PIXELS + x.astype(int)
        image[pixel[z + _LIFT * PIXELS > depth[pixel]]] = ImageColor.getrgb(_LINE)
    return image.reshape(PIXELS, PIXELS, 3)[::-1]


def paint(painter: str, scenes: Sequence[Scene]) -> list[bytes]:
    """A JPEG for each scene. A call without scenes gets the painter ready."""
    photos = []
    for pixels in map(_with_opengl() if painter == "pyvista" else _without_opengl, scenes):
        # A broken OpenGL driver may draw nothing and say nothing.
        if pixels[0, 0].min() < 250 or pixels.min() > 250:
            raise RuntimeError("the picture came out blank")
        Image.fromarray(pixels).save(photo := io.BytesIO(), "JPEG", quality=88, subsampling=0)
        photos.append(photo.getvalue())
    return photos
