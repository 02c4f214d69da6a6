"""What users wrote or stored against a release keeps working. The files here are added to and never edited.

`python tests/released/test_promises.py` adds today's new names and flags to interface.json.
"""

import dataclasses
import importlib
import inspect
import json
from pathlib import Path
from types import SimpleNamespace

import pytest
from typer.main import get_command

from valvekit.cli import main
from valvekit.cli.app import app
from valvekit.design import load_design
from valvekit.reports import read_results
from valvekit.workflows import load_study, qualify
from valvekit.workflows.studies.store import Store

HERE = Path(__file__).parent


def interface():
    """Each public name with its arguments in order, and each command's flags. A * marks what must be given."""
    found = {}
    for folder in ("design", "workflows", "reports", "hydraulics", "cli"):
        module = importlib.import_module(f"valvekit.{folder}")
        for name in module.__all__:
            thing = getattr(module, name)
            plain = not isinstance(thing, type) or dataclasses.is_dataclass(thing)
            parameters = inspect.signature(thing).parameters.values() if plain else ()
            found[f"{folder}.{name}"] = [p.name + "*" * (p.default is p.empty) for p in parameters]
    for name, command in get_command(app).commands.items():
        found[f"valvekit {name}"] = [flag + "*" * p.required for p in command.params for flag in p.opts]
    return found


def test_the_released_interface_still_stands():
    today = interface()
    for name, released in json.loads((HERE / "interface.json").read_text()).items():
        kept, names = [item.rstrip("*") for item in released], [item.rstrip("*") for item in today[name]]
        assert set(kept) <= set(names) if name.startswith("valvekit ") else names[: len(kept)] == kept, name
        assert {item for item in today[name] if item.endswith("*")} <= set(released), name


def test_a_format_1_design_opens_whole():
    design = load_design(HERE / "format-1/design.toml")
    stored = read_results(HERE / "format-1")
    result = qualify(design, fea=False)
    assert result.mass == pytest.approx(stored["mass_kg"]["total"], rel=1e-3)
    assert {check.id for check in result.checks} >= {check["id"] for check in stored["checks"]}
    assert stored["load_cases"]["proof_forward"]["parts"]["disc"]["structural_MPa"] > 0


def test_a_format_1_study_and_its_records_open():
    assert load_study(HERE / "format-1/study.toml").base.valve.pressure_class == "150B"
    (record,) = (HERE / "format-1/store").glob("*.json")
    outcome = Store(HERE / "format-1").get(SimpleNamespace(key=record.stem, write_report=None))
    assert outcome.masses == json.loads(record.read_text())["outcome"]["masses"]


def test_a_format_1_cad_section_opens_whole():
    cad = load_design(HERE / "format-1/cad.toml").cad
    assert (cad.unit, cad.disc, cad.seals, cad.seat_gap, cad.dry) == ("in", ("disc", "pin*"), ("liner",), 0.002, (19,))


@pytest.mark.parametrize(
    ("command", "name"), [("outlets", "lateral"), ("water-hammer", "line"), ("torque", "tested-valve")]
)
def test_format_1_hydraulics_files_run(command, name, capsys):
    assert main([command, str(HERE / f"format-1/{name}.toml"), "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["format"] >= 1


if __name__ == "__main__":
    path = HERE / "interface.json"
    entries = json.loads(path.read_text())
    for name, items in interface().items():
        known = [item.rstrip("*") for item in entries.setdefault(name, [])]
        entries[name] += [item for item in items if item.rstrip("*") not in known]
    path.write_text(
        "{\n" + ",\n".join(f"{json.dumps(k)}: {json.dumps(v)}" for k, v in sorted(entries.items())) + "\n}\n"
    )
