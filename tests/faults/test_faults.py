import logging
import os
import signal
from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta
from functools import cache
from threading import Barrier

import pytest
import redis
from django.conf import settings
from django.db import connection
from django.utils import timezone

from portal.revisions import actions, status
from portal.revisions.models import Job, JobArray, OutputTable, Version, WrittenReport
from portal.revisions.published import releases
from portal.revisions.running import dispatch, jobs
from portal.revisions.running.outputs import Outputs
from portal.revisions.running.sweep import sweep
from portal.revisions.storing import blobs, contents
from projections import plan
from tests import support
from tests.faults.conftest import JOB_TIMEOUT
from tests.revisions import invented
from tests.stack import wait_until

pytestmark = pytest.mark.processes

DATA = "/api/v1/revisions/simulada/tables/{}/data.csv"


@cache
def undisturbed_checksums(version):
    tables = Outputs.of(plan.compute(contents.revision_of(version))).tables
    return {key: blobs.checksum(data) for key, data in tables.items()}


@cache
def broker():
    return redis.from_url(settings.REDIS_URL)


def start_run():
    return actions.start_run(version=invented.draft(), actor=None)


def wait_for_end(run):
    """Watching all the while for a table that is there before the rest."""
    seen = set()

    def ended():
        seen.add(OutputTable.objects.count())
        return not status.progress(run).active

    wait_until(ended, "the run to end")
    assert seen <= {0, len(undisturbed_checksums(run.version))}
    assert not JobArray.objects.exists()
    return status.progress(run)


def assert_ends_as_if_undisturbed(run):
    progress = wait_for_end(run)
    assert progress.state == "succeeded", progress.error
    stored = {(t.scenario, t.name): t.blob_id for t in run.tables.all()}
    assert stored == undisturbed_checksums(run.version)
    assert run.version.events.filter(action="run_succeeded").count() == 1


def approved(release_at=None):
    version = invented.draft()
    support.add_results(version)
    actions.submit(version=version, actor=None)
    actions.approve(version=version, actor=None, release_at=release_at)
    return version


def at_once(*calls):
    """Each on a connection of its own. Gives what each refused with, or None."""
    barrier = Barrier(len(calls))

    def call(function):
        try:
            connection.ensure_connection()
            barrier.wait()
            function()
        except actions.Refused as refusal:
            return refusal
        finally:
            connection.close()

    with ThreadPoolExecutor(len(calls)) as pool:
        return list(pool.map(call, calls))


def test_a_worker_killed_in_mid_run(site):
    site.up("broker", "worker", "sweep", "web")
    trap = site.trap("bajo")
    trap.arm("hold")
    run = start_run()
    wait_until(lambda: trap.visitors() and status.progress(run).done == 1)
    site.down("worker")
    trap.disarm("hold")
    site.up("worker")
    assert_ends_as_if_undisturbed(run)
    assert len(set(trap.visitors())) == 2
    assert len(site.trap("medio").visitors()) == 1


def test_a_task_delivered_twice_and_a_stage_that_outlasts_the_timeout(site):
    site.up("broker", "worker", "sweep")
    trap = site.trap("bajo")
    trap.arm("hold")
    run = start_run()
    every_job = list(run.jobs.values_list("pk", flat=True))
    wait_until(trap.visitors)
    dispatch.send(every_job * 2)
    beat = run.jobs.get(key="scenario:bajo").heartbeat_at
    late = run.jobs.filter(heartbeat_at__gt=beat + timedelta(seconds=JOB_TIMEOUT))
    wait_until(late.filter(key="scenario:bajo").exists)
    sweep()
    trap.disarm("hold")
    assert_ends_as_if_undisturbed(run)

    dispatch.send(every_job)
    wait_until(dispatch.queue_is_empty)
    assert_ends_as_if_undisturbed(run)
    assert len(trap.visitors()) == len(site.trap("medio").visitors()) == 1


