"""A page as a reader sees it."""

import re
from html.parser import HTMLParser

from portal.tables.selection import select

SPOKEN = ("aria-label", "title", "alt", "placeholder", "data-copied")
REVISION = "/revisions/sim/"
POPULATION = REVISION + "tables/population/"
KINDS_OF_PAGE = (
    "/",
    "/revisions/",
    "/definitions/",
    "/compare/",
    REVISION,
    REVISION + "departments/",
    REVISION + "departments/UY-SA/",
    REVISION + "tables/",
    REVISION + "scenarios/",
    REVISION + "uncertainty/",
    REVISION + "school-age/",
    REVISION + "areas/",
    "/embed" + REVISION + "departments/UY-SA/pyramid/?version=1",
    POPULATION + "?department=UY-SA,UY-MO&sex=total,female&age=broad&columns=year,sex",
    POPULATION + "?age=broad&view=chart",
    POPULATION + "?department=departments&view=map",
    POPULATION + "?department=UY-SA&year=2030",
    POPULATION + "?age=old",
    "/revisions/gone/",
    "/nowhere/",
)


class Page(HTMLParser):
    def __init__(self, response):
        super().__init__()
        is_binary = re.search("officedocument|pdf|png", response.get("Content-Type", ""))
        self.status = response.status_code
        self.html = "" if is_binary else response.content.decode()
        self.links, self.pieces, self.rows, self.addresses = [], [], [], []
        self._open, self._link, self._cell = [], None, None
        self.feed(self.html)
        self.text = " ".join(self.pieces)

    def handle_starttag(self, tag, attrs):
        attrs = dict(attrs)
        self.pieces += [attrs[name] for name in SPOKEN if attrs.get(name)]
        self.addresses += [attrs[name] for name in ("href", "action", "hx-get") if name in attrs]
        if tag in ("script", "code"):
            self._open.append(tag)
        elif tag == "a":
            self._link = [attrs["href"], ""]
            self.links.append(self._link)
        elif tag == "tr":
            self.rows.append([])
        elif tag in ("td", "th"):
            self._cell = self.rows[-1]
            self._cell.append("")

    def handle_endtag(self, tag):
        if tag in self._open:
            self._open.remove(tag)
        elif tag == "a":
            self._link = None
        elif tag in ("td", "th", "tbody"):
            self._cell = None

    def handle_data(self, data):
        if self._open or not data.strip():
            return
        self.pieces.append(" ".join(data.split()))
        if self._link:
            self._link[1] += data
        if self._cell:
            self._cell[-1] += data

    def link(self, words):
        return next(href for href, text in self.links if text.strip().startswith(words))

    def row(self, heading):
        return next(row[1:] for row in self.rows if row and row[0].startswith(heading))

    @property
    def words(self):
        """Without addresses, or a word that a chart cut short."""
        return set(re.findall(r"[^\W\d_]{2,}", re.sub(r"http\S+|\w+…", "", self.text)))


def in_persons(table):
    return table.copy(data=select(table, {"round": "persons"}).values)


def spanish(value, decimals=0):
    return f"{float(value):,.{decimals}f}".translate(str.maketrans(",.", ".,"))
