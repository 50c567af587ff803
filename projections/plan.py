"""Compute a revision: whole, or as parts that workers can share."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial

from projections.analyses.annual.analysis import ANNUAL
from projections.analyses.areas import AREAS
from projections.analyses.basis import with_basis
from projections.analyses.estimates.analysis import ESTIMATES
from projections.analyses.imported import IMPORTED
from projections.analyses.indicator_table import INDICATORS
from projections.analyses.lost_births.analysis import LOST_BIRTHS
from projections.analyses.plausibility.review import warn_of_implausible
from projections.analyses.projection.analysis import PROJECTION
from projections.analyses.projection.hypotheses.proposals import PROPOSALS
from projections.analyses.school_age.analysis import SCHOOL_AGE
from projections.analyses.uncertainty.parts import PATHS, UNCERTAINTY, UncertaintyParts
from projections.analyses.unused.of_scenarios import warn_if_alike
from projections.analysis import Analysis, Context, Need, Part, Progress, Result
from projections.catalogue.specs import recording
from projections.finishing import finish
from projections.naming import input_name, setting_name
from projections.observed.record import scenario_inputs, sharing
from projections.obstacles import Obstacles, met_in, obstacle
from projections.report import Note, Report
from projections.revision import Revision
from projections.settings import Settings
from projections.text import ProjectionError, Text, either, listed
from projections.timeline import Timeline
from projections.unused import warn_of_unused

ANALYSES: tuple[Analysis, ...] = (
    IMPORTED,
    ESTIMATES,
    PROPOSALS,
    PROJECTION,
    ANNUAL,
    AREAS,
    LOST_BIRTHS,
    INDICATORS,
    UNCERTAINTY,
    SCHOOL_AGE,
)
"""In the order in which they run: each sees the tables of those before it."""


def wanted(settings: Settings) -> list[Analysis]:
    return [analysis for analysis in ANALYSES if analysis.wanted(settings)]


def needs(settings: Settings) -> list[tuple[Analysis, Need]]:
    """The inputs that these settings call for or can use, for a checklist."""
    return [(analysis, need) for analysis in wanted(settings) for need in analysis.needs(settings)]


def plan(revision: Revision) -> list[Part]:
    """The parts of a run, each after those that it needs. The same revision gives the same plan."""
    if found := obstacles(revision):
        raise Obstacles(found)
    settings = revision.settings
    scenarios = [
        Part(
            f"scenario:{name}",
            settings.scenario_label(name),
            partial(_scenario, revision, name),
            (PATHS,) if _follows_a_percentile(settings.for_scenario(name)) else (),
        )
        for name in settings.scenario_names
    ]
    if settings.uncertainty is None:
        return scenarios
    uncertain = UncertaintyParts(
        revision, settings.uncertainty, partial(_before_projection, revision)
    )
    return [*uncertain.opening(), *scenarios, *uncertain.closing(scenarios[0].key)]


def gather(results: Iterable[Result]) -> dict[str, Result]:
    """Join the parts' results, taken in the plan's order, into one for each scenario."""
    scenarios: dict[str, Result] = {}
    for result in results:
        whole = scenarios.setdefault(result.scenario, Result(result.scenario))
        whole.tables.update(result.tables)
        whole.report.extend(result.report)
        whole.report.passed_over.clear()  # They are warnings by now, and are not stored.
    return scenarios


def compute(
    revision: Revision, *, scenario: str | None = None, progress: Progress = lambda stage: None
) -> dict[str, Result]:
    """Run a revision in this process: every scenario, or the one named."""
    names = revision.settings.scenario_names
    parts = plan(revision)
    if scenario is not None:
        if scenario not in names:
            raise ProjectionError(_NO_SUCH_SCENARIO, names=scenario, valid=listed(names, most=30))
        parts = _parts_of(scenario, parts, main=scenario == names[0])
    done: dict[str, Result] = {}
    with sharing(revision):
        for part in parts:
            done[part.key] = part.run({key: done[key] for key in part.after}, progress)
    results = gather(done.values())
    return results if scenario is None else {scenario: results[scenario]}


def _parts_of(scenario: str, parts: list[Part], *, main: bool) -> list[Part]:
    """A scenario's part and those that it needs. The main one has the shared parts too."""
    keys = {p.key for p in parts if main and not p.key.startswith("scenario:")}
    keys.add(f"scenario:{scenario}")
    for part in reversed(parts):
        if part.key in keys:
            keys.update(part.after)
    return [part for part in parts if part.key in keys]


