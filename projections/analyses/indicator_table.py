"""The `indicators` table, from whichever other tables a revision has."""

import numpy as np
import xarray as xr

from projections.ages import AgeGroup, Array, age_group, first_break
from projections.analysis import Analysis, Context, Tables, table
from projections.arrays import overlay, total_over
from projections.finishing import with_groups
from projections.indicators import INDICATORS as MEASURES
from projections.indicators import Facts, indicator_values
from projections.labelled import labelled, reindexed
from projections.methods.fertility import FERTILE_AGES
from projections.methods.interpolation import at_mid_year
from projections.methods.life_table import RADIX
from projections.methods.summary_measures import WIDEST_GROUP, both_sexes
from projections.observed.fertility import sex_ratio_at_birth
from projections.observed.populations.single_ages import groups_given
from projections.text import Text, listed
from projections.timeline import reference_offset

_TEENS = [str(age) for age in range(15, 20)]


def indicators(context: Context) -> Tables:
    if "population" not in context.tables:
        return {}
    population = with_groups(context.tables["population"], context.territory)
    values = indicator_values(_facts(context, population))
    _withhold_unsupported(context, population, values)
    values = {code: cells for code, cells in values.items() if np.isfinite(cells).any()}
    tables = {
        "indicators": table(
            "indicators",
            np.stack(list(values.values()), axis=-1),
            period=_period(context, population),
            last_estimate=population.attrs["last_estimate"],
            indicator=list(values),
            department=population["department"].values.tolist(),
            year=population["year"].values.tolist(),
        )
    }
    if (known := context.tables.get("indicators")) is not None:
        tables["indicators"] = _with_past_years(tables["indicators"], known)
    if (e0 := context.tables.get("life-expectancy")) is not None:
        boys = _boys(context, e0["year"].values)
        tables["life-expectancy"] = e0.assign_attrs(boys=boys.tolist())
    return tables


def _with_past_years(indicators: xr.DataArray, known: xr.DataArray) -> xr.DataArray:
    """An observed TFR is published for the years that have no population too."""
    past = known.sel(year=slice(None, indicators.attrs["last_estimate"])).dropna("year", how="all")
    past = past.drop_sel(year=indicators["year"].values, errors="ignore")
    return overlay(indicators, past) if past.sizes["year"] else indicators


def _period(context: Context, population: xr.DataArray) -> Text:
    period = Text(
        "Age structure on the reference date; fertility and mortality by calendar year; growth "
        "and crude rates from one reference date to the next"
    )
    last_estimate = population.attrs["last_estimate"]
    if population["year"][-1] <= last_estimate:
        return period
    # One year parts estimates from projections, but an indicator's own may be another.
    registered = {
        "annual-births": Text("{period}; births are registered up to {year}"),
        "annual-deaths": Text("{period}; deaths are registered up to {year}"),
    }
    before = period
    for name, words in registered.items():
        last = context.tables[name].attrs["last_estimate"] if name in context.tables else 0
        if last > last_estimate:
            period = words.format(period=period, year=last)
    if period != before:
        return period
    return Text(
        "{period}; in {year}, growth and crude rates are projected, like any unobserved rate"
    ).format(period=period, year=last_estimate)


def _boys(context: Context, years: np.ndarray) -> Array:
    ratio = sex_ratio_at_birth(context, years)
    return ratio / (1 + ratio)


