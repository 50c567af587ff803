"""One series in every scenario of a revision."""

from math import nan

from django.utils.translation import gettext as _

from portal.charts.lines import line_chart
from portal.pages.figures import html_tables
from portal.pages.figures.downloads import revision_file_links
from portal.pages.figures.drawing import Drawing, last_estimate, line_over_years
from portal.pages.figures.figure import Figure, horizon, notes_on, subtitle
from portal.pages.selections.describing import series, subject
from portal.pages.selections.marking import (
    column,
)
from portal.pages.visits.language import language, say
from portal.pages.visits.source import Filters, Source
from portal.tables.joined import Joined


def scenario_table(source: Source, table: str, filters: Filters) -> Joined | None:
    selections = [own.select(table, filters) for own in source.scenarios]
    values = [series(selection) for selection in selections]
    years = sorted({year for own in values for year in own})
    if not years:
        return None
    first = selections[0]
    columns = [
        column(own.scenario_label, [found.get(year, nan) for year in years], first.decimals())
        for own, found in zip(source.scenarios, values, strict=True)
    ]
    notes = [*notes_on(first), horizon(first)]
    return Joined(say(subject(first).label), subtitle(first), _("Year"), years, columns, notes)


def scenario_figure(source: Source, table: str, filters: Filters, title: str = "") -> Figure | None:
    if not (joined := scenario_table(source, table, filters)):
        return None
    main = source.scenarios[0]
    first, title = main.select(table, filters), title or joined.title
    years = [int(year) for year in joined.rows]
    lines = [
        line_over_years(
            own.heading, dict(zip(years, own.values, strict=True)), last_estimate(first)
        )
        for own in joined.columns
    ]
    chart = line_chart(
        lines, title=title, language=language(), decimals=first.decimals(), height=360
    )
    return Figure(
        title,
        joined.subtitle,
        Drawing.of(chart),
        html_tables.joined_table(joined),
        source.credit(with_scenario=False),
        notes_on(first),
        revision_file_links(main, "scenarios-file", {"table": table, **filters}),
    )
