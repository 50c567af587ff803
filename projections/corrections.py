"""Wrong results that a release corrected. `verify` names the one that explains a difference."""

from collections import Counter
from collections.abc import Callable, Collection
from dataclasses import dataclass
from itertools import chain, pairwise, product

from projections.ages import age_group
from projections.analyses.annual.analysis import ANNUAL
from projections.analyses.projection.assembly import assemble
from projections.analyses.uncertainty.tfr_simulation import given_tfr, projected_tfr
from projections.analyses.uncertainty.tfr_trajectories import projects_population
from projections.analyses.uncertainty.un_model import is_in_phase2
from projections.analysis import Context
from projections.catalogue import lost_births, school_age, uncertainty_tables
from projections.catalogue.registry import INPUT_KINDS
from projections.defaults import is_earlier
from projections.methods import birth_cohorts
from projections.methods.fertility import MAIN_AGES
from projections.methods.open_group import WIDE_BELOW
from projections.methods.summary_measures import WIDEST_GROUP
from projections.observed.migration.international import NET, SIDES, years_between
from projections.plan import before_projection
from projections.revision import Revision
from projections.scenario_inputs import takeovers
from projections.territory_changes import KIND as CHANGES
from projections.territory_changes import STOCKS, times_of
from projections.text import ProjectionError
from projections.timeline import year_fraction

EVERY_TABLE = ("*",)
"""For a correction that moves the population, from which every other table follows."""


@dataclass(frozen=True, kw_only=True)
class Correction:
    name: str
    """A few words with hyphens."""
    release: str
    """The first that gives the right result."""
    wrong: str
    """What earlier releases got wrong, in a sentence."""
    tables: Collection[str]
    """Those that it can change."""
    applies: Callable[[Revision], bool]
    """Whether a revision met the fault. Keep it narrow: it excuses any difference in `tables`.

    It is asked of one scenario at a time, with that scenario's settings and rows.
    """
    in_scenario: Callable[[Revision, str], bool] | None = None
    """A further condition, asked of the revision as it was given, and of the scenario's name."""


def _has_tables_ahead(revision: Revision) -> bool:
    """A life table after the base year, and more about the years before it."""
    frames, base = revision.frames, revision.settings.base_date
    kinds = [kind for kind in ("mortality_rates", "death_probabilities") if kind in frames]
    years = {year for kind in kinds for year in frames[kind]["year"].unique()}
    if base is None or max(years, default=0) <= base.year:
        return False
    if len(years) == 1:
        return "age" in frames.get("deaths", ())
    levels = set(frames["life_expectancy"]["year"]) if "life_expectancy" in frames else set()
    levels |= set(frames["deaths"]["year"]) if "deaths" in frames else set()
    return min(years) > base.year or any(min(years) < y < max(years) for y in levels - years)


def _has_older_deaths(revision: Revision) -> bool:
    """Deaths by age go on past the population's open group, or either ends young."""
    frames, settings = revision.frames, revision.settings
    if "age" not in frames.get("deaths", ()):
        return False
    people = [frames[kind] for kind in ("population", "censuses") if "age" in frames.get(kind, ())]
    groups = [age_group(label) for frame in people for label in frame["age"].unique()]
    open_age = min((group.first for group in groups if group.last is None), default=100)
    ages = [age_group(label) for label in frames["deaths"]["age"].unique()]
    oldest = max(group.first for group in ages)
    ends = [group.first for group in ages if group.last is None]
    if min(open_age, *ends, settings.open_age if settings.estimates else 100) < WIDE_BELOW:
        return True
    if settings.estimates:
        return False
    limit = 90 if settings.mortality.smoothing == "heligman_pollard" else 100
    return open_age < min(oldest, limit)


def _is_in_phase_two(revision: Revision) -> bool:
    """The TFR that trajectories start from may be derived, so it is found as a run finds it."""
    settings, own = revision.settings, revision.settings.uncertainty
    if own is None or own.model != "un" or "fertility" not in own.components or own.phase3_start:
        return False
    try:
        context = before_projection(revision, settings.scenario_names[0])
        if projects_population(settings):
            return is_in_phase2(projected_tfr(assemble(context), own), own)
        return is_in_phase2(given_tfr(context, own), own)
    except ProjectionError:
        return False


