import math
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from valvekit.design import AnalysisError, InputError
from valvekit.hydraulics import Emitter, Gate, Lateral, Pipe, RectangularGate, flow_uniformity, solve_lateral

G = 9.80665
DRIP = Lateral(Pipe(0.0136), Emitter(4 / 3.6e6, 10), count=120, spacing=0.5)
GATED = Lateral(Pipe(0.38, hazen_williams=113), Gate(math.radians(315)), 40, 1.5, 3.0, 5, friction="hazen_williams")


@pytest.mark.parametrize(("equation", "litres"), [(6, "2.238"), (7, "2.215"), (8, "1.993"), (9, "6.34")])
def test_the_published_gate_flows_at_225_degrees_and_84_cm(equation, litres):
    gate = Gate(None if equation == 9 else math.radians(225), equation)
    assert f"{1000 * gate.flow(0.84):.{len(litres) - 2}f}" == litres


@pytest.mark.parametrize(
    ("degrees", "head", "equation", "doubt"),
    [
        (225, 0.3, 6, "46 to 120"),
        (430, 0.8, 6, "45 to 405"),
        (135, 0.8, 6, "Below 225"),
        (315, 0.8, 7, "reconstruction"),
    ],
)
def test_a_gate_outside_its_tests_says_so(degrees, head, equation, doubt):
    [warning] = Gate(math.radians(degrees), equation).warnings(head, head)
    assert doubt in warning


def test_a_fit_that_turns_negative_gives_no_flow():
    assert Gate(math.radians(10)).flow(0.5) == 0


def test_a_rectangular_gate_is_an_orifice_that_the_passing_flow_weakens():
    assert RectangularGate(0.001).flow(1) == pytest.approx(0.654 * 0.001 * math.sqrt(2 * G), rel=1e-3)
    assert RectangularGate(0.001).flow(0.124, velocity_head=0.838) == pytest.approx(0, abs=1e-10)


def test_the_uniformity_indices_and_their_classes():
    indices = flow_uniformity([8, 10, 10, 12])
    assert (indices.range, indices.qvar, indices.christiansen) == pytest.approx((0.4, 1 / 3, 0.9))
    assert indices.cv == pytest.approx(math.sqrt(8 / 3) / 10)
    assert [flow_uniformity([low, 1]).qvar_class for low in (0.91, 0.9, 0.8, 0.79)] == [
        "good",
        "acceptable",
        "acceptable",
        "unacceptable",
    ]
    assert [flow_uniformity([1 - half, 1 + half]).range_class for half in (0.099, 0.1)] == [
        "acceptable",
        "unacceptable",
    ]


@settings(max_examples=40, derandomize=True, deadline=None)
@given(st.integers(1, 60), st.floats(-0.05, 0.05), st.floats(0.3, 1), st.floats(0.5, 20))
def test_mass_and_energy_balance_at_every_outlet(count, slope, exponent, inlet_head):
    lateral = Lateral(Pipe(0.02), Emitter(2e-5, 10, exponent), count, 2.0, slope=slope, friction=0.03)
    result = solve_lateral(lateral, inlet_head=inlet_head)
    # The flow in each reach, worked back from the heads alone.
    fall = -np.diff(np.r_[inlet_head, result.head + slope * result.distance])
    reach = math.pi / 4 * 0.02**2 * np.sqrt(np.abs(fall) * 2 * G * 0.02 / (0.03 * 2.0))
    emitted = 2e-5 * (np.maximum(result.head, 0) / 10) ** exponent
    assert reach - np.r_[reach[1:], 0] == pytest.approx(emitted, abs=1e-5 * reach[0])
    assert result.flow == pytest.approx(emitted, abs=1e-5 * reach[0])
    assert result.inlet_flow == pytest.approx(reach[0], rel=1e-6)


def test_even_outflow_loses_christiansens_share_of_the_full_pipes_head():
    lateral = Lateral(Pipe(0.02), Emitter(1e-5, 10, exponent=0), 50, 1.0, friction=0.03)
    full = 0.03 * 50 / 0.02 * (50e-5 / lateral.pipe.area) ** 2 / (2 * G)
    lost = 20 - solve_lateral(lateral, inlet_head=20).head[-1]
    assert lost == pytest.approx(full * (1 / 3 + 1 / (2 * 50) + 1 / (6 * 50**2)))


def test_without_friction_the_pressure_recovers_by_the_velocity_head():
    result = solve_lateral(replace(GATED, friction=0.0), inlet_head=1)
    assert result.head == pytest.approx(1 - 1.1 * (result.pipe_flow / GATED.pipe.area) ** 2 / (2 * G))


@pytest.mark.parametrize("slope", [-0.004, 0, 0.004])
@pytest.mark.parametrize("lateral", [DRIP, GATED, replace(GATED, outlet=RectangularGate(0.001), outlet_loss=0.05)])
def test_all_three_boundary_conditions_give_one_solution(lateral, slope):
    lateral = replace(lateral, slope=slope)
    result = solve_lateral(lateral, inlet_head=1.04)
    for other in (
        solve_lateral(lateral, last_flow=result.flow[-1]),
        solve_lateral(lateral, inlet_flow=result.inlet_flow),
    ):
        assert other.inlet_head == pytest.approx(1.04, rel=1e-3)
        assert other.flow == pytest.approx(result.flow, rel=1e-3)


@pytest.mark.parametrize("lateral", [DRIP, GATED])
def test_outlets_above_the_grade_line_run_dry(lateral):
    result = solve_lateral(replace(lateral, slope=0.02, friction=0.0, velocity_head=False), inlet_head=0.605)
    assert ((result.flow == 0) == (result.distance > 30.25)).all()
    assert result.uniformity.qvar == 1 and "dry" in result.warnings[0]


def test_a_level_lateral_that_is_far_too_long_runs_dry_and_the_rest_is_unaffected():
    long, longer = (solve_lateral(replace(DRIP, count=count, spacing=2), inlet_head=1) for count in (500, 700))
    assert long.dry > 0 and longer.dry == long.dry + 200
    assert long.inlet_flow == pytest.approx(longer.inlet_flow, rel=1e-6)


def test_a_downhill_pipe_that_would_run_part_full_is_not_solved_as_full():
    with pytest.raises(AnalysisError, match="part full"):
        solve_lateral(replace(DRIP, count=900, spacing=2, slope=-0.02), inlet_head=1)


@pytest.mark.parametrize(
    ("lateral", "supply", "message"),
    [
        (DRIP, {}, "give one of"),
        (DRIP, {"inlet_head": 1, "last_flow": 1e-6}, "give one of"),
        (replace(DRIP, slope=0.5), {"inlet_head": 0.1}, "no outlet would run"),
        (GATED, {"last_flow": 1e-5}, "no one head"),
        (replace(DRIP, count=3000), {"last_flow": 1e-6}, "wider pipe"),
    ],
)
def test_impossible_supplies_are_refused(lateral, supply, message):
    with pytest.raises(InputError, match=message):
        solve_lateral(lateral, **supply)


def test_compensating_outlets_run_in_full_until_the_pressure_is_spent():
    lateral = Lateral(Pipe(0.01), Emitter(1e-5, 10, exponent=0), 100, 1.0, friction=0.03)
    per_outlet = 0.03 / 0.01 * (1e-5 / lateral.pipe.area) ** 2 / (2 * G)
    head = per_outlet * sum((count + 0.5) ** 2 for count in range(21))  # enough for twenty outlets and a half
    assert solve_lateral(lateral, inlet_head=head).flow / 1e-5 == pytest.approx([1] * 20 + [0.5] + [0] * 79)
