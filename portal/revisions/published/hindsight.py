"""An earlier revision held against a later one, and which such pairs the public may see."""

from collections.abc import Hashable
from dataclasses import dataclass
from functools import cached_property

from portal.revisions.caching.cache import cache
from portal.revisions.models import PublishedHindsight, Version
from portal.revisions.published import releases
from portal.revisions.published.releases import Release
from projections.analyses import hindsight
from projections.analyses.hindsight import Hindsight
from projections.analysis import Tables
from projections.observed.populations.census_totals import People, censuses
from projections.revision import Revision

Against = PublishedHindsight.Against
_KEY_BYTES = 500


@dataclass(frozen=True)
class Pair:
    """The main scenario of each."""

    earlier: Release
    later: Release
    against: str

    @property
    def key(self) -> str:
        return f"{self.earlier.slug}@{self.earlier.number}:{self.against}"

    @cached_property
    def errors(self) -> Hindsight:
        population = self.earlier.table("population")
        return Hindsight.of(population, self.earlier.settings, self._observed())

    @property
    def has_figures(self) -> bool:
        return bool(self.errors.observed) and not self.errors.totals().empty

    @cached_property
    def tables(self) -> list[Tables]:
        """Of the earlier and the later: those that split an error by component."""
        wanted = ("population", "births", "deaths")
        return [
            {name: release.table(name) for name in wanted if name in release.table_names()}
            for release in (self.earlier, self.later)
        ]

    def _observed(self) -> dict[int, People]:
        later = self.later
        if self.against == Against.ESTIMATES:
            if "population" not in later.table_names():
                return {}
            return hindsight.estimates(later.table("population"), later.settings)
        kinds = (*hindsight.CENSUS_KINDS, "departments")
        frames = {given.kind: given.frame() for given in later.inputs if given.kind in kinds}
        inputs = Revision(later.settings, frames).inputs.for_scenario(later.scenarios[0])
        return censuses(inputs, later.settings)


def possible_pairs(later: Release) -> list[Pair]:
    """With each published projection of the same country that has something to be held against."""
    pairs = [
        Pair(earlier, later, against)
        for earlier in releases.list_releases()
        if earlier.slug != later.slug
        and earlier.settings.country_code == later.settings.country_code
        and "population" in earlier.table_names()
        for against in Against.values
    ]
    return [pair for pair in pairs if pair.has_figures]


def published_pair(later: Release) -> Pair | None:
    row = _published(later)
    return Pair(releases.get_release(*row[:2]), later, row[2]) if row else None


def has_published_pair(later: Release, site_state: Hashable) -> bool:
    """Every menu asks, so the answer is cached while the site's state is known and the same."""
    if site_state is None:
        return bool(_published(later))
    key = ("hindsight", site_state, later.slug, later.number)
    return cache.get(key, lambda: (bool(_published(later)), _KEY_BYTES))


def _published(later: Release) -> tuple[str, int, str] | None:
    """It goes from the site if the earlier version is withdrawn."""
    rows = PublishedHindsight.objects.filter(
        later__revision__slug=later.slug,
        later__number=later.number,
        earlier__state=Version.State.PUBLISHED,
    )
    return rows.values_list("earlier__revision__slug", "earlier__number", "against").first()
