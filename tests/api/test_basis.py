"""`basis=true`, on both APIs, for versions with a basis and without."""

import pytest

from portal.tables import marks
from projections.analysis import Result
from projections.basis import GIVEN, resting_on
from projections.finishing import finish
from projections.revision import Revision
from projections.settings import read_settings
from tests.api.site import REVISION, problem
from tests.support import publish_revision
from tests.tables.samples import (
    TERRITORY,
    before_basis,
    jsonstat_cells,
    read_csv,
    registered_deaths,
    sample,
)

pytestmark = pytest.mark.django_db

DEATHS = REVISION + "tables/annual-deaths/"
MEN = {"department": "UY", "sex": "male", "age": "total"}
PX_DEATHS = "/px/v2/tables/prueba.annual-deaths/data"
PX_MEN = {"valueCodes[year]": "*", "valueCodes[sex]": "male"}


def publish(*tables):
    results = {"main": Result("main", {table.name: table for table in (sample(), *tables)})}
    publish_revision(Revision(read_settings({"title": "Simulada"}), {}), "prueba", results=results)


def test_the_column_comes_only_when_asked_for(client):
    publish(registered_deaths())
    assert client.get(DEATHS).json()["has_basis"] is True
    plain, asked = (
        client.get(DEATHS + "data.csv", MEN | {"basis": basis}) for basis in ("false", "true")
    )
    assert plain.content == client.get(DEATHS + "data.csv", MEN).content
    assert list(read_csv(plain.content))[-1] == "value"
    assert tuple(read_csv(asked.content).basis) == marks.CODES
    assert plain["ETag"] != asked["ETag"]


def test_an_old_version_says_that_it_has_no_basis(client):
    publish(before_basis(registered_deaths()))
    assert client.get(DEATHS).json()["has_basis"] is False
    for url in (DEATHS + "data.csv", DEATHS + "data.jsonstat", PX_DEATHS):
        refusal = problem(client.get(url, {"basis": "true", "lang": "en"}), 400, "not_available")
        assert refusal["parameter"] == "basis" and "before Cohorte 0.3.0" in refusal["detail"]
    assert "status" not in client.get(PX_DEATHS, PX_MEN).json()


def test_pxwebapi_has_the_basis_as_status_and_as_columns(client):
    publish(registered_deaths())
    assert tuple(client.get(PX_DEATHS, PX_MEN).json()["status"].values()) == marks.CODES
    assert "status" not in client.get(PX_DEATHS.replace("/data", "/metadata")).json()
    query = PX_MEN | {"outputFormat": "csv", "stub": "year", "basis": "true"}
    assert tuple(read_csv(client.get(PX_DEATHS, query).content).basis) == marks.CODES


def test_the_status_is_that_of_each_of_the_contents(client):
    table = resting_on(sample("indicators"), "indicator", {"tfr": GIVEN})
    publish(finish({"indicators": table}, TERRITORY)["indicators"])
    query = {f"valueCodes[{name}]": "*" for name in ("year", "ContentsCode")}
    document = client.get("/px/v2/tables/prueba.indicators/data", query).json()
    status = [document["status"][str(at)] for at in range(len(document["value"]))]
    cells = jsonstat_cells(document | {"value": status})
    given = {(key[0], key[-1]) for key, basis in cells.items() if basis == "given"}
    assert given == {("2020", "tfr"), ("2021", "tfr")}
