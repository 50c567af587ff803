import re

import pytest
from django.core.exceptions import ImproperlyConfigured

from portal.environment import VARIABLES, read_environment
from tests.paths import ROOT

PRODUCTION = {
    "COHORTE_PRODUCTION": "true",
    "COHORTE_SECRET_KEY": "abcdefghij" * 5,
    "COHORTE_ALLOWED_HOSTS": "cohorte.example, www.cohorte.example",
    "DATABASE_URL": "postgres://localhost/cohorte",
    "REDIS_URL": "redis://localhost",
}


def documented_row(variable):
    default = f"`{variable.default}`" if variable.default else "none"
    if variable.in_production is not None:
        other = f"`{variable.in_production}`" if variable.in_production else "none"
        default += f"; in production {other}"
    return f"| `{variable.name}` | {default} | {variable.help} |"


def test_the_manual_gives_every_variable_with_its_default_and_help():
    manual = (ROOT / "docs" / "operations.md").read_text()
    rows = [line for line in manual.splitlines() if re.match(r"\| `[A-Z]+_[A-Z_]+` \|", line)]
    assert rows == [documented_row(variable) for variable in VARIABLES]


def test_no_variable_is_read_without_being_declared():
    reading = re.compile(r"""(?:environ\[|environ\.get\(|getenv\()["'](COHORTE_\w+)""")
    sources = [*ROOT.glob("portal/**/*.py"), *ROOT.glob("projections/**/*.py")]
    read = {name for source in sources for name in reading.findall(source.read_text())}
    assert read <= {variable.name for variable in VARIABLES}


def test_production_has_its_own_defaults():
    local, production = read_environment({}), read_environment(PRODUCTION)
    assert (local["COHORTE_SINGLE_USER"], production["COHORTE_SINGLE_USER"]) == (True, False)
    assert local["COHORTE_RATE_LIMIT"] == 0 < production["COHORTE_RATE_LIMIT"]
    assert production["COHORTE_ALLOWED_HOSTS"] == ["cohorte.example", "www.cohorte.example"]


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("COHORTE_SECRET_KEY", ""),
        ("COHORTE_SECRET_KEY", "too-short"),
        ("COHORTE_SECRET_KEY", "a" * 60),
        ("COHORTE_ALLOWED_HOSTS", " , "),
        ("COHORTE_ALLOWED_HOSTS", "*"),
        ("DATABASE_URL", ""),
        ("REDIS_URL", ""),
        ("COHORTE_SINGLE_USER", "true"),
    ],
)
def test_production_refuses_to_start(name, value):
    with pytest.raises(ImproperlyConfigured, match=f"will not start in production: {name}"):
        read_environment(PRODUCTION | {name: value})


@pytest.mark.parametrize(
    ("name", "value", "expected"),
    [
        ("COHORTE_REQUIRE_TOTP", "maybe", "true or false"),
        ("COHORTE_CACHE_MB", "0", "above 0"),
        ("COHORTE_RATE_LIMIT", "600/min", "a whole number"),
        ("COHORTE_LOG_FORMAT", "xml", "one of text, json"),
        ("DATABASE_URL", "mysql://user:hunter2@localhost/db", "starts with postgres://"),
        ("DATABASE_URL", "postgres://user:hunter2#@localhost/db", "percent-encoded"),
        ("REDIS_URL", "redis://:hunter2/x@localhost", "percent-encoded"),
        ("REDIS_URL", "redis://:hunter2@localhost?db=two", "a whole number"),
        ("COHORTE_OFFICE_LOGO", "no-such-logo.png", "the path of a file"),
    ],
)
def test_a_bad_value_is_named_but_not_repeated(name, value, expected):
    with pytest.raises(ImproperlyConfigured, match=f"{name} must be .*{expected}") as raised:
        read_environment({name: value})
    assert "hunter2" not in str(raised.value)
