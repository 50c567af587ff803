"""Downloads of the tables that join several selections."""

import io
import re

import openpyxl
import pandas as pd
import pytest

from tests.pages.reading import REVISION, spanish


def links_to_file(page, name):
    return [href for href, _ in page.links if re.search(rf"/{name}\.(xlsx|csv)\?", href)]


def as_written(value, shown):
    return spanish(value, len(shown.partition(",")[2])).replace("-", "−")


def test_each_file_holds_the_table_on_screen(site, read, client):
    for address, name in (
        ("/compare/?a=sim&b=sim:high&department=UY-SA&sex=female&age=65+", "compare/data"),
        (REVISION + "scenarios/?table=births&department=UY-SA", "scenarios"),
        (REVISION + "school-age/?level=primary", "scenarios"),
        (REVISION + "school-age/?year=2026&base=2021&scenario=high", "school-age"),
        (REVISION + "departments/?base=2021&year=2024", "departments"),
        (REVISION + "?scenario=high", "departments"),
    ):
        page = read(address)
        workbook, csv = (io.BytesIO(client.get(a).content) for a in links_to_file(page, name))
        rows = pd.read_csv(csv).to_numpy(object).tolist()
        on_screen = [[re.sub(r"^\+|(?<=\d)[amp]$", "", cell) for cell in row] for row in page.rows]
        assert len(rows) > 1
        for label, *values in rows:
            assert any(
                row[0] == str(label) and row[1:] == list(map(as_written, values, row[1:]))
                for row in on_screen
                if len(row) == len(values) + 1
            ), (address, label)
        sheet = list(openpyxl.load_workbook(workbook).worksheets[0].values)
        assert list(map(list, sheet[-len(rows) :])) == rows


def test_a_comparison_file_keeps_to_the_versions_that_were_on_screen(publish, read, client):
    publish("observed")
    publish("projected", scale=1.25)
    _, address = links_to_file(read("/en/compare/?a=observed&b=projected"), "compare/data")
    publish("projected", scale=2)
    response = client.get(address)
    assert "observed_v1_vs_projected_v1_population" in response["Content-Disposition"]
    table = pd.read_csv(io.BytesIO(response.content))
    assert table.columns[2].startswith("B: ") and table.columns[2].endswith("version 1")
    assert table["B − A (%)"].tolist() == pytest.approx([25] * len(table))


def test_a_file_that_cannot_be_made_is_a_404(publish, read):
    publish("sim")
    for address in ("/compare/data.csv", REVISION + "scenarios.pdf", REVISION + "school-age.csv"):
        read(address, 404)
