"""A stored version means the same after a release that changes defaults and corrects results."""

import io
from dataclasses import replace

import numpy as np
import pytest
import xarray as xr
from django.core.management import CommandError, call_command

from portal import __version__
from portal.intake.folder import read_folder
from portal.revisions import actions, status
from portal.revisions.models import Run, Version
from portal.revisions.running.verification import compare, precision_of
from portal.revisions.storing import contents
from projections import corrections, plan
from projections.catalogue.projection_settings import Fertility
from projections.catalogue.registry import TABLES
from projections.methods import outlook
from projections.settings import read_settings
from tests import support
from tests.revisions import invented

pytestmark = pytest.mark.django_db

FAULT = corrections.Correction(
    name="boys-born",
    release="0.2.0",
    wrong="Too many boys were born.",
    tables=("births",),
    applies=lambda revision: revision.settings.fertility.tfr_path[2023] < 1.5,
)


def verified():
    call_command("verify", "simulada", stdout=(out := io.StringIO()))
    return out.getvalue()


def exported(folder):
    call_command("export", "simulada", folder, stdout=io.StringIO())
    return read_folder(folder).revision


def run_of(version):
    actions.start_run(version=version, actor=None)
    invented.work()
    return status.latest_run(version)


@pytest.fixture
def old_draft(monkeypatch):
    """Of 0.1.0, as if that had had another sex ratio by default."""
    declared = Fertility.model_fields["sex_ratio_at_birth"].json_schema_extra
    monkeypatch.setitem(declared, "formerly", {"0.1.0": 1.2})
    version = invented.draft()
    Version.objects.update(defaults_of="0.1.0")
    version.refresh_from_db()
    return version


def test_an_old_version_keeps_its_defaults_wherever_it_goes(old_draft, tmp_path):
    run = run_of(old_draft)
    run.refresh_from_db()
    assert run.release == __version__
    assert run.settings["bajo"]["fertility.sex_ratio_at_birth"] == 1.2
    assert run.settings["bajo"]["fertility.tfr_ceiling"] == 5
    actions.save_settings(version=old_draft, settings=old_draft.stated | {"title": "B"}, actor=None)
    assert old_draft.title.es == "B" and not status.is_stale(old_draft)

    actions.publish_as_operator(version=old_draft, edition=old_draft.edition)
    for settings in (
        exported(tmp_path).settings,
        contents.settings_of(actions.copy_revision(version=old_draft, slug="c", actor=None)),
        contents.settings_of(actions.start_correction(version=old_draft, note="n", actor=None)),
    ):
        assert settings.fertility.sex_ratio_at_birth == 1.2


def test_clearing_a_former_default_makes_the_results_stale(old_draft):
    support.add_results(old_draft, {})
    actions.save_settings(version=old_draft, settings=old_draft.settings, actor=None)
    assert contents.settings_of(old_draft).fertility.sex_ratio_at_birth == 1.05
    assert status.is_stale(old_draft)


def test_what_a_run_proposed_outlives_the_rule_that_proposed_it(monkeypatch, tmp_path):
    changes = {"bajo": {"fertility": {"trend_years": [2017, 2019]}}}
    version = invented.draft(fertility={}, scenario=changes)
    invented.upload(version, "tfr", b"year,value\n2017,2.6\n2018,2.5\n2019,2.45\n")
    run = run_of(version)
    run.refresh_from_db()
    assert run.settings["medio"]["fertility.tfr_path"]
    assert run.settings["bajo"]["fertility.tfr_floor"]
    actions.publish_as_operator(version=version, edition=version.edition)

    monkeypatch.setattr(outlook, "tfr_outlook", lambda *_: pytest.fail("It proposed again."))
    assert "shows no difference." in verified()
    settings = exported(tmp_path).settings
    assert settings.for_scenario("bajo").fertility.tfr_floor
    assert not settings.for_scenario("bajo").fertility.tfr_path


def test_a_run_is_made_by_one_release():
    actions.start_run(version=invented.draft(), actor=None)
    Run.objects.update(release="0.1.0")
    run = Run.objects.get()
    run.jobs.filter(key="scenario:medio").update(state="done")
    invented.work()
    assert "software changed" in status.progress(run).error.en

    waiting = actions.start_run(version=run.version, actor=None)
    Run.objects.update(release="0.1.0")
    invented.work()
    waiting.refresh_from_db()
    assert (waiting.state, waiting.release) == ("succeeded", __version__)


@pytest.fixture
def stored(monkeypatch):
    """Store a run of 0.1.0 whose tables a function has changed. Computes once."""
    version = invented.draft()
    right = plan.compute(contents.revision_of(version))
    monkeypatch.setattr(plan, "compute", lambda _: right)

    def store(scenario, name, change):
        tables = right[scenario].tables | {name: change(right[scenario].tables[name].copy())}
        kept = {name: table for name, table in tables.items() if table is not None}
        support.add_results(version, right | {scenario: replace(right[scenario], tables=kept)})
        Run.objects.update(release="0.1.0")

    return store


def test_verify_reports_additions_as_additions(stored):
    stored("medio", "deaths", lambda table: None)
    assert "medio/deaths: an addition" in verified()
    stored("medio", "deaths", lambda table: table.drop_sel(year=2021))
    assert "medio/deaths: identical; additions: year 2021" in verified()
    stored("medio", "deaths", lambda table: table.where(table.year != 2021))
    assert "cells that were empty" in verified()
    for change in (
        lambda table: table.drop_sel(year=2021).copy(data=np.ones(table.drop_sel(year=2021).shape)),
        lambda table: table.assign_coords(year=table.year - 1),
    ):
        stored("medio", "deaths", change)
        with pytest.raises(CommandError, match="1 of the above"):
            verified()


def test_a_correction_explains_only_its_own_differences(stored, monkeypatch):
    def wrong(table):
        return table.copy(data=table.values * 1.01)

    monkeypatch.setattr(corrections, "CORRECTIONS", (FAULT,))
    stored("bajo", "births", wrong)
    said = verified()
    assert "bajo/births: corrected since (boys-born): differs in" in said and FAULT.wrong in said
    Run.objects.update(release="0.2.0")
    with pytest.raises(CommandError, match="does not verify"):
        verified()
    for scenario, name in (("medio", "births"), ("bajo", "deaths")):
        stored(scenario, name, wrong)
        with pytest.raises(CommandError, match="does not verify"):
            verified()


def test_every_correction_names_real_tables():
    names = [one.name for one in corrections.CORRECTIONS]
    assert len(set(names)) == len(names)
    for one in corrections.CORRECTIONS:
        assert one.tables == corrections.EVERY_TABLE or set(one.tables) <= set(TABLES), one.name


@pytest.mark.parametrize(
    ("smoothing", "table", "change", "sound"),
    [
        ("heligman_pollard", "deaths", 5e-8, True),
        ("heligman_pollard", "deaths", 1e-5, False),
        ("topals", "deaths", 5e-8, False),
        ("topals", "population-quantiles", 2e-7, True),
        ("topals", "population-quantiles", 1e-5, False),
    ],
)
def test_only_the_methods_that_magnify_rounding_are_allowed_it(smoothing, table, change, sound):
    settings = read_settings(invented.SETTINGS | {"mortality": {"smoothing": smoothing}})
    stored = xr.DataArray([30_000.0], {"year": [2020]})
    verdict = compare(stored, stored * (1 + change), precision_of(settings, table))
    assert verdict[1] == sound
    assert verdict[0].startswith("equal within the precision of" if sound else "DIFFERS")
