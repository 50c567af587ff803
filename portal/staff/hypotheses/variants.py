"""The usual set of variants, added in one step."""

from collections.abc import Mapping
from contextlib import suppress
from typing import Any

from portal.revisions.models import Version
from portal.revisions.running import previews
from portal.revisions.storing import contents
from portal.staff.hypotheses.scenarios import PRESETS
from projections.obstacles import Obstacles
from projections.setting_paths import changed

USUAL = ("high", "low", "longer", "shorter", "closed", "unchanging")


def with_usual_variants(version: Version) -> dict[str, Any]:
    """Its settings with those that it lacks. Each varies the main scenario."""
    settings = contents.settings_of(version)
    names = list(settings.scenario_names)
    main = {k: v for k, v in settings.scenario.get(names[0], {}).items() if isinstance(v, Mapping)}
    added = {}
    for preset in (PRESETS[key] for key in USUAL if PRESETS[key].name not in names):
        sets = dict(preset.sets)
        for path, value in preset.sets.items():
            section, key = path.split(".")
            if key.endswith("_shift"):
                sets[path] = value + getattr(getattr(settings.for_scenario(names[0]), section), key)
            elif key == "method":
                sets |= _to_hold(version, names[0], section)
        if preset is PRESETS["unchanging"] and settings.base_date:
            sets["migration.held_from"] = settings.base_date.year
        own = {k: v for k, v in main.items() if f"{k}.method" not in preset.sets}
        added[f"scenario.{preset.name}"] = changed(preset.data | own, sets)
        names.append(preset.name)
    return changed(version.stated, added | {"scenarios": names})


def _to_hold(version: Version, scenario: str, section: str) -> dict[str, Any]:
    """Where the inputs give the future, no method comes into play."""
    settings = contents.settings_of(version)
    with suppress(Obstacles, previews.Unavailable):
        if settings.base_date and settings.horizon:
            until = previews.ask("level", version, scenario, section, "").known_until
            if until >= settings.horizon - settings.step:
                return {f"{section}.method": None, f"{section}.held_from": settings.base_date.year}
    return {}
