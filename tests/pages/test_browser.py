"""The public site in a real browser."""

import pandas as pd
import pytest
from playwright.sync_api import expect

from tests.browser import violations
from tests.pages.reading import KINDS_OF_PAGE, POPULATION, in_persons, spanish

expect.set_options(timeout=30_000)

# Text in charts that is under 12 px, off the screen, or over other text.
ILLEGIBLE = """() => {
  const faults = [], width = document.documentElement.clientWidth;
  if (document.documentElement.scrollWidth > width) faults.push("the page scrolls sideways");
  for (const chart of document.querySelectorAll(".chart")) {
    const texts = [...chart.querySelectorAll("text")]
      .map((text) => [text, text.getBoundingClientRect()])
      .filter(([, box]) => box.width);
    texts.forEach(([text, a], i) => {
      const size = parseFloat(getComputedStyle(text).fontSize) * text.getScreenCTM().a;
      if (size < 12 || a.left < 0 || a.right > width) faults.push(text.textContent);
      // A text's box is taller than its letters.
      for (const [other, b] of texts.slice(0, i))
        if (a.left < b.right && b.left < a.right && Math.abs(a.top - b.top) < size)
          faults.push(`${text.textContent} / ${other.textContent}`);
    });
  }
  return faults;
}"""


@pytest.fixture
def url(live_server, site):
    return live_server.url


@pytest.fixture(params=[True, False], ids=["with scripts", "without scripts"])
def tab(request, browser):
    with browser.new_context(java_script_enabled=request.param) as context:
        page = context.new_page()
        page.has_scripts = request.param
        yield page


def test_finding_and_downloading_women_of_65_and_over_in_salto_in_2025(url, site, tab):
    people = in_persons(site.table("population"))
    women = people.sel(department="UY-SA", year=2025, sex="female")[65:].sum()

    tab.goto(url)
    tab.get_by_role("link", name="Salto", exact=True).click()
    tab.get_by_label("Año", exact=True).select_option("2025")
    if not tab.has_scripts:
        tab.get_by_role("button", name="Actualizar").click()
    expect(tab.get_by_role("row", name="65 y más años").first).to_contain_text(spanish(women))

    tab.goto(url)
    tab.get_by_role("link", name="Armar una tabla").click()
    for label in ("Salto", "Mujeres", "65 y más años"):
        tab.get_by_role("checkbox", name=label).check()
    for label in ("Uruguay", "Total", "Todas las edades"):
        tab.get_by_role("checkbox", name=label).uncheck()
    for label in ("Desde", "Hasta"):
        tab.get_by_label(label, exact=True).select_option("2025")
    if not tab.has_scripts:
        tab.get_by_role("button", name="Ver la selección").click()
    expect(tab).to_have_url(f"{url}{POPULATION}?department=UY-SA&year=2025&sex=female&age=65%2B")
    expect(tab.get_by_role("cell")).to_have_text([spanish(women)])
    with tab.expect_download() as download:
        tab.get_by_role("link", name="CSV", exact=True).click()
    rows = pd.read_csv(download.value.path()).values.tolist()
    assert rows == [["UY-SA", 2025, "female", "65+", pytest.approx(float(women))]]


def test_the_builder_keeps_form_address_and_figures_in_step(url, page):
    page.goto(url + POPULATION)
    page.evaluate("window.sameDocument = true")
    page.get_by_role("link", name="Mapa").click()
    expect(page.get_by_role("checkbox", name="Todos los departamentos")).to_be_checked()
    page.get_by_label("Otras edades").fill("viejos")
    page.keyboard.press("Enter")
    expect(page.get_by_role("alert")).to_contain_text("no es una edad")
    page.get_by_label("Otras edades").fill("6-11")
    page.keyboard.press("Enter")
    expect(page.locator(".map")).to_be_visible()
    assert "age=total,6-11" in page.get_by_role("link", name="English").get_attribute("href")
    assert page.evaluate("window.sameDocument")


def test_a_chart_gives_values_to_the_pointer_and_the_keyboard(url, page):
    page.goto(url + POPULATION + "?view=chart")
    shown = page.locator(".spot > svg:visible")
    expect(shown).to_have_count(0)
    page.locator('.spot[tabindex="0"]').focus()
    page.keyboard.press("ArrowLeft")
    expect(shown).to_contain_text("2029")
    page.locator(".spot").nth(1).hover()
    expect(shown).to_contain_text("2021")


@pytest.mark.parametrize(("prefix", "width"), [("", 375), ("/en", 1280)])
def test_every_kind_of_page_is_accessible_legible_and_self_contained(url, page, prefix, width):
    faults, outside = {}, []
    page.set_viewport_size({"width": width, "height": 800})
    page.on("request", lambda request: request.url.startswith(url) or outside.append(request.url))
    page.on("pageerror", outside.append)
    page.on("console", lambda said: "Content Security" in said.text and outside.append(said.text))
    rules = {"color-contrast-enhanced": {"enabled": True}}
    for address in KINDS_OF_PAGE:
        page.goto(url + prefix + address)
        page.evaluate("document.fonts.ready")
        found = [(v["id"], v["nodes"][0]["html"][:200]) for v in violations(page, rules=rules)]
        if found := found + page.evaluate(ILLEGIBLE):
            faults[address] = found
    assert (faults, outside) == ({}, [])


def test_another_site_can_frame_an_embed_and_no_page(url, page):
    page.goto(url + "/revisions/sim/")
    page.locator("summary", has_text="Insertar").first.click()
    code = page.locator("details[open] code").inner_text()
    # The same server under its other name is another origin, and its probe has no policy.
    page.goto(url.replace("localhost", "127.0.0.1") + "/healthz")
    page.set_content(f'{code}<iframe src="{url}/revisions/sim/"></iframe>')
    embed, whole = (page.frame_locator("iframe").nth(at) for at in (0, 1))
    expect(embed.get_by_role("heading")).to_have_text("Población total")
    assert embed.locator("html").evaluate("root => root.scrollHeight <= innerHeight")
    expect(whole.locator(".chart")).to_have_count(0)
