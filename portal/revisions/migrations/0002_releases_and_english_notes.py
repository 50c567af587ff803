"""Say which release's defaults each version has, and which release made each run.

Nothing that 0.1.0 stored is rewritten: rows only gain columns.
"""

import hashlib
import json
from typing import Any

from django.db import migrations, models

from portal.revisions.models import this_release
from portal.revisions.models.fields import OrderedJSONField
from projections.catalogue.released_defaults import RELEASED_DEFAULTS

_ALWAYS_ON = ("fertility", "mortality", "migration")
_WORDING = ("title", "title_en", "description", "description_en", "example")
_REPLACES = {
    "method": ("tfr_path", "e0_path"),
    "tfr_floor": ("tfr_path", "method"),
    "e0_floor": ("e0_target", "e0_path", "method"),
    "e0_target": ("e0_floor", "e0_path", "method"),
    "net_total": ("net_path",),
}


def _fingerprint(version: Any) -> str:
    """As 0.1.0 took it."""
    hypotheses = {key: value for key, value in version.settings.items() if key not in _WORDING}
    rows = version.inputs.values_list("kind", "tidy_id", "problem")
    inputs = {kind: None if problem else checksum for kind, checksum, problem in rows}
    depended_on = [hypotheses, list(hypotheses.get("scenario", ())), inputs]
    return hashlib.sha256(json.dumps(depended_on, sort_keys=True).encode()).hexdigest()


def _resolved(given: dict[str, Any], scenario: str) -> dict[str, Any]:
    """As 0.1.0 laid a scenario over the revision, and the revision over the defaults."""
    sections = {name: {} for name in _ALWAYS_ON} | given | {"": given}
    for section, values in given.get("scenario", {}).get(scenario, {}).items():
        if isinstance(values, dict):
            replaced = {old for new in values for old in _REPLACES.get(new, ())}
            kept = {k: v for k, v in sections.get(section, {}).items() if k not in replaced}
            sections[section] = kept | values
    settings = {}
    for path, default in RELEASED_DEFAULTS["0.1.0"].items():
        section, _, name = path.rpartition(".")
        if path not in (*_WORDING, "scenario", "scenarios"):
            settings[path] = sections[section].get(name, default) if section in sections else None
    return settings


def state_the_settings_of_runs(apps: Any, schema_editor: Any) -> None:
    """A stale run is left without: the settings that it had are gone."""
    versions = apps.get_model("revisions", "Version").objects.using(schema_editor.connection.alias)
    for version in versions:
        for run in version.runs.filter(state="succeeded", fingerprint=_fingerprint(version)):
            run.settings = {name: _resolved(version.settings, name) for name in run.reports}
            run.save(update_fields=["settings"])


def _release(model: str, name: str) -> list[Any]:
    """Existing rows are 0.1.0's, and later ones belong to the release that makes them."""
    return [
        migrations.AddField(model, name, models.CharField(default="0.1.0", max_length=20)),
        migrations.AlterField(model, name, models.CharField(default=this_release, max_length=20)),
    ]


class Migration(migrations.Migration):
    dependencies = [("revisions", "0001_initial")]

    operations = [
        *_release("version", "defaults_of"),
        *_release("run", "release"),
        migrations.AddField("run", "settings", OrderedJSONField(default=dict)),
        migrations.AddField(
            "version", "correction_note_en", models.TextField(blank=True, default="")
        ),
        migrations.AddField(
            "version", "withdrawal_note_en", models.TextField(blank=True, default="")
        ),
        migrations.RunPython(state_the_settings_of_runs, migrations.RunPython.noop),
    ]
