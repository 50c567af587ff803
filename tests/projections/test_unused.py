"""Nothing given goes unused in silence: each change moves the result, or a warning names it."""

from copy import deepcopy
from dataclasses import dataclass, field
from functools import cache
from typing import Literal, get_args, get_origin
from unittest import mock

import numpy as np
import pandas as pd
import pytest

from projections.analysis import Result
from projections.catalogue import uncertainty
from projections.catalogue.registry import INPUT_KINDS
from projections.defaults import declared, default_in, default_of, starting_values
from projections.plan import compute, needs
from projections.revision import Revision
from projections.settings import read_settings
from projections.text import ProjectionError
from tests.projections.whole_catalogue import CHANGES, revisions, samples

WORDS = ("title", "description", "example", "country_", "scenario", "imported")
"""Settings that name a revision or choose what it is, and are no hypothesis."""
NAMES = ("departments", "territory_groups", "territory_changes")
"""Inputs that hold names and no figure."""
TRIED_ON = {
    "": ("trends", "paths", "finished"),
    "fertility": ("trends", "paths"),
    "mortality": ("trends", "paths"),
    "migration": ("trends", "paths", "finished"),
    "registers": ("trends", "finished", "estimates", "school age", "lost births"),
    "estimates": ("estimates",),
    "areas": ("estimates",),
    "school_age": ("school age",),
    "lost_births": ("lost births",),
    "uncertainty": ("uncertain",),
}
_OUT_OF_REACH, _NET_OR_GROSS = "life expectancy cannot reach", "figure or the gross ones"
OF_SETTINGS = {
    "trends": (
        47,
        {
            "horizon": _OUT_OF_REACH,
            "step": "a whole number of 5-year steps",
            "fertility.complete_last_year": "say how many months",
            "mortality.e0_floor": "and not both",
            "mortality.trend_years": _OUT_OF_REACH,
            "migration.immigration_total": _NET_OR_GROSS,
            "migration.immigration_path": _NET_OR_GROSS,
            "migration.emigration_total": _NET_OR_GROSS,
            "migration.emigration_path": _NET_OR_GROSS,
        },
    ),
    "paths": (
        53,
        {
            "step": "a whole number of 5-year steps",
            "mortality.pattern_years": "no starting life table for 2018-2019",
            "migration.flow_censuses": "has no rows with that year",
        },
    ),
    "finished": (21, {}),
    "estimates": (
        12,
        {
            "estimates.method": "Inputs are missing: Earlier projection",
            "estimates.totals_dates": "takes one date for each year that has totals",
            "estimates.rebuild_censuses": "has no whole year",
        },
    ),
    "school age": (12, {"school_age.tfr_percentile": "needs the probabilistic projection"}),
    "lost births": (3, {}),
    "uncertain": (11, {}),
}
"""By revision, the fewest changes that must be compared, and why each other one is refused."""
OF_INPUTS = {
    "trends": (
        88,
        {
            "population 2016": _OUT_OF_REACH,
            "population 2020": _OUT_OF_REACH,
            "deaths 2016": _OUT_OF_REACH,
            "deaths 2020": _OUT_OF_REACH,
            "deaths_by_birth_year 1940": "of people born later",
            "deaths_by_birth_year 2060": "has only some cohorts",
            "life_expectancy": _OUT_OF_REACH,
            "mortality_rates 2020": _OUT_OF_REACH,
            "death_probabilities 2020": _OUT_OF_REACH,
        },
    ),
    "paths": (76, {"net_migration": _NET_OR_GROSS}),
    "finished": (47, {}),
    "estimates": (82, {"emigration_rates": "needs destinations too"}),
    "school age": (
        66,
        {
            "deaths_by_birth_year 1940": "of people born later",
            "deaths_by_birth_year 2060": "has only some cohorts",
            "school_age_population 1940": "of 1941-2007 cannot be computed",
            "death_omission": "its figures cannot be weighted",
        },
    ),
    "lost births": (70, {}),
    "calibrated": (24, {"births_by_month 2060": "leaves no uncertain year"}),
}
_OF_TRAJECTORIES = {"births_by_month", *(kind.name for kind in uncertainty.INPUTS)}


