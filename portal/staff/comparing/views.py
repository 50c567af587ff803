"""Compare any two runs, and name, forget or go back to a kept one."""

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from portal.revisions import actions
from portal.revisions.errors import Refused
from portal.revisions.models import KeptRun, Version
from portal.staff.comparing import compared_runs, kept_runs, with_published
from portal.staff.comparing.two_runs import RunComparison
from portal.staff.shortcuts import StaffRequest, edition_seen, go, of_version, tab


@of_version
def compare(request: StaffRequest, version: Version) -> HttpResponse:
    """By default, the version as it is against its last other run, or else what is published."""
    asked, kept = request.GET, [] if version.withdrawn_at else kept_runs.listed(version)
    options = {one.key: one for one in compared_runs.options(version)}
    own = f"version-{version.pk}"
    earlier = [f"kept-{one.kept.pk}" for one in kept if not one.is_current]
    fittest = with_published.candidates(version)[:1]
    published = [f"version-{with_published.version_of(one).pk}" for one in fittest]
    keys = [
        next((key for key in candidates if key in options), None)
        for candidates in ((asked.get("a"), *earlier, *published, own), (asked.get("b"), own))
    ]
    context: dict[str, object] = {"kept": kept, "options": options.values(), "chosen": keys}
    try:
        first, second = (
            options[key].load(options[key].label, asked.get(f"{letter}_scenario", ""))
            for letter, key in zip(
                "ab", [key or next(iter(options), "") for key in keys], strict=True
            )
        )
    except (Refused, KeyError) as refusal:
        context["refusal"] = str(refusal) if options else _("There are no results yet.")
    else:
        context["comparison"] = RunComparison(
            first, second, asked.get("place", ""), asked.get("year", "")
        )
        context["scenarios"] = [
            [
                (n, one.settings.scenario_label(n), n == one.scenario)
                for n in one.settings.scenario_names
            ]
            for one in (first, second)
        ]
    return tab(request, version, "compare", **context)


@require_POST
@of_version
def keep(request: StaffRequest, version: Version, pk: int) -> HttpResponse:
    run = get_object_or_404(version.runs.defer("reports"), pk=pk)
    name = request.POST.get("name", "").strip() or kept_runs.next_name(version)
    actions.keep_run(run=run, name=name, actor=request.user)
    messages.success(request, _("The run is kept as “%(name)s”.") % {"name": name})
    return go(version, "compare")


@require_POST
@of_version
def arrange_kept(request: StaffRequest, version: Version, pk: int) -> HttpResponse:
    kept = get_object_or_404(KeptRun, run__version=version, pk=pk)
    if "forget" in request.POST:
        actions.forget_run(kept=kept, actor=request.user)
        return go(version, "compare")
    actions.go_back_to(kept=kept, edition=edition_seen(request), actor=request.user)
    words = _("The hypotheses are again those of “%(name)s”.")
    messages.success(request, words % {"name": kept_runs.label_of(kept)})
    if kept.inputs != dict(version.inputs.values_list("kind", "tidy_id")):
        messages.warning(request, _("That run had other inputs. Today's were left as they are."))
    return go(version, "workbench")
