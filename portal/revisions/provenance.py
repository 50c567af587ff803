"""Where a release's figures come from, for its pages and downloads alike."""

from django.conf import settings
from django.utils import timezone

from portal.revisions.releases import Release
from portal.tables.provenance import Provenance


def provenance_of(release: Release, scenario: str, url: str) -> Provenance:
    several = len(release.scenarios) > 1
    return Provenance(
        slug=release.slug,
        number=release.number,
        title=release.title,
        published=timezone.localdate(release.published_at, timezone.get_default_timezone()),
        is_example=release.is_example,
        office=settings.COHORTE_OFFICE_NAME,
        licence_name=settings.COHORTE_LICENCE_NAME,
        licence_url=settings.COHORTE_LICENCE_URL,
        url=url,
        scenario=scenario,
        scenario_label=release.settings.scenario_label(scenario) if several else None,
        correction_note=release.correction or "",
        made_by=release.made_by,
    )