def test_scenarios_run_side_by_side(site):
    site.up("broker", "worker", "sweep")
    traps = [site.trap("medio"), site.trap("bajo")]
    for trap in traps:
        trap.arm("hold")
    run = start_run()
    wait_until(lambda: all(trap.visitors() for trap in traps))
    assert traps[0].visitors() != traps[1].visitors()
    for trap in traps:
        trap.disarm("hold")
    assert_ends_as_if_undisturbed(run)


def test_a_job_that_always_crashes_its_worker_fails_for_good(site):
    site.up("broker", "worker", "sweep")
    trap = site.trap("bajo")
    trap.arm("crash")
    progress = wait_for_end(start_run())
    assert progress.state == "failed"
    assert "«Fecundidad baja» se interrumpió 3 veces" in progress.error.es
    assert len(trap.visitors()) == jobs.MAX_ATTEMPTS
    assert not OutputTable.objects.exists()


def test_the_database_is_lost_during_the_write_of_outputs(site):
    site.up("broker", "worker", "sweep")
    trap = site.trap("write")
    trap.arm("hold")
    run = start_run()
    wait_until(trap.visitors)
    assert not OutputTable.objects.exists()
    if connection.vendor == "sqlite":
        trap.arm("fail-disk")
    else:
        connection.cursor().execute(
            "SELECT pg_terminate_backend(pid) FROM pg_stat_activity"
            " WHERE datname = current_database() AND pid <> pg_backend_pid()"
        )
    trap.disarm("hold")
    assert_ends_as_if_undisturbed(run)
    assert run.jobs.get(key=jobs.STORE).attempts == 2


def test_redis_stops_under_a_running_worker(site, caplog):
    site.up("broker", "worker", "sweep")
    site.down("broker")
    with caplog.at_level(logging.WARNING):
        run = start_run()
    assert "the run waits" in caplog.text
    site.up("broker")
    assert_ends_as_if_undisturbed(run)


def test_redis_restarts_while_every_process_of_the_worker_is_busy(site):
    """Their jobs end while it is down, so that neither can be acknowledged."""
    site.up("broker", "worker", "sweep")
    traps = [site.trap("medio"), site.trap("bajo")]
    for trap in traps:
        trap.arm("hold")
    run = start_run()
    wait_until(lambda: all(trap.visitors() for trap in traps))
    site.down("broker")
    for trap in traps:
        trap.disarm("hold")
    wait_until(run.jobs.filter(key=jobs.STORE, state="queued").exists)
    beat = run.jobs.get(key=jobs.STORE).heartbeat_at
    wait_until(run.jobs.filter(heartbeat_at__gt=beat).exists, "the sweep to try it again")
    site.up("broker")
    assert_ends_as_if_undisturbed(run)


def test_a_busy_worker_reserves_nothing_and_finishes_its_jobs_before_it_stops(site):
    site.up("broker", "worker", "sweep", "web")
    traps = [site.trap("medio"), site.trap("bajo")]
    for trap in traps:
        trap.arm("hold")
    run = start_run()
    wait_until(lambda: all(trap.visitors() for trap in traps))
    dispatch.send([0])
    wait_until(lambda: dispatch.longest_wait(broker()) > JOB_TIMEOUT, "a message to grow old")
    assert "queue" not in site.get("/readyz").json(), "it waits behind work that goes on"

    os.kill(site.pid("worker"), signal.SIGTERM)  # To it alone, as KillMode=mixed and Docker do.
    wait_until(lambda: "Warm shutdown" in site.log)
    for trap in traps:
        trap.disarm("hold")
    wait_until(run.jobs.filter(key=jobs.STORE, state="queued").exists)
    assert set(run.jobs.exclude(key=jobs.STORE).values_list("state", "attempts")) == {("done", 1)}

    site.down("worker")
    wait_until(lambda: site.get("/readyz").json().get("queue") == "unattended")
    ready = site.get("/readyz")
    assert (ready.status, ready.json()["status"]) == (200, "degraded")


