"""Flow recovered from traces of the Gibson rig (Saemi and others, 2017), made here by the method of characteristics."""

from functools import cache

import numpy as np
import pytest

from valvekit.design import InputError
from valvekit.hydraulics import SurgeLine, VelocityClosure, pressure_time_flow, simulate_water_hammer, water_at

G, WATER = 9.80665, water_at()
LENGTH, DIAMETER, SPEED, HEAD, FLOW, TAPS = 40.0, 0.3, 900.0, 9.75, 0.16, (27.3, 36.3)
AREA = np.pi / 4 * DIAMETER**2
START, CLOSURE = 2.0, 4.5
MODELS = ("constant", "quasi-steady", "daily", "pezzinga")


def smooth_factor(velocity):
    """Konakov's smooth-pipe law, which the product does not use."""
    reynolds = np.abs(velocity) * DIAMETER / WATER.kinematic_viscosity + 1e-9
    return np.where(reynolds < 2300, 64 / reynolds, (1.8 * np.log10(np.maximum(reynolds, 2300)) - 1.5) ** -2.0)


@cache
def rig(friction="pezzinga", closure="gate", leakage=0.0, duration=9.0, reaches=40):
    """Times and tap pressure differences. The unsteady term is explicit, from the step before."""
    dx = LENGTH / reaches
    dt, b, v0 = dx / SPEED, SPEED / G, FLOW / AREA
    x, f0 = np.linspace(0, LENGTH, reaches + 1), float(smooth_factor(v0))
    head, velocity = HEAD - f0 * x / DIAMETER * v0**2 / (2 * G), np.full(reaches + 1, v0)
    before, valve_head = velocity.copy(), head[-1]
    k = 0.00414 if friction in ("daily", "pezzinga") else 0.0
    time = np.arange(int(duration / dt)) * dt
    left = 1 - np.clip((time - START) / CLOSURE, 0, 1)
    leak = leakage / FLOW
    opening = leak + (1 - leak) * {"gate": left, "ramp": left, "cosine": (1 - np.cos(np.pi * left)) / 2}[closure]
    taps = np.empty((time.size, 2))
    for step, share in enumerate(opening):
        wall = (
            (f0 if friction == "constant" else smooth_factor(velocity)) * velocity * np.abs(velocity) / (2 * DIAMETER)
        )
        drag = (wall * dt + k * (velocity - before)) * b
        shear = k * b * np.sign(velocity[1:] + velocity[:-1]) * np.abs(np.diff(velocity)) * (friction == "pezzinga")
        plus = (head + b * velocity - drag)[:-1] - shear
        minus = (head - b * velocity + drag)[1:] + shear
        if closure == "gate":
            c = (share * v0) ** 2 / valve_head
            end = -b * c / 2 + np.sqrt((b * c / 2) ** 2 + c * max(plus[-1], 0))
        else:
            end = share * v0
        before = velocity
        head = np.concatenate([[HEAD], (plus[:-1] + minus[1:]) / 2, [plus[-1] - b * end]])
        velocity = np.concatenate([[(HEAD - minus[0]) / b], (plus[:-1] - minus[1:]) / (2 * b), [end]])
        taps[step] = np.interp(TAPS, x, head)
    return time, WATER.density * G * (taps[:, 1] - taps[:, 0])


def measure(time, pressure, **options):
    return pressure_time_flow(time, pressure, DIAMETER, TAPS[1] - TAPS[0], **options)


def noisy(time, pressure, seed):
    """A third of the samples dropped at random, and noise of 1% of the peak."""
    random = np.random.default_rng(seed)
    kept = random.random(time.size) > 1 / 3
    return time[kept], (pressure + random.normal(0, 0.01 * np.abs(pressure).max(), time.size))[kept]


@pytest.mark.parametrize("closure", ["gate", "ramp", "cosine"])
@pytest.mark.parametrize("friction", MODELS)
def test_the_flow_is_recovered_within_three_per_mille(friction, closure):
    assert measure(*rig(friction, closure), friction=friction).flow == pytest.approx(FLOW, rel=0.003)


@pytest.mark.parametrize("closure", ["gate", "ramp", "cosine"])
def test_noise_and_uneven_sampling_leave_it_within_five_per_mille(closure):
    for seed in range(8):
        assert measure(*noisy(*rig(closure=closure), seed)).flow == pytest.approx(FLOW, rel=0.005)


