"""Read the panels of countries, and find each one's phase III."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from projections.analysis import Context
from projections.catalogue.uncertainty import Uncertainty
from projections.inputs import Inputs
from projections.methods.phase3 import five_year_means, phase3_start
from projections.naming import input_name
from projections.report import Report
from projections.text import ProjectionError, Text, listed

_INFORMS_THE_WORLD = 2


@dataclass(frozen=True)
class Panel:
    period: int
    """Years from one value to the next."""
    countries: dict[str, pd.Series]

    def in_phase3(self) -> dict[str, pd.Series]:
        """The series of the countries that have entered it, from then on."""
        starts = {code: phase3_start(tfr, self.period) for code, tfr in self.countries.items()}
        return {code: self.countries[code].loc[year:] for code, year in starts.items() if year}


def read_panel(inputs: Inputs, settings: Uncertainty, report: Report) -> Panel:
    frame = inputs.frame("tfr_panel").dropna(subset="tfr")
    frame = frame.assign(year=_years(frame)).sort_values(["country_code", "year"])
    period = _spacing(frame)
    if settings.panel_until:
        frame = frame[frame["year"] <= settings.panel_until]
    frame = _included(frame, inputs, report)
    countries = {
        str(code): rows.set_index("year")["tfr"] for code, rows in frame.groupby("country_code")
    }
    if settings.period in (None, period):
        return Panel(period, countries)
    if period == 5:
        raise ProjectionError(
            Text(
                "A five-year panel cannot fit a yearly model. Give a yearly panel, or set "
                "uncertainty.period to 5."
            )
        )
    return Panel(5, {code: five_year_means(tfr) for code, tfr in countries.items()})


def yearly_panel(
    context: Context, kind: str, columns: Sequence[str], until: int
) -> list[pd.DataFrame]:
    """Each column by (country, year), with every year up to the last that is not after `until`."""
    frame = context.inputs.frame(kind)
    if lacking := [name for name in columns if name not in frame or frame[name].isna().all()]:
        raise ProjectionError(
            Text("{name} has no figures in the column {columns}."),
            name=input_name(kind),
            columns=listed(lacking),
        )
    frame = frame.dropna(subset=list(columns))
    frame = frame.assign(year=_years(frame)).sort_values(["country_code", "year"])
    if frame.groupby("country_code")["year"].diff().min() != 1:
        raise ProjectionError(
            Text(
                "The calibrated model needs a value every year in {name}: averages of five years "
                "hide how much a series moves. Give a yearly panel, or none."
            ),
            name=input_name(kind),
        )
    frame = _included(frame, context.inputs, context.report)
    frame = frame[frame["year"] <= until]
    years = range(frame["year"].min(), frame["year"].max() + 1) if len(frame) else range(0)
    return [
        frame.pivot(index="country_code", columns="year", values=name).reindex(columns=years)
        for name in columns
    ]


def _years(frame: pd.DataFrame) -> pd.Series:
    """A period such as 1950-1955 stands at 1953, as the UN has it."""
    if "year" in frame:
        return frame["year"]
    if "period" not in frame:
        raise ProjectionError(
            Text("{name} needs a column of years or of periods."),
            name=input_name("tfr_panel"),
        )
    periods = frame["period"].astype(str)
    ends = periods.str.extract(r"^\s*([0-9]{4})(?:\s*[-–/]\s*([0-9]{4}))?\s*$").astype(float)
    length = ends[1].fillna(ends[0]) - ends[0]
    if not (understood := length.isin([0, 4, 5])).all():
        raise ProjectionError(
            Text(
                "The panel's periods must be single years or five-year ones, as in 1950-1955, "
                "not: {periods}."
            ),
            periods=listed(periods[~understood].unique()),
        )
    return (ends[0] + np.ceil(length / 2)).astype(int)


def _spacing(frame: pd.DataFrame) -> int:
    gaps = frame.groupby("country_code")["year"].diff().dropna()
    for period in (1, 5):
        if gaps.min() == period and not (gaps % period).any():
            return period
    raise ProjectionError(
        Text("Each country of {name} needs one value every year, or one every five years."),
        name=input_name("tfr_panel"),
    )


def _included(frame: pd.DataFrame, inputs: Inputs, report: Report) -> pd.DataFrame:
    if "tfr_panel_countries" not in inputs:
        return frame
    countries = inputs.frame("tfr_panel_countries")
    if unlisted := set(frame["country_code"]) - set(countries["country_code"]):
        report.warn(
            Text(
                "Countries of the panel that its list does not name were left out of the fit: "
                "{codes}."
            ),
            codes=listed(sorted(unlisted)),
        )
    chosen = countries["country_code"][countries["bayestfr_include_code"] == _INFORMS_THE_WORLD]
    return frame[frame["country_code"].isin(chosen)]
