import datetime
import json
import re
from unittest import mock

import pytest

from portal.revisions import actions
from projections.catalogue.registry import TABLES
from tests.pages.reading import KINDS_OF_PAGE, REVISION, spanish
from tests.pages.simulated import HIGH
from tests.paths import EXAMPLES
from tests.support import corrupt, publish_folder, version_of

NOT_OFFICIAL = "Ejemplo: no son cifras oficiales."


def total(release, place, year, scenario=None):
    return release.table("population", scenario).sel(department=place, year=year).sum()


def today(year):
    return mock.patch("django.utils.timezone.localdate", return_value=datetime.date(year, 3, 1))


def test_an_empty_site_says_so(db, read):
    assert "Todavía no hay nada publicado" in read("/").text
    assert "todavía no los hay" in read("/compare/").text


def test_home_leads_with_this_year_and_the_horizon(publish, read):
    release = publish("r")
    now, end = (spanish(total(release, "UY", year)) for year in (2024, 2030))
    with today(2024):
        page = read("/")
        assert now.replace(".", ",") in read("/en/").text
    assert f"pasa de {now} en 2024 a {end} en 2030" in page.text
    assert {"Estimación", "Proyección", "Hombres", "Mujeres"} <= set(page.pieces)
    first, last = total(release, "UY-SA", 2022), total(release, "UY-SA", 2025)
    change = "+" + spanish(100 * (last / first - 1), 1)
    assert ["Salto", spanish(first), spanish(last), change] in page.rows


def test_estimates_alone_are_not_called_a_projection(publish, read):
    publish("r", years=range(2015, 2022))
    page = read("/")
    assert "pasó de" in page.text
    assert "Proyección" not in page.pieces


def test_official_figures_outrank_a_later_example(publish, read):
    publish("official", title="Cifras oficiales")
    publish("example", title="De muestra", example=True)
    assert "Cifras oficiales" in read("/").pieces
    assert NOT_OFFICIAL not in read("/").text


def test_an_example_is_marked_on_every_page(publish, read):
    publish("sim", tuple(TABLES), example=True, width=5, scenario={"high": HIGH})
    for address in ("/", "/revisions/", "/compare/", *KINDS_OF_PAGE[4:-2]):
        assert NOT_OFFICIAL in read(address, None).pieces, address


def test_a_revision_tells_its_hypotheses_method_and_citation(site, read, settings):
    settings.COHORTE_OFFICE_NAME = "Oficina de Prueba"
    page = read(REVISION)
    for words in (
        "Límite inferior de la TGF",
        "Constante en el último valor observado",
        "1,25 en 2030",
        "Hombres: 80,09 Mujeres: 85,21",
        "30 de junio de 2022",
        "Las cifras son simuladas.",
        "CC BY 4.0",
    ):
        assert words in page.pieces
    assert re.search(r"Oficina de Prueba \(\d{4}\)\. Revisión simulada, versión 1", page.text)
    assert "http://testserver/revisions/sim/?version=1" in page.text
    assert all(spec.label.es in page.pieces for spec in TABLES.values())
    assert "0,5" in read(REVISION + "?scenario=high").pieces


def test_a_correction_keeps_the_old_version_at_its_own_address(publish, read):
    old, new = publish("r"), publish("r", scale=2, note="Faltaba Rocha.")
    latest, pinned = read("/revisions/r/"), read("/revisions/r/?version=1")
    assert "Faltaba Rocha." in latest.text
    assert spanish(total(new, "UY", 2030)) in latest.pieces
    assert spanish(total(old, "UY", 2030)) in pinned.pieces
    assert "Una versión posterior" in pinned.text
    assert "Una versión posterior" not in latest.text
    assert pinned.link("Salto").endswith("?version=1")
    assert read(latest.link("Comparar con la versión anterior")).row("2030")[-1] == "+100,00"


def test_a_withdrawal_is_explained_at_every_address_of_the_version(publish, read, client):
    release = publish("r")
    actions.withdraw(version=version_of(release), note="La base estaba mal.", actor=None)
    for tail in ("", "tables/population/", "departments/UY-SA/?version=1"):
        page = read("/revisions/r/" + tail, 410)
        assert "La base estaba mal." in page.text
        assert not page.rows
    assert "Retirada" in read("/revisions/").pieces
    assert "La base estaba mal." in client.get("/feed.xml").text
    assert "/revisions/r/" not in client.get("/sitemap.xml").text


def test_a_corrupt_table_shows_no_figure(publish, read):
    corrupt(publish("r"), "population")
    page = read("/revisions/r/", 500)
    assert "suma de verificación" in page.text
    assert not page.rows
    read("/revisions/r/tables/indicators/")


def test_the_dataset_description_is_json_whatever_the_title(publish, read):
    title = '</script><b x="1">& co'
    publish("r", title=title, description=title)
    for address in ("/", "/revisions/r/", "/revisions/", "/revisions/r/tables/population/"):
        assert "<b x" not in read(address).html
    data = json.loads(re.search(r'ld\+json">(.*?)</script>', read("/").html)[1])
    assert (data["@type"], data["temporalCoverage"]) == ("Dataset", "2020/2030")
    assert data["description"] == title
    assert read(data["distribution"][0]["contentUrl"]).html.startswith("department,year")


