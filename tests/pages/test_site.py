"""What holds for every kind of page."""

import random
import re
from urllib.parse import urlencode
from xml.etree import ElementTree

from portal import TEMPLATE_FOLDER
from portal.pages.views import errors
from projections.catalogue.registry import TABLES
from projections.territory import URUGUAY
from tests.pages.reading import KINDS_OF_PAGE, REVISION, SPOKEN, Page

TEMPLATES = TEMPLATE_FOLDER / "pages"
NAMES = """Cohorte Excel CSV JSON stat PC Axis Parquet ZIP API curl pandas CC BY MIT datamaps Mark
    DiMarco Gompertz Heligman Pollard TOPALS Whipple Myers PNG SVG PDF DOCX
    World Population Prospects"""
COGNATES = "Total total Error No no Rural rural Percentiles percentiles base natural series"
SYNTAX = "mx qx lx dx Lx Tx ex by broad old"
ALIKE_IN_BOTH = set(" ".join([NAMES, COGNATES, SYNTAX, *URUGUAY.names.values()]).split())


def test_no_word_stays_the_same_when_the_language_changes(site, read):
    """Catches text from code, too, that never went through translation."""
    unchanged = set()
    for address in KINDS_OF_PAGE:
        spanish, english = read(address, None), read("/en" + address, None)
        assert spanish.status == english.status
        assert '<html lang="en">' in english.html
        unchanged |= spanish.words & english.words
    assert unchanged - ALIKE_IN_BOTH == set()


def untranslated(template):
    """Words that a template writes by itself, in text or in attributes that are read out."""
    blocks = r"{% blocktranslate.*?{% endblocktranslate %}|{%.*?%}|{{.*?}}|{#.*?#}"
    markup = re.sub(blocks, "", template, flags=re.DOTALL)
    spoken = re.findall(rf'\s(?:{"|".join(SPOKEN)})="([^"]*)"', markup)
    text = re.sub(r'<[^>]*>|&\w+;|hx-[\w-]+="[^"]*"', " ", markup)
    return re.findall(r"[^\W\d_]{2,}", " ".join([text, *spoken]))


def test_no_template_has_text_outside_translation():
    assert untranslated('<p title="Hi">{% translate "Yes" %} {{ a }} there</p>') == ["there", "Hi"]
    found = {path.name: untranslated(path.read_text()) for path in TEMPLATES.rglob("*.html")}
    assert len(found) > 20
    assert {name: words for name, words in found.items() if words} == {}


def test_the_address_alone_decides_the_language(site, client, read):
    client.cookies["django_language"] = "en"
    response = client.get("/", headers={"Accept-Language": "en"})
    assert response["Content-Language"] == "es"
    assert not response.cookies
    here = REVISION + "departments/UY-SA/?year=2021"
    assert read(here).link("English") == "/en" + here


def test_a_warm_page_takes_few_queries_and_is_light(site, client, django_assert_max_num_queries):
    for address in KINDS_OF_PAGE:
        client.get(address)
        # A new address, so that the page is drawn again and not taken from the cache of pages.
        again = address + ("&" if "?" in address else "?") + "utm_source=test"
        with django_assert_max_num_queries(3):
            assert len(client.get(again).content) < 200_000, address


def test_an_unchanged_page_is_not_sent_again(publish, client):
    publish("r")
    first = client.get("/", headers={"Accept-Encoding": "gzip"})
    assert first["Content-Encoding"] == "gzip"
    again = {"If-None-Match": first["ETag"]}
    assert client.get("/", headers=again).status_code == 304
    publish("r", scale=2)
    assert client.get("/", headers=again).status_code == 200


