"""The estimates from censuses."""

from collections.abc import Iterator

from portal.pages.about.facts import Facts
from portal.pages.about.sentences import tell, together
from portal.pages.registry import MethodSection, Presentation
from portal.pages.visits.language import say, written
from portal.reports.chapters import exhibits
from portal.reports.chapters.exhibits import PERSONS
from portal.reports.document import Block, Heading, Paragraph
from projections.catalogue.dimensions import TOTAL
from projections.catalogue.registry import TABLES
from projections.text import Text

_BETWEEN_CENSUSES = {
    "cohorts": Text(
        "Between censuses, each generation is followed year by year with its births, deaths and "
        "any known migration. What is left unexplained at the next census, the closing error, is "
        "spread over the years between."
    ),
    "residual": Text(
        "Between censuses, each generation is followed year by year with its births and deaths. "
        "The change that these do not explain is taken to be net migration."
    ),
    "splice": Text(
        "Between censuses, an earlier projection is adjusted gradually until it meets the census."
    ),
}


def _method(facts: Facts) -> Iterator[Text | str]:
    if not (own := facts.settings.estimates):
        return
    years = facts.inputs["censuses"].years if "censuses" in facts.inputs else ()
    if "department_totals" in facts.inputs:  # A census may have only these.
        closed = facts.series("closing-errors") or facts.series("residual-migration", flow="total")
        met = {*closed, min(facts.population, default=0)}
        years = tuple(sorted({*years, *met.intersection(facts.inputs["department_totals"].years)}))
    if len(years) > 1:
        text = Text("The estimates rest on the censuses of {years}.")
        yield tell(text, years=together(years))
    elif years:
        text = Text("The estimates rest on the census of {year}.")
        yield tell(text, year=years[0])
    if {"census_omission", "omission_totals"} & facts.inputs.keys():
        yield Text("Counts were corrected for the people whom the census missed.")
    if own.rebuild_censuses:
        text = Text(
            "In {years}, children under {age} were rebuilt from registered births and deaths."
        )
        yield tell(text, years=together(own.rebuild_censuses), age=own.rebuild_under)
    if own.smooth_ages:
        text = Text(
            "Ages {first} to {last} were smoothed, to remove errors in how age is reported."
        )
        yield tell(text, first=own.smooth_ages[0], last=own.smooth_ages[1])
    if {"closing-errors", "residual-migration"} & set(
        facts.source.tables
    ) and own.method in _BETWEEN_CENSUSES:
        yield _BETWEEN_CENSUSES[own.method]


def _chapter(facts: Facts) -> Iterator[Block]:
    if not (stages := facts.select("census-population")):
        return
    yield Heading(say(Text("The censuses")))
    rows = [
        (say(stages.label("stage", stage)), facts.series("census-population", stage=stage), 0)
        for stage in stages.present["stage"]
    ]
    told = [say(stages.spec.definition)]
    for name, filters in (("closing-errors", {}), ("residual-migration", {"flow": TOTAL})):
        if values := facts.series(name, **filters):
            rows.append((say(TABLES[name].label), values, 0))
            told.append(f"{say(TABLES[name].label)}: {say(TABLES[name].definition)}")
    text = Text(
        "The census of {year} counted {counted} people, who are {prepared} once it is prepared "
        "and moved to the reference date."
    )
    alike = Text("The census of {year} counted {counted} people.")
    counted, prepared = rows[0][1], rows[len(stages.present["stage"]) - 1][1]
    sentences = []
    for year, count in counted.items():
        after = prepared.get(year, count)
        sentences.append(
            tell(
                alike if after == count else text,
                year=year,
                counted=written(count),
                prepared=written(after),
            )
        )
    yield Paragraph(" ".join(sentences))
    years = sorted({year for _, values, _ in rows for year in values})
    title, stub = say(stages.spec.label), say(stages.heading("stage"))
    yield exhibits.across_years(title, say(PERSONS), stub, years, rows, " ".join(told))


PRESENTATION = Presentation(
    method=[MethodSection(Text("Estimates from censuses"), _method)], chapters=[_chapter]
)
