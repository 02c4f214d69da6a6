import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from valvekit.design import InputError
from valvekit.hydraulics import (
    LossReading,
    Pipe,
    fit_loss_law,
    friction_factor,
    pipe_head_loss,
    rank_loss_models,
    water_at,
)

LATERAL = Pipe(0.0284, roughness=0, water=water_at(293.15))


@settings(max_examples=60, derandomize=True, deadline=None)
@given(st.floats(3.7, 8), st.floats(0, 0.05))
def test_each_factor_satisfies_its_published_equation(exponent, e):
    re = 10**exponent

    def root(model):
        return friction_factor(re, e, model).value ** -0.5

    assert root("colebrook") == pytest.approx(-2 * math.log10(e / 3.7 + 2.51 * root("colebrook") / re), rel=1e-9)
    assert root("churchill_usagi") == pytest.approx(-2 * math.log10(e / 3.7 + (7 / re) ** 0.9), rel=1e-3)
    assert root("moody") == pytest.approx(2 * math.log10(re / root("moody")) - 0.8, rel=2e-4)
    assert root("haaland") == pytest.approx(-1.8 * math.log10((e / 3.7) ** 1.11 + 6.9 / re), rel=1e-9)


@pytest.mark.parametrize("re", [500, 2500, 3000, 1e5])
def test_churchill_1977_has_the_outer_exponent_one_twelfth(re):
    a, b = (2.457 * math.log(1 / ((7 / re) ** 0.9 + 0.27e-4))) ** 16, (37530 / re) ** 16
    expected = 8 * ((8 / re) ** 12 + (a + b) ** -1.5) ** (1 / 12)
    assert friction_factor(re, 1e-4, "churchill_1977").value == pytest.approx(expected, rel=1e-9)


def test_laminar_loss_is_hagen_poiseuilles():
    flow, viscosity = 0.02 * LATERAL.area, LATERAL.water.kinematic_viscosity
    loss = pipe_head_loss(LATERAL, 10, flow, "moody")
    assert (loss.value, loss.doubt) == (pytest.approx(32 * viscosity * 10 * 0.02 / (9.80665 * 0.0284**2)), "")


@pytest.mark.parametrize(
    ("model", "gradient"), [("polyethylene", 0.0469), ("polyethylene_28mm", 0.0468), ("colebrook", 0.0427)]
)
def test_the_published_gradients_at_28_mm_and_1_m_s(model, gradient):
    assert pipe_head_loss(LATERAL, 1, LATERAL.area, model).value == pytest.approx(gradient, abs=5e-5)


def test_hazen_williams_agrees_with_its_velocity_form():
    pipe = Pipe(0.3, hazen_williams=120)
    flow = 0.849 * 120 * (0.3 / 4) ** 0.63 * 0.004**0.54 * pipe.area
    assert pipe_head_loss(pipe, 1000, flow, "hazen_williams").value == pytest.approx(4, rel=0.003)


@pytest.mark.parametrize(
    ("re", "roughness", "model", "doubt"),
    [
        (1000, 0, "colebrook", "laminar"),
        (3000, 0, "colebrook", "may be laminar"),
        (3000, 0, "churchill_1977", "3,200"),
        (1e6, 1e-3, "moody", "smooth"),
        (1e5, 0.1, "haaland", "beyond"),
    ],
)
def test_a_formula_outside_its_range_says_so(re, roughness, model, doubt):
    assert doubt in friction_factor(re, roughness, model).doubt
    assert not friction_factor(1e5, 0, model).doubt


def test_the_polyethylene_fits_are_held_to_their_pipes():
    assert "16 to 32 mm" in pipe_head_loss(Pipe(0.1), 1, 0.01, "polyethylene").doubt
    assert "28.4" in pipe_head_loss(Pipe(0.02), 1, 3e-4, "polyethylene_28mm").doubt
    assert "2,000" in pipe_head_loss(LATERAL, 1, 1e-5, "polyethylene").doubt


def readings(law, diameters=(0.0136, 0.0174, 0.0284), velocities=(0.5, 1, 1.5, 2)):
    pipes = [Pipe(diameter) for diameter in diameters]
    return [LossReading(p, 35, v * p.area, 35 * law(v * p.area, p.diameter)) for p in pipes for v in velocities]


def published(flow, diameter):
    return 8.8113 * (1000 * flow) ** 1.6058 / (100 * diameter) ** 4.3136


def test_the_model_behind_the_readings_ranks_first_and_is_fitted_back():
    ranking, law = rank_loss_models(readings(published)), fit_loss_law(readings(published)).law
    assert (ranking[0].model, ranking[0].nrmse) == ("polyethylene", pytest.approx(0, abs=1e-12))
    assert (law.coefficient, law.flow_exponent, law.diameter_exponent) == pytest.approx((8.8113, 1.6058, 4.3136))


def test_the_error_is_normalised_by_the_mean_measured_loss():
    measured = readings(lambda flow, diameter: published(flow, diameter) + 0.01)
    score = next(score for score in rank_loss_models(measured) if score.model == "polyethylene")
    expected = 0.35 / np.mean([reading.head_loss for reading in measured])
    assert (score.nrmse, score.bias) == pytest.approx((expected, -expected))


def test_the_hazen_williams_coefficient_is_calibrated():
    fit = fit_loss_law(readings(lambda flow, diameter: 10.667 * (flow / 131) ** 1.852 / diameter**4.871))
    assert fit.hazen_williams == pytest.approx(131)


def test_one_diameter_fits_no_exponent_for_it_and_laminar_readings_are_left_out():
    fit = fit_loss_law(readings(lambda flow, _: 0.1037 * (1000 * flow) ** 1.744, [0.0284], (0.02, 0.5, 1, 2)))
    assert (fit.law.coefficient, fit.law.flow_exponent, fit.law.diameter_exponent) == pytest.approx((0.1037, 1.744, 0))
    assert len(fit.warnings) == 2


def test_readings_that_cannot_separate_flow_from_diameter_are_refused():
    with pytest.raises(InputError, match="cannot fix the exponents"):
        fit_loss_law(readings(published, (0.013, 0.017, 0.021, 0.028), [1]))
