import gzip
import json
import logging

import pytest
from axes.models import AccessAttempt
from django.db import connection
from django.db.migrations.recorder import MigrationRecorder

from portal.operations.logs import JsonFormatter

STYLESHEET = "/static/admin/css/base.css"


def test_liveness_needs_no_database_host_name_or_https(client, settings):
    settings.SECURE_SSL_REDIRECT = True
    assert client.get("/healthz", headers={"Host": "unlisted.example"}).json() == {"status": "ok"}


def test_without_the_broker_the_site_is_still_ready(client, db):
    response = client.get("/readyz")
    assert response.status_code == 200
    assert response.json() == {"status": "degraded", "database": "ok", "broker": "down"}


def test_a_database_that_is_behind_is_not_ready(client, db):
    MigrationRecorder(connection).migration_qs.filter(app="revisions").delete()
    response = client.get("/readyz")
    assert (response.status_code, response.json()["database"]) == (503, "not migrated")


@pytest.mark.parametrize(
    ("proxies", "forwarded", "seen"),
    [
        (0, "claimed", "127.0.0.1"),
        (1, "claimed, 127.0.0.2", "127.0.0.2"),
        (2, "claimed, 127.0.0.2, 127.0.0.3", "127.0.0.2"),
        (2, "claimed", "127.0.0.1"),
        (1, "", "127.0.0.1"),
        (1, "127.0.0.2:51234", "127.0.0.2"),
        (1, "[::1]:51234", "::1"),
        (1, "[::1]", "::1"),
        (1, "::1", "::1"),
        (1, "::1:51234", "::1"),
        (1, "::1%lo", "::1"),
        (1, "::ffff:127.0.0.2", "127.0.0.2"),
        (1, "127.0.0.2, unknown", "127.0.0.1"),
    ],
)
def test_only_our_own_proxies_are_believed(client, settings, proxies, forwarded, seen):
    settings.COHORTE_PROXIES = proxies
    response = client.head(STYLESHEET, headers={"X-Forwarded-For": forwarded})
    assert response.wsgi_request.META["REMOTE_ADDR"] == seen


def test_a_new_port_is_no_new_visitor_at_sign_in(client, settings, db):
    settings.COHORTE_PROXIES = 1
    for port in (50001, 50002):
        wrong, proxy = {"username": "a", "password": "b"}, {"X-Forwarded-For": f"127.0.0.2:{port}"}
        assert client.post("/admin/login/", wrong, headers=proxy).status_code == 200
    attempts = AccessAttempt.objects.values_list("ip_address", "failures_since_start")
    assert list(attempts) == [("127.0.0.2", 2)]


def test_a_request_is_logged_as_one_line_of_json(client, caplog):
    with caplog.at_level(logging.INFO, "portal.requests"):
        client.head(STYLESHEET + "?a=%0Ab")
    line = json.loads(JsonFormatter().format(caplog.records[-1]))
    assert line["message"] == f"HEAD {STYLESHEET}?a=%0Ab 200"
    assert (line["level"], line["status"], line["client"]) == ("info", 200, "127.0.0.1")


def test_an_exception_stays_on_its_line(caplog):
    logging.getLogger("portal").error("Lost", exc_info=ValueError("two\nlines"))
    text = JsonFormatter().format(caplog.records[-1])
    assert "\n" not in text
    assert json.loads(text)["exception"] == "ValueError: two\nlines"


def test_the_api_is_the_same_for_everyone(client, db):
    client.get("/admin/login/", headers={"Accept-Language": "en"})
    response = client.get("/api/v1/revisions/", headers={"Accept-Language": "en"})
    assert response.status_code == 200
    assert not response.cookies
    assert not hasattr(response.wsgi_request, "session")
    assert not {"Cookie", "Accept-Language"} & {*response.get("Vary", "").split(", ")}


@pytest.mark.parametrize("path", ["/", "/admin/login/", "/api/v1/revisions/", "/nowhere/"])
def test_the_content_security_policy_is_strict(client, db, path):
    policy = client.get(path)["Content-Security-Policy"]
    sources = {source for directive in policy.split("; ") for source in directive.split()[1:]}
    assert "default-src 'none'" in policy
    assert sources <= {"'none'", "'self'", "data:"}


def test_static_files_come_compressed_to_those_who_ask(client, db):
    plain = client.get(STYLESHEET)
    small = client.get(STYLESHEET, headers={"Accept-Encoding": "gzip, br"})
    assert gzip.decompress(small.content) == plain.getvalue()
    assert int(small["Content-Length"]) == len(small.content)
    assert small["Content-Type"] == plain["Content-Type"]
    assert small["Vary"] == plain["Vary"] == "Accept-Encoding"
    again = {"Accept-Encoding": "gzip", "If-None-Match": small["ETag"]}
    assert client.get(STYLESHEET, headers=again).status_code == 304
    refused = client.head(STYLESHEET, headers={"Accept-Encoding": "gzip;q=0"})
    assert "Content-Encoding" not in refused


@pytest.mark.parametrize("encoding", ["gzip", "identity"])
def test_head_and_validators_of_a_static_file_agree_with_get(client, db, encoding):
    asking = {"Accept-Encoding": encoding}
    whole, head = client.get(STYLESHEET, headers=asking), client.head(STYLESHEET, headers=asking)
    assert dict(head.headers) == dict(whole.headers)
    assert whole.getvalue() and not head.getvalue()
    assert whole["ETag"].startswith("W/") == (encoding == "gzip")
    strong = whole["ETag"].removeprefix("W/")
    for held in (strong, f"W/{strong}", f'"other", {strong}', "*"):
        again = client.get(STYLESHEET, headers=asking | {"If-None-Match": held})
        assert (again.status_code, again["ETag"]) == (304, whole["ETag"])
    for held, status in ((strong, 206), (f"W/{strong}", 200), ('"older"', 200)):
        rest = client.get(STYLESHEET, headers=asking | {"Range": "bytes=9-", "If-Range": held})
        assert rest.status_code == status and rest.getvalue()
