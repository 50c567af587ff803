"""The projection's method and hypotheses. Their values are read from the published tables."""

from collections.abc import Iterator
from functools import partial

from portal.charts.lines import Line, line_chart
from portal.pages.about.facts import Facts
from portal.pages.about.sentences import course, day, tell, together
from portal.pages.registry import MethodSection, Presentation
from portal.pages.selections.based import levels_of
from portal.pages.selections.describing import cells, figures_at, series
from portal.pages.selections.marking import (
    qualified,
)
from portal.pages.visits.language import language, say, written
from portal.reports.chapters import exhibits
from portal.reports.chapters.exhibits import PERSONS, over_years
from portal.reports.document import Block
from projections.ages import age_group
from projections.catalogue.dimensions import CHILDREN_PER_WOMAN, SEXES, YEARS
from projections.catalogue.projection_settings import Fertility, Mortality
from projections.catalogue.registry import TABLES
from projections.text import Text

_GIVEN = Text("Its level was supplied for the whole period, and is used as given.")
_GIVEN_UNTIL = Text("Its level was supplied up to {year}.")
_REGISTERED = Text(
    "In the years after the base date that the registers cover, it follows the registered {events}."
)
_PATH = Text("The projection joins by straight lines the values set for {years}.")
_CONSTANT = Text("The projection holds it at its last known value.")
_LOGISTIC = Text(
    "The projection extends its past trend along a logistic curve, which stays {limit}."
)
_LEFT_OUT = Text("The trend leaves out {years}, as unusual.")
_CONSISTENCY = {
    "scale": Text(
        "The results are then scaled, by sex and age, so that they add up to the country."
    ),
    "sum": Text("The country is the sum of those results."),
    "remainder": Text(
        "One of the results is taken as the remainder, so that they add up to the country."
    ),
}
_HEIGHT = 210
_GROSS = {"immigration", "emigration", "international_emigration_rates"}
_INTERNAL_INPUTS = {"migration_flows", "emigration_index", "emigration_rates"}


def _general(facts: Facts) -> Iterator[Text | str]:
    own = facts.settings
    yield Text(
        "The projection follows the cohort-component method: each generation is carried "
        "forward by sex and age, losing those who die, and gaining or losing migrants, while "
        "births start new generations."
    )
    if own.base_date and own.base_date.year in facts.population:
        text = Text("It starts from {people} residents on {date}, and goes on to {horizon} {pace}.")
        yearly = Text("year by year, by single ages")
        by_five = Text("in steps of five years, by five-year age groups")
        people, pace = (
            written(facts.population[own.base_date.year]),
            yearly if own.step == 1 else by_five,
        )
        date = qualified(day(own.base_date), facts.population[own.base_date.year])
        yield tell(text, people=people, date=date, horizon=max(facts.population), pace=pace)
    yield Text(
        "A projection shows what follows from its hypotheses, and is less certain the further "
        "it looks ahead."
    )


def _level(
    facts: Facts, own: Fertility | Mortality, given: int, events: str, path: list[int], limit: str
) -> Iterator[Text | str]:
    """A rule applies only after the years that inputs give."""
    base, horizon = facts.settings.base_date, facts.settings.horizon
    if base is None or horizon is None:
        return
    if given >= horizon - facts.settings.step:
        yield _GIVEN
        return
    if given > base.year:
        yield tell(_GIVEN_UNTIL, year=given)
    if facts.given_until(events) > base.year:
        names = {"births": Text("births"), "deaths": Text("deaths")}
        yield tell(_REGISTERED, events=names[events])
    if path:
        yield tell(_PATH, years=together(path))
    elif own.method == "constant":
        yield _CONSTANT
    else:
        yield tell(_LOGISTIC, limit=limit)
    if own.exclude_years:
        yield tell(_LEFT_OUT, years=together(sorted(own.exclude_years)))


def _fertility(facts: Facts) -> Iterator[Text | str]:
    own, unit = facts.settings.fertility, say(CHILDREN_PER_WOMAN)
    if not (rates := facts.ahead(facts.indicator("tfr"))):
        return
    text = Text("The total fertility rate {course}.")
    yield tell(text, course=course(rates, 2, unit))
    text = Text("between {floor} and {ceiling} {unit}")
    floor, ceiling = written(own.tfr_floor or 0, 2), written(own.tfr_ceiling, 2)
    limit = tell(text, floor=floor, ceiling=ceiling, unit=unit)
    given = facts.given_until("tfr", "fertility_rates")
    yield from _level(facts, own, given, "births", sorted(own.tfr_path), limit)
    if own.tfr_shift:
        text = Text(
            "That path is shifted by {shift} children per woman, gradually over {years} years."
        )
        yield tell(text, shift=written(own.tfr_shift, 2, signed=True), years=own.shift_years)
    if ages := facts.ahead(facts.indicator("mean_age_childbearing")):
        text = Text("The mean age at childbearing {course}.")
        yield tell(text, course=course(ages, 1, say(YEARS)))


