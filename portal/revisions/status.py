"""Where a version stands: its inputs, its runs and what keeps it from going further."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

from django.conf import settings
from django.utils.translation import get_language
from django.utils.translation import gettext as _

from portal.revisions import roles
from portal.revisions.models import ACTIVE, Input, Job, Run, Version
from projections.report import Check, Note, Report
from projections.text import Text, listed

# The sweep asks where versions stand, and has no other use for pandas or the engine.
if TYPE_CHECKING:
    from projections.analysis import Analysis, Need


@dataclass(frozen=True)
class ChecklistItem:
    analysis: "Analysis"
    need: "Need"
    inputs: tuple[Input, ...]
    """The stored inputs that meet the need."""

    @property
    def missing(self) -> bool:
        return self.need.required and not self.inputs


@dataclass(frozen=True)
class Step:
    label: Text
    state: str
    """A `Job.State`."""
    stage: Text | None
    attempts: int


@dataclass(frozen=True)
class Progress:
    state: str
    """A `Run.State`."""
    steps: tuple[Step, ...]
    error: Text | None

    @property
    def active(self) -> bool:
        return self.state in ACTIVE

    @property
    def done(self) -> int:
        return sum(step.state == Job.State.DONE for step in self.steps)

    @property
    def total(self) -> int:
        return len(self.steps)

    @property
    def percent(self) -> int:
        """A step under way counts as half."""
        running = sum(step.state == Job.State.RUNNING for step in self.steps)
        return round(100 * (self.done + running / 2) / (self.total or 1))

    @property
    def stage(self) -> Text | None:
        """What the first running step is doing."""
        running = (step for step in self.steps if step.state == Job.State.RUNNING)
        return next((step.stage or step.label for step in running), None)


def checklist(version: Version) -> list[ChecklistItem]:
    from portal.revisions.storing import contents
    from projections import plan

    stored = {each.kind: each for each in version.inputs.all()}
    return [
        ChecklistItem(analysis, need, tuple(stored[kind] for kind in need.kinds if kind in stored))
        for analysis, need in plan.needs(contents.settings_of(version))
    ]


def notes_of(stored: Input) -> list[Note]:
    return [Note.model_validate(note) for note in stored.notes]


def latest_run(version: Version) -> Run | None:
    return version.runs.defer("reports").order_by("pk").last()


def results(version: Version) -> Run | None:
    """The run that was sent to review, or else the last one that finished well."""
    return version.run or version.runs.filter(state=Run.State.SUCCEEDED).order_by("pk").last()


def is_stale(version: Version, run: Run | None = None) -> bool:
    """Whether settings or inputs have changed since that run, or since the version's results."""
    from portal.revisions.storing import contents

    run = run or results(version)
    return run is not None and run.fingerprint != contents.fingerprint(version)


def progress(run: Run) -> Progress:
    """As the database has it now."""
    state, error = Run.objects.values_list("state", "error").get(pk=run.pk)
    steps = tuple(
        Step(Text(*job.label), job.state, Text(*job.stage) if job.stage else None, job.attempts)
        for job in run.jobs.defer("result", "after")
    )
    return Progress(state, steps, Text(*error) if error else None)


def reports(run: Run) -> dict[str, Report]:
    return {scenario: Report.model_validate(data) for scenario, data in run.reports.items()}


def failed_checks(run: Run) -> list[Check]:
    return [c for report in reports(run).values() for c in report.checks if not c.passed]


def results_obstacle(version: Version) -> str | None:
    """Why the results cannot be sent to review, or None."""
    run = results(version)
    if run is None:
        return _("There are no results yet. Run the revision first.")
    if is_stale(version, run):
        return _("The results are stale: settings or inputs changed after the run. Run it again.")
    return None


def approval_obstacle(version: Version, actor: roles.Actor) -> str | None:
    """Why this person cannot approve these results, or None."""
    if not roles.can_approve(actor):
        return _("Only an approver can approve a revision.")
    if is_last_editor(version, actor) and not settings.COHORTE_SINGLE_USER:
        return _("The last person to edit a revision cannot approve it.")
    run = results(version)
    if run is None or is_stale(version, run):
        return results_obstacle(version)
    if failed := dict.fromkeys(check.label for check in failed_checks(run)):
        return _("These checks failed, so the results cannot be approved: %(checks)s.") % {
            "checks": listed(failed).get(get_language())
        }
    return None


def is_last_editor(version: Version, actor: roles.Actor) -> bool:
    return actor is not None and actor.pk == version.last_editor_id
