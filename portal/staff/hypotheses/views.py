"""The pages of a version's hypotheses and scenarios."""

from collections.abc import Mapping
from typing import Any

from django.contrib import messages
from django.http import Http404, HttpResponse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from portal.revisions import actions, status
from portal.revisions.errors import Refused
from portal.revisions.models import Version
from portal.revisions.storing import contents
from portal.staff.hypotheses import scenarios as lists
from portal.staff.hypotheses.form import SettingsForm
from portal.staff.hypotheses.scenarios import PRESETS, ScenarioForm
from portal.staff.hypotheses.schema import groups_of
from portal.staff.hypotheses.variants import with_usual_variants
from portal.staff.inputs import proposed_dates
from portal.staff.language import say
from portal.staff.running.readiness import readiness
from portal.staff.shortcuts import StaffRequest, edition_seen, go, of_version, posted, tab
from projections.setting_errors import SettingsError


@of_version
def hypotheses(request: StaffRequest, version: Version) -> HttpResponse:
    groups = groups_of(contents.territory(version))
    proposed = {} if posted(request) else _proposals(version)
    form = SettingsForm(groups, version.stated, posted(request), proposed=proposed)
    if form.is_valid():
        if form.clashes():
            form = form.again(
                SettingsForm(groups, version.stated, showing=form.merged(), proposed=form.proposed)
            )
        elif _saved(request, version, form, form.merged()):
            return go(version, "hypotheses")
    return tab(request, version, "hypotheses", form=form)


def _proposals(version: Version) -> dict[str, Any]:
    """Those of the main scenario's run, or of a rehearsal of it, and the population's own date."""
    run, proposed = status.results(version), {}
    if run and (version.run or not status.is_stale(version, run)):
        proposed = next(iter(status.reports(run).values())).proposed
    elif version.state == Version.State.DRAFT:
        proposed = readiness(version).proposed
    return proposed | proposed_dates.still_proposed(version)


@require_POST
@of_version
def usual_variants(request: StaffRequest, version: Version) -> HttpResponse:
    try:
        settings = with_usual_variants(version)
        actions.save_settings(
            version=version, settings=settings, edition=edition_seen(request), actor=request.user
        )
    except SettingsError as error:
        messages.error(request, say(error.text))
    else:
        messages.success(request, _("The usual variants are in place."))
    return go(version, "scenarios")


@of_version
def scenarios(request: StaffRequest, version: Version) -> HttpResponse:
    settings, territory = contents.settings_of(version), contents.territory(version)
    listed = [
        {
            "name": name,
            "label": settings.scenario_label(name),
            "changes": ScenarioForm(version.stated, territory, name).summary(),
        }
        for name in settings.scenario_names
    ]
    return tab(request, version, "scenarios", scenarios=listed, presets=PRESETS)


@of_version
def scenario(request: StaffRequest, version: Version, name: str | None = None) -> HttpResponse:
    """Without a name, a new one."""
    names = contents.settings_of(version).scenario_names
    if request.method != "POST" and name and name not in names:
        raise Http404
    preset = None if name else PRESETS.get(request.GET.get("preset", ""))
    about = (version.stated, contents.territory(version), name)
    form = ScenarioForm(*about, posted(request), preset=preset)
    if form.is_valid():
        settings = form.settings_after()
        if form.clashes():
            form = form.again(ScenarioForm(*about, showing=form.merged()))
            form.initial["name"] = request.POST.get("name")
        elif _saved(request, version, form, settings, f"scenario.{form.cleaned_data['name']}."):
            return go(version, "scenarios")
    title = _("Scenario") if name else _("New scenario")
    return tab(request, version, "scenarios", "scenario", form=form, title=title)


@require_POST
@of_version
def arrange_scenario(request: StaffRequest, version: Version, name: str) -> HttpResponse:
    if name in contents.settings_of(version).scenario_names:
        if "remove" in request.POST:
            settings = lists.without(version.stated, name)
        else:
            settings = lists.moved(version.stated, name, -1 if "up" in request.POST else 1)
        actions.save_settings(
            version=version, settings=settings, edition=edition_seen(request), actor=request.user
        )
    return go(version, "scenarios")


def _saved(
    request: StaffRequest,
    version: Version,
    form: SettingsForm,
    settings: Mapping[str, Any],
    prefix: str = "",
) -> bool:
    """The form has already merged with the version as it was just fetched: hence that edition."""
    merged = form.as_opened != form.stored
    try:
        actions.save_settings(
            version=version, settings=settings, edition=version.edition, actor=request.user
        )
    except SettingsError as error:
        form.add_problems(error.problems, prefix=prefix)
        return False
    except Refused as refusal:
        form.add_error(None, str(refusal))
        return False
    together = _("Saved, together with the changes that someone else made meanwhile.")
    messages.success(request, together if merged else _("Saved."))
    return True
