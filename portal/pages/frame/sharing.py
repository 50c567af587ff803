"""A page's charts away from the page: as images, in other sites' frames, and in link previews.

They have no views of their own. The page is worked out as ever, and one figure is taken from it by
the name that the template knows it by, so a chart that is added to a page can be shared at once.
"""

from collections.abc import Mapping
from dataclasses import replace
from html import escape
from typing import Any

from csp.constants import HEADER
from csp.utils import build_policy
from django.http import HttpResponse
from django.template.loader import render_to_string
from django.utils.text import slugify
from django.utils.translation import gettext as _

from portal.charts import pictures
from portal.charts.flatten import height_of
from portal.charts.pictures import Picture
from portal.pages.about import citation
from portal.pages.figures.drawing import Drawing
from portal.pages.figures.figure import Figure
from portal.pages.visits.language import say
from portal.pages.visits.problems import Link, Missing
from portal.pages.visits.source import Source
from portal.pages.visits.visit import TRACKING, Visit, query_string

IMAGES = {"png": "image/png", "svg": "image/svg+xml", "card.png": "image/png"}
LEADING = "leading"
"""Stands for a page's first chart, or for its title alone if it has none."""
_AROUND_THE_CHART = 240

Context = Mapping[str, Any]


def charts_in(context: Context) -> dict[str, Figure]:
    found = {}
    for name, value in context.items():
        several = isinstance(value, list | tuple)
        for number, each in enumerate(value if several else [value], 1):
            if isinstance(each, Figure) and any(panel.chart for panel in each.drawing.panels):
                found[f"{name}-{number}" if several else name] = each
    return found


def offer(visit: Visit, context: Context) -> dict[str, Any]:
    """Give each chart its links. Returns what the page's head says of its preview."""
    page, arguments = _page(visit, context)
    if visit.previewed or not _sources(context):
        return {}
    charts = charts_in(context)
    query = query_string(_pinned(visit, context))
    for name, figure in charts.items():
        figure.links += [
            Link(
                image.upper(),
                visit.path(f"{page}-image", chart=name, image=image, **arguments) + query,
            )
            for image in ("png", "svg")
        ]
        address = visit.absolute(visit.path(f"{page}-embed", chart=name, **arguments) + query)
        height = _AROUND_THE_CHART + sum(height_of(panel.chart) for panel in figure.drawing.panels)
        title = " · ".join(filter(None, [figure.title, context.get("name")]))
        figure.embed = (
            f'<iframe src="{escape(address)}" title="{escape(title)}" width="100%" '
            f'height="{height}" loading="lazy" style="border: 0"></iframe>'
        )
    if not charts:
        source = _sources(context)[0].with_pin()
        page, arguments = "revision", {"slug": source.release.slug}
        query = query_string(source.parameters)
    card = visit.path(f"{page}-image", chart=LEADING, image="card.png", **arguments)
    return {"card": visit.absolute(card + query), "card_size": pictures.CARD}


def _page(visit: Visit, context: Context) -> tuple[str, dict[str, Any]]:
    """The home page's charts are those of its revision, which will not always be the same one."""
    match = visit.request.resolver_match
    name = str(match.url_name).removesuffix("-image").removesuffix("-embed") if match else ""
    if name == "home" and "source" in context:
        return "revision", {"slug": context["source"].release.slug}
    given = match.kwargs if match else {}
    return name, {key: value for key, value in given.items() if key not in ("chart", "image")}


def _sources(context: Context) -> list[Source]:
    return [context["source"]] if "source" in context else list(context.get("compared", ()))


def _pinned(visit: Visit, context: Context) -> dict[str, Any]:
    """The page's address with the version, and with the choices that it made for the reader."""
    query = {name: given for name, given in visit.query.items() if not name.startswith(TRACKING)}
    query |= {control.name: control.value for control in context.get("controls", ())}
    sources = [source.with_pin() for source in _sources(context)]
    if "source" in context:
        return query | sources[0].parameters
    return query | dict(zip("ab", (source.key for source in sources), strict=True))


def image(visit: Visit, context: Context, chart: str, form: str) -> HttpResponse:
    if form not in IMAGES:
        raise Missing(_("A chart can be downloaded as PNG or as SVG."))
    figure = _figure(context, chart)
    picture = Picture(
        figure.drawing.panels,
        figure.title,
        figure.subtitle,
        _("An example, not official figures.") if context.get("is_example") else "",
        [*figure.drawing.notes, " ".join(figure.notes), f"{_('Source:')} {figure.credit}"],
    )
    if form == "card.png":
        return HttpResponse(pictures.png(picture.card(), size=pictures.CARD), IMAGES[form])
    origin = replace(citation.provenance(_sources(context)[0]), is_example=bool(picture.warning))
    page, arguments = _page(visit, context)
    subject = (page, slugify(arguments.get("code", arguments.get("table", ""))), chart)
    name = origin.filename("_".join(filter(None, subject)), form, visit.language)
    return HttpResponse(
        pictures.png(picture.svg()) if form == "png" else picture.svg(),
        IMAGES[form],
        headers={"Content-Disposition": f'inline; filename="{name}"'},
    )


def embed(visit: Visit, context: Context, chart: str) -> HttpResponse:
    page, arguments = _page(visit, context)
    own = {
        "figure": replace(_figure(context, chart), table=None, links=[]),
        "origin": visit.path(page, **arguments) + query_string(_pinned(visit, context)),
        "is_superseded": any(source.is_superseded for source in _sources(context)),
    }
    return HttpResponse(render_to_string("pages/embed.html", {**context, **own}))


def allow_framing(response: HttpResponse) -> HttpResponse:
    response[HEADER] = build_policy(replace={"frame-ancestors": ["*"], "form-action": ["'none'"]})
    response.xframe_options_exempt = True
    return response


def _figure(context: Context, chart: str) -> Figure:
    charts, sources = charts_in(context), _sources(context)
    if not sources or chart not in (*charts, LEADING):
        raise Missing(_("This page has no such chart."))
    if not charts:
        title, words = say(sources[0].release.title), citation.description(sources[0])
        return Figure(title, words, Drawing(), None, sources[0].credit())
    figure = charts.get(chart) or next(iter(charts.values()))
    # On its page, a chart may lean on the source that is given under another.
    credits = (each.credit for each in (figure, *charts.values()) if each.credit)
    return replace(figure, credit=next(credits, sources[0].credit()))
