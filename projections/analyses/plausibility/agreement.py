"""Inputs that disagree with each other."""

import numpy as np
import pandas as pd

from projections.ages import age_group
from projections.analyses.plausibility.evidence import CHANCE, Evidence, apart, by_level, worst
from projections.arrays import total_over, with_country
from projections.catalogue.dimensions import SEX, SEXES
from projections.naming import input_name
from projections.observed.registers.counts import occurred
from projections.text import Text, listed

CRUDE_RATES = {"births": (3, 60), "deaths": (0.6, 45)}
"""Per 1,000 people, from the Gulf's deaths and Korea's births to the Sahel's."""
_FERTILITY = ("tfr", "fertility_rates", "department_fertility", "fertility.tfr_path")
_MORTALITY = (
    "mortality_rates",
    "death_probabilities",
    "survival_ratios",
    "life_expectancy",
    "department_life_expectancy",
)


def events_against_people(evidence: Evidence) -> None:
    for kind, counts in evidence.registered.items():
        people = evidence.people_in(counts.index)
        low, high = CRUDE_RATES[kind]
        nearest_likely = counts.clip(people * low / 1000, people * high / 1000).where(people > 0)
        if found := worst(apart(counts, nearest_likely, 1.001)):
            year, place = found
            evidence.warn(
                Text(
                    "{name} has {count:,.0f} in {place} in {year}, for {people:,.0f} people: "
                    "{rate:,.1f} per 1,000, where countries have from {low:g} to {high:g}. Check "
                    "the unit and the territory of both."
                ),
                about=evidence.given(kind, "population", "censuses"),
                name=input_name(kind),
                count=counts.at[year, place],
                place=evidence.name(place),
                year=year,
                people=people.at[year, place],
                rate=1000 * counts.at[year, place] / people.at[year, place],
                low=float(low),
                high=float(high),
            )


def births_against_children(evidence: Evidence) -> None:
    """The children under five were born in the last five years, give or take migrants."""
    children, base = evidence.aged(0, 5), evidence.base_year
    if base is None or base not in children.index:
        return
    births = evidence.registered.get("births", pd.DataFrame()).loc[base - 4 : base]
    causes: tuple[str, ...] = ("births",)
    if births.empty:
        births, causes = evidence.projected("births").iloc[:1], _FERTILITY
    if births.empty:
        return
    yearly, cohort = births.mean().to_frame(base).T, children.loc[[base]] / 5
    yearly = yearly.reindex(columns=cohort.columns)
    # With fewer years of births, their own rise or fall is in the gap too.
    limits = (1.25, 1.6) if len(births) > 3 else (1.45, 1.8)
    if found := worst(apart(yearly, cohort, by_level(cohort, evidence.country, *limits))):
        place = found[1]
        evidence.warn(
            Text(
                "{place} has {births:,.0f} births a year around {year}, but {cohort:,.0f} children "
                "for each year of age under five. One of the two is likely wrong, or is another "
                "territory's."
            ),
            about=evidence.given(*causes, "population"),
            place=evidence.name(place),
            births=yearly.at[base, place],
            year=base,
            cohort=cohort.at[base, place],
        )


def levels_against_events(evidence: Evidence) -> None:
    """The first projected year should be much like the last registered ones."""
    for kind, causes, section in (
        ("births", _FERTILITY, "fertility"),
        ("deaths", _MORTALITY, "mortality"),
    ):
        counts, ahead = evidence.registered.get(kind), evidence.projected(kind)
        if counts is None or ahead.empty:
            continue
        usual = counts.drop(index=list(evidence.left_out(section)), errors="ignore")
        if usual.empty:
            continue
        last = int(usual.index[-1])
        ahead = ahead.loc[counts.index[-1] + 1 : last + 5].iloc[:1]
        if ahead.empty:
            continue
        recent = usual.loc[last - 2 :].reindex(columns=ahead.columns)
        # Whichever of the last three years is nearest: an unusual one has its own warning.
        nearest = ahead.clip(recent.min(), recent.max(), axis=1).where(recent.notna().any(), axis=1)
        slack = 1.02 ** (ahead.index[0] - last + evidence.settings.step - 2)
        limits = by_level(ahead, evidence.country, 1.12, 1.35) * slack
        if found := worst(apart(ahead, nearest, limits)):
            year, place = found
            evidence.warn(
                Text(
                    "{name} has {registered:,.0f} in {place} in {last}, but the rates used give "
                    "{projected:,.0f} a year from {year}. The level that was given and the "
                    "registers disagree."
                ),
                about=evidence.given(kind, *causes),
                name=input_name(kind),
                registered=recent[place].dropna().iloc[-1],
                place=evidence.name(place),
                last=recent[place].dropna().index[-1],
                projected=ahead.at[year, place],
                year=year,
            )


def migrants_against_people(evidence: Evidence) -> None:
    """The limits are yearly, per 1,000: 99 countries' years in 100 lie within the first."""
    for kind, whole, part in (
        ("net_migration", 50, 100),
        ("immigration", 100, 200),
        ("emigration", 100, 200),
    ):
        if kind not in evidence.inputs:
            continue
        counts = total_over(evidence.inputs.array(kind), "sex", "age")
        counts = with_country(counts, evidence.territory).T.to_pandas()
        _warn_of_migrants(evidence, counts, (whole, part), (kind,))
    typed = evidence.given("migration.net_total", "migration.net_path")
    if typed and not (totals := evidence.projected("net-migration")).empty:
        _warn_of_migrants(evidence, totals[[evidence.country]], (30, 30), typed)


