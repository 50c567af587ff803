"""Compute a revision: whole, or as parts that workers can share."""

from collections.abc import Iterable, Mapping
from functools import partial

from projections.analyses.imported import IMPORTED
from projections.analyses.projection.analysis import PROJECTION
from projections.analyses.summary import INDICATORS
from projections.analysis import Analysis, Context, Need, Part, Progress, Result
from projections.catalogue.registry import INPUT_KINDS
from projections.finishing import finish
from projections.revision import Revision
from projections.settings import Settings
from projections.text import ProjectionError, Text, listed

ANALYSES: tuple[Analysis, ...] = (
    IMPORTED,
    PROJECTION,
    INDICATORS,
)
"""In the order in which they run: each sees the tables of those before it."""


def wanted(settings: Settings) -> list[Analysis]:
    return [analysis for analysis in ANALYSES if analysis.wanted(settings)]


def needs(settings: Settings) -> list[tuple[Analysis, Need]]:
    """The inputs that these settings call for or can use, for a checklist."""
    return [(analysis, need) for analysis in wanted(settings) for need in analysis.needs(settings)]


def plan(revision: Revision) -> list[Part]:
    """The parts of a run, each after those that it needs. The same revision gives the same plan."""
    _refuse_incomplete(revision)
    settings = revision.settings
    return [
        Part(f"scenario:{name}", settings.scenario_label(name), partial(_scenario, revision, name))
        for name in settings.scenario_names
    ]


def gather(results: Iterable[Result]) -> dict[str, Result]:
    """Join the parts' results, taken in the plan's order, into one for each scenario."""
    scenarios: dict[str, Result] = {}
    for result in results:
        whole = scenarios.setdefault(result.scenario, Result(result.scenario))
        whole.tables.update(result.tables)
        whole.report.extend(result.report)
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
        own = f"scenario:{scenario}"
        # Parts that are no scenario's own add to the main one.
        parts = [
            p
            for p in parts
            if p.key == own or (scenario == names[0] and not p.key.startswith("scenario:"))
        ]
    done: dict[str, Result] = {}
    for part in parts:
        done[part.key] = part.run({key: done[key] for key in part.after}, progress)
    return gather(done.values())


def _scenario(
    revision: Revision, name: str, _earlier: Mapping[str, Result], progress: Progress
) -> Result:
    context = Context(
        revision.settings.for_scenario(name),
        revision.inputs.for_scenario(name),
        name,
        stage=progress,
    )
    for analysis in wanted(context.settings):
        progress(analysis.label)
        context.tables.update(analysis.compute(context))
    return Result(name, finish(context.tables, context.territory), context.report)


_NO_SUCH_SCENARIO = Text(
    "The revision has no scenario {names}. Its scenarios are: {valid}.",
    "La revisión no tiene el escenario {names}. Sus escenarios son: {valid}.",
)


def _refuse_incomplete(revision: Revision) -> None:
    settings = revision.settings
    if not wanted(settings):
        raise ProjectionError(
            Text(
                "There is nothing to compute: set a base date and a horizon, or turn on another "
                "analysis.",
                "No hay nada que calcular: indique una fecha base y un horizonte, o active otro "
                "análisis.",
            )
        )
    missing = [
        Text("{purpose} ({kinds})", "{purpose} ({kinds})").format(
            purpose=need.purpose, kinds=" / ".join(INPUT_KINDS[kind].name for kind in need.kinds)
        )
        for _, need in needs(settings)
        if need.required and not need.met_by(revision.frames)
    ]
    if missing:
        raise ProjectionError(
            Text("Inputs are missing: {missing}.", "Faltan insumos: {missing}."),
            missing=listed(missing, most=30),
        )
    named = {
        name
        for frame in revision.frames.values()
        if "scenario" in frame
        for name in frame["scenario"].fillna("")
    }
    if unknown := named - {"", *settings.scenario_names}:
        raise ProjectionError(
            _NO_SUCH_SCENARIO,
            names=listed(sorted(unknown)),
            valid=listed(settings.scenario_names, most=30),
        )
