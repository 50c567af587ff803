"""Two revisions, versions or scenarios, side by side."""

import re
from math import isnan, nan
from typing import Any

from django.http import HttpResponse
from django.utils.translation import gettext as _

from portal.charts.lines import Line, line_chart
from portal.pages.figures import html_tables
from portal.pages.figures.downloads import file_links, file_response
from portal.pages.figures.drawing import Drawing, last_estimate, line_over_years
from portal.pages.figures.figure import Figure, horizon, links_to, notes_on, subtitle
from portal.pages.frame.responses import render
from portal.pages.selections import marking
from portal.pages.selections.based import derived
from portal.pages.selections.describing import series, subject
from portal.pages.selections.topics import Topic, asked_topic, shared_tables
from portal.pages.visits.controls import Select
from portal.pages.visits.language import capital, language, say, written
from portal.pages.visits.problems import Missing, not_valid
from portal.pages.visits.source import Source
from portal.pages.visits.visit import Visit
from portal.tables.joined import Column, Joined
from portal.tables.selection import Selection
from projections.text import Text

_KEY = re.compile(r"([\w-]+)(?:@([0-9]+))?(?::([\w-]+))?", re.ASCII)
_NEUTRAL = 6


def compare(visit: Visit) -> HttpResponse:
    offered = _offered(visit)
    a = _named(visit, "a") or next(iter(offered), None)
    b = _named(visit, "b") or (a and _counterpart(a, offered))
    if a is None or b is None:
        return render(visit, "compare", {"is_example": bool(a and a.release.is_example)})
    options = {source.key: title_of(source) for source in (*offered, a, b)}
    context: dict[str, Any] = {
        "sides": [
            Select("a", _("A: reference"), options, a.key),
            Select("b", _("B: compared with it"), options, b.key),
        ],
        "is_example": a.release.is_example or b.release.is_example,
        "compared": (a, b),
        "swapped": visit.here(a=b.key, b=a.key),
    }
    if tables := shared_tables([a, b]):
        topic = asked_topic([a, b], tables)
        context |= {"topic": topic, **_comparison(a, b, topic)}
    return render(visit, "compare", context)


def compare_file(visit: Visit, format: str) -> HttpResponse:
    a, b = _named(visit, "a"), _named(visit, "b")
    if a is None or b is None or not (tables := shared_tables([a, b])):
        raise Missing(_("There are no figures for this choice."))
    topic = asked_topic([a, b], tables)
    first, second = (source.select(topic.table, topic.filters) for source in (a, b))
    what = f"vs_{b.release.slug}_v{b.release.number}_{topic.table}"
    return file_response(_by_year(a, b, first, second), [a, b], what, format)


def title_of(source: Source) -> str:
    release, parts = source.release, []
    if source.pinned or release.number > 1:
        parts.append(_("version %(number)s") % {"number": release.number})
    if len(release.scenarios) > 1:
        parts.append(source.scenario_label)
    if release.is_example:
        parts.append(_("example"))
    return " · ".join([say(release.title), *parts])


def _offered(visit: Visit) -> list[Source]:
    sources = []
    for latest in visit.releases:
        sources += Source.of(visit, latest).scenarios
        for other in visit.versions(latest.slug) if latest.number > 1 else ():
            if other.number != latest.number and not other.withdrawn_at:
                sources += Source.of(visit, other, pinned=True).scenarios
    return sources


def _named(visit: Visit, side: str) -> Source | None:
    if side not in visit.query:
        return None
    if not (match := _KEY.fullmatch(visit.query[side])):
        raise not_valid(side, visit.query[side], _("revision, revision@version, revision:scenario"))
    return Source.named(visit, *match.groups())


def _counterpart(a: Source, offered: list[Source]) -> Source | None:
    others = [source for source in offered if source.key != a.key]
    alike = [
        source
        for source in others
        if source.release.territory.code == a.release.territory.code and shared_tables([a, source])
    ]
    return next(iter(alike or others), None)