def _warn_of_migrants(
    evidence: Evidence, counts: pd.DataFrame, limits: tuple[int, int], causes: tuple[str, ...]
) -> None:
    people = evidence.people_in(counts.index)[counts.columns]
    rates = 1000 * counts / people.where(people > 0)
    excess = rates.abs() / by_level(counts, evidence.country, *limits)
    if found := worst(excess.where(counts.abs() > 50)):
        year, place = found
        evidence.warn(
            Text(
                "International migration in {place} in {year} is {count:+,.0f}, among "
                "{people:,.0f} people: {rate:+,.0f} per 1,000 in one year. Check that it is for "
                "one year, and in persons."
            ),
            about=causes,
            place=evidence.name(place),
            year=year,
            count=counts.at[year, place],
            people=people.at[year, place],
            rate=rates.at[year, place],
        )


def movers_against_people(evidence: Evidence) -> None:
    """Censuses find from about 1 in 100 to 1 in 4 living elsewhere five years earlier."""
    if "migration_flows" not in evidence.inputs or evidence.base_year not in evidence.people.index:
        return
    flows = evidence.inputs.frame("migration_flows")
    flows = flows[flows["origin"] != flows["destination"]]
    censuses = flows["year"].nunique() if "year" in flows else 1
    movers, people = (
        flows["value"].sum() / censuses,
        evidence.people.loc[evidence.base_year].iloc[0],
    )
    yearly = movers / people / evidence.settings.migration.flow_years
    if movers and not 0.0003 < yearly < 0.1:
        evidence.warn(
            Text(
                "{name} has {movers:,.0f} people who moved in {years:g} years, in a population of "
                "{people:,.0f}. Check its unit, its years, and that a sample was weighted."
            ),
            about=evidence.given("migration_flows", "migration.flow_years"),
            name=input_name("migration_flows"),
            movers=float(movers),
            years=evidence.settings.migration.flow_years,
            people=people,
        )


def sexes_of_newborns(evidence: Evidence) -> None:
    births = occurred(evidence.quiet, "births")
    if births is None or "sex" not in births.dims:
        return
    boys, girls = (float(births.sel(sex=sex).sum()) for sex in SEXES)
    chance = CHANCE * np.sqrt(4 / max(boys + girls, 1))
    if girls and not 1.0 - chance < boys / girls < 1.2 + chance:
        evidence.warn(
            Text(
                "{name} has {boys:,.0f} boys and {girls:,.0f} girls, where about 105 boys are born "
                "for each 100 girls. Check that the sexes are not swapped."
            ),
            about=["births"],
            name=input_name("births"),
            boys=boys,
            girls=girls,
        )


def cells_against_neighbours(evidence: Evidence) -> None:
    """A digit too many or too few makes one age stand out from those on both sides of it."""
    for kind in ("population", "censuses", "deaths"):
        if kind not in evidence.inputs or "age" not in evidence.inputs.frames[kind]:
            continue
        counts = evidence.inputs.by_detail(kind)[0].transpose(..., "age")
        groups = [age_group(str(label)) for label in counts["age"].values]
        # Deaths of the young change by more than that from one age to the next.
        ages = range(30 if kind == "deaths" else 0, 85)
        chosen = [g.first in ages and g.last is not None for g in groups]
        if sum(chosen) < 3:
            continue
        kept = [g for g, is_chosen in zip(groups, chosen, strict=True) if is_chosen]
        widths = np.array([(g.stop or 0) - g.first for g in kept])
        counts = counts.isel(age=chosen)
        each = counts.values / widths
        sides = np.stack([each[..., :-2], each[..., 2:]]) * widths[1:-1]
        cell = counts.values[..., 1:-1]
        nearest = np.clip(cell, sides.min(axis=0), sides.max(axis=0))
        factor = np.abs(np.log((cell + 1) / (nearest + 1)))
        far = np.abs(cell - nearest) > 2 * CHANCE * np.sqrt(nearest + 1) + 50
        factor = np.where(far, factor, 0)
        if factor.size and factor.max() > np.log(3.5):
            at = np.unravel_index(factor.argmax(), factor.shape)
            where = {d: counts[d].values[i] for d, i in zip(counts.dims, at, strict=True)}
            evidence.warn(
                Text(
                    "{name} has {count:,.0f} at age {age} ({where}), where the ages beside it "
                    "suggest about {expected:,.0f}. Look for a mistyped figure."
                ),
                about=[kind],
                name=input_name(kind),
                count=float(cell[at]),
                age=kept[at[-1] + 1],
                where=listed(
                    {"department": evidence.territory.names, "sex": SEX.members}.get(
                        str(dim), {}
                    ).get(member, member)
                    for dim, member in where.items()
                    if dim != "age"
                ),
                expected=float(sides[(slice(None), *at)].mean()),
            )


CHECKS = (
    events_against_people,
    births_against_children,
    levels_against_events,
    migrants_against_people,
    movers_against_people,
    sexes_of_newborns,
    cells_against_neighbours,
)
