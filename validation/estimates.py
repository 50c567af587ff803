"""The estimates against a simulated country whose truth is known, and against INE's own."""

from collections.abc import Iterator, Mapping
from functools import cache

import numpy as np
import pandas as pd

from portal.intake.folder import read_folder
from portal.intake.reading import read
from projections.analysis import Result
from projections.plan import compute
from projections.revision import Revision
from projections.settings import read_settings
from projections.territory import URUGUAY
from tests.paths import DATA
from validation import simulated_sources as sources
from validation.measured import Figure, print_table
from validation.simulated import AGES, CENSUSES, PLACES, SEXES, country, tidy, time_of, truth

YEARS = list(range(1996, 2012))
_FIVES = np.arange(0, 91, 5)


def run(settings: Mapping, frames: Mapping[str, pd.DataFrame]) -> Result:
    return compute(Revision(read_settings(settings), frames))["main"]


def simulated(method: str, *, timed: bool = True) -> Result:
    return _simulated(method, timed)


@cache
def _simulated(method: str, timed: bool) -> Result:
    frames = sources.frames()
    if not timed:
        del frames["migration_timing"]
    if method == "splice":
        frames["previous_projection"] = tidy(
            _without_migration(), year=YEARS, department=PLACES, sex=SEXES, age=AGES
        )
    return run(sources.settings(method=method), frames)


def _without_migration() -> np.ndarray:
    """An earlier projection that foresaw no migration at all after 1996."""
    lives = country()
    stayed, place = lives.emigrates > 1996.5, lives.place(1996.5)
    times = np.array(YEARS) + 0.5
    return np.stack(
        [lives.tally(stayed & (lives.born <= t) & (lives.dies > t), place, t) for t in times]
    )


def worst(found: np.ndarray, true: np.ndarray) -> float:
    return float(100 * np.abs(found / true - 1).max())


def misplaced(found: np.ndarray, true: np.ndarray) -> float:
    """Σ|error| / Σ population in five-year groups, in the worst year (the first axis)."""
    errors = np.abs(np.add.reduceat(found - true, _FIVES, axis=-1)).reshape(len(true), -1)
    return float(100 * (errors.sum(axis=1) / true.reshape(len(true), -1).sum(axis=1)).max())


def preparation() -> Iterator[Figure]:
    tables = simulated("cohorts").tables
    stages = tables["census-population"].sel(department=PLACES).transpose("stage", "year", ...)
    true = np.stack([country().people(time_of(date)) for date in CENSUSES])
    counted, prepared, moved = stages.sel(stage=["counted", "smoothed", "moved"]).values
    name = "Simulated censuses"
    yield Figure(
        f"{name}, as counted: department totals", worst(counted.sum((2, 3)), true.sum((2, 3)))
    )
    yield Figure(
        f"{name}, prepared: department totals", worst(prepared.sum((2, 3)), true.sum((2, 3))), 0.3
    )
    yield Figure(f"{name}, prepared: department × sex × age group", misplaced(prepared, true), 1)
    children = [people[..., :10].sum((1, 2, 3)) for people in (prepared, true)]
    yield Figure(f"{name}, prepared: children under ten", worst(*children), 0.3)
    at_mid_year = np.stack([truth(int(date[:4])) for date in CENSUSES])
    yield Figure(
        f"{name}, moved: national total",
        worst(moved.sum((1, 2, 3)), at_mid_year.sum((1, 2, 3))),
        0.1,
    )
    quality = tables["census-quality"].sel(department="SIM", sex="total")
    for when, limit in (("before", None), ("after", 2)):
        excess = float(abs(quality.sel(measure=f"whipple_{when}") - 100).max())
        yield Figure(
            f"{name}: Whipple's index {when} smoothing, distance from 100", excess, limit, ""
        )


def between_censuses(method: str, *, timed: bool = True) -> Iterator[Figure]:
    """Over the whole period, which has an emigration crisis. Untimed, a method must guess when."""
    limits = {"cohorts": (0.1, 0.5, 1), "residual": (0.3, 0.5, 1.5), "splice": (1, 1.5, 2)}[method]
    most = limits if timed else (None,) * 3
    population = simulated(method, timed=timed).tables["population"].sel(department=PLACES)
    found, true = population.transpose("year", ...).values, np.stack([truth(y) for y in YEARS])
    name = f"Simulated 1996-2011, `{method}`{'' if timed else ' with no `migration_timing`'}"
    places = (found.sum((2, 3)), true.sum((2, 3)))
    yield Figure(f"{name}: national total", worst(*(p.sum(axis=1) for p in places)), most[0])
    yield Figure(f"{name}: department totals", worst(*places), most[1])
    yield Figure(f"{name}: department × sex × age group", misplaced(found, true), most[2])


