import pytest

from portal.revisions import actions
from portal.tables.formats import FORMATS
from projections.catalogue.registry import TABLES
from tests.api.site import CSV, PX, REVISION, TABLE, USUAL, problem, publish
from tests.support import corrupt, store_revision, version_of
from tests.tables.samples import cells_in, cells_of, every_table, read_csv, read_workbook

pytestmark = pytest.mark.django_db

ROUTES = [
    REVISION,
    REVISION + "tables/",
    TABLE,
    CSV,
    REVISION + "workbook.xlsx",
    PX,
    PX + "/metadata",
    PX + "/data",
    PX + "/defaultselection",
    "/px/v2/codelists/agg_by5.prueba.population",
]
BIRTHS = REVISION + "tables/births/data.csv"


def test_links_lead_from_the_root_to_every_download(client, release):
    root = client.get("/api/v1/").json()
    [summary] = client.get(root["revisions"], {"lang": "en"}).json()
    assert (summary["title"], summary["example"]) == ("Simulated", False)
    assert [scenario["code"] for scenario in summary["scenarios"]] == ["main", "alta"]
    assert "Salto" in read_workbook(client.get(summary["workbook_url"]).content).sheetnames
    tables = client.get(summary["tables_url"]).json()
    assert tuple(table["name"] for table in tables) == USUAL
    births = client.get(tables[1]["url"]).json()
    assert (births["period"], births["last_estimate"]) == ("On 30 June of each year", 2021)
    assert births["cells"] == len(cells_of(every_table()["births"]))
    assert births["dimensions"][0]["members"][-1]["departments"] == ["UY-SA", "UY-SJ"]
    for key, url in births["downloads"].items():
        response = client.get(url)
        assert response["Content-Type"] == FORMATS[key].content_type
        assert f'prueba_v1_main_births.{FORMATS[key].extension}"' in response["Content-Disposition"]


def test_every_table_in_the_catalogue_is_described_and_served(client):
    publish(names=TABLES)
    for name, table in every_table().items():
        url = f"{REVISION}tables/{name}/"
        assert tuple(d["name"] for d in client.get(url).json()["dimensions"]) == table.dims
        assert cells_in(read_csv(client.get(url + "data.csv").content), table.dims) == cells_of(
            table
        )


def test_the_documented_filters_work_unescaped(client, release):
    query = "?department=UY-MO,UY-SA&year=2020-2021&sex=total&age=0-14,15-64,65+"
    frame = read_csv(client.get(CSV + query).content)
    assert frame.age.tolist() == ["0-14", "15-64", "65+"] * 4
    cells = every_table()["population"].loc["UY-SA", 2021].values
    assert frame.value.iloc[-1] == pytest.approx(cells[:, 65:].sum())


def test_repeating_a_filter_adds_to_it(client, release):
    repeated = client.get(BIRTHS + "?year=2020&year=2022&lang=es&lang=es")
    assert repeated.content == client.get(BIRTHS + "?year=2020,2022").content


def test_versions_and_scenarios_have_their_own_figures(client, release):
    publish(factor=3, note="Se corrigió.")

    def total(**query):
        return read_csv(client.get(BIRTHS, query).content).value.sum()

    assert total() == total(version=2) == pytest.approx(3 * total(version=1))
    assert total(scenario="alta") == pytest.approx(2 * total(version=1))
    versions = client.get(REVISION).json()["versions"]
    assert [(v["version"], v["correction_note"]) for v in versions] == [
        (2, "Se corrigió."),
        (1, ""),
    ]


