import pytest

from valvekit.fea.model import Elastic, Model, Support
from valvekit.geometry.process import run_mesher


@pytest.fixture(scope="session")
def tube():
    """A quarter of a thick tube, 100 to 150 mm in radius and 60 mm long, in curved elements."""
    return run_mesher("benchmark_jobs.quarter_tube", 100, 150, 60, 30)


@pytest.fixture(scope="session")
def on_cuts():
    def make(mesh):
        supports = [Support("x0", (0,)), Support("y0", (1,)), Support("bottom", (2,))]
        return Model(mesh, {"solid": Elastic(210e9, 0.3, 7850)}, supports)

    return make
