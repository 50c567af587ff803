"""What planners ask of the trajectories: peaks, thresholds, and what makes the width."""

from collections.abc import Iterable, Mapping, Sequence

import numpy as np
import xarray as xr

from projections.ages import AgeGroup, Array, age_group
from projections.analyses.uncertainty.deviations import Detail, Deviations, Figures, padded
from projections.analysis import table
from projections.catalogue.dimensions import SEXES, TOTAL
from projections.catalogue.school_age import SCHOOL_AGES
from projections.catalogue.uncertainty import Threshold
from projections.naming import setting_name
from projections.text import ProjectionError, Text

_BROAD_AGES = (AgeGroup(0, 14), AgeGroup(15, 64), AgeGroup(65, None))


def broad_sums(groups: Sequence[AgeGroup]) -> dict[str, slice]:
    """The five-year groups in each broad one that they can make, and in the total."""
    broad = [g for g in _BROAD_AGES if (g.stop or g.first) <= groups[-1].first and g not in groups]
    return {str(g): slice(g.first // 5, g.stop and g.stop // 5) for g in broad} | {
        TOTAL: slice(None)
    }


def peak_chances(
    totals: Sequence[Array], population: xr.DataArray, main: Deviations
) -> xr.DataArray:
    """From each year's totals by (territory, trajectory). Estimates before the base count too.

    The last year has none: nothing later is known that could exceed it.
    """
    stocks, chances = main.model.timeline.stocks, []
    past = population.sel(year=population["year"] < stocks[0]).sum(["sex", "age"])
    past = past.reindex(department=main.territories).fillna(0).transpose("department", "year")
    for place, before in enumerate(past.values.max(axis=1, initial=0)):
        own = np.array(np.broadcast_arrays(*(t[place] for t in totals if place < len(t))))
        peak = np.where(own.max(axis=0) > before, own.argmax(axis=0), 0)
        reached = np.bincount(peak, minlength=len(own)).cumsum()[:-1] / len(peak)
        chances.append(np.pad(100 * reached, (0, len(stocks) - len(own)), constant_values=np.nan))
    return table(
        "peak-chances",
        chances,
        period=population.attrs["period"],
        department=main.territories,
        year=stocks[:-1].tolist(),
    )


class Thresholds:
    """The chance that each group exceeds its number. Making one checks the questions."""

    def __init__(self, asked: Sequence[Threshold], main: Deviations, *, school: bool) -> None:
        self.main, self.asked = main, list(dict.fromkeys(asked))
        self.places = [self._place(question) for question in self.asked]
        self.ages = [self._ages(question, school) for question in self.asked]

    def chances(self, figures: Figures, detail: Detail) -> list[float]:
        found = []
        for question, place, (single, ages) in zip(self.asked, self.places, self.ages, strict=True):
            if place >= figures.population.shape[2]:
                found.append(np.nan)
                continue
            if single and detail.school is not None:
                people = detail.school[ages, place].sum(axis=0)
            else:
                sexes = [SEXES.index(question.sex)] if question.sex else slice(None)
                people = figures.population[ages, sexes, place].sum(axis=(0, 1))
            found.append(100 * float(np.mean(people > question.persons)))
        return found

    def table(self, by_year: Sequence[Sequence[float]], period: Text) -> xr.DataArray:
        places = sorted(set(self.places))
        questions = list(dict.fromkeys(question.code for question in self.asked))
        values = np.full((len(places), len(by_year), len(questions)), np.nan)
        for question, place, own in zip(
            self.asked, self.places, np.transpose(by_year), strict=True
        ):
            values[places.index(place), :, questions.index(question.code)] = own
        return table(
            "threshold-chances",
            values,
            period=period,
            department=[self.main.territories[place] for place in places],
            year=self.main.model.timeline.stocks.tolist(),
            question=questions,
        )

    def _place(self, question: Threshold) -> int:
        if (question.department or self.main.territories[0]) not in self.main.territories:
            raise ProjectionError(
                Text("{setting} names {code}, which is not a territory of the projection."),
                setting=setting_name("uncertainty.thresholds"),
                code=question.department,
            )
        return self.main.territories.index(question.department) if question.department else 0

    def _ages(self, question: Threshold, school: bool) -> tuple[bool, slice]:
        """Whether they are single school ages, and which."""
        group = age_group("0+" if question.ages == TOTAL else question.ages)
        firsts = [five.first for five in self.main.five_years]
        if group.first in firsts and (group.stop is None or group.stop in firsts):
            return False, slice(group.first // 5, group.stop and group.stop // 5)
        first = SCHOOL_AGES.start
        if school and not question.sex and group.first >= first and group.last in SCHOOL_AGES:
            return True, slice(group.first - first, group.stop and group.stop - first)
        raise ProjectionError(
            Text(
                "{setting} asks for the ages {ages}. Trajectories keep five-year groups up to "
                "{open}, and, if the run has percentiles of school ages, both sexes together from "
                "3 to 17."
            ),
            setting=setting_name("uncertainty.thresholds"),
            ages=question.ages,
            open=str(self.main.five_years[-1]),
        )


def widths(populations: Iterable[Array], main: Deviations) -> Array:
    """Of the population's 80% interval, by (year, broad group, territory)."""
    by_year = []
    for population in populations:
        sums = broad_sums(main.five_years).values()
        people = np.stack([population[groups].sum(axis=(0, 1)) for groups in sums])
        low, high = np.percentile(people, [10, 90], axis=-1)
        by_year.append(padded((high - low)[..., None], len(main.territories))[..., 0])
    return np.array(by_year)


def width_shares(alone: Mapping[str, Array], main: Deviations, period: Text) -> xr.DataArray:
    """From the `widths` that each component gives alone. Independent, they add in squares."""
    own = np.stack(list(alone.values()), axis=-1)
    whole = (own**2).sum(axis=-1, keepdims=True)
    shares = np.divide(100 * own**2, whole, out=np.full(own.shape, np.nan), where=whole > 1e-6)
    return table(
        "uncertainty-shares",
        np.moveaxis(np.stack([shares, own], axis=-1), 2, 0),
        period=period,
        department=main.territories,
        year=main.model.timeline.stocks.tolist(),
        age=list(broad_sums(main.five_years)),
        component=list(alone),
        measure=["share", "width"],
    )