def test_every_end_of_integration_finds_the_flow():
    result = measure(*rig(), closing_time=START + CLOSURE)
    assert result.method == "closing-time"
    assert set(result.alternatives) == {"settled", "adamkowski", "iec", "closing-time"}
    for flows in result.alternatives.values():
        assert flows["pezzinga"] == pytest.approx(FLOW, rel=0.003)
    assert result.period == pytest.approx(4 * LENGTH / SPEED, rel=0.01)


def test_the_flow_history_follows_the_closure():
    result = measure(*rig(closure="ramp"))
    assert np.interp(START + CLOSURE / 2, result.time, result.flow_history) == pytest.approx(FLOW / 2, rel=0.02)


@pytest.mark.parametrize("leakage", [0.004, 0.04])
def test_leakage_is_added(leakage):
    assert measure(*rig(closure="ramp", leakage=leakage), leakage=leakage).flow == pytest.approx(FLOW, rel=0.003)


def test_the_rig_is_outside_both_iec_limits():
    result = measure(*rig())
    assert not result.within_iec_limits
    assert len(result.warnings) == 2 and all("IEC 60041" in warning for warning in result.warnings)


def test_a_sensor_offset_is_found_and_named():
    time, pressure = rig()
    result = measure(time, pressure + 300)
    assert (result.flow, result.zero) == (pytest.approx(FLOW, rel=0.003), pytest.approx(300, abs=3))
    assert any("sensor's zero" in warning for warning in result.warnings)


def test_a_large_offset_must_be_given():
    time, pressure = rig()
    with pytest.raises(InputError, match="not near zero"):
        measure(time, pressure + 20_000)
    assert measure(time, pressure + 20_000, zero=20_000).flow == pytest.approx(FLOW, rel=0.003)


def test_swapped_taps_and_a_late_clock_give_the_same_flow():
    time, pressure = rig()
    result = measure(time + 86_000, -pressure)
    assert result.flow == pytest.approx(measure(time, pressure).flow, rel=1e-4)
    assert any("upstream less downstream" in warning for warning in result.warnings)


@pytest.mark.parametrize("closure", ["gate", "ramp", "cosine"])
@pytest.mark.parametrize("span", [(0, 1.9), (0, 4.0), (0, 5.5), (0, 6.2), (3.0, 9), (5.0, 9), (7.0, 9)])
def test_part_of_a_closure_is_refused(span, closure):
    for time, pressure in (rig(closure=closure), noisy(*rig(closure=closure), seed=1)):
        part = (time >= span[0]) & (time <= span[1])
        with pytest.raises(InputError):
            measure(time[part], pressure[part])


def test_a_known_closing_time_needs_no_record_after_it():
    time, pressure = rig(closure="cosine")
    part = time <= 6.52
    assert measure(time[part], pressure[part], closing_time=6.5).flow == pytest.approx(FLOW, rel=0.003)


def test_the_length_of_the_stroke_is_not_taken_for_the_closing_time():
    with pytest.raises(InputError, match="trace's clock"):
        measure(*rig(), closing_time=CLOSURE)


def test_a_saturated_sensor_is_pointed_out():
    time, pressure = noisy(*rig(), seed=0)
    result = measure(time, np.minimum(pressure, 0.8 * pressure.max()))
    assert any("at its limit" in warning for warning in result.warnings)


@pytest.mark.parametrize("friction", MODELS)
def test_the_godunov_solver_agrees_with_characteristics(friction):
    time, pressure = rig(friction, "cosine")
    shares = np.linspace(0, 1, 2001)
    law = list(zip(shares, (1 + np.cos(np.pi * shares)) / 2, strict=True))
    line = SurgeLine(LENGTH, DIAMETER, SPEED, HEAD, roughness=0)
    run = simulate_water_hammer(line, VelocityClosure(FLOW / AREA, CLOSURE, law), friction, cells=40, probes=TAPS)
    ours = WATER.density * G * (run.head[2] - run.head[1])
    assert np.abs(ours - np.interp(run.time + START, time, pressure)).max() < 0.005 * pressure.max()
