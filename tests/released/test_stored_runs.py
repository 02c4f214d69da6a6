"""A folder of the page as version 0.2 left it: a PN design, a run with its collapse, and an optimisation.

The stored report.html keeps only its 3D model of one shaft. Files that the page merely offers are made empty here.
"""

import json
import runpy
import shutil
from pathlib import Path

import pytest
from playwright.sync_api import expect

from valvekit.design import load_design
from valvekit.reports import read_results, write_results
from valvekit.workflows import load_study, qualify

STORED = Path(__file__).parent / "page-1"
RUN, SEARCH = STORED / "runs/valve/run-1", STORED / "runs/valve/optimisation-1"


@pytest.mark.parametrize("design", [STORED / "valve.toml", RUN / "design.completed.toml"], ids=lambda path: path.name)
def test_a_stored_design_is_still_judged_by_what_it_states(design):
    stored, result = read_results(RUN), qualify(design, fea=False)
    checks = {check["id"]: check for check in stored["checks"]}
    for id in ("flange.bolts", "pipe.disc_clearance", "en593.laying_length", "iso5211.flange"):
        assert result.check(id).utilisation == pytest.approx(checks[id]["utilisation"], rel=1e-4), id
    assert result.mass == pytest.approx(stored["mass_kg"]["total"], rel=1e-3)
    assert result.completed.standard.factors["ductile_iron_yield"].value == 3.0


def test_a_stored_study_and_its_winner_open():
    (valve,) = json.loads((SEARCH / "study.json").read_text())["valves"]
    assert load_study(SEARCH / "study.toml").goal.margin == 0.05
    assert qualify(load_design(SEARCH / "best.toml"), fea=False).mass == pytest.approx(valve["best"]["mass_kg"], 1e-3)


@pytest.mark.skipif(not shutil.which("chromium"), reason="chromium is not installed")
def test_the_page_shows_the_stored_run_and_search(script, tmp_path):
    folder, driving = shutil.copytree(STORED, tmp_path / "designs"), script("browser")
    for place in folder.glob("runs/valve/*"):
        for name in read_results(place)["files"]:
            (place / name).touch()
    results, (valve,) = read_results(RUN), json.loads((SEARCH / "study.json").read_text())["valves"]
    shaft, patient = results["load_cases"]["proof_forward"]["parts"]["shaft"], {"timeout": 120_000}
    with driving.serving(folder) as served, driving.chromium() as browser:
        page = browser.new_page()
        page.goto(f"{served.address}#design=valve.toml&tab=results&run=runs/valve/run-1")
        expect(page.locator(".verdict h2").first).to_have_text(results["verdict"].upper(), **patient)
        expect(page.locator(".long [data-check]")).to_have_count(len(results["checks"]))
        expect(page.locator("#viewer p")).to_contain_text(f"peak {shaft['peak_MPa']:.4g} MPa", **patient)
        page.goto(f"{served.address}#design=valve.toml&tab=optimise")
        expect(page.locator("#adopt")).to_be_visible(**patient)
        expect(page.get_by_role("cell", name=valve["best"]["values"]["disc.thickness"]).first).to_be_visible()
        expect(page.locator(".more summary", has_text="solves")).to_have_text(
            f"{len([*SEARCH.glob('store/*')])} solves"
        )


def test_every_stored_key_is_still_written(request, tmp_path):
    if not request.config.getoption("--slow"):
        pytest.skip("solves the valve to collapse: use --slow")
    leaves = runpy.run_path(str(Path(__file__).with_name("test_stored_results.py")))["leaves"]

    def keys(results):
        """Without the places in lists, whose length goes by the mesh."""
        return {tuple(step for step in path if isinstance(step, str)) for path in leaves(results)}

    stored, today = read_results(RUN), write_results(qualify(RUN / "design.toml", collapse=True), tmp_path)
    assert keys(stored) - keys(today) == set()
    assert today["collapse"]["pressure_MPa"] == pytest.approx(stored["collapse"]["pressure_MPa"], rel=0.03)
