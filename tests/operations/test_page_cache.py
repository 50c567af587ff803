import gzip

import pytest

from portal.pages.figures import population
from portal.revisions import actions
from portal.revisions.caching.cache import cache
from tests import support
from tests.paths import EXAMPLES

EXAMPLE = EXAMPLES / "ejemplo-2011"
PAGE = "/revisions/example/"


@pytest.fixture
def release(db):
    return support.publish_folder(EXAMPLE, "example", title="La primera")


def test_a_kept_page_costs_one_query_and_is_the_same(client, release, django_assert_num_queries):
    first = client.get(PAGE)
    with django_assert_num_queries(2):
        second = client.get(PAGE)
        unchanged = client.get(PAGE, headers={"If-None-Match": first["ETag"]})
    assert (second.content, dict(second.headers)) == (first.content, dict(first.headers))
    assert unchanged.status_code == 304
    assert gzip.decompress(client.get(PAGE, headers={"Accept-Encoding": "gzip"}).content) == (
        first.content
    )
    assert client.get("/en" + PAGE).content != first.content


def test_a_correction_and_a_withdrawal_show_at_once(client, release):
    assert "La primera" in client.get(PAGE).text
    corrected = support.publish_folder(EXAMPLE, "example", title="La corregida")
    assert "La corregida" in client.get(PAGE).text
    actions.withdraw(version=support.version_of(corrected), note="Un error.", actor=None)
    assert client.get(PAGE).status_code == 410


def test_a_draft_changes_nothing_and_staff_pages_are_never_kept(client, admin_user, release):
    before = client.get("/revisions/").content
    support.store_revision(support.revision_in(EXAMPLE), "draft", title="Embargada")
    client.force_login(admin_user)
    assert "Embargada" in client.get("/admin/", follow=True).text
    assert client.get("/revisions/").content == before
    client.logout()
    assert client.get("/admin/").status_code == 302


def test_figures_kept_from_another_year_are_those_that_would_be_drawn(client, release, monkeypatch):
    salto, drawn = PAGE + "departments/UY-SA/", []
    trend = population.trend
    monkeypatch.setattr(population, "trend", lambda *given: drawn.append(1) or trend(*given))
    addresses = [
        f"{prefix}{page}?year={year}{pin}"
        for prefix, page, pin in [
            ("", salto, ""),
            ("/en", salto, ""),
            ("", salto, "&version=1"),
            ("", PAGE + "departments/UY-MO/", ""),
        ]
        for year in (2015, 2020)
    ]
    warm = [client.get(address).text for address in addresses]
    assert len(drawn) == len(addresses) / 2
    for address, page in zip(addresses, warm, strict=True):
        cache.clear()
        assert client.get(address).text == page
    support.publish_folder(EXAMPLE, "example", title="La corregida")
    assert "La primera" not in client.get(salto + "?year=2021").text


def test_a_tracked_link_draws_no_chart_again_and_names_its_own_host(client, release, monkeypatch):
    first = client.get(PAGE + "?fbclid=1", headers={"Host": "localhost"}).text
    monkeypatch.setattr(population, "trend", None)
    second = client.get(PAGE + "?fbclid=2").text
    assert second == first.replace("localhost", "testserver").replace("fbclid=1", "fbclid=2")
