"""Two revisions, versions or scenarios, side by side."""

import re
from typing import Any

from django.http import HttpResponse
from django.utils.translation import gettext as _

from portal.charts.lines import Line, line_chart
from portal.pages import grids
from portal.pages.controls import Select
from portal.pages.describing import scope, series, subject, unit_words
from portal.pages.drawing import Drawing, last_estimate
from portal.pages.figures import Figure, links_to, notes_on
from portal.pages.language import capital, say, written
from portal.pages.problems import not_valid
from portal.pages.serving import render
from portal.pages.source import Source
from portal.pages.topics import Topic, asked_topic, shared_tables
from portal.pages.visit import Visit
from portal.tables.selection import Selection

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
        "swapped": visit.here(a=b.key, b=a.key),
    }
    if tables := shared_tables([a, b]):
        topic = asked_topic([a, b], tables)
        context |= {"topic": topic, **_comparison(a, b, topic)}
    return render(visit, "compare", context)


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


def _comparison(a: Source, b: Source, topic: Topic) -> dict[str, Any]:
    first, second = (source.select(topic.table, topic.filters) for source in (a, b))
    one, two = series(first), series(second)
    if not (one and two):
        return {}
    gaps = {year: two[year] - one[year] for year in one if year in two}
    # A percentage of nothing, or of a negative balance, means nothing.
    percents = {year: 100 * gap / one[year] for year, gap in gaps.items() if one[year] > 0}
    title, decimals = say(subject(first).label), first.decimals()
    lines = [
        Line(label, list(values), list(values.values()), last_estimate=last_estimate(selection))
        for label, values, selection in (("A", one, first), ("B", two, second))
    ]
    credit = f"A: {a.credit()} B: {b.credit()}"
    both = Figure(
        title,
        " · ".join(filter(None, [scope(first, years=False), unit_words(first)])),
        Drawing.of(line_chart(lines, title=title, language=a.visit.language, decimals=decimals)),
        None,
        credit,
        [
            *(note for note in notes_on(first) if note in notes_on(second)),
            _("A dashed line is a projection that follows estimates."),
        ],
    )
    nan = float("nan")
    rows = [
        (
            str(year),
            [
                written(one.get(year, nan), decimals),
                written(two.get(year, nan), decimals),
                written(gaps.get(year, nan), decimals, signed=True),
                written(percents.get(year, nan), 2, signed=True),
            ],
        )
        for year in sorted(gaps or {*one, *two})
    ]
    headings = [_("Year"), "A", "B", _("B − A"), _("B − A (%)")]
    unit = say(first.unit())
    return {
        "both": both,
        "keys": [
            (side, title_of(source), links_to(source, topic.table, topic.filters))
            for side, source in (("A", a), ("B", b))
        ],
        "differences": [
            *_difference(a, _("Difference, B − A"), capital(unit), gaps, decimals),
            *_difference(a, _("Difference as a percentage of A"), _("Per cent"), percents, 2),
        ],
        "last": rows[-1] if gaps else None,
        "unit": unit,
        "warning": _warning(first, second) if gaps else _("A and B have no year in common."),
        "table": grids.plain_table(title, headings, rows),
    }


def _difference(
    source: Source, title: str, unit: str, values: dict[int, float], decimals: int
) -> list[Figure]:
    line = Line(_("B − A"), list(values), list(values.values()), colour=_NEUTRAL)
    chart = line_chart(
        [line],
        title=title,
        language=source.visit.language,
        decimals=decimals,
        from_zero=True,
        height=220,
    )
    return [Figure(title, unit, Drawing.of(chart), None, "")] if chart else []


def _warning(first: Selection, second: Selection) -> str:
    periods = [selection.cube.period for selection in (first, second)]
    if periods[0] and periods[1] and periods[0] != periods[1]:
        words = _("Take care: they refer to different dates or periods. A: %(a)s. B: %(b)s.")
        return words % {"a": say(periods[0]), "b": say(periods[1])}
    return ""
