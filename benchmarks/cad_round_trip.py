"""Qualifies parametric valves, then their STEP files moved, turned and written in inches, and prints the differences.

    python benchmarks/cad_round_trip.py [NAME ...]

Each runs the whole convergence study. The second file of each has clearances, and fillets where they fit.
"""

import sys
import tempfile
from contextlib import suppress
from pathlib import Path

import cad_models

from valvekit.design import design_from_dict
from valvekit.workflows import Qualification, qualify

VALVES = {
    "concentric": {"valve": {"size": "12 in", "class": "150B"}},
    "offset": {"valve": {"size": "24 in", "class": "150B"}, "body": {"ends": "long"}},
    "ribbed": {"valve": {"size": "16 in", "class": "150B"}, "disc": {"style": "single-offset", "ribs": 3}},
}
CLEARANCES, FILLET = {"running": 0.1, "hub": 0.02, "seat": 0.5}, 8.0


def figures(result: Qualification) -> dict[str, float]:
    assert result.analysis is not None
    cases = result.analysis.cases
    return {
        **{f"{part} MPa": result.analysis.worst_case(part).parts[part].structural / 1e6 for part in result.masses},
        "shell test MPa": cases["shell_test"].parts["body"].structural / 1e6,
        "deflection mm": 1000 * cases["proof_forward"].max_displacement,
        "thrust kN": cases["proof_forward"].disc_thrust / 1000,
        "mass kg": result.mass,
    }


def compare(name: str, folder: Path) -> None:
    design = design_from_dict(VALVES[name])
    parametric = qualify(design)
    dimensions, expected = parametric.completed.dimensions, figures(parametric)
    assert dimensions is not None
    print(f"{name}: {parametric.verdict};", ", ".join(f"{key} {value:.4g}" for key, value in expected.items()))
    for gaps in ({}, CLEARANCES):
        features = "clearances" if gaps else "as exported"
        with cad_models.session():
            parts = cad_models.valve(dimensions, **gaps)
            with suppress(ValueError):
                features += (
                    " and fillets" if gaps and cad_models.with_fillets(parts["body"], dimensions, FILLET) else ""
                )
            path = cad_models.save(folder / "valve.step", moved=True)
        result = qualify(design.with_values({"disc.ribs": None, "cad.file": str(cad_models.rewrite_in_inches(path))}))
        other = [check.id for check in result.checks if check.status != parametric.check(check.id).status]
        changes = ", ".join(
            f"{key.rsplit(' ', 1)[0]} {value / expected[key] - 1:+.1%}" for key, value in figures(result).items()
        )
        print(
            f"  {features}: {result.verdict}; {changes}; checks that differ: {', '.join(other) or 'none'}", flush=True
        )


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        for chosen in sys.argv[1:] or VALVES:
            compare(chosen, Path(scratch))
