"""Years left out of a hypothesis, such as a pandemic's, and the year by which it is met."""

from collections.abc import Iterable
from typing import Literal

import numpy as np
import pandas as pd

from projections.naming import setting_name
from projections.observed.baseline import Baseline
from projections.text import ProjectionError, Text, listed


class NamedYears:
    """The years that `[fertility]` or `[mortality]` names."""

    def __init__(self, baseline: Baseline, section: Literal["fertility", "mortality"]) -> None:
        self.baseline, self.section = baseline, section
        settings = getattr(baseline.settings, section)
        self.path_setting = f"{section}.{'tfr' if section == 'fertility' else 'e0'}_path"
        self.excluded: list[int] = sorted(set(settings.exclude_years))
        self.recovery_year: int | None = settings.recovery_year
        self.target_year: int = settings.target_year or baseline.timeline.horizon
        for key in ("target_year", "recovery_year"):
            if (year := getattr(settings, key)) and year <= baseline.timeline.base_year:
                raise ProjectionError(
                    Text("{name} is {year}. It must come after the base year, {base}."),
                    name=setting_name(f"{section}.{key}"),
                    year=year,
                    base=baseline.timeline.base_year,
                )

    def usual(self, values: pd.Series) -> pd.Series:
        return values[~values.index.isin(self.excluded)]

    def usual_years(self, years: Iterable[int]) -> list[int]:
        return [int(year) for year in years if year not in self.excluded]

    def base_period(
        self, span: tuple[int, int] | None, known: Iterable[int], count: int
    ) -> list[int]:
        """As `Baseline.recent`, without the years left out unless there are no others."""
        known = list(known)
        past = [
            year for year in self.usual_years(known) if year <= self.baseline.timeline.base_year
        ]
        years = self.baseline.recent(span, past or known, count)
        return self.usual_years(years) or years

    def with_shocks(self, usual: pd.Series, known: pd.Series) -> pd.Series:
        """A path with the years left out as observed. The last one's gap fades to the recovery."""
        shocks = known[known.index.isin(self.excluded) & known.index.isin(usual.index)]
        if shocks.empty:
            return usual
        path, last = usual.copy(), shocks.index[-1]
        if self.recovery_year and last == known.index[-1] and last < self.recovery_year:
            left = np.interp(path.index, [last, self.recovery_year], [1, 0], left=0)
            path += (shocks[last] - usual[last]) * left
        path.loc[shocks.index] = shocks
        return path

    def pass_over_the_trend(self, *, typed: bool, given: bool) -> None:
        """Record why no curve is fitted, for whoever set one up."""
        keys = _OF_THE_TREND[self.section]
        if given:
            reason = Text("the level is given up to the horizon")
        elif typed:
            reason = Text("{other} replaces it").format(other=setting_name(self.path_setting))
        else:
            reason = Text("the level is held constant")
        self.baseline.report.pass_over(reason, *(f"{self.section}.{key}" for key in keys))

    def explain(self, known: Iterable[int], *, has_curve: bool) -> None:
        """Say what the years named did, given those with a known level or registered events."""
        report, vital = self.baseline.report, self.baseline.vital_rates
        events = vital.births if self.section == "fertility" else vital.deaths
        seen = {*known}
        if events is not None:
            seen |= set(events.dropna("year", how="all")["year"].values.tolist())
        last = max(seen, default=0)
        excluding, recovery = (f"{self.section}.{k}" for k in ("exclude_years", "recovery_year"))
        if absent := [year for year in self.excluded if year not in seen]:
            report.warn(
                Text("{name} has years for which the level is not known anyway: {years}."),
                about=(excluding,),
                name=setting_name(excluding),
                years=listed(absent),
            )
        if present := [year for year in self.excluded if year in seen]:
            report.note(
                Text(
                    "{section}: left out of the trend and its starting point, and published at "
                    "their own level: {years}."
                ),
                section=_SECTIONS[self.section],
                years=listed(present),
            )
        if last in self.excluded:
            report.note(
                Text("{section}: the trend is regained in {year}."),
                section=_SECTIONS[self.section],
                year=max(self.recovery_year or 0, last + 1),
            )
        has_target = self.section == "mortality" and self.baseline.settings.mortality.e0_target
        if has_curve and has_target and (self.recovery_year or 0) > self.target_year:
            report.warn(
                Text("The trend is regained in {year}, so the target of {target} is not met."),
                about=(recovery, "mortality.e0_target"),
                year=self.recovery_year,
                target=self.target_year,
            )
        if self.recovery_year and self.recovery_year <= last:
            report.warn(
                Text("{name} is {year}, but the level is known up to {last}, and was kept."),
                about=(recovery,),
                name=setting_name(recovery),
                year=self.recovery_year,
                last=last,
            )
        elif self.recovery_year and not has_curve and last not in self.excluded:
            report.warn(
                Text(
                    "{name} was not used: the last known year, {last}, is not left out, and "
                    "there is no fitted trend to return to."
                ),
                about=(recovery,),
                name=setting_name(recovery),
                last=last,
            )


_OF_THE_TREND = {
    "fertility": ("tfr_floor", "tfr_ceiling", "trend_years"),
    "mortality": ("e0_floor", "e0_target", "e0_ceiling", "trend_years"),
}
_SECTIONS = {"fertility": Text("Fertility"), "mortality": Text("Mortality")}
