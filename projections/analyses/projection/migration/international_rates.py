"""Emigration abroad as a share of each cohort."""

import numpy as np

from projections.ages import Array
from projections.analyses.projection.migration.internal_rates import chance_over_a_step
from projections.analyses.projection.migration.international_net import typed_path
from projections.analyses.projection.model import Model
from projections.methods import migration
from projections.methods.cohort_component import age_on
from projections.naming import input_name
from projections.observed.baseline import Baseline
from projections.observed.migration.international import RATES, emigration_rates
from projections.text import ProjectionError, Text


def covered_years(baseline: Baseline) -> np.ndarray:
    """Which calendar years lie from the first to the last that the rates name."""
    given, years = baseline.context.inputs.members(RATES, "year"), baseline.timeline.years
    return (years >= min(given, default=np.inf)) & (years <= max(given, default=0))


class EmigrationRates:
    def __init__(self, baseline: Baseline, in_force: np.ndarray, immigration: Array) -> None:
        """`in_force` is by (calendar year, region), and `immigration` by sex and age as well."""
        self.baseline, self._warned, timeline = baseline, False, baseline.timeline
        yearly = emigration_rates(baseline)
        lacking = np.isnan(yearly[0]).any(axis=(1, 2))
        self._say_what_is_lacking(lacking, in_force)
        yearly[:, lacking] = 0 if lacking[0] else yearly[:, :1]
        if path := baseline.settings.migration.emigration_rates_path:
            yearly *= typed_path(path, timeline.years)[:, None, None, None]
        yearly = np.minimum(yearly, 1) * in_force[..., None, None]
        at_risk = migration.by_cohort(baseline.base.values) + 1e-9
        self.chances = chance_over_a_step(
            baseline, timeline.over_steps(yearly) / timeline.step, at_risk
        )
        """By (step, region, sex, age at the end of the step)."""
        again = np.nan_to_num(immigration) * migration.leaving_again(yearly, timeline.step)
        if baseline.departments:
            again[:, 0] = again[:, 1:].sum(axis=1)
        self.leaving_again = baseline.in_groups(timeline.over_steps(again))
        """Immigrants who leave within a long step, and so are in no cohort at its start."""
        partly = (in_force != in_force[:, :1]).any(axis=1) | lacking[0]
        self.follows = timeline.over_steps(partly.astype(float)) > 0
        """By step: whether the country's rates are the mean of its departments'."""
        self.differ = bool(partly.any() or not lacking[1:].all())

    def _say_what_is_lacking(self, lacking: np.ndarray, in_force: np.ndarray) -> None:
        without = lacking & in_force[self.baseline.timeline.used].any(axis=0)
        if lacking.all() or (lacking[0] and without[1:].any()):
            raise ProjectionError(
                Text(
                    "{name} is missing, for one sex or both, in: {names}. Give every department's, "
                    "or the country's for those that have none."
                ),
                name=input_name(RATES),
                names=self.baseline.names(np.array(self.baseline.regions)[without]),
            )

    def reconcile(self, model: Model, step: int, start: Array, births: Array) -> None:
        """Make the departments' emigrants the country's, in a step that begins with `start`."""
        assert model.emigration is not None
        rates, cohorts = model.emigration[step], age_on(start) + 1e-12
        cohorts[..., 0] += births
        mean = (rates[1:] * cohorts).sum(axis=0) / cohorts.sum(axis=0)
        if self.follows[step] or model.consistency == "sum":
            rates[0] = mean
            if self.follows[step] and step == model.timeline.department_steps - 1:
                # From here on the departments weigh as they last did.
                later = model.emigration[step + 1 :]
                later[:, 0] = (later[:, 1:] * cohorts).sum(axis=1) / cohorts.sum(axis=0)
            return
        self._say_the_gap(step, (mean * cohorts).sum(), (rates[0] * cohorts).sum())
        scale = np.divide(rates[0], mean, out=np.zeros_like(mean), where=mean > 0)
        rates[1:] = np.minimum(np.where(mean > 0, rates[1:] * scale, rates[0]), 1)

    def _say_the_gap(self, step: int, own: float, country: float) -> None:
        if abs(own - country) > 0.02 * country + 1 and not self._warned:
            self._warned = True
            self.baseline.report.warn(
                Text(
                    "In {year}, the departments' rates give {own:,.0f} emigrants abroad and the "
                    "country's give {country:,.0f}. The departments' were scaled to the country's."
                ),
                about=(RATES,),
                year=self.baseline.timeline.starts[step],
                own=float(own),
                country=float(country),
            )
