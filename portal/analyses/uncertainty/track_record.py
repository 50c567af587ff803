"""What the intervals of a revision's model held when they were tried on the past."""

from django.utils.translation import gettext as _

from portal.pages.selections.describing import series
from portal.pages.visits.language import say, written
from portal.pages.visits.source import Source
from projections.analyses.uncertainty.calibration import LONG_LIFE, stored
from projections.analyses.uncertainty.phase2_parameters import REPLACEMENT
from projections.catalogue.uncertainty import COMPONENTS, Uncertainty


def record_lines(source: Source, components: list[str]) -> list[tuple[str, str]]:
    """A sentence for each uncertain component, after its name."""
    settings, lines = source.release.settings.uncertainty or Uncertainty(), []
    for name in components:
        model = settings.model if name == "fertility" else "calibrated"
        is_usual, countries = _comparable(source, name)
        if model == "un" and not is_usual and not _had_phase_two(source):
            words = _("This model has no measured record for fertility above replacement.")
        else:
            record = stored()["record"][f"{model}:{name}{'' if is_usual else '-other'}"]
            words = _(
                "The darker band held %(held80)s in 100 of the values that followed, and the whole "
                "fan %(held95)s in 100. That is out of %(values)s values from %(countries)s, "
                "forecast between %(first)s and %(last)s for up to %(years)s years."
            ) % (record | {"values": written(record["values"]), "countries": countries})
        lines.append((say(COMPONENTS[name]), words))
    return lines


def _comparable(source: Source, component: str) -> tuple[bool, str]:
    if component == "fertility":
        if _at_the_start(source, "indicators-quantiles", indicator="tfr") > REPLACEMENT:
            return False, _("countries with fertility above replacement")
        return True, _("countries with fertility below replacement")
    if component == "mortality":
        if _at_the_start(source, "life-expectancy-quantiles", sex="female") <= LONG_LIFE:
            return False, _("countries where women live up to 70 years")
        return True, _("countries where women live over 70 years")
    return True, _("all countries")


def _at_the_start(source: Source, table: str, **member: str) -> float:
    """The country's last value that was not in doubt, or else its first median."""
    country = source.release.territory.code
    if not source.covers(table, country, **member):
        return float("nan")
    own = source.select(table, {"department": country, **member})
    low, medians, high = (series(own, quantile=name) for name in ("p10", "p50", "p90"))
    certain = sum(high[year] == value for year, value in low.items())
    return list(medians.values())[max(certain - 1, 0)] if medians else float("nan")


def _had_phase_two(source: Source) -> bool:
    """Release 0.1.0 had none, and a revision can still choose phase III."""
    notes = source.release.report(source.scenario).notes
    return any(note.text.en.startswith(("Phase II has", "Phase II was")) for note in notes)