def _facts(context: Context, population: xr.DataArray) -> Facts:
    years = population["year"].values
    cells = {"department": population["department"].values, "year": years}
    until_next, boys = np.diff(years, append=np.nan), _boys(context, years)
    total = total_over(population, "sex", "age").values
    ages = [age_group(str(label)) for label in population["age"].values]
    offset = reference_offset(context.settings)

    def own(name: str, **where: str) -> Array | None:
        found = context.tables.get(name)
        return None if found is None else reindexed(found.sel(where, drop=True), **cells).values

    def events(name: str, **where: list[str]) -> xr.DataArray:
        if name not in context.tables:
            return labelled(np.full(total.shape, np.nan), cells)
        counts = total_over(context.tables[name].sel(where), "sex", "age")
        return reindexed(with_groups(counts, context.territory), department=cells["department"])

    def by_year(counts: xr.DataArray, later: int = 0) -> Array:
        return reindexed(counts, year=years + later).values

    def yearly(name: str, annual: xr.DataArray) -> Array:
        """By the steps, and before them by the calendar years that a year's interval spans."""
        spanned = by_year(annual)
        if offset:
            spanned = (1 - offset) * spanned + offset * by_year(annual, 1)
        stepped = by_year(events(name)) / until_next
        return np.where(np.isnan(stepped) & (until_next == 1), spanned, stepped)

    def migrants(flow: str) -> Array:
        counts = events("migration", flow=[flow])
        return by_year(total_over(counts, "flow")) / until_next

    def women(first: int, stop: int) -> Array:
        counted = Facts(population.values[:, :, 1:], ages).aged(first, stop)
        return at_mid_year(counted, years + offset, years)

    def column(name: str) -> Array | None:
        if (by_sex := own("life-table", column=name)) is None:
            return None
        return both_sexes(by_sex.swapaxes(-1, -2), boys[:, None]) / RADIX

    rates, tfr = own("fertility-rates"), own("indicators", indicator="tfr")
    lived, e0 = own("life-table", column="Lx", sex="female"), own("life-expectancy")
    births, deaths = events("annual-births"), events("annual-deaths")
    from_birth = [(0, 0), (0, 0), (FERTILE_AGES.start, 0)]
    return Facts(
        population=population.values,
        ages=ages,
        next_total=np.append(total[:, 1:], np.full((len(total), 1), np.nan), axis=1),
        step=until_next,
        births=yearly("births", births),
        deaths=yearly("deaths", deaths),
        net_migration=by_year(events("net-migration")) / until_next,
        immigration=migrants("immigration"),
        emigration=migrants("emigration"),
        internal_in=migrants("internal_in"),
        internal_out=migrants("internal_out"),
        fertility=None if rates is None else np.pad(rates, from_birth),
        tfr=np.nan if tfr is None else tfr,
        female_years_lived=None if lived is None else lived[..., : FERTILE_AGES.stop] / RADIX,
        infant_qx=own("life-table", column="qx", age="0"),
        sex_ratio_at_birth=sex_ratio_at_birth(context, years),
        e0=np.nan if e0 is None else both_sexes(e0, boys),
        dx=column("dx"),
        Lx=column("Lx"),
        annual_births=by_year(births),
        annual_deaths=by_year(deaths),
        women_15_49=women(15, 50),
        births_15_19=np.nan if rates is None else by_year(events("annual-births", age=_TEENS)),
        women_15_19=women(15, 20),
        mid_year=at_mid_year(total, years + offset, years),
    )


def _withhold_unsupported(
    context: Context, population: xr.DataArray, values: dict[str, Array]
) -> None:
    """A given year's broad groups are split by a model, which must not pass for a measure."""
    years, withheld = population["year"].values.tolist(), set()
    ages = [age_group(str(label)) for label in population["age"].values]
    for year, given in groups_given(context).items():
        if year not in years or first_break(given):
            continue
        broad = [g for g in given if g.stop is None or g.stop - g.first > WIDEST_GROUP]
        kept = [
            index
            for index, age in enumerate(ages)
            if not any(g.first < age.first < (g.stop or np.inf) for g in broad)
        ]
        stops = [ages[index].first - 1 for index in kept[1:]]
        groups = [
            AgeGroup(ages[i].first, last) for i, last in zip(kept, [*stops, None], strict=True)
        ]
        at = years.index(year)
        people = population.values[:, at]
        coarse = indicator_values(Facts(np.add.reduceat(people, kept, axis=-1), groups))
        for code, fine in indicator_values(Facts(people, ages)).items():
            if (unsupported := np.isfinite(fine) & np.isnan(coarse[code])).any():
                values[code][unsupported, at] = np.nan
                withheld.add(code)
    if withheld:
        context.report.note(
            Text(
                "The population was given in age groups too broad for these indicators, so its "
                "years have none, and later years' rest on a model of the ages: {names}."
            ),
            names=listed(measure.label for code, measure in MEASURES.items() if code in withheld),
        )


INDICATORS = Analysis(
    "indicators",
    Text("Indicators"),
    wanted=lambda settings: (
        settings.base_date is not None or settings.imported or settings.estimates is not None
    ),
    needs=lambda settings: [],
    compute=indicators,
)
