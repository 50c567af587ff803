"""Say which release's defaults each version has, and which release made each run.

Nothing that 0.1.0 stored is rewritten: rows only gain columns.
"""

import hashlib
import json
from typing import Any

from django.db import migrations, models

from portal.revisions.fields import OrderedJSONField
from portal.revisions.models import this_release
from projections.catalogue.released_defaults import RELEASED_DEFAULTS

_ALWAYS_ON = ("fertility", "mortality", "migration")
_WORDING = ("title", "title_en", "description", "description_en", "example")


def _fingerprint(version: Any) -> str:
    """As 0.1.0 took it."""
    hypotheses = {key: value for key, value in version.settings.items() if key not in _WORDING}
    rows = version.inputs.values_list("kind", "tidy_id", "problem")
    inputs = {kind: None if problem else checksum for kind, checksum, problem in rows}
    depended_on = [hypotheses, list(hypotheses.get("scenario", ())), inputs]
    return hashlib.sha256(json.dumps(depended_on, sort_keys=True).encode()).hexdigest()


def _resolved(given: dict[str, Any]) -> dict[str, Any]:
    settings: dict[str, Any] = {}
    for path, default in RELEASED_DEFAULTS["0.1.0"].items():
        section, _, name = path.rpartition(".")
        if not section:
            settings[name] = given.get(name, default)
        elif section in given or section in _ALWAYS_ON:
            settings.setdefault(section, {})[name] = given.get(section, {}).get(name, default)
        else:
            settings[section] = None
    return settings


def state_the_settings_of_runs(apps: Any, schema_editor: Any) -> None:
    """A stale run is left without: the settings that it had are gone."""
    versions = apps.get_model("revisions", "Version").objects.using(schema_editor.connection.alias)
    for version in versions:
        runs = version.runs.filter(state="succeeded", fingerprint=_fingerprint(version))
        runs.update(settings=_resolved(version.settings))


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
