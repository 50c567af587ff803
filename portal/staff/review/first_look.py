"""What an approver looks at first: the population over time, pyramids and the departments."""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
from django.utils.translation import gettext as _

from portal.charts.lines import Line
from portal.pages.selections.marking import sign_of
from portal.revisions.published.releases import Release
from portal.staff.comparing import charts
from portal.staff.comparing.basis import MarkedSheet, along
from portal.staff.comparing.charts import ChartedRun, tables_of
from portal.staff.inputs.summary import TextTable
from portal.staff.language import say
from portal.staff.templatetags.staff import figure, signed
from projections.analysis import Tables
from projections.preview import Consequences

_OF_SCENARIOS = (2, 3, 4, 5, 7, 1, 6)


def first_look(release: Release, scenario: str) -> dict[str, Any] | None:
    country, tables = (
        release.territory.code,
        tables_of(release, scenario, "population", "births", "indicators", "life-expectancy"),
    )
    if (own := Consequences.of(tables, country)) is None:
        return None
    years = own.total.index.tolist()
    base = tables["population"].attrs["last_estimate"]
    first = base if base in years[:-1] else years[0]
    label = say(release.settings.scenario_label(scenario))
    drawn = [ChartedRun(label, own, Line("", (), (), colour=0), tables, country)]
    for i, name in enumerate(name for name in release.scenarios if name != scenario):
        other = tables_of(release, name, "population", "births")
        if figures := Consequences.of(other, country):
            look = Line("", (), (), colour=_OF_SCENARIOS[i % len(_OF_SCENARIOS)], thin=True)
            drawn.append(
                ChartedRun(
                    say(release.settings.scenario_label(name)), figures, look, other, country
                )
            )
    measures = charts.measures(drawn, since=first - charts.YEARS_BACK, height=220, labelled=False)
    shown = dict.fromkeys((first, years[(years.index(first) + len(years)) // 2], years[-1]))
    return {
        "measures": [one | {"gap": ""} for one in measures],
        "legend": [(one.label, f"key-line c{one.line.colour}") for one in drawn]
        if drawn[1:]
        else [],
        "pyramids": [
            (
                str(year),
                charts.pyramid_of(
                    (str(year), own, year),
                    (str(first), own, first) if year != first else None,
                    scaled_to=list(shown),
                    based=[drawn[0]] * 2,
                ),
            )
            for year in shown
        ],
        "departments": _departments(release, tables, first),
    }


def _departments(release: Release, tables: Tables, base: int) -> TextTable | None:
    people, names = tables["population"], release.territory.names
    totals = charts.totals_of(people)
    years = totals.drop(index=release.territory.code).dropna(axis=1, how="all").columns
    if not len(years):
        return None
    first, last = (base if base in years[:-1] else years[0]), years[-1]
    start, end = (along(tables, "population", "department", year=year) for year in (first, last))
    change = along(tables, "population", "department", year=last, show="percent_change", base=first)
    columns = {
        f"{_('Population')}, {first}": _cells(start, figure, 0),
        f"{_('Population')}, {last}": _cells(end, figure, 0),
        _("Change, per cent"): _cells(change, signed, 1),
    }
    # The levels at the start, since by the end they have often met the country's.
    wanted: tuple[tuple[str, str, dict[str, Any], int], ...] = (
        (_("Aged 65 and over"), "indicators", {"indicator": "share_65_plus", "year": last}, 1),
        (_("TFR"), "indicators", {"indicator": "tfr"}, 2),
        (_("Life expectancy of men"), "life-expectancy", {"sex": "male"}, 1),
        (_("Life expectancy of women"), "life-expectancy", {"sex": "female"}, 1),
    )
    for title, name, where, decimals in wanted:
        cell = {"year": first, **where}
        if values := along(tables, name, "department", **cell):
            columns[f"{title}, {cell['year']}"] = _cells(values, figure, decimals)
    rows = [
        [names.get(code, code), *(one.get(code, figure(np.nan)) for one in columns.values())]
        for code in totals.index
    ]
    return MarkedSheet.of([_("Department"), *columns], rows)


def _cells(
    values: Mapping[str, float], write: Callable[[float, int], str], decimals: int
) -> dict[str, str]:
    return {code: write(value, decimals) + sign_of(value) for code, value in values.items()}
