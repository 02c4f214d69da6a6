import math
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from valvekit.design import InputError
from valvekit.hydraulics import (
    SurgeLine,
    ValveClosure,
    ValveCurve,
    VelocityClosure,
    shortest_closing_time,
    simulate_water_hammer,
    water_at,
    wave_speed,
)

G = 9.80665
MODELS = ("constant", "quasi-steady", "daily", "pezzinga")
CURVE = ValveCurve(np.radians(range(10, 91, 10)), [3000, 333, 83, 25, 8.3, 3.1, 1.1, 0.5, 0.4])
MAIN = SurgeLine(1000, 0.5, 1000, head=200)
IDEAL = replace(MAIN, friction_factor=0)


@settings(max_examples=20, derandomize=True, deadline=None)
@given(st.floats(10, 5000), st.floats(300, 1400), st.floats(0.1, 3), st.floats(0, 0.2))
def test_a_fast_closure_without_friction_gives_joukowsky_and_does_not_decay(length, speed, velocity, share):
    line = SurgeLine(length, 0.3, speed, head=500, friction_factor=0)
    run = simulate_water_hammer(
        line, VelocityClosure(velocity, share * line.period), cells=40, duration=50 * line.period
    )
    last = run.head[0, run.time > 48.9 * line.period]
    assert [run.peak_head - 500, last.max() - 500, 500 - last.min()] == pytest.approx(
        [speed * velocity / G] * 3, rel=1e-9
    )


def test_a_slow_even_closure_gives_michauds_rise():
    run = simulate_water_hammer(IDEAL, VelocityClosure(2, 15))
    assert run.peak_head - 200 == pytest.approx(2 * 1000 * 2 / (G * 15), rel=0.002)


@pytest.mark.parametrize("friction", MODELS)
@pytest.mark.parametrize("velocity", [None, 0.001, 2.0])
def test_a_valve_that_does_not_move_gives_a_flat_trace(friction, velocity):
    still = ValveClosure(CURVE, 10, [(0, math.radians(35)), (1, math.radians(35))], bore=0.4, velocity=velocity)
    run = simulate_water_hammer(MAIN, still, friction, cells=30, courant=0.9, probes=[333])
    assert np.ptp(run.head, axis=1).max() < 1e-9 and np.ptp(run.velocity) < 1e-11


def test_the_steady_flow_balances_pipe_and_valve():
    closure = ValveClosure(CURVE, 10, [(0, math.radians(30)), (1, 0)], bore=0.25, downstream_head=50)
    run = simulate_water_hammer(replace(MAIN, friction_factor=0.02), closure, cells=10)
    assert run.steady_velocity == pytest.approx(math.sqrt(2 * G * 150 / (0.02 * 1000 / 0.5 + 83 * 2**4)))


def test_a_valve_closure_follows_allievis_chain():
    # Below the curve's only point the open area falls evenly with the angle, which is Allievi's closure.
    closure = ValveClosure(ValveCurve([math.pi / 2], [2 * G * 200 / 2**2]), closing_time=9)
    run = simulate_water_hammer(IDEAL, closure, cells=200)
    rho, zeta, opening = 1000 * 2 / (2 * G * 200), 1.0, 1.0
    for time in (2, 4, 6, 8):
        known = 2 - zeta**2 + 2 * rho * opening * zeta
        opening = 1 - time / 9
        zeta = -rho * opening + math.sqrt((rho * opening) ** 2 + known)
        assert np.interp(time, run.time, run.head[0]) == pytest.approx(200 * zeta**2, rel=5e-4)


def smooth_step(share):
    share = np.clip(share, 0, 1)
    return share - np.sin(2 * np.pi * share) / (2 * np.pi)


SMOOTH = VelocityClosure(1, 1, [(share, 1 - smooth_step(share)) for share in np.linspace(0, 1, 4001)[:-1]] + [(1, 0)])


def test_a_smooth_wave_converges_at_second_order():
    errors = []
    for cells in (100, 200, 400):
        # At a Courant number of 1 the scheme is exact, and shows no order at all.
        run = simulate_water_hammer(IDEAL, SMOOTH, cells=cells, duration=2.4, courant=0.5, probes=[500])
        exact = 200 + 1000 / G * (smooth_step(run.time - 0.5) - smooth_step(run.time - 1.5))
        errors.append(np.abs(run.head[1] - exact).mean())
    assert np.log2(np.divide(errors[:-1], errors[1:])) == pytest.approx([2, 2], abs=0.1)


