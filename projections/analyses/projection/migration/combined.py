"""All of a projection's migration: what the model takes, and the flows that it then gives."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from projections.ages import Array
from projections.analyses.projection.hypotheses.variants import held
from projections.analyses.projection.migration import internal_targets
from projections.analyses.projection.migration.internal_rates import Moves, internal_moves
from projections.analyses.projection.migration.international_gross import (
    Counts,
    disagreement,
    yearly_counts,
)
from projections.analyses.projection.migration.international_rates import EmigrationRates
from projections.analyses.projection.model import Model, Outcome, stacked
from projections.analysis import Tables, table
from projections.catalogue.dimensions import SEXES
from projections.catalogue.projection_tables import MIGRATION_FLOW
from projections.methods import life_table
from projections.methods.cohort_component import age_on, project_step
from projections.naming import input_name, setting_name
from projections.observed.baseline import Baseline
from projections.text import ProjectionError, Text
from projections.timeline import flow_period


class Migration:
    def __init__(self, baseline: Baseline, death_rates: Array | None) -> None:
        """`death_rates` are by (region, calendar year, sex, single age), where there are any."""
        self.baseline, timeline = baseline, baseline.timeline
        self.targets = internal_targets.read_targets(baseline)
        self.moves = self._moves(death_rates) if baseline.departments else None
        counts, since = _counts(baseline), baseline.settings.migration.held_from
        if self.targets is not None:
            self.targets = held(self.targets, timeline.starts, since, axis=0)
        self.net, self.claimed = baseline.in_groups(timeline.over_steps(counts.net)), counts.claimed
        self.rates = None
        if counts.by_rates is not None and counts.immigration is not None:
            self.rates = EmigrationRates(baseline, counts.by_rates, counts.immigration)
            self.rates.chances = held(self.rates.chances, timeline.starts, since, axis=0)
            self.net -= self.rates.leaving_again
        self.is_gross = counts.immigration is not None
        if counts.immigration is None:
            # Where there is a net figure, nothing says how many came and went.
            unknown = np.where(self.net.any(axis=(1, 2, 3), keepdims=True), np.nan, 0)
            self.immigration = np.broadcast_to(unknown, self.net.shape)
        else:
            self.immigration = _over_steps(baseline, baseline.in_groups(counts.immigration))
        self._warn_of_idle_paths()

    def _moves(self, death_rates: Array | None) -> Moves | None:
        one_year = np.ones(self.baseline.base.shape)
        if death_rates is not None:
            one_year = life_table.survival_ratios(life_table.from_rates(death_rates[:, 0]).Lx, 1)
        first = None if self.targets is None else self.targets[0]
        return internal_moves(self.baseline, one_year, first)

    def added_to(self, model: Model) -> Model:
        """The model with its migration, settled."""
        moves, level = self.moves, internal_targets.internal_level(self.baseline)
        if level is not None:
            since = self.baseline.settings.migration.held_from
            level = held(level, self.baseline.timeline.starts, since, axis=0)
        return self.settled(
            replace(
                model,
                leaving=moves.leaving if moves else None,
                destinations=moves.destinations if moves else None,
                routes=moves.routes if moves else None,
                internal_level=level,
                emigration=self.rates.chances if self.rates else None,
            )
        )

    def settled(self, model: Model, on: Callable[[Model], Model] = lambda model: model) -> Model:
        """Fix, a step at a time, what depends on where people live by then.

        That is the pull that meets each target, and rates of emigration that agree between the
        country and its departments. Trajectories then keep them, as they keep any other rate.
        The steps are taken `on` what that makes of the model, such as its fit to the registers.
        """
        rates = self.rates if self.rates is not None and self.rates.differ else None
        if not self.baseline.departments or (self.targets is None and rates is None):
            return model
        if self.targets is not None:
            model = internal_targets.with_pull(model)
        if rates is not None:
            model = replace(model, emigration=rates.chances.copy())
        stepped = on(model)  # It shares the arrays that are set below.
        start, outcomes = model.base[1:], stepped.outcomes()
        for step in range(model.timeline.department_steps):
            if rates is not None:
                births = project_step(start, stepped.department_rates(step), model.timing).births
                rates.reconcile(model, step, start, births)
            if self.targets is not None and model.pull is not None:
                model.pull[step] = model.pull[max(step - 1, 0)]
                internal_targets.meet_targets(stepped, step, start, self.targets[step])
            taken = next(outcomes).departments
            assert taken is not None
            start = taken.population
        return model

    def report(self, model: Model, outcomes: Sequence[Outcome]) -> None:
        if self.targets is not None:
            internal_targets.say_how_near(self.baseline, self.targets, outcomes)
        used = self.baseline.timeline.used
        if self.claimed is not None and np.isfinite(self.claimed[used]).any():
            self._hold_to_the_net_given(_over_steps(self.baseline, self.claimed).T, model, outcomes)

    def tables(self, model: Model, outcomes: Sequence[Outcome]) -> Tables:
        """The `migration` table, where any flow is known apart from its opposite."""
        if not (self.is_gross or self.moves):
            return {}
        abroad = stacked(model, outcomes, "international")
        flows = np.empty((*abroad.shape, len(MIGRATION_FLOW.members)))
        immigration, emigration, moved_in, moved_out = np.moveaxis(flows, -1, 0)
        joining = self.immigration.swapaxes(0, 1)
        if model.timing == "even":
            joining = (joining + age_on(joining)) / 2
        # Departures are what the net leaves, so they are those that took place, after any cap.
        immigration[...] = np.maximum(joining, abroad)
        emigration[...] = immigration - abroad
        moved_out[...] = stacked(model, outcomes, "internal_out")
        moved_in[...] = np.maximum(moved_out + stacked(model, outcomes, "internal"), 0)
        if self.baseline.departments:
            summed = flows[1:].sum(axis=0)
            flows[0, ..., :2] = np.where(np.isnan(summed), flows[0], summed)[..., :2]
            moved_in[0] = moved_out[0] = summed[..., -1]
        baseline, timeline = self.baseline, self.baseline.timeline
        labelled = table(
            "migration",
            flows,
            last_estimate=timeline.base_year - 1,
            period=flow_period(timeline.base_date, timeline.step),
            department=baseline.regions,
            year=timeline.starts.tolist(),
            sex=SEXES,
            age=baseline.ages,
            flow=list(MIGRATION_FLOW.members),
        )
        return {"migration": labelled}

    def _hold_to_the_net_given(
        self, claimed: Array, model: Model, outcomes: Sequence[Outcome]
    ) -> None:
        """Whether rates agree with a net figure shows only once the steps are taken."""
        got = stacked(model, outcomes, "international").sum(axis=(2, 3))
        if np.isnan(claimed - got).all():
            raise ProjectionError(
                Text(
                    "{name} is given for a year in which emigration follows rates. Keep one, or "
                    "give that year's immigration and emigration as counts."
                ),
                name=input_name("net_migration"),
            )
        arrivals = np.nan_to_num(self.immigration.sum(axis=(2, 3)).T)
        beyond = np.nan_to_num(np.abs(got - claimed) - 1.5 - 1e-3 * np.abs(2 * arrivals - got))
        if beyond.max() > 0:
            cell = region, step = np.unravel_index(beyond.argmax(), beyond.shape)
            year = int(model.timeline.years[model.timeline.overlap[step].argmax()])
            place = self.baseline.names([model.regions[region]])
            raise disagreement(place, year, float(claimed[cell]), float(got[cell]))

    def _warn_of_idle_paths(self) -> None:
        for key, base in (("internal_path", self.moves), ("emigration_rates_path", self.rates)):
            if getattr(self.baseline.settings.migration, key) and base is None:
                self.baseline.report.warn(
                    Text("{setting} was not used, since there are no such rates to multiply."),
                    about=(f"migration.{key}",),
                    setting=setting_name(f"migration.{key}"),
                )


def _counts(baseline: Baseline) -> Counts:
    """International migration by calendar year, as the scenario varies it."""
    settings, years = baseline.settings.migration, baseline.timeline.years
    counts = yearly_counts(baseline)
    if not settings.international:
        return Counts(np.zeros(counts.net.shape))
    if settings.held_from is None:
        return counts
    net, arrivals, by_rates = (
        None if one is None else held(one, years, settings.held_from, axis=0) for one in counts[:3]
    )
    assert net is not None
    return Counts(net, arrivals, by_rates)


def _over_steps(baseline: Baseline, yearly: Array) -> Array:
    """Add over each step, with NaN where a year that it reaches has NaN."""
    unknown = baseline.timeline.over_steps(np.isnan(yearly).astype(float)) > 0
    return np.where(unknown, np.nan, baseline.timeline.over_steps(np.nan_to_num(yearly)))
