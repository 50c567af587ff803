"""The school-age population as an analysis of a revision: its tables and review charts."""

import numpy as np
import pandas as pd
import xarray as xr

from projections.ages import Array, sum_ages
from projections.analyses.school_age.cohorts import Cohorts
from projections.analysis import Analysis, Context, Need, Tables, table
from projections.basis import (
    ADJUSTED,
    GIVEN,
    MODELLED,
    PROJECTED,
    Basis,
    projected_after,
    resting_on,
)
from projections.catalogue.dimensions import BIRTHS, PERSONS, TOTAL, YEAR
from projections.catalogue.school_age import (
    BIRTH_MEASURES,
    CENSUS_MEASURES,
    LEVEL_MEASURES,
    LEVELS,
    SCHOOL_AGES,
    SchoolAge,
    cutoff_date,
)
from projections.methods.school_cohorts import percent_change
from projections.observed.basis import Known
from projections.observed.populations.census_totals import national_censuses
from projections.report import Chart, Series
from projections.settings import Settings
from projections.text import ProjectionError, Text, listed
from projections.timeline import stock_period


def school_age(context: Context) -> Tables:
    settings = context.settings.school_age
    assert settings is not None
    cohorts = Cohorts(context, settings)
    years = cohorts.published_years()
    children = cohorts.children.loc[list(years)]
    context.report.note(
        Text("The school-age population is births less deaths: migration is taken to be nil.")
    )
    tables = {
        "school-age": table(
            "school-age",
            children[list(SCHOOL_AGES)].to_numpy(),
            period=stock_period(cutoff_date(settings.cutoff)),
            year=years,
            age=[str(age) for age in SCHOOL_AGES],
        ),
        "school-age-levels": _levels(cohorts, years, settings),
        **_births(cohorts),
        **_against_census(context, cohorts.children, settings),
    }
    context.report.charts += _charts(tables)
    last = settings.last_estimate or max(cohorts.registered_until, cohorts.fully_given_until)
    tables = {name: t.assign_attrs(last_estimate=int(last) or None) for name, t in tables.items()}
    return _with_basis(context, cohorts, tables)


def _with_basis(context: Context, cohorts: Cohorts, tables: Tables) -> Tables:
    """Cohorts that were not given are a model, since nobody is taken to migrate."""
    children, found = tables["school-age"], {}
    given = cohorts.given.reindex(children["year"].values)[list(SCHOOL_AGES)].notna().to_numpy()
    ages = projected_after(children, children.copy(data=np.where(given, GIVEN, MODELLED)))
    found["school-age"] = ages
    levels = tables["school-age-levels"]
    weakest = [
        ages.sel(age=[str(a) for a in SCHOOL_AGES if one.ages.first <= a <= (one.ages.last or a)])
        .max("age")
        .values
        for one in LEVELS.values()
    ]
    now = np.stack(weakest, axis=-1)
    base = now[
        levels.indexes["year"].get_loc(cohorts.settings.base_year or levels["year"].values[0])
    ]
    changes = [np.maximum(now, other) for other in (np.vstack([now[:1], now[:-1]]), base)]
    found["school-age-levels"] = levels.copy(
        data=np.stack([now, *np.repeat(changes, 2, axis=0)], -1)
    )
    if (births := tables.get("school-year-births")) is not None:
        known = Known(context, births["year"].values)
        register = known.register("births")[0]
        same = np.abs(births.values[:, 0] - known.national_total("births")) < 1e-4
        calendar = np.where(register < MODELLED, np.where(same, GIVEN, ADJUSTED), PROJECTED)
        school = np.maximum(calendar, np.append(GIVEN, calendar[:-1])).clip(min=ADJUSTED)
        found["school-year-births"] = births.copy(data=np.stack([calendar, school], axis=-1))
    marked = {name: tables[name].assign_attrs(basis=Basis(cells)) for name, cells in found.items()}
    if (census := tables.get("school-age-census")) is not None:
        firm = {"census": GIVEN, "corrected_census": ADJUSTED}
        marked["school-age-census"] = resting_on(census, "measure", firm)
    return marked


def _by_level(children: Array) -> Array:
    return sum_ages(children, [level.ages for level in LEVELS.values()])


def _difference(now: Array, before: Array) -> list[Array]:
    return [now - before, percent_change(now, before)]


