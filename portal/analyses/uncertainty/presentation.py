"""The method of the probabilistic projection, its part of the report, and its registration."""

from collections.abc import Iterator

from portal.analyses.uncertainty import page
from portal.analyses.uncertainty.track_record import record_lines
from portal.pages.about.facts import Facts
from portal.pages.about.sentences import tell, together
from portal.pages.figures import drawing
from portal.pages.figures.population import span
from portal.pages.registry import MethodSection, Page, Presentation
from portal.pages.selections.defaults import FAN
from portal.pages.selections.describing import INTERVALS, MEDIAN
from portal.pages.visits.language import capital, say, written
from portal.reports.chapters import exhibits
from portal.reports.chapters.country import TOTAL_POPULATION
from portal.reports.chapters.exhibits import PERSONS, WOMEN_LIVE, milestones
from portal.reports.document import Block, Heading, Paragraph
from projections.catalogue.registry import TABLES
from projections.catalogue.uncertainty import COMPONENTS
from projections.catalogue.uncertainty_tables import uncertain_in
from projections.text import Text

_QUANTILES = "population-quantiles"


def _method(facts: Facts) -> Iterator[Text | str]:
    own = facts.settings.uncertainty
    if not own or _QUANTILES not in facts.source.tables:
        return
    text = Text(
        "To measure uncertainty, the projection was repeated for {count} simulated futures of "
        "{what}."
    )
    names = together(say(COMPONENTS[name]).lower() for name in own.components)
    yield tell(text, count=written(own.trajectories), what=names)
    if own.model == "calibrated":
        yield Text(
            "Their spread comes from the errors that forecasts have made in comparable countries."
        )
    elif "fertility" in own.components:
        yield Text(
            "Fertility follows the United Nations' Bayesian model, which draws on the "
            "experience of other countries."
        )
    if len(set(own.components)) < len(COMPONENTS):
        yield Text("Everything else follows the main scenario, so the full uncertainty is wider.")


def _quantiles(facts: Facts) -> dict[str, dict[int, float]]:
    found = {name: facts.series(_QUANTILES, quantile=name) for name in FAN}
    return found if all(found.values()) else {}


def _finding(facts: Facts) -> str:
    if not (found := _quantiles(facts)):
        return ""
    year = max(found[MEDIAN])
    low, high = (written(found[name][year]) for name in INTERVALS[80])
    text = Text(
        "In 8 of every 10 simulated futures, the population in {year} lies between {low} and "
        "{high}; the median is {median}."
    )
    return tell(text, year=year, low=low, high=high, median=written(found[MEDIAN][year]))


def _chapter(facts: Facts) -> Iterator[Block]:
    if not (found := _quantiles(facts)):
        return
    yield Heading(say(Text("Uncertainty")))
    text = Text(
        "Half of the simulated futures lie above the median, which need not match the main "
        "scenario. The 80% and 95% intervals hold those shares of them."
    )
    yield Paragraph(f"{_finding(facts)} {say(text)}")
    cube = facts.source.cube(_QUANTILES)
    for name, record in record_lines(facts.source, uncertain_in(cube.axes["quantile"].attrs)):
        yield Paragraph(f"{name}. {record}")
    note = say(cube.spec.definition)
    for table, label, filters in (
        (_QUANTILES, TOTAL_POPULATION, {}),
        ("indicators-quantiles", TABLES["indicators"].measures["tfr"].label, {"indicator": "tfr"}),
        ("life-expectancy-quantiles", WOMEN_LIVE, {"sex": "female"}),
    ):
        median = facts.series(table, quantile=MEDIAN, **filters)
        edges = [facts.series(table, quantile=name, **filters) for name in INTERVALS[95]]
        if len(median) < 4 or edges[0] == edges[1]:
            continue
        fan = facts.select(table, quantile=",".join(FAN), year=span(list(median)), **filters)
        assert fan
        year, decimals = max(median), fan.decimals()
        text = Text(
            "Fan chart. In {year} the median is {median}, and the 95% interval goes from {low} to "
            "{high}."
        )
        middle, low, high = (written(values[year], decimals) for values in (median, *edges))
        alt = tell(text, year=year, median=middle, low=low, high=high)
        title = tell(Text("{what}: median and intervals"), what=label)
        panels = drawing.chart(fan, title, 230).panels
        yield exhibits.chart(
            f"{title}, {exhibits.span(median)}", capital(say(fan.unit())), panels, alt
        )
    axis = facts.source.cube(_QUANTILES).axes["quantile"]
    columns = [(say(axis.label(name)), values, 0) for name, values in found.items()]
    years = milestones(found[MEDIAN], min(found[MEDIAN]), 10)
    yield exhibits.by_year(say(TABLES[_QUANTILES].label), say(PERSONS), years, columns, note)


PRESENTATION = Presentation(
    pages=[
        Page(
            "uncertainty",
            page.show,
            Text("Uncertainty"),
            lambda source: bool(page.quantile_tables(source)),
            order=60,
            by_scenario=False,
            query_for_place=page.query_for_place,
        )
    ],
    method=[MethodSection(Text("Uncertainty"), _method)],
    findings=lambda facts: [_finding(facts)],
    chapters=[_chapter],
)
