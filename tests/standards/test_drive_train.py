import math

import pytest

from valvekit.design import InputError
from valvekit.design.hydraulics_schema import Drive
from valvekit.standards import drive_train as rules


def train(pin_yield=500e6, key_yield=500e6, **given):
    return rules.size_drive_train(Drive.model_validate(given), 0.08, 500e6, pin_yield, key_yield)


def test_shaft_torsion_turns_at_forty_percent_of_yield():
    limit = 200e6 * (math.pi * 0.08**4 / 32) / 0.04
    assert rules.check_shaft_torsion(0.999 * limit, train()).status == "pass"
    assert rules.check_shaft_torsion(1.001 * limit, train()).status == "fail"
    assert rules.check_shaft_torsion(limit, train(end_diameter="40 mm")).utilisation == pytest.approx(8)


def test_pins_against_three_quarters_of_the_minimum_shaft():
    # n (pi p^2 / 4) d = 0.75 pi d^3 / 16 gives p = d sqrt(3 / 16 n), which is 20 mm for three pins.
    assert rules.check_pins(train(pins=3, pin_diameter="20 mm"), 0.08, 500e6).utilisation == pytest.approx(1)
    assert rules.check_pins(train(250e6, pins=3, pin_diameter="20 mm"), 0.08, 500e6).status == "fail"


def test_key_by_shear_or_by_side_pressure():
    # 4 kN m is 100 kN at the shaft's surface: 50 MPa on 20 x 100 mm, and 200 MPa on 5 x 100 mm.
    key = {"key_width": "20 mm", "key_length": "100 mm"}
    assert rules.check_key(4e3, train(key_height="30 mm", **key)).utilisation == pytest.approx(50 / 200)
    assert rules.check_key(4e3, train(key_height="10 mm", **key)).utilisation == pytest.approx(200 / 400)
    assert rules.check_key(4e3, train(key_yield=900e6, key_height="10 mm", **key)).utilisation == pytest.approx(0.5)


def test_thicker_pins_weaken_the_shaft():
    thin, thick = (rules.check_operating_torque(13e3, train(pins=4, pin_diameter=size)) for size in ("20 mm", "40 mm"))
    assert (thin.status, thick.status) == ("pass", "fail")
    assert "pin hole" in thick.note


def test_defaults_are_marked():
    check = rules.check_pins(train(pins=2), 0.08, 500e6)
    assert "hand formulas: pin_diameter." in check.note
    assert [value.name for value in check.working if "default" in value.note] == ["Pin diameter"]


@pytest.mark.parametrize("key", ["pin_diameter", "key_width", "key_height", "end_diameter"])
def test_parts_that_do_not_fit(key):
    with pytest.raises(InputError, match=key):
        train(**{key: "90 mm"})
