import numpy as np
import pytest
from scipy.interpolate import PchipInterpolator

from valvekit.design import InputError
from valvekit.hydraulics import ValveCurve
from valvekit.hydraulics.valve_curve import AngleCurve


def random_angles(random):
    return np.radians(np.sort(random.choice(np.arange(1, 91), random.integers(2, 12), replace=False)))


def test_k_falls_monotonically_through_its_points():
    random = np.random.default_rng(1)
    for _ in range(200):
        angles = random_angles(random)
        losses = np.sort(10 ** random.uniform(-1, 4, angles.size))[::-1]
        curve = ValveCurve(angles, losses)
        assert curve(angles) == pytest.approx(losses)
        assert (np.diff(np.log(curve(np.linspace(angles[0], angles[-1], 500)))) <= 1e-12).all()


def test_any_curve_equals_scipys_pchip():
    random = np.random.default_rng(2)
    for _ in range(200):
        angles = random_angles(random)
        values, between = random.normal(size=angles.size).round(1), np.linspace(angles[0], angles[-1], 50)
        assert AngleCurve(angles, values)(between) == pytest.approx(
            PchipInterpolator(angles, values)(between), abs=1e-9
        )


def test_no_extrapolation():
    with pytest.raises(InputError, match="5° is outside .* 10° to 90°"):
        ValveCurve(np.radians([10, 90]), [3000, 0.4])(np.radians([50, 5]))


def test_conductance_falls_straight_to_zero_at_the_seat():
    curve = ValveCurve(np.radians([10, 90]), [2500, 0.25])
    assert curve.conductance(np.radians([0, 5, 10, 90])) == pytest.approx([0, 0.01, 0.02, 2])