def _levels(cohorts: Cohorts, years: range, settings: SchoolAge) -> xr.DataArray:
    base_year = settings.base_year or years[0]
    if base_year not in years:
        raise ProjectionError(
            Text(
                "The base year of the changes, {base}, must be one of the school-age years, "
                "{first}-{last}."
            ),
            base=base_year,
            first=years[0],
            last=years[-1],
        )
    levels = _by_level(cohorts.children.loc[list(years)].to_numpy())
    year_before = np.vstack([np.full(len(LEVELS), np.nan), levels[:-1]])
    changes = _difference(levels, year_before) + _difference(levels, levels[years.index(base_year)])
    period = Text("{day}; the base year is {year}")
    return table(
        "school-age-levels",
        np.stack([levels, *changes], axis=-1),
        period=period.format(day=stock_period(cutoff_date(settings.cutoff)), year=base_year),
        year=years,
        level=list(LEVELS),
        measure=list(LEVEL_MEASURES),
    )


def _births(cohorts: Cohorts) -> Tables:
    both = pd.concat([cohorts.born.calendar[0], cohorts.births], axis=1).sort_index()
    both = both.loc[: cohorts.last_year]
    if both.empty:
        return {}
    name, measures = "school-year-births", list(BIRTH_MEASURES)
    period = Text("The calendar year, or the twelve months to its cut-off")
    return {
        name: table(
            name, both.to_numpy(), period=period, year=both.index.tolist(), measure=measures
        )
    }


def _against_census(context: Context, children: pd.DataFrame, settings: SchoolAge) -> Tables:
    if "censuses" not in context.inputs:
        return {}
    national = national_censuses(context)
    years = np.array([int(date[:4]) for date in national["date"].values])
    counted = _by_level(national.values)
    estimated = _by_level(children.reindex(years).to_numpy())
    usable = np.isfinite(counted + estimated).any(axis=1) & ~pd.Index(years).duplicated("last")
    if not usable.all():
        context.report.note(
            Text(
                "These censuses could not be compared, for want of an estimate or of the whole "
                "country: {dates}."
            ),
            dates=listed(national["date"].values[~usable]),
        )
    if not usable.any():
        return {}
    omission = np.array([settings.census_omission.get(year, np.nan) for year in years])
    corrected = counted / (1 - omission[:, None] / 100)
    columns = [estimated, counted, *_difference(counted, estimated)]
    columns += [corrected, *_difference(corrected, estimated)]
    compared = table(
        "school-age-census",
        np.stack(columns, axis=-1)[usable],
        period=Text("The estimate on the cut-off day, and the census on its own date"),
        year=years[usable].tolist(),
        level=list(LEVELS),
        measure=list(CENSUS_MEASURES),
    )
    return {"school-age-census": compared.dropna("measure", how="all")}


def _charts(tables: Tables) -> list[Chart]:
    levels = tables["school-age-levels"].sel(measure="population").to_pandas().drop(columns=TOTAL)
    charts = [
        Chart(
            title=Text("School-age population by level"),
            x_label=YEAR.label,
            y_label=PERSONS,
            series=[Series.of(LEVELS[c].label, levels.index, levels[c]) for c in levels],
        )
    ]
    if "school-year-births" in tables:
        births = tables["school-year-births"].to_pandas()
        charts.append(
            Chart(
                title=Text("Births that form the cohorts"),
                x_label=YEAR.label,
                y_label=BIRTHS,
                series=[
                    Series.of(BIRTH_MEASURES[c].label, births.index, births[c]) for c in births
                ],
            )
        )
    return charts


def _needs(settings: Settings) -> list[Need]:
    assert settings.school_age is not None

    def optional(purpose: Text, *kinds: str) -> Need:
        return Need(kinds, purpose, required=False)

    return [
        Need(
            ("births", "births_by_month", "school_age_population"),
            Text("The births that form each cohort"),
        ),
        Need(
            ("deaths", "deaths_by_month"),
            Text("Children's deaths by age"),
            required=not settings.school_age.death_probabilities,
        ),
        optional(Text("The months of the births"), "births_by_month"),
        optional(Text("The months of the deaths"), "deaths_by_month"),
        optional(Text("Cohorts already estimated"), "school_age_population"),
        optional(Text("Future births from a TFR"), "tfr"),
        optional(Text("The check against a census"), "censuses"),
    ]


SCHOOL_AGE = Analysis(
    "school_age",
    Text("School-age population"),
    wanted=lambda settings: settings.school_age is not None,
    needs=_needs,
    compute=school_age,
)
