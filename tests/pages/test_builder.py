import io
import re
from urllib.parse import urlsplit

import pandas as pd
import pytest

from portal.tables.formats import FORMATS
from projections.catalogue.registry import TABLES
from tests.pages.reading import POPULATION, REVISION, spanish


@pytest.fixture
def release(publish):
    return publish("sim")


def downloaded(client, page):
    return pd.read_csv(io.BytesIO(client.get(page.link("CSV")).content))


def test_a_selection_of_zeros_is_a_table_and_not_a_flat_line(publish, read):
    publish("sim", scale=0)
    page = read("/revisions/sim/tables/population/?view=chart")
    assert "son cero" in page.text and 'class="chart"' not in page.html
    assert page.row("2020") == ["0"]


def test_a_form_becomes_a_readable_address(release, client):
    sent = (
        "department=UY-SA&department=UY-MO&from=2025&to=2021&every=2&year=&sex=female"
        "&age=65%2B&age=6-11,+80+%2B&show=change&share_of=age&base=2020&view=chart&version=1"
    )
    assert client.get(f"{POPULATION}choose/?{sent}").url == (
        f"{POPULATION}?department=UY-SA,UY-MO&year=2021-2025by2&sex=female&age=65%2B,6-11,80%2B"
        "&show=change&base=2020&view=chart&version=1"
    )


def test_any_range_of_ages_is_summed(release, read):
    page = read(POPULATION + "?department=Salto&year=2025&sex=female&age=6-11,65+")
    women = release.table("population").sel(department="UY-SA", year=2025, sex="female")
    assert page.row("6 a 11") == [spanish(women[6:12].sum())]
    assert page.row("65 y más") == [spanish(women[65:].sum())]
    assert "Salto · Mujeres · 2025 (proyección) · Personas" in page.pieces
    assert 'value="6-11"' in page.html
    assert 'value="65+" checked' in page.html


@pytest.mark.parametrize(
    "shown", ["", "&show=share", "&show=change", "&show=percent_change&base=2020"]
)
def test_a_download_holds_what_is_on_screen(release, read, client, shown):
    page = read(POPULATION + "?department=UY-SA&year=2023-2025&age=broad" + shown)
    on_screen = [cell for row in page.rows[1:] for cell in row[1:]]
    numbers = [float(cell.replace(".", "").replace(",", ".")) for cell in on_screen]
    values = downloaded(client, page).pivot(index="age", columns="year", values="value")
    decimals = 2 if "share" in shown or "percent" in shown else 0
    assert numbers == pytest.approx(values.values.ravel(), abs=0.5 * 10**-decimals)


def test_every_format_and_api_call_answers(release, read, client):
    page = read(POPULATION + "?age=65+&columns=age")
    downloads = [href for href, _ in page.links if "/data." in href]
    assert len(downloads) == len(FORMATS) + sum(form.tidy for form in FORMATS.values())
    assert all("version=1" in href and client.get(href).status_code == 200 for href in downloads)
    calls = re.findall(r"<code>(.*?)</code>", page.html, re.DOTALL)
    assert [call.split()[0] for call in calls] == ["curl", "import", "data"]
    address = re.search(r"http://testserver([^#]+)&#x27;", calls[0])[1].replace("&amp;", "&")
    assert client.get(address).content == client.get(page.link("CSV")).content


def test_swapping_transposes_the_table(release, read):
    page = read(POPULATION + "?year=2020-2021&age=broad")
    swapped = read(page.link("Intercambiar filas"))
    assert [row[1:] for row in swapped.rows[1:]] == [
        list(column) for column in zip(*(row[1:] for row in page.rows[1:]), strict=True)
    ]
    assert read(swapped.link("Intercambiar filas")).rows == page.rows


def test_projected_years_are_marked(release, read):
    assert [row[0] for row in read(POPULATION + "?year=2022-2023").rows[1:]] == ["2022", "2023p"]


def test_a_large_selection_is_previewed_and_downloads_whole(release, read, client):
    page = read(POPULATION + "?department=all&year=all&sex=all&age=all")
    assert "demasiado grande" in page.text
    assert len(page.html) < 200_000
    assert len(downloaded(client, page)) == release.table("population").count()


def test_an_empty_selection_says_why(release, read):
    assert "Salto desde 2020 hasta 2025" in read(POPULATION + "?department=UY-SA&year=2030").text


def test_a_wrong_selection_keeps_the_form_and_names_the_cause(release, read):
    page = read(POPULATION + "?department=UY-SA&age=viejos", 400)
    assert "«viejos» no es una edad" in page.text
    assert 'value="UY-SA" checked' in page.html
    assert "«sexo»" in read(POPULATION + "?sexo=female", 400).text
    read(POPULATION + "?utm_source=newsletter&fbclid=1")


def test_a_pinned_address_outlives_a_correction(release, publish, read):
    page = read(POPULATION + "?year=2025")
    publish("sim", scale=2)
    assert read(page.link("Fijarlo")).rows == page.rows
    assert read(POPULATION + "?year=2025").rows != page.rows


def test_the_map_takes_the_last_year_that_departments_have(release, read):
    page = read(read(POPULATION).link("Mapa"))
    people = release.table("population").sel(department="UY-SA", year=2025).sum()
    assert f"Salto: {spanish(people)}" in page.pieces
    assert "cabe solo una parte" in page.text


def test_measures_of_different_units_do_not_share_an_axis(site, read):
    mixed = read(REVISION + "tables/indicators/?indicator=tfr,median_age&view=chart")
    assert mixed.html.count('class="chart"') == 2
    assert "Edad mediana (años)" in mixed.pieces
    assert read(REVISION + "tables/lost-births/?view=chart").html.count('class="chart"') == 1


def test_every_table_opens_from_its_revision_with_a_chart_and_every_view(site, read):
    links = dict(reversed(link) for link in read(REVISION + "tables/").links)
    for name, spec in TABLES.items():
        assert urlsplit(links[spec.label.es]).path.endswith(f"/{name}/")
        page = read(links[spec.label.es])
        assert 'class="chart"' in page.html, name
        assert "cabe solo una parte" not in page.text, name
        assert read(page.link("CSV")).html.count("\n") > 1
        if any(text == "Mapa" for _, text in page.links):
            assert "chart map" in read(page.link("Mapa")).html, name
