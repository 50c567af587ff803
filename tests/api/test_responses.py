import gzip
import sys

import pytest
from django.db import OperationalError

from portal.revisions.caching.cache import cache
from portal.tables.formats import FORMATS
from portal.tables.writers import tidy_csv
from tests.api.site import CSV, PX, REVISION, TABLE, problem, publish

pytestmark = pytest.mark.usefixtures("release")


@pytest.mark.parametrize("url", [CSV, TABLE, PX + "/data", REVISION + "workbook.xlsx"])
def test_a_copy_is_current_until_there_is_a_new_version(client, url):
    first = client.get(url)
    held = {"If-None-Match": f'"other", {first["ETag"]}'}
    again = client.get(url, headers=held)
    assert (again.status_code, again.content) == (304, b"")
    assert (again["ETag"], again["Cache-Control"]) == (first["ETag"], first["Cache-Control"])
    assert client.get(url + "?lang=en", headers=held).status_code == 200
    publish()
    assert client.get(url, headers=held).status_code == 200


def test_the_etag_follows_the_office_that_a_file_names(client, settings):
    before = client.get(TABLE + "data.px")["ETag"]
    settings.COHORTE_OFFICE_NAME = "Otra oficina"
    assert client.get(TABLE + "data.px")["ETag"] != before


def test_a_pinned_version_is_kept_long_but_not_beyond_recall(client):
    for url in (CSV + "?version=1", "/px/v2/tables/prueba.v1.population/data"):
        caching = client.get(url)["Cache-Control"]
        assert "max-age=86400" in caching and "must-revalidate" in caching
        assert "immutable" not in caching
    for url in (CSV, REVISION + "?version=1"):
        assert "max-age=60," in client.get(url)["Cache-Control"]


def test_text_is_compressed_for_who_accepts_it(client):
    plain = client.get(CSV)
    packed = client.get(CSV, headers={"Accept-Encoding": "br, gzip;q=0.5"})
    assert gzip.decompress(packed.content) == plain.content
    assert int(packed["Content-Length"]) == len(packed.content) < len(plain.content) / 2
    assert packed["Vary"] == plain["Vary"] == "Accept-Encoding"
    assert not packed.cookies
    assert "Content-Encoding" not in client.get(CSV, headers={"Accept-Encoding": "gzip;q=0"})
    assert "Content-Encoding" not in client.get(TABLE + "data.zip", HTTP_ACCEPT_ENCODING="gzip")


def test_other_sites_may_read(client):
    assert client.get(CSV)["Access-Control-Allow-Origin"] == "*"
    preflight = client.options(PX + "/data", headers={"Access-Control-Request-Method": "POST"})
    assert preflight.status_code == 204
    assert "POST" in preflight["Access-Control-Allow-Methods"]
    assert preflight["Access-Control-Allow-Headers"] == "*"


def test_nothing_can_be_written(client):
    for method in (client.post, client.put, client.delete):
        response = method(CSV)
        problem(response, 405, "method_not_allowed")
        assert response["Allow"] == "GET, HEAD, OPTIONS"


def test_neither_accept_nor_the_last_slash_matters(client):
    assert client.get(CSV, headers={"Accept": "image/png"}).status_code == 200
    assert client.get(TABLE.rstrip("/")).content == client.get(TABLE).content
    assert client.post(PX + "/data/", {}, content_type="application/json").status_code == 200


@pytest.mark.parametrize(
    ("error", "status", "code"),
    [(OperationalError, 503, "unavailable"), (ZeroDivisionError, 500, "server_error")],
)
def test_failures_have_the_same_shape_and_tell_no_secret(client, monkeypatch, error, status, code):
    def fail(*args):
        raise error("password")

    monkeypatch.setattr("portal.api.editions.get_release", fail)
    assert "password" not in str(problem(client.get(CSV), status, code))


@pytest.mark.parametrize("format", FORMATS.values(), ids=FORMATS)
def test_python_loops_over_no_cell(client, format):
    def lines_run(**filters):
        count = 0

        def trace(frame, event, argument):
            nonlocal count
            count += 1
            return trace

        url, previous = f"{TABLE}data.{format.extension}", sys.gettrace()
        client.get(url, filters | format.query)
        sys.settrace(trace)
        try:
            assert client.get(url, filters | format.query).status_code == 200
        finally:
            sys.settrace(previous)
        return count

    # Nearly 4,000 more cells, and a dozen more members.
    assert lines_run() - lines_run(department="UY", year="2020-2021", sex="male") < 3000


def test_a_whole_table_is_written_once_and_a_selection_every_time(client, monkeypatch):
    written, real = [], tidy_csv.tidy_csv
    monkeypatch.setattr("portal.api.editions._WORTH_CACHING", range(10**6))
    monkeypatch.setattr(tidy_csv, "tidy_csv", lambda *a, **k: written.append(1) or real(*a, **k))
    cache.clear()
    assert client.get(CSV).content == client.get(CSV).content
    assert len(written) == 1
    assert client.get(CSV + "?year=2020").content == client.get(CSV + "?year=2020").content
    assert len(written) == 3
    assert client.get(CSV, headers={"Accept-Encoding": "gzip"})["Content-Encoding"] == "gzip"
    assert client.get(CSV + "?labels=true").content != client.get(CSV).content


def test_an_answer_with_no_row_says_why(client):
    query = "?department=Salto&year=2024&lang=en"
    empty = client.get(CSV + query)
    assert empty.content.count(b"\n") == 1
    assert "has figures for Salto only from" in empty["Cohorte-Empty"]
    assert empty["Cohorte-Empty"] in client.get(TABLE + "data.json" + query).content.decode()
    assert "Cohorte-Empty" not in client.get(CSV)
