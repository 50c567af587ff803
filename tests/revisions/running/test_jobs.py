from datetime import timedelta

import pytest
import xarray as xr
from django.utils import timezone

from portal.revisions import actions, status
from portal.revisions.actions import Refused
from portal.revisions.models import Blob, Job, JobArray, OutputTable
from portal.revisions.published import releases
from portal.revisions.running import execution, jobs
from portal.revisions.running.sweep import sweep
from portal.revisions.storing import blobs, contents
from portal.tables import storage
from projections import plan
from projections.analysis import Part, Result
from projections.text import ProjectionError, Text, same
from tests.revisions import invented


@pytest.fixture
def start(draft, editor, monkeypatch):
    """Start a run whose plan is these functions, the last of which waits for the others."""

    def start(*first, last=None):
        parts = [Part(f"part:{i}", same(f"Part {i}"), run) for i, run in enumerate(first)]
        if last:
            parts.append(Part("last", same("Last"), last, tuple(part.key for part in parts)))
        monkeypatch.setattr(plan, "plan", lambda revision: parts)
        return actions.start_run(version=draft, actor=editor)

    return start


def chunk(value):
    return lambda earlier, progress: Result("main", scratch={"x": xr.DataArray([value], dims="i")})


def states(run):
    return [step.state for step in status.progress(run).steps]


def fall_silent():
    Job.objects.update(heartbeat_at=timezone.now() - timedelta(hours=2))


def test_a_run_stores_what_one_process_computes(draft, editor):
    uncertain = draft.settings | {"uncertainty": {"trajectories": 1200}}
    actions.save_settings(version=draft, settings=uncertain, actor=editor)
    invented.upload(draft, "tfr", b"year,value\n2019,1.85\n2020,1.8\n")
    run = actions.start_run(version=draft, actor=editor)
    assert actions.start_run(version=draft, actor=editor) == run
    assert run.jobs.filter(key__contains="chunk", state="waiting").count() > 1
    invented.work()

    progress, preview = status.progress(run), releases.preview(draft)
    assert (progress.state, progress.percent, progress.active) == ("succeeded", 100, False)
    for scenario, result in plan.compute(contents.revision_of(draft)).items():
        assert preview.report(scenario) == result.report
        assert [
            (name, preview.checksum(name, scenario)) for name in preview.table_names(scenario)
        ] == [
            (name, blobs.checksum(storage.encode(table))) for name, table in result.tables.items()
        ]


def test_a_part_waits_for_the_scratch_of_others_which_is_then_deleted(start):
    def add_up(earlier, progress):
        return Result("main", {"sum": sum(result.scratch["x"] for result in earlier.values())})

    run = start(chunk(1.0), chunk(2.0), last=add_up)
    first, second, last, _ = run.jobs.all()
    execution.execute(second.pk)
    execution.execute(last.pk)
    assert states(run) == ["queued", "done", "waiting", "waiting"]
    execution.execute(first.pk)
    execution.execute(last.pk)
    assert JobArray.objects.count() == 3 and not OutputTable.objects.exists()

    invented.work()
    assert releases.preview(run.version).table("sum").item() == 3
    assert not JobArray.objects.exists()


def test_progress_names_the_stage_and_cancelling_stops_at_the_next(start, editor):
    seen = []

    def part(earlier, progress):
        progress(Text("Mortality", "Mortalidad"))
        seen.append(status.progress(run).stage.es)
        actions.cancel_run(run=run, actor=editor)
        progress(Text("Fertility", "Fecundidad"))
        seen.append("went on")

    run = start(chunk(1.0), part, chunk(2.0))
    invented.work()
    assert seen == ["Mortalidad"]
    assert (run.state, states(run)) == ("cancelled", ["done", "stopped", "stopped", "stopped"])
    assert not JobArray.objects.exists()
    with pytest.raises(Refused, match="already ended"):
        actions.cancel_run(run=run, actor=editor)


@pytest.mark.parametrize(
    ("error", "english", "spanish"),
    [
        (ProjectionError(Text("No base.", "Sin base.")), "No base.", "Sin base."),
        (MemoryError(), "out of memory in the step “Part 1”", "sin memoria"),
        (KeyError("x"), "unexpected error (KeyError)", "error inesperado"),
    ],
)
def test_a_failure_has_a_reason_in_both_languages_and_leaves_nothing(
    start, error, english, spanish
):
    def fail(earlier, progress):
        raise error

    run = start(chunk(1.0), fail)
    invented.work()
    progress = status.progress(run)
    assert progress.state == "failed"
    assert english in progress.error.en and spanish in progress.error.es
    assert not JobArray.objects.exists() and not OutputTable.objects.exists()


def test_an_edit_cancels_the_run_unless_it_is_only_of_words(draft, editor):
    run = actions.start_run(version=draft, actor=editor)
    actions.save_settings(version=draft, settings=draft.settings | {"title": "Otra"}, actor=editor)
    with pytest.raises(Refused, match="under way"):
        actions.submit(version=draft, actor=editor)
    invented.upload(draft, "population", invented.population(2000), editor)
    assert status.progress(run).state == "cancelled"


def test_a_worker_given_up_for_lost_can_write_nothing(start):
    job = start(chunk(1.0)).jobs.first()
    slow = jobs.claim(job.pk)
    assert jobs.claim(job.pk) is None
    sweep()
    slow.beat()

    fall_silent()
    sweep()
    current = jobs.claim(job.pk)
    for late in (slow.beat, lambda: slow.fail(same("late")), lambda: slow.complete(pytest.fail)):
        with pytest.raises(jobs.Superseded):
            late()
    current.beat()


def test_a_plan_that_changed_under_a_run_fails_it(start, monkeypatch):
    run = start(chunk(1.0), chunk(2.0))
    shorter = plan.plan(None)[:1]
    monkeypatch.setattr(plan, "plan", lambda revision: shorter)
    invented.work()
    assert "software changed" in status.progress(run).error.en


def test_a_new_run_frees_the_old_tables_but_not_those_that_others_use(
    published, editor, django_capture_on_commit_callbacks
):
    copy = actions.copy_revision(version=published, slug="copia", actor=editor)
    for horizon in (2023, 2022, 2021):
        actions.save_settings(
            version=copy, settings=copy.settings | {"horizon": horizon}, actor=None
        )
        actions.start_run(version=copy, actor=editor)
        with django_capture_on_commit_callbacks(execute=True):
            invented.work()
    used = set(OutputTable.objects.values_list("blob_id", flat=True))
    assert Blob.objects.count() == len(used) + 2 * len(invented.FILES)
    assert OutputTable.objects.values("run").distinct().count() == 2
    assert all(map(blobs.is_intact, used))


def test_the_defaults_take_a_lost_job_up_within_a_minute():
    from portal.environment import read_environment
    from portal.operations.management.commands.sweep import INTERVAL_SECONDS

    timeout = read_environment({})["COHORTE_JOB_TIMEOUT"]
    # At worst the broker loses the new message too, and it is sent once more.
    assert timeout + timeout / 3 + 2 * INTERVAL_SECONDS < 60
