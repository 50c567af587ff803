"""One series in every scenario of a revision."""

from django.utils.translation import gettext as _

from portal.charts.lines import Line, line_chart
from portal.pages import grids
from portal.pages.describing import scope, series, subject, unit_words
from portal.pages.drawing import Drawing, last_estimate
from portal.pages.figures import Figure, notes_on
from portal.pages.language import language, say, written
from portal.pages.source import Filters, Source


def scenario_figure(source: Source, table: str, filters: Filters, title: str = "") -> Figure | None:
    selections = [own.select(table, filters) for own in source.scenarios]
    values = [series(selection) for selection in selections]
    years = sorted({year for own in values for year in own})
    if not years:
        return None
    first, labels = selections[0], [own.scenario_label for own in source.scenarios]
    title, decimals = title or say(subject(first).label), first.decimals()
    lines = [
        Line(label, list(own), list(own.values()), last_estimate=last_estimate(first))
        for label, own in zip(labels, values, strict=True)
    ]
    rows = [
        (str(year), [written(own.get(year, float("nan")), decimals) for own in values])
        for year in years
    ]
    return Figure(
        title,
        " · ".join(filter(None, [scope(first), unit_words(first)])),
        Drawing.of(
            line_chart(lines, title=title, language=language(), decimals=decimals, height=360)
        ),
        grids.plain_table(title, [_("Year"), *labels], rows),
        source.credit(with_scenario=False),
        notes_on(first),
    )
