"""A run's results, to look through before they are released."""

from dataclasses import dataclass, replace

from django.http import Http404, HttpResponse
from django.utils import timezone

from portal.charts.diagnostics import report_chart
from portal.pages import preview
from portal.revisions import alerts, roles, status
from portal.revisions.errors import Refused
from portal.revisions.models import KeptRun, Run, Version
from portal.revisions.published import releases
from portal.revisions.published.provenance import provenance_of
from portal.revisions.published.releases import Release
from portal.staff.comparing import with_published
from portal.staff.language import active_language, say
from portal.staff.review import warnings
from portal.staff.review.first_look import first_look
from portal.staff.shortcuts import StaffRequest, download, of_version, tab
from portal.tables.download import Download, Naming
from portal.tables.formats import FORMATS
from portal.tables.provenance import Provenance
from portal.tables.selection import SelectionError, select
from projections.catalogue.registry import TABLES
from projections.text import Text

_WORKING_COPY = Text("Working copy, not for publication")


@dataclass(frozen=True)
class WorkingCopy(Provenance):
    """Has no date of publication, licence or citation to state."""

    def notes(self) -> list[Text]:
        return [_WORKING_COPY, self.edition]


def _chosen(request: StaffRequest, version: Version) -> tuple[Release, str] | None:
    """The results and the scenario asked for, or None if there is nothing to show."""
    try:
        release = releases.preview(version)
    except releases.NoSuchRelease:
        return None
    asked = request.GET.get("scenario")
    return release, asked if asked in release.scenarios else release.scenarios[0]


def _shared(version: Version, release: Release, scenario: str) -> dict:
    failing = {n for n in release.scenarios if not all(c.passed for c in release.report(n).checks)}
    return {
        "release": release,
        "scenario": scenario,
        "scenarios": [
            (name, release.settings.scenario_label(name), name in failing)
            for name in release.scenarios
        ],
        "stale": status.is_stale(version),
        "preview": preview.address(version, active_language()),
    }


def _keepable(request: StaffRequest, version: Version) -> Run | None:
    """The results, if this person could keep them and they have no name yet."""
    run = status.results(version)
    if run is None or version.state != Version.State.DRAFT or not roles.can_edit(request.user):
        return None
    kept = KeptRun.objects.filter(run=run).first()
    return None if (kept.name if kept else status.is_stale(version, run)) else run


@of_version
def review(request: StaffRequest, version: Version) -> HttpResponse:
    if not (chosen := _chosen(request, version)):
        return tab(request, version, "review")
    release, scenario = chosen
    report = release.report(scenario)
    standing = not release.withdrawn_at
    return tab(
        request,
        version,
        "review",
        warnings=warnings.with_links(version, alerts.of(version)),
        notes=[note.text for note in report.notes if note.level == "note"],
        checks=sorted(report.checks, key=lambda check: check.passed),
        charts=[(say(one.title), report_chart(one, active_language())) for one in report.charts],
        look=standing and first_look(release, scenario),
        keepable=_keepable(request, version),
        headlines=standing and with_published.headlines(release, scenario),
        tables=standing and [TABLES[name] for name in release.table_names(scenario)],
        **_shared(version, release, scenario),
    )


@of_version
def difference(request: StaffRequest, version: Version) -> HttpResponse:
    chosen = _chosen(request, version)
    if not chosen or version.withdrawn_at:
        raise Http404
    release, scenario = chosen
    others = with_published.candidates(version)
    asked = [other for other in others if other.slug == request.GET.get("with")] or others
    found = with_published.ChangesFromPublished(release, asked[0], scenario) if asked else None
    return tab(
        request,
        version,
        "review",
        "difference",
        others=others,
        comparison=found,
        other_version=found and with_published.version_of(found.other),
        other_scenario=found and found.other.settings.scenario_label(found.other_scenario),
        **_shared(version, release, scenario),
    )


@of_version
def table(request: StaffRequest, version: Version, name: str, extension: str) -> HttpResponse:
    chosen = _chosen(request, version)
    if not chosen or version.withdrawn_at or extension not in ("xlsx", "csv"):
        raise Http404
    release, scenario = chosen
    if name not in release.table_names(scenario):
        raise Http404
    origin = replace(provenance_of(release, scenario, ""), published=timezone.localdate())
    provenance = WorkingCopy(**vars(origin))
    written, language = FORMATS[extension], active_language()
    selection = select(release.table(name, scenario), {})
    naming: Naming = "codes" if written.tidy else "labels"
    try:
        data = written.write(Download(selection, provenance, language, naming))
    except SelectionError as error:
        raise Refused(say(error.text)) from None
    return download(data, provenance.filename(name, extension, language))
