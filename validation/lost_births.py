"""The births lost to migration against a simulated country, and against Prieto (2016)."""

from collections.abc import Iterator, Mapping

import numpy as np
import pandas as pd

from portal.intake.folder import read_folder
from projections.analysis import Tables
from tests.paths import DATA, FIGURES
from validation.estimates import run, worst
from validation.measured import Figure, print_table
from validation.simulated import AGES, SEXES, country, death_rate, fertility_rate, tidy, truth

YEARS = list(range(1996, 2011))


def simulated_frames() -> dict[str, pd.DataFrame]:
    """Births by sex, an abridged life table every fifth year, and the true women and fertility."""
    lives, born, tables = country(), list(range(1950, 2011)), list(range(1950, 2011, 5))
    births = [np.bincount(lives.sex[np.floor(lives.born) == year]) for year in born]
    starts, ages = [0, 1, *range(5, 101, 5)], np.arange(0.005, 105, 0.01)
    labels = ["0", "1-4", *(f"{age}-{age + 4}" for age in starts[2:-1]), "100+"]
    rates = []
    for year in tables:
        force = death_rate(ages, 1, year + 0.5 - ages)
        alive, at = np.exp(-0.01 * force.cumsum()), 100 * np.array(starts)
        rates.append(np.add.reduceat(force * alive, at) / np.add.reduceat(alive, at))
    fertility = [fertility_rate(np.arange(15, 45) + 0.5, year) for year in YEARS]
    return {
        "births": tidy(np.array(births), year=born, sex=SEXES),
        "mortality_rates": tidy(np.array(rates), year=tables, sex=["female"], age=labels),
        "fertility_rates": tidy(np.array(fertility), year=YEARS, age=AGES[15:45]),
        "population": tidy(
            np.stack([truth(y).sum(0) for y in YEARS]), year=YEARS, sex=SEXES, age=AGES
        ),
    }


def simulated() -> Iterator[Figure]:
    """The truth is the fertility of every woman born in the country, wherever she lives."""
    lives, expected, lost = country(), [], []
    for year in YEARS:
        age = year + 0.5 - lives.born
        women = (lives.sex == 1) & (age >= 15) & (age < 45) & (lives.dies > year + 0.5)
        births = fertility_rate(age[women], year)
        expected.append(births.sum())
        lost.append(births[lives.emigrates[women] < year + 0.5].sum())
    found = run({"lost_births": {}}, simulated_frames()).tables["lost-births"]
    yield Figure(
        "Simulated: expected births",
        worst(found.sel(measure="expected").values, np.array(expected)),
        0.3,
    )
    yield Figure(
        "Simulated: lost births", worst(found.sel(measure="lost").values, np.array(lost)), 3
    )


def _tables(frames: Mapping[str, pd.DataFrame] = {}, **changes: object) -> Tables:
    revision = read_folder(DATA / "lost-births").revision
    settings = revision.settings.as_data()
    settings["lost_births"] |= changes
    return run(settings, {**revision.frames, **frames}).tables


def unregistered_births() -> float:
    """Per 100, from a source other than the paper.

    ANEP's Table 2 survives a corrected series of births with no migration. Its people aged 15 to 17
    in 2000-2010 are set against the survivors of the registered births, girls and boys.
    """
    frames = read_folder(DATA / "lost-births").revision.frames
    boys = {
        "mortality_rates": frames["mortality_rates"].query("sex == 'male'").assign(sex="female"),
        "births": frames["births"].assign(value=1.05 * frames["births"]["value"]),
    }
    survivors = sum(
        float(
            _tables(own, years=(2000, 2010), ages=(15, 17))["women-gap"]
            .sel(age="total", measure="expected")
            .sum()
        )
        for own in ({}, boys)
    )
    anep = pd.read_csv(FIGURES / "anep_table2_school_age_2000_2021.csv")
    return 100 * (1 - survivors / anep.query("year <= 2010 and age >= 15")["value"].sum())


def prieto() -> Iterator[Figure]:
    paper = pd.read_csv(FIGURES / "prieto_table2_lost_births.csv", index_col="year")
    missed = unregistered_births()
    yield Figure(
        "Registered births of 1982-1995 under the corrected series, by ANEP's Table 2", missed
    )
    corrections = {
        "as registered": 0,
        "corrected by INE's 1.5%": 1.5,
        "corrected as ANEP's": missed,
    }
    for label, omission in corrections.items():
        tables = _tables(birth_omission={1990: omission})
        found = tables["lost-births"].to_pandas()
        off, name = 100 * (found / paper - 1), f"Prieto's Table 2, births {label}"
        yield Figure(
            f"{name}: expected births, worst year",
            off["expected"].abs().max(),
            None if omission else 2,
        )
        yield Figure(f"{name}: expected births, mean difference", off["expected"].mean())
        lost = 100 * (found["lost"].sum() / -paper["difference"].sum() - 1)
        yield Figure(f"{name}: lost births, all years together", lost)
        yield from _table_3(tables, label)
    yield Figure("Prieto's Table 2: observed births, worst year", off["observed"].abs().max())


def _table_3(tables: Tables, label: str) -> Iterator[Figure]:
    """Resident less expected women, per 100 expected, in six age groups and four years."""
    paper = pd.read_csv(FIGURES / "prieto_table3_women_gap.csv", index_col="age")
    ours = tables["women-gap"].sel(measure="gap_share", age=list(paper.index))
    off = ours.sel(year=[int(year) for year in paper]).values.T - paper.to_numpy()
    name = f"Prieto's Table 3, births {label}: gap in women"
    yield Figure(f"{name}, mean difference", off.mean(), unit=" points")
    yield Figure(f"{name}, worst of 24 cells", np.abs(off).max(), unit=" points")


def main() -> None:
    print_table([*simulated(), *(prieto() if DATA.is_dir() else [])])
