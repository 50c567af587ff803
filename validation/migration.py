"""Migration against the Swiss office's Aargau, INE's Revisión 2025 and New Zealand's regions."""

from collections.abc import Iterator, Mapping
from functools import cache

import numpy as np
import pandas as pd
import xarray as xr

from portal.intake.folder import read_folder
from portal.intake.reading import read
from projections.ages import Array, age_group, age_labels, sum_ages
from projections.analysis import Tables
from projections.plan import compute
from projections.revision import Revision
from projections.settings import read_settings
from tests.paths import DATA
from validation.measured import Figure, print_table

MONTEVIDEO_2045 = 1_146_238
"""INE's Revisión 2025."""
_OTHERS = DATA / "other-countries"
_GROUPS = age_labels(90, 5)
MODELS = {"pool": "Pool", "origin_destination": "Origin-destination"}


def aargau() -> Iterator[Figure]:
    ours = _run(_folder("other-countries/aargau"))["population"].sel(department="AG", year=2055)
    theirs = _expected("aargau_population").sel(year=2055, sex=ours["sex"], age=ours["age"])
    yield Figure("Aargau in 2055, total", 100 * float(ours.sum() / theirs.sum() - 1), 0.3)
    yield Figure("Aargau in 2055, by sex and age", _misplaced(ours.values, theirs.values), 0.4)


def revision_2025(model: str = "pool") -> Iterator[Figure]:
    revision = _folder("revision-2025")
    tables = _run(revision, internal_model=model)
    people = tables["population"].sum(["sex", "age"]).sel(year=slice(2023, 2045))[1:]
    net = tables["internal-migration"].sum(["sex", "age"]).sel(year=slice(2023, 2044))[1:]
    rates = 1000 * net / ((people.values[:, 1:] + people.values[:, :-1]) / 2)
    given = revision.inputs.array("net_internal_migration_rate").sel(department=net["department"])
    # A step from 30 June has its middle where one calendar year meets the next.
    targets = [np.interp(net["year"] + 0.5, given["year"], row) for row in given.values]
    name = f"Revisión 2025, {MODELS[model].lower()}"
    worst = float(np.abs(rates - np.array(targets)).max())
    yield Figure(f"{name}: net internal rate against its target, worst", worst, 0.2, " per 1,000")
    montevideo = float(people.sel(department="UY-MO", year=2045))
    yield Figure(f"{name}: Montevideo in 2045", 100 * (montevideo / MONTEVIDEO_2045 - 1), 1.5)


def new_zealand() -> Iterator[Figure]:
    for model, name in MODELS.items():
        error = _misplaced(regions_in_2016(model), _new_zealand_2016().values)
        # Release 0.1.0 had only the pool, and its 4.82% is given to two decimals.
        yield Figure(f"New Zealand in 2016, {name.lower()}", round(error, 2), 4.82)


@cache
def regions_in_2016(model: str, censuses: tuple[int, ...] = ()) -> Array:
    """By (region, sex, five-year group). `censuses` takes the flows of those, as published."""
    revision, settings = _folder("other-countries/new-zealand"), {}
    if censuses:
        path = _OTHERS / "new_zealand_census_flows.csv"
        flows = read(
            "migration_flows",
            path.read_bytes(),
            filename=path.name,
            territory=revision.inputs.territory,
        ).frame
        revision = Revision(revision.settings, {**revision.frames, "migration_flows": flows})
        settings = {"flow_censuses": censuses, "flow_ages": "census"}
    return _grouped(_run(revision, internal_model=model, **settings)["population"], 2016)


def hamilton_perry() -> Array:
    """Cohort change and child-woman ratios of 2001-2006, applied twice, with no migration data."""
    known = _folder("other-countries/new-zealand").inputs.array("population")
    before, people = (known.sel(year=year).values for year in (2001, 2006))

    def aged(population: Array) -> Array:
        return np.concatenate([population[..., :-2], population[..., -2:].sum(-1)[..., None]], -1)

    def mothers(older: Array) -> Array:
        return older[:, 1:, 2:9].sum(axis=-1, keepdims=True)  # Women of 15 to 49.

    ratios, children = people[..., 1:] / aged(before), people[..., :1] / mothers(people[..., 1:])
    for _ in range(2):
        older = aged(people) * ratios
        people = np.concatenate([children * mothers(older), older], axis=-1)
    return people


def _side_by_side() -> None:
    truth = _new_zealand_2016()
    names = _folder("other-countries/new-zealand").inputs.territory.names
    forecasts = {name: regions_in_2016(model) for model, name in MODELS.items()}
    forecasts["Hamilton-Perry"] = hamilton_perry()
    for censuses in ((2006,), (1996, 2001, 2006), (2013,)):
        for model, name in MODELS.items():
            label = f"{name}, flows of {', '.join(map(str, censuses))}"
            forecasts[label] = regions_in_2016(model, censuses)
    print("\n| New Zealand, 2006 to 2016 | by region, sex and age | by region | worst region |")
    print("|---|---|---|---|")
    for name, ours in forecasts.items():
        totals = [people.sum(axis=(1, 2)) for people in (ours, truth.values)]
        errors = 100 * (totals[0] / totals[1] - 1)
        worst = int(np.abs(errors).argmax())
        print(
            f"| {name} | {_misplaced(ours, truth.values):.2f}% | {_misplaced(*totals):.2f}% "
            f"| {names[truth['department'].values[worst]]}, {errors[worst]:+.1f}% |"
        )


@cache
def _folder(name: str) -> Revision:
    return read_folder(DATA / name).revision


def _run(revision: Revision, **migration: object) -> Tables:
    settings = revision.settings.as_data()
    given: Mapping[str, object] = settings.get("migration", {})
    settings["migration"] = {**given, **migration}
    return compute(Revision(read_settings(settings), revision.frames))["main"].tables


def _expected(name: str) -> xr.DataArray:
    rows = pd.read_csv(DATA / "expected" / f"{name}.csv", dtype={"age": str})
    return rows.set_index(list(rows.columns.drop("value")))["value"].to_xarray()


@cache
def _new_zealand_2016() -> xr.DataArray:
    codes = list(_folder("other-countries/new-zealand").inputs.territory.codes)
    truth = _expected("new_zealand_population")
    return truth.sel(year=2016, department=codes, sex=["male", "female"]).sortby("age")


def _grouped(population: xr.DataArray, year: int) -> Array:
    return sum_ages(population.sel(year=year).values[1:], [age_group(age) for age in _GROUPS])


def _misplaced(ours: Array, theirs: Array) -> float:
    """The absolute errors over the population, in percent."""
    return float(100 * np.abs(ours - theirs).sum() / theirs.sum())


def main() -> None:
    if not DATA.is_dir():
        print("These checks need the reference data in ../shared/data.")
        return
    print_table([*aargau(), *(f for model in MODELS for f in revision_2025(model)), *new_zealand()])
    _side_by_side()
