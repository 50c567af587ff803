"""Write the input files of the two projection examples from the published figures.

Run it as `python -m scripts.build_examples`; `ejemplo-2023` needs the reference data. Each
example's `revision.toml` says what is assumed.
"""

import numpy as np
import pandas as pd
import xarray as xr

from projections.ages import age_group, age_labels, sum_ages
from projections.plan import compute
from projections.revision import Revision
from projections.settings import read_settings
from tests.paths import DATA, FIGURES, ROOT

Frames = dict[str, pd.DataFrame]

# INE (2014): the corrected base, Table 3, and Table 1's share of fertility reached by each age.
POPULATION_2011 = 3_412_636
E0_2011 = {"male": 72.87, "female": 79.95}
FERTILITY_REACHED = {
    "10-14": 0,
    "15-19": 15.6,
    "20-24": 38.6,
    "25-29": 61.9,
    "30-34": 83.5,
    "35-39": 96.6,
    "40-44": 99.8,
    "45-49": 100,
}
YEARS_BETWEEN_CENSUSES = 11.65
# The inputs of the reference folder that INE published with Revisión 2025. Its flows are not.
PUBLISHED_IN_2025 = (
    "death_probabilities",
    "department_life_expectancy",
    "fertility_rates",
    "life_expectancy",
    "net_internal_migration_rate",
    "population",
    "tfr",
)


def figure(name: str) -> pd.DataFrame:
    return pd.read_csv(FIGURES / f"{name}.csv", dtype={"age": str})


def _revision_2013() -> Frames:
    census = figure("departments").set_index("department")
    totals_2011 = census["census_2011"] * POPULATION_2011 / census["census_2011"].sum()
    # ANEP's series is observed to 2021; its lowest scenario continues it.
    tfr = figure("anep_annex4a_tfr").query("scenario == 'p10'")[["year", "value"]]
    tables = figure("wpp2024_uruguay_mortality_rates")
    shared = {
        "fertility_rates": _fertility_rates(tfr.set_index("year")["value"][2011]),
        "department_fertility": figure("ine2013_table2_fertility")[
            ["department", "tfr_2007_2011", "mean_age_2007_2011"]
        ].set_axis(["department", "tfr", "mean_age"], axis=1),
        "department_life_expectancy": figure("ine2013_table4_life_expectancy")[
            ["department", "sex", "e0_2006_2010"]
        ].rename(columns={"e0_2006_2010": "value"}),
        "emigration_index": figure("ine2013_table5_emigration_index"),
        "destination_shares": _destinations(totals_2011, census["census_2023"]),
    }
    structure = _age_structures(shared | {"tfr": tfr, "mortality_rates": tables}, totals_2011)
    return shared | {
        "population": _scaled(structure.sel(year=2011), totals_2011),
        "tfr": tfr.query("year <= 2011"),
        "mortality_rates": tables.query("year == 2010"),
        "life_expectancy": pd.DataFrame(
            {"year": 2011, "sex": list(E0_2011), "value": list(E0_2011.values())}
        ),
    }


def _revision_2025() -> Frames:
    frames = {
        kind: pd.read_csv(DATA / "revision-2025" / f"{kind}.csv", dtype={"age": str})
        for kind in PUBLISHED_IN_2025
    }
    return frames | {
        "population": _with_oldest_ages(frames["population"], frames["death_probabilities"]),
        "emigration_index": figure("ine2013_table5_emigration_index"),
        "international_shares": figure("ine2013_tableIII_international_shares").rename(
            columns={"percent": "value"}
        ),
    }


