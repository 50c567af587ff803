"""The charts of a run's report."""

import math

from portal.charts.lines import Line, line_chart
from projections.report import Chart


def report_chart(chart: Chart, language: str) -> str:
    """Markup, with all text escaped, for `pages/charts.css` to style. It has no heading."""
    return line_chart(
        [Line(s.label.get(language), s.x, s.y, s.style) for s in chart.series],
        title=chart.title.get(language),
        language=language,
        decimals=decimals_of(chart),
        x_label=chart.x_label.get(language),
        y_label=chart.y_label.get(language),
        logarithmic=chart.logarithmic,
    )


def decimals_of(chart: Chart) -> int:
    """Enough for four digits of the largest value, or two of the smallest on a log scale."""
    sizes = [abs(y) for series in chart.series for y in series.y if y] or [1]
    size, digits = (min(sizes), 2) if chart.logarithmic else (max(sizes), 4)
    return min(max(digits - 1 - math.floor(math.log10(size)), 0), 8)