def _has_pupils_of_phase_two(revision: Revision) -> bool:
    school = revision.settings.school_age
    return bool(school and school.tfr_percentile) and _is_in_phase_two(revision)


def _registers_since_base(revision: Revision) -> dict[str, int]:
    """The last year of births and of deaths, for those that reach the base year."""
    base, frames = revision.settings.base_date, revision.frames
    if base is None or revision.settings.imported:
        return {}
    last = {
        kind: int(frames[kind]["year"].max()) for kind in ("births", "deaths") if kind in frames
    }
    return {kind: year for kind, year in last.items() if year >= base.year}


def _has_registered_ages(revision: Revision) -> bool:
    """Registers cover part of the projection, and have ages."""
    base, last = revision.settings.base_date, _registers_since_base(revision)
    if base is None or not any("age" in revision.frames[kind] for kind in last):
        return False
    return max(last.values()) > base.year or year_fraction(base) == 0


def _has_broad_groups(revision: Revision) -> bool:
    if "population" not in revision.frames:
        return False
    groups = [age_group(label) for label in revision.frames["population"]["age"].unique()]
    return any(g.first < 65 if g.stop is None else g.stop - g.first > WIDEST_GROUP for g in groups)


def _has_totals_alone(revision: Revision) -> bool:
    """Department totals of a year that has no census by age."""
    frames = revision.frames
    if revision.settings.estimates is None or not {"censuses", "department_totals"} <= set(frames):
        return False
    by_age = {int(date[:4]) for date in frames["censuses"]["date"].unique()}
    return bool(set(frames["department_totals"]["year"]) - by_age)


def _has_a_timed_splice(revision: Revision) -> bool:
    own = revision.settings.estimates
    return own is not None and own.method == "splice" and "migration_timing" in revision.frames


def _has_births_only_by_month(revision: Revision) -> bool:
    """Beside an analysis that did not read them, or that did not complete them."""
    settings, frames = revision.settings, revision.frames
    if not (ANNUAL.wanted(settings) or settings.lost_births):
        return False
    if settings.school_age and settings.school_age.complete_last_year:
        return True
    if "births_by_month" not in frames:
        return False
    months = frames["births_by_month"].groupby("year")["month"].nunique()
    return bool(set(months.index[months == 12]) - revision.inputs.members("births", "year"))


def _has_other_registers_for_schools(revision: Revision) -> bool:
    settings, frames = revision.settings, revision.frames
    if (school := settings.school_age) is None:
        return False
    mothers = [age_group(label) for label in revision.inputs.members("births", "age")]
    return any(
        (
            settings.fertility.complete_last_year or settings.fertility.last_year_months,
            school.complete_last_year and {"births", "births_by_month"} <= set(frames),
            settings.estimates and settings.estimates.death_omission,
            settings.estimates and settings.estimates.birth_omission and not school.birth_omission,
            {"department_births", "deaths_by_birth_year"} & set(frames),
            mothers and max(group.stop or MAIN_AGES[1] + 1 for group in mothers) <= MAIN_AGES[1],
        )
    )


def _has_uncorrected_cohorts(revision: Revision) -> bool:
    own, estimates = revision.settings.lost_births, revision.settings.estimates
    return bool(own and estimates and estimates.birth_omission and not own.birth_omission)


def _has_grouped_children(revision: Revision) -> bool:
    """And something that says how many were born each year."""
    groups = map(age_group, revision.inputs.members("population", "age"))
    if not any(g.stop and 1 < g.stop - g.first <= g.stop <= birth_cohorts.AGES for g in groups):
        return False
    kinds = ("births", "department_births", "births_by_month", "tfr")
    years = set().union(*(revision.inputs.members(kind, "year") for kind in kinds))
    counted = revision.inputs.members("population", "year")
    return ANNUAL.wanted(revision.settings) and any({y - 1, y - 2} <= years for y in counted)


def _has_months_across_steps(revision: Revision) -> bool:
    settings, inputs = revision.settings, revision.inputs
    by_month = {k for k in ("births", "deaths", "births_by_month") if inputs.members(k, "month")}
    if settings.imported or not by_month:
        return False
    if settings.estimates and (
        "births_by_month" in by_month or settings.fertility.complete_last_year
    ):
        return True
    base = settings.base_date
    last = max(year for kind in by_month for year in inputs.members(kind, "year"))
    return base is not None and year_fraction(base) > 0 and last > base.year


