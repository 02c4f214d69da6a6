"""Remakes the charts and the drawing in the manual, with the report's own code: `python docs/images/charts.py`."""

import tempfile
from pathlib import Path

from valvekit.design import design_from_dict, load_design
from valvekit.reports.document.files import png_of
from valvekit.reports.drawing.charts import chart
from valvekit.reports.drawing.valve_drawing import valve_drawing
from valvekit.reports.hydraulics.torque import torque_chapter
from valvekit.reports.qualification.stress_pages import _through_wall
from valvekit.reports.studies.plots import mass_against_margin
from valvekit.workflows import analyse_torque, complete, optimize, qualify

HERE = Path(__file__).resolve().parent
EXAMPLES = HERE.parents[1] / "examples"


def drawing() -> str:
    first_valve = design_from_dict({"valve": {"size": "DN300", "class": "150B", "rated_pressure": "10 bar"}})
    return valve_drawing(complete(first_valve).dimensions, "SI")


def through_wall() -> str:
    line = qualify(EXAMPLES / "minimal.toml").analysis.cases["proof_forward"].parts["disc"].line
    return chart(_through_wall(line, False, "SI"), "SI")


def torque() -> str:
    return chart(torque_chapter(analyse_torque(load_design(EXAMPLES / "hydraulics/torque.toml")), "SI").plots[0], "SI")


def study() -> str:
    with tempfile.TemporaryDirectory() as folder:
        (optimum,) = optimize(EXAMPLES / "lighter-disc.toml", folder).optima
    return chart(mass_against_margin(optimum.history)[0], "SI")


if __name__ == "__main__":
    for picture in (drawing, through_wall, torque, study):
        (HERE / f"{picture.__name__.replace('_', '-')}.png").write_bytes(png_of(picture()))
