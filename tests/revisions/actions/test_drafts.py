import pytest

from portal.intake.folder import read_folder
from portal.revisions import actions, roles, status
from portal.revisions.actions import Conflict, Refused
from portal.revisions.models import AuditEvent, Revision, Version
from portal.revisions.storing import contents
from projections.setting_errors import SettingsError
from tests import support
from tests.revisions import invented


@pytest.fixture
def colleague(db):
    return support.make_user("second editor", roles.EDITORS)


@pytest.mark.parametrize("slug", ["", "a b", "año", "../x", "-x", "x" * 61, "x\n"])
def test_a_slug_must_suit_an_address(editor, slug):
    with pytest.raises(Refused, match="short name"):
        actions.create_revision(slug=slug, settings={}, actor=editor)


def test_a_slug_is_used_once(draft, editor):
    with pytest.raises(Refused, match="already a revision"):
        actions.copy_revision(version=draft, slug="simulada", actor=editor)


def test_wrong_settings_are_not_stored(draft, editor):
    with pytest.raises(SettingsError, match="horizonte"):
        actions.save_settings(version=draft, settings={"horizonte": 2030}, actor=editor)
    draft.refresh_from_db()
    assert draft.settings["horizon"] == 2023


def test_the_order_of_scenarios_survives_the_database(editor):
    names = ("zz-largo", "b", "aa")
    actions.create_revision(slug="x", settings={"scenario": {n: {} for n in names}}, actor=editor)
    assert contents.settings_of(Version.objects.get()).scenario_names == ("main", *names)


def test_a_change_of_settings_is_audited_with_old_and_new_values(draft, editor):
    changed = draft.settings | {"horizon": 2022, "migration": {"flow_years": 4}}
    actions.save_settings(version=draft, settings=changed, actor=editor)
    assert draft.events.last().details["changes"] == {
        "horizon": [2023, 2022],
        "migration.flow_years": [None, 4],
    }


def test_saving_nothing_new_does_not_change_the_last_editor(draft, editor, colleague):
    actions.save_settings(version=draft, settings=draft.settings, actor=colleague)
    invented.upload(draft, "population", invented.population(), colleague)
    assert draft.last_editor == editor


def test_two_editors_conflict_only_over_the_same_thing(draft, editor, colleague):
    seen, settings = draft.edition, draft.settings
    actions.save_settings(
        version=draft, settings=settings | {"horizon": 2022}, actor=editor, edition=seen
    )
    invented.upload(draft, "population", invented.population(2000), colleague, edition=seen)

    with pytest.raises(Conflict):
        actions.save_settings(
            version=draft, settings=settings | {"title": "x"}, actor=colleague, edition=seen
        )
    with pytest.raises(Conflict):
        invented.upload(draft, "population", invented.population(3000), editor, edition=seen)
    with pytest.raises(Conflict):
        actions.remove_input(version=draft, kind="population", actor=editor, edition=seen)
    with pytest.raises(Conflict):
        actions.discard(version=draft, actor=editor, edition=seen)
    revision = contents.revision_of(draft)
    assert revision.settings.horizon == 2022
    assert revision.frames["population"]["value"].max() == 4000


def test_a_copy_has_the_inputs_and_no_results_and_stands_alone(published, colleague):
    copy = actions.copy_revision(version=published, slug="copia", title="Copia", actor=colleague)
    assert (copy.state, copy.title.en, status.results(copy)) == ("draft", "Copia", None)
    assert contents.fingerprint(copy) == contents.fingerprint(published)
    actions.remove_input(version=copy, kind="population", actor=colleague)
    assert published.inputs.count() == 3
    assert [item.need.kinds for item in status.checklist(copy) if item.missing] == [("population",)]


def test_a_discarded_draft_leaves_its_history_and_frees_its_name(draft, editor):
    actions.start_run(version=draft, actor=editor)
    actions.discard(version=draft, actor=editor)
    assert not Revision.objects.exists()
    assert AuditEvent.objects.last().action == "discarded"
    with pytest.raises(Conflict, match="discarded"):
        actions.start_run(version=draft, actor=editor)


def load(path, **options):
    folder = read_folder(path)
    return actions.load_folder(
        slug="simulada",
        settings=folder.revision.settings,
        files=folder.files,
        actor=None,
        **options,
    )


def test_loading_never_overwrites_the_work_of_staff(draft, tmp_path):
    with pytest.raises(Refused, match="Staff are working"):
        load(invented.write_folder(tmp_path))


def test_loading_over_a_published_revision_takes_a_note(published, tmp_path):
    folder = invented.write_folder(tmp_path, population=invented.population(2000))
    with pytest.raises(Refused, match="--note"):
        load(folder)
    correction = load(folder, note="Nueva base.")
    assert (correction.number, correction.correction_note) == (2, "Nueva base.")


def test_the_operators_own_draft_becomes_exactly_the_new_folder(db, tmp_path):
    first = load(invented.write_folder(tmp_path / "a", tfr=b"year,value\n2019,1.9\n"))
    second = load(invented.write_folder(tmp_path / "b"))
    assert first.pk == second.pk
    assert {stored.kind for stored in second.inputs.all()} == set(invented.FILES)
    assert [run.state for run in second.runs.order_by("pk")] == ["cancelled", "queued"]


def test_a_folder_that_cannot_run_stores_nothing(db, tmp_path):
    (invented.write_folder(tmp_path) / "mortality_rates.csv").unlink()
    with pytest.raises(Refused, match=r"Inputs are missing.*mortality_rates"):
        load(tmp_path)
    assert not Revision.objects.exists()
