"""A simulated country of three departments, lived person by person in continuous time.

Everything true of it is a count of people or events. It shares no code with the engine, and none
of its conventions: no Lexis triangles, no life tables, no steps.
"""

import datetime
from functools import cache

import numpy as np
import pandas as pd

PLACES = ["A", "B", "C"]
SEXES = ["male", "female"]
AGES = [*map(str, range(100)), "100+"]
CENSUSES = ("1996-05-22", "2004-06-01", "2011-10-04")
FIRST_MOVE, END = 1985, 2022
UNREGISTERED_BIRTHS = 2.5
_LEAVING = np.array([0.010, 0.020, 0.035])
_BOUND_FOR = np.array([[0, 0.8, 0.2], [0.9, 0, 0.1], [0.6, 0.4, 0]])


def time_of(date: str) -> float:
    day = datetime.date.fromisoformat(date)
    return day.year + (day - datetime.date(day.year, 1, 1)).days / 365.25


def death_rate(age: np.ndarray, sex: np.ndarray | int, born: np.ndarray) -> np.ndarray:
    """The force of mortality, which falls by 1% a calendar year."""
    curve = 0.12 * np.exp(-8 * age) + 0.0004 + 4e-5 * np.exp(0.093 * age)
    return curve * np.where(sex, 0.75, 1.25) * np.exp(-0.01 * (born + age - 2000))


def fertility_rate(age: np.ndarray, year: int) -> np.ndarray:
    return (2.4 - 0.03 * (year - 1996)) * np.exp(-(((age - 27) / 6.5) ** 2) / 2) / 16.3


def emigration_level(year: np.ndarray) -> np.ndarray:
    """Steady, with a crisis around 2002."""
    return 0.004 + 0.016 * np.exp(-(((year - 2002) / 1.5) ** 2) / 2)


def omission(place: np.ndarray, sex: np.ndarray, age: np.ndarray) -> np.ndarray:
    """The share missed: most among young men, and in the smallest department."""
    by_age = 0.02 + np.where((age >= 20) & (age < 40), np.where(sex, 0.01, 0.04), 0)
    return by_age * np.array([0.8, 1.1, 1.6])[place]


def _mobility(age: np.ndarray) -> np.ndarray:
    return 0.15 + 0.7 * np.exp(-age / 8) + 1.9 * np.exp(-(((age - 26) / 8) ** 2) / 2)


class Country:
    """Each array has an entry for everyone ever born. A time of infinity means never."""

    def __init__(self, seed: int = 2013) -> None:
        self.random = random = np.random.default_rng(seed)
        years = np.arange(1885, END)
        sizes = 5200 * (1 + 0.08 * np.sin(years / 4)) * np.exp(0.004 * (years - 1960))
        self.born = np.repeat(years, sizes.astype(int)).astype(float)
        self.born += random.random(len(self.born))
        self.sex = (random.random(len(self.born)) < 1 / 2.05).astype(int)
        self.dies = self.born + self._life_spans()
        self.birthplace = random.choice(3, len(self.born), p=[0.55, 0.33, 0.12])
        self.taste = random.random(len(self.born))
        self.emigrates = np.full(len(self.born), np.inf)
        self.moves = self._migrate()

    def place(self, time: np.ndarray | float) -> np.ndarray:
        """Where each lives at a time, which may be each one's own."""
        person, when, _, destination = self.moves
        done = when <= np.broadcast_to(time, self.born.shape)[person]
        last = np.full(len(self.born), -1)
        np.maximum.at(last, person[done], np.flatnonzero(done))
        return np.where(last < 0, self.birthplace, destination[last])

    def resident(self, time: float) -> np.ndarray:
        return (self.born <= time) & (self.dies > time) & (self.emigrates > time)

    def people(self, time: float, among: np.ndarray | bool = True) -> np.ndarray:
        """By (place, sex, age)."""
        return self.tally(self.resident(time) & among, self.place(time), time)

    def tally(self, who: np.ndarray, place: np.ndarray, time: np.ndarray | float) -> np.ndarray:
        age = np.minimum((time - self.born)[who], 100).astype(int)
        cells = (place[who] * 2 + self.sex[who]) * 101 + age
        return np.bincount(cells, minlength=606).reshape(3, 2, 101).astype(float)

    def rural(self, time: float) -> np.ndarray:
        """The countryside empties, and is older and more male than the towns."""
        level = np.array([-2.6, -1.5, -0.6])[self.place(time)] - 0.025 * (time - 2000)
        odds = np.exp(level + 0.004 * (time - self.born) - 0.25 * self.sex)
        return self.taste < odds / (1 + odds)

    def net_internal(self, start: float, stop: float) -> np.ndarray:
        _, when, origin, destination = self.moves
        within = (when > start) & (when <= stop)
        return np.bincount(destination[within], minlength=3) - np.bincount(
            origin[within], minlength=3
        )

    def emigrants(self, start: float, stop: float) -> np.ndarray:
        """By place."""
        left = (self.emigrates > start) & (self.emigrates <= stop)
        return np.bincount(self.place(self.emigrates)[left], minlength=3)

    def _life_spans(self) -> np.ndarray:
        ages = np.append(np.linspace(0, 1, 100, endpoint=False), np.arange(1, 125, 0.05))
        luck = self.random.exponential(size=len(self.born)) / np.exp(-0.01 * (self.born - 2000))
        spans = np.empty(len(luck))
        for sex in range(2):
            hazards = death_rate((ages[1:] + ages[:-1]) / 2, sex, np.array(2000)) * np.diff(ages)
            own = self.sex == sex
            spans[own] = np.interp(luck[own], np.append(0, hazards.cumsum()), ages)
        return spans

    def _migrate(self) -> tuple[np.ndarray, ...]:
        """Set who emigrates, and return who moves, when, from where and to where, in order."""
        place, moves = self.birthplace.copy(), []
        for year in range(FIRST_MOVE, END):
            here = np.flatnonzero(
                (self.born < year + 1) & (self.dies > year) & np.isinf(self.emigrates)
            )
            when = year + self.random.random(len(here))
            alive = (self.born[here] < when) & (self.dies[here] > when)
            draw = self.random.random(len(here)) / _mobility(when - self.born[here])
            abroad = alive & (draw < emigration_level(np.array(year)))
            self.emigrates[here[abroad]] = when[abroad]
            draw -= emigration_level(np.array(year))
            moving = alive & ~abroad & (draw < _LEAVING[place[here]])
            who, origin = here[moving], place[here[moving]]
            place[who] = (self.random.random((len(who), 1)) > _BOUND_FOR.cumsum(-1)[origin]).sum(-1)
            moves.append((who, when[moving], origin, place[who]))
        return tuple(np.concatenate(column) for column in zip(*moves, strict=True))


@cache
def country() -> Country:
    return Country()


@cache
def truth(year: int) -> np.ndarray:
    """The population at mid-year by (place, sex, age)."""
    return country().people(year + 0.5)


def tidy(values: np.ndarray, **members: object) -> pd.DataFrame:
    cells = pd.MultiIndex.from_product(list(members.values()), names=list(members))
    return pd.Series(np.ravel(values).astype(float), cells, name="value").reset_index()
