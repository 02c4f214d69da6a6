"""Writing a qualification into a folder."""

import json
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

from ..design.files import staged_folder
from ..design.units import UnitSystem
from ..workflows.results import Qualification
from .design_file import design_text
from .destination import free_name, input_files, require_writable, stale_patterns
from .results_json import results_data


def write_results(
    qualification: Qualification,
    folder: str | Path,
    *,
    units: UnitSystem | None = None,
    export_inp: bool = False,
    progress: Callable[[str], None] | None = None,
) -> dict[str, Any]:
    """Write the reports, results.json, the completed design, the solids and the fields; `export_inp` adds the decks.

    Returns the content of results.json. The files of an earlier run are replaced only once all are ready, and
    an input is never overwritten. `units` are those of the report; by default the design's.
    """
    start, folder, say = time.perf_counter(), Path(folder), progress or (lambda _: None)
    completed, analysis = qualification.completed, qualification.analysis
    inputs, data = input_files(completed.design), results_data(qualification)
    require_writable(folder)
    with staged_folder(folder, stale_patterns(folder, inputs)) as stage:

        def place(name: str) -> Path:
            return stage / free_name(folder, name, inputs)

        say("Writing the results")
        place("design.completed.toml").write_text(design_text(completed, units, folder), encoding="utf-8")
        if qualification.step:
            place("valve.step").write_text(qualification.step, encoding="utf-8")
        if analysis:
            from .vtu import write_vtu

            for id, case in analysis.cases.items():
                write_vtu(case.field, place(f"{id}.vtu"))
        if analysis and export_inp:
            from ..fea.deck import deck_text

            for id, (model, loads) in analysis.models.items():
                place(f"{id}.inp").write_text(deck_text(model, loads), encoding="ascii")

        results = place("results.json")
        data["files"] = sorted([results.name, *(file.name for file in stage.iterdir())])
        data["timings_s"]["report"] = round(time.perf_counter() - start, 4)
        results.write_text(json.dumps(data, indent=2, allow_nan=False) + "\n", encoding="ascii")
        require_writable(folder, data["files"])
    return data
