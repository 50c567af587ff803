"""What machines read: the sitemap, the feed of releases, and robots.txt."""

from datetime import datetime

from django.http import HttpResponse
from django.template.loader import render_to_string
from django.utils.feedgenerator import Atom1Feed
from django.utils.html import escape
from django.utils.translation import gettext as _

from portal.pages.about import citation
from portal.pages.frame import navigation
from portal.pages.visits.language import say
from portal.pages.visits.source import Source
from portal.pages.visits.visit import ENGLISH, Visit
from portal.printable import printable
from portal.revisions.published import releases


def sitemap(visit: Visit) -> HttpResponse:
    entries: list[tuple[str, datetime | None]] = []
    for own in (visit, Visit(visit.request, ENGLISH)):
        entries += [(own.path("home"), None), *((link.url, None) for link in navigation.menu(own))]
        for release in visit.releases:
            entries += [(url, release.published_at) for url in _pages(Source.of(own, release))]
    context = {"entries": [(visit.absolute(url), date) for url, date in entries]}
    return HttpResponse(render_to_string("pages/sitemap.xml", context), "application/xml")


def _pages(source: Source) -> list[str]:
    places = [code for code in source.release.territory.names if source.covers("population", code)]
    return [
        *(source.url(page.name) for page in navigation.sections(source)),
        *(source.url("table", table=name) for name in source.tables),
        *(source.url("department", code=code) for code in places),
    ]


def feed(visit: Visit) -> HttpResponse:
    """An entry for every version: corrections and withdrawals are news too."""
    office = visit.office.name or "Cohorte"
    atom = Atom1Feed(
        title=_("Population estimates and projections"),
        link=visit.absolute(visit.path("home")),
        description=None,
        feed_url=visit.absolute(visit.path("feed")),
        author_name=printable(office),
        language=visit.language,
    )
    for release in releases.history():
        source = Source.of(visit, release, pinned=True)
        origin = citation.provenance(source)
        title = say(origin.source)
        words = say(release.correction) if release.correction else citation.summary(source)
        if release.withdrawal:
            title, words = _("Withdrawn: %(title)s") % {"title": title}, say(release.withdrawal)
        atom.add_item(
            title=printable(title),
            link=origin.url,
            unique_id=origin.url,
            description=escape(printable(words)),
            pubdate=release.published_at,
            updateddate=release.withdrawn_at or release.published_at,
        )
    return HttpResponse(atom.writeString("utf-8"), atom.content_type)


def robots(visit: Visit) -> HttpResponse:
    # Selections are endless, and every table is in the sitemap without one.
    lines = ["User-agent: *", "Disallow: /admin/", "Disallow: /*?"]
    # Those who draw a link's preview obey this file too.
    lines += ["Allow: /charts/", f"Allow: /{ENGLISH}/charts/"]
    lines.append(f"Sitemap: {visit.absolute(visit.path('sitemap'))}")
    return HttpResponse("\n".join(lines) + "\n", "text/plain")
