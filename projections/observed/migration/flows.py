"""Read census flows between departments, one origin at a time."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd
import xarray as xr

from projections.ages import Array, age_group, sorted_ages
from projections.arrays import to_single_ages
from projections.catalogue.dimensions import SEXES
from projections.methods import migration
from projections.methods.graduation import split_counts
from projections.methods.migration import INDEX_AGES
from projections.methods.routes import Links, pattern_weight, shrink
from projections.naming import input_name, setting_name
from projections.observed.baseline import Baseline
from projections.observed.migration.by_sex import refuse_one_sex
from projections.text import ProjectionError, Text, listed

_KIND = "migration_flows"
_AT_ONCE = 2000
"""Pairs split into single ages together: enough to be quick, and a few megabytes."""
_BAND = 5
_BANDS = np.arange(0, 90, _BAND)


class Flows(NamedTuple):
    rates: Array
    """Yearly rates of leaving, by (department, sex, single age), as are the yearly `arrivals`."""
    arrivals: Array
    links: Links | None


def people_at_risk(baseline: Baseline, census: int | None = None) -> Array:
    """The departments at the middle of the years that flows cover, by default up to the base."""
    end = (census or baseline.timeline.base_year) + baseline.timeline.offset
    middle = round(end - baseline.settings.migration.flow_years / 2 - 0.5 + 1e-9)
    return baseline.vital_rates.exposure([middle], reach=np.inf).values[1:, 0]


def read_flows(baseline: Baseline, *, routed: bool) -> Flows:
    """The mean of the chosen censuses, each set against the population of its own years."""
    rows = _rows(baseline)
    censuses = [
        _Census(baseline, own, people_at_risk(baseline, year), routed=routed)
        for year, own in _chosen(baseline, rows)
    ]
    return Flows(
        np.mean([census.rates for census in censuses], axis=0),
        np.mean([census.arrivals for census in censuses], axis=0),
        _links(baseline, censuses) if routed else None,
    )


def _rows(baseline: Baseline) -> pd.DataFrame:
    """Moves between two different departments, which are given by their places in the list."""
    rows, settings = baseline.context.inputs.frame(_KIND), baseline.settings.migration
    if "sex" in rows and rows["sex"].nunique() == 1:
        refuse_one_sex(_KIND)
    named = {*rows["origin"].unique(), *rows["destination"].unique()}
    if strangers := named - set(baseline.context.territory.names):
        raise ProjectionError(
            Text("{name} names territories that the revision does not have: {members}."),
            name=input_name(_KIND),
            members=listed(sorted(strangers)),
        )
    if "age" not in rows:
        baseline.report.note(
            Text(
                "The flows between departments have no ages. Each was spread over a Rogers-Castro "
                "schedule that meets its mean age, or {age:g} where it has none."
            ),
            age=settings.mean_age,
        )
    elif settings.flow_ages == "move" and _youngest(rows) == round(settings.flow_years):
        baseline.report.warn(
            Text(
                "The flows between departments start at age {age}, as ages at a census do, but "
                "were read as ages at the move: no younger child moves. See {setting}."
            ),
            about=(_KIND, "migration.flow_ages"),
            age=_youngest(rows),
            setting=setting_name("migration.flow_ages"),
        )
    places = pd.Index(baseline.departments)
    rows = rows.assign(**{end: places.get_indexer(rows[end]) for end in ("origin", "destination")})
    between = (rows["origin"] >= 0) & (rows["destination"] >= 0)
    return _without_padding(rows[between & (rows["origin"] != rows["destination"])])


def _without_padding(rows: pd.DataFrame) -> pd.DataFrame:
    """A small flow may end in an open group of nobody, at an age where others go on."""
    if "age" not in rows:
        return rows
    groups = {label: age_group(label) for label in rows["age"].unique()}
    oldest = max((group.first for group in groups.values()), default=0)
    early = [label for label, g in groups.items() if g.last is None and g.first < oldest]
    return rows[~(rows["age"].isin(early) & (rows["value"] == 0))]


def _youngest(rows: pd.DataFrame) -> int:
    return min((age_group(label).first for label in rows["age"].unique()), default=0)


def _chosen(baseline: Baseline, rows: pd.DataFrame) -> list[tuple[int | None, pd.DataFrame]]:
    wanted = sorted(set(baseline.settings.migration.flow_censuses))
    setting = setting_name("migration.flow_censuses")
    known = sorted(rows["year"].unique().tolist()) if "year" in rows else []
    if missing := set(wanted) - set(known):
        raise ProjectionError(
            Text("{setting} names {missing}, but {name} has no rows with that year."),
            setting=setting,
            missing=listed(sorted(missing)),
            name=input_name(_KIND),
        )
    if not known:
        return [(None, rows)]
    years = (
        wanted or [year for year in known if year <= baseline.timeline.base_year][-1:] or known[:1]
    )
    if len(years) > 1:
        baseline.report.note(
            Text("Internal migration is the mean of the rates of the censuses of {years}."),
            years=listed(years),
        )
    if unused := [year for year in known if year not in years]:
        baseline.report.warn(
            Text(
                "The flows of {unused} were not used, only those of {years}. To choose censuses "
                "or average them, see {setting}."
            ),
            about=(_KIND, "migration.flow_censuses"),
            unused=listed(unused),
            years=listed(years),
            setting=setting,
        )
    return [(year, rows[rows["year"] == year]) for year in years]


class _Census:
    """One census's yearly `rates` and `arrivals`; and if `routed`, the movers of each pair."""

    def __init__(
        self, baseline: Baseline, rows: pd.DataFrame, people: Array, *, routed: bool
    ) -> None:
        self.baseline, self.rows, self.people = baseline, rows, people
        span = baseline.settings.migration.flow_years
        given = baseline.context.inputs.get("emigration_index")
        self.index = (
            np.full(people.shape[:2], np.nan)
            if given is None
            else baseline.by_region(given).values[1:]
        )
        self.rates, self.arrivals = np.zeros_like(people), np.zeros_like(people)
        pairs, counts = [], []
        for origin, destinations, movers in self._by_origin():
            own, yearly = people[origin], movers / span
            np.divide(yearly.sum(axis=0), own, out=self.rates[origin], where=own > 0)
            self.arrivals[destinations] += yearly * self._meet_index(origin)
            if routed:
                moved = movers.any(axis=(1, 2))
                pairs.append(origin * len(people) + destinations[moved])
                counts.append(np.add.reduceat(movers[moved], self._bands, axis=-1))
        self.pairs = np.concatenate([np.empty(0, int), *pairs])
        self.counts = np.concatenate([np.empty((0, 2, len(self._bands))), *counts])
        if len(self.pairs):
            self._share_ages(span)

    @property
    def _bands(self) -> np.ndarray:
        return _BANDS if "age" in self.rows else _BANDS[:1]

    def _meet_index(self, origin: int) -> Array:
        """Scale an origin's rates to its emigration index, if it has one, and say by how much."""
        total, index = self.rates[origin, :, :INDEX_AGES].sum(axis=-1), self.index[origin]
        scale = np.divide(index, total, out=np.ones(2), where=(total > 0) & np.isfinite(index))
        self.rates[origin] *= scale[:, None]
        return scale[:, None]

    def _by_origin(self) -> Iterator[tuple[int, np.ndarray, Array]]:
        """Each origin, its destinations, and the movers by (destination, sex, single age)."""
        rows, settings = self.rows, self.baseline.settings.migration
        labels = sorted_ages(rows["age"].unique().tolist()) if "age" in rows else []
        none = np.zeros(len(rows), int)
        ages = pd.Index(labels).get_indexer(rows["age"]) if labels else none
        sexes = pd.Index(SEXES).get_indexer(rows["sex"]) if "sex" in rows else none
        ends, values = rows["destination"].to_numpy(), rows["value"].fillna(0).to_numpy(float)
        mean_ages = rows["mean_age"].to_numpy(float) if "mean_age" in rows else none * np.nan
        mean_ages = np.nan_to_num(mean_ages - settings.flow_years / 2, nan=settings.mean_age)
        pairs, pair = np.unique(
            rows["origin"].to_numpy() * len(self.people) + ends, return_inverse=True
        )
        counts = np.zeros((len(pairs), 2, len(labels) or 1))
        means = np.full(counts.shape[:2], settings.mean_age)
        counts[pair, sexes, ages], means[pair, sexes] = values, mean_ages
        if "sex" not in rows:
            counts[:], means[:, 1] = counts[:, :1] / 2, means[:, 0]
        origins, destinations = np.divmod(pairs, len(self.people))
        edges = np.searchsorted(origins, np.arange(len(self.people) + 1))
        single, first = counts[:0], 0
        for origin in np.unique(origins).tolist():
            own = slice(edges[origin], edges[origin + 1])
            if not labels:
                people = self.people[origin]
                shares = [migration.spread_by_mean_age(people[s], means[own, s]) for s in range(2)]
                yield origin, destinations[own], counts[own] * np.stack(shares, axis=1)
                continue
            if own.stop > first + len(single):
                first = own.start
                single = self._in_single_ages(counts[first : own.stop + _AT_ONCE], labels)
            yield origin, destinations[own], single[own.start - first : own.stop - first]

    def _in_single_ages(self, counts: Array, labels: list[str]) -> Array:
        members = {"destination": range(len(counts)), "sex": list(SEXES), "age": labels}
        single = to_single_ages(xr.DataArray(counts, members, name=_KIND), split_counts).values
        settings = self.baseline.settings.migration
        if settings.flow_ages == "census":
            return migration.at_the_move(single, settings.flow_years)
        return single

    def _share_ages(self, span: float) -> None:
        """Give the flows of few people the sexes and ages of the larger ones that they are in."""

        def shrunk(counts: Array, pattern: Array, bands: np.ndarray) -> Array:
            cells = [
                np.add.reduceat(a, bands, axis=-1) for a in np.broadcast_arrays(counts, pattern)
            ]
            if "sex" not in self.rows:
                cells = [both.sum(axis=1) for both in cells]
            return shrink(counts, pattern, pattern_weight(*cells))

        origins = self.pairs // len(self.people)
        from_origin = np.zeros((len(self.people), *self.counts.shape[1:]))
        np.add.at(from_origin, origins, self.counts)
        self.counts = shrunk(self.counts, from_origin[origins], np.arange(len(self._bands)))
        if "age" not in self.rows:
            return
        people, left = self.people, self.rates * self.people * span
        left = shrunk(left, people * left.sum(axis=0) / (people.sum(axis=0) + 1e-9), _BANDS)
        np.divide(left / span, people, out=self.rates, where=people > 0)
        for origin in range(len(people)):
            self._meet_index(origin)
        self.arrivals = shrunk(self.arrivals * span, left.sum(axis=0), _BANDS) / span


def _links(baseline: Baseline, censuses: list[_Census]) -> Links:
    pairs, which = np.unique(np.concatenate([c.pairs for c in censuses]), return_inverse=True)
    counts = np.zeros((len(pairs), *censuses[0].counts.shape[1:]))
    np.add.at(counts, which, np.concatenate([census.counts for census in censuses]))
    step = baseline.timeline.step
    if step == _BAND:  # By the end of the step, half have passed into the next band.
        counts[..., 1:] = (counts[..., 1:] + counts[..., :-1]) / 2
    # Movers of an age that nobody had in the census follow those of all ages.
    counts += 1e-9 * counts.sum(axis=(1, 2), keepdims=True)
    origins, destinations = np.divmod(pairs, len(baseline.departments))
    weights = np.ascontiguousarray(counts.transpose(1, 2, 0))
    bands = _BANDS[: counts.shape[-1]] // step
    return Links(origins, destinations, weights, bands, len(baseline.departments))
