"""Start a run, watch it, and cancel it."""

from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.views.decorators.http import require_POST
from django_htmx.http import HttpResponseClientRedirect

from portal.revisions import actions, status
from portal.revisions.models import Job, Run, Version
from portal.revisions.running import short_runs
from portal.staff.shortcuts import StaffRequest, go, of_version, tab
from portal.staff.templatetags.staff import at


def _progress(run: Run) -> dict:
    progress = status.progress(run)
    return {
        "run": run,
        "progress": progress,
        "steps": [(step, Job.State(step.state).label) for step in progress.steps],
    }


@of_version
def run(request: StaffRequest, version: Version) -> HttpResponse:
    latest = status.latest_run(version)
    context = _progress(latest) | {"stale": status.is_stale(version, latest)} if latest else {}
    return tab(request, version, "run", **context)


@of_version
def progress(request: StaffRequest, version: Version, pk: int) -> HttpResponse:
    """What htmx polls. When the run ends, the browser moves on to what came of it."""
    context = _progress(get_object_or_404(version.runs.defer("reports"), pk=pk))
    if context["progress"].active:
        return render(request, "staff/progress.html", context | {"version": version})
    succeeded = context["progress"].state == Run.State.SUCCEEDED
    return HttpResponseClientRedirect(at(version, "review" if succeeded else "run"))


@require_POST
@of_version
def start(request: StaffRequest, version: Version) -> HttpResponse:
    if "at_once" not in request.GET:
        actions.start_run(version=version, actor=request.user)
    elif short_runs.run_and_keep(version=version, actor=request.user).state == Run.State.SUCCEEDED:
        return go(version, "review")
    return go(version, "run")


@require_POST
@of_version
def cancel(request: StaffRequest, version: Version, pk: int) -> HttpResponse:
    actions.cancel_run(run=get_object_or_404(version.runs, pk=pk), actor=request.user)
    return go(version, "run")