def _by_year(a: Source, b: Source, first: Selection, second: Selection) -> Joined | None:
    """A, B, their difference and its percentage: in the years that they share, if any."""
    one, two = series(first), series(second)
    if not (one and two):
        return None
    years, decimals = sorted(one.keys() & two.keys() or {*one, *two}), first.decimals()
    of_a, of_b = ([values.get(year, nan) for year in years] for values in (one, two))
    gaps = [derived(other - own, own, other) for own, other in zip(of_a, of_b, strict=True)]
    # A percentage of a negative balance, or of what is written as zero, means nothing.
    percents = [
        derived(100 * gap / own, gap) if round(own, decimals) > 0 else nan
        for own, gap in zip(of_a, gaps, strict=True)
    ]
    columns = [
        marking.column("A", of_a, decimals, full_heading=f"A: {title_of(a)}"),
        marking.column("B", of_b, decimals, full_heading=f"B: {title_of(b)}"),
        marking.column(_("B − A"), gaps, decimals, signed=True),
        marking.column(_("B − A (%)"), percents, 2, signed=True),
    ]
    notes = [
        *_shared_notes(first, second),
        *filter(None, [_warning(a, b, first, second)]),
        f"A: {horizon(first)} B: {horizon(second)}",
    ]
    title = say(subject(first).label)
    return Joined(title, subtitle(first, years=False), _("Year"), years, columns, notes)


def _comparison(a: Source, b: Source, topic: Topic) -> dict[str, Any]:
    first, second = (source.select(topic.table, topic.filters) for source in (a, b))
    if not (table := _by_year(a, b, first, second)):
        return {}
    gaps, percents = table.columns[2:]
    unit = say(first.unit())
    query = {"a": a.with_pin().key, "b": b.with_pin().key, "table": topic.table, **topic.filters}
    last = [written(c.values[-1], c.decimals, signed=c.signed) for c in table.columns]
    for side in (0, 1):
        last[side] = marking.qualified(last[side], table.columns[side].values[-1])
    is_old = first.basis is None or second.basis is None
    return {
        "both": Figure(
            table.title,
            table.subtitle,
            _lines(table.title, first, second),
            None,
            f"A: {a.credit()} B: {b.credit()}",
            [
                *_shared_notes(first, second),
                *([_("A dashed line is a projection that follows estimates.")] if is_old else []),
                *_unmarked(a, b),
            ],
        ),
        "keys": [
            (side, title_of(source), links_to(source, topic.table, topic.filters))
            for side, source in (("A", a), ("B", b))
        ],
        "differences": [
            *_difference(_("Difference, B − A"), capital(unit), table, gaps),
            *_difference(_("Difference as a percentage of A"), _("Per cent"), table, percents),
        ],
        "last": None if isnan(gaps.values[-1]) else (str(table.rows[-1]), last),
        "unit": unit,
        "warning": _warning(a, b, first, second),
        "by_year": Figure(
            _("Year by year"),
            table.subtitle,
            Drawing(),
            html_tables.joined_table(table),
            "",
            links=file_links(a, "compare-file", query),
        ),
    }


def _lines(title: str, first: Selection, second: Selection) -> Drawing:
    lines = []
    for label, selection in (("A", first), ("B", second)):
        lines.append(line_over_years(label, series(selection), last_estimate(selection)))
    return Drawing.of(
        line_chart(lines, title=title, language=language(), decimals=first.decimals())
    )


def _difference(title: str, unit: str, table: Joined, column: Column) -> list[Figure]:
    years = [int(year) for year in table.rows]
    line = Line(_("B − A"), years, column.values, colour=_NEUTRAL, basis=column.basis)
    chart = line_chart(
        [line],
        title=title,
        language=language(),
        decimals=column.decimals,
        from_zero=True,
        height=220,
    )
    return [Figure(title, unit, Drawing.of(chart), None, "")] if chart else []


def _unmarked(a: Source, b: Source) -> list[str]:
    """Beside marked figures, those of an older version would pass for given."""
    sides = {"A": a.basis_notice, "B": b.basis_notice}
    lacking = [f"{side}: {notice}" for side, notice in sides.items() if notice]
    return lacking if len(lacking) == 1 else []


def _shared_notes(first: Selection, second: Selection) -> list[str]:
    return [note for note in notes_on(first) if note in notes_on(second)]


def _period(source: Source, selection: Selection) -> Text | None:
    """Indicators are drawn from the population, so they move with its reference date."""
    if "indicator" in selection.members and "population" in source.tables:
        return source.cube("population").period
    return selection.cube.period


def _warning(a: Source, b: Source, first: Selection, second: Selection) -> str:
    if not series(first).keys() & series(second).keys():
        return _("A and B have no year in common.")
    periods = [_period(a, first), _period(b, second)]
    if periods[0] and periods[1] and periods[0] != periods[1]:
        words = _("Take care: they refer to different dates or periods. A: %(a)s. B: %(b)s.")
        return words % {"a": say(periods[0]), "b": say(periods[1])}
    return ""
