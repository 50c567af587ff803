"""A published version's report. It is apart from the pages, whose cache would wait on it."""

from dataclasses import replace

from django.http import HttpResponse
from django.utils.translation import gettext as _

from portal.pages.about import citation
from portal.pages.frame.responses import public
from portal.pages.routes import in_both_languages
from portal.pages.visits.problems import Missing
from portal.pages.visits.source import Source
from portal.pages.visits.visit import Visit
from portal.reports import jobs


def report(visit: Visit, slug: str, document: str) -> HttpResponse:
    source = Source.asked(visit, slug)
    if document not in jobs.CONTENT_TYPES:
        raise Missing(_("The report can be downloaded as PDF or as DOCX."))
    origin = replace(citation.provenance(source), scenario_label=None)
    name, how = (
        jobs.filename(origin, document, visit.language),
        "inline" if document == "pdf" else "attachment",
    )
    return HttpResponse(
        jobs.of_published(source.release, visit.language, document),
        jobs.CONTENT_TYPES[document],
        headers={"Content-Disposition": f'{how}; filename="{name}"'},
    )


app_name = "reports"
urlpatterns = in_both_languages(
    [("revisions/<slug:slug>/report.<str:document>", report, "report")], public
)