def test_friction_keeps_the_second_order():
    rough, times = replace(MAIN, friction_factor=0.3), np.linspace(0.1, 2.3, 400)
    runs = [simulate_water_hammer(rough, SMOOTH, cells=cells, duration=2.4, probes=[500]) for cells in (40, 80, 160)]
    coarse, middle, fine = (np.interp(times, run.time, run.head[1]) for run in runs)
    assert np.log2(np.abs(coarse - middle).mean() / np.abs(middle - fine).mean()) == pytest.approx(2, abs=0.15)


def plain_godunov(line, velocity, closing_time, cells, steps, courant, k, convective):
    """The kernel's twin in NumPy, for quasi-steady wall friction and an even closure."""
    a, nu, d = line.wave_speed, line.water.kinematic_viscosity, line.diameter
    slow = a / G * (1 if convective else math.sqrt(1 + k))
    fast, mean = (a / G) ** 2 * (1 + k) / slow, a / G * math.sqrt(1 + k)
    dx = line.length / cells
    dt, drag = courant * dx * slow * G / a**2, k * a * convective

    def wall(v):
        re = np.abs(v) * d / nu + 1e-30
        turbulent = (1.8 * np.log10((line.roughness / d / 3.7) ** 1.11 + 6.9 / np.maximum(re, 2000))) ** -2
        return np.where(re < 2000, 64 / re, turbulent) * v * np.abs(v) / (2 * d)

    def slope(w):
        back, ahead = np.diff(w)[:-1], np.diff(w)[1:]
        return np.pad((np.sign(back) + np.sign(ahead)) / 2 * np.minimum(np.abs(back), np.abs(ahead)), 1, "edge")

    def impedance(new, old):
        return np.where(np.abs(new) < np.abs(old), slow, fast)

    v = np.full(cells, velocity)
    h, trace = line.head - wall(v) / G * (np.arange(cells) + 0.5) * dx, []
    for step in range(steps):
        down, up = slope(h + mean * v), slope(h - mean * v)
        dh, dv = (down + up) / 2, (down - up) / (2 * mean)
        hh = h - dt / 2 * a**2 / G * dv / dx
        vv = v - dt / 2 * ((G * dh + drag * np.sign(v) * np.abs(dv)) / dx + wall(v)) / (1 + k)
        hl, vl, hr, vr = hh + dh / 2, vv + dv / 2, hh - dh / 2, vv - dv / 2
        guess = (vl[:-1] + vr[1:] + (hl[:-1] - hr[1:]) / mean) / 2
        bl, br = impedance(guess, vl[:-1]), impedance(guess, vr[1:])
        inlet = vr[0] + (line.head - hr[0]) / impedance(vr[0] + (line.head - hr[0]) / mean, vr[0])
        outlet = velocity * max(1 - (step + 0.5) * dt / closing_time, 0)
        vf = np.r_[inlet, (hl[:-1] - hr[1:] + bl * vl[:-1] + br * vr[1:]) / (bl + br), outlet]
        hf = np.r_[line.head, hl + np.r_[bl, impedance(outlet, vl[-1])] * (vl - vf[1:])]
        variation = sum(np.sign(vv + face) * np.abs(vv - face) for face in (vf[:-1], vf[1:]))
        push = (G * np.diff(hf) + drag * variation) / dx
        h = h - dt * a**2 / G * np.diff(vf) / dx
        v = v - dt * (push + wall(v - dt / 2 * (push + wall(v)) / (1 + k))) / (1 + k)
        trace.append(hf[-1])
    return trace