def totals_only() -> Iterator[Figure]:
    """Each census in turn loses its ages, and no migration is given."""
    kept = ("departments", "births", "deaths")
    frames = {kind: frame for kind, frame in sources.frames().items() if kind in kept}
    censuses = sources.censuses(flawless=True)
    for date, where in zip(CENSUSES, ("before", "between", "after"), strict=True):
        year, lost = int(date[:4]), censuses["date"] == date
        totals = censuses[lost].groupby("department", as_index=False)["value"].sum()
        given = {"censuses": censuses[~lost], "department_totals": totals.assign(year=year)}
        settings = sources.settings(rebuild_censuses=[], smooth_ages=None, totals_dates=[date])
        population = run(settings, frames | given).tables["population"]
        found = population.sel(department=PLACES, year=[year]).transpose("year", ...).values
        name, true = f"Simulated census with only totals, {where} the others", truth(year)[None]
        yield Figure(f"{name}: department totals", worst(found.sum((2, 3)), true.sum((2, 3))), 0.5)
        yield Figure(f"{name}: department × sex × age group", misplaced(found, true))


@cache
def census_2023_result() -> Result:
    return compute(read_folder(DATA / "census-2023").revision)["main"]


def census_2023() -> Iterator[Figure]:
    tables, name = census_2023_result().tables, "The 2023 census, with only totals"
    counted = pd.read_csv(DATA / "census-2023/department_totals.csv").query("year == 2023")
    totals = tables["population"].sel(year=2023).sum(["sex", "age"])
    found = totals.sel(department=counted["department"].tolist()).values
    whole = counted["value"].sum()
    yield Figure(f"{name}: national total", worst(totals.values[0], whole), 0.2)
    yield Figure(f"{name}: department totals", worst(found, counted["value"].to_numpy()), 0.2)
    error = tables["closing-errors"].sel(year=2023)[0].sum()
    yield Figure(f"{name}: closing error", 100 * float(error / whole))


def residual_migration() -> Iterator[Figure]:
    table = simulated("residual").tables["residual-migration"].sel(department=PLACES)
    internal, abroad = table.sum(["sex", "age"]).transpose("flow", "year", ...).values
    spans = [(1996.5, 2004.5), (2004.5, 2011.5)]
    true_abroad = -np.stack([country().emigrants(*span) for span in spans])
    true_internal = np.stack([country().net_internal(*span) for span in spans])
    people, name = truth(2004).sum((1, 2)), "Simulated migration by residual"
    yield Figure(f"{name}: the country's net migrants", worst(abroad.sum(1), true_abroad.sum(1)), 3)
    for label, error, limit in (
        ("net migrants", internal + abroad - true_internal - true_abroad, 0.5),
        ("internal migrants", internal - true_internal, 1),
        ("international migrants", abroad - true_abroad, 1),
    ):
        share = float(100 * np.abs(error / people).max())
        yield Figure(f"{name}: a department's {label}, error over its population", share, limit)


def real_file(kind: str, path: str) -> pd.DataFrame:
    return read(kind, (DATA / path).read_bytes(), filename=path).frame


def _off_ine(result: Result) -> pd.Series:
    """The national totals' distance from INE's, per 100, by year."""
    ine = pd.read_csv(DATA / "expected/ine2013_population_national.csv").query("sex == 'total'")
    totals = result.tables["population"][0].sum(["sex", "age"]).to_series()
    return (100 * (totals / ine.set_index("year")["value"] - 1)).dropna()


def intercensal() -> Iterator[Figure]:
    revision = read_folder(DATA / "intercensal").revision
    rates = real_file("net_migration_per_thousand", "vitals/net_migration_per_thousand.csv")
    given = revision.inputs.array("censuses").values[:, 0]
    for label, more in (
        ("no migration", {}),
        ("net migration rates", {"net_migration_per_thousand": rates}),
    ):
        result, name = (
            run(revision.settings.as_data(), {**revision.frames, **more}),
            f"INE 2004-2011, {label}",
        )
        ends = np.add.reduceat(result.tables["population"].values[0, [0, -1]], _FIVES, axis=-1)
        yield Figure(
            f"{name}: both ends by sex and age group", np.abs(ends - given).max(), 1e-6, " persons"
        )
        yield Figure(f"{name}: totals of the years between", _off_ine(result).abs().max(), 0.6)
        error = result.tables["closing-errors"].sum() / given[-1].sum()
        yield Figure(f"{name}: closing error", 100 * float(error))


