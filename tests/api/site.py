"""A simulated revision with two scenarios, and the error shape that every refusal has."""

from projections.analysis import Result
from projections.revision import Revision
from projections.settings import read_settings
from tests.support import publish_revision
from tests.tables.samples import every_table

REVISION = "/api/v1/revisions/prueba/"
TABLE = REVISION + "tables/population/"
CSV = TABLE + "data.csv"
PX = "/px/v2/tables/prueba.population"
USUAL = ("population", "births", "indicators", "life-expectancy")
SAVED = {
    "id": "",
    "tableId": "prueba.population",
    "language": "en",
    "outputFormat": "csv",
    "outputFormatParams": ["UseTexts"],
    "selection": {
        "selection": [
            {"variableCode": "year", "valueCodes": ["top(2)"]},
            {"variableCode": "age", "valueCodes": ["*"], "codelist": "agg_broad"},
        ],
        "placement": {"stub": ["age"], "heading": ["year"]},
    },
}


def scaled(table, factor):
    return table.copy(data=table.values * factor)


def publish(slug="prueba", *, names=USUAL, factor=1, how=publish_revision, **options):
    tables = {name: scaled(every_table()[name], factor) for name in names}
    results = {
        "main": Result("main", tables),
        "alta": Result("alta", {"births": scaled(every_table()["births"], 2)}),
    }
    settings = read_settings({"title": "Simulada", "title_en": "Simulated"})
    return how(Revision(settings, {}), slug, results=results, **options)


def problem(response, status, code):
    assert response["Content-Type"] == "application/problem+json"
    document = response.json()
    assert (response.status_code, document["status"], document["code"]) == (status, status, code)
    assert document["title"] and document["detail"]
    assert response["Cache-Control"] == "no-store"
    assert response["Access-Control-Allow-Origin"] == "*"
    return document
