"""Filters and tags of the public templates."""

from collections.abc import Iterable
from html import escape

from django import template
from django.utils.safestring import SafeString, mark_safe

from portal.pages.about import markdown
from portal.pages.about.citation import description
from portal.pages.builder.form import Box
from portal.pages.selections.marking import raised
from portal.pages.visits.language import language, say, worded, written
from portal.pages.visits.problems import Link
from portal.pages.visits.source import Source
from portal.pages.visits.visit import Visit
from projections.naming import without_keys
from projections.text import Text

register = template.Library()
register.filter("say", say)
register.filter("written", written)
register.filter("raised", raised)
register.filter("worded", worded)
register.filter("without_keys", without_keys)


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


# Long lists are written here, since a template's loop is slow over each item.


@register.filter
def link_items(links: Iterable[Link], current: str = "page") -> SafeString:
    marks = {True: f' aria-current="{escape(current)}"', False: ""}
    return mark_safe(
        "".join(
            f'<li><a href="{escape(link.url)}"{marks[link.current]}>{escape(link.label)}</a></li>'
            for link in links
        )
    )


@register.filter
def links_about(links: Iterable[Link], subject: str) -> SafeString:
    """Out of its place, as in a screen reader's list, “CSV” alone would say nothing."""
    unseen = f'<span class="unseen">: {escape(subject)}</span>'
    return mark_safe(
        "".join(f'<a href="{escape(one.url)}">{escape(one.label)}{unseen}</a>' for one in links)
    )


@register.filter
def checkboxes(boxes: Iterable[Box], name: str) -> SafeString:
    return mark_safe(
        "".join(
            f'<label><input type="checkbox" name="{escape(name)}" value="{escape(box.value)}"'
            f"{' checked' if box.checked else ''}> {escape(box.label)}</label>"
            for box in boxes
        )
    )