def run(settings, frames):
    """The result, and the names of the settings that were read for it."""
    # A warning of something implausible names its causes too, and must not pass for this one.
    with mock.patch("projections.plan.warn_of_implausible") as review:
        result = compute(Revision(read_settings(settings), frames))["main"]
    return result, {name for _, name in review.call_args.args[0].settings_read}


@cache
def unchanged(name):
    return run(*revisions()[name])


def is_same(one, other):
    def alike(a, b):
        return (
            a.attrs == b.attrs
            and all(a.indexes[dim].equals(b.indexes[dim]) for dim in a.dims)
            and np.allclose(a.values, b.values, rtol=1e-11, atol=1e-11, equal_nan=True)
        )

    return list(one.tables) == list(other.tables) and all(
        alike(table, other.tables[name]) for name, table in one.tables.items()
    )


def warnings_about(result, name):
    return [n.text.en for n in result.report.notes if n.level == "warning" and name in n.about]


@dataclass(eq=False)
class Change:
    name: str
    """A setting's path, or a kind of input."""
    value: object
    part: str = ""
    """The year or column that was changed, which a warning must mention."""
    is_input: bool = False

    def __str__(self):
        return f"{self.name} {self.part}".strip()

    def is_named_in(self, result):
        said = " ".join(warnings_about(result, self.name))
        return bool(said) and self.part in said


@dataclass
class Start:
    """A revision to be changed, and its result."""

    settings: dict
    frames: dict
    result: Result

    def changed(self, *changes):
        settings, frames = deepcopy(self.settings), dict(self.frames)
        for change in changes:
            section, _, key = change.name.rpartition(".")
            table = frames if change.is_input else settings
            (table.setdefault(section, {}) if section else table)[key] = change.value
        return Start(settings, frames, run(settings, frames)[0])


@dataclass
class Tally:
    compared: int = 0
    silent: list = field(default_factory=list)
    refused: dict = field(default_factory=dict)

    def alone(self, start, change, label=None):
        """The changed revision, if its result moved."""
        label = label or str(change)
        try:
            after = start.changed(change)
        except ProjectionError as error:
            self.refused[label] = error.text.en
            return None
        self.compared += 1
        if not is_same(after.result, start.result):
            return after
        if not change.is_named_in(after.result):
            self.silent.append(label)
        return None

    def together(self, start, changes):
        """One run serves for all, if none of them counts. Returns those to be tried alone."""
        if len(changes) < 2:
            return changes
        try:
            after = start.changed(*changes).result
        except ProjectionError:
            named = changes
        else:
            named = [change for change in changes if change.is_named_in(after)]
            if is_same(after, start.result):
                self.compared += len(changes)
                self.silent += [str(change) for change in changes if change not in named]
                return []
        batches = [named[::2], named[1::2]] if named == changes else [named]
        left = [change for change in changes if change not in named]
        return left + [change for batch in batches for change in self.together(start, batch)]

    def check(self, least, refusals):
        assert self.silent == []
        assert self.refused.keys() == refusals.keys(), self.refused
        for label, reason in refusals.items():
            assert reason in self.refused[label], label
        assert self.compared >= least


def start_of(name):
    return Start(*revisions()[name], unchanged(name)[0])


def other_value(path, info, current):
    for key in (path, path.rpartition(".")[2]):
        if key in CHANGES:
            return CHANGES[key]
    default = default_of(info)
    options = [
        choice
        for kind in (info.annotation, *get_args(info.annotation))
        if get_origin(kind) is Literal
        for choice in get_args(kind)
    ]
    if options:
        others = [each for each in options if each not in (current, default)]
        return others[-1] if others else default
    assert isinstance(default, bool | int | float), f"CHANGES needs another value for {path}"
    return not default if isinstance(default, bool) else default + 1