SHAPES = {
    "no population": {"names": ["lost-births", "women-gap"]},
    "school age alone": {"names": ["school-age", "school-age-levels"]},
    "percentiles alone": {"names": ["indicators-quantiles"]},
    "five-year steps": {"width": 5, "years": range(2010, 2041, 5)},
    "ten-year ages": {"width": 10},
    "one year": {"years": [2022]},
    "190 territories": {"places": 190, "width": 5},
}


@pytest.mark.parametrize("shape", SHAPES)
def test_every_link_of_an_unusual_revision_leads_to_a_page(publish, read, shape):
    publish("r", **SHAPES[shape])
    page = read("/revisions/r/")
    assert 'class="chart' in page.html
    own = {href for href, _ in page.links if href.startswith("/revisions/r/")}
    # Reports of these shapes have their own test, which spares drawing their charts for Word.
    own = {href for href in own if "/report." not in href}
    places = sorted(href for href in own if "/departments/" in href)
    for address in own - set(places[2:-1]):
        read(address)


def test_other_territories_get_bars_instead_of_the_map(publish, read):
    publish("r", places=190, width=5)
    page = read("/revisions/r/departments/?measure=population")
    assert "chart map" not in page.html
    assert "los 10 valores más altos" in page.text


def test_many_territories_are_searched_for_instead_of_listed(publish, read):
    def linked(address):
        return {href.split("/")[-2] for href, _ in read(address).links if "/departments/T" in href}

    publish("r", places=190, width=5)
    assert linked("/revisions/r/departments/") == {f"T{n}" for n in range(166, 190)}
    assert "The 24 most populous of 190." in read("/en/revisions/r/departments/").text
    assert len(linked("/")) == 25
    assert linked("/revisions/r/departments/?q=NUMERO+77") == {"T77", "T177"}
    assert "T1" in linked("/revisions/r/departments/?q=territorio+numero+1")
    found = read("/revisions/r/departments/?q=77").html
    assert found.index("/departments/T77/") < found.index('class="chart')
    assert "Ningún lugar coincide con «<b>»" in read("/revisions/r/departments/?q=<b>").text
    assert 'role="search"' in read("/en/revisions/r/departments/T7/").html
    assert not linked("/en/revisions/r/departments/T7/") - {"T7"}
    builder = read("/revisions/r/tables/population/?department=T3,Territorio número 5")
    assert re.findall(r'name="department" value="(T\d+)"', builder.html) == ["T3", "T5"]


def test_a_bundled_example_lists_its_inputs_and_shows_no_raw_code(db, read):
    publish_folder(EXAMPLES / "ejemplo-2011", "e")
    assert re.search(r"Insumos .* \d+ filas", read("/revisions/e/").text)
    for tail in ("", "departments/", "departments/UY-SA/", "tables/indicators/?indicator=all"):
        text = re.sub(r"http\S+", "", read("/revisions/e/" + tail).text)
        assert not re.findall(r"UY-[A-Z]{2}|\b[a-z]+_[a-z0-9_]+", text)


def test_a_warning_names_a_setting_to_the_public_without_its_key(db, read):
    unused = {"method": "constant", "tfr_floor": 1.2}
    small = {"horizon": 2013, "department_horizon": 2013}
    release = publish_folder(EXAMPLES / "ejemplo-2011", "e", fertility=unused, **small)
    said = next(n.text.en for n in release.report().notes if "(fertility.tfr_floor)" in n.text.en)
    text = read("/en/revisions/e/").text
    assert said.partition(" (fertility")[0] in text and "tfr_floor" not in text


def test_home_shows_calendar_years_and_life_expectancy_where_the_version_has_them(publish, read):
    publish("old")
    assert "Nacimientos, defunciones y esperanza de vida" in read("/").text
    assert "annual-births" not in read("/").html
    publish("new", ["population", "annual-births", "annual-deaths", "life-expectancy"])
    for address in ("/revisions/new/", "/revisions/new/departments/UY-SA/"):
        page = read(address)
        assert {"Nacimientos", "Defunciones", "Esperanza de vida al nacer"} <= set(page.pieces)
        assert not re.search("(Nacimientos|Defunciones) por[^<]*…", page.html)


def test_a_place_is_told_the_year_in_which_its_deaths_pass_its_births(db, read):
    release = publish_folder(EXAMPLES / "ejemplo-2011", "e")
    births, deaths = (release.table(f"annual-{name}") for name in ("births", "deaths"))
    gain = births.sum(["sex", "age"], min_count=1) - deaths.sum(["sex", "age"], min_count=1)
    told = set()
    for code in ("UY", "UY-MO", "UY-SA"):
        own = gain.sel(department=code).dropna("year")
        last = int(own.year[own > 0][-1])
        ends = last < own.year[-1]
        words = f"From {last + 1} on, deaths outnumber births." if ends else "Births outnumber"
        assert words in read(f"/en/revisions/e/departments/{code}/").text
        told.add(words)
    assert len(told) > 1
