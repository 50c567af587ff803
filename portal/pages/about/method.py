"""How a revision was made, for a reader: on its page and in its report alike."""

import datetime
from collections.abc import Callable, Iterator
from typing import NamedTuple

from django.utils.formats import date_format
from django.utils.translation import gettext as _

from portal.pages.about import method_projection as projection
from portal.pages.about.facts import Facts
from portal.pages.about.sentences import tell, together
from portal.pages.visits.language import say, written
from projections.catalogue.uncertainty import COMPONENTS
from projections.text import Text


class Chapter(NamedTuple):
    key: str
    heading: str
    text: str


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


def _imported(facts: Facts) -> Iterator[str]:
    if facts.settings.imported:
        yield say(
            Text(
                "The population was published as it was supplied, with no projection made here. "
                "The indicators are computed from it."
            )
        )
        yield say(facts.source.cube("population").horizon_note)


def _estimates(facts: Facts) -> Iterator[str]:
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
        yield say(Text("Counts were corrected for the people whom the census missed."))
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
        yield say(_BETWEEN_CENSUSES[own.method])


def _uncertainty(facts: Facts) -> Iterator[str]:
    own = facts.settings.uncertainty
    if not own or "population-quantiles" not in facts.source.tables:
        return
    text = Text(
        "To measure uncertainty, the projection was repeated for {count} simulated futures of "
        "{what}."
    )
    names = together(say(COMPONENTS[name]).lower() for name in own.components)
    yield tell(text, count=written(own.trajectories), what=names)
    if own.model == "calibrated":
        yield say(
            Text(
                "Their spread comes from the errors that forecasts have made in comparable "
                "countries."
            )
        )
    elif "fertility" in own.components:
        yield say(
            Text(
                "Fertility follows the United Nations' Bayesian model, which draws on the "
                "experience of other countries."
            )
        )
    if len(set(own.components)) < len(COMPONENTS):
        yield say(
            Text("Everything else follows the main scenario, so the full uncertainty is wider.")
        )


def _areas(facts: Facts) -> Iterator[str]:
    if "population-by-area" not in facts.source.tables:
        return
    censuses = facts.inputs.get("area_censuses")
    if censuses and len(censuses.years) > 1:
        text = Text(
            "Each area's share of the population follows the trend between the censuses of {years}."
        )
        yield tell(text, years=together(censuses.years))
    else:
        yield facts.tell(
            Text(
                "Within each {territory}, each area keeps the share of the population that it had "
                "in the census."
            )
            if facts.has_departments
            else Text("Each area keeps the share of the population that it had in the census.")
        )
    yield say(Text("Sex and age are then fitted so that the areas add up to the whole population."))


def _school_age(facts: Facts) -> Iterator[str]:
    if "school-age" in facts.source.tables:
        cube = facts.source.cube("school-age")
        yield say(
            Text(
                "The school-age population counts children by their age on the school year's "
                "cut-off day, whether or not they are enrolled. Each generation is followed from "
                "its births, or from its last known figure, and loses those who die."
            )
        )
        if own := facts.settings.school_age:
            cutoff = date_format(datetime.date.fromisoformat(f"2000-{own.cutoff}"), _("j F"))
            yield tell(Text("The cut-off day is {day}."), day=cutoff)
        yield say(cube.horizon_note)


def _lost_births(facts: Facts) -> Iterator[str]:
    if "lost-births" in facts.source.tables:
        yield say(
            Text(
                "The women born in the country are carried forward by mortality alone, and given "
                "each year's fertility rates. The births that they would have had, less those "
                "observed, are the births lost to migration."
            )
        )


Teller = Callable[[Facts], Iterator[str]]
_OF_A_PROJECTION = ("projection", "fertility", "mortality", "migration", "departments")
_CHAPTERS: dict[str, tuple[Text, Teller]] = {
    "imported": (Text("Origin of the figures"), _imported),
    "estimates": (Text("Estimates from censuses"), _estimates),
    "projection": (Text("General method"), projection.general),
    "fertility": (Text("Fertility"), projection.fertility),
    "mortality": (Text("Mortality"), projection.mortality),
    "migration": (Text("Migration"), projection.migration),
    "departments": (
        Text("Projection by {territory}"),
        projection.departments,
    ),
    "uncertainty": (Text("Uncertainty"), _uncertainty),
    "areas": (Text("Population by area"), _areas),
    "school-age": (Text("School-age population"), _school_age),
    "lost-births": (Text("Births lost to migration"), _lost_births),
}


def account(facts: Facts) -> list[Chapter]:
    """Only the chapters that this revision has something for."""
    return [
        Chapter(key, facts.tell(heading), text)
        for key, (heading, teller) in _CHAPTERS.items()
        if (facts.is_projection or key not in _OF_A_PROJECTION)
        and (text := " ".join(teller(facts)))
    ]
