"""The births that there would have been with no migration, against those that there were."""

from collections.abc import Collection, Iterable, Mapping

import numpy as np
import xarray as xr

from projections.ages import AgeGroup, Array, age_group, sum_ages
from projections.analysis import Analysis, Context, Need, Tables, table
from projections.arrays import total_over
from projections.basis import ADJUSTED, GIVEN, resting_on
from projections.catalogue.dimensions import AGE, BIRTHS, PERCENT, TOTAL, YEAR
from projections.catalogue.lost_births import BIRTH_MEASURES, LostBirths
from projections.catalogue.registry import INPUT_KINDS, TABLES
from projections.methods import life_table
from projections.methods.closed_cohorts import mid_year_survivors
from projections.methods.fertility import FERTILE_AGES
from projections.methods.interpolation import between
from projections.naming import setting_name
from projections.observed import women
from projections.observed.registers.counts import first_supposed
from projections.observed.registers.omission import own_omission
from projections.observed.vital_rates import VitalRates
from projections.report import Chart, Series
from projections.settings import Settings
from projections.text import ProjectionError, Text, listed, same
from projections.timeline import CALENDAR_YEAR

_FAR_FROM_REGISTERED = 0.05
_BEYOND_MIGRATION = 4
"""A factor this large means inputs in different units or of different places."""
_MID_YEAR = Text("At the middle of each year")


def lost_births(context: Context) -> Tables:
    chosen = _chosen(context)
    vital = women.residents(context)
    rates, girls = (
        women.fertility_rates(context, vital),
        women.girls_born(context, own_omission(context, "lost_births")),
    )
    mortality = women.death_rates(context, vital)
    counted = vital.exposure(rates["year"].values)[0, :, 1].dropna("year")
    years = _years(chosen, counted["year"].values, girls["year"].values, mortality)
    _require("fertility_rates", years, rates["year"].values)
    _require("population", years, counted["year"].values)
    resident = counted.sel(year=years).values
    expected = _expected_women(context, years, girls, mortality)
    ages = slice(chosen.ages[0], chosen.ages[1] + 1)
    due, born = ((rates.sel(year=years).values * w)[:, ages].sum(-1) for w in (expected, resident))
    lost = due - born
    abroad, whole = _births_abroad(context, years)
    shares = {"lost_share": _per_100(lost, born)}
    if np.isfinite(abroad).any():
        shares |= {
            "abroad": abroad,
            "abroad_share": np.where(whole, _per_100(abroad, lost), np.nan),
        }
    births = {"expected": due, "observed": born, "lost": lost}
    if np.isfinite(registered := women.registered(context).reindex(year=years).values).any():
        births["registered"] = registered
    tables = {
        "lost-births": _table("lost-births", years, **births),
        "lost-births-shares": _table("lost-births-shares", years, **shares),
        "women-gap": _women_gap(chosen, years, expected, resident),
    }
    _review(context, vital, tables)
    firm = {"observed": ADJUSTED, "abroad": GIVEN}
    firm["registered"] = GIVEN if first_supposed(context, "births") > years[-1] else ADJUSTED
    return {name: resting_on(one, "measure", firm) for name, one in tables.items()}


def _chosen(context: Context) -> LostBirths:
    chosen = context.settings.lost_births or LostBirths()
    if chosen.ages[0] < FERTILE_AGES.start or chosen.ages[1] >= FERTILE_AGES.stop:
        raise ProjectionError(
            Text("The ages of the lost births must lie between {first} and {last}."),
            first=FERTILE_AGES.start,
            last=FERTILE_AGES.stop - 1,
        )
    return chosen


def _years(
    chosen: LostBirths, with_rates: np.ndarray, with_births: np.ndarray, mortality: Collection[int]
) -> np.ndarray:
    if chosen.years:
        return np.arange(chosen.years[0], chosen.years[1] + 1)
    if not len(with_rates):
        raise ProjectionError(
            Text(
                "No year has both fertility rates and a population, so no lost births can be "
                "computed."
            )
        )
    earliest = max(min(with_births, default=0), min(mortality, default=0)) + chosen.ages[1] + 1
    within = with_rates[(with_rates >= earliest) & (with_rates <= max(mortality, default=0))]
    # With no year in reach, asking for the last names what it lacks.
    return within if len(within) else with_rates[-1:]


def _expected_women(
    context: Context, years: np.ndarray, girls: xr.DataArray, mortality: Mapping[int, Array]
) -> Array:
    """By (year, age) at mid-year, with no migration."""
    chosen = _chosen(context)
    lived = np.arange(years[0] - chosen.ages[1] - 1, years[-1] + 1)
    _require("births", lived[: -chosen.ages[0]], girls["year"].values)
    _require(
        "mortality_rates", lived, range(min(mortality), max(mortality) + 1) if mortality else []
    )
    if between_tables := [year for year in lived if year not in mortality]:
        context.report.note(
            Text(
                "Women's death rates for {years} lie on straight lines between the years that "
                "have them."
            ),
            years=listed(between_tables, most=5),
        )
    rates = between(np.stack(list(mortality.values())), list(mortality), lived)
    survival = life_table.survival_ratios(life_table.from_rates(rates, male=False).Lx, 1)
    born = girls.reindex(year=lived).values
    return mid_year_survivors(born, survival)[years - lived[0]]


