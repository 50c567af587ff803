"""Past migration, from the inputs that the projection reads and from rates (INE 2014, 2.2e)."""

import datetime
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from projections.ages import Array
from projections.analyses.estimates.regions import baseline_on
from projections.analyses.estimates.vitals import calendar_years
from projections.analyses.projection.migration.internal_rates import Moves, internal_moves
from projections.analyses.projection.migration.international_gross import yearly_counts
from projections.analysis import Context
from projections.methods.cohort_component import arrivals
from projections.methods.interpolation import between
from projections.naming import input_name
from projections.observed.coverage import years_given
from projections.observed.migration.by_sex import for_each_sex
from projections.observed.migration.international import NET, SIDES, net_rates
from projections.text import Text, spans
from projections.timeline import reference_date

INTERNATIONAL = (NET, *SIDES, "net_migration_per_thousand")


class International:
    """Net migrants by (region, sex, age at the move), over the time that some populations span."""

    def __init__(self, context: Context, start: float, stop: float, *stocks: Array) -> None:
        """`stocks` is one population for the whole time, or those at its start and stop."""
        self.context = context
        self.years = np.array(calendar_years(start, stop))
        rates = net_rates(context)
        sizes = np.interp(self.years + 0.5, [start, stop], [stocks[0].sum(), stocks[-1].sum()])
        totals = rates.reindex(self.years).to_numpy() * sizes / 1000
        self.yearly = np.zeros((len(self.years), *stocks[0].shape))
        if years_given(context, *INTERNATIONAL).intersection(self.years.tolist()):
            first = int(self.years[0])
            baseline = baseline_on(
                context,
                {first: np.mean(stocks, axis=0)},
                datetime.date(first, 1, 1),
                first + len(self.years),
                net_path=dict(zip(self.years.tolist(), np.nan_to_num(totals), strict=True)),
                immigration_total=None,
                immigration_path={},
                emigration_total=None,
                emigration_path={},
            )
            self.yearly = yearly_counts(baseline, rates=False).net[:-1, -len(stocks[0]) :]

    def over(self, start: float, stop: float) -> Array:
        return np.tensordot(overlap(self.years, start, stop), self.yearly, axes=1)


def report_international(context: Context, periods: Sequence[International]) -> None:
    """Once for all the periods."""
    years = {year for period in periods for year in period.years.tolist()}
    if lacking := years - years_given(context, *INTERNATIONAL):
        context.report.warn(
            Text(
                "No international migration was given for {years}, so the estimates count "
                "none. Before the last census, any that there was is in the closing errors."
            ),
            about=(NET, *SIDES),
            years=spans(lacking),
        )
    for side, other in (SIDES, SIDES[::-1]):
        if alone := (years & years_given(context, other)) - years_given(context, side):
            context.report.warn(
                Text(
                    "{name} is not given for {years}, though the opposite flow is, so the "
                    "estimates take it as zero."
                ),
                about=(side,),
                name=input_name(side),
                years=spans(alone),
            )
    if any(period.yearly.any() for period in periods):
        context.report.note(
            Text(
                "In the estimates, international migrants without sex, age or department "
                "take the projection's patterns."
            )
        )


@dataclass(frozen=True)
class Internal:
    """The rates of the years before the last census by department, at each year's own level."""

    context: Context
    moves: Moves

    @classmethod
    def of(cls, context: Context, stocks: Mapping[int, Array]) -> "Internal | None":
        if not {"migration_flows", "emigration_rates"} & set(context.inputs):
            context.report.warn(
                Text(
                    "No internal migration was given, so the estimates count none. Before the "
                    "last census, any that there was is in the departments' closing errors."
                ),
                about=("migration_flows", "emigration_rates"),
            )
            return None
        detailed = {year: people for year, people in stocks.items() if len(people) > 1}
        last = max(detailed)
        base = reference_date(context.settings, last)
        baseline = baseline_on(context, detailed, base, last + 1, learn_ages=False)
        moves = internal_moves(baseline, np.ones(baseline.base.shape))
        context.report.extend(baseline.report)
        context.inputs.count_as_read(baseline.context.inputs)
        return moves and cls(context, moves)

    def net(self, middle: float, survivors: Array) -> Array:
        """Arrivals less departures in the step around `middle`, among those alive at its end."""
        movers = np.maximum(survivors, 0) * np.minimum(self.moves.leaving * self._level(middle), 1)
        return arrivals(movers, self.moves.destinations, self.moves.routes) - movers

    def _level(self, time: float) -> Array:
        level = np.ones((*self.moves.leaving.shape[:2], 1))
        if (given := self.context.inputs.get("internal_migration_level")) is not None:
            given = for_each_sex(given).reindex(department=self.context.territory.codes)
            series = given.transpose("department", "sex", "year").values
            for cell in np.ndindex(level.shape[:2]):
                if (known := np.isfinite(series[cell])).any():
                    level[cell] = between(
                        series[cell][known], given["year"].values[known] + 0.5, time
                    )
        return level


def overlap(years: np.ndarray, start: float, stop: float) -> Array:
    """How much of each calendar year falls between two times."""
    return np.maximum(np.minimum(stop, years + 1) - np.maximum(start, years), 0)
