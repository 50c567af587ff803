"""What every later part needs: the TFR's trajectories, and the model that they go through."""

from dataclasses import dataclass, fields

import numpy as np
import pandas as pd
import xarray as xr

from projections.ages import Array
from projections.analyses.projection.assembly import Assembly
from projections.analyses.projection.model import Model
from projections.analyses.uncertainty.mortality_and_migration import PREFIX
from projections.analyses.uncertainty.phase3_parameters import Posterior
from projections.analyses.uncertainty.tfr_simulation import given_tfr, projected_tfr, tfr_paths
from projections.analysis import Context, Tables
from projections.catalogue.uncertainty import Uncertainty
from projections.methods.routes import Links, Routes
from projections.settings import Settings
from projections.text import ProjectionError, Text
from projections.timeline import Timeline

_LINKS = {".origins": int, ".destinations": int, ".weights": float, ".bands": int}


@dataclass(frozen=True)
class TfrTrajectories:
    years: np.ndarray
    """Calendar years, from the base year or else from the first whose TFR is given."""
    tfr: Array
    """The country's, by (year, trajectory). It is the same in all up to `last_known`."""
    last_known: int
    model: Model | None = None
    """None where the revision projects no population."""
    central: Array | None = None
    """The model's own TFR, by (region, year)."""

    @classmethod
    def simulated(
        cls,
        context: Context,
        settings: Uncertainty,
        posterior: Posterior | None,
        assembly: Assembly | None,
    ) -> "TfrTrajectories":
        model = regional = None
        if assembly is None:
            central = given_tfr(context, settings)
            years = np.arange(central.values.index[0], central.horizon + 1)
        else:
            model, years = assembly.model, assembly.model.timeline.years
            regional = assembly.fertility_rates.sum("age").values
            if "fertility" not in settings.components:
                return cls(years, regional[0, :, None], int(years[-1]), model, regional)
            central = projected_tfr(assembly, settings)
            _refuse_childless(regional[0], years)
        tfr = central.with_known_years(tfr_paths(central, posterior, context, settings), years)
        return cls(years, tfr, central.last_known, model, regional)

    @property
    def first_step(self) -> int:
        """The first that holds any part of an uncertain year."""
        assert self.model is not None
        return int(
            self.model.timeline.overlap[:, self.years > self.last_known].any(axis=1).argmax()
        )

    def percentile(self, percentile: float) -> pd.Series:
        return pd.Series(np.percentile(self.tfr, percentile, axis=1), self.years)

    def relative(self, tfr: Array) -> Array:
        """Paths of the country's TFR, by (year, path), as multiples of the model's."""
        assert self.central is not None
        return np.where(self.years[:, None] > self.last_known, tfr / self.central[0, :, None], 1)

    def fertility_scale(self, tfr: Array) -> Array:
        """By (step, region, path): every region follows the country's TFR in proportion."""
        assert self.model is not None and self.central is not None
        weights = self.model.timeline.overlap[:, None] * (self.central + 1e-300)
        weights /= weights.sum(axis=-1, keepdims=True)
        scale, excess = np.ones((*weights.shape[:2], tfr.shape[1])), self.relative(tfr) - 1
        # A matrix product would round differently from one size of batch to another.
        for step, year in zip(*self.model.timeline.overlap.nonzero(), strict=True):
            scale[step] += weights[step, :, year, None] * excess[year]
        return scale

    def as_scratch(self) -> Tables:
        facts: dict[str, object] = {"last_known": self.last_known}
        arrays = {"central": self.central}
        if self.model is not None:
            own = {
                f.name: getattr(self.model, f.name) for f in fields(Model) if f.name != "timeline"
            }
            if (routes := own.pop("routes")) is not None:
                arrays |= {name: getattr(routes.links, name[1:]) for name in _LINKS}
                arrays["attraction"] = routes.attraction
            arrays |= {name: v for name, v in own.items() if isinstance(v, np.ndarray)}
            facts["model"] = {name: v for name, v in own.items() if name not in arrays}
        tfr = xr.DataArray(self.tfr, {"year": self.years}, ("year", "trajectory"), attrs=facts)
        return {"tfr": tfr} | {n: xr.DataArray(v) for n, v in arrays.items() if v is not None}

    @classmethod
    def of(cls, scratch: Tables, settings: Settings) -> "TfrTrajectories":
        # Stored arrays come back in C order, and the order of a sum's terms shows in its last bit.
        arrays = {
            name: np.ascontiguousarray(array.values)
            for name, array in scratch.items()
            if not name.startswith(PREFIX)
        }
        facts, tfr, central = scratch["tfr"].attrs, arrays.pop("tfr"), arrays.pop("central", None)
        model = None
        if "model" in facts:
            routes = None
            if (attraction := arrays.pop("attraction", None)) is not None:
                links: dict[str, np.ndarray] = {
                    name[1:]: arrays.pop(name).astype(kind) for name, kind in _LINKS.items()
                }
                routes = Routes(Links(**links, regions=len(attraction)), attraction)
            model = Model(timeline=Timeline.of(settings), routes=routes, **facts["model"] | arrays)
        return cls(scratch["tfr"]["year"].values, tfr, facts["last_known"], model, central)


def projects_population(settings: Settings) -> bool:
    return settings.base_date is not None and not settings.imported


def _refuse_childless(tfr: Array, years: np.ndarray) -> None:
    if not tfr.all():
        raise ProjectionError(
            Text(
                "The main scenario's TFR is zero in {year}, so it has no rates by age for the "
                "trajectories to scale."
            ),
            year=years[tfr.argmin()],
        )
