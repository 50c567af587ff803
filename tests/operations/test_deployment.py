"""The compose file's own commands, in production mode, and the programs that stand around them."""

import json
import os
import secrets
import shutil
import socket
import subprocess
import sys
from contextlib import closing, contextmanager
from functools import partial
from http.client import HTTPConnection
from pathlib import Path

import pytest
import redis
import yaml
from celery import Celery

from portal.broker import broker_url, tls_options
from portal.environment import VARIABLES, read_environment
from portal.operations import web_server
from portal.operations.cores import cores
from portal.processes import children
from portal.processes.children import Child
from tests.needs import program
from tests.paths import EXAMPLES, ROOT
from tests.postgres import Postgres
from tests.stack import PATIENCE, Installation, Services, wait_until

DEPLOY = ROOT / "deploy"
COMPOSE = yaml.safe_load((DEPLOY / "compose.yaml").read_text())["services"]
PRODUCTION = {
    "COHORTE_PRODUCTION": "true",
    "COHORTE_SECRET_KEY": secrets.token_urlsafe(50),
    "COHORTE_ALLOWED_HOSTS": "cohorte.example",
}
THROUGH_PROXY = {"Host": "cohorte.example", "X-Forwarded-Proto": "https"}


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


def is_open(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


@contextmanager
def running(port, *command, **environ):
    child = Child("server", list(map(str, command)), environ)
    child.start()
    try:
        wait_until(lambda: child.process.poll() is not None or is_open(port), command[0])
        assert child.process.poll() is None
        yield
    finally:
        child.end()


@pytest.fixture(scope="module")
def redis_url(tmp_path_factory):
    """Over TLS, with a certificate of its own making that names only 127.0.0.1."""
    folder, port, password = tmp_path_factory.mktemp("tls"), free_port(), secrets.token_hex()
    key, certificate = folder / "key.pem", folder / "certificate.pem"
    request = "req -x509 -nodes -newkey ec -pkeyopt ec_paramgen_curve:P-256 -subj /CN=broker"
    request += f" -addext subjectAltName=IP:127.0.0.1 -keyout {key} -out {certificate}"
    subprocess.run([program("openssl"), *request.split()], check=True, capture_output=True)
    options = f"--bind 127.0.0.1 --port 0 --tls-port {port} --tls-auth-clients no --dir {folder}"
    options += f" --tls-cert-file {certificate} --tls-key-file {key} --requirepass {password}/@"
    with running(port, program("redis-server"), *options.split(), "--save", ""):
        yield f"rediss://:{password}%2F%40@127.0.0.1:{port}?db=3&ssl_ca_certs={certificate}"


def database_reached(url):
    """By a sender that is set up as ours is."""
    url = read_environment({"REDIS_URL": url})["REDIS_URL"]
    with Celery(broker=broker_url(url), set_as_current=False) as app:
        app.conf.broker_use_ssl = tls_options(url)
        with app.connection_for_write() as connection:
            connection.connect()
            return connection.default_channel.client.client_info()["db"]


def test_the_brokers_certificate_is_verified(redis_url):
    assert database_reached(redis_url + "&ssl_cert_reqs=CERT_REQUIRED&socket_timeout=9") == 3
    unknown_authority = redis_url.partition("&")[0]
    for url in (unknown_authority, redis_url.replace("127.0.0.1", "localhost")):
        with pytest.raises(redis.ConnectionError, match="certificate verify failed"):
            database_reached(url)
    assert database_reached(unknown_authority + "&ssl_cert_reqs=none") == 3


@pytest.mark.parametrize(
    ("ours", "kombus"),
    [
        ("redis://localhost", "redis://localhost/0"),
        ("redis://u:p%40@[::1]:7/1?db=2", "redis://u:p%40@[::1]:7/2"),
        ("redis://localhost/1?password=p&protocol=3", "redis://:p@localhost/1"),
        ("unix:///run/r?password=p&db=2", "redis+socket://:p@/run/r?virtual_host=2"),
    ],
)
def test_celery_is_given_the_same_redis(ours, kombus):
    assert broker_url(ours) == kombus


def test_caddy_frees_the_web_server_from_a_reader_who_stalls(tmp_path):
    caddy = shutil.which("caddy", path=Path(sys.executable).parent) or program("caddy")
    if subprocess.check_output([caddy, "version"], text=True).lstrip("v").startswith("2.6."):
        pytest.skip("this Caddy is too old")
    assert "./Caddyfile:/etc/caddy/Caddyfile:ro" in COMPOSE["proxy"]["volumes"]
    port, body = free_port(), bytes(40 * 2**20)  # More than sockets hold.
    with socket.create_server(("127.0.0.1", 0)) as web:
        web.settimeout(PATIENCE)
        ours = (DEPLOY / "Caddyfile").read_text()
        ours = ours.replace("web:8000", f"127.0.0.1:{web.getsockname()[1]}")
        ours = ours.replace("{$SITE_HOST} {", "{$SITE_HOST} {\nbind 127.0.0.1")
        (tmp_path / "Caddyfile").write_text(ours)
        environ = {"SITE_HOST": f"http://127.0.0.1:{port}", "HOME": str(tmp_path)}
        with (
            running(port, caddy, "run", "--config", tmp_path / "Caddyfile", **environ),
            closing(HTTPConnection("127.0.0.1", port, timeout=PATIENCE)) as reader,
        ):
            reader.request("GET", "/", headers={"X-Forwarded-For": "claimed"})
            with web.accept()[0] as thread:
                thread.settimeout(30)
                assert b"X-Forwarded-For: 127.0.0.1\r\n" in thread.recv(4096)
                thread.sendall(b"HTTP/1.1 200 OK\r\nContent-Length: %d\r\n\r\n" % len(body) + body)
            assert reader.getresponse().read() == body


def test_systemd_takes_the_units_and_signals_only_their_main_process(tmp_path):
    for role in ("web", "worker", "sweep"):
        unit = (DEPLOY / "systemd" / f"cohorte-{role}.service").read_text()
        assert f"/cohorte {role}" in unit and "\nKillMode=mixed\n" in unit
        here = unit.replace("/opt/cohorte/bin/cohorte", sys.executable)
        (tmp_path / f"cohorte-{role}.service").write_text(here)
    command = [program("systemd-analyze"), "verify", *tmp_path.iterdir()]
    done = subprocess.run(command, capture_output=True, text=True)
    assert done.returncode == 0 and "cohorte" not in done.stderr, done.stderr


def test_logs_do_not_grow_for_ever(tmp_path):
    for service in COMPOSE.values():
        assert {"max-size", "max-file"} <= service["logging"]["options"].keys()
    for words in ("older", "newer"):
        (tmp_path / "broker.log").write_text(words)
        children.broker(tmp_path / "socket", {})
    assert [log.read_text() for log in tmp_path.iterdir()] == ["newer"]


@pytest.mark.parametrize(
    ("groups", "files", "processes"),
    [
        ("0::/", {"cpu.max": "150000 100000"}, 2),
        ("0::/a/b", {"a/b/cpu.max": "max 100000", "a/cpu.max": "50000 100000"}, 1),
        ("3:cpu:/docker/1", {"cpu/cpu.cfs_quota_us": "300", "cpu/cpu.cfs_period_us": "100"}, 3),
        ("3:cpu:/", {"cpu/cpu.cfs_quota_us": "-1", "cpu/cpu.cfs_period_us": "100"}, 8),
    ],
)
def test_web_processes_follow_a_containers_share(groups, files, processes, tmp_path, monkeypatch):
    files = {f"sys/fs/cgroup/{name}": text for name, text in files.items()}
    for name, text in (files | {"proc/self/cgroup": groups}).items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text + "\n")
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: range(64), raising=False)
    monkeypatch.setattr(web_server, "cores", partial(cores, tmp_path))
    assert web_server.WebServer("127.0.0.1:0").cfg.workers == processes


