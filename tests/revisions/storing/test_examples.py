import pytest

from portal.revisions import actions
from portal.revisions.models import Version
from portal.revisions.published import releases
from portal.revisions.running import jobs
from portal.revisions.running.sweep import sweep
from portal.revisions.storing.examples import Superseded, fingerprint, load_examples
from projections.text import Text, same
from tests.revisions import invented

pytestmark = pytest.mark.django_db


@pytest.fixture
def folder(tmp_path):
    invented.write_folder(tmp_path / "uno", "example = true\n" + invented.TOML)
    return tmp_path


def test_examples_are_queued_once_and_published_when_computed(folder, approver):
    assert len(load_examples(folder)) == 1
    assert load_examples(folder) == []
    sweep()
    assert releases.list_releases() == []

    invented.work()
    sweep()
    assert releases.get_release("uno").is_example
    actions.withdraw(version=Version.objects.get(), note="Ya no hace falta.", actor=approver)
    assert load_examples(folder) == []


def test_an_interrupted_start_leaves_nothing_half_loaded(folder, monkeypatch):
    def interrupt(run, parts):
        raise KeyboardInterrupt

    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(jobs, "create", interrupt)
        load_examples(folder)
    assert not Version.objects.exists()
    assert len(load_examples(folder)) == 1


def test_an_example_that_failed_is_tried_at_the_next_start(folder):
    (run,) = load_examples(folder)
    jobs.claim(run.jobs.first().pk).fail(same("cut short"))
    assert len(load_examples(folder)) == 1
    assert load_examples(folder) == []


def test_an_example_that_staff_touched_is_theirs(folder, editor):
    (run,) = load_examples(folder)
    version = run.version
    official = version.settings | {"example": False}
    actions.save_settings(version=version, settings=official, actor=editor)
    invented.work()
    sweep()
    assert releases.list_releases() == []
    actions.discard(version=version, actor=editor)
    assert load_examples(folder) == []


@pytest.fixture
def rebuilt(folder):
    """The example is published, and then a release brings another in its place."""
    load_examples(folder)
    invented.work()
    sweep()
    note = Text("Rebuilt.", "Rehecho.")
    old = Superseded("Revisión simulada", fingerprint(Version.objects.get()), note)
    invented.write_folder(
        folder / "uno", "example = true\n" + invented.TOML, population=invented.population(1500)
    )
    return {"uno": old}


def test_a_superseded_example_is_corrected_once_and_its_first_version_stays(folder, rebuilt):
    before = releases.get_release("uno").table("population")
    (run,) = load_examples(folder, rebuilt)
    jobs.claim(run.jobs.first().pk).fail(same("cut short"))
    assert len(load_examples(folder, rebuilt)) == 1
    assert load_examples(folder, rebuilt) == []
    invented.work()
    sweep()
    first, second = Version.objects.order_by("number")
    assert (first.state, second.state) == ("published", "published")
    assert (second.correction_note, second.correction_note_en) == ("Rehecho.", "Rebuilt.")
    assert releases.get_release("uno").table("population").sum() > before.sum()
    assert load_examples(folder, rebuilt) == []


def test_a_correction_that_staff_discard_is_not_offered_again(folder, rebuilt, editor):
    (run,) = load_examples(folder, rebuilt)
    invented.work()
    actions.discard(version=run.version, actor=editor)
    assert load_examples(folder, rebuilt) == []


def test_an_example_that_is_not_as_it_was_bundled_is_not_corrected(folder, rebuilt, editor):
    assert load_examples(folder, {"uno": rebuilt["uno"]._replace(files="other files")}) == []
    own = actions.start_correction(version=Version.objects.get(), note="Propia.", actor=editor)
    assert load_examples(folder, rebuilt) == []
    actions.discard(version=own, actor=editor)
    assert len(load_examples(folder, rebuilt)) == 1
