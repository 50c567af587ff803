"""Filters and tags of the public templates."""

from django import template

from portal.pages.about import markdown
from portal.pages.about.citation import description
from portal.pages.visits.language import language, say, worded, written
from portal.pages.visits.source import Source
from portal.pages.visits.visit import Visit
from projections.text import Text

register = template.Library()
register.filter("say", say)
register.filter("written", written)
register.filter("worded", worded)


@register.filter
def as_typed(words: Text | str) -> str:
    """In the page's language, and with no word changed."""
    return words if isinstance(words, str) else words.get(language())


@register.filter("markdown")
def as_markdown(words: Text | str, under: int = 1) -> str:
    return markdown.html(as_typed(words), under)


@register.filter
def markdown_line(words: Text | str) -> str:
    return markdown.inline(as_typed(words))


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