def test_the_deployment_checks_are_clean(tmp_path):
    addresses = {"DATABASE_URL": "postgres://localhost/unused", "REDIS_URL": "redis://localhost"}
    site = Installation(tmp_path, **PRODUCTION, **addresses)
    assert "no issues (0 silenced)" in site.run("check", "--deploy", "--fail-level=DEBUG").stdout


def test_a_bare_wsgi_server_is_in_production(tmp_path):
    site = Installation(tmp_path, command=[sys.executable], PYTHONPATH=ROOT)
    del site.environ["COHORTE_PRODUCTION"]
    done = site.run("-c", "import portal.wsgi", check=False)
    assert "COHORTE_SECRET_KEY is not set; COHORTE_ALLOWED_HOSTS is not set" in done.stderr


def test_the_compose_file_sets_only_variables_that_exist():
    example = (DEPLOY / "env.example").read_text().splitlines()
    ours = {line.partition("=")[0] for line in example if line.startswith("COHORTE_")}
    assert ours | COMPOSE["web"]["environment"].keys() <= {each.name for each in VARIABLES}


@pytest.mark.processes
def test_processes_that_share_only_the_database_and_redis(tmp_path, redis_url):
    roles = [COMPOSE[service]["command"][0] for service in ("web", "worker", "sweep")]
    with Postgres() as server:
        addresses = {"DATABASE_URL": server.new_database("cohorte"), "REDIS_URL": redis_url}
        with Services(tmp_path, **PRODUCTION, **addresses) as site:
            site.start(*roles, "worker-2")
            site.run("load", EXAMPLES / "ejemplo-2011", "--slug", "official", "--publish")

            data = "/api/v1/revisions/official/tables/births/data.csv"
            response = site.get(data, THROUGH_PROXY)
            assert response.status == 200
            assert "max-age" in response.headers["Strict-Transport-Security"]
            assert "Secure" in site.get("/admin/login/", THROUGH_PROXY).headers["Set-Cookie"]
            assert site.get(data, THROUGH_PROXY | {"Host": "other.example"}).status == 400
            assert site.get("/readyz").json()["status"] == "ok"
            stranger = THROUGH_PROXY | {"X-Forwarded-For": "127.0.0.2:50001"}
            assert site.get(data, stranger).status == 200
            with redis.from_url(redis_url) as broker:
                assert broker.get("cohorte:requests:127.0.0.2") == b"1"

            with server.pooled("cohorte") as url:
                Installation(tmp_path, **PRODUCTION, **addresses | {"DATABASE_URL": url}).run(
                    "backup", tmp_path / "pooled.zip"
                )

            server.stop()
            assert (site.get("/healthz").status, site.get("/readyz").status) == (200, 503)
            server.start()
            wait_until(lambda: site.get(data, THROUGH_PROXY).status == 200, "the database")
            site.stop(*roles)

    # Celery's last words go to standard output, past the logs.
    lines = site.log.replace("\nworker: Warm shutdown (MainProcess)\n", "").splitlines()
    records = [json.loads(line) for line in lines]
    assert {"path": data, "status": 200}.items() <= next(r for r in records if "path" in r).items()
    assert not site.home.path.exists()