def sweep_settings(name):
    start, tally, read, unread = start_of(name), Tally(), [], []
    for path, info in declared():
        section, _, key = path.rpartition(".")
        if path.startswith(WORDS) or name not in TRIED_ON[section]:
            continue
        table = start.settings.get(section, {}) if section else start.settings
        value = other_value(path, info, table.get(key))
        written_out = default_of(info), default_in("0.1.0", path, info), starting_values().get(path)
        if value in (*written_out, "none", False):
            continue  # Cohorte writes the first out itself, and the others ask for nothing.
        (read if key in unchanged(name)[1] else unread).append(Change(path, value))
    for change in read + tally.together(start, unread):
        tally.alone(start, change)
    return tally


def nudged(frame, column, rows):
    """A few per cent less, and unevenly, since weights may be on any scale."""
    factors = 1 - 0.03 * np.random.default_rng(0).uniform(0.3, 1, len(frame))
    return frame.assign(**{column: frame[column].where(~rows, frame[column] * factors)})


def changes_of(kind, frame, *, far_years):
    """Each column, the first and last years, and years long before and after: with what a
    warning must mention."""
    columns = [c.name for c in INPUT_KINDS[kind].columns if not c.is_text and c.name in frame]
    everywhere = pd.Series(True, frame.index)
    for column in columns[1:]:
        yield column, nudged(frame, column, everywhere)
    if "year" not in frame:
        yield "", nudged(frame, columns[0], everywhere)
        return
    first, last = frame["year"].min(), frame["year"].max()
    # A panel's first years only lead up to the forecasts whose errors are measured.
    is_panel = "country_code" in frame
    for year in {last} if is_panel else {first, last}:
        yield str(year), nudged(frame, columns[0], frame["year"] == year)
    if far_years:
        for year, copied in ((1940, first), (2060, last))[is_panel:]:
            far = frame[frame["year"] == copied].assign(year=year)
            # A level that is held before its first year would not move for an equal copy.
            far = nudged(far, columns[0], far["year"] == year) if "omission" in kind else far
            yield str(year), pd.concat([frame, far])


def sweep_inputs(name):
    start, tally = start_of(name), Tally()
    listed = {kind for _, need in needs(read_settings(start.settings)) for kind in need.kinds}
    absent = [
        Change(kind, samples()[kind], is_input=True)
        for kind in INPUT_KINDS
        if kind not in (*start.frames, *NAMES)
    ]
    # What the checklist does not even offer is unlikely to count.
    doubtful = tally.together(start, [change for change in absent if change.name not in listed])
    additions = {c.name: c for c in absent if c.name in listed or c in doubtful}
    for kind in INPUT_KINDS:
        if kind in NAMES or (name == "calibrated" and kind in listed - _OF_TRAJECTORIES):
            continue
        given = start if kind in start.frames else None
        if kind in additions:
            given = tally.alone(start, additions[kind])
        if given:
            for part, frame in changes_of(kind, given.frames[kind], far_years=name != "paths"):
                label = f"{kind} {part or 'values'}"
                tally.alone(given, Change(kind, frame, part, is_input=True), label)
    return tally


def test_every_input_has_a_sample():
    assert set(INPUT_KINDS) - set(NAMES) <= set(samples())


@pytest.mark.parametrize("name", revisions())
def test_a_revision_that_uses_all_that_it_gives_is_told_of_nothing_unused(name):
    said = [note.text.en for note in unchanged(name)[0].report.notes if note.level == "warning"]
    assert [text for text in said if "not used" in text] == []


@pytest.mark.parametrize(
    "name", dict.fromkeys(name for names in TRIED_ON.values() for name in names)
)
def test_each_setting_moves_the_result_or_is_named(name):
    sweep_settings(name).check(*OF_SETTINGS[name])


@pytest.mark.parametrize("name", [name for name in revisions() if name != "uncertain"])
def test_each_input_year_and_column_moves_the_result_or_is_named(name):
    sweep_inputs(name).check(*OF_INPUTS[name])
