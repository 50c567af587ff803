"""A version's warnings as staff read them: each with links to what causes it."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from django.utils.translation import gettext as _

from portal.pages.visits.problems import Link
from portal.revisions.alerts import Alert
from portal.revisions.models import Version
from portal.revisions.storing import contents
from portal.staff.language import say
from portal.staff.templatetags.staff import at, remark
from portal.staff.versions import history
from projections.catalogue.registry import INPUT_KINDS
from projections.naming import KEY
from projections.setting_paths import value_at
from projections.settings import Settings


class LinkedMessage(NamedTuple):
    source: str
    """The file or the scenarios that raised it, if not the revision as a whole."""
    text: str
    links: list[Link]


def with_links(version: Version, alerts: Iterable[Alert]) -> list[LinkedMessage]:
    settings = contents.settings_of(version)
    return [
        LinkedMessage(
            _source(alert, settings),
            remark(alert.text),
            list(dict.fromkeys(_links(version, alert, settings))),
        )
        for alert in alerts
    ]


def _source(alert: Alert, settings: Settings) -> str:
    names = (say(settings.scenario_label(name)) for name in alert.scenarios)
    return alert.filename or ", ".join(_("Scenario “%(name)s”") % {"name": name} for name in names)


def _links(version: Version, alert: Alert, settings: Settings) -> Iterator[Link]:
    for cause in alert.about or KEY.findall(alert.text.en):
        if cause in INPUT_KINDS:
            yield Link(say(INPUT_KINDS[cause].label), at(version, "input", cause))
        elif cause.partition(".")[0] in Settings.model_fields:
            yield from _setting_links(version, cause, alert, settings)


def _setting_links(version: Version, path: str, alert: Alert, settings: Settings) -> Iterator[Link]:
    """To the scenarios that give the setting a value of their own, or else to the revision's."""
    scenarios = alert.scenarios or settings.scenario_names[:1]
    if path.startswith("scenario.") and path.count(".") > 1:
        _table, name, path = path.split(".", 2)
        scenarios = (name,)
    if path.partition(".")[0] in ("scenario", "scenarios"):
        yield Link(_("Scenarios"), at(version, "scenarios"))
        return
    anchor = f"#at-{history.field_of(path)}"
    for name in scenarios:
        if value_at(settings.scenario.get(name, {}), path) is None:
            yield Link(history.name_of(path), at(version, "hypotheses") + anchor)
        else:
            label = f"{say(settings.scenario_label(name))} › {history.name_of(path)}"
            yield Link(label, at(version, "scenario", name) + anchor)
