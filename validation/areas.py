"""The population by area against a simulated country, and on Uruguay's census of 2011."""

from collections.abc import Iterator

import numpy as np

from portal.intake.folder import read_folder
from tests.paths import DATA
from validation.estimates import misplaced, real_file, run, worst
from validation.measured import Figure, print_table
from validation.simulated import AGES, CENSUSES, PLACES, SEXES, country, tidy, time_of, truth
from validation.simulated_sources import frames


def _by_area(time: float) -> np.ndarray:
    rural = country().people(time, country().rural(time))
    return np.stack([country().people(time) - rural, rural], axis=1)


def simulated() -> Iterator[Figure]:
    """The true population of the departments, divided by the censuses of 1996 and 2011."""
    years, dates = [1996, 2004, 2011, 2021], CENSUSES[::2]
    cells = {"sex": SEXES, "age": AGES}
    counts = np.stack([_by_area(time_of(date)) for date in dates])
    given = {
        "departments": frames()["departments"],
        "population": tidy(
            np.stack([truth(y) for y in years]), year=years, department=PLACES, **cells
        ),
        "area_censuses": tidy(
            counts, date=dates, department=PLACES, area=["urban", "rural"], **cells
        ),
    }
    table = run({"areas": {}}, given).tables["population-by-area"]
    found = table.sel(department=PLACES).transpose("year", ...).values
    true = np.stack([_by_area(year + 0.5) for year in years])
    for label, when, limit in (
        ("between the censuses", slice(0, 3), 2),
        ("ten years after", slice(3, 4), 4),
    ):
        rural = [people[when, :, 1].sum((2, 3)) for people in (found, true)]
        yield Figure(f"Simulated: departments' rural totals, {label}", worst(*rural), limit)
    yield Figure("Simulated: department × area × sex × age group", misplaced(found, true), 2)


def census_2011() -> Iterator[Figure]:
    revision = read_folder(DATA / "revision-2013").revision
    census = real_file("area_censuses", "censuses/2011_by_department_and_area.csv")
    result = run(
        revision.settings.as_data() | {"areas": {}}, {**revision.frames, "area_censuses": census}
    )
    areas = result.tables["population-by-area"]
    population = result.tables["population"].sel(year=areas["year"])
    counted = census.groupby(["department", "area"])["value"].sum().to_xarray()
    due = counted / counted.sum("area") * population.sum(["sex", "age"])
    for label, error in (
        ("each department's sex and age", areas.sum("area") - population),
        ("each area's total, at its census share", areas.sum(["sex", "age"]) - due),
    ):
        yield Figure(f"2011 by area, 1996-2025: {label}", float(abs(error).max()), 1e-6, " persons")
    said = any("held constant" in note.text.en for note in result.report.notes)
    yield Figure(
        "2011 by area: notes that fail to say that shares are constant", float(not said), 0, ""
    )


def main() -> None:
    print_table([*simulated(), *(census_2011() if DATA.is_dir() else [])])
