"""The UN's panels of countries, read as a revision's inputs."""

from pathlib import Path

from portal.intake.reading import read
from projections.inputs import Inputs

PANELS = {2024: "wpp2024_tfr_annual_all.csv", 2019: "wpp2019_tfr_5y_all.csv"}


def panel_inputs(folder: Path, edition: int, *, every_component: bool = False) -> Inputs:
    files = {"tfr_panel": PANELS[edition], "tfr_panel_countries": f"wpp{edition}_countries.csv"}
    if every_component:
        files["e0_migration_panel"] = "wpp2024_e0_migration_annual_all.csv"
    return Inputs(
        {k: read(k, (folder / name).read_bytes(), filename=name).frame for k, name in files.items()}
    )
