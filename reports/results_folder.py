"""Writing a qualification into a folder."""

from collections.abc import Callable
from pathlib import Path

from ..design.files import staged_folder
from ..design.units import UnitSystem
from ..workflows.results import Qualification
from .design_file import design_text


def write_results(
    qualification: Qualification,
    folder: str | Path,
    *,
    units: UnitSystem | None = None,
    export_inp: bool = False,
    progress: Callable[[str], None] | None = None,
) -> None:
    """Write the completed design, the solids and the solver decks."""
    with staged_folder(Path(folder)) as stage:
        text = design_text(qualification.completed, units, Path(folder))
        (stage / "design.completed.toml").write_text(text, encoding="utf-8")
        if qualification.step:
            (stage / "valve.step").write_text(qualification.step, encoding="ascii")
        if export_inp and qualification.analysis:
            from ..fea.deck import deck_text

            for name, (model, case) in qualification.analysis.models.items():
                (stage / f"{name}.inp").write_text(deck_text(model, case), encoding="ascii")
