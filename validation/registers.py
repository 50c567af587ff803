"""The calendar-year tables and infant mortality against Uruguay's registers."""

from collections.abc import Iterator

import pandas as pd

from portal.intake.folder import read_folder
from projections.plan import compute
from tests.paths import DATA
from validation.measured import Figure, print_table

FOLDER = DATA / "registers"


def uruguay() -> Iterator[Figure]:
    """The registers are added up from the files themselves, apart from the intake."""
    tables = compute(read_folder(FOLDER).revision)["main"].tables
    given = {
        kind: pd.read_csv(FOLDER / f"{kind}.csv", dtype={"age": str})
        for kind in ("births", "deaths")
    }
    totals = {kind: rows.groupby("year")["value"].sum() for kind, rows in given.items()}
    for kind, counted in totals.items():
        table = tables[f"annual-{kind}"].sum(["sex", "age"], skipna=False)
        span = f"{counted.index[0]}-{counted.index[-1]}"
        gaps = table[0].to_series()[counted.index] - counted
        yield Figure(
            f"Calendar-year {kind}, {span}, worst year", gaps.abs().max(skipna=False), 0.5, ""
        )
        apart = abs(table[1:].sum("department", skipna=False) - table[0]).max()
        yield Figure(
            f"Departments' {kind} against the country's, worst year", float(apart), 0.5, ""
        )
    infants = given["deaths"].query("age == '0'").groupby("year")["value"].sum()
    registered = (1000 * infants / totals["births"]).dropna()
    published = tables["indicators"][0].sel(indicator="infant_mortality_rate").to_series()
    off = 100 * (published[registered.index] / registered - 1)
    yield Figure(
        f"Infant mortality in 2020 against the registers' {registered[2020]:.2f}", off[2020], 5
    )
    yield Figure("Infant mortality, every registered year, worst", off.abs().max(skipna=False), 5)
    yield Figure(
        "Infant mortality, change into the first projected year",
        100 * (published[2021] / published[2020] - 1),
    )


def main() -> None:
    print_table(uruguay() if DATA.is_dir() else [])
