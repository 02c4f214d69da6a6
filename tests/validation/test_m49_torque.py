"""A 24 in valve under a constant head, worked by hand with the method of AWWA M49."""

import json
from pathlib import Path

import pytest

from valvekit.cli import main

US_FILE = Path(__file__).parents[2] / "examples" / "hydraulics" / "torque.toml"
KEYS = ("velocity_m_s", "pressure_drop_kPa", "dynamic_Nm", "bearing_Nm", "opening_Nm", "closing_Nm")
PRINTED = {
    10: ("0.442", "292.38", "463.6", "812.8", "1429.0", "501.7"),
    30: ("2.017", "168.66", "840.6", "468.9", "1462.0", "-219.2"),
    60: ("2.986", "13.81", "272.1", "38.4", "463.0", "-81.2"),
    90: ("3.048", "1.86", "0.0", "5.2", "157.7", "157.7"),
}
IN_SI = {
    '"24 in"': '"609.6 mm"',
    '"3 in"': '"76.2 mm"',
    '"16 lbf/in"': '"2802.029 N/m"',
    '"1350 in*lbf"': '"152.5295 N*m"',
    '"100 ft"': '"30.48 m"',
    '"10 ft/s"': '"3.048 m/s"',
}


def torque(path, capsys):
    assert main(["torque", str(path), "--json"]) == 0
    return json.loads(capsys.readouterr().out)


def test_table(capsys):
    result = torque(US_FILE, capsys)
    assert result["unseating_Nm"] == pytest.approx(2023.9, rel=0.002)
    assert result["directions"]["forward"]["system_loss_coefficient"] == pytest.approx(63.95, rel=0.002)
    rows = {row["angle_deg"]: row for row in result["stroke"]}
    for angle, printed in PRINTED.items():
        for key, text in zip(KEYS, printed, strict=True):
            # Two entries, 1.86 and 5.2, are printed more coarsely than 0.2%.
            rounding = 0.5 * 10 ** -len(text.partition(".")[2])
            assert rows[angle][key] == pytest.approx(float(text), rel=0.002, abs=rounding), (angle, key)


def test_the_same_valve_in_si(tmp_path, capsys):
    text = US_FILE.read_text()
    for us, si in IN_SI.items():
        assert us in text
        text = text.replace(us, si)
    (tmp_path / "si.toml").write_text(text)
    us, si = torque(US_FILE, capsys), torque(tmp_path / "si.toml", capsys)
    assert si["unseating_Nm"] == pytest.approx(us["unseating_Nm"], rel=1e-6)
    for si_row, us_row in zip(si["stroke"], us["stroke"], strict=True):
        assert si_row == pytest.approx(us_row, rel=1e-6, abs=1e-4)