def _mortality(facts: Facts) -> Iterator[Text | str]:
    own, unit = facts.settings.mortality, say(YEARS)
    men, women = (facts.ahead(facts.series("life-expectancy", sex=sex)) for sex in SEXES)
    if "survival_ratios" in facts.inputs:
        yield Text("Survival ratios by sex and age were supplied, and are used as given.")
    if not (men and women):
        return
    text = Text("Life expectancy at birth for women {women}; for men it {men}.")
    yield tell(text, women=course(women, 1, unit), men=course(men, 1, unit))
    if "survival_ratios" not in facts.inputs:
        given = facts.given_until("life_expectancy", "mortality_rates", "death_probabilities")
        path = sorted({*own.e0_path.male, *own.e0_path.female}) if own.e0_path else []
        text = Text("under {ceiling} years")
        limit = tell(text, ceiling=written(own.e0_ceiling))
        yield from _level(facts, own, given, "deaths", path, limit)
    if infants := facts.ahead(facts.indicator("infant_mortality_rate")):
        text = Text("Infant mortality {course}.")
        yield tell(text, course=course(infants, 1, say(Text("per 1,000 births"))))


def _migration(facts: Facts) -> Iterator[Text | str]:
    base = facts.settings.base_date
    net = facts.series("components", component="international_migration")
    if net := {year: value for year, value in net.items() if base and year >= base.year}:
        if not any(net.values()):
            yield Text(
                "Net international migration is taken to be nil: as many people arrive as leave."
            )
        else:
            text = Text(
                "Net international migration, or arrivals less departures, averages {mean} "
                "persons a year over the projection, and adds up to {total}."
            )
            total, years = sum(net.values()), len(net) * facts.settings.step
            yield tell(
                text, mean=written(total / years, signed=True), total=written(total, signed=True)
            )
    if facts.has_departments:
        yield from _internal(facts)


def _internal(facts: Facts) -> Iterator[Text | str]:
    own = facts.settings.migration
    moves = facts.select("components", department="departments", component="internal_migration")
    if moves is None or not moves.values[moves.exists].any():
        yield Text("No net migration between {territories} is projected.")
        return
    if _INTERNAL_INPUTS & facts.inputs.keys():
        yield Text(
            "Migration between {territories} applies rates of leaving, by sex and age, to each "
            "year's population."
        )
        if own.internal_model == "origin_destination":
            yield Text("Where people go depends on where they come from.")
        else:
            yield Text("Those who leave are shared among all destinations.")
    if "net_internal_migration_rate" in facts.inputs:
        yield Text("Internal moves are scaled to the net rate set for each {territory}.")
    if own.internal_path:
        yield Text("Their level changes over the years by hypothesis.")


def _departments(facts: Facts) -> Iterator[Text | str]:
    if people := facts.select("population", department="departments"):
        text = Text(
            "Each {territory} is projected by the same method up to {year}, with its own "
            "fertility and mortality where there are data for them, and otherwise with the "
            "country's."
        )
        yield facts.tell(text, year=people.present["year"][-1])
        yield _CONSISTENCY[facts.settings.consistency]


def _fertility_charts(facts: Facts) -> Iterator[Block]:
    title, rates = say(TABLES["indicators"].measures["tfr"].label), facts.indicator("tfr")
    yield from over_years(
        facts, "indicators", title, say(CHILDREN_PER_WOMAN), {title: rates}, 2, height=_HEIGHT
    )
    years = list(facts.ahead(rates))
    found = facts.select("fertility-rates", age="all", year=f"{years[0]},{years[-1]}")
    if not found:
        return
    ages = [age_group(age).first for age in found.members["age"]]
    curves = {year: 1000 * cells(found, {"year": year}) for year in found.present["year"]}
    lines = [
        Line(str(year), ages, curve.tolist(), basis=levels_of(figures_at(found, {"year": year})))
        for year, curve in curves.items()
    ]
    title, axis = say(found.spec.label), say(found.heading("age"))
    markup = line_chart(
        lines, title=title, language=language(), x_label=axis, from_zero=True, height=_HEIGHT
    )
    text = Text("In {year}, fertility is highest at age {age}.")
    alt = " ".join(
        tell(text, year=year, age=found.members["age"][curve.argmax()])
        for year, curve in curves.items()
    )
    unit = say(Text("Births per 1,000 women"))
    yield exhibits.chart(f"{title}, {together(curves)}", unit, [("", markup)], alt)


def _mortality_charts(facts: Facts) -> Iterator[Block]:
    table = "life-expectancy"
    sexes = facts.by_member(table, "sex")
    yield from over_years(
        facts, table, say(TABLES[table].label), say(YEARS), sexes, 1, height=_HEIGHT
    )


def _migration_charts(facts: Facts) -> Iterator[Block]:
    net, table = facts.series("components", component="international_migration"), "components"
    title = say(Text("Net international migration"))
    lines = {title: net} if any(net.values()) else {}
    # Where only the net was given, the flows are no more than its two signs.
    own = facts.settings.migration
    stated = (
        own.immigration_total,
        own.immigration_path,
        own.emigration_total,
        own.emigration_path,
    )
    is_gross = any(stated) or facts.inputs.keys() & _GROSS
    if is_gross and (flows := facts.select("migration", flow="immigration,emigration")):
        gross = {say(flows.label("flow", f)): series(flows, flow=f) for f in flows.members["flow"]}
        lines, title = gross | {title: net}, say(Text("International migration"))
    yield from over_years(facts, table, title, say(PERSONS), lines, height=_HEIGHT, from_zero=True)


_section = partial(MethodSection, applies=lambda facts: facts.is_projection)
PRESENTATION = Presentation(
    method=[
        _section(Text("General method"), _general),
        _section(Text("Fertility"), _fertility, _fertility_charts),
        _section(Text("Mortality"), _mortality, _mortality_charts),
        _section(Text("Migration"), _migration, _migration_charts),
        _section(Text("Projection by {territory}"), _departments),
    ]
)
