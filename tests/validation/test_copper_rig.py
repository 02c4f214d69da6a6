"""Bergant's copper pipe, as Saemi, Raisee, Cervantes and Nourbakhsh (2017) simulate it."""

from functools import cache

import numpy as np
import pytest

from valvekit.hydraulics import SurgeLine, VelocityClosure, simulate_water_hammer, water_at
from valvekit.hydraulics.transients.wall_friction import unsteady_friction_coefficient

RIG = SurgeLine(37.23, 0.0221, 1319, head=32, roughness=1.5e-6, water=water_at(288.55))
K = 0.0242  # Vardy and Brown's, at this rig's Re of 3,920


@cache
def run(friction):
    return simulate_water_hammer(RIG, VelocityClosure(0.2, 0.009), friction, cells=186, duration=1)


def crests(friction):
    """The time at which each rise begins, and its height above the reservoir."""
    time, rise = run(friction).time, run(friction).head[0] - 32
    starts = np.flatnonzero((rise[:-1] < 0) & (rise[1:] >= 0))
    return time[starts], np.maximum.reduceat(rise, starts)


def test_the_unsteady_friction_coefficients_are_the_published_ones():
    assert unsteady_friction_coefficient(3750) == pytest.approx(0.0245, abs=5e-5)
    assert unsteady_friction_coefficient(670_000) == pytest.approx(0.00414, abs=5e-6)
    assert unsteady_friction_coefficient(1000) == pytest.approx(0.0345, abs=5e-5)


@pytest.mark.parametrize("friction", ["constant", "quasi-steady", "pezzinga"])
def test_the_first_rise_is_26_9_m(friction):
    assert crests(friction)[1][0] == pytest.approx(26.9, rel=0.005)


def test_the_period_is_0_1129_s_and_dailys_inertia_lengthens_it():
    assert np.diff(crests("constant")[0][1:]).mean() == pytest.approx(0.1129, rel=1e-3)
    assert np.diff(crests("daily")[0][1:]).mean() == pytest.approx(0.1129 * np.sqrt(1 + K), rel=1e-3)


def test_pezzingas_model_damps_more_than_the_other_three():
    left = {model: crests(model)[1][8] / crests(model)[1][0] for model in ("constant", "quasi-steady", "daily")}
    ours = crests("pezzinga")[1][8] / crests("pezzinga")[1][0]
    assert ours < 0.7 < 0.9 < min(left.values())


def test_pezzingas_term_takes_its_closed_form_share_of_each_period():
    # Each reflection at the reservoir starts the water again with 1/(1 + k) of its speed, twice in a period.
    ratio = crests("pezzinga")[1][1] / crests("quasi-steady")[1][1]
    assert ratio == pytest.approx(1 / (1 + K) ** 2, rel=1e-3)
