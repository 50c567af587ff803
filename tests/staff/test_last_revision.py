"""An earlier projection held against a later revision, from the preview to the public site."""

import csv
import io

import numpy as np
import pandas as pd
import pytest

from portal.revisions import actions
from portal.revisions.models import AuditEvent
from portal.revisions.published import hindsight
from portal.staff.templatetags.staff import at
from projections.ages import age_labels
from projections.analyses.hindsight import causes
from projections.plan import compute
from projections.revision import Revision
from tests import support
from tests.pages.reading import Page
from tests.projections import invented
from tests.projections.invented import PLACES, SEXES, frame

PAGE = "/en/revisions/later/last-revision/"


@pytest.fixture(scope="module")
def both():
    """What happened to 2026 is the projection with 4,000 immigrants a year and fewer births."""
    earlier = invented.revision(title="Earlier")
    later = invented.revision(migration={"net_total": 4000}, fertility={"tfr_path": {2021: 1.5}})
    results = compute(later)
    results["main"].tables["population"].attrs["last_estimate"] = 2026
    counts = {
        "censuses": frame(40_000, date=["2024-07-01"], sex=SEXES, age=age_labels(80, 10)),
        "department_totals": frame([[9e5], [4e5], [5e4]], department=PLACES, year=[2028]),
    }
    return (earlier, compute(earlier)), (Revision(later.settings, later.frames | counts), results)


@pytest.fixture
def later(db, both):
    support.publish_revision(both[0][0], "earlier", results=both[0][1])
    return support.publish_revision(both[1][0], "later", results=both[1][1])


def people(side, **where):
    return side[1]["main"].tables["population"].sel(**where)


def test_the_causes_add_up_to_the_error_and_name_the_migrants(both):
    parts = causes(*(side[1]["main"].tables for side in both), "UY", 2026)
    projected, observed = (people(side, department="UY", year=2026).sum() for side in both)
    assert parts.sum() == pytest.approx(projected - observed)
    assert (parts["start"], parts["migration"]) == pytest.approx((0, -24_000), abs=0.01)
    assert parts["births"] > 10_000


def test_a_census_meets_the_projection_at_its_own_date_and_ages(both, later):
    errors = {pair.against: pair for pair in hindsight.possible_pairs(later)}["census"].errors
    midway = people(both[0], department="UY", year=[2024, 2025]).mean("year").sum("sex").values
    by_age = errors.by_age(2024, "UY")
    assert by_age["projected"].values == pytest.approx(np.add.reduceat(midway, range(0, 81, 10)))
    assert set(by_age["observed"]) == {80_000}
    assert errors.totals().loc[2028, "observed"].to_dict() == {
        "UY": 1_350_000,
        "A": 900_000,
        "B": 400_000,
        "C": 50_000,
    }
    assert errors.by_age(2028, "A").empty


def test_only_an_approver_makes_the_page_public_and_takes_it_down(
    both, later, client, editor, approver
):
    own, key = at(support.version_of(later), "last_revision"), {"publish": "earlier@1:estimates"}
    assert "last-revision" not in client.get("/en/revisions/later/").text
    listing = Page(editor.get(own))
    previewed = Page(editor.get(listing.link("Ver la página"))).text
    assert "Error por componente" in previewed, previewed[:1500]
    editor.post(own, key)
    approver.post(own, {"publish": "later@1:estimates"})
    assert client.get(PAGE).status_code == 404

    approver.post(own, key)
    assert PAGE in client.get("/en/revisions/later/").text
    page = Page(client.get(PAGE + "?department=B&year=2025&pair=earlier@1:estimates"))
    projected, observed = (round(people(s, department="B", year=2025).sum().item()) for s in both)
    assert f"it projected {projected:,} people, and the estimate is {observed:,}" in page.text
    for by in ("year", "component", "age", "department"):
        assert f"Error by {by}" in page.text
    assert client.get(PAGE + "?pair=earlier@1:census").status_code == 400
    rows = list(csv.reader(io.StringIO(client.get(page.link("CSV")).text)))
    assert pd.DataFrame(rows[1:]).astype(float).set_index(0).loc[2025, 3] == projected - observed

    approver.post(own, {"withdraw": ""})
    assert client.get(PAGE + "?department=B&year=2025&pair=earlier@1:estimates").status_code == 404
    logged = AuditEvent.objects.filter(actor=approver.user).values_list("action", flat=True)
    assert list(logged) == ["hindsight_published", "hindsight_withdrawn"]


def test_the_page_goes_with_a_withdrawn_revision(later, client, approver):
    approver.post(at(support.version_of(later), "last_revision"), {"publish": "earlier@1:census"})
    assert "held against the census" in client.get(PAGE).text
    earlier = hindsight.published_pair(later).earlier
    actions.withdraw(version=support.version_of(earlier), note="Wrong.", actor=None)
    assert client.get(PAGE).status_code == 404
