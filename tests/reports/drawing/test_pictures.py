import io
import os
import subprocess
import sys

import numpy as np
import pytest
from PIL import Image

from valvekit.design import InputError
from valvekit.reports import write_results
from valvekit.reports.drawing.colour_scales import BANDS, scale_to
from valvekit.reports.drawing.mesh_sections import cut
from valvekit.reports.drawing.painters import PIXELS, Scene
from valvekit.reports.drawing.painting_process import PaintingProcess
from valvekit.reports.drawing.skins import skin_of


def corner_scene():
    """A blue triangle in the upper left corner, in front of a red one that is listed after it."""
    points = [[0.1, 0.5, 0.2], [0.5, 0.9, 0.2], [0.1, 0.9, 0.2], [0.1, 0.1, 0], [0.9, 0.9, 0], [0.1, 0.9, 0]]
    return Scene(
        np.array(points, dtype=np.float32),
        np.tile(np.float32([0, 0, 1]), (6, 1)),
        np.arange(6, dtype=np.int32).reshape(2, 3),
        np.float32([1.5] * 3 + [0.5] * 3),
        ("#ff0000", "#0000ff"),
        np.int32([[0, 1]]),
    )


def assert_corner_picture(jpeg):
    picture = Image.open(io.BytesIO(jpeg))
    for (x, y), colour in {(0.2, 0.2): (0, 0, 255), (0.4, 0.4): (255, 0, 0), (0.7, 0.7): (255, 255, 255)}.items():
        assert picture.getpixel((x * PIXELS, y * PIXELS)) == pytest.approx(colour, abs=15)


def lacks_opengl():
    """Whether VTK loads and yet cannot open a bare window. None of our code has a part in that."""
    script = (
        "import vtkmodules.vtkRenderingOpenGL2, vtkmodules.vtkRenderingCore as core; print('loaded', flush=True);"
        "window = core.vtkRenderWindow(); window.OffScreenRenderingOn(); window.Render();"
        "print(window.SupportsOpenGL(), flush=True)"
    )
    said = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, timeout=240).stdout.split()
    return "loaded" in said and said[-1] != "1"


def test_opengl_paints_the_right_colour_in_the_right_place(monkeypatch):
    monkeypatch.delenv("VALVEKIT_PICTURES", raising=False)
    with PaintingProcess() as painting:
        (jpeg,) = painting.paint([corner_scene()])
    if painting.failures and lacks_opengl():
        pytest.skip(f"no OpenGL here: {painting.failures}")
    assert (painting.painter, painting.failures) == ("pyvista", [])
    assert_corner_picture(jpeg)


@pytest.mark.skipif(sys.platform != "linux", reason="takes OpenGL away by hiding Linux's libraries")
def test_the_plain_painter_takes_over_without_opengl(monkeypatch, tmp_path):
    monkeypatch.delenv("VALVEKIT_PICTURES", raising=False)
    monkeypatch.delenv("DISPLAY", raising=False)
    for library in ("libEGL.so", "libEGL.so.1", "libOSMesa.so", "libOSMesa.so.6", "libOSMesa.so.8"):
        (tmp_path / library).touch()
    monkeypatch.setenv("LD_LIBRARY_PATH", str(tmp_path), prepend=":")
    with PaintingProcess() as painting:
        (jpeg,) = painting.paint([corner_scene()])
    assert painting.painter == "matplotlib" and painting.failures[0].startswith("pyvista stopped")
    assert_corner_picture(jpeg)
    assert lacks_opengl()


def test_a_broken_vtk_is_named_and_not_taken_for_a_lack_of_opengl(monkeypatch, tmp_path):
    monkeypatch.delenv("VALVEKIT_PICTURES", raising=False)
    (tmp_path / "vtkmodules.py").write_text("raise TypeError('broken')")
    monkeypatch.setenv("PYTHONPATH", str(tmp_path), prepend=os.pathsep)
    with PaintingProcess() as painting:
        assert_corner_picture(*painting.paint([corner_scene()]))
    assert painting.failures == ["pyvista stopped on TypeError: broken"] and not lacks_opengl()


def test_results_are_written_when_no_painter_finishes(solved, tmp_path, pages):
    with PaintingProcess(time_limit=0.001) as painting:
        data = write_results(solved, tmp_path, studio=painting)
    assert data["pictures"] is None and "shell_test.vtu" in data["files"]
    assert "pictures could not be drawn (" in pages(tmp_path / "report.pdf")[0]
    assert "matplotlib did not finish" in data["warnings"][-1]


def test_an_unknown_painter_is_refused(monkeypatch):
    monkeypatch.setenv("VALVEKIT_PICTURES", "crayon")
    with pytest.raises(InputError, match="pyvista or matplotlib"):
        PaintingProcess()


def test_a_peak_lies_beyond_the_scale_instead_of_stretching_it():
    scale = scale_to([187e6], "stress", "SI")
    assert scale.top == 200
    assert scale.bands(np.array([0, 101e6, 187e6, 5e9])).astype(int).tolist() == [0, 5, 9, len(BANDS)]


def test_a_section_of_the_mesh_has_the_area_of_the_shaft(solved):
    valve, skin = solved.completed.dimensions, skin_of(solved.analysis.cases["shell_test"].field.mesh, "shaft")
    (z, x), *others = (loop.T for loop in cut(skin, 1, valve.bore / 2 + valve.bearing_length / 2).loops)
    assert not others
    assert abs(z @ np.roll(x, 1) - x @ np.roll(z, 1)) / 2 == pytest.approx(
        np.pi * valve.shaft_diameter**2 / 4, rel=0.03
    )
    side = np.abs(skin.normals[:, 1]) < 0.5
    assert skin.normals[side][:, ::2] == pytest.approx(2 * skin.points[side][:, ::2] / valve.shaft_diameter, abs=0.1)