@cache
def real_censuses_result() -> Result:
    """With INE's omission for 2004 and, as ANEP cites it, for 2011. None is printed for 1996."""
    interior = [code for code in URUGUAY.codes if code != "UY-MO"]
    groups = {
        "territory_groups": pd.DataFrame(
            {"group": "INT", "department": interior, "name": "Interior"}
        )
    }
    ages = ["0", "1-9", "10-19", "20-29", "30-39", "40-49", "50-59", "60+"]
    by_region = [
        [2.82, 3.77, 3.53, 3.08, 0.55, 1.79, 1.71],
        [2.82, 2.27, 2.98, 3.25, 1.58, 1.18, 0.95],
    ]
    rates = [[[infants, *rest] for infants in (11.67, 11.14)] for rest in by_region]
    totals = pd.DataFrame(
        {
            "date": ["2004-06-01"] * 3 + ["2011-10-04"],
            "department": ["UY-MO", "INT", "UY", "UY"],
            "value": [1.95, 1.74, 1.82, 3.06],
        }
    )
    censuses = real_file("censuses", "censuses/national_single_age.csv")
    files = {
        "department_totals": "censuses/department_totals.csv",
        "area_censuses": "censuses/2011_by_department_and_area.csv",
        "births": "vitals/births.csv",
        "deaths": "vitals/deaths.csv",
        "net_migration_per_thousand": "vitals/net_migration_per_thousand.csv",
    }
    recomputed = read_folder(DATA / "revision-2013").revision
    frames = {kind: frame for kind, frame in recomputed.frames.items() if kind != "population"}
    frames |= {kind: real_file(kind, path) for kind, path in files.items()} | groups
    by_department = real_file("births", "vitals/births_by_department.csv")
    frames["births"] = pd.concat(
        [frames["births"].assign(department="UY"), by_department.query("department != 'UY'")]
    )
    for kind in ("births", "deaths"):
        frames[kind] = frames[kind].query("year <= 2011")
    frames |= {
        "censuses": censuses[censuses["date"] > "1996"],
        "census_omission": tidy(
            np.array(rates), date=["2004-06-01"], department=["UY-MO", "INT"], sex=SEXES, age=ages
        ),
        "omission_totals": totals,
    }
    estimates = {
        "birth_omission": {2005: 2.5, 2010: 0},
        "smooth_ages": [30, 90],
        "rebuild_censuses": [2011],
        "missing_vitals": "interpolate",
    }
    return run(recomputed.settings.as_data() | {"estimates": estimates}, frames)


def real_censuses() -> Iterator[Figure]:
    result, name = real_censuses_result(), "Censuses of 1996, 2004 and 2011"
    off = _off_ine(result)
    for year in (1996, 2004, 2011, 2050):
        yield Figure(f"{name}: national total against INE's in {year}", off[year])
    ine = pd.read_csv(DATA / "expected/ine2013_population_by_department.csv")
    ine = ine.groupby(["department", "year"])["value"].sum()
    totals = result.tables["population"].sum(["sex", "age"], min_count=1).to_series()
    by_department = (100 * (totals / ine - 1)).dropna().abs().xs(2011, level="year")
    yield Figure(f"{name}: departments against INE's in 2011, mean", by_department.mean())
    yield Figure(f"{name}: departments against INE's in 2011, worst", by_department.max())
    errors = result.tables["closing-errors"][0].sum(["sex", "age"]).to_series()
    for year, error in errors.items():
        yield Figure(f"{name}: closing error in {year}", 100 * error / totals["UY", year])


def simulated_figures() -> Iterator[Figure]:
    yield from preparation()
    for method in ("cohorts", "residual", "splice"):
        yield from between_censuses(method)
    yield from residual_migration()
    yield from totals_only()


def untimed() -> Iterator[Figure]:
    for method in ("residual", "splice"):
        yield from between_censuses(method, timed=False)


def main() -> None:
    real = [*intercensal(), *real_censuses(), *census_2023()] if DATA.is_dir() else []
    print_table([*simulated_figures(), *untimed(), *real])
