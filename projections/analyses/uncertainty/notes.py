"""Say what a probabilistic run leaves certain, and which of its settings it could not use."""

from projections.analyses.uncertainty.calibration import stored
from projections.analyses.uncertainty.deviations import Deviations
from projections.analysis import Context
from projections.catalogue.uncertainty import Uncertainty
from projections.catalogue.uncertainty_tables import component_names
from projections.methods.regional_errors import Straying
from projections.naming import setting_name
from projections.revision import Revision
from projections.text import Text

_OF_THE_UN = ("period", "phase3_start", "iterations")


def remark_on(
    revision: Revision, context: Context, components: list[str], main: Deviations | None
) -> None:
    settings, report = context.settings.uncertainty, context.report
    assert settings is not None
    if components == ["fertility"]:
        report.note(
            Text(
                "Only fertility is uncertain in the trajectories: mortality and migration are not."
            )
        )
    else:
        report.note(
            Text("Uncertain in the {count} trajectories, each independently: {names}."),
            count=settings.trajectories,
            names=component_names(components),
        )
    if main is not None and len(main.model.regions) > 1:
        _of_departments(context, settings, components)

    unused = {}
    if settings.model != "un" or "fertility" not in components:
        why = Text("it belongs to the UN's model of fertility")
        unused = {n: why for n in _OF_THE_UN if getattr(settings, n) != getattr(Uncertainty(), n)}
    if main is None and settings.thresholds:
        unused["thresholds"] = Text("the revision projects no population")
    paths = {f"uncertainty.{name}": why for name, why in unused.items()}
    schools = (
        revision.settings.for_scenario(n).school_age for n in revision.settings.scenario_names
    )
    if "fertility" not in components and any(s and s.tfr_percentile for s in schools):
        paths["school_age.tfr_percentile"] = Text("fertility is not uncertain")
    for path, why in paths.items():
        report.warn(
            Text("{setting} was not used: {why}."),
            about=(path,),
            setting=setting_name(path),
            why=why,
        )


def _of_departments(context: Context, settings: Uncertainty, components: list[str]) -> None:
    def in_ten_years(what: str) -> float:
        size, power = Straying(*stored()["departments"][what])
        return size * 10**power

    source = Text(
        "That size is Cohorte's stored one for any country, measured on the regions of New "
        "Zealand and Uruguay."
    )
    if settings.model == "calibrated" and "fertility" in components:
        context.report.note(
            Text(
                "Each department's fertility also strays from the country's, with a standard "
                "deviation of {size:.1%} in ten years. {source}"
            ),
            size=in_ten_years("fertility"),
            source=source,
        )
    if "migration" in components:
        context.report.note(
            Text(
                "Each department also gains or loses migrants to the others, with a standard "
                "deviation of {size:.1%} of its people in ten years. {source}"
            ),
            size=in_ten_years("growth"),
            source=source,
        )
