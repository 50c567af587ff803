"""Staff's Markdown. Any HTML in it is shown as it was typed, and it loads nothing."""

from collections.abc import Sequence

import nh3
from django.utils.safestring import SafeString, mark_safe
from markdown_it import MarkdownIt
from markdown_it.token import Token

_PARSER = MarkdownIt("commonmark", {"html": False}).enable("table").disable("image")
_TAGS = "p br hr em strong code pre blockquote a ul ol li h2 h3 h4 h5 h6 table thead tbody tr th td"
_CLEANER = nh3.Cleaner(
    tags=set(_TAGS.split()),
    attributes={"a": {"href"}, "ol": {"start"}},
    url_schemes={"http", "https", "mailto", "tel"},
)


def html(text: str, under: int = 1) -> SafeString:
    """Its headings go below one of the level `under`, and skip no level."""
    tokens, open_levels = _PARSER.parse(text), [""]
    for token in tokens:
        if token.type == "heading_open":
            open_levels = [level for level in open_levels if level < token.tag] + [token.tag]
        if token.type.startswith("heading"):
            token.tag = f"h{min(under + len(open_levels) - 1, 6)}"
    return mark_safe(_CLEANER.clean(_PARSER.renderer.render(tokens, _PARSER.options, {})))


def inline(text: str) -> SafeString:
    """With links and emphasis only, and its line breaks."""
    lines = (_PARSER.renderInline(line) for line in text.splitlines() if line.strip())
    return mark_safe(_CLEANER.clean("<br>".join(lines)))


def plain(text: str) -> str:
    """What `inline` shows, for paper."""
    return "; ".join(
        _words(_PARSER.parseInline(line)[0].children or ())
        for line in text.splitlines()
        if line.strip()
    )


def _words(tokens: Sequence[Token]) -> str:
    parts, address = [], ""
    for token in tokens:
        if token.type == "link_open":
            address = "" if token.markup == "autolink" else str(token.attrs["href"])
        elif token.type == "link_close" and address.startswith("http"):
            parts.append(f" ({address})")
        parts.append(" " if token.type.endswith("break") else token.content)
    return "".join(parts).strip()