def _follows_a_percentile(settings: Settings) -> bool:
    return bool(settings.uncertainty and settings.school_age and settings.school_age.tfr_percentile)


def _scenario(
    revision: Revision, name: str, earlier: Mapping[str, Result], progress: Progress
) -> Result:
    with sharing(revision):
        context = _analysed(revision, name, ANALYSES, earlier, progress)
        others = _rehearsed(revision, (n for n in revision.settings.scenario_names if n != name))
        warn_of_unused(context, revision.frames, shared=revision.settings, others=others)
    context.tables |= with_basis(context)
    warn_if_alike(revision, name, context.report)
    warn_of_implausible(context)
    return Result(name, finish(context.tables, context.territory), context.report)


def before_projection(revision: Revision, scenario: str) -> Context:
    """A scenario as its projection finds it: with any estimates, and any proposed hypotheses."""
    if found := obstacles(revision):
        raise Obstacles(found)
    return _analysed(revision, scenario, ANALYSES[: ANALYSES.index(PROJECTION)], {}, lambda _: None)


def rehearse(revision: Revision, scenario: str) -> Context:
    """Raise whatever a scenario's own part would, short of drawing trajectories."""
    drawn = _follows_a_percentile(revision.settings.for_scenario(scenario))
    analyses = [one for one in ANALYSES if not (drawn and one is SCHOOL_AGE)]
    return _analysed(revision, scenario, analyses, {}, lambda _: None)


def _rehearsed(revision: Revision, names: Iterable[str]) -> Iterator[Context]:
    for name in names:
        with suppress(ProjectionError):  # Its own part will say why.
            yield rehearse(revision, name)


def _before_projection(revision: Revision, progress: Progress) -> Context:
    """The main scenario as its projection finds it, without the report that its own part makes."""
    before = ANALYSES[: ANALYSES.index(PROJECTION)]
    context = _analysed(revision, revision.settings.scenario_names[0], before, {}, progress)
    return replace(context, report=Report())


def _analysed(
    revision: Revision,
    name: str,
    analyses: Sequence[Analysis],
    earlier: Mapping[str, Result],
    progress: Progress,
) -> Context:
    context = Context(
        revision.settings.for_scenario(name),
        scenario_inputs(revision, name),
        name,
        stage=progress,
        scratch={key: array for part in earlier.values() for key, array in part.scratch.items()},
    )
    context.report.extend(context.inputs.remarks)
    for analysis in analyses:
        if analysis.wanted(context.settings):
            progress(analysis.label)
            # Proposals try settings out, which is no use of them.
            with recording(set() if analysis is PROPOSALS else context.settings_read):
                context.tables.update(analysis.compute(context))
    return context


_NO_SUCH_SCENARIO = Text("The revision has no scenario {names}. Its scenarios are: {valid}.")


def obstacles(revision: Revision) -> list[Note]:
    """What can be seen to bar a run without computing anything."""
    settings, found = revision.settings, []
    if not wanted(settings):
        text = Text(
            "There is nothing to compute: set a base date and a horizon, or turn on another "
            "analysis."
        )
        return [obstacle(text, "base_date", "horizon")]
    if settings.imported and settings.estimates:
        text = Text("{estimates} would replace the population of {imported}. Turn one of them off.")
        names = {path: setting_name(path) for path in ("estimates", "imported")}
        return [obstacle(text.format(**names), *names)]
    if PROJECTION.wanted(settings):
        found += met_in({"horizon": partial(Timeline.of, settings)})
    unmet = [n for _, n in needs(settings) if n.required and not n.met_by(revision.frames)]
    missing = [
        Text("{purpose}, from {kinds}").format(
            purpose=need.purpose, kinds=either(map(input_name, need.kinds))
        )
        for need in unmet
    ]
    if missing:
        text = Text("Inputs are missing: {missing}.").format(missing=listed(missing, most=30))
        found.append(obstacle(text, *(kind for need in unmet for kind in need.kinds)))
    named = {
        name
        for frame in revision.frames.values()
        if "scenario" in frame
        for name in frame["scenario"].fillna("").unique()
    }
    if unknown := named - {"", *settings.scenario_names}:
        text = Text(
            "The revision has no scenario {names}, which an input names. Add each one, and "
            "remove any other for which the input has no figures."
        )
        found.append(obstacle(text.format(names=listed(sorted(unknown))), "scenarios"))
    return found
