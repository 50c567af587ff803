"""How did the last revision do? Its projection against a later one's estimates or censuses."""

from collections.abc import Sequence
from dataclasses import replace
from math import nan
from typing import Any

from django.http import HttpResponse
from django.utils.translation import gettext as _

from portal.pages.about.facts import Facts
from portal.pages.figures import projection_errors
from portal.pages.figures.downloads import file_response, revision_file_links
from portal.pages.figures.figure import joined_figure
from portal.pages.frame.responses import render
from portal.pages.selections.describing import figures_at
from portal.pages.selections.marking import (
    qualified,
)
from portal.pages.visits.controls import Select
from portal.pages.visits.language import say, worded, written
from portal.pages.visits.problems import Link, Missing
from portal.pages.visits.source import Source
from portal.pages.visits.visit import Visit
from portal.revisions.caching.cache import SITE_STATE
from portal.revisions.published import hindsight
from portal.revisions.published.hindsight import Against, Pair
from portal.tables.joined import Joined
from projections.analyses.hindsight import causes


def last_revision(visit: Visit, slug: str) -> HttpResponse:
    own = _Errors(Source.asked(visit, slug).scenarios[0])
    credit = " ".join(s.credit(with_scenario=False) for s in (own.earlier, own.source))
    tables = own.tables()
    chosen = {"department": own.place.value, "year": own.year.value}
    figures = []
    for by, table in tables.items():
        links = revision_file_links(own.source, "last-revision-file", chosen | {"by": by})
        figures.append(joined_figure(table, credit, links, projection_errors.drawn(table)))
    context = {
        "controls": [c for c in (own.pairs, own.place, own.year) if len(c.options) > 1],
        "figures": figures,
        "earlier": Link(say(own.pair.earlier.title), own.earlier.url("revision")),
        "is_census": own.pair.against == Against.CENSUS,
        "is_split": "component" in tables,
        "is_example": own.pair.earlier.is_example or own.pair.later.is_example,
        **own.headline(),
    }
    return render(visit, "last_revision", context, source=own.source)


def errors_file(visit: Visit, slug: str, format: str) -> HttpResponse:
    own = _Errors(Source.asked(visit, slug).scenarios[0])
    tables = own.tables()
    by = visit.chosen("by", tables, "year")
    table = replace(
        tables[by], notes=[_("An error is projected less observed."), *tables[by].notes]
    )
    return file_response(table, [own.source, own.earlier], f"errors_by_{by}", format)


def is_published(source: Source) -> bool:
    return hindsight.has_published_pair(source.release, source.visit.request.META.get(SITE_STATE))


def _offered(source: Source) -> list[Pair]:
    """The public sees the pair that was published. A preview tries any."""
    published = hindsight.published_pair(source.release)
    pairs = [published] if published else []
    if source.visit.previewed is source.release:
        pairs += hindsight.possible_pairs(source.release)
    if not pairs:
        links = [Link(say(source.release.title), source.url("revision"))]
        raise Missing(_("No earlier revision has been held against this one."), links)
    return pairs


class _Errors:
    """The reader's choices, and the tables that follow from them."""

    def __init__(self, source: Source) -> None:
        self.source, visit = source, source.visit
        pairs = {pair.key: pair for pair in _offered(source)}
        titles = {
            k: f"{say(p.earlier.title)} · {Against(p.against).label}" for k, p in pairs.items()
        }
        self.pairs = Select.asked(visit, "pair", _("Earlier revision"), titles)
        self.pair = pairs[self.pairs.value]
        self.earlier = Source.of(visit, self.pair.earlier, pinned=True)
        self.totals = self.pair.errors.totals()
        self.names = self.pair.earlier.territory.names | source.release.territory.names
        present = set(self.totals.index.unique("department"))
        places = {code: name for code, name in self.names.items() if code in present}
        self.place = self._control(
            "department", worded(_("Department")), places, next(iter(places))
        )
        self.by_year = self.totals.xs(self.place.value, level="department")
        years = {int(year): str(year) for year in self.by_year.index}
        self.year = self._control("year", _("Year"), years, max(years))

    def _control(self, name: str, label: str, options: dict[Any, str], default: Any) -> Select:
        """A form still sends what was chosen for another pair or place, which this may lack."""
        sent = self.source.visit.query.get(name)
        return Select(name, label, options, next((o for o in options if str(o) == sent), default))

    def _estimates(self, dim: str, members: Sequence[Any]) -> list[float] | None:
        """Of the chosen place and year, but for one dimension. A census has none."""
        if self.pair.against == Against.CENSUS:
            return None
        facts, chosen = (
            Facts(self.source),
            {"department": self.place.value, "year": self.year.value},
        )
        filters = {name: str(member) for name, member in chosen.items()}
        found = facts.select("population", **filters | {dim: ",".join(map(str, members))})
        known = dict(zip(found.members[dim], figures_at(found, {}), strict=True)) if found else {}
        return [known.get(member, nan) for member in members]

    def headline(self) -> dict[str, Any]:
        sides = self.by_year.loc[[self.year.value]]
        projected, observed = sides.round().iloc[0]
        (estimate,) = self._estimates("year", [self.year.value]) or [nan]
        return {
            "place": self.names[self.place.value],
            "year": str(self.year.value),
            "projected": written(projected),
            "observed": qualified(written(observed), estimate),
            "error": written(projected - observed, signed=True),
            "percent": written(projection_errors.percents(sides).iloc[0], 2, signed=True),
        }

    def tables(self) -> dict[str, Joined]:
        place, year, unit = self.place.value, self.year.value, _("Per cent")
        where = f"{self.names[place]} · {year}"
        tables = {
            "year": projection_errors.error_table(
                _("Error by year"),
                f"{self.names[place]} · {unit}",
                _("Year"),
                list(self.year.options),
                self.by_year,
                self._estimates("year", list(self.year.options)),
            )
        }
        if self.pair.against == Against.ESTIMATES:
            earlier, later = self.pair.tables
            if (parts := causes(earlier, later, place, year)) is not None:
                tables["component"] = projection_errors.cause_table(
                    f"{where} · {_('Persons')}", parts
                )
        if len(by_age := self.pair.errors.by_age(year, place)):
            groups = projection_errors.age_groups(by_age.index.tolist())
            ages = projection_errors.age_names(by_age.index.tolist())
            tables["age"] = projection_errors.error_table(
                _("Error by age"),
                f"{where} · {unit}",
                _("Age"),
                ages,
                by_age,
                self._estimates("age", groups),
            )
        parts_of = self.totals.loc[year]
        parts_of = parts_of[parts_of.index.isin(self.source.release.territory.codes)]
        if len(parts_of):
            parts_of = parts_of.loc[projection_errors.percents(parts_of).sort_values().index]
            names = [self.names[code] for code in parts_of.index]
            tables["department"] = projection_errors.error_table(
                worded(_("Error by department")),
                f"{year} · {unit}",
                worded(_("Department")),
                names,
                parts_of,
                self._estimates("department", parts_of.index.tolist()),
            )
        return tables
