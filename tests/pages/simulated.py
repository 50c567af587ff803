"""Simulated tables of every kind in the catalogue, small and with no engine behind them."""

import numpy as np
import pandas as pd

from projections.ages import age_group, age_labels
from projections.analysis import Result, table
from projections.basis import GIVEN, Basis, projected_after
from projections.catalogue.registry import TABLES
from projections.finishing import finish
from projections.inputs import territory_of
from projections.report import Report
from projections.revision import Revision
from projections.settings import read_settings
from projections.text import Text

YEARS = range(2020, 2031)
LAST_ESTIMATE = 2022
DEPARTMENT_HORIZON = 2025
QUANTILES = ["p2.5", "p10", "p50", "p90", "p97.5"]
SETTINGS = {
    "title": "Revisión simulada",
    "title_en": "Simulated revision",
    "base_date": "2022-06-30",
    "horizon": 2030,
    "fertility": {"tfr_floor": 1.7, "tfr_path": {2030: 1.25}, "method": "constant"},
    "mortality": {"e0_target": {"male": 80.09, "female": 85.21}},
}
HIGH = {"title": "Fecundidad alta", "title_en": "High fertility", "fertility": {"tfr_shift": 0.5}}


def members_of(name, territory, years, ages):
    spec = TABLES[name]
    own = {
        "department": [territory.code, *territory.codes],
        "year": list(years),
        "age": ages,
        "quantile": QUANTILES,
        "question": ["65+ > 800000"],
        "area": ["urban", "rural"],
    }
    if name in ("school-age", "school-age-quantiles"):
        own["age"] = [str(age) for age in range(3, 18)]
    elif name == "population-quantiles":
        own |= {"age": ["total", "0-14", "15-64", "65+"], "sex": ["male", "female", "total"]}
    elif name in ("births-quantiles", "deaths-quantiles", "life-expectancy-quantiles"):
        own["sex"] = ["male", "female", "total"]
    elif name == "uncertainty-shares":
        own["age"] = ["total", "0-14", "15-64", "65+"]
    elif name in ("life-table", "census-population", "residual-migration", "population-by-area"):
        own["age"] = age_labels(80, 5)
    if name == "life-table":
        own["department"] = [territory.code]
    if "census" in name or name == "closing-errors":
        own["year"] = list(years)[:1]
    return {d.name: own.get(d.name) or list(d.members) for d in spec.dimensions}


def simulated_table(name, territory, years, ages, scale):
    members = members_of(name, territory, years, ages)
    values = np.array(1000.0 * scale)
    for dim, own in members.items():
        steps = np.arange(len(own))
        if dim == "age" and "total" not in own:
            factors = 1.5 - np.array([age_group(age).first for age in own]) / 100
        else:
            factors = 1 + steps * {"year": 0.01, "department": 0.3}.get(dim, 0.07)
        values = np.multiply.outer(values, factors)
    made = table(name, values, last_estimate=LAST_ESTIMATE, **members)
    if len(members.get("department", ())) > 1:
        if TABLES[name].additive:
            made[0] = made[1:].sum("department")
        is_country = made.department == territory.code
        made = made.where(is_country | (made.year <= DEPARTMENT_HORIZON))
    return made.assign_attrs(basis=Basis(projected_after(made, GIVEN)))


def simulated(names=tuple(TABLES), *, places=None, years=YEARS, width=1, scale=1, **settings):
    """A revision and its results, as keywords for `tests.support`. `places` replace Uruguay's."""
    frames = {}
    if places is not None:
        codes = [f"T{number}" for number in range(places)]
        frames["departments"] = pd.DataFrame(
            {"department": codes, "name": [f"Territorio número {code[1:]}" for code in codes]}
        )
    revision = Revision(read_settings(SETTINGS | settings), frames)
    territory, results = territory_of(frames), {}
    for number, scenario in enumerate(revision.settings.scenario_names):
        # As in a real run, only the main scenario has percentiles.
        own = [name for name in names if not (number and name.endswith("-quantiles"))]
        size, ages = scale * (1 + number / 10), age_labels(90, width)
        tables = {name: simulated_table(name, territory, years, ages, size) for name in own}
        report = Report()
        report.note(Text("The figures are simulated.", "Las cifras son simuladas."))
        results[scenario] = Result(scenario, finish(tables, territory), report)
    return {"revision": revision, "results": results}
