"""What a person should do next with a version, in a sentence and a button."""

from dataclasses import dataclass, field, replace

from django.contrib.auth.models import User
from django.utils.timezone import localtime
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from portal.pages.about.sentences import day
from portal.revisions import roles, status
from portal.revisions.models import ACTIVE, RELEASED, Run, Version
from portal.revisions.storing import contents
from portal.staff.models import Upload
from portal.staff.review.warnings import LinkedMessage
from portal.staff.running.readiness import readiness
from portal.staff.templatetags.staff import at
from portal.staff.versions.public_address import public_url


@dataclass(frozen=True)
class Button:
    label: str
    url: str
    posts: bool = False


@dataclass(frozen=True)
class NextStep:
    text: str
    buttons: list[Button] = field(default_factory=list)
    """The first is the one to press."""
    obstacles: list[LinkedMessage] = field(default_factory=list)


def next_step(version: Version, user: User, *, here: str = "") -> NextStep:
    by_state = {"draft": _draft, "in_review": _in_review, "approved": _approved}
    step = by_state.get(version.state, _released)(version, user)
    if step.buttons and step.buttons[0].url == here == at(version, "inputs"):
        return replace(step, buttons=[])
    return replace(step, buttons=[one for one in step.buttons if one.posts or one.url != here])


def _step(version: Version, label: str, name: str) -> Button:
    """It carries the edition on show, so that nobody decides on what they have not seen."""
    return Button(label, f"{at(version, 'step', name)}?edition={version.edition}")


def _draft(version: Version, user: User) -> NextStep:
    if not roles.can_edit(user):
        return NextStep(_("An editor is preparing this draft."))
    return _preparing(version, user) or _running(version)


def _preparing(version: Version, user: User) -> NextStep | None:
    inputs = Button(_("Go to the inputs"), at(version, "inputs"))
    if Upload.objects.filter(version=version, user=user).exists():
        return NextStep(
            _("Some of your files are not saved yet and need your attention."), [inputs]
        )
    if version.inputs.exclude(problem=[]).exists():
        return NextStep(_("An input can no longer be read. Upload it again."), [inputs])
    checklist = status.checklist(version)
    if not checklist:
        return NextStep(
            _(
                "For a projection, upload a population, births and deaths. For anything else, "
                "turn on its analysis in the hypotheses, or upload a revision.toml."
            ),
            [inputs, Button(_("Go to the hypotheses"), at(version, "hypotheses"))],
        )
    if missing := len({item.need.kinds for item in checklist if item.missing}):
        words = ngettext("Upload the missing input.", "Upload the %(n)d missing inputs.", missing)
        return NextStep(words % {"n": missing}, [inputs], readiness(version).obstacles)
    return None


def _running(version: Version) -> NextStep:
    run, results = status.latest_run(version), status.results(version)
    start = Button(_("Run the revision"), at(version, "start_run") + "?at_once", posts=True)
    review = Button(_("See the results"), at(version, "review"))
    hypotheses = Button(_("Go to the hypotheses"), at(version, "hypotheses"))
    if run and run.state in ACTIVE:
        return NextStep(_("It is being computed."), [Button(_("See progress"), at(version, "run"))])
    if results and not status.is_stale(version, results):
        if status.failed_checks(results):
            return NextStep(_("A check failed. Mend its cause and run again."), [review])
        return NextStep(
            _("Look through the results, then send them to review."),
            [review, _step(version, _("Send to review"), "submit")],
        )
    ready = readiness(version)
    if ready.obstacles:
        return NextStep(_("It cannot be run until this is mended:"), [], ready.obstacles)
    if run and run.state == Run.State.FAILED and not status.is_stale(version, run):
        why = Button(_("See why"), at(version, "run"))
        return NextStep(_("The run failed. Mend its cause and run again."), [why, hypotheses])
    if results:
        return NextStep(_("Things have changed since the last results. Run it again."), [start])
    if contents.settings_of(version).imported:
        return NextStep(_("The figures are in. Run it to make their tables."), [start])
    if ready.proposed:
        text = _("It is ready to run, with hypotheses proposed from the data.")
        return NextStep(text, [start, Button(_("See the proposals"), at(version, "workbench"))])
    return NextStep(_("The inputs are in. Check the hypotheses, then run it."), [start, hypotheses])


def _in_review(version: Version, user: User) -> NextStep:
    review = Button(_("See the results"), at(version, "review"))
    back = _step(version, _("Send back to draft"), "return")
    if not roles.can_approve(user):
        text = _("It is waiting for an approver.")
        return NextStep(text, [review, back] if roles.can_edit(user) else [review])
    if obstacle := status.approval_obstacle(version, user):
        return NextStep(obstacle, [review, back])
    approve = _step(version, _("Approve"), "approve")
    return NextStep(_("Look through the results and decide."), [review, approve, back])


def _approved(version: Version, user: User) -> NextStep:
    text = _("It is approved, and stays hidden until an approver publishes it.")
    if version.release_at:
        when = localtime(version.release_at)
        text = _("It will be published on %(day)s at %(time)s, and stays hidden until then.") % {
            "day": day(when),
            "time": f"{when:%H:%M}",
        }
    if not roles.can_approve(user):
        return NextStep(text)
    publish = _step(version, _("Publish now"), "publish")
    schedule = _step(version, _("Set the release time"), "schedule")
    buttons = [schedule, publish] if version.release_at else [publish, schedule]
    return NextStep(text, [*buttons, _step(version, _("Send back to draft"), "return")])


def _released(version: Version, user: User) -> NextStep:
    buttons = [Button(_("See the public page"), public_url(version))]
    newest = version.revision.versions.latest("number")
    if newest != version:
        later = Button(_("Go to version %(n)d") % {"n": newest.number}, at(newest, "version"))
        replaced = newest.state in RELEASED
        text = (
            _("A later version replaces this one.") if replaced else _("A correction is under way.")
        )
        return NextStep(text, [later, *buttons])
    if roles.can_edit(user):
        buttons.append(_step(version, _("Start a correction"), "correct"))
    if version.state == Version.State.WITHDRAWN:
        return NextStep(_("It was withdrawn. Its public page explains why."), buttons)
    return NextStep(_("It is published and can no longer be changed."), buttons)
