"""Laterals and the constant-flow valve against EPANET, through WNTR."""

import math

import numpy as np
import pytest
import wntr

from valvekit.cli import main
from valvekit.hydraulics import (
    ConstantFlowValve,
    Emitter,
    Lateral,
    Pipe,
    constant_flow_operating_point,
    solve_lateral,
    water_at,
)

WATER = water_at(293.15)


def run(network, folder):
    network.options.hydraulic.accuracy = 1e-6
    return wntr.sim.EpanetSimulator(network).run_sim(file_prefix=str(folder / "run"))


def epanet_lateral(lateral, inlet_head, folder):
    hazen, pipe, emitter = lateral.friction == "hazen_williams", lateral.pipe, lateral.outlet
    network = wntr.network.WaterNetworkModel()
    network.options.hydraulic.inpfile_units = "LPS"
    network.options.hydraulic.headloss = "H-W" if hazen else "D-W"
    network.options.hydraulic.emitter_exponent = emitter.exponent
    network.add_reservoir("0", base_head=inlet_head)
    names = [str(number) for number in range(1, lateral.count + 1)]
    for number, name in enumerate(names, start=1):
        network.add_junction(name, elevation=lateral.slope * number * lateral.spacing)
        network.get_node(name).emitter_coefficient = emitter.rated_flow / emitter.rated_head**emitter.exponent
        roughness = pipe.hazen_williams if hazen else pipe.roughness
        network.add_pipe(
            f"p{name}", str(number - 1), name, lateral.spacing, pipe.diameter, roughness, lateral.outlet_loss
        )
    results = run(network, folder)
    return results.node["demand"].iloc[0][names].to_numpy(), results.node["pressure"].iloc[0][names].to_numpy()


def drip(friction, slope=0.0, exponent=0.5, outlet_loss=0.0):
    pipe, emitter = Pipe(0.0136, hazen_williams=140, water=WATER), Emitter(8 / 3.6e6, 10, exponent)
    return Lateral(pipe, emitter, 80, 1.0, slope=slope, friction=friction, outlet_loss=outlet_loss)


CASES = [
    (drip("hazen_williams"), 12),
    (drip("hazen_williams", slope=0.03, exponent=0.8), 12),
    (drip("colebrook", slope=-0.03, outlet_loss=0.3), 12),
    (
        Lateral(
            Pipe(0.2, 0, 113, WATER), Emitter(0.002, 0.84, 0.5965), 30, 1.5, slope=-0.002, friction="hazen_williams"
        ),
        1,
    ),
]


@pytest.mark.filterwarnings("ignore:Changing the headloss formula")
@pytest.mark.parametrize(("lateral", "inlet_head"), CASES)
def test_every_outlet_agrees_with_an_epanet_emitter(lateral, inlet_head, tmp_path):
    flow, head = epanet_lateral(lateral, inlet_head, tmp_path)
    result = solve_lateral(lateral, inlet_head=inlet_head)
    assert np.ptp(head) > 0.15 * inlet_head, "the case must lose enough head to tell solvers apart"
    assert result.flow == pytest.approx(flow, rel=0.01)
    assert result.head == pytest.approx(head, rel=0.01)


@pytest.mark.parametrize("flow_units", ["LPS", "GPM"])
def test_the_exported_valve_curve_gives_the_operating_point_in_epanet(flow_units, tmp_path):
    main(["constant-flow", "--valve", "5", "--diameter", "3 in", "--flow-units", flow_units, "--out", str(tmp_path)])
    network = wntr.network.WaterNetworkModel(str(tmp_path / "constant-flow-valve.inp"))
    network.get_node("SOURCE").base_head = 8
    network.get_node("OUTLET").demand_timeseries_list[0].base_value = 0
    network.add_reservoir("SINK", base_head=0)
    network.add_pipe("LINE", "OUTLET", "SINK", 199, 0.0762, 150)
    valve = ConstantFlowValve.published(5, 0.0762)
    point = constant_flow_operating_point(valve, 8, Pipe(0.0762), 200, model="hazen_williams")
    assert math.isclose(run(network, tmp_path).link["flowrate"].iloc[0]["VALVE"], point.flow, rel_tol=0.002)
