import math

import numpy as np
import pytest

from valvekit.design import InputError
from valvekit.hydraulics import ConstantFlowValve, Pipe, constant_flow_operating_point, fit_constant_flow_valve

G, D = 9.80665, 0.0762
FIVE = ConstantFlowValve.published(5, D)


def test_the_5_litre_valve_gives_the_reference_flows():
    # The reference figures are rounded from a calculation with g = 9.81.
    assert [1000 * FIVE.flow(head) * math.sqrt(9.81 / G) for head in (1, 5, 10)] == pytest.approx(
        [5.10, 5.55, 5.76], abs=0.005
    )
    assert not FIVE.warnings()


def test_a_diameter_that_misses_the_design_flow_is_pointed_out_with_one_that_fits():
    [warning] = ConstantFlowValve.published(10, D).warnings()
    fitting = float(warning.split("near ")[1].split()[0]) / 1000
    assert ConstantFlowValve.published(10, fitting).flow(math.sqrt(3 * 15)) == pytest.approx(0.010, rel=0.02)


@pytest.mark.parametrize("head", [0.99, 10.01])
def test_outside_its_range_the_valve_has_no_flow_to_give(head):
    with pytest.raises(InputError, match="does not regulate"):
        FIVE.flow(head)
    assert constant_flow_operating_point(FIVE, head).flow is None


def test_the_fit_returns_the_law_behind_the_readings_within_the_range():
    head = np.array([0.3, 3, 5, 9, 15, 20])
    flow = math.pi / 4 * D**2 * np.sqrt(2 * G * head / (3.1204 * (head / D) ** 0.9213)) * [0.3, 1, 1, 1, 1, 1.4]
    fit = fit_constant_flow_valve(head, flow, D, working_range=(2, 16))
    assert (fit.valve.alpha, fit.valve.beta, *fit.valve.working_range) == pytest.approx((3.1204, 0.9213, 3, 15))


def test_a_fixed_orifice_in_a_line_has_its_closed_form_operating_point():
    orifice = ConstantFlowValve(alpha=40, beta=0, diameter=D, working_range=(1, 10))
    point = constant_flow_operating_point(orifice, 8, Pipe(2 * D), minor_loss=160)
    assert point.flow == pytest.approx(math.pi / 4 * D**2 * math.sqrt(2 * G * 8 / (40 + 160 / 16)))
    assert (point.valve_loss, point.pipe_loss, *point.supply_range) == pytest.approx((6.4, 1.6, 1.25, 12.5))


def test_readings_at_one_head_are_refused():
    with pytest.raises(InputError, match="different heads"):
        fit_constant_flow_valve([5, 5, 5.1], [0.005] * 3, D)
