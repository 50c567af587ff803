"""The charts by which the country's mortality is reviewed."""

from collections.abc import Mapping

import numpy as np

from projections.ages import Array
from projections.analyses.projection.hypotheses.levels import Level
from projections.catalogue.dimensions import AGE, SEX, SEXES, YEAR, YEARS
from projections.methods import life_table
from projections.methods.graduation import complete_rates
from projections.methods.life_table import LifeTable
from projections.report import Chart, Series
from projections.text import Text

_DRAWN_AGES = 101


def level_chart(levels: Mapping[str, Level], years: np.ndarray, rates: Array) -> Chart:
    e0, series = life_table.from_rates(rates).e0, []
    for index, (sex, level) in enumerate(levels.items()):
        path = level.path()
        path.loc[years] = e0[:, index]
        series += level.series(path, SEX.members[sex])
    title = Text("Life expectancy at birth")
    return Chart(title=title, x_label=YEAR.label, y_label=YEARS, series=series)


def pattern_charts(observed: LifeTable, start: Array, last: Array, model: Array) -> list[Chart]:
    """One for each sex. All but the observed table are death rates by (sex, age)."""

    def qx(rates: Array) -> Array:
        values = life_table.from_rates(rates).qx[:, :_DRAWN_AGES]
        return np.where(values > 0, values, np.nan)

    ages, points = np.arange(_DRAWN_AGES), qx(complete_rates(observed))[:, : observed.starts[-1]]
    return [
        Chart(
            title=Text("Probability of dying: {sex}").format(sex=SEX.members[sex]),
            x_label=AGE.label,
            y_label=Text("probability"),
            logarithmic=True,
            series=[
                Series.of(Text("Observed"), ages[: points.shape[1]], points[index], "points"),
                Series.of(Text("Starting table"), ages, qx(start)[index]),
                Series.of(Text("At the horizon"), ages, qx(last)[index]),
                Series.of(Text("Model"), ages, qx(model)[index], "dashed"),
            ],
        )
        for index, sex in enumerate(SEXES)
    ]