def test_redis_comes_back_empty_with_a_run_queued(site):
    site.up("broker", "sweep")
    site.down("worker")
    with redis.from_url(settings.REDIS_URL) as broker:
        broker.flushall()
        run = start_run()
        sent = Job.objects.first().heartbeat_at
        wait_until(Job.objects.filter(heartbeat_at__gt=sent + timedelta(seconds=1)).exists)
        assert broker.llen("celery") == 2, "messages must not pile up while no worker runs"
    site.down("broker")
    site.up("broker", "worker")
    assert_ends_as_if_undisturbed(run)


def test_publishing_twice_at_once(site):
    site.up("sweep", "web")
    version = approved()

    def publish():
        actions.publish(version=Version.objects.get(), actor=None)

    assert sum(refusal is None for refusal in at_once(*[publish] * 4)) == 1
    assert version.events.filter(action="published").count() == 1
    assert site.get(DATA.format("births")).status == 200


def test_editing_twice_at_once(site):
    version = invented.draft()

    def save(horizon):
        own, changed = Version.objects.get(), version.settings | {"horizon": horizon}
        return lambda: actions.save_settings(
            version=own, settings=changed, actor=None, edition=version.edition
        )

    def add(year):
        data = invented.population(years=[year])
        return lambda: invented.upload(Version.objects.get(), "population", data, append=True)

    first, second, *additions = at_once(save(2021), save(2022), add(2018), add(2019))
    assert isinstance(first or second, actions.Conflict) and additions == [None, None]
    revision = contents.revision_of(Version.objects.get())
    assert revision.settings.horizon == (2022 if first else 2021)
    assert set(revision.frames["population"]["year"]) == {2018, 2019, 2020}


def test_a_release_goes_out_and_is_served_with_redis_and_the_workers_down(site):
    site.up("sweep", "web")
    site.down("broker", "worker")
    version = approved()
    assert site.get(DATA.format("population")).status == 404
    soon = timezone.now() + timedelta(seconds=2)
    actions.schedule(version=version, release_at=soon, actor=None)
    wait_until(lambda: site.get(DATA.format("population")).status == 200)
    assert releases.get_release("simulada").published_at >= soon
    assert site.get("/").status == 200


def test_a_worker_writes_a_versions_reports_once_it_is_published(site):
    site.up("broker", "worker", "sweep")
    version = approved()
    actions.publish(version=version, actor=None)
    done = WrittenReport.objects.filter(run=version.run, is_final=True, state="done")
    wait_until(lambda: done.count() == 2, "both reports")
    assert all(bytes(each.pdf).startswith(b"%PDF") and each.attempts == 1 for each in done)


def test_being_down_at_the_release_time(site):
    site.up("web")
    site.down("broker", "worker", "sweep")
    version = approved()
    soon = timezone.now() + timedelta(seconds=1)
    actions.schedule(version=version, release_at=soon, actor=None)
    wait_until(lambda: timezone.now() > soon, "the release time")
    assert site.get(DATA.format("population")).status == 404
    site.up("sweep")
    wait_until(lambda: site.get(DATA.format("population")).status == 200)
    assert version.events.filter(action="published").count() == 1


def test_several_sweeps_at_once(site):
    site.down("broker", "worker", "sweep")
    version = approved()
    run = actions.start_run(version=invented.draft("otra"), actor=None)
    jobs.claim(run.jobs.first().pk)
    long_ago = timezone.now() - timedelta(hours=1)
    Job.objects.filter(state="running").update(heartbeat_at=long_ago, attempts=jobs.MAX_ATTEMPTS)
    Version.objects.filter(pk=version.pk).update(release_at=long_ago)

    assert at_once(*[sweep] * 4) == [None] * 4
    assert version.events.filter(action="published").count() == 1
    assert run.version.events.filter(action="run_failed").count() == 1


def test_a_corrupt_table_is_refused_until_it_is_repaired(site):
    site.up("web")
    actions.publish(version=approved(), actor=None)
    support.corrupt(releases.get_release("simulada"), "deaths")
    refused = site.get(DATA.format("deaths"))
    assert refused.status >= 500 and "XX-N" not in refused.text
    assert site.get(DATA.format("births")).status == 200

    site.run("verify", "simulada", "--repair")
    assert "XX-N" in site.get(DATA.format("deaths")).text
