"""What the intervals held in back-tests, and how they compare with the UN's own."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
import pandas as pd

from portal.intake.folder import read_folder
from projections.analysis import Tables
from projections.catalogue.uncertainty import COMPONENTS, Uncertainty
from projections.plan import compute
from projections.revision import Revision
from projections.settings import read_settings
from tests import back_tests
from tests.paths import DATA

URUGUAY = "858"
HIGH_FERTILITY = ("562", "180", "566", "834", "231", "4", "586", "404", "368", "818")
"""Niger to Egypt: chosen for their size and their spread of levels."""
_CODES = ["p2.5", "p10", "p50", "p90", "p97.5"]


def _print(headings: list[str], rows: Iterator[list[str]]) -> None:
    for row in (headings, ["---"] * len(headings), *rows):
        print("|", " | ".join(row), "|")
    print()


def _cell(score: pd.Series | None) -> str:
    if score is None:
        return ""
    return f"{score.held80:.1f}%, {score.held95:.1f}%; {score.score:.3f}"


def held(found: Mapping[str, pd.DataFrame]) -> Iterator[list[str]]:
    names = ["calibrated:fertility", "un:fertility", "calibrated:mortality", "calibrated:migration"]
    columns = [dict(back_tests.in_parts(found[name])) for name in names]
    yield ["Values", *(f"{column['All']['values']:,.0f}" for column in columns)]
    labels = dict.fromkeys(label for column in columns for label in column)
    for label in sorted(labels, key=lambda label: (label[0], len(label), label)):
        yield [label, *(_cell(column.get(label)) for column in columns)]
    others = [found.get(f"{name}-other") for name in names]
    yield [
        "The other countries",
        *(_cell(r if r is None else back_tests.scored(r)) for r in others),
    ]


def _own(component: str, code: str, series: int = 0) -> pd.DataFrame:
    panel = back_tests.panels(component)[series]
    return panel.loc[code].rename("value").reset_index()


def phase_two() -> Iterator[list[str]]:
    un = pd.read_csv(DATA / "un" / "wpp2024_tfr_quantiles.csv", dtype={"country_code": str})
    un = un.set_index(["country_code", "year"])[["l95", "l80", "median", "u80", "u95"]]
    names = back_tests.inputs().frame("tfr_panel_countries").set_index("country_code")["name"]
    settings = read_settings({"horizon": 2050, "uncertainty": {"trajectories": 10_000}})
    for code in HIGH_FERTILITY:
        tfr = _own("fertility", code)
        ours = compute(Revision(settings, {"tfr": tfr}))["main"].tables["indicators-quantiles"]
        cells = [
            _fan(values, ".2f")
            for year in (2030, 2050)
            for values in (ours.sel(year=year).values.ravel(), un.loc[code, year].to_numpy())
        ]
        yield [f"{names[code]}, {tfr['value'].iloc[-1]:.2f}", *cells]


def _fan(values: np.ndarray, form: str) -> str:
    l95, l80, median, u80, u95 = (format(value, form) for value in values)
    return f"{median} ({l80}-{u80}; {l95}-{u95})"


def _run(folder: str, frames: Mapping[str, pd.DataFrame], **chosen: Any) -> Tables:
    revision = read_folder(DATA / folder).revision
    uncertainty = Uncertainty(model="calibrated", components=tuple(COMPONENTS), **chosen)
    settings = revision.settings.model_copy(update={"uncertainty": uncertainty})
    return compute(Revision(settings, {**revision.frames, **frames}))["main"].tables


def uruguay_2050() -> Iterator[list[str]]:
    """INE's 2025 revision, with the UN's series of past migration."""
    tables = _run("revision-2025", {"net_migration_per_thousand": _own("migration", URUGUAY)})
    un = pd.concat(
        pd.read_csv(DATA / "un" / f"wpp2024_ury_{name}.csv", index_col="year").loc[2050]
        for name in ("indicators", "e0_migration_quantiles")
    )
    people = tables["population-quantiles"].sel(sex="total", age="total")
    e0, rates = tables["life-expectancy-quantiles"], tables["indicators-quantiles"]
    per_head = 1000 / un["pop_31dec_thousands"]
    for label, ours, median, prefix, scale, form in (
        ("Population", people, "pop_31dec_thousands", "pop", 1000, ",.0f"),
        ("TFR", rates.sel(indicator="tfr"), "tfr", "tfr", 1, ".2f"),
        ("Women's life expectancy", e0.sel(sex="female"), "e0F", "e0F", 1, ".2f"),
        ("Men's life expectancy", e0.sel(sex="male"), "e0M", "e0M", 1, ".2f"),
        (
            "Net migration per 1,000",
            rates.sel(indicator="net_migration_rate"),
            "mig",
            "mig",
            per_head,
            ".1f",
        ),
    ):
        theirs = un[[f"{prefix}_95l", f"{prefix}_80l", median, f"{prefix}_80u", f"{prefix}_95u"]]
        own = ours.sel(department="UY", year=2050, quantile=_CODES).values
        yield [label, _fan(own, form), _fan(scale * theirs.to_numpy(), form)]
    alone = tables["uncertainty-shares"].sel(
        department="UY", year=2050, age="total", measure="width"
    )
    widths = ", ".join(f"{name} {width:,.0f}" for name, width in alone.to_series().items())
    yield ["Width of the population's 80% interval, each component alone", widths, ""]


def departments() -> Iterator[list[str]]:
    regions = pd.read_csv(DATA / "expected" / "new_zealand_population.csv")
    census = pd.read_csv(DATA / "censuses" / "department_totals.csv")
    for label, folder, happened in (
        ("New Zealand from 2006, against 2007-2016", "other-countries/new-zealand", regions),
        ("Uruguay from 2011, against the 2023 census", "revision-2013", census[census.year > 2011]),
    ):
        totals = happened.groupby(["department", "year"])["value"].sum()
        fan = _run(folder, {}, trajectories=1000)["population-quantiles"].sel(
            sex="total", age="total"
        )
        bounds = fan.to_series().unstack()[[*_CODES[:2], *_CODES[3:]]].loc[totals.index]
        score = back_tests.scored(
            bounds.set_axis(back_tests.BOUNDS, axis=1).assign(happened=totals)
        )
        yield [label, f"{score['values']:.0f}", f"{score.held80:.0f}%", f"{score.held95:.0f}%"]


def main() -> None:
    if not DATA.is_dir():
        print("These checks need the reference data in ../shared/data.")
        return
    models = ["TFR, calibrated", 'TFR, `"un"`', "life expectancy", "net migration"]
    _print(["", *models], held(back_tests.every_back_test()))
    _print(["TFR in 2023", "2030", "2030, the UN", "2050", "2050, the UN"], phase_two())
    _print(["Uruguay in 2050", "calibrated", "the UN"], uruguay_2050())
    _print(["departments' totals", "values", "in the 80%", "in the 95%"], departments())
