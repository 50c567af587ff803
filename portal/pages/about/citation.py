"""A release as others cite and index it."""

import json
from typing import Any

from django.utils.safestring import SafeString, mark_safe
from django.utils.translation import gettext as _

from portal.pages.visits.language import say
from portal.pages.visits.source import Source
from portal.revisions.published.provenance import provenance_of
from portal.tables.formats import FORMATS
from portal.tables.provenance import Provenance
from projections.catalogue.registry import TABLES

_OUT_OF_SCRIPT = {ord(mark): f"\\u{ord(mark):04x}" for mark in "<>&"}


def provenance(source: Source) -> Provenance:
    pinned = source.with_pin().url("revision")
    return provenance_of(source.release, source.scenario, source.visit.absolute(pinned))


def description(source: Source) -> str:
    """What the revision says of itself, or else what it holds."""
    tables = ", ".join(say(TABLES[name].label) for name in source.tables)
    words = {"country": source.release.territory.name, "tables": tables}
    return say(source.release.description) or _("Tables for %(country)s: %(tables)s.") % words


def summary(source: Source) -> str:
    """For where it is read away from the page, and so from the page's warning."""
    warning = [_("An example, not official figures.")] if source.release.is_example else []
    return " ".join([*warning, description(source)])


def dataset(source: Source) -> SafeString | None:
    """Schema.org's Dataset, safe to put in a script element. A preview has none."""
    release, origin = source.release, provenance(source)
    if not source.can_download:
        return None
    data: dict[str, Any] = {
        "@context": "https://schema.org",
        "@type": "Dataset",
        "name": say(origin.source),
        "description": summary(source),
        "url": origin.url,
        "version": release.number,
        "datePublished": origin.published.isoformat(),
        "inLanguage": source.visit.language,
        "license": origin.licence_url,
        "isAccessibleForFree": True,
        "spatialCoverage": release.territory.name,
        "variableMeasured": [say(TABLES[name].label) for name in source.tables],
        "distribution": [
            {
                "@type": "DataDownload",
                "name": say(TABLES[name].label),
                "encodingFormat": FORMATS["csv"].content_type.partition(";")[0],
                "contentUrl": source.visit.absolute(source.data_url(name, {})),
            }
            for name in source.tables
        ],
    }
    if years := years_covered(source):
        data["temporalCoverage"] = f"{years[0]}/{years[-1]}"
    if origin.office:
        data["creator"] = {"@type": "Organization", "name": origin.office}
    return mark_safe(json.dumps(data, ensure_ascii=False).translate(_OUT_OF_SCRIPT))


def years_covered(source: Source) -> list[int]:
    """Those of its leading table, which spares reading all the others."""
    axes = source.cube(source.tables[0]).axes
    return axes["year"].stored if "year" in axes else []
