"""Filters and tags of the public templates."""

from django import template

from portal.pages.about.citation import description
from portal.pages.visits.language import say, written
from portal.pages.visits.source import Source
from portal.pages.visits.visit import Visit

register = template.Library()
register.filter("say", say)
register.filter("written", written)


@register.simple_tag(takes_context=True)
def page_url(context: template.Context, name: str, **arguments: str) -> str:
    """A page's address, in the reader's language and inside the preview if this is one."""
    visit: Visit = context["visit"]
    return visit.path(name, **arguments)


@register.simple_tag
def source_url(source: Source, name: str, **arguments: str) -> str:
    """The same for a revision's page, keeping its scenario and version."""
    return source.url(name, None, **arguments)


@register.filter
def blurb(source: Source) -> str:
    """The first paragraph of what a revision says of itself."""
    return description(source).strip().replace("\r", "").partition("\n\n")[0]
