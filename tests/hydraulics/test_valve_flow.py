import math

import numpy as np
import pytest
from fluids.control_valve import size_control_valve_l

from valvekit.design import InputError
from valvekit.hydraulics import kv_from_loss, water_at
from valvekit.hydraulics.valve_flow import Line, flow_through_valve

G, WATER, AREA = 9.80665, water_at(), math.pi * 0.5**2 / 4
LOSSES = np.array([3000, 83, 3.1, 0.4])


def test_a_parabolic_pump_has_a_closed_form():
    line = Line(WATER, 0.5, [(q, 40 - 30 * q**2) for q in (0, 0.4, 1.0)], 3.0, 9e5)
    system = 2 * G * (40 - 30 * (3 * AREA) ** 2) / 9 - 0.4
    expected = np.sqrt(40 / (30 * AREA**2 + (system + LOSSES) / (2 * G)))
    assert flow_through_valve(line, LOSSES, 0.4).velocity == pytest.approx(expected)


def test_choked_flow_agrees_with_iec_60534():
    line = Line(WATER, 0.5, [(0, 100)], 4.0, 1.1e6, upstream_loss_share=0.0)
    flow = flow_through_valve(line, [333], 0.4, choked_sigma=1.6)
    assert flow.choked[0]
    outlet = 1.1e6 - flow.pressure_drop[0]
    kv = size_control_valve_l(999.1, WATER.vapour_pressure, 22.064e6, 1.1e-3, 1.1e6, outlet, flow.flow[0], FL=1.6**-0.5)
    assert kv == pytest.approx(kv_from_loss(333.0, 0.5), rel=1e-3)


def test_heads_balance_and_choking_only_ever_lowers_the_flow():
    random, choked = np.random.default_rng(3), 0
    for _ in range(40):
        head, pipe = random.uniform(5, 150), random.uniform(0.5, 1.0)
        upstream = WATER.density * G * head + random.uniform(0.1e5, 1e5)
        line = Line(WATER, 0.5, [(0, head)], random.uniform(1, 5), upstream, random.uniform(), pipe)
        free, limited = (flow_through_valve(line, LOSSES, 0.4, limit) for limit in (1.0, [1.12, 1.31, 2.3, 4.4]))
        others = (limited.system_loss + 1.5 * (1 - (0.5 / pipe) ** 2) ** 2) * limited.velocity**2 / (2 * G)
        assert limited.pressure_drop / (WATER.density * G) + others == pytest.approx(np.full(4, head))
        assert (limited.velocity <= free.velocity * (1 + 1e-12)).all()
        choked += limited.choked.sum()
    assert choked > 10


@pytest.mark.parametrize(
    ("line", "message"),
    [
        (Line(WATER, 0.5, [(0, 0.1)], 3.0, 5e5), "cannot drive"),
        (Line(WATER, 0.5, [(0, 40), (0.1, 30)], 3.0, 9e5), "beyond the last point"),
        (Line(WATER, 0.5, [(0, 40)], 3.0, 2e5), "vapour pressure"),
    ],
)
def test_impossible_lines(line, message):
    with pytest.raises(InputError, match=message):
        flow_through_valve(line, LOSSES, 0.4)
