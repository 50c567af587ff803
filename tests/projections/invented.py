"""A small simulated country, for tests that need a revision of any shape."""

import numpy as np
import pandas as pd

from projections.ages import age_group, age_labels, sum_ages
from projections.plan import compute
from projections.revision import Revision
from projections.settings import read_settings

SEXES = ["male", "female"]
PLACES = ["A", "B", "C"]
AGES = np.arange(101)
# A Gompertz-Makeham curve with infant mortality, lower for women.
DEATH_RATES = np.outer([1.3, 0.8], 0.0004 + 3e-5 * np.exp(0.095 * AGES) + 0.008 * (AGES == 0))
FERTILE = np.arange(15, 50)
PATTERN = np.exp(-(((FERTILE - 28) / 6) ** 2) / 2)
PATTERN /= PATTERN.sum()


def frame(values, **members):
    cells = pd.MultiIndex.from_product(list(members.values()), names=list(members))
    spread = np.broadcast_to(values, [len(labels) for labels in members.values()])
    return pd.Series(spread.ravel().astype(float), cells, name="value").reset_index()


def people(sizes=(9000, 3000, 400)):
    """By (place, sex, single age)."""
    alive = np.exp(-DEATH_RATES.cumsum(axis=-1))
    return np.multiply.outer(sizes, alive * (1 + 0.1 * np.sin(AGES / 5)))


def grouped(single, labels):
    return sum_ages(single, [age_group(label) for label in labels])


def frames(*, departments=True, ages=None):
    ages = ages or age_labels(100)
    given = {
        "mortality_rates": frame(DEATH_RATES, year=[2020], sex=SEXES, age=age_labels(100)),
        "fertility_rates": frame(1.8 * PATTERN, year=[2020], age=FERTILE.astype(str)),
    }
    if not departments:
        whole = grouped(people().sum(axis=0), ages)
        return given | {"population": frame(whole, year=[2020], sex=SEXES, age=ages)}
    return given | {
        "departments": pd.DataFrame({"department": PLACES, "name": ["Alfa", "Beta", "Gama"]}),
        "population": frame(
            grouped(people(), ages)[:, None], department=PLACES, year=[2020], sex=SEXES, age=ages
        ),
        "department_fertility": pd.DataFrame(
            {"department": PLACES, "tfr": [1.7, 2.05, 2.2], "mean_age": [29, 27, 26.5]}
        ),
        "department_life_expectancy": frame(
            [[74.8, 80.5], [72, 78.5], [71, 78]], department=PLACES, sex=SEXES
        ),
        "migration_flows": frame(
            [[0, 9000, 900], [14000, 0, 500], [2500, 400, 0]], origin=PLACES, destination=PLACES
        ),
    }


def revision(inputs=None, **changes):
    """Constant rates from 2020 to 2030. A section given is merged, and None drops an input."""
    settings = {
        "base_date": "2020-01-01",
        "horizon": 2030,
        "fertility": {"method": "constant"},
        "mortality": {"method": "constant", "smoothing": "none"},
    }
    for key, value in changes.items():
        settings[key] = settings[key] | value if key in ("fertility", "mortality") else value
    given = frames() if inputs is None else inputs
    return Revision(read_settings(settings), {k: v for k, v in given.items() if v is not None})


def run(inputs=None, **changes):
    return compute(revision(inputs, **changes))["main"]


def warnings_of(result):
    return " | ".join(note.text.en for note in result.report.notes if note.level == "warning")


def notes_of(result):
    return " | ".join(note.text.en for note in result.report.notes)


def indicator(result, code, department="UY"):
    return result.tables["indicators"].sel(department=department, indicator=code).to_series()


def assert_sound(result):
    """The books, worked out again from the published tables alone."""
    tables = result.tables
    starts = tables["births"]["year"].values
    step = 5 if "0-4" in tables["population"]["age"] else 1
    before = tables["population"].sel(year=starts).values
    after = tables["population"].sel(year=starts + step).values
    aged = np.concatenate([tables["births"].values[..., None], before[..., :-1]], axis=-1)
    aged[..., -1] += before[..., -1]
    explained = (
        aged
        - tables["deaths"].values
        + tables["net-migration"].values
        + tables["adjustment"].values
    )
    np.testing.assert_allclose(after, explained, atol=1e-7)
    assert np.isfinite(after[0]).all()
    for name in ("population", "births", "deaths"):
        assert not (tables[name].values < 0).any()
    if "A" in tables["population"]["department"]:
        assert np.isfinite(after[:, 0]).all()
        for name in (
            "population",
            "births",
            "deaths",
            "net-migration",
            "internal-migration",
            "adjustment",
        ):
            parts = tables[name].sel(department=PLACES).sum("department", skipna=False)
            np.testing.assert_allclose(
                parts.fillna(tables[name][0]), tables[name][0], atol=1e-7, err_msg=name
            )
        assert not tables["internal-migration"][0].any()
    assert all(check.passed for check in result.report.checks)


UNREGISTERED_IN_2025 = [
    "No births are registered for 2018-2022",
    "No deaths are registered for 2018-2022",
    "In Canelones",
]
"""How the warnings on Revisión 2025 start. The last is of a seam in that department's infants."""


def starts_of(warnings):
    return [one.partition(",")[0] for one in warnings.split(" | ") if one]