@pytest.mark.parametrize(
    ("url", "status", "code", "parameter", "valid"),
    [
        (CSV + "?department=UY-XX", 400, "unknown_member", "department", "UY-SA"),
        (CSV + "?department=", 400, "unknown_member", "department", "UY-SA"),
        (CSV + "?departamento=UY", 400, "unknown_parameter", "departamento", "department"),
        (CSV + "?format=json", 400, "unknown_parameter", "format", "version"),
        (BIRTHS + "?age=5", 400, "unknown_parameter", "age", "sex"),
        (TABLE + "?year=2020", 400, "unknown_parameter", "year", "lang"),
        (TABLE + "data.px?dialect=excel", 400, "unknown_parameter", "dialect", "rows"),
        (CSV + "?scenario=baja", 400, "unknown_member", "scenario", "alta"),
        (CSV + "?lang=fr", 400, "unknown_member", "lang", "en"),
        (CSV + "?labels=si", 400, "unknown_member", "labels", "true"),
        (CSV + "?version=1&version=2", 400, "repeated_parameter", "version", None),
        (CSV + "?show=share&show=change", 400, "repeated_parameter", "show", None),
        (CSV + "?version=" + "9" * 30, 400, "bad_parameter", "version", None),
        (
            REVISION + "tables/life-expectancy/data.csv?sex=total",
            400,
            "not_summable",
            "sex",
            "male",
        ),
        (CSV + "?scenario=alta", 404, "not_found", None, "births"),
        (TABLE + "data.xml", 404, "not_found", None, "parquet"),
        (REVISION + "tables/%00/", 404, "not_found", None, "population"),
        ("/api/v1/nothing/here", 404, "not_found", None, None),
        ("/px/v2/tables/%0A/x%0A", 404, "not_found", None, None),
    ],
)
def test_refusals_name_the_parameter_and_what_is_valid(
    client, release, url, status, code, parameter, valid
):
    document = problem(client.get(url), status, code)
    assert document.get("parameter") == parameter
    assert valid in document.get("valid", [None])


def test_errors_follow_lang_and_nothing_else(client, release):
    client.cookies["django_language"] = "en"
    spanish = client.get(CSV + "?sex=x", headers={"Accept-Language": "en"})
    assert "no es un valor válido" in spanish.json()["detail"]
    assert "is not a valid sex" in client.get(CSV + "?sex=x&lang=en").json()["detail"]


def test_the_cell_limit_is_stated(client, release, settings):
    settings.COHORTE_CELL_LIMIT = 1000
    assert "1,000" in problem(client.get(CSV + "?lang=en"), 400, "too_large")["detail"]
    problem(client.get(PX + "/data?valueCodes[age]=*&valueCodes[sex]=*"), 403, "too_large")
    assert client.get(PX + "/metadata").status_code == 200


def test_what_is_unpublished_cannot_be_told_from_what_does_not_exist(client):
    def answers(routes):
        return [(r.status_code, r.content, dict(r.headers)) for r in map(client.get, routes)]

    everything = [*ROUTES, "/api/v1/revisions/", "/px/v2/tables"]
    before = answers(everything)
    assert {status for status, _, _ in before[: len(ROUTES)]} == {404}
    publish(how=store_revision)
    assert answers(everything) == before

    publish("otra")
    other = REVISION.replace("prueba", "otra")
    routes = [other, other + "?version=2", "/px/v2/tables/otra.v2.births"]
    before = answers(routes)
    publish("otra", how=store_revision)
    assert answers(routes) == before


def test_a_withdrawn_version_is_gone_even_for_who_holds_its_etag(client, release):
    tags = {url: client.get(url)["ETag"] for url in ROUTES}
    actions.withdraw(version=version_of(release), note="Error en {Salto}.", actor=None)
    for url, tag in tags.items():
        document = problem(client.get(url, headers={"If-None-Match": tag}), 410, "withdrawn")
        assert document["note"] == "Error en {Salto}."
        assert document["note"] in document["detail"]
    assert client.get("/api/v1/revisions/").json() == []
    publish()
    assert client.get(CSV).status_code == 200
    problem(client.get(CSV + "?version=1"), 410, "withdrawn")


def test_a_corrupt_table_is_refused_and_the_others_are_served(client, release, caplog):
    corrupt(release, "population")
    for url in ROUTES[2:]:
        problem(client.get(url), 500, "corrupt_table")
    assert "CorruptTable" in caplog.text
    assert client.get(BIRTHS).status_code == client.get("/px/v2/tables").status_code == 200


def test_an_example_is_marked_in_the_name_and_headers_of_every_download(client):
    publish(example=True, title="Año\r\nX-Evil: 1")
    downloads = client.get(REVISION + "tables/births/").json()["downloads"].values()
    for url in (*downloads, REVISION + "workbook.xlsx", PX + "/data?outputFormat=csv"):
        response = client.get(url)
        assert "EJEMPLO-no-oficial" in response["Content-Disposition"]
        assert response["Cohorte-Example"] == "true"
        assert response.serialize_headers().isascii()
    response = client.get(BIRTHS + "?lang=en")
    assert response["Cohorte-Notice"] == "EXAMPLE: not official figures"
    assert response["Cohorte-Period"] == "On 30 June of each year"
    assert response["Cohorte-Last-Estimate"] == "2021"


def test_a_warm_request_makes_one_query(client, release, django_assert_num_queries):
    client.get(CSV)
    with django_assert_num_queries(1):
        assert client.get(CSV + "?age=by5").status_code == 200