def _has_births_by_sex(revision: Revision) -> bool:
    settings, inputs = revision.settings, revision.inputs
    is_given = "sex_ratio_at_birth" in (*settings.fertility.model_fields_set, *inputs)
    by_sex = inputs.members("births", "sex") | inputs.members("department_births", "sex")
    return projects_population(settings) and bool(by_sex) and not is_given


def _has_later_births_by_department(revision: Revision) -> bool:
    base = revision.settings.base_date
    if base is None or revision.settings.imported:
        return False
    people = revision.inputs.members("population", "department")
    return (len(people) > 1 or revision.settings.estimates is not None) and any(
        len(revision.inputs.members(kind, "department")) > 1
        and max(revision.inputs.members(kind, "year")) > base.year
        for kind in ("births", "department_births")
    )


def _has_sampled_migration(revision: Revision) -> bool:
    context = Context(revision.settings, revision.inputs)
    return projects_population(revision.settings) and any(
        years_between(context, kind) for kind in (NET, *SIDES)
    )


def _has_closed_trajectories(revision: Revision) -> bool:
    settings = revision.settings
    is_drawn = settings.uncertainty is not None and "migration" in settings.uncertainty.components
    return is_drawn and not settings.migration.international


def _has_heirs_that_existed(revision: Revision, _scenario: str) -> bool:
    """A territory has parts of several, or a count has it beside its predecessor and then not."""
    territory = revision.inputs.territory
    predecessors = territory.predecessors
    heirs = Counter(chain(territory.codes, *({*own} - {k} for k, own in predecessors.items())))
    if any(len(own) > 1 and max(map(heirs.__getitem__, own)) > 1 for own in predecessors.values()):
        return True
    pairs = [{heir, one} for heir, own in predecessors.items() for one in own if one != heir]
    for kind, frame in revision.frames.items():
        if "department" in frame and (INPUT_KINDS[kind].additive or kind in STOCKS):
            rows = frame[frame["value"] != 0]
            times = [set(codes) for _, codes in rows["department"].groupby(times_of(rows))]
            for (then, later), pair in product(pairwise(times), pairs):
                if pair <= then and len(pair & later) == 1:
                    return True
    return False


