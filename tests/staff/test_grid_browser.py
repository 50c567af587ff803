"""The health ministry's deaths and Stats NZ's population, from upload to a finished run."""

import pandas as pd
import pytest

from portal.revisions import actions
from portal.revisions.published import releases
from portal.revisions.storing import contents
from portal.staff.templatetags.staff import at
from tests import support
from tests.needs import needs_data
from tests.paths import DATA
from tests.staff.driver import Person
from tests.staff.test_browser import PASSWORD
from tests.staff.test_grid import AGAIN, GRID, SAVE

pytestmark = needs_data
PUBLISHED, NZ = DATA / "as-published", DATA / "other-countries" / "new-zealand"


def draft(slug, texts, **settings):
    version = actions.create_revision(slug=slug, settings={"title": slug, **settings}, actor=None)
    add(version, texts)
    return version


def add(version, texts):
    for kind, text in texts.items():
        file = {"kind": kind, "filename": f"{kind}.csv", "data": text.encode()}
        actions.save_input(version=version, actor=None, **file)


def uruguay():
    people = pd.read_csv(DATA / "revision-2013" / "population.csv").query("year == 2011")
    people = people[people["department"] != "UY"].groupby(["year", "sex", "age"])["value"].sum()
    births = pd.read_csv(DATA / "vitals" / "births.csv").query("2009 <= year <= 2011")
    texts = {"population": people.to_csv(), "births": births.to_csv(index=False)}
    return draft("Uruguay", texts, base_date="2011-06-30", horizon=2016)


def send(editor, version, kind, pattern):
    editor.page.goto(at(version, "input", kind))
    editor.page.get_by_label("Archivo", exact=True).set_input_files(next(PUBLISHED.glob(pattern)))
    editor.click("Subir")


def population_in(version, year):
    version.refresh_from_db()
    code = contents.territory(version).code
    return (
        releases.preview(version).table("population").sel(department=code, year=year).sum().item()
    )


def test_two_offices_files_go_from_upload_to_a_finished_run(browser, live_server):
    support.make_editor(password=PASSWORD)
    home = uruguay()
    country = {"country_code": "NZ", "country_name": "New Zealand"}
    abroad = draft("Aotearoa", {}, base_date="2006-06-30", horizon=2011, **country)
    window = {"width": 1440, "height": 900}
    with Person(browser, live_server.url, viewport=window, audit=False) as editor:
        page = editor.page
        result = page.locator("#trial:not(.behind) #result")
        editor.sign_in("editor", PASSWORD)
        send(editor, home, "deaths", "msp_*")
        editor.sees("1996 suma")
        editor.click(AGAIN)
        page.get_by_label("Todos menos 1996").focus()
        page.keyboard.press("Space")
        result.get_by_text("1997–2020").wait_for()
        assert page.evaluate("document.activeElement.value") == "1997-"
        editor.look("70-deaths-grid")
        editor.click(SAVE)
        editor.click("Calcular la revisión")
        editor.sees("Pirámide en 2016")

        send(editor, abroad, "population", "statsnz_rc13_pop*")
        editor.click(GRID)
        editor.click("English")
        page.get_by_label("What does column C hold?").focus()
        page.keyboard.press("d")  # Department
        page.get_by_label("Make the list of territories from this file").wait_for()
        assert page.evaluate("document.activeElement.name") == "answer-role.rc13desc"
        assert "not in the list" in page.locator("#verdict").inner_text()
        assert not page.get_by_role("group", name="Problems").is_visible()
        editor.look("71-foreign-refusal")
        page.get_by_label("Make the list of territories from this file").check()
        result.get_by_text("4,184,660").wait_for()
        editor.audit = True
        editor.look("72-foreign-grid")
        editor.click("Save it as read")
        for kind in ("births", "deaths"):
            rows = pd.read_csv(NZ / f"{kind}.csv")
            add(abroad, {kind: rows.groupby(["year", "sex", "age"])["value"].sum().to_csv()})
        editor.click("Español")
        editor.click("Calcular la revisión")
        editor.sees("Pirámide en 2011")
    deaths = contents.frame_of(home.inputs.get(kind="deaths"))
    assert deaths["value"].sum() == pytest.approx(779_344 - 515)
    assert 1 < population_in(home, 2016) / population_in(home, 2011) < 1.04
    assert population_in(abroad, 2006) == pytest.approx(4_184_660)
    assert population_in(abroad, 2011) > 4_184_660
