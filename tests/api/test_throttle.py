import socket

import pytest
import redis

from portal.api import throttle
from tests.api.site import problem
from tests.stack import Services

URL = "/px/v2/config"


@pytest.fixture(autouse=True)
def two_a_minute(settings):
    settings.COHORTE_RATE_LIMIT = 2
    yield
    throttle.counter_at.cache_clear()


def statuses(client, count, address="127.0.0.1"):
    return [client.get(URL, REMOTE_ADDR=address).status_code for _ in range(count)]


@pytest.mark.processes
@pytest.mark.django_db
def test_each_address_has_its_limit_while_redis_is_up(client, settings, tmp_path, monkeypatch):
    monkeypatch.setattr(throttle, "_TIMEOUT_SECONDS", 30)
    monkeypatch.setattr(throttle, "_REST_SECONDS", 0)
    with Services(tmp_path) as services:
        services.start("broker")
        settings.REDIS_URL = f"unix://{services.home.broker_socket}"
        assert statuses(client, 3) == [200, 200, 429]
        refused = client.get(URL)
        problem(refused, 429, "throttled")
        assert 1 <= int(refused["Retry-After"]) <= 61
        assert client.options(URL).status_code == 204
        assert statuses(client, 1, "127.0.0.2") == [200]
        with redis.from_url(settings.REDIS_URL) as server:
            assert [0 < server.ttl(key) <= 60 for key in server.scan_iter()] == [True, True]

        services.kill("broker")
        assert statuses(client, 3) == [200, 200, 200]
        services.start("broker")
        assert statuses(client, 3) == [200, 200, 429]
        services.kill("broker")
        statuses(client, 1)


@pytest.mark.django_db
def test_a_redis_that_hangs_is_asked_once_and_everyone_is_served(client, settings, caplog):
    with socket.create_server(("127.0.0.1", 0)) as silent:
        settings.REDIS_URL = f"redis://127.0.0.1:{silent.getsockname()[1]}"
        assert statuses(client, 5) == [200] * 5
    assert caplog.text.count("The rate limit is off") == 1


def test_an_ipv6_network_is_one_client():
    assert throttle.client_of("2001:db8::1") == throttle.client_of("2001:db8::2")
    assert throttle.client_of("2001:db8::1") != throttle.client_of("2001:db8:0:1::1")
    assert throttle.client_of("::ffff:127.0.0.2") == throttle.client_of("127.0.0.2")
