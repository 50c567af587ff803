"""Charts as images and embeds, and the previews of links."""

import html
import re
import struct
from xml.etree import ElementTree

from portal.charts import flatten
from portal.revisions import actions
from tests.pages.reading import KINDS_OF_PAGE, REVISION, in_persons, spanish
from tests.paths import ROOT
from tests.support import version_of

NASTY = 'A\x0bB\x01 <script>&amp; \ufffe"x"'


def words_in(response):
    assert response["Content-Type"] == "image/svg+xml"
    return " ".join(ElementTree.fromstring(response.content).itertext())


def size_of(response):
    assert response.content.startswith(b"\x89PNG")
    return struct.unpack(">II", response.content[16:24])


def embeds(page):
    return list(map(html.unescape, re.findall('iframe src="(.*?)"', html.unescape(page.html))))


def test_every_chart_of_every_page_has_its_images_and_its_embed(site, read, client):
    seen = set()
    for address in KINDS_OF_PAGE:
        page = read(address, None)
        drawn = [f for f in page.html.split("<figure>")[1:] if 'class="chart' in f]
        if address.startswith("/embed/"):
            continue
        images = [href for href, text in page.links if text.startswith("SVG")]
        assert len(images) == len(embeds(page)) == len(drawn), address
        for image, embed, figure in zip(images, embeds(page), drawn, strict=True):
            assert re.search("version=1|a=sim@1", image) and re.search("version=1|a=sim@1", embed)
            if image not in seen:
                title = html.unescape(re.search(r"<h[23]>(.*?)</h", figure)[1])
                for words in (words_in(client.get(image)), read(embed).text):
                    assert title in words and "Fuente:" in words and "Revisión simulada" in words
                seen.add(image)
    assert len(seen) > 20


def test_an_image_has_the_figures_and_the_mark_of_an_example_whatever_the_text(
    publish, read, client
):
    release = publish("r", example=True, title=NASTY, title_en=NASTY)
    page = read("/en/revisions/r/departments/UY-SA/")
    image = next(href for href, text in page.links if text == "SVG: Total population")
    response = client.get(image)
    last = in_persons(release.table("population")).sel(department="UY-SA", year=2025).sum()
    assert f"{float(last):,.0f}" in words_in(response)
    assert "An example, not official figures." in words_in(response)
    assert "<script>&amp;" in words_in(response) and b"<script" not in response.content
    assert "_uy-sa_trend_EXAMPLE-not-official.svg" in response["Content-Disposition"]
    assert size_of(client.get(image.replace(".svg", ".png")))[0] == 1600
    assert client.get(image.replace(".svg", ".gif")).status_code == 404
    assert client.get(image.replace("trend.", "other.")).status_code == 404


def test_an_embed_keeps_to_its_version_until_that_is_withdrawn(publish, read):
    first = publish("r")
    embed = embeds(read("/"))[0]
    last = spanish(first.table("population").sel(department="UY", year=2030).sum())
    publish("r", scale=2)
    assert last in read(embed).pieces and "posterior" in read(embed).text
    actions.withdraw(version=version_of(first), note="Mal.", actor=None)
    assert last not in read(embed, 410).text


def test_only_embeds_may_be_framed(site, client):
    for address in (*KINDS_OF_PAGE, f"/charts{REVISION}trend.svg", "/admin/login/", "/api/docs/"):
        # The second answer comes from the cache of pages.
        for response in (client.get(address), client.get(address)):
            policy, is_embed = response["Content-Security-Policy"], address.startswith("/embed/")
            assert ("frame-ancestors *" in policy) == is_embed, address
            assert response.get("X-Frame-Options") == (None if is_embed else "DENY"), address
            assert "script-src 'self'" in policy


def test_shared_links_get_a_preview_image(site, read, client):
    for address in ("/", REVISION + "tables/", REVISION + "departments/", "/compare/"):
        card = re.search(r'og:image" content="(http[^"]+)"', read(address).html)[1]
        assert size_of(client.get(html.unescape(card))) == (1200, 630)


def test_images_have_the_colours_of_the_pages():
    sheet = (ROOT / "portal/pages/static/pages/charts.css").read_text()
    for name, (mark, _) in flatten.PALETTE.items():
        assert re.search(rf"\.{name}\b[^{{]*{{ --mark: {mark};", sheet), name


def test_the_urban_and_rural_page(site, read):
    page = read(read(REVISION).link("Urbano y rural") + "?department=UY-SA&year=2021")
    people = in_persons(site.table("population-by-area")).sel(department="UY-SA", year=2021)
    by_area = people.sum(["sex", "age"])
    assert [spanish(by_area.sum()), *map(spanish, by_area)] in [
        row[1:] for row in page.rows if row[0] == "Salto"
    ]
    assert f"{spanish(100 * by_area[1] / by_area.sum(), 1)}" in page.text
