"""Each formula against a published figure, another library or a derivation that does not use it."""

import math

import fluids
import numpy as np
import pytest
from scipy.integrate import quad

from valvekit import hydraulics as h
from valvekit.design import InputError

INCH, GPM, FOOT, G = 0.0254, 6.30901964e-5, 0.3048, 9.80665
INCH_POUND = 0.112984829


@pytest.mark.parametrize(("size", "printed"), [(12, 36.8), (30, 1436)])
def test_hydrostatic_torque_as_printed(size, printed):
    assert h.hydrostatic_torque(size * INCH, 999) / INCH_POUND == pytest.approx(printed, rel=0.002)


def test_hydrostatic_torque_is_the_moment_of_the_pressure():
    moment, _ = quad(lambda depth: 1000 * G * (3 + depth) * depth * 2 * math.sqrt(0.25 - depth**2), -0.5, 0.5)
    assert h.hydrostatic_torque(1.0, 1000) == pytest.approx(moment)


def test_gravity_torque_is_the_work_of_lifting_the_centroid():
    def height(angle):  # the lower edge swings ahead, so a point that starts ahead rises
        return 0.02 * math.cos(angle) + 0.07 * math.sin(angle)

    work, _ = quad(lambda angle: h.gravity_torque(500, 0.02, 0.07, angle), 0, 1.2)
    assert work == pytest.approx(500 * (height(1.2) - height(0)))


def test_both_torque_coefficients_give_one_torque():
    by_velocity = h.velocity_torque_coefficient(0.05, 8.3) * 999 * 2.0**2 * 0.6**3
    assert h.dynamic_torque(0.05, 8.3 * 999 * 2.0**2 / 2, 0.6) == pytest.approx(by_velocity)


def test_cv_as_printed():
    assert h.loss_from_cv(25_000, 24 * INCH) == pytest.approx(0.473, abs=5e-4)
    assert h.loss_from_cv(1.0, INCH) == pytest.approx(890.4, abs=0.05)


@pytest.mark.parametrize("k", [0.3, 25, 3000])
def test_flow_coefficients_against_fluids(k):
    assert h.cv_from_loss(k, 0.3) == pytest.approx(fluids.K_to_Cv(k, 0.3), rel=1e-3)
    assert h.kv_from_loss(k, 0.3) == pytest.approx(fluids.K_to_Kv(k, 0.3), rel=1e-3)
    assert h.loss_from_kv(fluids.K_to_Kv(k, 0.3), 0.3) == pytest.approx(k, rel=2e-3)


def test_discharge_coefficient_by_its_definition():
    velocity, head = 2.0, 5.0
    expected = velocity / math.sqrt(2 * G * head + velocity**2)
    assert h.discharge_coefficient(2 * G * head / velocity**2) == pytest.approx(expected)


@pytest.mark.parametrize(("ratio", "printed"), [(0.1, 0.308), (0.2, 0.479), (0.3, 0.927)])
def test_loss_from_thickness_as_printed(ratio, printed):
    assert h.loss_from_thickness(ratio * 0.6, 0.6) == pytest.approx(printed, abs=5e-4)


@pytest.mark.parametrize("ratio", [0.05, 0.099, 0.31])
def test_thickness_outside_the_fit_is_refused(ratio):
    with pytest.raises(InputError, match="0.10 to 0.30"):
        h.loss_from_thickness(ratio, 1.0)


def test_energy_cost_against_the_us_formula():
    cost = 0.09 * h.yearly_energy(15_000 * GPM, 999 * G * 2 * FOOT, 0.8, 0.5)
    assert cost == pytest.approx(1.65 * 15_000 * 2 * 0.09 * 0.5 / 0.8, rel=0.002)


def test_reducers_against_bernoulli():
    k, ratio, dynamic, vapour, inlet = 2.0, 0.75**2, 8000.0, 2e3, 300e3
    contraction, expansion = 0.5 * (1 - ratio) ** 2, (1 - ratio) ** 2
    before = inlet + dynamic * (1 - ratio**2 + contraction)
    after = inlet - k * dynamic + dynamic * (1 - ratio**2 - expansion)
    assert h.reducer_factor(k, 0.6, 0.8) == pytest.approx((before - after) / (k * dynamic))
    # The published Cs takes the contraction's loss as 0.5 (1 - b^2)^2 and keeps the rise in velocity head.
    alone = h.cavitation_index(inlet, inlet - k * dynamic, vapour)
    assert h.sigma_with_reducers(alone, k, 0.6, 0.8) == pytest.approx((before - vapour) / (before - after))


def test_cavitation_limits_by_hand():
    assert h.estimated_constant_sigma(np.array([4.0, 100.0])) == pytest.approx([5.8792, 2.10464])
    assert h.estimated_choked_sigma(np.array([4.0, 100.0])) == pytest.approx([2.1232, 1.29272])
    assert h.recovery_factor(4.0) == 0.5


def test_scaling_by_hand():
    assert h.size_scale_effect(16.0, 0.6, 0.15) == pytest.approx(1.23114, abs=1e-5)  # 4^0.15
    assert h.pressure_scale_effect(1e6, 5e5) == pytest.approx(1.21419, abs=1e-5)  # 2^0.28
    assert h.scaled_sigma(3.0, 1.2, 1.5) == pytest.approx(4.9)


def test_impossible_input_is_refused_and_not_complex():
    with pytest.raises(InputError, match="K must be greater than zero"):
        h.estimated_choked_sigma(-1.0)
    with pytest.raises(InputError, match="no larger than its pipe"):
        h.reducer_factor(1.0, 0.8, 0.6)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"flow_units": "gph"}, "not an EPANET flow unit"),
        ({"name": "V 1;"}, "cannot name the valve"),
        ({"flows": [0, 2, 1]}, "flows that rise"),
        ({"head_losses": [0, 1]}, "two or more points"),
        ({"demand": 3}, "off the curve"),
    ],
)
def test_curves_that_epanet_cannot_use(changes, message):
    with pytest.raises(InputError, match=message):
        h.epanet_input(**{"flows": [0, 1, 2], "head_losses": [0, 1, 4], "diameter": 0.3} | changes)
