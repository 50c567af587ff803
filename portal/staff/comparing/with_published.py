"""How a version's results, inputs and hypotheses differ from those of a published one."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import xarray as xr
from django.utils.translation import gettext as _

from portal.pages.selections.marking import sign_of
from portal.revisions.actions.drafts import changes_between
from portal.revisions.models import Version
from portal.revisions.published import releases
from portal.revisions.published.releases import Release
from portal.revisions.storing import contents
from portal.staff.comparing.basis import MarkedSheet, along
from portal.staff.comparing.charts import tables_of
from portal.staff.inputs.summary import TextTable
from portal.staff.language import say
from portal.staff.templatetags.staff import figure
from portal.staff.versions.history import change_in_words
from projections.catalogue.registry import INPUT_KINDS, TABLES
from projections.territory import Territory

_WORDING = ("description", "description_en")
_MOST_YEARS = 12


def candidates(version: Version) -> list[Release]:
    """What it is compared with, the fittest first: the version that it corrects, and then the
    other revisions, led by the populations of the same places."""
    slug, number = version.revision.slug, version.number
    earlier = [r for r in releases.versions_of(slug) if r.number < number] if number > 1 else []
    others = [r for r in releases.list_releases() if r.slug != slug]
    territory = contents.territory(version, ["departments"])
    others.sort(key=lambda other: not has_population_of(other, territory))
    return [*[r for r in earlier if not r.withdrawn_at][:1], *others]


def has_population_of(release: Release, territory: Territory) -> bool:
    theirs = release.territory
    is_same = theirs.name == territory.name and not set(theirs.codes).isdisjoint(territory.codes)
    return is_same and "population" in release.table_names()


def version_of(release: Release) -> Version:
    return Version.objects.get(revision__slug=release.slug, number=release.number)


def some_years(years: list[int]) -> list[int]:
    """The first, the last, and round ones between."""
    step = next((n for n in (1, 5, 10, 25) if len(years) <= n * _MOST_YEARS), 50)
    return [year for year in years if year % step == 0 or year in (years[0], years[-1])]


@dataclass
class ChangesFromPublished:
    own: Release
    other: Release
    scenario: str

    @property
    def other_scenario(self) -> str:
        return self.scenario if self.scenario in self.other.scenarios else self.other.scenarios[0]

    def tables(self) -> Iterator[tuple[str, str]]:
        own, other = (
            self.own.table_names(self.scenario),
            self.other.table_names(self.other_scenario),
        )
        for name in dict.fromkeys((*own, *other)):
            if name in own and name in other:
                verdict = self._verdict(name)
            else:
                verdict = (
                    _("Only in this version") if name in own else _("Only in the published one")
                )
            yield say(TABLES[name].label), verdict

    def _verdict(self, name: str) -> str:
        whole = self.own.table(name, self.scenario), self.other.table(name, self.other_scenario)
        if whole[0].equals(whole[1]):
            return _("Identical")
        own, other = xr.align(*whole)
        shared = (own.notnull() & other.notnull()).values
        if not shared.any():
            return _("No cells in common")
        differing = ~np.isclose(own.values[shared], other.values[shared], rtol=1e-9, atol=1e-9)
        if not differing.any() and all(one.count() == shared.sum() for one in whole):
            return _("Identical")  # But for the last bits, which the order of a sum moves.
        return _("%(differing)s of %(shared)s cells differ") % {
            "differing": figure(differing.sum()),
            "shared": figure(shared.sum()),
        }

    def inputs(self) -> Iterator[str]:
        own, other = ({one.kind: one.checksum for one in r.inputs} for r in (self.own, self.other))
        for name, kind in INPUT_KINDS.items():
            if own.get(name) != other.get(name):
                change = _("changed") if name in other else _("added")
                yield f"{say(kind.label)}: " + (change if name in own else _("removed"))

    def settings(self) -> Iterator[str]:
        old, new = self.other.settings.as_data(), self.own.settings.as_data()
        for path, (before, after) in changes_between(old, new):
            if path not in _WORDING:
                yield change_in_words(path, before, after)


def headlines(release: Release, scenario: str) -> TextTable | None:
    """The country's population, fertility and life expectancy by year."""
    tables = tables_of(release, scenario, "population", "indicators", "life-expectancy")
    wanted: tuple[tuple[str, str, dict[str, str], int], ...] = (
        (say(TABLES["population"].label), "population", {}, 0),
        (say(TABLES["indicators"].measures["tfr"].label), "indicators", {"indicator": "tfr"}, 2),
        (_("Life expectancy of men"), "life-expectancy", {"sex": "male"}, 1),
        (_("Life expectancy of women"), "life-expectancy", {"sex": "female"}, 1),
    )
    columns = {}
    for title, name, filters, decimals in wanted:
        values = along(tables, name, "year", department=release.territory.code, **filters)
        if cells := {y: figure(v, decimals) + sign_of(v) for y, v in values.items() if v == v}:
            columns[title] = cells
    if not columns:
        return None
    rows = [
        [str(year), *(cells.get(year, figure(np.nan)) for cells in columns.values())]
        for year in some_years(list(next(iter(columns.values()))))
    ]
    return MarkedSheet.of([_("Year"), *columns], rows)
