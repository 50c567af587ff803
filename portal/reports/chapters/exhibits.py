"""Charts and tables as a report sets them."""

from collections.abc import Iterable, Mapping, Sequence
from math import nan

from portal.charts.lines import line_chart
from portal.charts.pictures import Picture
from portal.pages.about.facts import Facts
from portal.pages.about.sentences import Series, course, tell, together
from portal.pages.figures.drawing import line_over_years
from portal.pages.selections.based import derived
from portal.pages.selections.marking import (
    marked,
)
from portal.pages.visits.language import capital, language, say
from portal.reports.document import Chart, ReportTable
from projections.text import Text

YEAR = Text("Year")
PERSONS = Text("Persons")
PER_CENT = Text("Per cent")
CHANGE = Text("Change")
CHANGE_PERCENT = Text("Change (%)")
WOMEN_LIVE = Text("Life expectancy of women")
MEN_LIVE = Text("Life expectancy of men")
WIDTH = 700
"""In the charts' pixels, so that their text comes out at about 8.5 points."""
_MAP_SHEET = 860
_MOST_ALT = 900

Column = tuple[str, Series, int]
"""A heading, its figures and their decimals."""


def milestones(years: Iterable[int], start: int, most: int = 8) -> list[int]:
    """The first year, the start and the last, with as many round years between as fit."""
    known = sorted(years)
    fixed = {known[0], known[-1], *([start] if start in known else [])}
    for step in (1, 5, 10, 20, 25, 50, 100):
        # Five-year steps from 2011 have no round year, so they are counted from the start.
        origin = 0 if any(year % 5 == 0 for year in known) else start
        regular = (year for year in known if (year - origin) % step == 0)
        chosen = fixed | {y for y in regular if step == 1 or min(abs(y - f) for f in fixed) > 1}
        if len(chosen) <= most:
            return sorted(chosen)
    return sorted(fixed)


def span(years: Iterable[int]) -> str:
    known = sorted(years)
    return f"{known[0]}–{known[-1]}" if known[0] != known[-1] else str(known[0])


def timing(facts: Facts, table: str) -> str:
    """What a year stands for, and which years are estimates if no mark or stroke can say it."""
    cube = facts.source.cube(table)
    period = [say(cube.period).rstrip(".") + "."] if cube.period and table != "indicators" else []
    return " ".join(period if cube.has_basis else [*period, say(cube.horizon_note)])


def chart(
    title: str, subtitle: str, panels: Sequence[tuple[str, str]], alt: str, note: str = ""
) -> Chart:
    # A map keeps its size on a wider sheet, and so takes less of the page.
    width = _MAP_SHEET if any('class="chart map"' in markup for _, markup in panels) else WIDTH
    return Chart(title, subtitle, Picture(panels).svg(width, margin=2), alt[:_MOST_ALT], note)


def over_years(
    facts: Facts,
    table: str,
    title: str,
    unit: str,
    series: Mapping[str, Series],
    decimals: int = 0,
    *,
    height: int = 250,
    from_zero: bool = False,
) -> list[Chart]:
    """A line for each series. Nothing, if there is a single year to draw."""
    series = {label: values for label, values in series.items() if values}
    years = {year for values in series.values() for year in values}
    if len(years) < 2:
        return []
    turn = facts.source.cube(table).last_estimate
    turn = turn if turn is not None and turn >= min(years) else None
    lines = [line_over_years(name, own, turn) for name, own in series.items()]
    markup = line_chart(
        lines,
        title=title,
        language=language(),
        decimals=decimals,
        height=height,
        from_zero=from_zero,
    )
    told = " ".join(f"{name}: {course(own, decimals)}." for name, own in series.items())
    alt = tell(Text("Line chart. {what}"), what=told)
    return [
        chart(f"{title}, {span(years)}", capital(unit), [("", markup)], alt, timing(facts, table))
    ]


def by_year(
    title: str, subtitle: str, years: Sequence[int], columns: Sequence[Column], note: str
) -> ReportTable:
    """Years down the side. A column with no figure is left out."""
    columns = [column for column in columns if column[1].keys() & set(years)]
    rows = [
        [str(year), *(marked(values.get(year, nan), decimals) for _, values, decimals in columns)]
        for year in years
    ]
    return ReportTable(
        f"{title}, {span(years)}", subtitle, [say(YEAR), *(c[0] for c in columns)], rows, note
    )


def across_years(
    title: str,
    subtitle: str,
    stub: str,
    years: Sequence[int],
    rows: Sequence[Column],
    note: str,
    strong: Sequence[int] = (),
) -> ReportTable:
    lines = cells_across(years, rows)
    return ReportTable(
        f"{title}, {span(years)}", subtitle, [stub, *map(str, years)], lines, note, strong=strong
    )


def cells_across(years: Sequence[int], rows: Sequence[Column]) -> list[list[str]]:
    return [
        [label, *(marked(values.get(year, nan), decimals) for year in years)]
        for label, values, decimals in rows
    ]


def growth(start: float, end: float) -> float:
    return 100 * (end / start - 1) if start > 0 else nan


def change_cells(start: float, end: float) -> list[str]:
    """Both counts, and the change in persons and per cent."""
    change, share = (derived(value, start, end) for value in (end - start, growth(start, end)))
    return [marked(start), marked(end), marked(change, signed=True), marked(share, 1, signed=True)]


def shares(part: Series, whole: Series) -> dict[int, float]:
    return {year: 100 * part[year] / whole[year] for year in part if whole.get(year, 0) > 0}


def both(first: int, last: int) -> str:
    return together(dict.fromkeys([first, last]))
