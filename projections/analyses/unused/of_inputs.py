"""Inputs, and years, columns and rows of them, that no analysis took."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from projections.ages import age_group
from projections.analyses.estimates.unused_years import told_until
from projections.analyses.uncertainty.parts import UNCERTAINTY
from projections.analyses.unused.finding import Unused
from projections.analysis import Context
from projections.catalogue.projection_inputs import INPUTS
from projections.catalogue.registry import INPUT_KINDS
from projections.inputs import block_keys
from projections.naming import input_name
from projections.settings import Settings
from projections.text import Text, spans
from projections.timeline import Timeline

_JOINED_BY_LINES = {
    *("birth_omission", "death_omission"),
    *("tfr", "fertility_rates", "life_expectancy", "mortality_rates", "death_probabilities"),
    *("international_emigration_rates", "net_internal_migration_rate", "population"),
}
_OF_THE_STEPS = {
    *("net_migration", "immigration", "emigration", "international_emigration_rates"),
    *("net_internal_migration_rate", "survival_ratios", "sex_ratio_at_birth"),
}
"""A projection takes these from its base year on, and publishes no past of them."""
_OF_COHORTS = {
    *("births", "department_births", "sex_ratio_at_birth", "birth_omission", "death_omission"),
    *("deaths", "department_deaths", "deaths_by_birth_year"),
    *("mortality_rates", "death_probabilities"),
}
_DATED_BY_CENSUS = {"migration_flows"}
_CHILDHOOD = 20
"""Years over which births and deaths are carried into a school age or a rebuilt census."""


def unused_inputs(context: Context) -> Iterator[Unused]:
    apart = set()
    if context.settings.uncertainty:  # Its inputs are read by parts of its own.
        apart = {kind for need in UNCERTAINTY.needs(context.settings) for kind in need.kinds}
        if "tfr_panel" not in context.inputs:
            apart.discard("tfr_panel_countries")
    for kind, frame in context.inputs.frames.items():
        if reason := context.report.passed_over.get(kind):
            text = Text("{name} was not used: {reason}.")
            yield Unused(kind, "", text.format(name=input_name(kind), reason=reason))
        elif kind in context.inputs.unread - apart:
            text = Text(
                "{name} was not used: nothing needs it, given the settings and the other inputs."
            )
            yield Unused(kind, "", text.format(name=input_name(kind)))
        elif kind not in apart:
            yield from _columns(context, kind, frame)
            yield from _years(context, kind, frame)
            yield from _places(context, kind, frame)


def _columns(context: Context, kind: str, frame: pd.DataFrame) -> Iterator[Unused]:
    read = context.inputs.columns_read.get(kind)
    for column in INPUT_KINDS[kind].columns if read else ():
        given = column.name in frame and frame[column.name].notna().any()
        if given and not column.is_text and column.name not in (read or ()):
            text = Text(
                "In {name}, the column “{label}” ({column}) was not used: the other columns and "
                "inputs say the same in more detail."
            )
            names = {"name": input_name(kind), "label": column.label, "column": column.name}
            yield Unused(kind, column.name, text.format(**names))


def _years(context: Context, kind: str, frame: pd.DataFrame) -> Iterator[Unused]:
    is_yearly = "year" in frame and kind not in _DATED_BY_CENSUS
    if not is_yearly or not (reach := years_in_reach(context, kind)):
        return
    given, (first, last) = np.unique(frame["year"]), reach
    if kind in _JOINED_BY_LINES:  # The nearest year outside sets the slope inside.
        first = given[given <= first].max(initial=given[0])
        last = given[given >= last].min(initial=given[-1])
    given = given[given >= told_until(context.settings, kind)]
    if len(years := given[(given < first) | (given > last)]):
        text = Text(
            "In {name}, the figures of {years} were not used: only those from {first} to {last} "
            "bear on what is computed."
        )
        said = {"years": spans(years.tolist()), "first": reach[0], "last": reach[1]}
        yield Unused(kind, "years", text.format(name=input_name(kind), **said))


def years_in_reach(context: Context, kind: str) -> tuple[int, int] | None:
    """The first and last year of an input that the published tables can depend on."""
    years = [table.indexes["year"] for table in context.tables.values() if "year" in table.dims]
    if not (years := [each for each in years if len(each)]):
        return None
    first, last = int(min(each[0] for each in years)), int(max(each[-1] for each in years))
    settings = context.settings
    reads_the_past = settings.estimates or settings.lost_births
    if kind in _OF_THE_STEPS and settings.base_date and not reads_the_past:
        return _years_of_the_steps(settings, kind) or (settings.base_date.year, last)
    is_exposure = kind == "population" and "deaths" in context.inputs
    if settings.lost_births and (kind in _OF_COHORTS or is_exposure):
        first -= settings.lost_births.ages[1] + 1
        alone = "population" not in context.tables and "fertility_rates" in context.inputs
        if kind == "birth_omission" and alone and not settings.school_age:
            last -= settings.lost_births.ages[0]  # Only the women's own births are corrected.
    elif settings.school_age or settings.estimates:
        first -= _CHILDHOOD
    return first, last


def _years_of_the_steps(settings: Settings, kind: str) -> tuple[int, int] | None:
    if settings.imported or kind == "sex_ratio_at_birth":  # The calendar years' births take it too.
        return None
    timeline = Timeline.of(settings)
    years = timeline.starts if kind == "survival_ratios" else timeline.years[timeline.used]
    return int(years[0]), int(years[-1])


def _places(context: Context, kind: str, frame: pd.DataFrame) -> Iterator[Unused]:
    spec = INPUT_KINDS[kind]
    places = [d.name for d in spec.dimensions if d.scale == "territory" and d.name in frame]
    if spec not in INPUTS or not places or kind == "territory_groups":
        return
    named = {code for place in places for code in frame[place].unique()}
    if named & {group.code for group in context.territory.groups}:
        text = Text(
            "The rows of {name} for groups of territories were not used. A group's "
            "figures come from its departments'."
        )
        yield Unused(kind, "groups", text.format(name=input_name(kind)))
    population, codes = context.tables.get("population"), set(context.territory.codes)
    # Counts go into the country's, unless that is given beside them.
    whole = {"department_births": "births", "department_deaths": "deaths"}.get(kind, "")
    repeats = whole in context.inputs and {*frame["year"]} <= {
        *context.inputs.frames[whole]["year"]
    }
    repeats |= kind == "department_deaths" and population is None  # Only deaths by age count.
    if not has_departments(context) and named & codes and (repeats or not spec.additive):
        text = Text(
            "The rows of {name} for departments were not used: the population is only the "
            "country's."
        )
        yield Unused(kind, "departments", text.format(name=input_name(kind)))


def has_departments(context: Context) -> bool:
    people, codes = context.tables.get("population"), set(context.territory.codes)
    return people is not None and not codes.isdisjoint(people["department"].values)


def dropped_ages(kind: str, frame: pd.DataFrame, scenario: str) -> bool:
    """Whether shared figures lie wholly outside the ages of the scenario's that replace them."""
    if not {"scenario", "age", "value"} <= set(frame):
        return False
    groups = {label: age_group(label) for label in frame["age"].unique()}
    rows = frame.assign(
        first=frame["age"].map({label: group.first for label, group in groups.items()}),
        stop=frame["age"].map({label: group.stop or np.inf for label, group in groups.items()}),
        block=0,
    )
    keys, owner = ["block", *block_keys(kind, frame)], frame["scenario"].fillna("")
    own = rows[owner == scenario].groupby(keys).agg(start=("first", "min"), end=("stop", "max"))
    shared = rows[(owner == "") & (rows["value"] != 0)].merge(own.reset_index(), on=keys)
    return bool(((shared["stop"] <= shared["start"]) | (shared["first"] >= shared["end"])).any())
