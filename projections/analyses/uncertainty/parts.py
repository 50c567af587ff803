"""The probabilistic projection as parts of a run: fit, trajectories, chunks, quantiles."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
import xarray as xr

from projections.ages import Array
from projections.analyses.basis import like_the_main_scenario
from projections.analyses.projection.assembly import assemble
from projections.analyses.uncertainty.deviations import Deviations
from projections.analyses.uncertainty.ensemble import Ensemble
from projections.analyses.uncertainty.mortality_and_migration import (
    OWN_SERIES,
    PREFIX,
    LevelTrajectories,
    uncertain_components,
)
from projections.analyses.uncertainty.notes import remark_on
from projections.analyses.uncertainty.phase3_parameters import FITTING, Posterior, world_posterior
from projections.analyses.uncertainty.quantiles import Quantiles, series_quantiles
from projections.analyses.uncertainty.questions import Thresholds, width_shares, widths
from projections.analyses.uncertainty.tfr_trajectories import TfrTrajectories, projects_population
from projections.analysis import Analysis, Context, Need, Part, Progress, Result, Tables
from projections.catalogue.uncertainty import ALWAYS_PUBLISHED, COMPONENTS, Uncertainty
from projections.finishing import finish
from projections.report import Report
from projections.revision import Revision
from projections.settings import Settings
from projections.text import ProjectionError, Text

FIT, PATHS, QUANTILES = "uncertainty:fit", "uncertainty:paths", "uncertainty:quantiles"
SHARES = "uncertainty:shares"
LARGEST_CHUNK, FEWEST_CHUNKS = 2500, 4
MOST_BYTES = 10**9
_FOR_SHARES = 1000
_PATHS = Text("Trajectories")
_CHUNK = Text("Trajectories {first} to {last}")
_QUANTILES = Text("Percentiles")
_SHARES = Text("What makes the uncertainty")

Earlier = Mapping[str, Result]


@dataclass(frozen=True)
class UncertaintyParts:
    """`before_projection` gives the main scenario as the projection itself would find it."""

    revision: Revision
    settings: Uncertainty
    before_projection: Callable[[Progress], Context]

    def opening(self) -> list[Part]:
        """These need no scenario, so a scenario can need them."""
        if self.settings.model == "calibrated" or "fertility" not in self.settings.components:
            return [Part(PATHS, _PATHS, self._paths)]
        return [Part(FIT, FITTING, self._fit), Part(PATHS, _PATHS, self._paths, (FIT,))]

    def closing(self, main_key: str, chunk: int | None = None) -> list[Part]:
        """`chunk` is how many trajectories go together. It changes no figure."""
        after = (main_key, PATHS)
        if not projects_population(self.revision.settings):
            return [Part(QUANTILES, _QUANTILES, self._of_series, after)]
        if not self.settings.moves_only_births:
            parts = [
                Part(QUANTILES, _QUANTILES, partial(self._of_everyone, main_key, chunk), after)
            ]
            if len(self._components) > 1:
                # Not beside the quantiles: the two together would take twice the memory.
                shares = partial(self._shares, main_key, chunk)
                parts.append(Part(SHARES, _SHARES, shares, (*after, QUANTILES)))
            return parts
        count = self.settings.trajectories
        chunk = chunk or min(LARGEST_CHUNK, math.ceil(count / FEWEST_CHUNKS))
        spans = [slice(first, min(first + chunk, count)) for first in range(0, count, chunk)]
        chunks = [
            Part(f"uncertainty:chunk:{number}", _label(span), partial(self._chunk, span), (PATHS,))
            for number, span in enumerate(spans, 1)
        ]
        keys = tuple(part.key for part in chunks)
        last = partial(self._of_chunks, main_key, keys)
        return [*chunks, Part(QUANTILES, _QUANTILES, last, (*after, *keys))]

    @property
    def _main(self) -> str:
        return self.revision.settings.scenario_names[0]

    @property
    def _components(self) -> list[str]:
        return [name for name in COMPONENTS if name in self.settings.components]

    @property
    def _percentiles(self) -> list[float]:
        return sorted({*ALWAYS_PUBLISHED, *self.settings.percentiles})

    def _fit(self, _earlier: Earlier, progress: Progress) -> Result:
        progress(FITTING)
        inputs = self.revision.inputs.for_scenario(self._main)
        context = Context(self.revision.settings, inputs, self._main, stage=progress)
        posterior = world_posterior(context, self.settings)
        return Result(self._main, report=context.report, scratch={"world": posterior.as_array()})

    def _paths(self, earlier: Earlier, progress: Progress) -> Result:
        context, settings, assembly = self.before_projection(progress), self.settings, None
        if projects_population(context.settings):
            # The main scenario's own run reports on the components.
            assembly = assemble(replace(context, report=Report()))
        progress(_PATHS)
        components = uncertain_components(context, settings, projected=assembly is not None)
        scratch = LevelTrajectories(context, settings, assembly).as_scratch(components)
        if assembly is not None or "fertility" in components:
            posterior = Posterior.of(earlier[FIT].scratch["world"]) if FIT in earlier else None
            scratch |= TfrTrajectories.simulated(
                context, settings, posterior, assembly
            ).as_scratch()
        result = Result(self._main, report=context.report, scratch=scratch)
        main = self._deviations({PATHS: result}) if assembly else None
        remark_on(self.revision, context, components, main)
        if main is not None:
            self._thresholds(main)
            self._refuse_too_many(main if settings.moves_only_births else self._ensemble(main, {}))
        return result

    def _chunk(self, span: slice, earlier: Earlier, progress: Progress) -> Result:
        deviations, batches = self._deviations(earlier), []
        for batch in deviations.of_trajectories(span):
            progress(_label(span))
            batches.append(batch)
        scratch = {
            str(step): xr.DataArray(np.concatenate(pieces, axis=-1))
            for step, *pieces in zip(deviations.steps, *batches, strict=True)
        }
        return Result(self._main, scratch=scratch)

    def _of_chunks(
        self, main_key: str, chunks: tuple[str, ...], earlier: Earlier, progress: Progress
    ) -> Result:
        def of_step(step: int) -> Array:
            progress(_QUANTILES)
            return np.concatenate([earlier[key].scratch[str(step)].values for key in chunks], -1)

        main, tables = self._deviations(earlier), earlier[main_key].tables
        quantiles = Quantiles(main, self._percentiles, tables, self._thresholds(main))
        return self._published(
            like_the_main_scenario(quantiles.tables(main.each_step(of_step)), tables),
            self._components,
        )

    def _of_everyone(
        self, main_key: str, batch: int | None, earlier: Earlier, progress: Progress
    ) -> Result:
        main, tables = self._deviations(earlier), earlier[main_key].tables
        all_of = self._ensemble(main, earlier[PATHS].scratch, batch)
        quantiles = Quantiles(
            main, self._percentiles, tables, self._thresholds(main), all_of.changes
        )
        steps = all_of.each_step(partial(progress, _QUANTILES))
        return self._published(
            like_the_main_scenario(quantiles.tables(steps), tables), self._components
        )

    def _shares(
        self, main_key: str, batch: int | None, earlier: Earlier, progress: Progress
    ) -> Result:
        main, levels, alone = self._deviations(earlier), earlier[PATHS].scratch, {}
        for name in self._components:
            own = Ensemble(main, levels, self.settings, [name], count=_FOR_SHARES, batch=batch)
            alone[name] = widths(own.each_population(partial(progress, _SHARES)), main)
        shares = width_shares(alone, main, earlier[main_key].tables["population"].attrs["period"])
        return self._published({"uncertainty-shares": shares}, self._components)

    def _of_series(self, earlier: Earlier, _progress: Progress) -> Result:
        paths, country = earlier[PATHS].scratch, self.revision.inputs.territory.code
        keys = zip(COMPONENTS, ("tfr", f"{PREFIX}e0", f"{PREFIX}migration"), strict=True)
        components = [name for name, key in keys if key in paths]
        return self._published(series_quantiles(paths, self._percentiles, country), components)

    def _published(self, tables: Tables, components: list[str]) -> Result:
        finished = finish(tables, self.revision.inputs.territory)
        if components != ["fertility"]:
            for array in finished.values():
                array.attrs["uncertain"] = components
        return Result(self._main, finished)

    def _deviations(self, earlier: Earlier) -> Deviations:
        tfr_trajectories = TfrTrajectories.of(earlier[PATHS].scratch, self.revision.settings)
        return Deviations(tfr_trajectories, self.revision.inputs.territory)

    def _ensemble(self, main: Deviations, levels: Tables, batch: int | None = None) -> Ensemble:
        return Ensemble(main, levels, self.settings, self._components, batch=batch)

    def _thresholds(self, main: Deviations) -> Thresholds:
        school = not self.settings.moves_only_births and main.model.timeline.step == 1
        return Thresholds(self.settings.thresholds, main, school=school)

    def _refuse_too_many(self, run: Deviations | Ensemble) -> None:
        if (size := run.size()) > MOST_BYTES:
            raise ProjectionError(
                Text(
                    "{count} trajectories of so many territories and years would take {size:.1f} "
                    "GB, and the limit is {limit:g} GB. Ask for {most} at most, or for an earlier "
                    "horizon of the departments."
                ),
                count=self.settings.trajectories,
                size=size / 1e9,
                limit=MOST_BYTES / 1e9,
                most=self.settings.trajectories * MOST_BYTES // size,
            )


def _label(span: slice) -> Text:
    return _CHUNK.format(first=span.start + 1, last=span.stop)


def _needs(settings: Settings) -> list[Need]:
    def optional(purpose: Text, kind: str) -> Need:
        return Need((kind,), purpose, required=False)

    chosen, needs = (settings.uncertainty or Uncertainty()).components, []
    if not projects_population(settings):
        kinds = tuple(kind for name, kind in OWN_SERIES.items() if name in chosen)
        own = Text("The country's TFR so far") if kinds == ("tfr",) else Text("Its own series")
        needs.append(Need(kinds, own))
    elif "migration" in chosen:
        needs.append(optional(Text("How much migration has swung"), "net_migration_per_thousand"))
        needs.append(optional(Text("The ages of international migrants"), "migration_age_pattern"))
        purpose = Text("International migration by department")
        needs.append(optional(purpose, "international_shares"))
    if "fertility" in chosen:
        needs.append(optional(Text("A fit of your own to other countries"), "tfr_panel"))
    if set(chosen) - {"fertility"}:
        purpose = Text("A fit of your own for mortality and migration")
        needs.append(optional(purpose, "e0_migration_panel"))
    return [*needs, optional(Text("Which of them inform the fit"), "tfr_panel_countries")]


def _check_horizon(context: Context) -> Tables:
    if context.settings.horizon is None:
        raise ProjectionError(Text("A probabilistic projection needs a horizon."))
    return {}


UNCERTAINTY = Analysis(
    "uncertainty",
    Text("Probabilistic projection"),
    wanted=lambda settings: settings.uncertainty is not None,
    needs=_needs,
    compute=_check_horizon,
)
"""It adds nothing to a scenario's own part: its tables come from `UncertaintyParts`."""
