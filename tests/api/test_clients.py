"""The clients that people use, against a real server, all reading one selection."""

import io
from urllib.request import urlopen

import numpy as np
import openpyxl
import pandas as pd
import pyarrow.parquet as pq
import pytest
from frictionless import Package
from pxstatspy import PxAPI, PxAPIConfig
from pxweb import PxApi
from pyaxis import pyaxis
from pyjstat import pyjstat

from tests.api.site import TABLE
from tests.tables.samples import cells_in, every_table

QUERY = "?department=Uruguay,Salto&year=2023-2024&sex=female&age=0-14,65%2B&lang=en"
PX_QUERY = {"department": ["UY", "UY-SA"], "year": ["2023", "2024"], "sex": ["female"]}
CODES = ["department", "year", "age"]
LABELS = ["Department", "Year", "Age"]
CODE_OF = {"Uruguay": "UY", "Salto": "UY-SA", "0 to 14 years": "0-14", "65 and over": "65+"}


def expected():
    women = every_table()["population"].sel(sex="female")
    cells = {
        (code, str(year), group): women.loc[code, year].values[ages].sum()
        for code in ("UY", "UY-SA")
        for year in (2023, 2024)
        for group, ages in (("0-14", slice(15)), ("65+", slice(65, None)))
    }
    return {key: value for key, value in cells.items() if not np.isnan(value)}


def fetch(site, extension, more=""):
    with urlopen(f"{site}{TABLE}data.{extension}{QUERY}{more}") as response:
        return response.read()


def by_labels(frame, value):
    cells = cells_in(frame, LABELS, value)
    return {tuple(CODE_OF.get(word, word) for word in key): v for key, v in cells.items()}


def with_pandas(site, folder):
    return cells_in(pd.read_csv(f"{site}{TABLE}data.csv{QUERY}"), CODES)


def with_pandas_for_excel(site, folder):
    url = f"{site}{TABLE}data.csv{QUERY}&dialect=excel"
    return by_labels(pd.read_csv(url, sep=";", decimal=","), "Value")


def with_openpyxl(site, folder):
    rows = list(openpyxl.load_workbook(io.BytesIO(fetch(site, "xlsx"))).active.values)
    wide = pd.DataFrame(rows[7:], columns=[*rows[6][:2], *rows[5][2:]])
    return by_labels(wide.melt(["Department", "Age"], var_name="Year"), "value")


def with_pyarrow(site, folder):
    return cells_in(pq.read_table(io.BytesIO(fetch(site, "parquet"))).to_pandas(), CODES)


def with_pyjstat(site, folder):
    dataset = pyjstat.Dataset.read(f"{site}{TABLE}data.jsonstat{QUERY}")
    return by_labels(dataset.write("dataframe"), "value")


def with_pyaxis(site, folder):
    return by_labels(pyaxis.parse(f"{site}{TABLE}data.px{QUERY}", "utf-8")["DATA"], "DATA")


def with_frictionless(site, folder, more=""):
    (folder / "table.zip").write_bytes(fetch(site, "zip", more))
    package = Package(str(folder / "table.zip"))
    report = package.validate()
    assert report.valid, report.flatten(["type", "message"])
    assert package.licenses[0]["title"] == "CC BY 4.0"
    rows = package.get_resource("data").read_rows()
    return cells_in(pd.DataFrame([row.to_dict() for row in rows]), CODES)


def with_frictionless_and_the_basis(site, folder):
    return with_frictionless(site, folder, "&basis=true")


def with_pxwebpy(site, folder):
    api = PxApi(site + "/px/v2", language="en")
    [table] = api.search("population residents reference")["tables"][:1]
    codelist = api.get_table_variables(table["id"])["age"]["codelists"][-1]["id"]
    rows = api.get_table_data(table["id"], PX_QUERY | {"age": ["0*", "65+"]}, {"age": codelist})
    assert len(api.get_table_data_all("prueba.births")) == every_table()["births"].size
    assert api.get_paths() == [{"id": "prueba", "label": "Simulated"}]
    api._client.session.close()
    return by_labels(pd.DataFrame(rows), "value")


def with_pxstatspy(site, folder):
    api = PxAPI(PxAPIConfig(site + "/px/v2"))
    assert "prueba.population" in api.find_tables_as_dataframe().id.tolist()
    # It checks codes against the single ages, so the groups are added up here.
    frame = api.get_data_as_dataframe(
        "prueba.population", PX_QUERY | {"age": ["TO(14)", "FROM(65)"]}
    )
    api.session.close()
    young = frame.Age.str.split().str[0].astype(int) < 15
    frame["Age"] = np.where(young, "0-14", "65+")
    return by_labels(
        frame.groupby(LABELS, as_index=False).Population.sum(min_count=1), "Population"
    )


# pyjstat warns of a function that it calls itself.
@pytest.mark.filterwarnings("ignore:Shouldn't use this function anymore:DeprecationWarning")
@pytest.mark.parametrize(
    "read",
    [
        with_pandas,
        with_pandas_for_excel,
        with_openpyxl,
        with_pyarrow,
        with_pyjstat,
        with_pyaxis,
        with_frictionless,
        with_frictionless_and_the_basis,
        with_pxwebpy,
        with_pxstatspy,
    ],
)
def test_every_client_gets_the_same_numbers(site, tmp_path, read):
    assert len(expected()) == 6
    assert read(site, tmp_path) == pytest.approx(expected(), rel=1e-14)
