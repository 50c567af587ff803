"""The probabilistic projection as parts of a run: fit, trajectories, chunks, quantiles."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial

import numpy as np
import xarray as xr

from projections.ages import Array
from projections.analyses.uncertainty.departures import Departures
from projections.analyses.uncertainty.futures import Futures, projects_population
from projections.analyses.uncertainty.quantiles import Quantiles, tfr_quantiles
from projections.analyses.uncertainty.world import FITTING, Posterior, world_posterior
from projections.analysis import Analysis, Context, Need, Part, Progress, Result
from projections.catalogue.uncertainty import ALWAYS_PUBLISHED, Uncertainty
from projections.finishing import finish
from projections.revision import Revision
from projections.settings import Settings
from projections.text import ProjectionError, Text

FIT, PATHS, QUANTILES = "uncertainty:fit", "uncertainty:paths", "uncertainty:quantiles"
LARGEST_CHUNK, FEWEST_CHUNKS = 2500, 4
MOST_BYTES = 10**9
_PATHS = Text("Trajectories of the TFR")
_CHUNK = Text("Trajectories {first} to {last}")
_QUANTILES = Text("Percentiles")

Earlier = Mapping[str, Result]


@dataclass(frozen=True)
class UncertaintyParts:
    """`before_projection` gives the main scenario as the projection itself would find it."""

    revision: Revision
    settings: Uncertainty
    before_projection: Callable[[Progress], Context]

    def opening(self) -> list[Part]:
        """These need no scenario, so a scenario can need them."""
        return [Part(FIT, FITTING, self._fit), Part(PATHS, _PATHS, self._paths, (FIT,))]

    def closing(self, main_key: str, chunk: int | None = None) -> list[Part]:
        count = self.settings.trajectories if projects_population(self.revision.settings) else 0
        chunk = chunk or min(LARGEST_CHUNK, math.ceil(self.settings.trajectories / FEWEST_CHUNKS))
        spans = [slice(first, min(first + chunk, count)) for first in range(0, count, chunk)]
        chunks = [
            Part(f"uncertainty:chunk:{number}", _label(span), partial(self._chunk, span), (PATHS,))
            for number, span in enumerate(spans, 1)
        ]
        keys = tuple(part.key for part in chunks)
        last = partial(self._quantiles, main_key, keys)
        return [*chunks, Part(QUANTILES, _QUANTILES, last, (main_key, PATHS, *keys))]

    @property
    def _main(self) -> str:
        return self.revision.settings.scenario_names[0]

    def _fit(self, _earlier: Earlier, progress: Progress) -> Result:
        progress(FITTING)
        inputs = self.revision.inputs.for_scenario(self._main)
        context = Context(self.revision.settings, inputs, self._main, stage=progress)
        posterior = world_posterior(context, self.settings)
        return Result(self._main, report=context.report, scratch={"world": posterior.as_array()})

    def _paths(self, earlier: Earlier, progress: Progress) -> Result:
        context = self.before_projection(progress)
        posterior = Posterior.of(earlier[FIT].scratch["world"])
        futures = Futures.simulated(context, self.settings, posterior)
        progress(_PATHS)
        if futures.model is not None:
            self._refuse_too_many(Departures(futures, context.territory))
        return Result(self._main, report=context.report, scratch=futures.as_scratch())

    def _chunk(self, span: slice, earlier: Earlier, progress: Progress) -> Result:
        departures, batches = self._departures(earlier), []
        for batch in departures.of_trajectories(span):
            progress(_label(span))
            batches.append(batch)
        scratch = {
            str(step): xr.DataArray(np.concatenate(pieces, axis=-1))
            for step, *pieces in zip(departures.steps, *batches, strict=True)
        }
        return Result(self._main, scratch=scratch)

    def _quantiles(
        self, main_key: str, chunks: tuple[str, ...], earlier: Earlier, progress: Progress
    ) -> Result:
        def of_step(step: int) -> Array:
            progress(_QUANTILES)
            return np.concatenate([earlier[key].scratch[str(step)].values for key in chunks], -1)

        territory = self.revision.inputs.territory
        percentiles = sorted({*ALWAYS_PUBLISHED, *self.settings.percentiles})
        if chunks:
            main = earlier[main_key].tables
            tables = Quantiles(self._departures(earlier), of_step, percentiles, main).tables()
        else:
            tables = tfr_quantiles(self._futures(earlier), percentiles, territory.code)
        return Result(self._main, finish(tables, territory))

    def _futures(self, earlier: Earlier) -> Futures:
        return Futures.of(earlier[PATHS].scratch, self.revision.settings)

    def _departures(self, earlier: Earlier) -> Departures:
        return Departures(self._futures(earlier), self.revision.inputs.territory)

    def _refuse_too_many(self, departures: Departures) -> None:
        if (size := departures.size()) > MOST_BYTES:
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
    own = Need(("tfr",), Text("The country's TFR so far"))
    return [
        *([] if projects_population(settings) else [own]),
        Need(
            ("tfr_panel",),
            Text("A fit of your own to other countries"),
            required=False,
        ),
        Need(
            ("tfr_panel_countries",),
            Text("Which of them inform the fit"),
            required=False,
        ),
    ]


UNCERTAINTY = Analysis(
    "uncertainty",
    Text("Probabilistic projection"),
    wanted=lambda settings: settings.uncertainty is not None,
    needs=_needs,
    compute=lambda context: {},
)
"""It adds nothing to a scenario's own part: its tables come from `UncertaintyParts`."""
