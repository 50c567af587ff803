import pytest

from portal.revisions import actions, jobs, releases
from portal.revisions.examples import load_examples
from portal.revisions.models import Version
from portal.revisions.sweep import sweep
from projections.text import same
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