PARAMETERS = {
    "department": "UY UY-SA departments all total UY-SA,UY-MO UY,UY-SA,UY-RO",
    "year": "2020 2030 all last 2021,2024 2020-2030by5 1800",
    "sex": "male total all total,female",
    "age": "total all by5 broad 65+ 6-11 3..9 0 total,by5",
    "indicator": "tfr all tfr,sex_ratio",
    "quantile": "p50 p10,p90 all",
    "measure": "all tfr population change",
    "show": "value share change percent_change",
    "base": "2020 2025 2030",
    "share_of": "age sex department",
    "rows": "year age department,sex",
    "columns": "year sex department,year,sex,age",
    "view": "table chart map",
    "scenario": "high main",
    "version": "1 2 0",
    "table": " ".join(TABLES),
    "was": "population",
    "a": "sim sim:high gone sim@1",
    "b": "sim sim:high sim@9:x",
    "overlay": "none 2020",
    "level": "primary total",
    "from": "2020 2030",
    "to": "2020",
    "every": "5 0",
}
RUBBISH = (
    "",
    " ",
    "-1",
    "9" * 5000,
    "\0",
    "ñ",
    "٣",
    "²",
    "{x}",
    "%s",
    "<b>",
    ",",
    "..",
    "1e9",
    "\n",
)


def test_no_parameter_breaks_a_page(site, client):
    chance, statuses = random.Random(4), set()
    pages = [address for address in KINDS_OF_PAGE if "?" not in address]
    for _ in range(250):
        table = chance.choice(list(TABLES))
        address, names = chance.choice(pages), list(PARAMETERS)
        if chance.random() < 0.6:
            address = f"{REVISION}tables/{table}/" + chance.choice(["", "", "", "choose/"])
            names = [*TABLES[table].dims, "show", "rows", "columns", "view", "view", "base", "from"]
        query = {
            name: chance.choice(
                RUBBISH if chance.random() < 0.15 else PARAMETERS.get(name, "all").split()
            )
            for name in chance.sample(names, chance.randint(1, 4))
        }
        response = client.get(f"{address}?{urlencode(query)}", follow=True)
        assert response.status_code in (200, 400, 404, 410), (address, query)
        assert b"<b>" not in response.content
        statuses.add(response.status_code)
    assert statuses == {200, 400, 404, 410}


def test_error_pages_need_no_database(rf):
    page = Page(errors.server_error(rf.get("/en/revisions/")))
    assert (page.status, page.link("Go to the latest figures")) == (500, "/en/")
    assert "no se pudo" in Page(errors.bad_request(rf.get("/"), ValueError())).text.lower()


def test_too_many_parameters_are_a_400(publish, read):
    publish("r")
    read("/?" + "&".join(["a=1"] * 10_001), 400)


def test_the_sitemap_and_the_feed_lead_to_pages(publish, client, read):
    publish("r", ["population"], places=2, example=True)
    publish("r", ["population"], places=2, example=True, note="<Rocha> & co")
    sitemap = ElementTree.fromstring(client.get("/sitemap.xml").content)
    addresses = [element.text for element in sitemap.findall(".//{*}loc")]
    assert "http://testserver/en/revisions/r/departments/T1/" in addresses
    newest, _ = ElementTree.fromstring(client.get("/feed.xml").content).findall("{*}entry")
    assert "EJEMPLO" in newest.findtext("{*}title")
    assert newest.findtext("{*}summary") == "&lt;Rocha&gt; &amp; co"
    for address in (*addresses, newest.find("{*}link").get("href")):
        read(address)
    assert "Sitemap: http://testserver/sitemap.xml" in client.get("/robots.txt").text


def test_the_office_is_a_setting(db, settings, client, read, tmp_path):
    assert client.get("/logo").status_code == 404
    (tmp_path / "logo.svg").write_text("<svg/>")
    settings.COHORTE_OFFICE_NAME = "Oficina de Prueba"
    settings.COHORTE_OFFICE_LOGO = str(tmp_path / "logo.svg")
    page = read("/")
    assert "Oficina de Prueba" in page.pieces
    assert 'src="/logo"' in page.html
    assert client.get("/logo")["Content-Type"] == "image/svg+xml"
