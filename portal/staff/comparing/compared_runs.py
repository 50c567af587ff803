"""What can be compared: any kept run, draft or published version, and one of its scenarios."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial
from typing import Any

from django.utils.translation import gettext as _

from portal.revisions import status
from portal.revisions.errors import Refused
from portal.revisions.models import RELEASED, KeptRun, Version
from portal.revisions.published import releases
from portal.revisions.published.releases import Release
from portal.revisions.running import previews
from portal.revisions.storing import contents
from portal.staff.comparing import kept_runs
from portal.staff.comparing.charts import tables_of
from portal.staff.language import say
from portal.tables import storage
from projections.analysis import Tables
from projections.obstacles import Obstacles
from projections.setting_paths import changed
from projections.settings import Settings
from projections.territory import Territory

_TABLES = (
    "population",
    "births",
    "deaths",
    "net-migration",
    "fertility-rates",
    "indicators",
    "life-expectancy",
)


@dataclass(frozen=True)
class ComparedRun:
    label: str
    settings: Settings
    scenario: str
    territory: Territory
    inputs: Mapping[str, str]
    """Checksums by kind."""
    tables: Tables
    proposed: Mapping[str, Any]

    @property
    def hypotheses(self) -> dict[str, Any]:
        return changed(self.settings.for_scenario(self.scenario).as_data(), self.proposed)


@dataclass(frozen=True)
class RunOption:
    key: str
    group: str
    label: str
    load: Callable[[str, str], ComparedRun]
    """From the label and a scenario. It raises `Refused` if there are no figures to be had."""


def options(version: Version) -> list[RunOption]:
    """This version and its kept runs, then the others with theirs. The latest come first."""
    kept: dict[int, list[KeptRun]] = {}
    for one in kept_runs.finished():
        if one.name or one.run.version_id == version.pk:
            kept.setdefault(one.run.version_id, []).append(one)
    standing = Version.objects.exclude(state=Version.State.WITHDRAWN).select_related("revision")
    found = []
    for each in sorted(
        standing.order_by("-pk"),
        key=lambda one: (one.pk != version.pk, one.revision_id != version.revision_id),
    ):
        is_corrected = each.revision_id == version.revision_id and version.number > 1
        title = say(each.title) + (f", v{each.number}" if each.number > 1 or is_corrected else "")
        group, own = f"{title} ({each.get_state_display().lower()})", each.pk == version.pk
        label = _("As it is now") if own and each.state not in RELEASED else title
        found.append(RunOption(f"version-{each.pk}", group, label, partial(_of_version, each)))
        for one in kept.get(each.pk, ()):
            label = kept_runs.label_of(one) if own else f"{title}: {one.name}"
            found.append(RunOption(f"kept-{one.pk}", group, label, partial(_of_kept, one)))
    return found


def _of_kept(kept: KeptRun, label: str, scenario: str) -> ComparedRun:
    return _of_release(releases.kept(kept), label, scenario)


def _of_release(release: Release, label: str, asked: str) -> ComparedRun:
    scenario = asked if asked in release.scenarios else release.scenarios[0]
    inputs = {one.kind: one.checksum for one in release.inputs}
    tables, proposed = tables_of(release, scenario, *_TABLES), release.report(scenario).proposed
    return ComparedRun(
        label, release.settings, scenario, release.territory, inputs, tables, proposed
    )


def _of_version(version: Version, label: str, asked: str) -> ComparedRun:
    """A draft that has changed since its last run is computed as it now stands."""
    if (run := status.results(version)) and (version.run or not status.is_stale(version, run)):
        return _of_release(releases.preview(version), label, asked)
    settings = contents.settings_of(version)
    scenario = asked if asked in settings.scenario_names else settings.scenario_names[0]
    refusal = Refused(
        _("“%(name)s” has no up-to-date results. Run it first.") % {"name": say(version.title)}
    )
    if not previews.is_small(version):
        raise refusal
    try:
        central = changed(version.stated, {"uncertainty": None})
        stored, reports = previews.ask("run", version, scenario, settings=central)
    except (Obstacles, previews.Unavailable):
        raise refusal from None
    tables = {name: storage.decode(data) for (_s, name), data in stored.items() if name in _TABLES}
    inputs = dict(version.inputs.values_list("kind", "tidy_id"))
    proposed = reports[scenario]["proposed"]
    return ComparedRun(
        label, settings, scenario, contents.territory(version), inputs, tables, proposed
    )
