"""ANEP's two corrections of the registered births: a last year in part, and omission."""

from dataclasses import replace

import numpy as np

from projections.analyses.school_age.school_years import spans
from projections.analyses.school_age.vitals import Vitals
from projections.analysis import Context
from projections.catalogue.school_age import SchoolAge
from projections.methods import seasonality
from projections.methods.interpolation import completeness
from projections.naming import input_name, setting_name
from projections.observed.registers import completion
from projections.text import ProjectionError, Text

_COMPLETE = "school_age.complete_last_year"


def corrected(born: Vitals, settings: SchoolAge, context: Context) -> Vitals:
    if settings.complete_last_year:
        born = _completed(born, context)
    return _with_unregistered(born, settings, context) if settings.birth_omission else born


def _completed(born: Vitals, context: Context) -> Vitals:
    """The missing months are filled too, so that a late cut-off has its share of them."""
    if not born.monthly:
        raise ProjectionError(
            Text("{setting} needs the births by month: give {monthly}."),
            setting=setting_name(_COMPLETE),
            monthly=input_name("births_by_month"),
        )
    source = max(born.monthly, key=lambda months: int(months["year"][-1]))
    year, history = int(source["year"][-1]), source.values[..., 0]
    known, counted = np.isfinite(history[-1]), float(np.nansum(history[-1]))
    if known.all() or born.calendar[0].get(year, 0) > completion.SAME_TOTAL * counted:
        completion.warn_of_whole_year(context.report, year, _COMPLETE)
        return born
    shares = seasonality.month_shares(history)
    filled, calendar = source.copy(), born.calendar.copy()
    filled.values[-1, ~known, 0] = counted * shares[~known] / shares[known].sum()
    calendar.loc[year] = filled.values[-1].sum()
    completion.note_completion(context.report, year, known, counted, history)
    monthly = [filled if months is source else months for months in born.monthly]
    return Vitals(calendar.sort_index(), monthly)


def _with_unregistered(born: Vitals, settings: SchoolAge, context: Context) -> Vitals:
    """A scenario's own years are hypotheses of all the births, and stay as given."""
    supposed = context.inputs.supposed_from.get("births", np.inf)

    def registered(years: np.ndarray) -> np.ndarray:
        return np.where(years < supposed, completeness(settings.birth_omission, years), 1)

    years = born.calendar.index.to_numpy()
    calendar = born.calendar.div(registered(years), axis=0)
    if (changed := registered(years) != 1).any():
        context.report.note(
            Text(
                "The births of {years} were corrected for omission, which adds {added:,.0f} in all."
            ),
            years=spans(years[changed].tolist()),
            added=float((calendar - born.calendar)[0].sum()),
        )
    monthly = [m / registered(m["year"].values)[:, None, None] for m in born.monthly]
    return replace(born, calendar=calendar, monthly=monthly)
