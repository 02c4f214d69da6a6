import pytest

from valvekit.design import InputError
from valvekit.hydraulics import water_at


@pytest.mark.parametrize(
    ("celsius", "density", "viscosity", "vapour", "sound"),
    [  # Steam tables (IAPWS-95 and IAPWS 2008)
        (0.01, 999.84, 1791.1e-6, 611.66, 1402.4),
        (20, 998.21, 1001.6e-6, 2339.3, 1482.3),
        (50, 988.04, 546.5e-6, 12352, 1542.6),
        (80, 971.79, 354.05e-6, 47414, 1554.4),
    ],
)
def test_steam_tables(celsius, density, viscosity, vapour, sound):
    water = water_at(273.15 + celsius)
    assert water.density == pytest.approx(density, rel=1e-4)
    assert water.kinematic_viscosity == pytest.approx(viscosity / density, rel=1e-3)
    assert water.vapour_pressure == pytest.approx(vapour, rel=1e-3)
    assert water.bulk_modulus == pytest.approx(density * sound**2, rel=1e-3)


@pytest.mark.parametrize("kelvin", [20, 272, 375, float("nan")])
def test_ice_and_steam_are_refused(kelvin):
    with pytest.raises(InputError, match="0 to 100 °C"):
        water_at(kelvin)
