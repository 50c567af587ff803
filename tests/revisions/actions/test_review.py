from datetime import UTC, datetime, timedelta

import pytest
from django.contrib.auth.models import Group, User
from django.utils import timezone, translation

from portal.revisions import actions, roles, status
from portal.revisions.actions import Conflict, Refused
from portal.revisions.models import Blob, Version
from portal.revisions.published import releases
from portal.revisions.running.sweep import sweep
from projections.analysis import Result
from projections.text import Text
from tests import support
from tests.revisions import invented


def make_due(version):
    Version.objects.filter(pk=version.pk).update(release_at=timezone.now())


def with_both_roles(user):
    user.groups.add(Group.objects.get(name=roles.APPROVERS))
    return User.objects.get(pk=user.pk)


def test_every_step_is_audited_with_its_actor(published):
    assert [(e.action, e.actor_name) for e in published.events] == [
        ("created", "editor"),
        *[("input_saved", "editor")] * 3,
        ("submitted", "editor"),
        ("approved", "approver"),
        ("published", "approver"),
    ]
    assert releases.get_release("simulada").scenarios == ("medio", "bajo")


def test_roles_are_separate(in_review, editor, approver):
    for action in (actions.approve, actions.publish):
        with pytest.raises(Refused, match="Only an approver"):
            action(version=in_review, actor=editor)
    actions.return_to_draft(version=in_review, actor=approver, note="Look at the south.")
    for action in (actions.start_run, actions.submit, actions.discard):
        with pytest.raises(Refused, match="Only an editor"):
            action(version=in_review, actor=approver)
    with pytest.raises(Refused, match="Only an editor"):
        invented.upload(in_review, "population", invented.population(2000), approver)


def test_the_last_editor_cannot_approve(in_review, editor):
    with pytest.raises(Refused, match="last person to edit"):
        actions.approve(version=in_review, actor=with_both_roles(editor))


def test_single_user_mode_waives_that_and_says_so(in_review, editor, settings):
    settings.COHORTE_SINGLE_USER = True
    actions.approve(version=in_review, actor=with_both_roles(editor))
    assert "single-user mode" in in_review.events.last().get_action_display()

    settings.COHORTE_SINGLE_USER = False
    with pytest.raises(Refused, match="last person to edit"):
        actions.publish(version=in_review, actor=None)


def test_refusals_speak_spanish(draft, editor):
    with translation.override("es"), pytest.raises(Refused, match="Todavía no hay resultados"):
        actions.submit(version=draft, actor=editor)


def test_a_change_of_inputs_or_hypotheses_makes_results_stale(draft, editor):
    support.add_results(draft)
    actions.save_settings(version=draft, settings=draft.settings | {"title": "Otra"}, actor=editor)
    assert not status.is_stale(draft)

    actions.save_settings(version=draft, settings=draft.settings | {"horizon": 2022}, actor=editor)
    assert status.is_stale(draft)
    actions.save_settings(version=draft, settings=draft.settings | {"horizon": 2023}, actor=editor)
    assert not status.is_stale(draft)

    invented.upload(draft, "population", invented.population(2000), editor)
    with pytest.raises(Refused, match="stale"):
        actions.submit(version=draft, actor=editor)


def test_stale_results_cannot_be_approved(in_review, approver):
    in_review.inputs.filter(kind="mortality_rates").delete()
    with pytest.raises(Refused, match="stale"):
        actions.approve(version=in_review, actor=approver)


def test_a_failed_check_in_any_scenario_bars_approval(draft, editor, approver):
    low = Result("bajo")
    low.report.check(Text("The books balance", "Las cuentas cierran"), value=2, limit=1)
    support.add_results(draft, {"medio": Result("medio"), "bajo": low})
    actions.submit(version=draft, actor=editor)
    for actor in (approver, None):
        with pytest.raises(Refused, match=r"checks failed.*The books balance"):
            actions.approve(version=draft, actor=actor)


def test_only_a_draft_can_be_edited_or_run(in_review, editor):
    with pytest.raises(Refused, match="In review"):
        invented.upload(in_review, "population", invented.population(2000), editor)
    with pytest.raises(Refused, match="In review"):
        actions.start_run(version=in_review, actor=editor)
    with pytest.raises(Refused, match="In review"):
        actions.publish(version=in_review, actor=None)


def test_an_approver_approves_only_what_she_saw(in_review, editor, approver):
    seen = in_review.edition
    actions.return_to_draft(version=in_review, actor=editor)
    actions.save_settings(
        version=in_review, settings=in_review.settings | {"title": "Otra"}, actor=editor
    )
    actions.submit(version=in_review, actor=editor)
    with pytest.raises(Conflict):
        actions.approve(version=in_review, actor=approver, edition=seen)


