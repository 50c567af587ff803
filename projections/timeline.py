"""How a projection's steps lie across calendar years."""

import datetime
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from projections.ages import Array
from projections.catalogue.estimates import day_in
from projections.settings import Settings
from projections.text import ProjectionError, Text

_MONTHS = Text(
    "January February March April May June July August September October November December"
)
CALENDAR_YEAR = Text("Calendar years")


def year_fraction(day: datetime.date) -> float:
    """The part of its year gone by, to the nearest half month, so that 30 June is a half."""
    return round(24 * (day.replace(year=2000).timetuple().tm_yday - 1) / 366) / 24


def _day_name(day: datetime.date) -> Text:
    month = Text(*(names.split()[day.month - 1] for names in _MONTHS))
    return Text("{day} {month}").format(day=day.day, month=month)


def stock_period(day: datetime.date) -> Text:
    return Text("On {day} of each year").format(day=_day_name(day))


def flow_period(day: datetime.date, step: int = 1) -> Text:
    if step == 1 and (day.month, day.day) == (1, 1):
        return CALENDAR_YEAR
    if step == 1:
        words = Text("From {day} of the year to {day} of the next")
    else:
        words = Text("The {step} years from {day} of the year")
    return words.format(day=_day_name(day), step=step)


@dataclass(frozen=True)
class Timeline:
    base_date: datetime.date
    horizon: int
    department_horizon: int
    step: int

    @classmethod
    def of(cls, settings: Settings) -> "Timeline":
        base, horizon = settings.base_date, settings.horizon
        if base is None or horizon is None:
            raise ProjectionError(Text("A projection needs a base date and a horizon."))
        timeline = cls(base, horizon, settings.department_horizon or horizon, settings.step)
        ends = (timeline.department_horizon, horizon)
        if not base.year < ends[0] <= ends[1] or any(
            (end - base.year) % settings.step for end in ends
        ):
            raise ProjectionError(
                Text(
                    "The horizons ({departments} for the departments, {country} for the country) "
                    "must come in that order, a whole number of {step}-year steps after {base}."
                ),
                departments=ends[0],
                country=horizon,
                step=settings.step,
                base=base.year,
            )
        return timeline

    @property
    def base_year(self) -> int:
        return self.base_date.year

    @property
    def offset(self) -> float:
        return year_fraction(self.base_date)

    @property
    def years(self) -> np.ndarray:
        """Every calendar year from the base to the horizon."""
        return np.arange(self.base_year, self.horizon + 1)

    @property
    def stocks(self) -> np.ndarray:
        """The years that have a population."""
        return self.years[:: self.step]

    @property
    def starts(self) -> np.ndarray:
        """The years in which a step starts."""
        return self.stocks[:-1]

    @property
    def department_steps(self) -> int:
        return (self.department_horizon - self.base_year) // self.step

    @cached_property
    def overlap(self) -> Array:
        """How much of each calendar year (columns) falls in each step (rows)."""
        begins = self.starts[:, None] + self.offset
        return np.maximum(
            np.minimum(begins + self.step, self.years + 1) - np.maximum(begins, self.years), 0
        )

    @property
    def used(self) -> np.ndarray:
        """Which of the calendar years a step reaches."""
        return self.overlap.sum(axis=0) > 0

    def over_steps(self, yearly: Array) -> Array:
        """Add yearly amounts (the first axis) over each step."""
        return np.tensordot(self.overlap, yearly, axes=1)


def reference_date(settings: Settings, year: int) -> datetime.date:
    """The day of a year to which the revision's populations refer."""
    base = settings.base_date
    chosen = settings.estimates.reference_day if settings.estimates else None
    of_base = base.strftime("%m-%d") if base else None
    if chosen and of_base and chosen != of_base:
        raise ProjectionError(
            Text(
                "The estimates' reference day ({chosen}) must be the base date's ({base}), since "
                "the projection goes on from them. Change one, or leave the reference day empty."
            ),
            chosen=chosen,
            base=of_base,
        )
    return day_in(year, (chosen or of_base or "06-30").replace("02-29", "02-28"))


def reference_offset(settings: Settings) -> float:
    """The part of each year gone by on the reference day."""
    return year_fraction(reference_date(settings, 2001))
