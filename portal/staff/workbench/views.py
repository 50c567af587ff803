"""The workbench: a page for each of fertility, mortality and migration."""

import math
from typing import Any
from urllib.parse import urlencode

from django.contrib import messages
from django.http import Http404, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _

from portal.revisions import actions
from portal.revisions.errors import Refused
from portal.revisions.models import Run, Version
from portal.revisions.running import previews, short_runs
from portal.revisions.storing import contents
from portal.staff.comparing import kept_runs
from portal.staff.review.warnings import LinkedMessage
from portal.staff.running.readiness import readiness, remarks
from portal.staff.shortcuts import StaffRequest, go, of_version, posted, tab
from portal.staff.templatetags.staff import at
from portal.staff.workbench.benches import BENCHES
from portal.staff.workbench.form import BenchForm
from portal.staff.workbench.preview import BenchPreview, unpack
from projections import plan
from projections.obstacles import Obstacles
from projections.setting_errors import SettingsError
from projections.settings import read_settings

_PARTS = ("chart", "consequences", "others")
"""What the script asks for, the quickest first."""


@of_version
def workbench(request: StaffRequest, version: Version, name: str = "fertility") -> HttpResponse:
    if name not in BENCHES:
        raise Http404
    settings, territory, stated = (
        contents.settings_of(version),
        contents.territory(version),
        version.stated,
    )
    if not plan.PROJECTION.wanted(settings):
        return tab(request, version, "workbench", "workbench/none")
    scenario = request.GET.get("scenario") or settings.scenario_names[0]
    if scenario not in settings.scenario_names:
        raise Http404
    place = request.POST.get("place") or request.GET.get("place") or territory.code
    preview = BenchPreview(version, BENCHES[name], stated, scenario, place, territory)
    about = (preview.bench, stated, scenario, territory)
    form = BenchForm(*about, posted(request), **({} if posted(request) else _offers(preview)))
    if form.is_valid() and (data := _checked(form)):
        preview.data = data
        if not {"save", "run", "keep"}.isdisjoint(request.POST):
            if form.clashes():
                form = form.again(BenchForm(*about, showing=form.merged(), proposed=form.proposed))
            elif response := _saved(request, preview, form):
                return response
    part = request.POST.get("part")
    shown = _shown(request, preview, form, part if part in _PARTS else None)
    if part in _PARTS:
        return render(request, "staff/workbench/parts.html", shown)
    places = shown.get("places") or [territory.code]
    return tab(
        request,
        version,
        "workbench",
        "workbench/page",
        title=preview.bench.label,
        benches=BENCHES.values(),
        scenario=scenario,
        scenarios=[(one, settings.scenario_label(one)) for one in settings.scenario_names],
        place=place,
        place_names=[(code, territory.names[code]) for code in places],
        layout=form.layout(),
        kept=kept_runs.listed(version)[:5],
        **shown,
    )


def _offers(preview: BenchPreview) -> dict[str, Any]:
    try:
        return {"proposed": preview.level.proposed, "sketch": preview.sketch()}
    except (Obstacles, previews.Unavailable):
        return {}


def _checked(form: BenchForm) -> dict[str, Any] | None:
    try:
        read_settings(data := form.settings_after())
    except SettingsError as error:
        form.add_problems(error.problems, prefix=form.prefix_in_revision)
        return None
    return data


def _shown(
    request: StaffRequest, preview: BenchPreview, form: BenchForm, part: str | None
) -> dict[str, Any]:
    version = preview.version
    shown: dict[str, Any] = {"form": form, "bench": preview.bench, "version": version}
    if part and form.errors:
        return shown
    try:
        shown["places"] = preview.level.places
        if part != "consequences":
            quick = part == "chart"
            others = (
                unpack(request.POST.get("others", ""), preview.place) if quick else preview.others()
            )
            shown["chart"] = preview.chart(form.points(), others, _span(request))
        if part in (None, "consequences"):
            shown["consequences"] = found = preview.consequences()
            found["warnings"] = remarks(version, found["warnings"])
    except Obstacles as error:
        whole = [] if part or form.is_bound else readiness(version).obstacles
        shown["obstacles"] = whole or remarks(version, error.notes)
    except previews.Unavailable:
        text = _("The preview could not be computed. You can still save, and run the revision.")
        shown["obstacles"] = [LinkedMessage("", text, [])]
    return shown


def _span(request: StaffRequest) -> tuple[float, float] | None:
    """The axis that a point is being dragged along."""
    try:
        low, high = map(float, request.POST.get("span", "").split())
    except ValueError:
        return None
    return (low, high) if math.isfinite(high - low) and low < high else None


def _saved(request: StaffRequest, preview: BenchPreview, form: BenchForm) -> HttpResponse | None:
    version, name = preview.version, request.POST.get("name", "").strip()
    try:
        actions.save_settings(
            version=version, settings=preview.data, edition=version.edition, actor=request.user
        )
        if "save" not in request.POST:
            name = (name or kept_runs.next_name(version)) if "keep" in request.POST else ""
            run = short_runs.run_and_keep(version=version, actor=request.user, name=name)
            if run.state != Run.State.SUCCEEDED:
                return go(version, "run")
    except Refused as refusal:
        form.add_error(None, str(refusal))
        return None
    if "run" in request.POST:
        return redirect(f"{at(version, 'review')}?scenario={preview.scenario}")
    kept = _("Saved, run and kept as “%(name)s”.") % {"name": name}
    messages.success(request, _("Saved.") if "save" in request.POST else kept)
    return redirect(
        f"{request.path}?{urlencode({'scenario': preview.scenario, 'place': preview.asked_place})}"
    )
