"""Where a release's figures come from, for its pages and downloads alike."""

from functools import lru_cache

from portal.revisions.published.releases import Release
from portal.tables.provenance import Provenance


def provenance_of(release: Release, scenario: str, url: str) -> Provenance:
    several = len(release.scenarios) > 1
    provenance = Provenance(
        slug=release.slug,
        number=release.number,
        title=release.title,
        published=release.cited_date,
        is_example=release.is_example,
        office=release.office.name,
        licence_name=release.office.licence_name,
        licence_url=release.office.licence_url,
        url=url,
        scenario=scenario,
        scenario_label=release.settings.scenario_label(scenario) if several else None,
        correction_note=release.correction or "",
        made_by=release.made_by,
    )
    return _first_alike(provenance)


@lru_cache(maxsize=64)
def _first_alike(provenance: Provenance) -> Provenance:
    """Which has its citation worded already."""
    return provenance
