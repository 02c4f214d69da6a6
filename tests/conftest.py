from pathlib import Path

import pytest

from valvekit.design import design_from_dict

ROOT = Path(__file__).resolve().parent.parent


def pytest_addoption(parser):
    parser.addoption("--slow", action="store_true", help="also run the examples in the docs that are marked slow")


@pytest.fixture(scope="session")
def root():
    return ROOT


@pytest.fixture(scope="session")
def valve():
    """A design from its size, its class and other keys written with two underscores: disc__thickness."""

    def make(size="24 in", pressure_class="150B", **keys):
        design = design_from_dict({"valve": {"size": size, "class": pressure_class}}, "valve.toml")
        return design.with_values({key.replace("__", "."): value for key, value in keys.items()})

    return make
