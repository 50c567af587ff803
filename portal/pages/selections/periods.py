"""Which period each indicator is of, so that figures shown together are of one, or say not."""

from collections.abc import Sequence

from projections.indicators import INDICATORS
from projections.text import Text

ON_THE_DATE = Text("On the reference date")
CALENDAR_YEAR = Text("In the calendar year")
STEP = Text("From the year's reference date to the next")

_BY_STEP = {"growth", "births", "deaths", "net-migration", "migration"}
_BY_CALENDAR_YEAR = {
    "crude_birth_rate": "annual_birth_rate",
    "crude_death_rate": "annual_death_rate",
    "natural_increase_rate": "annual_natural_increase_rate",
}


def period_of(indicator: str) -> Text:
    rests_on = set(INDICATORS[indicator].rests_on)
    if rests_on == {"population"}:
        return ON_THE_DATE
    return STEP if rests_on & _BY_STEP else CALENDAR_YEAR


def by_period(indicators: Sequence[str]) -> dict[Text, list[str]]:
    """Every period, in order. A rate of the step gives way to its twin of the calendar year."""
    shown = [code for code in indicators if _BY_CALENDAR_YEAR.get(code) not in indicators]
    return {
        period: [code for code in shown if period_of(code) == period]
        for period in (ON_THE_DATE, CALENDAR_YEAR, STEP)
    }


def are_mixed(indicators: Sequence[str]) -> bool:
    """Whether they count the events of different periods."""
    return {CALENDAR_YEAR, STEP} <= set(map(period_of, indicators))