def test_a_release_time_is_in_montevideo_and_is_kept(in_review, approver):
    with pytest.raises(Refused, match="already passed"):
        actions.approve(version=in_review, actor=approver, release_at=datetime(2001, 1, 1))
    actions.approve(version=in_review, actor=approver, release_at=datetime(2099, 3, 1, 11))
    assert in_review.release_at == datetime(2099, 3, 1, 14, tzinfo=UTC)
    sweep()
    with pytest.raises(releases.NoSuchRelease):
        releases.get_release("simulada")

    make_due(in_review)
    sweep()
    sweep()
    assert releases.get_release("simulada").number == 1
    assert in_review.events.filter(action="published").count() == 1


def test_returning_to_draft_cancels_the_release(approved, editor, approver):
    tomorrow = timezone.now() + timedelta(days=1)
    actions.schedule(version=approved, release_at=tomorrow, actor=approver)
    actions.return_to_draft(version=approved, actor=editor)
    assert (approved.release_at, approved.approver, approved.run) == (None, None, None)


@pytest.mark.parametrize(
    ("change", "english", "spanish"),
    [
        (lambda v: v.approver.groups.clear(), "no longer an approver", "ya no"),
        (lambda v: User.objects.update(is_active=False), "no longer an approver", "ya no"),
        (lambda v: v.inputs.filter(kind="population").delete(), "stale", "desactualizados"),
        (
            lambda v: Blob.objects.filter(pk=v.run.tables.last().blob_id).update(data=b"?"),
            "damaged",
            "dañada",
        ),
    ],
)
def test_approval_is_checked_again_at_release(approved, change, english, spanish):
    change(approved)
    with pytest.raises(Refused, match=english):
        actions.publish(version=approved, actor=None)

    make_due(approved)
    sweep()
    approved.refresh_from_db()
    held = approved.events.last()
    assert (approved.state, held.action) == ("in_review", "release_held")
    assert english in held.details["reason"][0] and spanish in held.details["reason"][1]


def test_a_correction_is_a_new_version_and_the_old_one_stays(published, editor, approver):
    with pytest.raises(Refused, match="note for the public"):
        actions.start_correction(version=published, note=" ", actor=editor)
    correction = actions.start_correction(version=published, note="Error en el sur.", actor=editor)
    with pytest.raises(Conflict, match="already under way"):
        actions.start_correction(version=published, note="Otra.", actor=editor)
    invented.upload(correction, "population", invented.population(2000), editor)
    actions.save_correction_note(version=correction, note="Error en la base.", actor=editor)
    support.add_results(correction)
    actions.submit(version=correction, actor=editor)
    actions.approve(version=correction, actor=approver)
    assert releases.get_release("simulada").number == 1

    actions.publish(version=correction, actor=approver)
    new, old = releases.versions_of("simulada")
    assert (new.number, new.correction_note) == (2, "Error en la base.")
    assert releases.get_release("simulada").number == 2
    assert new.table("population").sum() > old.table("population").sum()
    with pytest.raises(Refused, match="would undo its changes"):
        actions.start_correction(version=published, note="Desde la primera.", actor=editor)

    actions.withdraw(version=correction, note="Retirada.", actor=approver)
    with pytest.raises(releases.Withdrawn):
        releases.get_release("simulada")
    assert releases.list_releases() == []
    assert [(r.number, r.withdrawal_note) for r in releases.history()] == [
        (2, "Retirada."),
        (1, ""),
    ]
    assert releases.get_release("simulada", 1).number == 1


def test_a_withdrawal_explains_itself_and_serves_no_figures(published, editor, approver):
    releases.get_release("simulada").table("population")
    with pytest.raises(Refused, match="Only an approver"):
        actions.withdraw(version=published, note="Un error.", actor=editor)
    with pytest.raises(Refused, match="note for the public"):
        actions.withdraw(version=published, note="", actor=approver)
    actions.withdraw(version=published, note="Un error.", actor=approver)

    with pytest.raises(releases.Withdrawn) as caught:
        releases.get_release("simulada", 1)
    assert caught.value.release.withdrawal_note == "Un error."
    with pytest.raises(releases.Withdrawn):
        caught.value.release.table("population")


def test_the_operator_does_not_publish_what_someone_edited_meanwhile(draft, editor):
    support.add_results(draft)
    seen = draft.edition
    actions.save_settings(version=draft, settings=draft.settings | {"title": "Otra"}, actor=editor)
    with pytest.raises(Conflict):
        actions.publish_as_operator(version=draft, edition=seen)
