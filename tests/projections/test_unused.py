"""Nothing given goes unused in silence: each change moves the result, or a warning names it."""

from copy import deepcopy
from functools import cache
from typing import Literal, get_args, get_origin
from unittest import mock

import numpy as np
import pandas as pd
import pytest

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
_OF_TRAJECTORIES = {kind.name for kind in uncertainty.INPUTS}


def run(settings, frames):
    try:
        # A warning of something implausible names its causes too, and must not pass for this one.
        with mock.patch("projections.plan.warn_of_implausible"):
            return compute(Revision(read_settings(settings), frames))["main"]
    except ProjectionError:
        return None  # A refusal is not silence.


@cache
def unchanged(name):
    result = run(*revisions()[name])
    assert result is not None
    return result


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


def silent_settings(name):
    settings, frames = revisions()[name]
    for path, info in declared():
        section, _, key = path.rpartition(".")
        if path.startswith(WORDS) or name not in TRIED_ON[section]:
            continue
        changed = deepcopy(settings)
        table = changed.setdefault(section, {}) if section else changed
        table[key] = other_value(path, info, table.get(key))
        written_out = default_of(info), default_in("0.1.0", path, info), starting_values().get(path)
        if table[key] in (*written_out, "none", False):
            continue  # Cohorte writes the first out itself, and the others ask for nothing.
        result = run(changed, frames)
        if result and is_same(result, unchanged(name)) and not warnings_about(result, path):
            yield path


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
            yield str(year), pd.concat([frame, frame[frame["year"] == copied].assign(year=year)])


def silent_inputs(name):
    settings, frames = revisions()[name]
    listed = {kind for _, need in needs(read_settings(settings)) for kind in need.kinds}
    # One run serves for all that the checklist does not even offer, if none of them counts.
    strangers = {k: samples()[k] for k in INPUT_KINDS if k not in (*listed, *frames, *NAMES)}
    crowded = run(settings, frames | strangers)
    if crowded and is_same(crowded, unchanged(name)):
        yield from (kind for kind in strangers if not warnings_about(crowded, kind))
    else:
        strangers = {}
    for kind in INPUT_KINDS:
        if kind in (*NAMES, *strangers) or (name == "calibrated" and kind not in _OF_TRAJECTORIES):
            continue
        given = frames if kind in frames else frames | {kind: samples()[kind]}
        before = unchanged(name) if kind in frames else run(settings, given)
        if before is None:
            continue
        if kind not in frames and is_same(before, unchanged(name)):
            if not warnings_about(before, kind):
                yield kind
            continue
        for part, changed in changes_of(kind, given[kind], far_years=name != "paths"):
            after = run(settings, given | {kind: changed})
            if after and is_same(after, before):
                said = " ".join(warnings_about(after, kind))
                if not said or part not in said:
                    yield f"{kind} {part}"


def test_every_input_has_a_sample():
    assert set(INPUT_KINDS) - set(NAMES) <= set(samples())


@pytest.mark.parametrize("name", revisions())
def test_a_revision_that_uses_all_that_it_gives_is_told_of_nothing_unused(name):
    said = [note.text.en for note in unchanged(name).report.notes if note.level == "warning"]
    assert [text for text in said if "not used" in text] == []


@pytest.mark.parametrize(
    "name", dict.fromkeys(name for names in TRIED_ON.values() for name in names)
)
def test_each_setting_moves_the_result_or_is_named(name):
    assert list(silent_settings(name)) == []


@pytest.mark.parametrize("name", [name for name in revisions() if name != "uncertain"])
def test_each_input_year_and_column_moves_the_result_or_is_named(name):
    assert list(silent_inputs(name)) == []
