"""The projection against a textbook example, the UN's engine and INE's Revisión 2013."""

from collections.abc import Iterator
from functools import cache

import numpy as np
import pandas as pd

from portal.intake.folder import read_folder
from projections.ages import age_group, age_labels, sum_ages
from projections.analysis import Tables
from projections.methods import life_table
from projections.plan import compute
from projections.revision import Revision
from projections.settings import read_settings
from tests.paths import DATA, FIGURES
from validation.measured import Figure, print_table


def sweden() -> Iterator[Figure]:
    """The box has women only; the men are given the same figures, and bear no children."""
    box = pd.read_csv(FIGURES / "sweden_1993_box.csv").assign(age=age_labels(85, 5), year=1993)
    box["ratio"] = life_table.survival_ratios(box["person_years"].to_numpy() / 100_000, 5)
    both = pd.concat([box.assign(sex="male"), box.assign(sex="female")])
    frames = {
        "population": both[["year", "sex", "age"]].assign(value=both["women_1993"]),
        "survival_ratios": both[["year", "sex", "age"]].assign(value=both["ratio"]),
        "fertility_rates": box[["year", "age"]].assign(value=box["fertility_rate"])[3:10],
    }
    constant = {"method": "constant"}
    settings = {"base_date": "1993-01-01", "horizon": 2003, "step": 5, "open_age": 85}
    settings |= {"fertility": constant, "mortality": constant}
    population = compute(Revision(read_settings(settings), frames))["main"].tables["population"]
    women = population.sel(department="UY", sex="female", year=[1998, 2003]).values
    worst = np.abs(women - box[["women_1998", "women_2003"]].to_numpy().T).max()
    yield Figure("Sweden 1993 to 2003, worst cell", worst, 1, " persons")


def un_engine() -> Iterator[Figure]:
    for timing in ("even", "end"):
        population = _tables("un-engine-uruguay", timing=timing)["population"].sel(department="UY")
        expected = _expected(f"un_engine_uruguay_{timing}", "year", "sex", "age")
        worst = np.abs(
            population.to_series()[expected.index].to_numpy() - expected.to_numpy()
        ).max()
        yield Figure(
            f"The UN's engine, 2024-2074, `{timing}` timing, worst cell", worst, 1e-6, " persons"
        )


def country() -> Iterator[Figure]:
    tables = _tables("revision-2013")
    indicators = tables["indicators"].sel(department="UY").to_pandas()
    total = tables["population"].sel(department="UY").sum(["sex", "age"]).to_series()
    published = _expected("ine2013_population_national", "sex", "year")["total"].loc[2011:]
    yield Figure(
        "National total 2011-2050, worst year", 100 * _worst(total / published - 1), 0.15, "%"
    )
    yield Figure(f"Peak in {total.idxmax()}, against 2046", abs(total.idxmax() - 2046), 1, " years")
    crossing = indicators.index[indicators["ageing_index"] > 100][0]
    yield Figure(
        f"65+ passes under-15 in {crossing}, against 2034", abs(crossing - 2034), 1, " years"
    )
    yield Figure(
        "National TFR, worst year",
        _worst(indicators["tfr"] - _expected("ine2013_tfr", "year")),
        0.01,
        "",
    )
    e0 = tables["life-expectancy"].sel(department="UY").to_series()
    published = _expected("ine2013_life_expectancy", "year", "sex")
    yield Figure("National life expectancy, worst year", _worst(e0 - published), 0.1, " years")


def departments(*, learn_ages: bool = True) -> Iterator[Figure]:
    tables = _tables("revision-2013", learn_ages=learn_ages)
    population, ages = tables["population"].sel(year=2025)[1:], age_labels(90, 5)
    ours = sum_ages(population.values, [age_group(age) for age in ages])
    published = _expected("ine2013_population_by_department", "year", "department", "sex", "age")[
        2025
    ]
    theirs = (
        published.to_xarray()
        .sel(department=population["department"], sex=population["sex"], age=ages)
        .values
    )
    totals = 100 * np.abs(ours.sum(axis=(1, 2)) / theirs.sum(axis=(1, 2)) - 1)
    yield Figure("Department totals in 2025, worst", totals.max(), 1.2, "%")
    yield Figure("Department totals in 2025, mean", totals.mean())
    by_age = 100 * np.abs(ours - theirs).sum() / theirs.sum()
    yield Figure(
        "Department × sex × age group in 2025, absolute errors over population", by_age, 4, "%"
    )
    if learn_ages:
        tfr = tables["indicators"].sel(year=2025, indicator="tfr").to_series()
        table_2 = pd.read_csv(FIGURES / "ine2013_table2_fertility.csv", index_col=0)
        yield Figure("Department TFR in 2025, worst", _worst(tfr - table_2["tfr_2025"]), 0.025, "")
        e0 = tables["life-expectancy"].sel(year=2025).to_series()
        table_4 = pd.read_csv(FIGURES / "ine2013_table4_life_expectancy.csv", index_col=[0, 1])
        yield Figure(
            "Department life expectancy in 2025, worst",
            _worst(e0 - table_4["e0_2025"]),
            0.6,
            " years",
        )


@cache
def _tables(folder: str, **migration: object) -> Tables:
    revision = read_folder(DATA / folder).revision
    settings = revision.settings.as_data()
    settings["migration"] |= migration
    return compute(Revision(read_settings(settings), revision.frames))["main"].tables


def _expected(name: str, *dims: str) -> pd.Series:
    return pd.read_csv(DATA / "expected" / f"{name}.csv", dtype={"age": str}).set_index(list(dims))[
        "value"
    ]


def _worst(differences: pd.Series) -> float:
    return float(differences.dropna().abs().max())


def main() -> None:
    figures = list(sweden())
    if DATA.is_dir():
        figures += [*un_engine(), *country(), *departments()]
        figures += [
            figure._replace(limit=None, check=f"With `learn_ages = false`: {figure.check}")
            for figure in departments(learn_ages=False)
        ]
    print_table(figures)
    if not DATA.is_dir():
        print("\nThe other checks need the reference data in ../shared/data.")