def _with_oldest_ages(population: pd.DataFrame, tables: pd.DataFrame) -> pd.DataFrame:
    """Split the country's 90+ as a stable population under INE's own life table of 2024.

    Its rate of growth is the one that gives each year's 90+ against its 85-89.
    """
    blocks = []
    for (place, year, sex), rows in population.groupby(["department", "year", "sex"], sort=False):
        if place != "UY":
            blocks.append(rows)
            continue
        qx = tables.query(f"year == 2024 and sex == '{sex}'")["value"].to_numpy()[85:100]
        alive = np.cumprod([1, *(1 - qx), *np.repeat(1 - qx[-1], 15)])
        lived = (alive[1:] + alive[:-1]) / 2
        first = rows["age"].map(lambda age: age_group(age).first)
        oldest, before = rows["value"][first == 90].sum(), rows["value"][first // 5 == 17].sum()
        growths = np.linspace(-0.1, 0.2, 3001)
        stable = lived * np.exp(-np.outer(growths, np.arange(len(lived))))
        ratios = stable[:, 5:].sum(axis=1) / stable[:, :5].sum(axis=1)
        shape = stable[np.abs(ratios - oldest / before).argmin(), 5:]
        shares = np.add.reduceat(shape, [0, 5, 10]) / shape.sum()
        people = np.diff((oldest * shares).cumsum().round(), prepend=0).astype(int)
        split = {"age": ["90-94", "95-99", "100+"], "value": people}
        blocks += [
            rows[first < 90],
            pd.DataFrame({"department": place, "year": year, "sex": sex} | split),
        ]
    return pd.concat(blocks, ignore_index=True)


def _fertility_rates(tfr: float) -> pd.DataFrame:
    shares = np.diff(list(FERTILITY_REACHED.values()), prepend=0) / 100
    return pd.DataFrame(
        {"year": 2011, "age": list(FERTILITY_REACHED), "value": (tfr * shares / 5).round(5)}
    )


def _destinations(before: pd.Series, after: pd.Series) -> pd.DataFrame:
    """Arrivals that make up for a department's departures and its growth beyond the country's."""
    index = figure("ine2013_table5_emigration_index").groupby("department")["value"].mean()
    departures = before * index[before.index] / 80  # An index adds the rates of a lifetime.
    arrivals = departures + (after - before * after.sum() / before.sum()) / YEARS_BETWEEN_CENSUSES
    return (100 * arrivals / arrivals.sum()).round(1).rename("value").reset_index()


def _age_structures(frames: Frames, totals: pd.Series) -> xr.DataArray:
    """Give every department the UN's national ages of 2010, and carry them on by its own rates."""
    national = figure("wpp2024_uruguay_population").query("year == 2010")
    base = national.merge((totals / totals.sum()).rename("share").reset_index(), how="cross")
    base = base.assign(value=base["value"] * base.pop("share"))
    settings = {"base_date": "2010-06-30", "horizon": 2023, "mortality": {"method": "constant"}}
    revision = Revision(read_settings(settings), frames | {"population": base})
    return compute(revision)["main"].tables["population"].sel(department=totals.index.to_list())


def _scaled(structure: xr.DataArray, totals: pd.Series) -> pd.DataFrame:
    """Whole people in five-year groups, adding up to each department's total."""
    ages = age_labels(100, 5)
    grouped = sum_ages(structure.values, [age_group(age) for age in ages])
    scaled = grouped * (totals.to_numpy() / grouped.sum(axis=(1, 2)))[:, None, None]
    people = np.diff(scaled.ravel().cumsum().round(), prepend=0).astype(int)
    cells = pd.MultiIndex.from_product(
        [totals.index, [int(structure["year"])], structure["sex"].values, ages],
        names=["department", "year", "sex", "age"],
    )
    return pd.Series(people, cells, name="value").reset_index()


BUILDERS = {"ejemplo-2011": _revision_2013, "ejemplo-2023": _revision_2025}

if __name__ == "__main__":
    for slug, build in BUILDERS.items():
        folder = ROOT / "portal" / "examples" / slug
        folder.mkdir(exist_ok=True)
        for kind, frame in build().items():
            frame.to_csv(folder / f"{kind}.csv", index=False, lineterminator="\n")
