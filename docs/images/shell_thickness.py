"""Remakes shell-thickness.png, the picture of `valvekit inspect`: `python docs/images/shell_thickness.py`."""

import runpy
import tempfile
from pathlib import Path
from types import SimpleNamespace

from valvekit.reports.cad.wall_picture import wall_picture
from valvekit.reports.document.files import png_of
from valvekit.workflows import inspect_cad

HERE = Path(__file__).resolve().parent
models = SimpleNamespace(**runpy.run_path(str(HERE.parents[1] / "benchmarks/cad_models.py")))


def ring(inside: float, outside: float, start: float, length: float) -> list[tuple[int, int]]:
    return models.tube(inside, outside, (0, 0, start), (0, 0, length))


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        with models.session() as occ:
            bosses = [(3, occ.addCylinder(0, side * 135, 0, 0, side * 60, 0, 26)) for side in (1, -1)]
            bores = [(3, occ.addCylinder(0, -200, 0, 0, 400, 0, 14))]
            grooves = ring(131, 137, 41, 4) + ring(131, 137, -45, 4) + ring(140, 150, 28, 7)
            occ.cut(occ.fuse(ring(125, 146, -45, 90), bosses)[0], bores + grooves)
            body = models.save(Path(folder, "body.step"))
        (HERE / "shell-thickness.png").write_bytes(png_of(wall_picture(inspect_cad(body).valve, "SI")))
