"""Staff's Markdown as blocks, read from the HTML that pages show so that the two agree."""

from collections.abc import Iterator
from html.parser import HTMLParser
from xml.etree.ElementTree import Element, TreeBuilder

from portal.pages.about import markdown
from portal.reports.document import Block, Bullets, Heading, Paragraph, ReportTable

_LISTS = ("ul", "ol")
_EMPTY = ("br", "hr")
_DEEPEST = 4


class _Tree(HTMLParser):
    def __init__(self, markup: str) -> None:
        super().__init__()
        self.builder = TreeBuilder()
        self.feed(f"<div>{markup}</div>")
        self.root = self.builder.close()

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        if tag not in _EMPTY:
            self.builder.start(tag, {name: value or "" for name, value in attrs})

    def handle_endtag(self, tag: str) -> None:
        self.builder.end(tag)

    def handle_data(self, data: str) -> None:
        self.builder.data(data)


def blocks_of(text: str) -> Iterator[Block]:
    return _blocks(_Tree(markdown.html(text)).root)


def _blocks(parent: Element) -> Iterator[Block]:
    for part in parent:
        if part.tag in _LISTS:
            yield from _list(part, 0)
        elif part.tag == "blockquote":
            yield from _blocks(part)
        elif part.tag == "table":
            head, *rows = ([_line(cell) for cell in row] for row in part.iter("tr"))
            yield ReportTable("", "", head, rows, is_text=True)
        elif words := _words(part).strip() if part.tag == "pre" else _line(part):
            yield Heading(words, 2) if part.tag.startswith("h") else Paragraph(words)


def _list(element: Element, depth: int) -> Iterator[Bullets]:
    """A list within an item parts its own list in two, and the numbers go on after it."""
    first, items = int(element.get("start", 1)), []
    for item in element:
        items.append(_line(item))
        inner = [part for part in item if part.tag in _LISTS]
        if inner or item is element[-1]:
            start = first if element.tag == "ol" else None
            yield Bullets(items, start=start, depth=min(depth, _DEEPEST))
            first, items = first + len(items), []
        for part in inner:
            yield from _list(part, depth + 1)


def _line(element: Element) -> str:
    return _words(element).strip().replace("\n", " ")


def _words(element: Element) -> str:
    """Paper has no links, so their addresses are written out."""
    words = element.text or ""
    for part in element:
        is_apart = element.tag == "li" and part.tag in _LISTS
        words += ("" if is_apart else _words(part)) + (part.tail or "")
    address = element.get("href", "")
    return f"{words} ({address})" if address.startswith("http") and address != words else words