@pytest.mark.parametrize(("friction", "k"), [("quasi-steady", 0), ("daily", 1), ("pezzinga", 1)])
def test_the_kernel_equals_its_plain_twin(friction, k):
    reynolds = 1.5 * 0.5 / MAIN.water.kinematic_viscosity
    k *= math.sqrt(7.41 / reynolds ** math.log10(14.3 / reynolds**0.05)) / 2
    run = simulate_water_hammer(MAIN, VelocityClosure(1.5, 0.7), friction, cells=16, duration=9, courant=0.8)
    twin = plain_godunov(MAIN, 1.5, 0.7, 16, run.time.size - 1, 0.8, k, friction == "pezzinga")
    assert run.head[0, 1:] == pytest.approx(twin, abs=1e-6)


def test_vapour_is_reported_where_and_when_the_downsurge_arrives():
    run = simulate_water_hammer(replace(IDEAL, head=30), VelocityClosure(1, 0), cells=100)
    assert (run.vapour.time, run.vapour.position) == (pytest.approx(2, abs=0.011), 1000)
    assert run.valid[run.time < 1.99].all() and not run.valid[run.time > 2.01].any()
    assert run.lowest.min() == pytest.approx((1705.7 - 101_325) / (999.1 * G), rel=1e-4)


def test_a_summit_between_two_faces_is_not_missed():
    hill = replace(IDEAL, profile=[(0, 0), (420, 0), (445, 115), (470, 0)])
    assert simulate_water_hammer(IDEAL, VelocityClosure(1, 0), cells=10).vapour is None
    assert simulate_water_hammer(hill, VelocityClosure(1, 0), cells=10).vapour.position == 400


def test_a_summit_that_boils_in_steady_flow_leaves_nothing_valid():
    run = simulate_water_hammer(replace(IDEAL, profile=[(0, 0), (500, 215)]), VelocityClosure(1, 60), cells=10)
    assert run.vapour.time == 0 and not run.valid.any()


def test_the_shortest_even_closure_is_michauds():
    found = shortest_closing_time(IDEAL, VelocityClosure(2, 1), head_limit=230)
    assert found.closing_time == pytest.approx(2 * 1000 * 2 / (G * 30), rel=0.01)
    assert found.transient.peak_head <= 230


def test_any_closure_will_do_under_a_limit_above_joukowsky():
    assert shortest_closing_time(IDEAL, VelocityClosure(1, 1), head_limit=310).closing_time == 0


def test_no_closure_slower_than_the_shortest_reaches_vapour():
    # A closure of exactly one period leaves this line still, while slower ones make it boil.
    low = replace(IDEAL, head=20)
    assert simulate_water_hammer(low, VelocityClosure(2, 4), cells=20).vapour is None
    found = shortest_closing_time(low, VelocityClosure(2, 1), head_limit=1000).closing_time
    assert found > 10
    for time in np.linspace(found * 1.005, 4 * found, 40):
        assert simulate_water_hammer(low, VelocityClosure(2, time), cells=40).vapour is None


def test_korteweg_tends_to_the_speed_of_sound_and_to_the_hose_formula():
    water = water_at(293.15)
    assert wave_speed(0.01, 10, 1e12, water) == pytest.approx(1482.3, rel=1e-3)
    assert wave_speed(0.1, 0.002, 1e6, water) == pytest.approx(math.sqrt(1e6 * 0.002 / (998.2 * 0.1)), rel=1e-3)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: simulate_water_hammer(MAIN, VelocityClosure(1, 1), duration=1e6), "over the limit"),
        (lambda: simulate_water_hammer(MAIN, VelocityClosure(1, 1), "brunone"), "not a friction model"),
        (lambda: simulate_water_hammer(IDEAL, VelocityClosure(1, 1), "daily"), "remove the friction factor"),
        (lambda: simulate_water_hammer(MAIN, VelocityClosure(1, 1), probes=[1001]), "probe"),
        (lambda: simulate_water_hammer(MAIN, ValveClosure(CURVE, 1, velocity=20)), "drives at most"),
        (lambda: shortest_closing_time(MAIN, VelocityClosure(1, 1), 200), "static head"),
        (lambda: ValveClosure(CURVE, 1, [(0, 2.0), (1, 0)]), "outside the valve's curve"),
        (lambda: replace(MAIN, profile=[(0, 10), (1000, 5)]), "measured from the valve"),
        (lambda: replace(MAIN, length=math.nan), "length"),
    ],
)
def test_impossible_runs_are_refused(call, message):
    with pytest.raises(InputError, match=message):
        call()
