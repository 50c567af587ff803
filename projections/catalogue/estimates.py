"""The settings, inputs and tables of the estimates from censuses."""

import datetime
from typing import Annotated, Literal

from pydantic import AfterValidator, Field

from projections.catalogue.census_data import INPUTS, TABLES
from projections.catalogue.projection_settings import AgeSpan, Year
from projections.catalogue.specs import Section, setting
from projections.text import ProjectionError, Text

__all__ = ["INPUTS", "TABLES", "Estimates", "Omission", "day_in"]


def day_in(year: int, month_day: str) -> datetime.date:
    return datetime.date.fromisoformat(f"{year}-{month_day}")


def _a_day_of_every_year(month_day: str) -> str:
    try:
        return day_in(2001, month_day).strftime("%m-%d")
    except ValueError:
        raise ProjectionError(
            Text("must be a month and a day that every year has, as in 06-30")
        ) from None


MonthDay = Annotated[str, AfterValidator(_a_day_of_every_year)]
Omission = Annotated[float, Field(ge=0, le=90)]


class Estimates(Section):
    method: Literal["cohorts", "residual", "splice"] = setting(
        "cohorts",
        Text("Method between censuses"),
        Text("How the years between censuses are filled in."),
        choices={
            "cohorts": Text("Cohorts with known migration, and a closing error"),
            "residual": Text("Cohorts with migration by residual"),
            "splice": Text("Splice an earlier projection"),
        },
    )
    residual_spread: Literal["exposure", "even"] = setting(
        "exposure",
        Text("Spread of residual migration"),
        Text("How a cohort's migration by residual is placed in the years and departments."),
        choices={
            "exposure": Text("By each year's people and their ages"),
            "even": Text("Evenly, by intercensal survival ratios"),
        },
        formerly={"0.1.0": "even"},
        only_with=("method", "residual"),
    )
    totals_dates: tuple[datetime.date, ...] = setting(
        (),
        Text("Dates of censuses with only totals"),
        Text("By default the date that its omission has, or else the reference day of its year."),
    )
    reference_day: MonthDay | None = setting(
        None,
        Text("Reference day"),
        Text(
            "The day of each year's estimate (in a file, 06-30). By default the base date's, or "
            "30 June."
        ),
    )
    last_year: Year | None = setting(
        None,
        Text("Last year to estimate"),
        Text(
            "Years after the last census go on with registered events. By default the base "
            "date's year, or the last census's."
        ),
    )
    omission_base: Literal["true", "counted"] = setting(
        "true",
        Text("Base of census omission"),
        Text("What the omission rates are a percentage of."),
        choices={
            "true": Text("The counted and the omitted"),
            "counted": Text("The counted alone"),
        },
    )
    rebuild_censuses: tuple[Year, ...] = setting(
        (),
        Text("Censuses whose children are rebuilt"),
        Text("Their years. Their children are replaced by the survivors of the registered births."),
    )
    rebuild_under: int = setting(
        10,
        Text("Rebuild children under"),
        Text("The first age that is left as counted."),
        ge=1,
        le=20,
        only_with=("rebuild_censuses",),
    )
    smooth_ages: AgeSpan | None = setting(
        None,
        Text("Ages to smooth"),
        Text("First and last age of the moving average. Without them nothing is smoothed."),
    )
    smooth_width: Literal[3, 5, 7, 9] = setting(
        5,
        Text("Width of the moving average"),
        Text("How many ages are averaged."),
        only_with=("smooth_ages",),
    )
    smooth_censuses: tuple[Year, ...] = setting(
        (),
        Text("Censuses to smooth"),
        Text("Their years. By default, all."),
        only_with=("smooth_ages",),
    )
    birth_omission: dict[Year, Omission] = setting(
        {},
        Text("Unregistered births (%)"),
        Text(
            "Per 100 that occurred, in a few years joined by straight lines and held level "
            "beyond them."
        ),
    )
    death_omission: dict[Year, Omission] = setting(
        {},
        Text("Unregistered deaths (%)"),
        Text(
            "Per 100 that occurred, in a few years joined by straight lines and held level "
            "beyond them.",
            context="deaths",
        ),
    )
    missing_vitals: Literal["refuse", "interpolate"] = setting(
        "refuse",
        Text("A year without births or deaths"),
        Text("What to do when the registers lack a year that the cohorts pass through."),
        choices={
            "refuse": Text("Stop and name it"),
            "interpolate": Text("Take it from the neighbouring years"),
        },
    )