def _births_abroad(context: Context, years: np.ndarray) -> tuple[Array, np.ndarray]:
    """By year: those of the countries given, and whether every country has a figure."""
    given = context.inputs.get("births_abroad")
    if given is None:
        return np.full(len(years), np.nan), np.zeros(len(years), dtype=bool)
    values = np.atleast_2d(given.reindex(year=years).values)
    known = np.isfinite(values)
    return np.where(known.any(axis=0), np.nansum(values, axis=0), np.nan), known.all(axis=0)


def _require(kind: str, needed: Iterable[int], known: Iterable[int]) -> None:
    if lacking := sorted(set(needed) - set(known)):
        raise ProjectionError(
            Text(
                "The lost births need “{name}” ({kind}) of the whole country for {years}. Add "
                "them, or narrow {span} or {ages}."
            ),
            name=INPUT_KINDS[kind].label,
            kind=kind,
            span=setting_name("lost_births.years"),
            ages=setting_name("lost_births.ages"),
            years=listed(lacking),
        )


def _women_gap(
    chosen: LostBirths, years: np.ndarray, expected: Array, resident: Array
) -> xr.DataArray:
    first, last = chosen.ages
    groups = [AgeGroup(max(a, first), min(a + 4, last)) for a in range(first // 5 * 5, last + 1, 5)]
    due, found = (sum_ages(w, [*groups, AgeGroup(first, last)]) for w in (expected, resident))
    measures = {"expected": due, "observed": found, "gap": found - due}
    return table(
        "women-gap",
        np.stack([*measures.values(), _per_100(found - due, due)], axis=-1),
        last_estimate=int(years[-1]),
        period=_MID_YEAR,
        year=years.tolist(),
        age=[*map(str, groups), TOTAL],
        measure=[*measures, "gap_share"],
    )


def _table(name: str, years: np.ndarray, **measures: Array) -> xr.DataArray:
    return table(
        name,
        np.stack(list(measures.values()), axis=-1),
        last_estimate=int(years[-1]),
        period=CALENDAR_YEAR,
        year=years.tolist(),
        measure=list(measures),
    )


def _per_100(part: Array, whole: Array) -> Array:
    return 100 * part / np.where(whole > 0, whole, np.nan)


def _review(context: Context, vital: VitalRates, tables: Tables) -> None:
    report, births, gap = context.report, tables["lost-births"], tables["women-gap"]
    years = births["year"].values
    report.note(
        Text(
            "Emigrants are taken to have the residents' fertility and mortality. The loss also "
            "holds every error of the births, deaths and population given."
        )
    )
    if (totals := vital.totals("births")) is not None:
        registered = total_over(totals, "sex")[0].reindex(year=years).values
        far = (
            np.abs(births.sel(measure="observed").values - registered)
            > _FAR_FROM_REGISTERED * registered
        )
        if far.any():
            report.warn(
                Text(
                    "In {years}, the fertility rates and the resident women of the chosen ages "
                    "give births more than {limit:.0%} from all those registered."
                ),
                years=listed(years[far]),
                limit=_FAR_FROM_REGISTERED,
            )
    counted = gap.sel(age=TOTAL)
    ratio = (counted.sel(measure="observed") / counted.sel(measure="expected")).values
    report.check(
        Text("Largest factor between a year's resident and expected women"),
        value=max(ratio.max(), 1 / max(ratio.min(), 1e-9)),
        limit=_BEYOND_MIGRATION,
    )
    report.charts += _charts(births, gap)


def _charts(births: xr.DataArray, gap: xr.DataArray) -> list[Chart]:
    years = births["year"].values
    shown = years[np.unique(np.linspace(0, len(years) - 1, 4).round().astype(int))]
    by_age = gap.sel(measure="gap_share").drop_sel(age=TOTAL)
    starts = [age_group(str(label)).first for label in by_age["age"].values]
    return [
        Chart(
            title=TABLES["lost-births"].label,
            x_label=YEAR.label,
            y_label=BIRTHS,
            series=[
                Series.of(BIRTH_MEASURES[measure].label, years, births.sel(measure=measure).values)
                for measure in ("expected", "observed", "registered")
                if measure in births["measure"]
            ],
        ),
        Chart(
            title=TABLES["women-gap"].label,
            x_label=AGE.label,
            y_label=PERCENT,
            series=[Series.of(same(year), starts, by_age.sel(year=year).values) for year in shown],
        ),
    ]


def needs(settings: Settings) -> list[Need]:
    return [
        Need(
            ("births",),
            Text("The women's own birth cohorts"),
        ),
        Need(
            ("mortality_rates", "death_probabilities", "deaths"),
            Text("Their mortality since birth"),
        ),
        Need(
            ("fertility_rates",),
            Text("Fertility by age, unless births have it"),
            required=False,
        ),
        Need(
            ("population",),
            Text("The resident women"),
            required=settings.estimates is None,
        ),
        Need(("births_abroad",), INPUT_KINDS["births_abroad"].label, required=False),
    ]


LOST_BIRTHS = Analysis(
    "lost_births",
    TABLES["lost-births"].label,
    wanted=lambda settings: settings.lost_births is not None,
    needs=needs,
    compute=lost_births,
)
