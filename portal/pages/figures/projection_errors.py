"""The tables and charts of a projection's errors. An error is what was projected less what was."""

from collections.abc import Sequence
from dataclasses import replace

import pandas as pd
from django.utils.translation import gettext as _

from portal.charts.bars import Bar, bar_chart
from portal.charts.lines import Line, line_chart
from portal.pages.figures.drawing import MOST_BARS, Drawing
from portal.pages.selections.based import levels_of
from portal.pages.visits.language import language, say
from portal.tables.age_axis import age_words
from portal.tables.joined import Column, Joined
from projections.ages import AgeGroup
from projections.basis import PROJECTED

_FEW_YEARS = 3


def percents(sides: pd.DataFrame) -> pd.Series:
    return 100 * (sides["projected"] / sides["observed"].where(sides["observed"] > 0) - 1)


def error_table(
    title: str,
    subtitle: str,
    stub: str,
    rows: Sequence[str | int],
    sides: pd.DataFrame,
    estimates: Sequence[float] | None = None,
) -> Joined:
    """In whole persons, so that each error is the difference of the two figures beside it.

    `estimates` give the basis of the later side, where that is not a census.
    """
    whole = sides.round()
    later = Column(_("Observed"), whole["observed"].tolist())
    if estimates is not None:
        # A file keeps the heading that scripts know it by.
        later = replace(
            later, heading=_("Estimated"), full_heading=later.heading, basis=levels_of(estimates)
        )
    columns = [
        Column(_("Projected"), whole["projected"].tolist()),
        later,
        Column(_("Error"), (whole["projected"] - whole["observed"]).tolist(), signed=True),
        Column(_("Error (%)"), percents(sides).tolist(), 2, signed=True),
    ]
    if later.basis is not None:
        ahead = [PROJECTED] * len(rows)
        columns = [one if one is later else replace(one, basis=ahead) for one in columns]
    return Joined(title, subtitle, stub, rows, columns)


def age_groups(firsts: Sequence[int]) -> list[str]:
    lasts = [*(first - 1 for first in firsts[1:]), None]
    return [str(AgeGroup(*ends)) for ends in zip(firsts, lasts, strict=True)]


def age_names(firsts: Sequence[int]) -> list[str]:
    return [say(age_words(group)) for group in age_groups(firsts)]


def cause_table(subtitle: str, causes: pd.Series) -> Joined:
    names = {
        "start": _("Population of %(year)s") % {"year": causes.name},
        "births": _("Births"),
        "deaths": _("Deaths"),
        "migration": _("Migration and the rest"),
    }
    note = _(
        "The parts add up to the error. Too many births make a projection too high, and so do too "
        "few deaths. Migration is what the others leave unexplained."
    )
    column = Column(_("Part of the error"), causes.tolist(), signed=True)
    rows = [names[cause] for cause in causes.index]
    return Joined(_("Error by component"), subtitle, _("Component"), rows, [column], [note])


def drawn(table: Joined) -> Drawing:
    """Its last column: a line over years, or else bars."""
    column, title, tongue = table.columns[-1], table.title, language()
    if len(table.rows) > _FEW_YEARS and isinstance(table.rows[0], int):
        line = Line(column.heading, [int(year) for year in table.rows], column.values)
        return Drawing.of(
            line_chart(
                [line], decimals=column.decimals, from_zero=True, title=title, language=tongue
            )
        )
    bars = [Bar(str(row), value) for row, value in zip(table.rows, column.values, strict=True)]
    if len(bars) > MOST_BARS:
        return Drawing()
    return Drawing.of(bar_chart(bars, decimals=column.decimals, title=title, language=tongue))