CORRECTIONS: tuple[Correction, ...] = (
    Correction(
        name="census-with-only-totals",
        release="0.2.0",
        wrong="A census that had only totals was accepted and left out of the estimates.",
        tables=EVERY_TABLE,
        applies=_has_totals_alone,
    ),
    Correction(
        name="timing-of-a-splice",
        release="0.2.0",
        wrong="A splice was spread evenly over the years, whatever timing of migration was given.",
        tables=EVERY_TABLE,
        applies=_has_a_timed_splice,
    ),
    Correction(
        name="registered-ages",
        release="0.2.0",
        wrong="The rates of registered years had the hypotheses' age pattern instead of the "
        "registers', and later years did not go on from it.",
        tables=EVERY_TABLE,
        applies=_has_registered_ages,
    ),
    Correction(
        name="registered-years-as-projections",
        release="0.2.0",
        wrong="Years that the registers cover were marked as projections.",
        tables=(
            "births",
            "deaths",
            "fertility-rates",
            "life-expectancy",
            "life-table",
            "births-quantiles",
        ),
        applies=lambda revision: bool(_registers_since_base(revision)),
    ),
    Correction(
        name="indicators-of-broad-groups",
        release="0.2.0",
        wrong="Indicators such as the median age were taken from age groups too broad for them.",
        tables=("indicators", "indicators-quantiles"),
        applies=_has_broad_groups,
    ),
    Correction(
        name="phase-two",
        release="0.2.0",
        wrong="Trajectories that started above replacement followed the model for countries that "
        "have ended their transition.",
        tables=("population-quantiles", "births-quantiles", "indicators-quantiles"),
        applies=_is_in_phase_two,
    ),
    Correction(
        name="school-age-in-phase-two",
        release="0.2.0",
        wrong="The school-age population followed a percentile of trajectories that started above "
        "replacement, under the model for countries that have ended their transition.",
        tables=("school-age", "school-age-levels"),
        applies=_has_pupils_of_phase_two,
    ),
    Correction(
        name="deaths-above-the-open-group",
        release="0.2.0",
        wrong="The open age group was taken for a stationary population and its deaths by age "
        "were pooled, which overstated life expectancy and gave too few deaths.",
        tables=EVERY_TABLE,
        applies=_has_older_deaths,
    ),
    Correction(
        name="between-life-tables",
        release="0.2.0",
        wrong="Life expectancy given between two life tables was ignored, and the years before "
        "the first table took the last one's age pattern.",
        tables=EVERY_TABLE,
        applies=_has_tables_ahead,
    ),
    Correction(
        name="births-known-to-schools-alone",
        release="0.3.0",
        wrong="Births that were given only by month, or completed for the school-age population, "
        "were left out of every other table.",
        tables=EVERY_TABLE,
        applies=_has_births_only_by_month,
    ),
    Correction(
        name="school-age-from-other-registers",
        release="0.3.0",
        wrong="The school-age population took births and deaths as their files had them, where "
        "the other tables had them joined, completed or corrected for omission.",
        tables=[table.name for table in school_age.TABLES],
        applies=_has_other_registers_for_schools,
    ),
    Correction(
        name="lost-births-without-omission",
        release="0.3.0",
        wrong="The expected women came from uncorrected births, where the estimates corrected "
        "the same births for omission.",
        tables=[table.name for table in lost_births.TABLES],
        applies=_has_uncorrected_cohorts,
    ),
    Correction(
        name="young-ages-by-births",
        release="0.3.0",
        wrong="A population's young age groups were split along a smooth curve, though the births "
        "that made them were known.",
        tables=EVERY_TABLE,
        applies=_has_grouped_children,
    ),
    Correction(
        name="months-of-the-steps",
        release="0.3.0",
        wrong="A year's events were shared evenly between two steps, though they were registered "
        "by month.",
        tables=EVERY_TABLE,
        applies=_has_months_across_steps,
    ),
    Correction(
        name="registered-sex-ratio",
        release="0.3.0",
        wrong="Future births had 1.05 boys for each girl, whatever ratio was registered.",
        tables=EVERY_TABLE,
        applies=_has_births_by_sex,
    ),
    Correction(
        name="latest-year-of-a-department",
        release="0.3.0",
        wrong="A department's last year of births alone set its fertility for the years ahead.",
        tables=EVERY_TABLE,
        applies=_has_later_births_by_department,
    ),
    Correction(
        name="scenario-beside-a-shared-input",
        release="0.3.0",
        wrong="A scenario's own setting was ignored in the years of an input that all shared.",
        tables=EVERY_TABLE,
        applies=lambda revision: projects_population(revision.settings),
        in_scenario=lambda revision, scenario: any(takeovers(revision, scenario)),
    ),
    Correction(
        name="migration-between-its-years",
        release="0.3.0",
        wrong="Migration that was given at intervals, such as every fifth year, was zero between.",
        tables=EVERY_TABLE,
        applies=_has_sampled_migration,
    ),
    Correction(
        name="closed-trajectories",
        release="0.3.0",
        wrong="Trajectories had international migration, though the country was closed to it.",
        tables=[table.name for table in uncertainty_tables.TABLES],
        applies=_has_closed_trajectories,
    ),
    Correction(
        name="dissolved-and-restored-territories",
        release="0.3.0",
        wrong="A dissolved territory was shared by its heirs' sizes before the change, one "
        "that was merged for some years had no figures in them, and the shares of several "
        "predecessors stopped short of the later proportions.",
        tables=EVERY_TABLE,
        applies=lambda revision: CHANGES in revision.frames,
        in_scenario=_has_heirs_that_existed,
    ),
)


def explaining(revision: Revision, *, made_by: str, scenario: str, table: str) -> list[Correction]:
    """The corrections that can have changed a table since the release that made it."""
    own = Revision(
        revision.settings.for_scenario(scenario), revision.inputs.for_scenario(scenario).frames
    )
    return [
        correction
        for correction in CORRECTIONS
        if is_earlier(made_by, correction.release)
        and (table in correction.tables or correction.tables == EVERY_TABLE)
        and correction.applies(own)
        and (correction.in_scenario is None or correction.in_scenario(revision, scenario))
    ]
