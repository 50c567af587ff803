"""A version's report: ask for it, watch it being written, and download it."""

from django.conf import settings
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404

from portal.reports import jobs
from portal.revisions.models import ACTIVE, Version
from portal.staff.shortcuts import StaffRequest, download, go, of_version, tab
from projections.text import Text


@of_version
def report(request: StaffRequest, version: Version) -> HttpResponse:
    if request.method == "POST":
        jobs.ask(version=version)
        return go(version, "report")
    obstacle = jobs.obstacle(version)
    found = [] if obstacle else list(jobs.current(version))
    done = sum(each.state == jobs.State.DONE for each in found)
    return tab(
        request,
        version,
        "report",
        obstacle=obstacle,
        reports=[
            (
                each,
                dict(settings.LANGUAGES)[each.language],
                Text(*each.stage) if each.stage else None,
            )
            for each in found
        ],
        is_active=any(each.state in ACTIVE for each in found),
        is_frozen=bool(version.published_at) and done == len(jobs.LANGUAGES),
    )


@of_version
def report_file(request: StaffRequest, version: Version, pk: int, document: str) -> HttpResponse:
    if document not in jobs.CONTENT_TYPES or jobs.obstacle(version):
        raise Http404
    found = get_object_or_404(jobs.current(version), pk=pk, state=jobs.State.DONE)
    name = f"{version.revision.slug}_v{version.number}_{found.language}.{document}"
    return download(bytes(getattr(found, document)), name)
